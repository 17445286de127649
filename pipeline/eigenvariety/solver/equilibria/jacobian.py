"""The Jacobian at an equilibrium: its eigenvalues, and what they decide."""

from collections.abc import Sequence
from math import isqrt

from flint import acb, acb_mat, arb

from eigenvariety.arithmetic.fields import SCRATCH, Field, Fraction, cheap_roots, cleared
from eigenvariety.arithmetic.fields.factoring import degree
from eigenvariety.arithmetic.fields.sturm import count_roots
from eigenvariety.arithmetic.linear.determinants import characteristic_polynomial
from eigenvariety.odes import System
from eigenvariety.odes.formulas import names_in
from eigenvariety.polynomials import Poly, convert
from eigenvariety.polynomials.operations import factors_in, substitute
from eigenvariety.solver.equilibria.stability import Character, by_eigenvalues
from eigenvariety.solver.numerics.taylor import VectorField
from eigenvariety.solver.variables import Point, at_point

MAX_TERMS = 200  # of a Jacobian whose eigenvalues are sought
UNDECIDED = Character("equilibrium", "undecided")


def _slopes(system: System) -> list[Poly]:
    return [slope for rate in system.rates for slope in system.gradient(rate)]


def jacobian_at(system: System, point: Point) -> list[Fraction]:
    """Row by row. The rates vanish there, so their denominator need not be differentiated."""
    slopes = [at_point(slope, point) for slope in _slopes(system)]
    if system.denominator == 1:
        return slopes
    below = at_point(point[0].field.one * system.denominator, point)
    return [slope / below for slope in slopes]


def enclosed_eigenvalues(system: System, point: Sequence[arb]) -> list[acb]:
    polys = [*_slopes(system), system.ring.constant(1) * system.denominator]
    *slopes, below = VectorField(system.coefficients, polys, system.places)(point)
    return eigenvalue_balls([slope / below for slope in slopes])


def eigenvalue_balls(slopes: Sequence[arb | acb]) -> list[acb]:
    """Those of a matrix that is given row by row, ``by_growth``."""
    size = isqrt(len(slopes))
    return sorted(acb_mat(size, size, slopes).eig(multiple=True), key=by_growth)


def by_growth(value: acb) -> tuple[float, float]:
    """The slowest to decay come first."""
    return -float(value.real), -float(value.imag)


def exact_eigenvalues(slopes: Sequence[Fraction]) -> list[Fraction] | None:
    """Those of a matrix that is given row by row, with multiplicity, if square roots give them."""
    characteristic = _characteristic(slopes)
    field = slopes[0].field.copy()
    return characteristic and _eigenvalues(field, factors_in(characteristic, SCRATCH))


def of_jacobian(slopes: Sequence[Fraction]) -> tuple[list[Fraction] | None, Character]:
    """The ``exact_eigenvalues``, and what the matrix decides."""
    if (characteristic := _characteristic(slopes)) is None:
        return None, UNDECIDED
    field, factors = slopes[0].field, factors_in(characteristic, SCRATCH)
    found = _character(field, characteristic, [factor for factor, _ in factors])
    return _eigenvalues(field.copy(), factors), found


def _characteristic(slopes: Sequence[Fraction]) -> Poly | None:
    field, size = slopes[0].field, isqrt(len(slopes))
    entries, scale = cleared(field, slopes)
    if sum(map(len, entries)) > MAX_TERMS:
        return None
    rows = [entries[k : k + size] for k in range(0, size * size, size)]
    characteristic = characteristic_polynomial(rows, field.scratch, field.reduce)
    if scale.is_one():
        return characteristic
    return field.reduce(substitute(characteristic, {SCRATCH: scale * field.scratch}))


def _character(field: Field, characteristic: Poly, factors: Sequence[Poly]) -> Character:
    """As far as the eigenvalues are numbers."""
    if field.is_complex:
        return UNDECIDED
    if field.is_embedded:
        return by_eigenvalues(count_roots(field, characteristic))
    numbers = Field()
    fixed = [convert(f, numbers.ring) for f in factors if names_in(f) <= {"scratch variable"}]
    if len(fixed) == len(factors):
        return by_eigenvalues(
            count_roots(numbers, convert(field.monic(characteristic), numbers.ring))
        )
    grows = any(count_roots(numbers, factor).right for factor in fixed)
    return UNDECIDED._replace(stability="unstable") if grows else UNDECIDED


def _eigenvalues(field: Field, factors: Sequence[tuple[Poly, int]]) -> list[Fraction] | None:
    found = []
    for factor, times in factors:
        if degree(factor) > 2 or not (roots := cheap_roots(field, factor)):
            return None
        found += roots * (times * degree(factor) // len(roots))
    return found
