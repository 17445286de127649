"""From a complete table of invariants to the components: no quotient holds outside them.

If P/R is an eigenfunction in lowest terms, the cofactors of P and R differ by λq, where q is the
family's denominator. So do those of two products of invariants, within the degrees of P and R. For
a first integral, P and R can have different leading monomials, and then so have the products.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from eigenvariety.checker.invariants import Invariant, Table
from eigenvariety.checker.linear_cases import LinearCase
from eigenvariety.checker.polynomials import coefficients
from eigenvariety.checker.question import dependence
from eigenvariety.checker.reading import Poly, ring


class Quotient(NamedTuple):
    """Of the invariants with these numbers, ascending. They all hold in its case."""

    above: tuple[int, ...]
    below: tuple[int, ...]
    case: LinearCase
    cofactor: Poly
    parts: tuple[Poly, Poly]


class Quotients:
    def __init__(self, table: Table, components: Sequence[Sequence[Poly]]) -> None:
        question = table.question
        self.table, self.size, self.rows = table, table.size, list(table.invariants.values())
        self.most_below, self.most_above = sorted(question.degrees)
        self.roots = [k for k in table.unknowns if any(k not in row.values for row in self.rows)]
        # 1/λ, and then the roots of each factor.
        added = (f"t{question.mark}{k}" for k in range(1 + len(self.roots) * sum(question.degrees)))
        self.ring = ring((*question.state, *added, *question.parameters))
        self.components = [[g.project_to_context(self.ring) for g in own] for own in components]
        self.denominator = question.denominator.project_to_context(self.ring)

    def verdicts(self) -> Iterator[bool]:
        """For each quotient, whether it is shown to be wanted only inside the components.

        Where its invariants hold together only inside one, it needs no further factor.
        """
        one = self.ring.constant(1)
        units = (factor.poly.project_to_context(self.ring) for factor in self.table.whole.nonzero)
        whole = LinearCase(self.ring, self.size).where(nonzero=units)
        pending = [Quotient((), (), whole, 0 * one, (one, one))]
        while pending:
            for quotient in self._extensions(pending.pop()):
                if not (is_settled := self._is_settled(quotient.case)):
                    pending.append(quotient)
                yield is_settled or self._is_covered(quotient)

    def _extensions(self, known: Quotient) -> Iterator[Quotient]:
        """With one more factor. Reciprocals, and factors that would cancel, are left out."""
        above, below, case, total, (p, r) = known
        for k in () if below else self._next(above, self.most_above):
            poly, cofactor, *equations = self._factor(self.rows[k], len(above))
            yield Quotient((*above, k), (), case.where(equations), total + cofactor, (p * poly, r))
        for k in self._next(below, self.most_below):
            is_reciprocal = self.most_above == self.most_below and not (above and above[0] <= k)
            if not is_reciprocal and (k not in above or self.rows[k].has_roots):
                poly, cofactor, *equations = self._factor(self.rows[k], len(above + below))
                narrower = case.where(equations)
                yield Quotient(above, (*below, k), narrower, total - cofactor, (p, r * poly))

    def _next(self, side: Sequence[int], most: int) -> list[int]:
        left = most - sum(self.rows[k].degree for k in side)
        later = range(max(side, default=0), len(self.rows))
        return [k for k in later if self.rows[k].degree <= left]

    def _factor(self, row: Invariant, number: int) -> list[Poly]:
        """Its polynomial, cofactor and equations, in roots that no other factor shares."""
        gens = self.ring.gens()
        own = dict(zip(self.roots, gens[self.size + 1 + number * len(self.roots) :], strict=False))
        unknowns = (own.get(place, 0 * gens[0]) for place in self.table.unknowns)
        target = [*gens[: self.size], *unknowns, *gens[-len(self.table.question.parameters) :]]
        images = [image.compose(*target) for image in row.images({})]
        return [poly.compose(*images) for poly in (row.poly, row.cofactor, *row.equations)]

    def _is_settled(self, case: LinearCase) -> bool:
        return any(map(case.holds, [[self.ring.constant(1)], *self.components]))

    def _is_covered(self, quotient: Quotient) -> bool:
        """Its cofactor is the one sought only in a component, or where that means nothing."""
        seeks_integrals = self.table.question.seeks_integrals
        equation = self.ring.gen(self.size) * quotient.cofactor - self.denominator
        terms = coefficients(quotient.cofactor if seeks_integrals else equation, self.size)
        if self._is_settled(case := quotient.case.where(terms.values())):
            return True
        no_ode = list(coefficients(self.denominator, self.size).values())
        constant = [dependence([quotient.parts], self.size)] if seeks_integrals else []
        return case.lies_in([*self.components, no_ode, *constant])
