"""The values of the parameters at which a quotient is an eigenfunction, or a first integral.

If P/R is one for x' = F/q, then P and R are Darboux polynomials of F, and their cofactors differ
by λq. That holds too where q shares a factor with F. The cofactors of two products of generators
then differ by the same. For a first integral, two products with one cofactor have different leading
monomials.

The search runs through the sets of generators, smallest first, and through their exponents. It
passes over every variety that lies in a component already found.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from math import gcd
from operator import mul
from typing import NamedTuple, TypeAlias

from eigenvariety.cases.variety import Variety
from eigenvariety.polynomials import Poly, Ring, convert
from eigenvariety.studies.darboux.equation import DarbouxEquation
from eigenvariety.studies.darboux.generators import Generator
from eigenvariety.studies.darboux.strata import Member, Restriction, Strata

Bounds: TypeAlias = tuple[int, int]  # on the degrees of the numerator and of the denominator
# With more choices of exponents, it pays to intersect the members' conditions once for them all.
_FEW_EXPONENTS = 2


@dataclass(frozen=True, eq=False)
class Quotient:
    """A component, and the product of powers that holds at its general point."""

    conditions: tuple[Poly, ...]  # the Gröbner basis of a prime ideal in the parameters
    variety: Variety  # in the roots too
    powers: list[tuple[Member, int]]
    _converted: dict[Ring, list[Poly]] = field(default_factory=dict, init=False, repr=False)

    def conditions_in(self, context: Ring) -> list[Poly]:
        if context not in self._converted:
            self._converted[context] = [convert(poly, context) for poly in self.conditions]
        return self._converted[context]

    @property
    def cofactor(self) -> list[Poly]:
        parts = ([n * k for k in member.cofactor_on(self.variety)] for member, n in self.powers)
        return [sum(column) for column in zip(*parts, strict=True)]

    def eigenvalue(self, equation: DarbouxEquation) -> tuple[Poly, Poly]:
        """As a quotient: of one coefficient in the cofactor, and the same in q."""
        terms = equation.denominator_on(self.variety)
        monomial = min(terms, key=lambda m: (terms[m].total_degree(), len(terms[m])))
        cofactor = dict(zip(equation.cofactor_monomials, self.cofactor, strict=True))
        return cofactor.get(monomial, 0 * terms[monomial]), terms[monomial]


class _Support(NamedTuple):
    variety: Variety
    members: tuple[Member, ...]
    start: int  # the place of the first generator that may be added


@cache
def exponents_within(degrees: tuple[int, ...], bounds: Bounds) -> list[tuple[int, ...]]:
    """The nonzero exponents of factors of these degrees that keep a quotient within bounds."""
    if not degrees:
        return [()]
    (first, *rest), (above, below) = degrees, bounds
    choices = [(n, (above - n * first, below)) for n in range(1, above // first + 1)]
    choices += [(-n, (above, below - n * first)) for n in range(1, below // first + 1)]
    return [(n, *more) for n, left in choices for more in exponents_within(tuple(rest), left)]


@cache
def _essential_exponents(degrees: tuple[int, ...], bounds: Bounds) -> list[tuple[int, ...]]:
    """Without those of a power or of the reciprocal of another quotient."""
    every = exponents_within(degrees, bounds)
    known = set(every)
    return [e for e in every if gcd(*e) == 1 and (e[0] > 0 or tuple(-n for n in e) not in known)]


@dataclass
class Quotients:
    """Gathers components, for bounds that may grow from one call of ``search`` to the next."""

    strata: Strata
    are_integrals: bool
    on_step: Callable[[], None] = lambda: None
    found: list[Quotient] = field(default_factory=list)
    _tested: dict[Variety, int | None] = field(default_factory=dict)  # None if it lies in one

    def search(self, generators: Sequence[Generator], bounds: Bounds) -> list[Quotient]:
        """The components, from generators that are complete through both bounds."""
        self._explore(self.strata.whole, generators, bounds)
        return self._components()

    def _explore(self, variety: Variety, generators: Sequence[Generator], bounds: Bounds) -> None:
        usable = sorted((g for g in generators if g.degree <= max(bounds)), key=lambda g: g.degree)
        supports = [_Support(variety, (), 0)]
        while supports:
            larger = []
            for support in supports:
                for extended in self._extensions(support, usable, bounds):
                    self._try_exponents(extended.variety, extended.members, bounds)
                    larger.append(extended)
            supports = larger

    def _components(self) -> list[Quotient]:
        """One that is found later lies in no earlier one, but may hold some."""
        return [
            quotient
            for number, quotient in enumerate(self.found, 1)
            if not any(_lies_in(quotient.variety, later) for later in self.found[number:])
        ]

    def _is_settled(self, variety: Variety) -> bool:
        if (tested := self._tested.get(variety, 0)) is not None and tested < len(self.found):
            lies_in_one = any(_lies_in(variety, quotient) for quotient in self.found[tested:])
            tested = self._tested[variety] = None if lies_in_one else len(self.found)
        return tested is None

    def _extensions(
        self, support: _Support, generators: Sequence[Generator], bounds: Bounds
    ) -> Iterator[_Support]:
        """The supports with one more member. Those that are tried at once are not among them."""
        variety, strata = support.variety, self.strata
        for place in range(support.start, len(generators)):
            generator = generators[place]
            members = (*support.members, strata.member(variety, generator))
            if not exponents_within(degrees := _degrees(members), bounds):
                return
            if self._is_settled(variety):
                return
            self.on_step()
            start = place + (not generator.roots)  # An algebraic one may recur, as its conjugate.
            can_grow = start < len(generators) and bool(
                exponents_within((*degrees, generators[start].degree), bounds)
            )
            is_few = len(_essential_exponents(degrees, bounds)) <= _FEW_EXPONENTS
            if is_few and not can_grow and not strata.has_met(variety, generator):
                # The equations of the cofactor are short, and make the conditions easy to solve.
                above = strata.above(variety, members[-1])
                self._try_exponents(above, members, bounds, members[-1].equations_on(above))
                continue
            for part in strata.meet(variety, members[-1], self._is_settled):
                if not self._is_settled(part) and self._restrictions(part, members):
                    yield _Support(part, members, start)

    def _restrictions(self, variety: Variety, members: Sequence[Member]) -> list[Restriction]:
        """Empty unless they are all of use, and distinct."""
        found = list(filter(None, (self.strata.restriction(variety, m) for m in members)))
        return found if len({own.text for own in found}) == len(members) else []

    def _try_exponents(
        self,
        variety: Variety,
        members: Sequence[Member],
        bounds: Bounds,
        given: Sequence[Poly] = (),
    ) -> None:
        """On the part of the variety where the ``given`` equations hold."""
        own = [self.strata.cofactor(variety, member) for member in members]
        columns = _columns(factor.coefficients for factor in own)
        to_vanish = columns if self.are_integrals else _columns(factor.minors for factor in own)
        for exponents in _essential_exponents(_degrees(members), bounds):
            if not self.are_integrals and not any(_combination(exponents, c) for c in columns):
                continue
            self.on_step()
            equations = [_combination(exponents, column) for column in to_vanish]
            for part in self.strata.parts(variety, [*equations, *given]):
                if not self._is_settled(part) and self._is_wanted(part, members, exponents):
                    self._add(part, list(zip(members, exponents, strict=True)))

    def _is_wanted(
        self, part: Variety, members: Sequence[Member], exponents: Sequence[int]
    ) -> bool:
        if not (own := self._restrictions(part, members)):
            return False
        if not self.are_integrals:
            columns = _columns(self.strata.cofactor(part, m).coefficients for m in members)
            return any(_combination(exponents, column) for column in columns)
        leads = zip(*(factor.lead for factor in own), strict=True)
        return any(sum(map(mul, exponents, powers)) for powers in leads)

    def _add(self, part: Variety, powers: list[tuple[Member, int]]) -> None:
        conditions, seen = part.projected(range(len(self.strata.roots_of(part))))
        self.found.append(Quotient(conditions, seen, powers))


@dataclass
class GeneralQuotients(Quotients):
    """Gathers every quotient that holds at the general point of one variety."""

    _dimension: int = 0

    def on(
        self, variety: Variety, generators: Sequence[Generator], bounds: Bounds
    ) -> list[Quotient]:
        self.found, self._dimension = [], variety.dimension
        self._explore(variety, generators, bounds)
        return self.found

    def _is_settled(self, variety: Variety) -> bool:
        return variety.dimension < self._dimension  # The roots have finitely many values.


def _degrees(members: Iterable[Member]) -> tuple[int, ...]:
    return tuple(member.generator.degree for member in members)


def _columns(rows: Iterable[Sequence[Poly]]) -> list[tuple[Poly, ...]]:
    return [column for column in zip(*rows, strict=True) if any(column)]


def _combination(exponents: Sequence[int], values: Sequence[Poly]) -> Poly:
    return sum(map(mul, values, exponents))


def _lies_in(variety: Variety, quotient: Quotient) -> bool:
    return variety.dimension <= quotient.variety.dimension and variety.obeys(
        quotient.conditions_in(variety.ring)
    )
