"""Solutions of F(P) = K·P with multiplicity, and the span of their products modulo a prime.

Give each monomial x^s of a cofactor a new variable, with z_s′ = −x^s. The polynomials in x and z
that have a cofactor K, and degree at most N in x, are the dual of the module of cofactors at K.
Those free of z are the Darboux polynomials, and the others count a multiple point. They all
multiply, so a few generators give the rest.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import add

from flint import nmod_mpoly, nmod_mpoly_ctx

from eigenvariety.arithmetic.fields import Field, Fraction
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import content, dot
from eigenvariety.polynomials.terms import Exponents, degree_in
from eigenvariety.solver.search.budget import Budget
from eigenvariety.solver.search.cofactors import Cofactor
from eigenvariety.solver.search.places import Place, Point
from eigenvariety.solver.search.polytope import cofactor_monomials


@dataclass(frozen=True)
class Generator:
    """A solution over its cofactor's field. It stands for all its conjugates."""

    polynomial: Poly
    cofactor: Cofactor
    degree: int  # in x
    is_darboux: bool  # whether it is free of z


class Extension:
    """A system with its variables z, in a time that makes its coefficients integral."""

    def __init__(self, system: System, budget: Budget) -> None:
        self.monomials = cofactor_monomials(system, budget)
        added = tuple(f"quadrature {k}" for k in range(len(self.monomials)))
        self.field = Field(system.state + added, system.parameters)
        system = system.over(self.field.ring)
        scale = content(system.field)
        self._time = system.denominator / scale
        self.system = replace(system, field=tuple(f / scale for f in system.field), denominator=1)
        quadratures = tuple(-system.monomial(monomial) for monomial in self.monomials)
        self.extended = System(added + system.state, quadratures + self.system.field)

    def point(self, cofactor: Cofactor, embedding: Place) -> Point:
        return embedding.point(cofactor.value, self.system.places, self.monomials)

    def solution(self, cofactor: Cofactor, support: Sequence[Exponents]) -> Generator | None:
        """The solution with these monomials in z and x, in rising order, if there is just one."""
        field, value = cofactor.field, cofactor.value
        monomials = [self.extended.monomial(exponents) for exponents in support]
        images = [
            value.denominator * self.extended.derivative(m) - value.numerator * m for m in monomials
        ]
        relations = field.dependencies(images)
        if len(relations) != 1 or field.reduce(dot(relations[0], images)):
            return None
        poly = dot(relations[0], monomials)
        is_darboux = degree_in(poly, self.extended.places[: len(self.monomials)]) == 0
        return Generator(poly / content([poly]), cofactor, self.system.degree_of(poly), is_darboux)

    def in_true_time(self, generator: Generator) -> Generator:
        """With its cofactor for the system as it was given."""
        value: Fraction = generator.cofactor.value / self._time
        return replace(generator, cofactor=Cofactor(value))


class Span:
    """A space of polynomials modulo a prime, with one basis member for each leading monomial."""

    def __init__(self) -> None:
        self._basis: dict[Exponents, nmod_mpoly] = {}

    def __len__(self) -> int:
        return len(self._basis)

    def add(self, poly: nmod_mpoly) -> bool:
        """Take in a polynomial, and say whether the space grew."""
        while poly and (leading := poly.monomial(0)) in self._basis:
            poly -= poly.leading_coefficient() * self._basis[leading]
        if poly:
            self._basis[leading] = poly * poly.leading_coefficient() ** -1
        return bool(poly)

    def count_without(self, variables: int) -> int:
        """The dimension of the part that lacks the first variables of a lex order."""
        return sum(not any(leading[:variables]) for leading in self._basis)

    def copy(self) -> "Span":
        other = Span()
        other._basis = dict(self._basis)
        return other


class Products:
    """At a place, the span for each cofactor of the products of generators through a degree."""

    def __init__(
        self,
        extension: Extension,
        generators: Sequence[Generator],
        degree: int,
        place: Place,
        budget: Budget,
    ) -> None:
        self.extension, self.place = extension, place
        self.ring = nmod_mpoly_ctx.get(("v", extension.extended.dimension), place.prime)
        self.spans: dict[Point, Span] = defaultdict(Span)
        images = [(g.degree, *image) for g in generators for image in self.images(g)]
        origin, one = (0,) * len(extension.monomials), self.ring.constant(1)
        self.spans[origin].add(one)
        # Layer d has the products that are new at degree d, by their factors.
        layers: list[dict[tuple[int, ...], tuple[Point, nmod_mpoly]]] = [{(): (origin, one)}]
        for total in range(1, degree + 1):
            recipes = {
                tuple(sorted((*factors, k))): (lower, image)
                for k, (size, *image) in enumerate(images)
                for factors, lower in (layers[total - size].items() if size <= total else ())
            }
            layers.append({})
            for factors, ((point, poly), (step, factor)) in recipes.items():
                budget.check()
                point = tuple(residue % place.prime for residue in map(add, point, step))
                if self.spans[point].add(product := poly * factor):
                    layers[-1][factors] = point, product
        self.length = sum(map(len, layers))
        self.lower_length = self.length - len(layers[-1])

    def images(self, generator: Generator) -> list[tuple[Point, nmod_mpoly]]:
        """The cofactor and the polynomial of each conjugate that the place has."""
        variables = self.extension.extended.places
        return [
            (
                self.extension.point(generator.cofactor, embedding),
                self.ring.from_dict(embedding.terms(generator.polynomial, variables)),
            )
            for embedding in generator.cofactor.embeddings(self.place)
        ]


def rational_sums(
    extension: Extension, generators: Sequence[Generator], degree: int, place: Place
) -> dict[Point, Poly]:
    """The cofactors of the products of rational generators through a degree, by their residues."""
    steps = [
        (g.degree, extension.point(g.cofactor, place), g.cofactor.value.numerator)
        for g in generators
        if g.cofactor.conjugates == 1
    ]
    layers = [{(0,) * len(extension.monomials): extension.field.zero}]
    for total in range(1, degree + 1):
        layers.append(dict(layers[-1]))
        for size, step, cofactor in (step for step in steps if step[0] <= total):
            for point, lower in layers[total - size].items():
                higher = tuple(residue % place.prime for residue in map(add, point, step))
                if higher not in layers[-1]:
                    layers[-1][higher] = lower + cofactor
    return layers[-1]
