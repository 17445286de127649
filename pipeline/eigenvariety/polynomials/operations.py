"""Small operations that FLINT's polynomials lack. A variable is given by its place in the ring."""

from collections.abc import Iterable, Mapping

from flint import fmpq, fmpq_poly, fmpz

from eigenvariety.polynomials.rings import Poly
from eigenvariety.polynomials.terms import collect


def as_rational(poly: Poly) -> fmpq:
    """The value of a constant."""
    return poly.leading_coefficient() if poly else fmpq(0)


def coefficients_in(poly: Poly, place: int, length: int = 0) -> list[Poly]:
    """The coefficients of one variable's powers, ascending, padded to a length."""
    found, zero = collect(poly, [place]), poly.context().constant(0)
    (degree,) = max(found, default=(-1,))
    return [found.get((k,), zero) for k in range(max(length, degree + 1))]


def substitute(poly: Poly, values: Mapping[int, Poly]) -> Poly:
    """Replace variables by polynomials, all at once."""
    if poly.is_constant():
        return poly
    return poly.compose(*(values.get(k, kept) for k, kept in enumerate(poly.context().gens())))


def dot(first: Iterable[Poly], second: Iterable[Poly]) -> Poly:
    """The sum of products."""
    return sum(a * b for a, b in zip(first, second, strict=True))


def from_univariate(poly: fmpq_poly, value: Poly) -> Poly:
    """A polynomial over Q at a value."""
    return sum((c * value**k for k, c in enumerate(poly.coeffs()) if c), 0 * value)


def to_univariate(poly: Poly, place: int) -> fmpq_poly:
    """A polynomial over Q in one variable, as FLINT's univariate type."""
    univariate = fmpq_poly()
    for (power,), coefficient in collect(poly, [place]).items():
        univariate[power] = as_rational(coefficient)
    return univariate


def content(polys: Iterable[Poly]) -> fmpq:
    """The positive rational that leaves coprime integer coefficients when divided out."""
    numerator, denominator = fmpz(0), fmpz(1)
    for poly in polys:
        for coefficient in poly.coeffs():
            numerator, denominator = numerator.gcd(coefficient.p), denominator.lcm(coefficient.q)
    return fmpq(numerator or 1, denominator)
