"""Values of closed forms in ball arithmetic, whose exponents are unbounded: nothing overflows."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, reduce
from operator import add, mul
from typing import TypeAlias

import sympy
from flint import acb, arb, ctx, fmpq, fmpq_poly
from sympy import Expr, Poly

from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.arithmetic.fields.roots import enclosed_roots, root_balls
from eigenvariety.errors import CheckFailed, InputError
from eigenvariety.polynomials.sympy_parts import symbols_in
from eigenvariety.solver.answer import Answer, NamedRoots
from eigenvariety.solver.problem import Problem
from eigenvariety.solver.variables import initial_name

Number: TypeAlias = Fraction | fmpq | arb | acb  # a Fraction lies in an embedded field
Numbers: TypeAlias = dict[Expr, Number]

ROOT_BITS = 1024
PRECISIONS = (128, 512, 2048, 8192)
INTEGRAL_BITS = 512
QUADRATURE_LIMITS = {"eval_limit": 20_000, "depth_limit": 90}  # they end the work at a pole
HAIR = fmpq(1, 2**200)
_UNKNOWN = acb("nan")
_FUNCTIONS: dict[type, Callable[..., acb]] = {
    sympy.Abs: lambda z: acb(abs(z)),
    sympy.sign: acb.csgn,
    sympy.re: lambda z: acb(z.real),
    sympy.im: lambda z: acb(z.imag),
    sympy.atan2: lambda y, x: acb(arb.atan2(y.real, x.real)),
    sympy.LambertW: lambda z, branch=0: z.lambertw(round(complex(branch).real)),
    sympy.Ei: acb.ei,
    sympy.gamma: acb.gamma,
    sympy.besselj: lambda order, z: z.bessel_j(order),
    sympy.bessely: lambda order, z: z.bessel_y(order),
    sympy.besseli: lambda order, z: z.bessel_i(order),
    sympy.besselk: lambda order, z: z.bessel_k(order),
    sympy.airyai: acb.airy_ai,
    sympy.airybi: acb.airy_bi,
    sympy.airyaiprime: lambda z: z.airy_ai(derivative=1),
    sympy.airybiprime: lambda z: z.airy_bi(derivative=1),
    **{
        getattr(sympy, name): getattr(acb, name)
        for name in (
            *("exp", "log", "erf", "erfi", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh"),
            *("asin", "acos", "atan", "asinh", "acosh", "atanh"),
        )
    },
}
_ENTIRE_OR_MEROMORPHIC = {
    *(sympy.Add, sympy.Mul, sympy.exp, sympy.erf, sympy.erfi, sympy.sin, sympy.cos, sympy.tan),
    *(sympy.cot, sympy.sinh, sympy.cosh, sympy.tanh),
}
# Each of these has its cut where the given function of its argument is real and not positive.
_CUTS: dict[type, Callable[[acb], acb]] = {
    **dict.fromkeys((sympy.log, sympy.Ei), lambda z: z),
    **dict.fromkeys((sympy.asin, sympy.acos, sympy.atanh), lambda z: 1 - z * z),
    **dict.fromkeys((sympy.atan, sympy.asinh), lambda z: 1 + z * z),
    **dict.fromkeys((sympy.Abs, sympy.sign), lambda z: z * z),
    sympy.acosh: lambda z: z - 1,
}


class Evaluator:
    """Encloses expressions at one time after another. What is free of the time is kept."""

    _needs_analytic = False

    def __init__(
        self,
        expressions: Sequence[Expr],
        t: Expr | None,
        values: Mapping[Expr, Number],
        *,
        by_simpson: bool = False,
    ) -> None:
        """``by_simpson`` is for integrals so short that one step of that rule is enough."""
        self._expressions, self._t, self._values = expressions, t, values
        self._by_simpson = by_simpson
        self._moving = set() if t is None else _holding(tuple(expressions), t)
        self._constants: dict[int, dict[Expr | None, acb]] = {}
        self._known: dict[Expr | None, acb] = {}
        self._kept = self._known

    def at(self, time: Number, bits: int) -> list[acb] | None:
        """The ``enclosures``, if all are known."""
        balls = self.enclosures(time, bits)
        return balls if all(ball.is_finite() for ball in balls) else None

    def enclosures(self, time: Number, bits: int) -> list[acb]:
        """Each has that many correct bits, or is about zero at every precision, or is unknown."""

        def is_sharp(ball: acb) -> bool:
            return ball.is_finite() and ball.rel_accuracy_bits() >= bits

        for precision in PRECISIONS:
            with ctx.workprec(precision):
                balls = self.balls(time)
            if all(map(is_sharp, balls)):
                break
        return [ball if is_sharp(ball) or ball.rad() < 1e-300 else _UNKNOWN for ball in balls]

    def balls(self, time: Number) -> list[acb]:
        """At the working precision, however wide they come out."""
        self._move_to(_enclosure(time))
        return [self._ball(expression) for expression in self._expressions]

    def _move_to(self, time: acb) -> None:
        self._kept = self._constants.setdefault(ctx.prec, {})
        self._known = self._kept if self._t is None else self._kept | {self._t: time}

    def _ball(self, part: Expr) -> acb:
        if (ball := self._known.get(part)) is None:
            ball = self._known[part] = self._computed(part)
            if self._moving and part not in self._moving:
                self._kept[part] = ball
        return ball

    def _computed(self, part: Expr) -> acb:
        if part.is_Add or part.is_Mul:
            return reduce(add if part.is_Add else mul, map(self._ball, part.args))
        if part.is_Rational:
            return acb(part.p if part.is_Integer else fmpq(part.p, part.q))
        if function := _FUNCTIONS.get(type(part)):
            return function(*map(self._ball, part.args))
        if (number := self._values.get(part)) is not None:
            return _enclosure(number)
        if part.is_Pow:
            base, power = part.args
            return self._ball(base) ** (power.p if power.is_Integer else self._ball(power))
        if part is sympy.I or part is sympy.pi or part is sympy.E:
            return {sympy.I: acb(0, 1), sympy.pi: acb.pi(), sympy.E: acb(1).exp()}[part]
        if isinstance(part, sympy.CRootOf):
            return _root(part)
        if isinstance(part, sympy.hyper):
            return self._hypergeometric(part)
        if isinstance(part, sympy.Piecewise):
            return self._chosen(part)
        if isinstance(part, sympy.Integral):
            return self._integral(part)
        raise CheckFailed(f"{part.func.__name__} in the solution cannot be evaluated")

    def _hypergeometric(self, series: sympy.hyper) -> acb:
        z = self._ball(series.argument)
        above, below = (list(map(self._ball, side)) for side in (series.ap, series.bq))
        if (len(above), len(below)) == (2, 0):  # the series diverges, and stands for Tricomi's U
            w, gap = -1 / z, self._ball((series.ap[0] - series.ap[1]).expand())
            return w ** above[0] * w.hypgeom_u(above[0], 1 + gap)
        if (len(above), len(below)) != (2, 1):
            return z.hypgeom(above, below)
        # A ball cannot show that a difference is an integer, where the formulas take a limit.
        (a, b), (c,) = series.ap, series.bq
        gaps = {"ab": a - b, "ac": a - c, "bc": b - c, "abc": a + b - c}
        exact = {
            s: v for s in series.free_symbols if (v := _rational(self._values.get(s))) is not None
        }
        flags = {name: gap.xreplace(exact).expand().is_Integer for name, gap in gaps.items()}
        return z.hypgeom_2f1(*above, *below, **flags)

    def _integral(self, integral: sympy.Integral) -> acb:
        """Along the straight path between its limits, which may hold the time."""
        *inner, (variable, *limits) = integral.limits
        if len(limits) != 2:
            raise CheckFailed("an integral without limits cannot be evaluated")
        if ctx.prec > INTEGRAL_BITS and not self._by_simpson:
            return _UNKNOWN
        body = sympy.Integral(integral.function, *inner) if inner else integral.function
        integrand = _Integrand(body, variable, self)
        start, end = map(self._ball, limits)
        if self._by_simpson:
            first, middle, last = (integrand(s, False) for s in (start, (start + end) / 2, end))
            return (end - start) * (first + 4 * middle + last) / 6
        # The limits may be wide balls, so the rule runs between their midpoints.
        total = acb.integral(integrand, start.mid(), end.mid(), **QUADRATURE_LIMITS)
        for sign, limit in ((-1, start), (1, end)):
            if not limit.is_exact():
                total += sign * (limit - limit.mid()) * integrand(limit, self._needs_analytic)
        return total

    def _chosen(self, cases: sympy.Piecewise) -> acb:
        for value, condition in cases.args:
            if condition is sympy.true:
                return self._ball(value)
            gap = self._ball(condition.gts - condition.lts).real
            if gap > 0:
                return self._ball(value)
            if not gap <= 0:
                break
        return _UNKNOWN


class _Integrand(Evaluator):
    """A function of one variable as FLINT's quadrature asks for it, within an ``outer`` expression.

    The bounds on its error hold where the function is analytic: a ball on a cut is unknown.
    """

    def __init__(self, body: Expr, variable: Expr, outer: Evaluator) -> None:
        super().__init__([body], variable, {}, by_simpson=outer._by_simpson)
        self._outer = outer

    def __call__(self, point: acb, analytic: bool) -> acb:
        self._move_to(point)
        self._needs_analytic = analytic
        return self._ball(self._expressions[0])

    def _computed(self, part: Expr) -> acb:
        if part not in self._moving:
            return self._outer._ball(part)
        if self._needs_analytic and not self._is_analytic(part):
            return _UNKNOWN
        if isinstance(part, sympy.Abs):  # of a real function
            return self._ball(part.args[0]).real_abs()
        return super()._computed(part)

    def _is_analytic(self, part: Expr) -> bool:
        if part.func in _ENTIRE_OR_MEROMORPHIC or isinstance(part, sympy.Integral):
            return True
        if part.is_Pow:
            is_plain = part.exp.is_Integer or part.base not in self._moving
            return is_plain or _is_off_cut(self._ball(part.base))
        if isinstance(part, sympy.hyper):
            excess = len(part.ap) - len(part.bq)  # the cut starts at 1, or for 2F0 at 0
            return excess <= 0 or _is_off_cut(int(excess == 1) - self._ball(part.argument))
        if isinstance(part, sympy.LambertW):
            z, *branch = map(self._ball, part.args)
            return _is_off_cut(z if branch else z + acb(-1).exp())
        return part.func in _CUTS and _is_off_cut(_CUTS[part.func](self._ball(part.args[0])))


@lru_cache(maxsize=64)
def _holding(expressions: tuple[Expr, ...], variable: Expr) -> set[Expr]:
    """The variable, and the parts in which it is free."""
    seen = {variable: True}

    def holds(part: Expr) -> bool:
        if (is_held := seen.get(part)) is None:
            is_held = any(list(map(holds, part.args)))
            if is_held and type(part) in (sympy.Integral, sympy.CRootOf):
                is_held = variable in symbols_in(part)
            seen[part] = is_held
        return is_held

    for expression in expressions:
        holds(expression)
    return {part for part, is_held in seen.items() if is_held}


def _is_off_cut(z: acb) -> bool:
    return z.real > 0 or z.imag != 0


def _enclosure(number: Number) -> acb:
    return number.ball() if isinstance(number, Fraction) else acb(number)


def _rational(number: Number | None) -> Expr | None:
    value = number.rational() if isinstance(number, Fraction) else number
    return sympy.Rational(value.p, value.q) if isinstance(value, fmpq) else None


def _root(root: sympy.CRootOf) -> acb:
    """Both libraries count the real roots first, from the least; the others are matched."""
    balls = root_balls(fmpq_poly([int(c) for c in reversed(root.poly.all_coeffs())]))
    if balls[root.index].imag.is_zero():
        return balls[root.index]
    near = complex(root.eval_approx(30))
    return min(balls, key=lambda ball: abs(complex(ball) - near))


def numbers_for(problem: Problem, special: Problem) -> Numbers:
    """A number for each symbol of the solution but the time."""
    numbers: Numbers = dict(special.numbers())
    if problem.given.is_general:
        symbols = problem.symbols()
        initial = (symbols[initial_name(name)] for name in problem.system.state)
        numbers |= dict(zip(initial, special.given.start, strict=True))
    return numbers


def with_roots(answer: Answer, given: Mapping[Expr, Number]) -> Numbers:
    """With a ball for each named root, once the other symbols have numbers."""
    pairs = (*answer.eigenpairs, *answer.products, *answer.invariants)
    parts = (*(answer.solution or {}).values(), *(part for pair in pairs for part in pair))
    used = set().union(*(part.free_symbols for part in parts)) if answer.roots else set()
    return root_values([group for group in answer.roots if used & set(group.names)], given)


def root_values(groups: Sequence[NamedRoots], given: Mapping[Expr, Number]) -> Numbers:
    """With a ball for each of these roots, whose polynomials may hold the earlier ones."""
    numbers = dict(given)
    for names, polynomial in groups:
        coefficients = Poly(polynomial, names[0], domain="EX").all_coeffs()[::-1]
        balls = Evaluator(coefficients, None, numbers).at(fmpq(0), ROOT_BITS // 2)
        with ctx.workprec(ROOT_BITS):
            roots = balls and balls[-1] != 0 and enclosed_roots(balls, ROOT_BITS // 4)
        if not roots:
            raise InputError("two roots meet at these values: solve again with them")
        numbers |= dict(zip(names, roots, strict=False))
    return numbers


def floats(evaluator: Evaluator, times: Sequence[float], width: int) -> list[list[float]]:
    """A row for each time. Where a formula reads 0/0, its value a hair later stands for it."""
    rows = []
    for time in times:
        balls = [_UNKNOWN] * width
        if abs(time) < float("inf"):
            exact = fmpq(*time.as_integer_ratio())
            balls = evaluator.enclosures(exact, 53)
            if not all(ball.is_finite() for ball in balls):
                near, far = (evaluator.enclosures(exact + k * HAIR, 53) for k in (1, 2))
                balls = list(map(_limit, balls, near, far))
        rows.append(list(map(_float, balls)))
    return rows


def _limit(exact: acb, near: acb, far: acb) -> acb:
    """Values that still grow so close to a time have no limit there: it is a pole."""
    if exact.is_finite():
        return exact
    return _UNKNOWN if abs(near) > abs(far) * (1 + 2.0**-30) else near


def _float(ball: acb) -> float:
    """Not a number where the formula has left the reals, as past a branch point."""
    if not (ball.is_finite() and ball.imag.contains(0)):
        return float("nan")
    return 0.0 if ball.real.contains(0) else float(ball.real)
