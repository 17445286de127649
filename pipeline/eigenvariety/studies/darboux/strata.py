"""The varieties on which several generators hold at once.

At any value of the parameters, a product of generators can be chosen so that each factor is
irreducible and has its full degree, and so that no two are proportional: else the search's
theorem gives a product of lower degree, or with more factors. So a set of generators that breaks
one of these rules on a whole variety is left out.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from eigenvariety.cases.case import Case
from eigenvariety.cases.equations import components
from eigenvariety.cases.variety import Variety, groebner
from eigenvariety.polynomials import Poly, Ring, convert, ring, variable_names
from eigenvariety.polynomials.terms import Exponents, degree_in
from eigenvariety.studies.darboux.equation import DarbouxEquation
from eigenvariety.studies.darboux.generators import Generator


class _Moved(NamedTuple):
    """The polynomials of a generator, in a ring of the roots and the parameters."""

    relations: list[Poly]
    terms: dict[Exponents, Poly]
    cofactor: list[Poly]


@lru_cache(maxsize=20_000)
def _moved(generator: Generator, roots: tuple[str, ...], target: Ring) -> _Moved:
    names = variable_names(generator.variety.ring)
    places = {name: place for place, name in enumerate(variable_names(target))}
    moves = {k: places[names[k]] for k in range(len(generator.cofactor), len(names))}
    moves |= {k: places[root] for k, root in zip(generator.roots, roots, strict=True)}

    def moved(polys: Iterable[Poly]) -> list[Poly]:
        return [poly.project_to_context(target, moves) for poly in polys]

    return _Moved(
        moved(generator.variety.basis if roots else ()),
        dict(zip(generator.terms, moved(generator.terms.values()), strict=True)),
        moved(generator.cofactor),
    )


@lru_cache(maxsize=20_000)
def _conditions(generator: Generator, target: Ring) -> list[Poly]:
    return [convert(poly, target) for poly in generator.conditions]


class Member(NamedTuple):
    """A generator with names for its roots. Conjugates are members with other names."""

    generator: Generator
    roots: tuple[str, ...]

    def equations_on(self, variety: Variety) -> list[Poly]:
        """Its conditions, and the relations of its roots."""
        own = _conditions(self.generator, variety.ring) + _moved(*self, variety.ring).relations
        return list(map(variety.reduce, own))

    def terms_on(self, variety: Variety) -> dict[Exponents, Poly]:
        terms = _moved(*self, variety.ring).terms.items()
        return {m: r for m, c in terms if (r := variety.reduce(c))}

    def cofactor_on(self, variety: Variety) -> list[Poly]:
        return list(map(variety.reduce, _moved(*self, variety.ring).cofactor))


class Cofactor(NamedTuple):
    """That of a member, on a variety."""

    coefficients: list[Poly]
    minors: list[Poly]  # They all vanish where the cofactor is a constant times q.


class Restriction(NamedTuple):
    """The polynomial of a member, on a variety."""

    lead: Exponents
    text: str  # equal only for proportional polynomials


def polynomial(terms: Mapping[Exponents, Poly], state: Sequence[str]) -> Poly:
    """In the ring of the state, and then of the coefficients' variables."""
    context = ring((*state, *variable_names(next(iter(terms.values())).context())))
    return context.from_dict({(*m, *e): c for m, poly in terms.items() for e, c in poly.terms()})


