"""Finds a product of generators with a given leading monomial and cofactor, on a variety."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from operator import le, sub
from typing import NamedTuple, Never

from eigenvariety.cases.case import Case
from eigenvariety.cases.steps import format_values
from eigenvariety.cases.variety import Variety
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.terms import Exponents
from eigenvariety.studies.darboux.generators import Generator
from eigenvariety.studies.darboux.roots import Below, polynomial_cofactors


class Instance(NamedTuple):
    """A generator on a variety where it holds, with a value for each of its roots."""

    generator: Generator
    cofactor: tuple[Poly, ...]
    lead: Exponents
    initial: Poly  # the coefficient of the leading monomial


@dataclass(frozen=True)
class Subtract:
    """Closes a case: subtracting this product lowers the leading monomial of its polynomials."""

    factors: Sequence[Instance]
    generators: Sequence[Generator]  # among which the factors are numbered

    def __str__(self) -> str:
        return f"product {'; '.join(map(self._text, self.factors))}"

    def _text(self, factor: Instance) -> str:
        roots = format_values(factor.cofactor, factor.generator.roots)
        return ", ".join([str(self.generators.index(factor.generator)), *roots])

    def cases(self, case: object) -> list[Never]:
        return []


def _at(poly: Poly, cofactor: Sequence[Poly], variety: Variety) -> Poly:
    return variety.remainder(poly.compose(*cofactor, *variety.images[len(cofactor) :]))


def instance(generator: Generator, cofactor: Sequence[Poly], variety: Variety) -> Instance | None:
    """None if the polynomial vanishes there."""
    for monomial, coefficient in generator.terms.items():
        if initial := _at(coefficient, cofactor, variety):
            return Instance(generator, tuple(cofactor), monomial, initial)
    return None


def _obeys(generator: Generator, cofactor: Sequence[Poly], variety: Variety) -> bool:
    return not any(_at(equation, cofactor, variety) for equation in generator.equations)


class _Known(NamedTuple):
    """What depends on the parameters alone. Many cases differ only in the cofactor."""

    holds: dict[Generator, bool]
    instances: dict[Generator, Instance | None]  # of the generators without roots


@lru_cache(maxsize=2_000)
def _known_on(below: Below) -> _Known:
    return _Known({}, {})


@dataclass
class Products:
    """The products of some generators on a variety.

    Of the algebraic generators, one may occur with a root that the product's cofactor determines.
    Where a product needs several, ``conjugates`` finds their roots, at a higher cost.
    """

    generators: Sequence[Generator]
    case: Case
    conjugates: bool = False

    def find(self, lead: Exponents, degree: int) -> list[Instance] | None:
        """One with the case's cofactor, whose factors' degrees add up to at most ``degree``."""
        variety = self.case.variety
        if not (valid := self._valid(degree)):
            return None
        algebraic = [generator for generator in valid if generator.roots]
        distinct: dict[tuple[Exponents, int, str], Instance] = {}
        for factor in sorted(self._factors(valid, lead), key=self._risk):
            key = factor.lead, factor.generator.degree, str(factor.cofactor)
            distinct.setdefault(key, factor)
        cofactor = [variety.remainder(image) for image in variety.images[: len(valid[0].cofactor)]]
        return self._complete(list(distinct.values()), algebraic, lead, cofactor, degree)

    @cached_property
    def _known(self) -> _Known:
        return _known_on(Below.of(self.case.variety, len(self.generators[0].cofactor)))

    def _valid(self, degree: int) -> list[Generator]:
        """Those whose conditions hold on the variety."""
        if not self.generators:
            return []
        holds, obeys = self._known.holds, self.case.variety.obeys
        low = [generator for generator in self.generators if generator.degree <= degree]
        holds.update({g: obeys(g.conditions) for g in low if g not in holds})
        return [generator for generator in low if holds[generator]]

    def _instances(self, generator: Generator) -> list[Instance | None]:
        variety = self.case.variety
        if generator.roots:
            cofactors = polynomial_cofactors(generator, variety) if self.conjugates else []
            return [instance(generator, cofactor, variety) for cofactor in cofactors]
        if generator not in (known := self._known.instances):
            known[generator] = instance(
                generator, [*map(variety.reduce, generator.cofactor)], variety
            )
        return [known[generator]]

    def _risk(self, factor: Instance) -> int:
        return len(self.case.doubtful(factor.initial))

    def _factors(self, valid: Sequence[Generator], lead: Exponents) -> Iterator[Instance]:
        for generator in valid:
            for found in self._instances(generator):
                if found and any(found.lead) and all(map(le, found.lead, lead)):
                    yield found

    def _complete(
        self,
        factors: Sequence[Instance],
        algebraic: Sequence[Generator],
        lead: Exponents,
        cofactor: Sequence[Poly],
        degree: int,
    ) -> list[Instance] | None:
        if not any(lead):
            return None if any(cofactor) else []
        for number, factor in enumerate(factors):
            if factor.generator.degree <= degree and all(map(le, factor.lead, lead)):
                rest = self._complete(
                    factors[number:],
                    algebraic,
                    tuple(map(sub, lead, factor.lead)),
                    list(map(sub, cofactor, factor.cofactor)),
                    degree - factor.generator.degree,
                )
                if rest is not None:
                    return [factor, *rest]
        return next(self._powers(algebraic, lead, cofactor, degree), None)

    def _powers(
        self, algebraic: Sequence[Generator], lead: Exponents, cofactor: Sequence[Poly], degree: int
    ) -> Iterator[list[Instance]]:
        variety = self.case.variety
        for generator in algebraic:
            for power in range(1, degree // generator.degree + 1):
                if any(exponent % power for exponent in lead):
                    continue
                root = tuple(exponent // power for exponent in lead)
                if root not in generator.terms:
                    continue
                own = [coefficient / power for coefficient in cofactor]
                if _obeys(generator, own, variety):
                    found = instance(generator, own, variety)
                    if found and found.lead == root:
                        yield [found] * power
