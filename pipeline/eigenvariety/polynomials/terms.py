"""A polynomial seen in some of its variables, with the others in its coefficients."""

from collections.abc import Iterable, Sequence
from itertools import combinations_with_replacement, compress, count
from typing import TypeAlias

from flint import Ordering, fmpq

from eigenvariety.polynomials.rings import Poly, Ring, is_constant, variable_names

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


def occurring(poly: Poly) -> list[int]:
    """The places of the variables in a nonzero polynomial."""
    return list(compress(count(), poly.degrees()))


def powers_of(poly: Poly, place: int) -> list[Poly]:
    """The coefficient of each power of one variable, ascending."""
    variable, found = poly.context().gen(place), []
    while poly:
        poly, lowest = divmod(poly, variable)
        found.append(lowest)
    return found


def collect(poly: Poly, places: Sequence[int]) -> dict[Exponents, Poly]:
    """The nonzero coefficient of each monomial in the variables at these places.

    They come in the order of their leading terms.
    """
    if is_constant(poly):
        return {(0,) * len(places): poly} if poly else {}
    context, present = poly.context(), occurring(poly)
    used = [place for place in places if place in present]
    come_first = len(used) < len(present) and used == present[: len(used)]
    if not used or (come_first and context.ordering() is Ordering.lex):
        return _collect_by_division(poly, places, used)
    monomials = poly.monoms()
    keys = [tuple([int(monomial[place]) for place in places]) for monomial in monomials]
    if len(used) == len(present):
        return dict(zip(keys, map(context.constant, poly.coeffs()), strict=True))
    groups: dict[Exponents, dict[Exponents, fmpq]] = {}
    for exponents, monomial, coefficient in zip(keys, monomials, poly.coeffs(), strict=True):
        rest = list(monomial)
        for place in places:
            rest[place] = 0
        groups.setdefault(exponents, {})[tuple(rest)] = coefficient
    return {exponents: context.from_dict(terms) for exponents, terms in groups.items()}


def _collect_by_division(
    poly: Poly, places: Sequence[int], used: Sequence[int]
) -> dict[Exponents, Poly]:
    """The terms stay in FLINT. With many parameters, one takes fifty times the memory in Python."""
    groups = {(0,) * len(places): poly}
    for place in used:
        k = places.index(place)
        groups = {
            (*key[:k], power, *key[k + 1 :]): coefficient
            for key, part in groups.items()
            for power, coefficient in reversed(list(enumerate(powers_of(part, place))))
            if coefficient
        }
    return groups


def degree_in(poly: Poly, places: Sequence[int]) -> int:
    """The total degree in the variables at these places; -1 for zero."""
    if len(places) == 1:
        return int(poly.degrees()[places[0]])
    if is_constant(poly) or set(places).issuperset(occurring(poly)):
        return int(poly.total_degree())
    return max(sum(int(m[place]) for place in places) for m in poly.monoms())


def homogeneous_part(poly: Poly, places: Sequence[int], degree: int) -> Poly:
    """The homogeneous part of a degree in the unknowns at these places."""
    terms = {m: c for m, c in poly.terms() if sum([m[place] for place in places]) == degree}
    return poly if len(terms) == len(poly) else poly.context().from_dict(terms)