@dataclass
class Strata:
    """Varieties in the parameters and in some roots, with all that was computed on each."""

    equation: DarbouxEquation
    nonzero: Sequence[Poly] = ()
    _known: dict[tuple[Ring, str], Variety] = field(default_factory=dict)
    _cases: dict[Variety, Case] = field(default_factory=dict)
    _reached: dict[tuple[Ring, str], Variety] = field(default_factory=dict)
    _parts: dict[tuple[Variety, str], list[Variety]] = field(default_factory=dict)
    _meets: dict[tuple[Variety, Generator], list[Variety]] = field(default_factory=dict)
    _rooted: dict[tuple[Variety, Generator], list[Variety]] = field(default_factory=dict)
    _above: dict[tuple[Variety, tuple[str, ...]], Variety] = field(default_factory=dict)
    _cofactors: dict[tuple[Variety, Member], Cofactor] = field(default_factory=dict)
    _restrictions: dict[tuple[Variety, Member], Restriction | None] = field(default_factory=dict)

    @property
    def whole(self) -> Variety:
        return self._unique(Variety.whole(ring(self.equation.system.parameters)))

    def roots_of(self, variety: Variety) -> tuple[str, ...]:
        return variable_names(variety.ring)[: -len(self.equation.system.parameters)]

    def _unique(self, variety: Variety) -> Variety:
        """One object for each variety, however it was reached."""
        if (key := (variety.ring, variety.key)) not in self._known:
            basis = groebner(variety.equations, variety.ring)
            text = str([poly / poly.leading_coefficient() for poly in basis])
            self._known[key] = self._known.setdefault((variety.ring, text), variety)
        return self._known[key]

    def _case(self, variety: Variety) -> Case:
        if variety not in self._cases:
            units = (convert(poly, variety.ring) for poly in self.nonzero)
            self._cases[variety] = Case(variety).where(nonzero=units)
        return self._cases[variety]

    def parts(self, variety: Variety, equations: Sequence[Poly]) -> list[Variety]:
        """The components on which some normal forms vanish."""
        if not (equations := [poly / poly.leading_coefficient() for poly in equations if poly]):
            return [variety]
        if any(poly.is_constant() for poly in equations):
            return []
        if (key := (variety, str(equations))) not in self._parts:
            self._parts[key] = self._components(variety, equations)
        return self._parts[key]

    def _components(self, variety: Variety, equations: Sequence[Poly]) -> list[Variety]:
        parts = components(self._case(variety).where(zero=equations))
        return [self._reached.setdefault((part.ring, part.key), part) for part in parts]

    def member(self, variety: Variety, generator: Generator) -> Member:
        """The generator, with roots that the variety does not have yet."""
        stem, used = self.equation.root_stem, len(self.roots_of(variety)) if generator.roots else 0
        return Member(
            generator, tuple(f"{stem}{used + k + 1}" for k in range(len(generator.roots)))
        )

    def has_met(self, variety: Variety, generator: Generator) -> bool:
        return (variety, generator) in self._meets

    def meet(
        self, variety: Variety, member: Member, is_settled: Callable[[Variety], bool]
    ) -> Iterator[Variety]:
        """The components of the part on which a new member holds, but for the settled ones."""
        if (key := (variety, member.generator)) not in self._meets:
            conditions = _conditions(member.generator, variety.ring)
            self._meets[key] = self.parts(variety, list(map(variety.reduce, conditions)))
        for part in self._meets[key]:
            if not is_settled(part):
                part = self._unique(part)
                yield from self._with_roots(part, member) if member.roots else [part]

    def _with_roots(self, variety: Variety, member: Member) -> list[Variety]:
        if (key := (variety, member.generator)) not in self._rooted:
            above = self.above(variety, member)
            relations = _moved(*member, above.ring).relations
            self._rooted[key] = list(map(self._unique, self._components(above, relations)))
        return self._rooted[key]

    def above(self, variety: Variety, member: Member) -> Variety:
        """The variety with the roots of a new member, which obey no equation yet."""
        if not member.roots:
            return variety
        if (key := (variety, member.roots)) not in self._above:
            wider, count = ring((*member.roots, *variable_names(variety.ring))), len(member.roots)
            images = (*wider.gens()[:count], *(convert(poly, wider) for poly in variety.images))
            solved = tuple(place + count for place in variety.solved)
            basis = tuple(convert(poly, wider) for poly in variety.basis)
            self._above[key] = Variety(wider, images, solved, basis)
        return self._above[key]

    def cofactor(self, variety: Variety, member: Member) -> Cofactor:
        if (key := (variety, member)) not in self._cofactors:
            own = member.cofactor_on(variety)
            self._cofactors[key] = Cofactor(own, self._minors(own, variety))
        return self._cofactors[key]

    def restriction(self, variety: Variety, member: Member) -> Restriction | None:
        """None if its degree drops there, if it is seen to be reducible, or if there is no ODE."""
        if (key := (variety, member)) not in self._restrictions:
            self._restrictions[key] = next(self._restriction(variety, member), None)
        return self._restrictions[key]

    def _restriction(self, variety: Variety, member: Member) -> Iterator[Restriction]:
        terms, state = member.terms_on(variety), self.equation.system.state
        degree = member.generator.degree
        if max(map(sum, terms), default=0) == degree and self.equation.denominator_on(variety):
            for factor, _ in polynomial(terms, state).factor()[1]:
                if degree_in(factor, range(len(state))) == degree:
                    yield Restriction(next(iter(terms)), str(factor))

    def _minors(self, cofactor: Sequence[Poly], variety: Variety) -> list[Poly]:
        """Those of the matrix whose rows are the coefficients of the cofactor, and of q."""
        above = dict(zip(self.equation.cofactor_monomials, cofactor, strict=True))
        below, zero = self.equation.denominator_on(variety), variety.ring.constant(0)
        minors = [value for monomial, value in above.items() if monomial not in below]
        for m, n in combinations(below, 2):
            minor = above.get(m, zero) * below[n] - above.get(n, zero) * below[m]
            minors.append(variety.remainder(minor))
        return minors
