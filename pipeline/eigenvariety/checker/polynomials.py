"""The few operations on polynomials that FLINT lacks. A variable is given by its place."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations_with_replacement
from math import prod

from flint import fmpq_poly

from eigenvariety.checker.reading import Poly, Ring, ring


def monomials(variables: Sequence[Poly], degree: int) -> list[Poly]:
    """1, x, y, x², xy, y², and so on, through a degree."""
    sizes = range(degree + 1)
    choices = (c for size in sizes for c in combinations_with_replacement(variables, size))
    return [prod(choice, start=variables[0] ** 0) for choice in choices]


def primitive(poly: Poly) -> Poly:
    """The multiple with coprime whole coefficients, the first of them positive."""
    monic = poly / poly.leading_coefficient()
    return monic * fmpq_poly(monic.coeffs()).denom()


def dot(first: Sequence[Poly], second: Sequence[Poly]) -> Poly:
    return sum(a * b for a, b in zip(first, second, strict=True))


def along(field: Sequence[Poly], poly: Poly) -> Poly:
    """The derivative along a flow of the first variables."""
    return sum((rate * poly.derivative(k) for k, rate in enumerate(field) if rate), 0 * poly)


def coefficients(poly: Poly, size: int) -> dict[tuple[int, ...], Poly]:
    """The coefficient of each monomial in the first ``size`` variables."""
    groups: dict[tuple[int, ...], dict] = defaultdict(dict)
    for exponents, value in poly.terms():
        groups[exponents[:size]][(0,) * size + exponents[size:]] = value
    return {key: poly.context().from_dict(terms) for key, terms in groups.items()}


def degree_in_first(poly: Poly, size: int) -> int:
    return int(max((sum(exponents[:size]) for exponents in poly.monoms()), default=-1))


def places(poly: Poly) -> set[int]:
    """Those of the variables that occur."""
    return {place for place, degree in enumerate(poly.degrees()) if degree > 0}


def powers(poly: Poly, place: int) -> list[Poly]:
    """The coefficients of 1, v, v², ... for one variable v."""
    variable, found = poly.context().gen(place), []
    while poly:
        poly, constant = divmod(poly, variable)
        found.append(constant)
    return found


def pseudo_remainder(poly: Poly, place: int, divisor: Sequence[Poly]) -> Poly:
    """The remainder in v of the polynomial times a power of the divisor's leading coefficient.

    The divisor is given by its ``powers``. If it is linear, this substitutes its root for v.
    """
    if not poly.derivative(place) or len(rest := powers(poly, place)) < len(divisor):
        return poly
    *tail, leading = divisor
    while len(rest) >= len(divisor):
        top = rest.pop()
        below = [0] * (len(rest) - len(tail)) + tail
        rest = [leading * c - top * d for c, d in zip(rest, below, strict=True)]
    return sum(c * poly.context().gen(place) ** k for k, c in enumerate(rest))


def at_fractions(polys: Sequence[Poly], values: Sequence[Poly], denominator: Poly) -> list[Poly]:
    """The polynomials at values/denominator, all times one power of the denominator."""
    top = max((poly.total_degree() for poly in polys), default=0)
    homogeneous: Ring = ring([f"v{k}" for k in range(len(values) + 1)])
    padded = ({(*e, top - sum(e)): value for e, value in poly.terms()} for poly in polys)
    return [homogeneous.from_dict(terms).compose(*values, denominator) for terms in padded]


def minors(
    rows: Sequence[Sequence[Poly]], size: int, is_zero: Callable[[Poly], bool] = Poly.is_zero
) -> Iterator[Poly]:
    """The minors of one size that are not zero, by Laplace's expansion along each new row."""

    def extend(known: dict[tuple[int, ...], Poly], start: int, missing: int) -> Iterator[Poly]:
        if not missing:
            yield from (known[columns] for columns in sorted(known))
            return
        for index in range(start, len(rows) - missing + 1):
            larger: dict[tuple[int, ...], Poly] = defaultdict(int)
            for columns, minor in known.items():
                for column, entry in enumerate(rows[index]):
                    if entry and column not in columns:
                        sign = (-1) ** sum(other > column for other in columns)
                        larger[tuple(sorted((*columns, column)))] += sign * entry * minor
            if left := {key: minor for key, minor in larger.items() if not is_zero(minor)}:
                yield from extend(left, index + 1, missing - 1)

    return extend({(): 1}, 0, size)
