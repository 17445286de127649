"""One rule for solutions: solve a variable whose rate holds no other unknown, or else remove one
by a first integral. A step is linear, Bernoulli's or separable, or has a first integral itself.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import combinations, islice, permutations, product
from typing import NamedTuple, TypeAlias

import sympy
from sympy import Dummy, Expr, Integral, Symbol

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.odes.lifting.calculus import derivative
from eigenvariety.odes.lifting.model import Model
from eigenvariety.polynomials.sympy_parts import holds, is_finite, parts_of, size_of, symbols_in
from eigenvariety.polynomials.sympy_products import difference, multiplied, raised, substituted
from eigenvariety.solver.models import checks
from eigenvariety.solver.models.angles import continued, may_cross_a_cut, unwound, without_poles
from eigenvariety.solver.models.blocks import Block, has_feedback, linear_part, solve_block
from eigenvariety.solver.models.circle import Circle
from eigenvariety.solver.models.forms import LogSum, is_zero, tidy
from eigenvariety.solver.models.inversion import Inversion
from eigenvariety.solver.models.linear import LinearEquation, Step, bernoulli_form
from eigenvariety.solver.models.outcome import Outcome
from eigenvariety.solver.models.polar import about_origin
from eigenvariety.solver.models.primitives import primitive
from eigenvariety.solver.models.riccati import solve_riccati_step
from eigenvariety.solver.models.start import Started, at
from eigenvariety.solver.models.turning import time_from_turning_point

# Of the tree of a rate and of a function to invert, once the earlier steps are put in.
MAX_SIZE, MAX_INVERTED = 1500, 500


# The equations that no step solves explicitly, each with its separated form if it has one.
Declined: TypeAlias = dict[tuple[Symbol, Expr], LogSum | None]


class _Constant(NamedTuple):
    """A function that is constant along the orbit, before and after the steps so far."""

    given: LogSum
    now: LogSum


class _Separated(NamedTuple):
    """For x' = a(t)·b(x): b, the integral of a, and that of 1/b less that of a."""

    speed: Expr
    clock: LogSum
    integral: LogSum


def _roots(expression: Expr, variables: Iterable[Symbol]) -> list[Expr]:
    powers = dict.fromkeys(p for p in parts_of(expression) if p.is_Pow and not p.exp.is_Integer)
    return [p for p in powers if not symbols_in(p).isdisjoint(variables)]


