"""The search for generators, one degree after another.

Once degree d is done, this holds at every complex value of the parameters. For each Darboux
polynomial P of degree at most d, a product of generators has the leading monomial and the cofactor
of P, and the degrees of its factors add up to at most d. Subtracting a multiple of it lowers the
leading monomial, so P is a linear combination of such products.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

from eigenvariety.cases.case import Case, smallest
from eigenvariety.cases.equations import equation_step
from eigenvariety.cases.linear import LinearCase, Row, linear_step
from eigenvariety.cases.steps import Close, Split
from eigenvariety.cases.tree import Step, grow, walk
from eigenvariety.cases.variety import Variety
from eigenvariety.polynomials import Poly, convert
from eigenvariety.polynomials.terms import Exponents
from eigenvariety.studies.darboux.equation import DarbouxEquation
from eigenvariety.studies.darboux.generators import Generator, generator_on
from eigenvariety.studies.darboux.products import Instance, Products, Subtract, instance
from eigenvariety.studies.darboux.roots import is_reducible


@dataclass
class Search:
    """``nonzero`` holds polynomials in the parameters. ``on_step`` may raise, to end the search."""

    equation: DarbouxEquation
    nonzero: Sequence[Poly] = ()
    on_step: Callable[[], None] = lambda: None
    generators: list[Generator] = field(default_factory=list)
    degree: int = 0  # through which the generators are complete
    found: list[Generator] = field(default_factory=list)  # with reducible ones, which close cases
    # Most steps keep the variety, and with it the product that was sought there.
    _sought: tuple[Variety, list[Instance] | None] | None = None

    def raise_degree(self) -> None:
        degree, before = self.degree + 1, set(self.found)
        columns, rows = self.equation.columns(degree), self.equation.rows(degree)
        # Below the first monomial of this degree, there are only the polynomials of lower ones.
        first = next(k for k, monomial in enumerate(columns) if sum(monomial) == degree)
        for last in range(first, len(columns)):
            known = set(self.found)
            grow(self._start(rows, last), partial(self._step, columns, degree))
            self._drop_redundant(known)
        self._drop_redundant(before)
        new = [generator for generator in self.found if generator not in before]
        self.generators += [g for g in new if not is_reducible(g, self.found)]
        self.degree = degree

    def trees(self, degree: int) -> Iterator[list[Step[LinearCase]]]:
        """For each leading monomial but 1, the steps that lead every case to a product.

        A product names its factors by their places in ``found``, which grows if it must.
        """
        columns, rows = self.equation.columns(degree), self.equation.rows(degree)
        for last in range(1, len(columns)):
            cases = walk(self._start(rows, last), partial(self._step, columns, degree))
            yield [step or Close("contradiction") for _, step in cases]

    def _units(self) -> list[Poly]:
        return [convert(poly, self.equation.ring) for poly in self.nonzero]

    def _start(self, rows: Sequence[Row], last: int) -> LinearCase:
        """The polynomials whose leading monomial is that of a column."""
        own = {
            number: Row(row.level, entries)
            for number, row in enumerate(rows)
            if (entries := {k: entry for k, entry in row.entries.items() if k <= last})
        }
        whole = Variety.whole(self.equation.ring)
        return LinearCase(whole, last=last, rows=own).where(nonzero=self._units())

    def _step(
        self, columns: Sequence[Exponents], degree: int, case: LinearCase
    ) -> Step[LinearCase]:
        self.on_step()
        lead = columns[case.last]
        if not self._sought or self._sought[0] is not case.variety:
            self._sought = case.variety, Products(self.found, case).find(lead, degree)
        product = self._sought[1]
        if product is None or any(case.vanishes(factor.initial) for factor in product):
            if step := linear_step(case):
                return step
            product = Products(self.found, case, conjugates=True).find(lead, degree)
            if product is None:
                product = self._add(case, {columns[k]: v for k, v in case.solution().items()})
            self._sought = case.variety, product
        return self._closing(case, product)

    def _add(self, case: Case, terms: dict[Exponents, Poly]) -> list[Instance]:
        """A new generator, as the product that closes a case."""
        self.found.append(new := generator_on(case.variety, terms, self.equation))
        found = self._itself(new, case.variety)
        assert found, "a generator does not vanish on its own variety"
        return [found]

    def _itself(self, generator: Generator, variety: Variety) -> Instance | None:
        """A generator on a part of its own variety."""
        return instance(generator, variety.images[: len(generator.cofactor)], variety)

    def _drop_redundant(self, settled: set[Generator]) -> None:
        """A generator that others explain at its general point is kept only where they do not."""
        settled = set(settled)
        while pending := [g for g in reversed(self.found) if g not in settled]:
            self.on_step()
            settled.add(widest := max(pending, key=lambda g: (g.variety.dimension, g.degree)))
            others = [generator for generator in self.found if generator is not widest]
            start = Case(widest.variety).where(nonzero=self._units())
            if Products(others, start, conjugates=True).find(widest.lead, widest.degree):
                self.found = others
                grow(start, partial(self._replacing_step, widest))

    def _replacing_step(self, dropped: Generator, case: Case) -> Step[Case]:
        self.on_step()
        if step := equation_step(case):
            return step
        own = self._itself(dropped, case.variety)
        if not own or not any(own.lead):
            return Close("constant")
        if doubtful := case.doubtful(own.initial):
            return Split(smallest(doubtful))
        product = Products(self.found, case, conjugates=True).find(own.lead, dropped.degree)
        return self._closing(case, product or self._add(case, dict(dropped.terms)))

    def _closing(self, case: Case, product: Sequence[Instance]) -> Split | Subtract:
        """A product settles the points at which its leading coefficient does not vanish."""
        for factor in product:
            if doubtful := case.doubtful(factor.initial):
                return Split(smallest(doubtful))
        return Subtract(product, self.found)
