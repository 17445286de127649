"""Small operations that FLINT's polynomials lack. A variable is given by its place in the ring."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import starmap
from operator import mul

from flint import fmpq, fmpq_poly

from eigenvariety.polynomials.rings import Poly, generators_of, is_constant
from eigenvariety.polynomials.terms import collect, degree_in, occurring, powers_of


def as_rational(poly: Poly) -> fmpq:
    """The value of a constant."""
    return poly.coefficient(0) if poly else fmpq(0)


def coefficients_in(poly: Poly, place: int, length: int = 0) -> list[Poly]:
    """The coefficients of one variable's powers, ascending, padded to a length."""
    found = powers_of(poly, place)
    return found + [poly.context().constant(0)] * (length - len(found))


def substitute(poly: Poly, values: Mapping[int, Poly]) -> Poly:
    """Replace variables by polynomials, all at once."""
    if is_constant(poly):
        return poly
    if all(map(is_constant, values.values())):
        return poly.subs({place: as_rational(value) for place, value in values.items()})
    # Composing costs as much for a variable that is kept, and a ring may have many.
    if len(occurring := [place for place in values if poly.derivative(place)]) > 1:
        images = list(generators_of(poly.context()))
        for place in occurring:
            images[place] = values[place]
        return poly.compose(*images)
    for place in occurring:
        *lower, poly = coefficients_in(poly, place)
        for coefficient in reversed(lower):
            poly = poly * values[place] + coefficient
    return poly


def substitute_quotient(
    entries: Sequence[Poly], place: int, numerator: Poly, denominator: Poly
) -> list[Poly]:
    """Polynomials in the same ratios as these are, with a quotient for one variable."""
    top = max(degree_in(entry, [place]) for entry in entries)
    if top <= 0:
        return list(entries)
    powers = [numerator**k * denominator ** (top - k) for k in range(top + 1)]
    return [dot(coefficients_in(entry, place, top + 1), powers) for entry in entries]


def pseudo_remainder(
    dividend: Poly, divisor: Poly, place: int, reduce: Callable[[Poly], Poly] = lambda poly: poly
) -> Poly:
    """The remainder in one variable, times a power of the divisor's leading coefficient."""
    *lower, lead = coefficients_in(divisor, place)
    variable = divisor.context().gen(place)
    while (gap := degree_in(dividend, [place]) - len(lower)) >= 0:
        top = coefficients_in(dividend, place)[-1]
        dividend = reduce(lead * dividend - top * variable**gap * divisor)
    return dividend


def common_multiple(polys: Iterable[Poly], start: Poly) -> Poly:
    """The least one of some nonzero polynomials and the start."""
    for poly in polys:
        if poly != start:
            start = start * (poly / start.gcd(poly))
    return start


def dot(first: Iterable[Poly], second: Iterable[Poly]) -> Poly:
    """The sum of products."""
    products = starmap(mul, zip(first, second, strict=True))
    return sum(products, next(products, 0))


def from_univariate(poly: fmpq_poly, value: Poly) -> Poly:
    """A polynomial over Q at a value."""
    total = 0 * value
    for coefficient in reversed(poly.coeffs()):
        total = total * value + coefficient
    return total


def to_univariate(poly: Poly, place: int) -> fmpq_poly:
    """A polynomial over Q in one variable, as FLINT's univariate type."""
    return fmpq_poly(list(map(as_rational, powers_of(poly, place))))


def factors_in(poly: Poly, place: int) -> list[tuple[Poly, int]]:
    """The irreducible factors over Q that hold a variable, with their multiplicities."""
    if occurring(poly) != [place]:
        return [(f, k) for f, k in poly.factor()[1] if f.derivative(place)]
    # In a ring of many variables, FLINT takes ten times as long.
    variable = poly.context().gen(place)
    return [(from_univariate(f, variable), k) for f, k in to_univariate(poly, place).factor()[1]]


def common_factor(polys: Iterable[Poly], places: Sequence[int] = ()) -> Poly | None:
    """The monic gcd of the coefficients in the variables at these places; None if all are 0."""
    parts = (c for poly in polys for c in (collect(poly, places).values() if places else [poly]))
    common = None
    for part in sorted(filter(None, parts), key=len):
        if (common := part.gcd(part if common is None else common)).is_one():
            break
    return common


def primitive_row(row: Sequence[Poly], places: Sequence[int] = ()) -> list[Poly]:
    """The multiple with coprime integer coefficients, of which the first is positive.

    Its entries share no factor that is free of the variables at these places.
    """
    if (common := common_factor(row, places)) is None:
        return list(row)
    sign = 1 if next(filter(None, row)).leading_coefficient() > 0 else -1
    return coprime([poly / (sign * common) for poly in row])


def coprime(polys: Sequence[Poly]) -> list[Poly]:
    """The positive multiple with coprime integer coefficients."""
    scale = content(polys)
    return [poly / scale for poly in polys]


def content(polys: Iterable[Poly]) -> fmpq:
    """The positive rational that leaves coprime integer coefficients when divided out."""
    numbers = fmpq_poly([coefficient for poly in polys for coefficient in poly.coeffs()])
    return fmpq(numbers.numer().content() or 1, numbers.denom())
