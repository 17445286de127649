"""Polar coordinates: about the origin, or the point where two conjugate invariant lines meet.

For such lines u and v, the square ρ = u·v of the radius has the rate (K + L)·ρ for their
cofactors K and L, and the angle has the rate (K − L)/2i. Where those depend on ρ alone, the system
is triangular.
"""

from collections.abc import Mapping
from itertools import combinations
from typing import NamedTuple

import sympy
from sympy import Dummy, Expr, Symbol

from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.odes.lifting.calculus import derivative
from eigenvariety.odes.lifting.model import Model
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.sympy_parts import is_finite
from eigenvariety.polynomials.sympy_products import difference, multiplied, quotient, raised, summed
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.closed_forms.fibrations import in_forms
from eigenvariety.solver.models.forms import is_zero, tidy
from eigenvariety.solver.models.start import Started
from eigenvariety.solver.output.expressions import Writer
from eigenvariety.solver.output.symbols import Symbols
from eigenvariety.solver.plane import PLANE, X, Y
from eigenvariety.solver.variables import InitialValueProblem, composed


class Polar(NamedTuple):
    problem: Started  # in ρ or the radius, and the angle since the start
    state: tuple[Expr, ...]  # x and y in those

    def solution(self, found: Mapping[Symbol, Expr]) -> list[Expr]:
        return [x.xreplace(found) for x in self.state]


def in_polar_form(given: InitialValueProblem, lines: list[Poly], symbols: Symbols) -> Polar | None:
    system, field = given.system, given.field
    x, y, i = *map(field.ring.gen, PLANE), field.imaginary
    for u, v in combinations((line for line in lines if not field.is_real(line)), 2):
        is_parallel = not field.reduce(
            u.derivative(X) * v.derivative(Y) - u.derivative(Y) * v.derivative(X)
        )
        if v != field.conjugate(u) or is_parallel:
            continue
        state = in_forms(system, (u, v))
        first, second = (system.rate_of(line) / line for line in (u, v))
        growth, turn = (
            composed(
                composed(rate, dict(zip(PLANE, state, strict=True))), {X: Fraction(field, x, y)}
            ).in_lowest_terms()
            for rate in (first + second, (second - first) * i / 2)
        )
        if any(degree_in(p, [Y]) > 0 for f in (growth, turn) for p in (f.numerator, f.denominator)):
            continue
        rho, angle, u0, v0 = Dummy("rho"), Dummy("theta"), given.at_start(u), given.at_start(v)
        write = Writer(field, symbols, values={X: rho})
        start = {write.t: sympy.S.Zero, rho: write.fraction(u0 * v0), angle: sympy.S.Zero}
        model = Model((rho, angle), (rho * write.fraction(growth), write.fraction(turn)), write.t)
        radius = sympy.sqrt(rho / start[rho])
        turned = Writer(
            field, symbols, values={X: radius * sympy.cos(angle), Y: radius * sympy.sin(angle)}
        )
        moved = {X: u0 * (x + i * y), Y: v0 * (x - i * y)}
        return Polar(
            Started(model, start), tuple(turned.fraction(composed(f, moved)) for f in state)
        )
    return None


def about_origin(
    rates: Mapping[Symbol, Expr], t: Symbol, start: dict[Symbol, Expr]
) -> Polar | None:
    """For rates that commute with rotations, so that those on the positive x-axis tell all."""
    (x, f), (y, g) = rates.items()

    def turned(rate: Expr) -> Expr:
        return difference(multiplied(x, derivative(rate, y)), multiplied(y, derivative(rate, x)))

    if not (
        is_zero(summed([turned(f), g]), (t, x, y)) and is_zero(difference(turned(g), f), (t, x, y))
    ):
        return None
    x0, y0 = start[x], start[y]
    first = raised(summed([raised(x0, 2), raised(y0, 2)]), sympy.S.Half)
    positive, radius, angle = Dummy(positive=True), Dummy("r"), Dummy("theta")
    growth, turn = (
        rate.xreplace({x: positive, y: sympy.S.Zero}).xreplace({positive: radius})
        for rate in (f, g)
    )
    if first == 0 or not (is_finite(growth) and is_finite(turn)):
        return None
    model = Model((radius, angle), (growth, tidy(quotient(turn, radius), [radius])), t)
    scale, cos, sin = quotient(radius, first), sympy.cos(angle), sympy.sin(angle)
    return Polar(
        Started(model, {t: start[t], radius: first, angle: sympy.S.Zero}),
        (scale * (x0 * cos - y0 * sin), scale * (x0 * sin + y0 * cos)),
    )
