"""The space of all systems of one size, and the family that a normal form sweeps out in it.

A family is the closure of a form over all its parameters, coordinates and units of time.
"""

from collections.abc import Sequence
from functools import cached_property

from eigenvariety.checker import division
from eigenvariety.checker.ideals import is_homogeneous
from eigenvariety.checker.polynomials import along, coefficients, dot, monomials
from eigenvariety.checker.question import Question
from eigenvariety.checker.reading import Entry, Poly, Ring, ring
from eigenvariety.checker.spans import Vector, rank


def bracket(move: Vector, field: Vector) -> list[Poly]:
    return [along(move, rate) - along(field, own) for rate, own in zip(field, move, strict=True)]


def extended(context: Ring, letter: str, count: int) -> tuple[Ring, list[Poly]]:
    """The ring with more variables, whose names no stored one can have, and those variables."""
    larger = ring((*context.names(), *(f"_{letter}{k}" for k in range(count))))
    return larger, list(larger.gens()[context.nvars() :])


class Space:
    """Without ``constants`` the origin is an equilibrium, and changes of coordinates are linear."""

    def __init__(self, question: Question, family: Entry) -> None:
        self.question, self.size = question, question.size
        self.constants = any(not any(e[: self.size]) for e in question.field[0].monoms())
        generic = self.coefficients(question.field) == list(question.ring.gens()[self.size :])
        generic &= self.field(self.coefficients(question.field)) == question.field
        family.require(generic and question.denominator == 1, "must be a generic family")

    def monomials(self, context: Ring) -> list[Poly]:
        return monomials(context.gens()[: self.size], self.question.degree)[not self.constants :]

    def coefficients(self, field: Vector) -> list[Poly]:
        terms = [term.monomial(0)[: self.size] for term in self.monomials(field[0].context())]
        rates = (coefficients(rate, self.size) for rate in field)
        return [rate.get(term, 0 * field[0]) for rate in rates for term in terms]

    def field(self, values: Vector) -> list[Poly]:
        terms = self.monomials(values[0].context())
        return [dot(values[k * len(terms) :][: len(terms)], terms) for k in range(self.size)]

    def _moves(self, entries: Sequence[Poly]) -> list[list[Poly]]:
        return [[e * (k == i) for k in range(self.size)] for e in entries for i in range(self.size)]

    def dimension(self, field: Vector) -> int:
        """The rank of the directions in which time, coordinates and parameters move the form."""
        gens = field[0].context().gens()
        moves = self._moves(monomials(gens[: self.size], 1)[not self.constants :])
        slopes = [[rate.derivative(k) for rate in field] for k in range(self.size, len(gens))]
        return rank([field, *slopes, *(bracket(move, field) for move in moves)], self.size)

    def require_equations(self, equations: Sequence[Entry], field: Vector) -> None:
        """They vanish on the whole family.

        Their ideal is enlarged until linear changes keep it, and translations are substituted.
        """
        larger, shift = extended(field[0].context(), "e", self.size * self.constants)
        images = list(larger.gens()[: field[0].context().nvars()])
        images[: len(shift)] = (x + e for x, e in zip(images, shift, strict=False))
        point = self.coefficients([rate.compose(*images) for rate in field])
        context = ring(self.question.parameters)
        waiting = [(entry, entry.poly(context)) for entry in equations]
        divisors, stored = division.by_lead(g for _, g in waiting if g), len(waiting)
        span: dict[tuple, Poly] = {}
        for index, (entry, g) in enumerate(waiting):
            entry.require(not g or is_homogeneous(g), "must be homogeneous")
            while g and g.monomial(0) in span:
                g -= span[g.monomial(0)] * g.leading_coefficient()
            if g and (index < stored or division.remainder(g, divisors)):
                entry.require(not g.compose(*point), "does not vanish on the family")
                span[g.monomial(0)] = g / g.leading_coefficient()
                waiting += ((entry, along(flow, g)) for flow in self._flows)

    @cached_property
    def _flows(self) -> list[list[Poly]]:
        """How generators of the Lie algebra of the linear group move a system's coefficients."""
        question, context = self.question, ring(self.question.parameters)
        moves = enumerate(self._moves(question.ring.gens()[: self.size]))
        chosen = (m for k, m in moves if not k or abs(k // self.size - k % self.size) == 1)
        flows = (self.coefficients(bracket(move, question.field)) for move in chosen)
        return [[rate.project_to_context(context) for rate in flow] for flow in flows]
