"""The question of study.json: a family of ODEs, and the shape of the eigenfunctions sought.

In every ring here, the state comes first.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

from eigenvariety.checker.formulas import Formula
from eigenvariety.checker.polynomials import (
    along,
    coefficients,
    degree_in_first,
    dot,
    minors,
    monomials,
)
from eigenvariety.checker.reading import Entry, Poly, Ring, ring


class Start(NamedTuple):
    """The first case of a tree. Each of ``quotients`` is a P and an R with unknown coefficients."""

    ring: Ring
    equations: list[Poly]
    nonzero: Sequence[Poly] = ()
    quotients: Sequence[tuple[Poly, Poly]] = ()


def gradient(p: Poly, r: Poly, size: int) -> list[Poly]:
    """That of P/R, times R²."""
    return [r * p.derivative(k) - p * r.derivative(k) for k in range(size)]


def dependence(quotients: Sequence[tuple[Poly, Poly]], size: int) -> list[Poly]:
    """Polynomials that all vanish exactly when the quotients are functionally dependent."""
    found = minors([gradient(p, r, size) for p, r in quotients], len(quotients))
    return [c for minor in found for c in coefficients(minor, size).values()]


class Question:
    def __init__(self, study: Entry) -> None:
        family = study["family"]
        self.state = family["state"].names()
        self.parameters = family["parameters"].names(self.state)
        self.size = len(self.state)
        family.require(self.state and self.parameters, "needs variables and parameters")
        self.ring = ring(self.state + self.parameters)
        self.field = family["field"].polys(self.ring, self.size)
        below = family.get("denominator") or Entry("1", "")
        self.is_darboux = study.get("method").value == "darboux"
        self.seeks_integrals = bool(sought := study.get("first_integrals"))
        sought.require(not sought or (sought.value is True and self.is_darboux), "needs darboux")
        context = self.ring if self.is_darboux else ring(self.parameters)
        self.denominator = below.poly(context).project_to_context(self.ring)
        below.require(self.denominator, "must not be zero")
        self.degree = max(1, *(degree_in_first(rate, self.size) for rate in self.field))
        self.degrees = [study[key].number(0, 12) for key in ("numerator", "denominator")]
        self.count = study["eigenfunctions"].number(1, self.size)
        # A name with this in it is none of the family's.
        self.mark = "_" * (1 + max(name.count("_") for name in self.state + self.parameters))
        self._lengths = [len(monomials(self.ring.gens()[: self.size], d)) for d in self.degrees]

    def wanted(self, count: int) -> str:
        several = {2: "two", 3: "three", 4: "four"}.get(count, count)
        kind = "first integral" if self.seeks_integrals else "eigenfunction"
        one = f"{'a' if self.seeks_integrals else 'an'} {kind}"
        return one if count == 1 else f"{several} independent {kind}s"

    def equations(self, ansatz: Entry) -> list[Poly]:
        """H, in the names of the ansatz, which must be the general one of these degrees."""
        names = ansatz["variables"].names(self.state)
        ansatz["variables"].items(self.count * (1 + sum(self._lengths)) + len(self.parameters))
        ansatz["variables"].expect(names[: -len(self.parameters)] + self.parameters)
        ansatz["state"].expect(self.state)
        ansatz["field"].require(ansatz["field"].polys(self.ring) == self.field, "is not the family")
        context = ring(self.state + names)
        state, unknowns = context.gens()[: self.size], iter(context.gens()[self.size :])
        field = [rate.project_to_context(context) for rate in self.field]
        found: list[Poly] = []
        written = (
            ansatz[k].items(self.count) for k in ("eigenvalues", "numerators", "denominators")
        )
        for entries in zip(*written, strict=True):
            pair = [
                sum(next(unknowns) * m for m in monomials(state, d)) for d in (0, *self.degrees)
            ]
            for entry, general in zip(entries, pair, strict=True):
                entry.require(entry.poly(context) == general, "is not the general one")
            eigenvalue, p, r = pair
            residual = dot(field, gradient(p, r, self.size)) - eigenvalue * p * r
            found += coefficients(residual, self.size).values()
        return [h.project_to_context(ring(names)) for h in found]

    def cells(self, count: int) -> Iterator[Start]:
        """A start for each choice of the leading monomials of ``count`` quotients P/R.

        R/P is an eigenfunction too, and the quotients may change places, so mirrors are left out.
        """
        tops, bottoms = self._lengths
        leads = [(i, j) for i in range(tops) for j in range(bottoms) if not i < j < tops][:0:-1]
        for choice in combinations_with_replacement(leads, count):
            yield self.start([[{i: 1}, {j: 1}] for i, j in choice])

    def start(self, shapes: Sequence[Sequence[dict[int, int]]]) -> Start:
        """F(R) = K·R and F(P) = (K + λ)·P, which hold for an eigenfunction P/R in lowest terms.

        A shape gives the leading coefficient of a P or an R, and any others that are known, by the
        places of their monomials.
        """
        width = len(monomials(self.ring.gens()[: self.size], self.degree - 1))
        names = []
        for n, (top, bottom) in enumerate(shapes, start=1):
            lengths = {"L": 1, "P": max(top), "R": max(bottom), "K": width}
            names += [
                f"{letter}{n}{self.mark}{k}" for letter in lengths for k in range(lengths[letter])
            ]
        context = ring((*self.state, *self.parameters, *names))
        state, unknowns = context.gens()[: self.size], iter(context.gens()[-len(names) :])
        field = [rate.project_to_context(context) for rate in self.field]
        terms = monomials(state, max(self.degree, *self.degrees))
        equations: list[Poly] = []
        nonzero, quotients = [self.denominator.project_to_context(context)], []
        for shape in shapes:
            eigenvalue = next(unknowns)
            p, r = (
                terms[max(known)]
                + sum(known.get(k, next(unknowns)) * terms[k] for k in range(max(known)))
                for known in shape
            )
            cofactor = sum(next(unknowns) * term for term in terms[:width])
            for curve, factor in ((r, cofactor), (p, cofactor + eigenvalue)):
                equations += coefficients(along(field, curve) - factor * curve, self.size).values()
            nonzero.append(eigenvalue)
            quotients.append((p, r))
        return Start(context, equations, nonzero, quotients)

    def require_eigenpairs(
        self,
        pairs: Entry,
        field: Sequence[Poly],
        denominator: Poly,
        is_zero: Callable[[Poly], bool] = Poly.is_zero,
        is_nonzero: Callable[[Poly], bool] = bool,
    ) -> int:
        """They are independent eigenpairs of field/denominator, of our shape. Returns how many."""
        context, quotients = denominator.context(), []

        def never_zero(poly: Poly) -> bool:
            return any(map(is_nonzero, coefficients(poly, self.size).values()))

        for pair in pairs.items():
            p, r = pair["numerator"].poly(context), pair["denominator"].poly(context)
            above = (pair.get("eigenvalue_numerator") or pair["eigenvalue"]).poly(context)
            below = (pair.get("eigenvalue_denominator") or Entry("1", "")).poly(context)
            degrees = sorted(degree_in_first(f, self.size) for f in (p, r))
            fits = all(d <= most for d, most in zip(degrees, sorted(self.degrees), strict=True))
            pair.require(fits, "has a higher degree than the ansatz")
            pair.require(degree_in_first(above * below, self.size) <= 0, "λ must be constant")
            pair.require(all(map(never_zero, (below, p, r, denominator))), "is trivial")
            if self.seeks_integrals:
                pair.require(not above, "λ must be zero")
                pair.require(any(map(never_zero, gradient(p, r, self.size))), "is constant")
            else:
                pair.require(never_zero(above), "is trivial")
            rate = dot(field, gradient(p, r, self.size))
            pair.require(is_zero(below * rate - denominator * above * p * r), "is no eigenpair")
            for key, parts in (("eigenvalue", (above, below)), ("eigenfunction", (p, r))):
                if shown := pair.get(key):
                    Formula(shown, context, is_zero).require_equal(*parts, never_zero)
            quotients.append((p, r))
        independent = len(quotients) < 2 or any(map(is_nonzero, dependence(quotients, self.size)))
        pairs.require(independent, "are not independent")
        return len(quotients)
