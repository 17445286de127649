"""Limit cycles that are invariant curves, with their amplitude and phase.

An oval of an invariant curve C = 0 with no equilibrium on it is a periodic orbit. No other
invariant vanishes there, since two invariant curves meet only in equilibria. The amplitude is C
times powers of the other real factors. Its eigenvalue is the Floquet exponent, and as that is not
0, the orbit is a limit cycle.

The phase is P/|P| times imaginary powers of real factors, for a complex invariant P whose one real
zero is a focus. Its eigenvalue iω is not 0, so P winds about 0, and can do so only once.
"""

from collections.abc import Iterator, Sequence
from itertools import count, islice, pairwise, product
from typing import NamedTuple

from flint import fmpq

from eigenvariety.arithmetic.fields import Field, Fraction
from eigenvariety.arithmetic.fields.roots import real_roots
from eigenvariety.arithmetic.fields.sturm import count_roots
from eigenvariety.polynomials import Poly, convert
from eigenvariety.polynomials.operations import substitute, to_univariate
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.equilibria.principal import (
    Factor,
    Monomial,
    cancelling,
    real_factors,
    times_units,
)
from eigenvariety.solver.plane import PLANE, X, Y

MAX_SAMPLES = 16  # values of a curve's parameters at which it is tested


class Cycle(NamedTuple):
    curve: Fraction
    amplitude: Monomial
    phase: Monomial | None


def limit_cycles(
    factors: Sequence[Factor], clear: Sequence[Factor], winding: Sequence[Factor]
) -> Iterator[Cycle]:
    """No equilibrium lies on the ``clear`` invariants, and just one focus on the ``winding``."""
    for curve in clear:
        field, poly = curve.function.field, curve.function.numerator
        if degree_in(poly, PLANE) % 2 or not field.is_surely_real(poly):
            continue
        units = real_factors([f for f in factors if f is not curve and not _has_pole(f, poly)])
        one = Fraction(field, 1)
        start = Monomial(one, one, [(curve.function, one)], one * 0)
        amplitude = _completed(start, curve.cofactor, units, one)
        if amplitude and _can_be_closed(field, poly):
            phases = filter(None, (_phase(factor, units) for factor in winding))
            yield Cycle(curve.function, amplitude, next(filter(_turns_forward, phases), None))


def _has_pole(factor: Factor, curve: Poly) -> bool:
    field, below = factor.function.field, factor.function.denominator
    return not field.is_number(field.rationalise(curve)[1].gcd(field.rationalise(below)[1]))


def _completed(
    start: Monomial, cofactor: Fraction, units: Sequence[Factor], unit: Fraction
) -> Monomial | None:
    """For a start with the cofactor ``unit`` times this real one, if λ comes out nonzero."""
    weights = cancelling(cofactor, [-Fraction(cofactor.field, 1), *(u.cofactor for u in units)])
    if not weights or not weights[0]:
        return None
    eigenvalue, *exponents = (weight * unit for weight in weights)
    return times_units(start._replace(eigenvalue=eigenvalue), units, exponents, None)


def _phase(factor: Factor, units: Sequence[Factor]) -> Monomial | None:
    field, one = factor.function.field, Fraction(factor.function.field, 1)
    square = factor.function * field.conjugate(factor.function.numerator)
    start = Monomial(one, one, [(factor.function, one), (square, one / -2)], one * 0)
    turning = factor.cofactor.real_and_imaginary()[1]
    return _completed(start, turning, units, one * field.imaginary)


def _turns_forward(phase: Monomial) -> bool:
    """Of two conjugates, the one whose frequency is positive, or leads with a plus sign."""
    frequency = phase.eigenvalue.real_and_imaginary()[1]
    if frequency.field.is_embedded:
        return frequency.sign() > 0
    return bool(frequency.numerator.leading_coefficient() > 0)


def _can_be_closed(field: Field, curve: Poly) -> bool:
    """Whether its real points are bounded, and fill a curve; with parameters, at some values."""
    if field.is_number_field:
        return _is_closed(field, curve)
    if not field.is_rational(curve):
        return False
    used = [place for place in field.parameter_places if curve.derivative(place)]
    plain = Field(field.unknowns)
    for signs in islice(product((1, -1), repeat=len(used)), MAX_SAMPLES):
        member = curve.subs({p: s * n for p, s, n in zip(used, signs, count(2), strict=False)})
        if degree_in(member, PLANE) > 0 and _is_closed(plain, convert(member, plain.ring)):
            return True
    return False


def _is_closed(field: Field, curve: Poly) -> bool:
    """The number of real points on a vertical line changes only at a root of the discriminant."""
    x, y = map(field.ring.gen, PLANE)
    sheared = (field.reduce(substitute(curve, {X: x + k * y})) for k in count())
    curve = next(c for c in sheared if degree_in(c, [Y]) == degree_in(curve, PLANE))
    discriminant = field.rationalise(curve.resultant(curve.derivative(Y), Y))[1]
    if not discriminant:
        return False
    balls = sorted((r.ball() for r, _ in real_roots(to_univariate(discriminant, X))), key=float)
    ends = [fmpq(int(m)) * fmpq(2) ** int(e) for m, e in (b.mid().man_exp() for b in balls)]
    if not ends:
        return False

    def is_met(value: fmpq) -> bool:
        return (
            count_roots(field, substitute(curve, {X: field.one * value, Y: field.scratch})).real > 0
        )

    is_bounded = not (is_met(ends[0] - 1) or is_met(ends[-1] + 1))
    return is_bounded and any(is_met((a + b) / 2) for a, b in pairwise(ends))