class Steps:
    """``integrals`` are constant along the flow, and may hold the time.

    ``declined`` is filled in, and spares another try at the same problem the same failures.
    """

    def __init__(
        self,
        problem: Started,
        integrals: Sequence[LogSum],
        budget: Budget,
        declined: Declined | None = None,
    ) -> None:
        self.problem = problem
        self.model, self.start, self.budget = problem.model, problem.start, budget
        self.t = self.model.time
        usable = dict.fromkeys(filter(None, map(self._at_start, integrals)))
        in_order = sorted(usable, key=lambda f: (holds(f.rest, Integral), size_of(f.expression)))
        self.constants = [_Constant(f, f) for f in in_order]
        self.used: dict[Symbol, LogSum] = {}  # the constant that removed a variable
        self._declined = {} if declined is None else declined
        self.rates = {x: rate for x, rate in self.model.field.items() if x != self.t}
        self.solved: dict[Symbol, Expr] = {self.t: self.t}
        self.kinds: list[str] = []
        self._smooth: set[Expr] = set()  # the arctangents that are followed already
        self.first: Step | None = None
        self.whole: Block | None = None  # if one block was all

    def outcome(self, eliminates_first: bool = False, takes_steps: bool = True) -> Outcome | None:
        """Checked in the original equation."""
        found = self._unchecked(eliminates_first) if takes_steps else self._implicit()
        return found.checked(self.problem) if found else None

    def time_function(self) -> LogSum | None:
        """One that grows as the time does on the level through the start, of the last variable."""
        while len(self.rates) > 1 and self._eliminate():
            self.budget.check()
        (x, _), *others = self.rates.items()
        separated = None if others else self._separated(x)
        return separated.plus(LogSum((), self.t)) if separated else None

    def _at_start(self, function: LogSum) -> LogSum | None:
        """Where the argument of a logarithm vanishes at the start, the orbit stays on its zeros."""
        for _, base in function.logs:
            if is_zero(value := at(base, self.start)) or not is_finite(value):
                return LogSum((), base if is_finite(value) else 1 / base)
        function = without_poles(function, self.start)
        return function if is_finite(at(function.rest, self.start)) else None

    def _unchecked(self, eliminates_first: bool) -> Outcome | None:
        steps = [self._block, self._step, self._polar, self._eliminate]
        if eliminates_first:
            # An autonomous equation's own step follows its angle or root; an inverse may not.
            steps = [partial(self._step, only_autonomous=True), *reversed(steps)]
        moves = (*steps, self._riccati)
        point = {x: self.start[x] for x in self.rates}
        if len(point) > 1 and all(self._vanishes(rate, point) for rate in self.rates.values()):
            self.solved, self.rates, self.kinds = self.solved | point, {}, ["at rest"]
        while self.rates:
            self.budget.check()
            if not any(move() for move in moves):
                return self._implicit()
        solution = {x: self.solved[x] for x in self.model.state}
        return Outcome(solution, (), ", then ".join(dict.fromkeys(self.kinds)))

    def _vanishes(self, rate: Expr, point: dict[Symbol, Expr]) -> bool:
        """At all times."""
        is_general = all(x0.is_Symbol and x0 not in symbols_in(rate) for x0 in point.values())
        if is_general and len(self.model.state) == 1:
            return bool(rate == 0)  # A general start is no equilibrium.
        return not checks.is_plainly_nonzero(rate, point) and is_zero(at(rate, point), [self.t])

    def _may_jump(self, formula: Expr) -> bool:
        return may_cross_a_cut(formula, self.start.keys())

    def _unwound(self, value: Expr) -> Expr:
        if not holds(value, sympy.atan):
            return value
        return self._as_smooth(unwound(value, self.t, self.start, self.model.edges, self._smooth))

    def _as_smooth(self, value: Expr) -> Expr:
        self._smooth.update(part for part in parts_of(value) if type(part) is sympy.atan)
        return value

    def _put(self, x: Symbol, step: Step) -> bool:
        if self._may_jump(step.value):
            return False
        self.first = self.first or step
        rate, value, names = self.rates.pop(x), step.value, {}
        if symbols_in(value).isdisjoint(self.rates):
            value = self._unwound(continued(value, self.t, self.start))
            names = self._continued_roots(x, rate, value)
        names[x] = value

        def moved(f: LogSum) -> LogSum:
            logs = tuple((c, substituted(p, names)) for c, p in f.logs)
            return LogSum(logs, substituted(f.rest, names))

        self.solved = {y: substituted(v, names) for y, v in self.solved.items()} | {x: value}
        self.rates = {y: substituted(rate, names) for y, rate in self.rates.items()}
        self.constants = [_Constant(given, moved(now)) for given, now in self.constants]
        self.kinds.append(step.kind)
        return True

    def _continued_roots(self, x: Symbol, rate: Expr, value: Expr) -> dict[Expr, Expr]:
        """A square root in x' changes its sign at a turning point, and x'(t) tells its value."""
        roots = [p for p in _roots(rate, [x]) if (2 * p.exp).is_Integer]
        if len({p.base for p in roots}) != 1 or rate.has(*self.rates):
            return {}
        base, root = roots[0].base, Dummy()
        others = sympy.Tuple(*self.solved.values(), *self.rates.values())
        if not (
            wanted := [p for p in _roots(others, [x]) if p.base == base and (2 * p.exp).is_Integer]
        ):
            return {}
        plain = rate.xreplace({p: base ** (p.exp - roots[0].exp) * root for p in roots})
        first = self.start | {root: at(roots[0], self.start)}
        found = Inversion(root, first).solve(plain, tidy(derivative(value, self.t), [self.t]))
        if found is None:
            return {}
        powers = {p: (base ** (p.exp - roots[0].exp) * found).xreplace({x: value}) for p in wanted}
        return {p: min(f, tidy(f, [self.t]), key=size_of) for p, f in powers.items()}

    def _alone(self) -> list[Symbol]:
        """The variables whose rates hold no other unknown."""
        return [
            x
            for x, rate in self.rates.items()
            if symbols_in(rate).isdisjoint(self.rates.keys() - {x}) and size_of(rate) <= MAX_SIZE
        ]

    def _block(self) -> bool:
        """Variables that single steps would solve are left to those, unless they are all."""
        if len(self.rates) < 2 or len(rates := linear_part(self.rates, self.t)) < 2:
            return False
        is_whole = len(rates) == len(self.model.field) - 1 and self.t in self.model.field
        key = self.t, sympy.Tuple(*rates.values())
        if not (is_whole or has_feedback(rates)) or size_of(key[1]) > MAX_SIZE:
            return False
        block = key not in self._declined and solve_block(rates, self.t, self.start, self.budget)
        if not block:
            self._declined[key] = None
            return False
        for x, value in block.solution.items():
            self._put(x, Step(value, "a linear system with constant coefficients"))
        self.whole = block if is_whole else None
        return True

    def _step(self, only_autonomous: bool = False) -> bool:
        for x in self._alone():
            rate = self.rates[x]
            if (x, rate) in self._declined or (only_autonomous and self.t in symbols_in(rate)):
                continue
            if self._vanishes(rate, {x: self.start[x]}):
                return self._put(x, Step(self.start[x], "at rest"))
            if (found := self._bernoulli(x)) and self._put(x, found):
                return True
            parts = self._separate(x, rate)
            separated = parts and parts.integral
            if parts and (value := self._separable(x, parts)) is not None:
                integral = partial(_with_factor, parts.integral, x)
                if self._put(x, Step(value, "a separable equation", integral)):
                    return True
            self._declined[x, rate] = separated
        return False

    def _separable(self, x: Symbol, parts: _Separated) -> Expr | None:
        """Where two equilibria on a circle have merged, the inverse may be the shorter formula."""
        if not (circle := Circle.of(parts.speed, x)):
            return Inversion(x, self.start).level(parts.integral)
        time = self._unwound(parts.clock.since(self.start).expression)
        values = [self._as_smooth(circle.solution(self.start[x], time))]
        if circle.is_critical:
            inverse = Inversion(x, self.start).level(parts.integral)
            values += [] if inverse is None else [self._unwound(inverse)]
        return min(values, key=size_of)

    def _polar(self) -> bool:
        """For two variables whose rates turn with them about the origin."""
        for pair in combinations(self.rates, 2):
            rates = {x: self.rates[x] for x in pair}
            if any(not symbols_in(rate) & self.rates.keys() <= {*pair} for rate in rates.values()):
                continue
            if not (polar := about_origin(rates, self.t, self.start)):
                continue
            steps = Steps(polar.problem, [], self.budget)
            if (found := steps._unchecked(eliminates_first=False)) and found.solution:
                kind = f"in polar coordinates, {found.description}"
                for x, value in zip(pair, polar.solution(found.solution), strict=True):
                    self._put(x, Step(self._as_smooth(value), kind))
                return True
        return False

    def _riccati(self) -> bool:
        for x in self._alone():
            found = solve_riccati_step(self.rates[x], x, self.t, self.start, self.budget)
            if found and self._put(x, found):
                return True
        return False

    def _eliminate(self) -> bool:
        """By the formula that leaves the plainest rates."""
        for constant in self.constants:
            values = {}
            for x in reversed(self.rates):
                if self._is_free(constant, x):
                    value = Inversion(x, self.start).level(constant.now)
                    if value is None or self._may_jump(value):
                        continue
                    values[x] = value
                    if not any(self._cost(x, value)[:2]):
                        break
            if values:
                x = min(values, key=lambda y: self._cost(y, values[y]))
                self.constants.remove(constant)
                self.used[x] = constant.given
                return self._put(x, Step(values[x], "a first integral"))
        return False

    def _is_free(self, constant: _Constant, x: Symbol) -> bool:
        """Whether x may be solved for. Earlier steps may have made a function constant."""
        function = constant.now.expression
        parts, others = parts_of(function), self.rates.keys() - {x}
        if any(part.has(x) for part in parts if isinstance(part, Integral)):
            return False
        # A complex function of several unknowns gives nested roots, and slowly.
        is_complex = sympy.I in parts and function.has(*others)
        if len(parts) > MAX_INVERTED or (is_complex and self.model.time not in self.model.field):
            return False
        return self._varies(function, x)

    def _varies(self, constant: Expr, x: Symbol) -> bool:
        """With only one unknown, a constant of the motion must."""
        return len(self.model.state) == 1 or checks.varies(constant, x, self.start)

    def _cost(self, x: Symbol, value: Expr) -> tuple[bool, bool, int]:
        left = self.rates.keys() - {x}
        rates = (substituted(self.rates[y], {x: value}) for y in left)
        has_roots = bool(_roots(value, left)) and any(_roots(rate, left) for rate in rates)
        return holds(value, sympy.LambertW), has_roots, size_of(value)

    def _primitive(self, integrand: Expr, x: Symbol) -> LogSum:
        return primitive(tidy(integrand, [x]), x, self.start, self.budget)

    def _bernoulli(self, x: Symbol) -> Step | None:
        """x' = a·x + b·xⁿ, which is linear for n = 0."""
        rate, first = self.rates[x], self.start[x]
        if not (form := checks.may_be_bernoulli(rate, x, self.start) and bernoulli_form(rate, x)):
            return None
        a, b, n = form
        if n.has(self.t) or (n != 0 and first == 0):
            return None
        # The power 1 − n of x/x0 obeys a linear equation, and starts at 1.
        w = LinearEquation(
            multiplied(1 - n, a), multiplied(1 - n, b), self.t, self.start, self.budget
        )
        if n == 0:
            return Step(
                w.solution(first, sympy.S.One), "a linear equation", partial(w.integral, x, x)
            )
        scaled = w.solution(sympy.S.One, raised(first, n - 1))
        value = multiplied(first, raised(scaled, 1 / (1 - n)))
        return Step(value, "Bernoulli's equation", partial(w.integral, raised(x, 1 - n), x))

    def _separated(self, x: Symbol) -> LogSum | None:
        """For x' = a(t)·b(x), the integral of 1/b less that of a."""
        key = x, self.rates[x]
        if key in self._declined:
            return self._declined[key]
        return parts.integral if (parts := self._separate(*key)) else None

    def _separate(self, x: Symbol, rate: Expr) -> _Separated | None:
        t, a, b = self.t, sympy.S.One, rate
        if rate.has(t):
            if not checks.may_separate(rate, x, t, self.start):
                return None
            a, b = tidy(rate, [x]).as_independent(x, as_Add=False)
        if b.has(t):
            if tidy(derivative(b, x) / b, [x]).has(t) or at(b, self.start) == 0:
                return None
            a, b = a * b.xreplace({x: self.start[x]}) / at(b, self.start), at(b, {t: self.start[t]})
        b = tidy(b, [x]) if _roots(b, [x]) else b  # An earlier step's roots may cancel.
        own, clock = primitive(raised(b, -1), x, self.start, self.budget), self._primitive(a, t)
        return _Separated(b, clock, own.plus(clock.times(sympy.S.NegativeOne)))

    def _from_turning_point(self) -> Iterator[LogSum]:
        for (x, y), (_, now) in product(permutations(self.rates), self.constants):
            function = now.presented
            if not (function.has(self.t) or self.rates[x].has(self.t)):
                elapsed = time_from_turning_point(function, x, y, self.rates[x], self.start)
                yield from () if elapsed is None else [LogSum((), elapsed - self.t)]

    def _along_a_variable(self) -> list[Expr]:
        """A variable that is known only by a quadrature serves as the time of the others."""
        if any(rate.has(self.t) for rate in self.rates.values()):
            return []
        for x in self._alone():
            others = {y: rate / self.rates[x] for y, rate in self.rates.items() if y != x}
            problem = Started(Model(tuple(others), tuple(others.values()), x), self.start)
            constants = [now for _, now in self.constants if not now.rest.has(self.t)]
            found = Steps(problem, constants, self.budget)._unchecked(eliminates_first=False)
            if found and (clock := self._separated(x)):
                formulas = (y - value for y, value in (found.solution or {}).items())
                return [clock.since(self.start).expression, *formulas, *found.quadratures]
        return []

    def _implicit(self) -> Outcome | None:
        """The formulas so far, with first integrals and quadratures for the other variables."""
        separated = {x: f for x in self._alone() if (f := self._separated(x))}
        left, others = list(separated.values()), [x for x in self.rates if x not in separated]
        left += (
            given
            for given, now in self.constants
            if any(self._varies(now.expression, x) for x in others)
        )
        if len(left) == 1 < len(self.rates) == 2:
            left += islice(self._from_turning_point(), 1)
        relations = list(map(self._relation, left[: len(self.rates)]))
        if len(left) < len(self.rates) and not (relations := self._along_a_variable()):
            return None
        known = (
            self._relation(self.used[x]) if value.has(*self.rates) else difference(x, value)
            for x, value in self.solved.items()
            if x != self.t
        )
        quadratures = (*known, *relations)
        return None if any(map(self._may_jump, quadratures)) else Outcome(None, quadratures)

    def _relation(self, function: LogSum) -> Expr:
        """Its change since the start. Complex logarithms are paired, or else exponentiated."""
        if not self._may_jump(change := function.since(self.start).expression):
            return change
        real = function.real().since(self.start)
        if not self._may_jump(real.expression):
            return real.expression
        return difference(real.times(raised(real.scale, -1)).exponential, sympy.S.One)


def _with_factor(separated: LogSum, x: Symbol) -> tuple[LogSum, Expr]:
    return separated, tidy(derivative(separated.expression, x), [x])
