"""Limit cycles that are invariant curves, with their amplitude and phase.

An oval of an invariant curve C = 0 with no equilibrium on it is a periodic orbit. No other
invariant vanishes there, since two invariant curves meet only in equilibria. The amplitude is C
times powers of the other real factors. Its eigenvalue is the Floquet exponent, and as that is not
0, the orbit is a limit cycle. Without an amplitude, only numerical integration says so.

The phase is P/|P| times imaginary powers of real factors, for a complex invariant P whose one real
zero is a focus. Its eigenvalue iω is not 0, so P winds about 0, and can do so only once.
"""

from collections.abc import Iterator, Sequence
from itertools import count, islice, product
from typing import NamedTuple

from eigenvariety.arithmetic.fields import Field, Fraction
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly, convert
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.equilibria.ovals import Place, ovals
from eigenvariety.solver.equilibria.principal import (
    Factor,
    Monomial,
    cancelling,
    real_factors,
    times_units,
)
from eigenvariety.solver.numerics.floquet import is_hyperbolic
from eigenvariety.solver.plane import PLANE, X, cross

MAX_SAMPLES = 16  # values of a curve's parameters at which it is tested


class Cycle(NamedTuple):
    curve: Fraction
    amplitude: Monomial | None
    phase: Monomial | None
    points: list[Place]  # one on each oval, unless there are parameters


def limit_cycles(
    system: System,
    factors: Sequence[Factor],
    curves: Sequence[Factor],
    winding: Sequence[Factor],
    rests: Sequence[Place],
) -> Iterator[Cycle]:
    """On ``curves`` whose equilibria are all among the ``rests``.

    Just one focus lies on each of the ``winding`` invariants.
    """
    for curve in curves:
        field, poly = curve.function.field, curve.function.numerator
        if degree_in(poly, PLANE) < 2 or not field.is_surely_real(poly):
            continue
        units = real_factors([f for f in factors if f is not curve and not _has_pole(f, poly)])
        one = Fraction(field, 1)
        start = Monomial(one, one, [(curve.function, one)], one * 0)
        amplitude = _completed(start, curve.cofactor, units, one)
        if amplitude and not amplitude.eigenvalue:
            continue  # It is a first integral, and the nearby orbits are closed too.
        points = ovals(field, poly, rests) if field.is_number_field else []
        if not amplitude:
            points = [p for p in points if is_hyperbolic(system, curve.cofactor.numerator, p)]
        if points or (amplitude and _can_be_closed(field, poly)):
            phases = filter(None, (_phase(factor, units) for factor in winding))
            phase = next(filter(_turns_forward, phases), None)
            yield Cycle(curve.function, amplitude, phase, points)


def _has_pole(factor: Factor, curve: Poly) -> bool:
    field, below = factor.function.field, factor.function.denominator
    return not field.is_number(field.rationalise(curve)[1].gcd(field.rationalise(below)[1]))


def _completed(
    start: Monomial, cofactor: Fraction, units: Sequence[Factor], unit: Fraction
) -> Monomial | None:
    """For a start with the cofactor ``unit`` times this real one."""
    weights = cancelling(cofactor, [-Fraction(cofactor.field, 1), *(u.cofactor for u in units)])
    if not weights:
        return None
    eigenvalue, *exponents = (weight * unit for weight in weights)
    return times_units(start._replace(eigenvalue=eigenvalue), units, exponents, None)


def _phase(factor: Factor, units: Sequence[Factor]) -> Monomial | None:
    field, one = factor.function.field, Fraction(factor.function.field, 1)
    # It starts with x, as x + iy does.
    terms = field.coefficients(factor.function.numerator)
    first = min((e for e in terms if any(e)), key=lambda e: (sum(e), -e[X]))
    turns = factor.function / terms[first]
    square = turns * Fraction(field, field.conjugate(turns.numerator), turns.denominator)
    start = Monomial(one, one, [(turns, one), (square, one / -2)], one * 0)
    turning = factor.cofactor.real_and_imaginary()[1]
    return _completed(start, turning, units, one * field.imaginary)


def _turns_forward(phase: Monomial) -> bool:
    """Of two conjugates, the one whose frequency is positive; with parameters, x + iy."""
    frequency = phase.eigenvalue.real_and_imaginary()[1]
    field = frequency.field
    if field.is_embedded or not frequency:
        return bool(frequency) and frequency.sign() > 0
    orientation = field.reduce(cross(*field.real_and_imaginary(phase.powers[0][0].numerator)))
    return bool(orientation and orientation.leading_coefficient() > 0)


def sample_values(size: int) -> Iterator[list[int]]:
    """A few choices of small numbers for so many parameters, with all signs."""
    for signs in islice(product((1, -1), repeat=size), MAX_SAMPLES):
        yield [sign * n for sign, n in zip(signs, count(2), strict=False)]


def _can_be_closed(field: Field, curve: Poly) -> bool:
    """Whether there are parameters, at some values of which it has an oval."""
    if field.is_number_field or not field.is_rational(curve):
        return False
    used = [place for place in field.parameter_places if curve.derivative(place)]
    plain = Field(field.unknowns)
    members = (curve.subs(dict(zip(used, row, strict=True))) for row in sample_values(len(used)))
    return any(ovals(plain, convert(member, plain.ring)) for member in members)
