"""A generator: a Darboux polynomial on an irreducible variety of cofactors and parameters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod

from eigenvariety.cases.variety import Variety, linear_relations, places_in
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import primitive_row
from eigenvariety.polynomials.terms import Exponents, exponents_through
from eigenvariety.studies.darboux.equation import DarbouxEquation

_MOST_MONOMIALS = 300  # Past this, a polynomial is left as the elimination gave it.


@dataclass(frozen=True, eq=False)
class Generator:
    """Its cofactor's coefficients are the first variables, and some may be algebraic."""

    conditions: tuple[Poly, ...]  # the Gröbner basis of a prime ideal in the parameters
    variety: Variety
    terms: Mapping[Exponents, Poly]  # descending
    cofactor: tuple[Poly, ...]

    @cached_property
    def degree(self) -> int:
        return max(map(sum, self.terms))

    @cached_property
    def lead(self) -> Exponents:
        return next(iter(self.terms))

    @cached_property
    def roots(self) -> tuple[int, ...]:
        """The places of the cofactor's coefficients that are no polynomials in the parameters."""
        return tuple(k for k in range(len(self.cofactor)) if k not in self.variety.solved)

    @cached_property
    def equations(self) -> list[Poly]:
        """Those of its variety, the short ones first."""
        return sorted(self.variety.equations, key=len)


def generator_on(
    variety: Variety, terms: Mapping[Exponents, Poly], equation: DarbouxEquation
) -> Generator:
    """From a Darboux polynomial that does not vanish on the whole variety."""
    conditions, variety = variety.projected(equation.cofactor_places)
    monomials = sorted(terms, key=equation.order, reverse=True)
    values = lowest_terms([terms[monomial] for monomial in monomials], variety)
    own = {monomial: value for monomial, value in zip(monomials, values, strict=True) if value}
    cofactor = tuple(variety.remainder(variety.images[k]) for k in equation.cofactor_places)
    return Generator(conditions, variety, own, cofactor)


def lowest_terms(values: Sequence[Poly], variety: Variety) -> list[Poly]:
    """Polynomials in the same ratios on the variety, of which the first vanishes seldom."""
    values = primitive_row([variety.reduce(value) for value in values])
    first = next(filter(None, values))
    if not variety.basis or first.is_constant():
        return values
    if variety.is_number(first):
        return primitive_row([variety.remainder(v * variety.inverse(first)) for v in values])
    # The coordinate ring may lack gcds, so lower degrees are tried by linear algebra.
    held = sorted(set().union(*map(places_in, (*values, *variety.basis))))
    for degree in range(1, max(value.total_degree() for value in values) + 1):
        monomials = _standard_monomials(variety, held, degree)
        if len(monomials) > _MOST_MONOMIALS:
            break
        if found := _in_same_ratios(values, monomials, variety):
            is_lower = next(filter(None, found)).total_degree() < first.total_degree()
            return primitive_row(found) if is_lower else values
    return values


def _standard_monomials(variety: Variety, places: Sequence[int], degree: int) -> list[Poly]:
    """Those in some variables that are normal forms, ascending in the ring's order."""
    variables = [variety.ring.gen(place) for place in places]
    exponents = exponents_through(len(places), degree)
    exponents.sort(key=lambda e: (sum(e), [-power for power in reversed(e)]))
    every = (prod(map(pow, variables, e)) for e in exponents)
    return [monomial for monomial in every if variety.remainder(monomial) == monomial]


def _in_same_ratios(
    values: Sequence[Poly], monomials: Sequence[Poly], variety: Variety
) -> list[Poly] | None:
    """Combinations of the monomials that are proportional to the values, the first the least."""
    first, size = next(filter(None, values)), len(monomials)
    multiples = [variety.remainder(monomial * first) for monomial in monomials]
    candidates = [{values.index(first): monomial} for monomial in monomials]
    zero = 0 * first
    # The shortest values rule out most candidates at the least cost.
    for place in sorted(range(len(values)), key=lambda k: len(values[k])):
        if place in candidates[0] or not values[place]:
            continue
        # A candidate u, with its earlier entries, goes on if u * value is a multiple of first.
        products = [
            variety.remainder(own[values.index(first)] * values[place]) for own in candidates
        ]
        candidates = [
            {
                k: sum(
                    (c * candidates[j - size][k] for j, c in relation.items() if j >= size), zero
                )
                for k in candidates[0]
            }
            | {place: -sum((c * monomials[j] for j, c in relation.items() if j < size), zero)}
            for relation in linear_relations([*multiples, *products])
        ]
        if not candidates:
            return None
    return [candidates[0].get(place, zero) for place in range(len(values))]
