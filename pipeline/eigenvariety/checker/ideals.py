"""A stored ideal, whose generators, Gröbner basis, dimension and degree must all agree."""

from collections.abc import Iterable, Sequence

from eigenvariety.checker import division
from eigenvariety.checker.polynomials import primitive
from eigenvariety.checker.reading import Entry, Poly, Ring, ring


def is_homogeneous(poly: Poly) -> bool:
    return sum(poly.monomial(len(poly) - 1)) == poly.total_degree()


def read_basis(entry: Entry, context: Ring) -> list[Poly]:
    basis = entry.polys(context)
    for item, g in zip(entry.items(), basis, strict=True):
        item.require(g and g.leading_coefficient() == 1, "must have leading coefficient 1")
    leads = division.minimal(map(division.lead, basis))
    entry.require(len(leads) == len(basis), "one leading monomial divides another")
    return basis


def read_generators(document: Entry, variables: Sequence[str]) -> list[Poly]:
    document["variables"].expect(variables)
    return document["generators"].polys(ring(variables))


class Ideal:
    """Once this is built, division by ``groebner`` decides membership in the ideal of that basis.

    It holds the generators. ``is_generated`` says whether they were shown to generate it.
    """

    def __init__(self, document: Entry, variables: Sequence[str]) -> None:
        self.document, self.ring = document, ring(variables)
        self.generators = read_generators(document, variables)
        self.basis = read_basis(document["groebner"], self.ring)
        self.divisors = division.by_lead(self.basis)
        for item, g in zip(document["generators"].items(), self.generators, strict=True):
            item.require(g and g == primitive(g), "must have coprime coefficients, the first > 0")
            item.require(self.holds([g]), "is not in the ideal of groebner")
        self.is_minimal = all(map(is_homogeneous, self.generators + self.basis))
        if self.is_minimal:
            fault = division.graded_fault(self.generators, self.basis)
            document.require(not fault, str(fault))
            self.is_generated: bool | None = True
        else:
            document["groebner"].require(division.is_groebner(self.basis), "is no Gröbner basis")
            self.is_generated = division.generates(self.generators, self.basis)
            document["generators"].require(self.is_generated is not False, "do not give groebner")
        self.dimension, self.degree = division.dimension_and_degree(self.basis, len(variables))
        document["dimension"].expect(self.dimension)
        document["degree"].expect(self.degree)
        # By Krull's theorem, no fewer equations than the codimension can do.
        if self.is_generated and self.dimension >= 0:
            self.is_minimal |= len(self.generators) + self.dimension == len(variables)

    def holds(self, polys: Iterable[Poly]) -> bool:
        return not any(division.remainder(poly, self.divisors) for poly in polys)

    @property
    def is_linear(self) -> bool:
        return all(g.total_degree() == 1 for g in self.basis)

    @property
    def is_plainly_prime(self) -> bool:
        """Whether it is a linear space, or an irreducible hypersurface in one, over Q."""
        leads = [g.monomial(0).index(1) for g in self.basis if g.total_degree() == 1]
        others = [g for g in self.basis if g.total_degree() != 1]
        if len(others) != 1 or any(others[0].derivative(place) for place in leads):
            return not others
        return [power for _, power in others[0].factor()[1]] == [1]
