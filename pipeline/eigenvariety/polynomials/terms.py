"""A polynomial seen in some of its variables, with the others in its coefficients."""

from collections.abc import Iterable, Sequence
from itertools import combinations_with_replacement
from typing import TypeAlias

from flint import fmpq

from eigenvariety.polynomials.rings import Poly, Ring, variable_names

Exponents: TypeAlias = tuple[int, ...]


def places_of(context: Ring, names: Iterable[str]) -> tuple[int, ...]:
    """Where these variables stand in the ring."""
    return tuple(map(variable_names(context).index, names))


def exponents_through(variables: int, degree: int) -> list[Exponents]:
    """The monomials up to a degree, in the paper's order: 1, x, y, x², xy, y², ..."""
    return [
        tuple(map(factors.count, range(variables)))
        for total in range(degree + 1)
        for factors in combinations_with_replacement(range(variables), total)
    ]


def papers_order(exponents: Exponents) -> tuple[int, list[int]]:
    """The key that sorts monomials as ``exponents_through`` lists them."""
    return sum(exponents), [-power for power in exponents]


def collect(poly: Poly, places: Sequence[int]) -> dict[Exponents, Poly]:
    """The nonzero coefficient of each monomial in the variables at these places."""
    groups: dict[Exponents, dict[Exponents, fmpq]] = {}
    for monomial, coefficient in poly.terms():
        rest = list(monomial)
        for place in places:
            rest[place] = 0
        exponents = tuple(int(monomial[place]) for place in places)
        groups.setdefault(exponents, {})[tuple(rest)] = coefficient
    return {exponents: poly.context().from_dict(terms) for exponents, terms in groups.items()}


def degree_in(poly: Poly, places: Sequence[int]) -> int:
    """The total degree in the variables at these places; -1 for zero."""
    if len(places) == 1:
        return int(poly.degrees()[places[0]])
    return max((sum(int(m[place]) for place in places) for m in poly.monoms()), default=-1)
