"""Riccati pencils: R·F(P) − P·F(R) = αP² + βPR + γR², for the span of P and R.

The systems F of given pencils form a linear space. Where its dimension stays the same, it moves
continuously with the pencils. So special pencils with no more systems lie in the general family.

If the ansatz allows R a lower degree than P, then α = 0 is a further linear condition.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import combinations, islice, product
from math import prod

from eigenvariety.checker import division
from eigenvariety.checker.members import Roots
from eigenvariety.checker.polynomials import (
    at_fractions,
    coefficients,
    degree_in_first,
    dot,
    minors,
    monomials,
    places,
)
from eigenvariety.checker.question import gradient
from eigenvariety.checker.reading import Entry, Poly, ring
from eigenvariety.checker.spans import Vector, normalised, rank, relations
from eigenvariety.checker.sweeps import Space, extended

Pencil = Sequence[Poly]
MOST_VALUES = 10_000


def _members(pencil: Pencil, size: int) -> dict[tuple[int, ...], Poly]:
    """For each monomial, the member that lacks it. Up to one factor, the span decides these."""
    (p, r), (above, below) = pencil, (coefficients(curve, size) for curve in pencil)
    return {e: above.get(e, 0) * r - below.get(e, 0) * p for e in sorted(above | below)}


def _residual(field: Vector, p: Poly, r: Poly, weights: Vector = (0, 0, 0)) -> Poly:
    return dot(field, gradient(p, r, len(field))) + dot(weights, (p * p, p * r, r * r))


def _key(spans: Sequence[Vector], size: int) -> str:
    """The same for any members and any names of the moduli. Empty if a span is no pencil."""
    return str(sorted(map(str, normalised(spans, size)))) if all(map(any, spans)) else ""


class Pencils:
    """Some pencils with moduli. They stand for the family of all their systems."""

    def __init__(self, space: Space, members: Sequence[Pencil]) -> None:
        self.space, self.size, self.members = space, space.size, members
        self.ring = members[0][0].context()
        self._spans = [list(_members(pencil, self.size).values()) for pencil in members]
        self.key = _key(self._spans, self.size)

    @classmethod
    def read(cls, space: Space, record: Entry) -> "Pencils":
        state = space.question.state
        context = ring(state + record["moduli"].names(state))
        members = [pair.polys(context, 2) for pair in record["members"].items()]
        record.require(members and (pencils := cls(space, members)).key, "are no pencils")
        return pencils

    def at(self, values: Mapping[str, int]) -> "Pencils":
        return Pencils(
            self.space, [[curve.subs(values) for curve in pair] for pair in self.members]
        )

    def specialisations(self, shape: "Pencils", bound: int) -> Iterator[str]:
        """The keys that small numbers for some moduli give, with as many terms as the shape's."""
        spans = normalised(self._spans, self.size)
        names = spans[0][0].context().names()[self.size :]
        choices = product((None, *range(-bound, bound + 1)), repeat=len(names))
        for choice in islice(choices, MOST_VALUES):
            values = {name: v for name, v in zip(names, choice, strict=True) if v is not None}
            found = [[g for member in span if (g := member.subs(values))] for span in spans]
            if sorted(map(len, found)) == sorted(map(len, shape._spans)):
                yield _key(found, self.size)

    def _squares(self, p: Poly, r: Poly) -> list[list[Poly]]:
        """P², PR and R², each with the same of the terms that are too high for a denominator.

        A form that vanishes on those terms has α = 0, whichever two members span the pencil.
        """
        above, below = self.space.question.degrees
        bound = below if below < above else max(p.total_degree(), r.total_degree())
        high, low = (
            self.ring.from_dict({e: c for e, c in f.terms() if sum(e[: self.size]) > bound})
            for f in (p, r)
        )
        return [[p * p, high * high], [p * r, high * low], [r * r, low * low]]

    def columns(self) -> list[Vector]:
        """What each coefficient of a system, and each α, β and γ, adds to the conditions."""
        slopes = [gradient(p, r, self.size) for p, r in self.members]
        terms, blank = self.space.monomials(self.ring), [self.ring.constant(0)] * 2
        found = [
            [entry for slope in slopes for entry in (slope[k] * term, blank[0])]
            for k in range(self.size)
            for term in terms
        ]
        for place, (p, r) in enumerate(self.members):
            found += [blank * place + square for square in self._squares(p, r)]
        return list(found)

    @cached_property
    def basis(self) -> list[Vector]:
        return [row[: -3 * len(self.members)] for row in relations(self.columns(), self.size)]

    @cached_property
    def dimension(self) -> int:
        context, weights = extended(self.ring, "w", len(self.basis))
        rows = ([c.project_to_context(context) for c in row] for row in self.basis)
        values = [dot(weights, column) for column in zip(*rows, strict=True)]
        return self.space.dimension(self.space.field(values)) if values else 0

    def hold_for(self, other: "Pencils") -> bool:
        """Whether they are Riccati for all systems of pencils with the same moduli."""
        return self.ring == other.ring and all(
            rank([[_residual(field, p, r)], *self._squares(p, r)], self.size) == 3
            for field in map(self.space.field, other.basis)
            for p, r in self.members
        )

    def require_change(self, change: Entry, target: "Pencils") -> None:
        """At Mz + e, these are the target's at z, for some values of its moduli."""
        size, known = self.size, self.ring.names()
        counts = [size**2, size * self.space.constants, target.ring.nvars() - size]
        counts.append(4 * len(target.members))
        names = [f"{c}{k + 1}" for c, n in zip("merw", counts, strict=True) for k in range(n)]
        change.require(not {*names} & {*known}, "a modulus has the name of an unknown")
        context = ring((*known, *names))
        unknowns, fixed = iter(context.gens()[len(known) :]), context.gens()[: len(known)]
        entries, shift, moduli, weights = (list(islice(unknowns, n)) for n in counts)
        matrix = [entries[k * size :][:size] for k in range(size)]
        images = [dot(row, fixed[:size]) + sum(shift[k : k + 1]) for k, row in enumerate(matrix)]
        order = [k.number(0, len(self.members)) for k in change["order"].items(len(target.members))]
        change["order"].require(sorted(order) == [*range(len(self.members))], "is no order")
        rests = []
        for k, curve in enumerate(curve for place in order for curve in self.members[place]):
            pencil = [g.compose(*fixed[:size], *moduli) for g in target.members[k // 2]]
            rests.append(curve.compose(*images, *fixed[size:]) - dot(weights[2 * k :][:2], pencil))
        below = change["denominator"].poly(context)
        values = [change["values"][name].poly(context) for name in names]
        chain = change["relations"].polys(context)
        constant = all(degree_in_first(f, size) <= 0 for f in (below, *values, *chain))
        change.require(constant, "must not depend on the state")
        tower = sorted(((max(places(f), default=0), f) for f in chain), key=lambda pair: pair[0])
        change.require(all(k >= len(known) for k, _ in tower), "must leave the moduli general")
        roots = Roots(change["relations"], tower)
        point = [*(x * below for x in fixed), *values]
        determinant, *rests = at_fractions([*minors(matrix, size), *rests], point, below)
        change.require(roots.is_nonzero(below * determinant), "is not invertible")
        change.require(all(map(roots.is_zero, rests)), "does not reach the target")

    @property
    def degrees(self) -> tuple[int, int]:
        """The least and the greatest degree of a member of the first. No limit has more."""
        members = filter(None, _members(self.members[0], self.size).values())
        found = [degree_in_first(member, self.size) for member in members]
        return min(found), max(found)

    def tangents(self, field: Vector, degree: int) -> int:
        """In how many directions a system and this one pencil can move together, to first order."""
        ((p, r),) = self.members
        vectors = [[p * p], [p * r], [r * r], [_residual(field, p, r)]]
        if not (found := relations(vectors, self.size)):
            return 0
        *weights, scale = found[0]
        field, terms = (
            [scale * rate for rate in field],
            monomials(self.ring.gens()[: self.size], degree),
        )
        # The residual is quadratic in P and in R, so a central difference is its derivative.
        moves = [
            [_residual(field, p + a, r + b, weights) - _residual(field, p - a, r - b, weights)]
            for term in terms
            for a, b in ((term, 0), (0, term))
        ]
        columns = [*self.columns(), *moves]
        # Four moves only choose other members of the same pencil.
        return len(columns) - rank(columns, self.size) - 4


def has_no_other_pencil(field: Vector, listed: Sequence[Pencil], degrees: tuple[int, int]) -> bool:
    """Whether Buchberger's algorithm shows it for one system, on each cell of the Grassmannian."""
    size, own = len(field), field[0].context()
    for low, high in combinations(range(len(monomials(own.gens(), degrees[1]))), 2):
        context, unknowns = extended(own, "u", 3 + low + high - 1)
        terms, free = monomials(context.gens()[:size], degrees[1]), iter(unknowns[3:])
        if terms[low].total_degree() > degrees[0]:
            break
        r = terms[low] + sum(next(free) * term for term in terms[:low])
        p = terms[high] + sum(next(free) * term for term in terms[:high] if term != terms[low])
        rest = _residual([rate.project_to_context(context) for rate in field], p, r, unknowns[:3])
        leads, points = [terms[k].monomial(0)[:size] for k in (low, high)], []
        for pencil in listed:
            members = _members([curve.project_to_context(context) for curve in pencil], size)
            top, bottom = (members.get(lead, 0 * p) for lead in leads)
            if scale := coefficients(bottom, size).get(leads[0]):
                gaps = (scale * p + top, scale * r - bottom)
                point = [c for gap in gaps for c in coefficients(gap, size).values()]
                points += [point] * (not any(c.is_constant() for c in point))
        targets = [prod(choice, start=p**0) ** 4 for choice in product(*points)]
        if not division.generates(list(coefficients(rest, size).values()), targets):
            return False
    return True
