"""A generator: a Darboux polynomial on an irreducible variety of cofactors and parameters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from eigenvariety.cases.variety import Variety, ideal_of
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import primitive_row
from eigenvariety.polynomials.terms import Exponents
from eigenvariety.studies.darboux.equation import DarbouxEquation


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
    # The coordinate ring may lack gcds. The common denominators of the ratios form an ideal.
    multiples = ideal_of([first, *variety.basis], variety.ring)
    denominators = multiples.spawn([1])
    for value in values:
        if not all(value * poly in multiples for poly in denominators.groebner()):
            common = multiples.intersect(multiples.spawn([value])).groebner()
            denominators = denominators.intersect(multiples.spawn(poly / value for poly in common))
    denominator = next(filter(None, map(variety.remainder, denominators.groebner())))
    if denominator.total_degree() >= first.total_degree():
        return values
    quotients = (multiples.cofactors(variety.remainder(denominator * value)) for value in values)
    return primitive_row([variety.remainder(found[0]) for found in quotients if found])
