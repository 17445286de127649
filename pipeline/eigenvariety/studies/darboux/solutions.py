"""What a study asks of the generators: its components, their formulas and their exceptions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod

from eigenvariety.algebra import Ideal
from eigenvariety.cases.variety import Variety, ideal_of
from eigenvariety.errors import CheckFailed
from eigenvariety.polynomials import Poly, convert
from eigenvariety.polynomials.terms import Exponents, collect, papers_order
from eigenvariety.studies.darboux.equation import DarbouxEquation
from eigenvariety.studies.darboux.generators import Generator, lowest_terms
from eigenvariety.studies.darboux.quotients import Bounds, GeneralQuotients, Quotient, Quotients
from eigenvariety.studies.darboux.strata import Strata, polynomial
from eigenvariety.studies.elimination.eigenpairs import GeneralSolution, ImplicitPair, written_out
from eigenvariety.studies.elimination.triangular import triangular_set
from eigenvariety.studies.study import Study


@dataclass
class Solutions:
    """The generators are complete through both degrees of the ansatz."""

    study: Study
    equation: DarbouxEquation
    generators: Sequence[Generator]

    @property
    def _bounds(self) -> Bounds:
        return self.study.ansatz.numerator, self.study.ansatz.denominator

    @cached_property
    def _strata(self) -> Strata:
        return Strata(self.equation, [self.equation.content])

    def components(self) -> list[Ideal]:
        search = Quotients(self._strata, self.study.first_integrals)
        return [self._ideal(q.conditions) for q in search.search(self.generators, self._bounds)]

    def general(self, component: Ideal) -> GeneralSolution:
        """The eigenpair with the lowest leading monomials, which ``cells`` chooses too."""
        quotients = self._quotients(self._variety(component))
        choices = [(own, pair) for own in quotients for pair in self._pairs(own)]
        if choices:
            quotient, pair = min(choices, key=lambda choice: _height(choice[1]))
            roots = ideal_of(quotient.variety.equations, quotient.variety.ring)
            if (steps := triangular_set(roots, component)) is not None:
                is_integral = self.study.first_integrals
                return written_out(self.study.family, component, steps, [pair], is_integral)
        raise CheckFailed(f"no general formula was found on the component {component!r}")

    def doubtful_parts(self, stratum: Ideal) -> list[Ideal] | None:
        """Where the eigenvalue or a leading coefficient of a general quotient vanishes.

        The roots exist at every point, since a cofactor stays bounded while the parameters do.
        """
        if not self.equation.denominator_on(variety := self._variety(stratum)):
            return []
        if not (quotients := self._quotients(variety)):
            return None
        quotient = min(quotients, key=lambda own: (own.variety.ring.nvars(), len(own.powers)))
        above = quotient.variety
        needed = [next(iter(member.terms_on(above).values())) for member, _ in quotient.powers]
        needed += filter(None, quotient.eigenvalue(self.equation))
        roots = range(len(self._strata.roots_of(above)))
        parts = (part for poly in needed for part in self._strata.parts(above, [poly]))
        return [self._ideal(part.projected(roots)[0]) for part in parts]

    def _ideal(self, conditions: Sequence[Poly]) -> Ideal:
        context = self._strata.whole.ring
        return ideal_of((convert(poly, context) for poly in conditions), context)

    def _variety(self, prime: Ideal) -> Variety:
        return self._strata.whole.within(prime.groebner())

    def _quotients(self, variety: Variety) -> list[Quotient]:
        search = GeneralQuotients(self._strata, self.study.first_integrals)
        return search.on(variety, self.generators, self._bounds)

    def _pairs(self, quotient: Quotient) -> Iterator[ImplicitPair]:
        """The quotient and its reciprocal, as far as they fit the ansatz."""
        above, below = quotient.eigenvalue(self.equation)
        top, bottom = self._product(quotient, 1), self._product(quotient, -1)
        for sign, p, r in ((1, top, bottom), (-1, bottom, top)):
            if max(map(sum, p)) <= self._bounds[0] and max(map(sum, r)) <= self._bounds[1]:
                yield ImplicitPair((sign * above, below), p, r)

    def _product(self, quotient: Quotient, sign: int) -> dict[Exponents, Poly]:
        """The terms of the numerator or of the denominator, ascending."""
        variety, state = quotient.variety, self.study.family.state
        one = polynomial({(0,) * len(state): variety.ring.constant(1)}, state)
        powers = [(member, sign * n) for member, n in quotient.powers if sign * n > 0]
        whole = prod((polynomial(m.terms_on(variety), state) ** n for m, n in powers), start=one)
        terms = collect(whole, range(len(state)))
        monomials = sorted(terms, key=papers_order, reverse=True)
        values = lowest_terms([convert(terms[m], variety.ring) for m in monomials], variety)
        return {m: value for m, value in reversed([*zip(monomials, values, strict=True)]) if value}


def _height(pair: ImplicitPair) -> tuple[object, ...]:
    """Low degrees come first, then the higher monomial above, and then few terms below."""
    top, bottom = (max(terms, key=papers_order) for terms in pair[1:])
    degrees = sorted((sum(top), sum(bottom)), reverse=True)
    leads = papers_order(top), papers_order(bottom)
    return degrees, leads[0] < leads[1], leads, len(pair.denominator), len(pair.numerator)
