"""A step x' = k x² + p1 x + p0 with coefficients in the time.

With w = k x + s for the shift s, it reads w' = w² + r. The table of special functions solves that
if r is rational in a function u of t, or of log t, that obeys a Riccati equation itself. A Darboux
polynomial that is linear in x gives one solution, and two quadratures give all; where those are
real and elementary, that formula is the plainer one.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial

import sympy
from sympy import Dummy, Expr, Symbol

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.odes.lifting.calculus import derivative
from eigenvariety.odes.lifting.generators import NotLiftable
from eigenvariety.odes.lifting.lift import Lift
from eigenvariety.polynomials.sympy_parts import holds, is_finite, parts_of, symbols_in
from eigenvariety.polynomials.sympy_products import (
    difference,
    multiplied,
    negated,
    quotient,
    raised,
    substituted,
    summed,
)
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.closed_forms.special.riccati import (
    DrivenEquation,
    linear_equation,
    solve_riccati,
)
from eigenvariety.solver.models.forms import is_zero, tidy, writer
from eigenvariety.solver.models.linear import LinearEquation, Step
from eigenvariety.solver.models.primitives import is_small
from eigenvariety.solver.models.search import Flow, has_angle
from eigenvariety.solver.models.start import at
from eigenvariety.solver.output.expressions import Writer
from eigenvariety.solver.output.special_functions import write_riccati
from eigenvariety.solver.output.symbols import Symbols
from eigenvariety.solver.variables import TIME

FIRST_DEGREE, MAX_DEGREE = 2, 3  # of the Darboux polynomial, before and after the table


def solve_riccati_step(
    rate: Expr, x: Symbol, t: Symbol, start: Mapping[Symbol, Expr], budget: Budget
) -> Step | None:
    """The solution and its method, if the rate is quadratic in x."""
    others = (p for p in parts_of(rate) if p.args and not (p.is_Add or p.is_Mul))
    others = (p for p in others if not (p.is_Pow and p.exp.is_Integer and p.exp.p > 0))
    if t not in symbols_in(rate) or any(x in symbols_in(part) for part in others):
        return None
    with suppress(NotLiftable):
        lift = Lift([t, x], [rate], eliminates=False)
        place = lift.field.places[lift.names[1]]
        if degree_in(lift.values[0].numerator, [place]) == 2:
            step = _Riccati(lift, lift.values[0].coefficients_in(place, 3), x, t, dict(start))
            first = step.by_one_solution(rate, FIRST_DEGREE, budget)
            if first and not holds(first.value, sympy.Integral, type(sympy.I)):
                return first
            return step.by_table() or first or step.by_one_solution(rate, MAX_DEGREE, budget)
    return None


class _Riccati:
    def __init__(
        self,
        lift: Lift,
        coefficients: list[Fraction],
        x: Symbol,
        t: Symbol,
        start: dict[Symbol, Expr],
    ) -> None:
        self.x, self.t, self.start = x, t, start
        p0, p1, k = coefficients
        linear = linear_equation(p0, p1, k, lambda f: lift.gradient(f).get(0, k * 0))
        self.p1, self.k, self.shift, self.potential = map(writer(lift).fraction, (p1, k, *linear))

    def by_table(self) -> Step | None:
        t, t0, s = self.t, self.start[self.t], Dummy(real=True)
        first = at(self.k * self.x + self.shift, self.start)
        if not is_finite(first):
            return None
        if found := _tabled(self.potential, t, t0, first, t - t0):
            return Step((found[0] - self.shift) / self.k, found[1])
        if t0 == 0:
            return None
        # In the time log t, W = t·w + 1/2 obeys W' = W² + t²·r − 1/4.
        half = sympy.S.Half
        potential = sympy.expand(tidy(t**2 * self.potential, [t]), power_exp=False) - half**2
        moved = sympy.powsimp(potential.xreplace({t: sympy.exp(s)}))
        if found := _tabled(moved, s, sympy.log(t0), t0 * first + half, sympy.log(t / t0)):
            return Step(((found[0] - half) / t - self.shift) / self.k, found[1])
        return None

    def by_one_solution(self, rate: Expr, degree: int, budget: Budget) -> Step | None:
        """With x = x1 + 1/v, the equation of v is linear."""
        x, t, start = self.x, self.t, self.start
        kind = "a Riccati equation with a known solution"
        for known in self._solutions(rate, degree, budget):
            if (gap := at(distance := difference(x, known), start)) == 0:
                return Step(known, kind)
            if is_finite(gap):
                slope = summed([self.p1, multiplied(sympy.S(2), self.k, known)])
                v = LinearEquation(negated(slope), negated(self.k), t, start, budget)
                value = summed([known, quotient(gap, v.solution(sympy.S.One, gap))])
                return Step(value, kind, partial(v.integral, tidy(raised(distance, -1), [t, x]), x))
        return None

    def _solutions(self, rate: Expr, degree: int, budget: Budget) -> Iterator[Expr]:
        x, t = self.x, self.t
        flow = Flow({t: sympy.S.One, x: rate}, budget)
        lift = flow.lift
        if not is_small(lift):
            return
        for stage in filter(None, (stage for _, stage in flow.stages(degree))):
            for poly in stage.choices[-1]:
                curve = writer(lift, stage.field).poly(poly)
                if (slope := derivative(curve, x)) != 0 and not slope.has(x):
                    known = quotient(negated(substituted(curve, {x: sympy.S.Zero})), slope)
                    if is_zero(
                        difference(derivative(known, t), substituted(rate, {x: known})), [t]
                    ):
                        yield known


def _tabled(
    potential: Expr, t: Symbol, t0: Expr, first: Expr, elapsed: Expr
) -> tuple[Expr, str] | None:
    """w from w' = w² + potential, in the time that has elapsed since w was ``first``."""
    inner = Lift([t], [potential], half_angles=has_angle(potential))
    names = inner.names_in(inner.values[0]) or inner.names[:1]
    if len(names) != 1 or not set(inner.names_in(rate := inner.gradients[names[0]][0])) <= {*names}:
        return None
    # The constants get a field without the other generators, in which u is the scratch variable.
    u, name = inner.meanings[names[0]], Dummy()
    named = Writer(inner.field, Symbols(inner.meanings | {names[0]: name}))
    parts = (named.fraction(rate), named.fraction(inner.values[0]), u.xreplace({t: t0}), first)
    lift = Lift([name], parts)
    field = lift.field.base()
    base, r, u0, w0 = (v.over(field).at({lift.names[0]: field.scratch}) for v in lift.values)
    if not (field.is_number(base.denominator) and base.numerator.degrees()[0] <= 2):
        return None
    if not (found := solve_riccati(DrivenEquation(base, r, r * 0, r * 0 + 1, u0, w0))):
        return None
    write = Writer(field, Symbols(lift.meanings | {TIME: elapsed}))
    moving = u.xreplace({t: t0 + elapsed})
    return write_riccati(write, found, moving), found.description
