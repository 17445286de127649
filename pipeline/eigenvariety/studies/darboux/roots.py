"""The roots of an algebraic generator, over a variety on which its conditions hold."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from operator import add, sub

from eigenvariety.cases.case import Case
from eigenvariety.cases.equations import components
from eigenvariety.cases.variety import Variety, ideal_of, places_in
from eigenvariety.polynomials import Poly, Ring, convert, ring, variable_names
from eigenvariety.polynomials.terms import Exponents, degree_in
from eigenvariety.studies.darboux.generators import Generator


@dataclass(frozen=True)
class Below:
    """All that the roots depend on. Varieties that differ only in the cofactor share it."""

    context: Ring
    text: str
    parameters: tuple[Poly, ...] = field(compare=False)
    basis: tuple[Poly, ...] = field(compare=False)

    @staticmethod
    def of(variety: Variety, count: int) -> "Below":
        parameters, basis = variety.images[count:], variety.basis
        return Below(variety.ring, f"{parameters} {basis}", parameters, basis)

    def lifted(self, poly: Poly, lift: Variety) -> Poly:
        """A polynomial of a generator, with the lift's first variables for its cofactor."""
        roots = lift.ring.gens()[: self.context.nvars() - len(self.parameters)]
        parameters = (convert(image, lift.ring) for image in self.parameters)
        return lift.reduce(poly.compose(*roots, *parameters, ctx=lift.ring))


@lru_cache(maxsize=5_000)
def _lifts(generator: Generator, below: Below) -> list[Variety]:
    """The components of the roots that lie over the whole variety."""
    count = len(generator.cofactor)
    both = ring((*(f"root {k}" for k in range(count)), *variable_names(below.context)))
    base = Variety(both, tuple(both.gens()), (), tuple(convert(p, both) for p in below.basis))
    equations = [below.lifted(equation, base) for equation in generator.equations]
    parts = components(Case(base).where(zero=equations))
    return [part for part in parts if part.dimension == base.dimension - count]


@lru_cache(maxsize=5_000)
def _polynomial_cofactors(generator: Generator, below: Below) -> list[tuple[Poly, ...]]:
    roots, found = range(len(generator.cofactor)), []
    for lift in _lifts(generator, below):
        cofactor = lift.projected(roots)[1].images[: len(roots)]
        if all(places_in(value).isdisjoint(roots) for value in cofactor):
            found.append(tuple(convert(value, below.context) for value in cofactor))
    return found


def polynomial_cofactors(generator: Generator, variety: Variety) -> list[tuple[Poly, ...]]:
    """The values of an algebraic cofactor that are polynomials on the variety."""
    found = _polynomial_cofactors(generator, Below.of(variety, len(generator.cofactor)))
    return [tuple(map(variety.reduce, cofactor)) for cofactor in found]


def _is_rational(lift: Variety, roots: range) -> bool:
    """Whether each root is a quotient of polynomials on the variety below."""
    names = variable_names(lift.ring)[: len(roots)]
    basis = ideal_of(lift.equations, lift.ring).groebner(eliminating=names)
    return {min(places_in(poly)) for poly in basis if degree_in(poly, roots) == 1} == set(roots)


def divides(
    divisor: Mapping[Exponents, Poly], dividend: Mapping[Exponents, Poly], variety: Variety
) -> bool:
    """By pseudo-division of normal forms."""
    lead, rest = max(divisor), dict(dividend)
    while rest:
        top = max(rest)
        if min(shift := tuple(map(sub, top, lead))) < 0:
            return False
        multiple, rest = rest[top], {m: divisor[lead] * value for m, value in rest.items()}
        for monomial, value in divisor.items():
            target = tuple(map(add, monomial, shift))
            rest[target] = rest.get(target, 0) - multiple * value
        rest = {m: left for m, value in rest.items() if (left := variety.remainder(value))}
    return True


def _dividing_lifts(factor: Generator, generator: Generator) -> Iterator[Variety]:
    below = Below.of(generator.variety, len(factor.cofactor))
    for lift in _lifts(factor, below):
        terms = ((m, below.lifted(value, lift)) for m, value in factor.terms.items())
        divisor = {monomial: value for monomial, value in terms if value}
        dividend = {m: lift.reduce(convert(c, lift.ring)) for m, c in generator.terms.items()}
        if any(map(any, divisor)) and divides(divisor, dividend, lift):
            yield lift


def is_reducible(generator: Generator, others: Sequence[Generator]) -> bool:
    """Whether an algebraic generator of lower degree divides it, at a root in its own field.

    The search overlooks such a factor if that root is a quotient, and no polynomial.
    """
    return any(
        _is_rational(lift, range(len(other.cofactor)))
        for other in others
        if other.roots and other.degree < generator.degree
        if generator.variety.obeys(other.conditions)
        for lift in _dividing_lifts(other, generator)
    )
