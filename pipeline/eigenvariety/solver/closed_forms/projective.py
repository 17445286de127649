"""Flows that are linear up to a common factor: x' = A x + c + x K(x), with K homogeneous.

If K is linear, the flow is linear in homogeneous coordinates: that is the family L, and every
Riccati equation. If K has a degree m above 1 and c is 0, then x = h/d^(1/m), where h' = A h and
d' = -m K(h): that is Bernoulli's equation, and the normal form of a Hopf bifurcation.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from flint import fmpq

from eigenvariety.arithmetic.fields import SCRATCH, Field, Fraction, cleared
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import coefficients_in, dot
from eigenvariety.polynomials.terms import collect, degree_in, homogeneous_part
from eigenvariety.solver.closed_forms.elementary import (
    Antiderivative,
    Elementary,
    ModalQuotient,
    Modes,
    Power,
    Quotient,
    Value,
    evaluated,
    from_observables,
)
from eigenvariety.solver.closed_forms.linear import linear_flow
from eigenvariety.solver.exponential_sums.sums import ExpSum
from eigenvariety.solver.variables import InitialValueProblem, composed


class EquationKind(Enum):
    """The kinds of equation that a block solves, each with its name in an answer."""

    LINEAR_FLOW = "a linear flow"
    PROJECTIVE_FLOW = "a linear flow in homogeneous coordinates"
    RADIAL_FLOW = "a linear flow, scaled by Bernoulli's equation"
    LINEAR = "a linear equation"
    RICCATI = "a Riccati equation"
    BERNOULLI = "Bernoulli's equation"
    SEPARABLE = "separation of variables"
    QUADRATURE = "a quadrature"
    LOGARITHMIC = "a linear equation in logarithmic time"
    KOOPMAN = "a finite Koopman-invariant space of polynomials"


class Logarithm(NamedTuple):
    """The logarithm of a sum d, whose derivative d'/d is a polynomial in a block's unknowns."""

    derivative: Fraction
    argument: ExpSum


@dataclass(frozen=True)
class Block:
    """The solution of some equations, in their order."""

    kind: EquationKind
    values: list[Value]
    poles: list[Quotient] | None  # as in ``Elementary``
    logarithm: Logarithm | None = None
    is_retimed: bool = False  # whether it solves its kind in a new time


def modal_value(top: Modes, bottom: Modes | None = None) -> Value:
    if top.residues or (bottom and bottom.residues):
        return (ModalQuotient(Fraction(top.elementary.field, 1), top, bottom),)
    return (Quotient(top.elementary, (bottom.elementary,) if bottom else ()),)


def over_root(top: Quotient, base: ExpSum, index: int) -> Power:
    """top/base^(1/index)."""
    field = base.field
    return Power(
        top, Antiderivative(ExpSum(field, []), ((Fraction(field, fmpq(-1, index)), base),))
    )


def _centre(
    field: Field, rates: Sequence[Poly], places: Sequence[int], degree: int
) -> list[Fraction] | None:
    """The point about which the terms of the second highest degree vanish."""
    stacked = dot(rates, (field.scratch**k for k in range(len(rates))))
    top, second = (homogeneous_part(stacked, places, k) for k in (degree, degree - 1))
    for *weights, last in field.dependencies([*map(top.derivative, places), second]):
        if last:
            return [Fraction(field, weight, last) for weight in weights]
    return None


def solve_by_linear_flow(problem: InitialValueProblem) -> Elementary | None:
    """A whole system that is one block."""
    system = problem.system
    rates = dict(zip(system.places, map(system.rate_of, system.coordinates), strict=True))
    if not (block := solve_projective(rates, problem.start)):
        return None
    return from_observables(system, block.kind.value, system.coordinates, block.values, block.poles)


def solve_projective(rates: Mapping[int, Fraction], start: Sequence[Fraction]) -> Block | None:
    """``rates`` has the derivative of the unknown at each place, in those unknowns alone."""
    places, field = list(rates), next(iter(rates.values())).field
    unknowns, (polys, scale) = [*map(field.ring.gen, places)], cleared(field, [*rates.values()])
    degree = max(degree_in(poly, places) for poly in polys)
    common = homogeneous_part(polys[0], places, degree) // unknowns[0] if degree > 1 else field.zero
    rests = (poly - common * x for poly, x in zip(polys, unknowns, strict=True))
    if degree > 1 and any(degree_in(rest, places) == degree for rest in rests):
        return None
    growth = Fraction(field, common, scale)
    if degree > 2:
        centre = _centre(field, polys, places, degree)
        return _radial(rates, start, growth, centre) if centre else None
    rows = [
        _affine(rate - growth * x, places) for rate, x in zip(rates.values(), unknowns, strict=True)
    ]
    rows.append(_affine(-growth, places))
    flow = linear_flow(field, rows, [*start, Fraction(field, 1)])
    if flow is None:
        return None
    *tops, bottom = flow
    if not growth:
        return Block(EquationKind.LINEAR_FLOW, [modal_value(top) for top in tops], [])
    kind, values = EquationKind.PROJECTIVE_FLOW, [modal_value(top, bottom) for top in tops]
    if any(modes.residues for modes in flow):
        return Block(kind, values, None)
    # The homogeneous coordinates never all vanish, so each zero of the last is a pole.
    d = bottom.elementary
    return Block(kind, values, [Quotient(ExpSum.of(field), (d,))], Logarithm(-growth, d))


def _affine(rate: Fraction, places: Sequence[int]) -> list[Fraction]:
    """The coefficient of each unknown, and then the constant term."""
    terms, zero = collect(rate.numerator, places), rate.field.zero
    keys = [tuple(int(place == other) for place in places) for other in (*places, None)]
    return [Fraction(rate.field, terms.get(key, zero), rate.denominator) for key in keys]


def _radial(
    rates: Mapping[int, Fraction],
    start: Sequence[Fraction],
    growth: Fraction,
    centre: list[Fraction],
) -> Block | None:
    places, field = list(rates), growth.field
    shifts = {p: c + field.ring.gen(p) for p, c in zip(places, centre, strict=True)}
    linear = [composed(rate, shifts) - growth * field.ring.gen(p) for p, rate in rates.items()]
    if any(rate.numerator != homogeneous_part(rate.numerator, places, 1) for rate in linear):
        return None
    rows = [_affine(rate, places)[:-1] for rate in linear]
    flow = linear_flow(field, rows, [-c + value for c, value in zip(centre, start, strict=True)])
    if flow is None or any(modes.residues for modes in flow):
        return None
    tops, index = (
        [Quotient(modes.elementary) for modes in flow],
        degree_in(growth.numerator, places),
    )
    slope = evaluated(growth * -index, dict(zip(places, tops, strict=True)))
    d = slope.numerator.integral() + 1
    values: list[Value] = [
        (over_root(top, d, index), Quotient(ExpSum.of(field, c)))
        for top, c in zip(tops, centre, strict=True)
    ]
    back = {p: -c + field.ring.gen(p) for p, c in zip(places, centre, strict=True)}
    logarithm = Logarithm(composed(growth * -index, back), d)
    return Block(EquationKind.RADIAL_FLOW, values, [Quotient(ExpSum.of(field), (d,))], logarithm)


def riccati(coefficients: Sequence[Fraction], start: Fraction) -> tuple[ExpSum, ExpSum]:
    """n and d such that u = n/d solves u' = c + a u + b u², with d(0) = 1 and d' = -b n."""
    (c, a, b), field = coefficients, start.field
    if not (flow := linear_flow(field, [[a, c], [-b, b * 0]], [start, Fraction(field, 1)])):
        raise LimitReached("the answer needs too many square roots")
    numerator, denominator = (modes.elementary for modes in flow)
    return numerator, denominator


def homogenised(poly: Poly, top: ExpSum, bottom: ExpSum, degree: int) -> ExpSum:
    """bottom^degree times a polynomial in z at top/bottom."""
    terms = (
        top**k * bottom ** (degree - k) * c for k, c in enumerate(coefficients_in(poly, SCRATCH))
    )
    return sum(terms, top * 0)
