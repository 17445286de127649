"""Buchberger's algorithm that remembers how each element arose, for small inhomogeneous ideals."""

import heapq
from collections.abc import Sequence

from eigenvariety.polynomials import Poly

# A polynomial, with the cofactors that combine the generators to it.
Tracked = tuple[Poly, list[Poly]]


class TrackedBasis:
    """Grows towards a Gröbner basis only as far as the targets that are asked for need."""

    def __init__(self, generators: Sequence[Poly]):
        self._ring = generators[0].context()
        self._zeros = [self._ring.constant(0)] * len(generators)
        self._elements: list[Tracked] = []
        self._leads: list[Poly] = []
        self._pairs: list[tuple[int, int, int]] = []
        order = sorted(enumerate(generators), key=lambda g: (g[1].total_degree(), len(g[1])))
        for index, generator in order:
            self._add(generator, [zero + int(k == index) for k, zero in enumerate(self._zeros)])

    def lift(self, target: Poly) -> list[Poly] | None:
        """Cofactors that combine the generators to the target; None if it is not in their ideal."""
        while True:
            rest, cofactors = self._reduce(target, self._zeros)
            if not rest:
                return [-cofactor for cofactor in cofactors]
            if not self._grow():
                return None

    def _grow(self) -> bool:
        while self._pairs:
            _, i, j = heapq.heappop(self._pairs)
            (f, of_f), (g, of_g) = self._elements[i], self._elements[j]
            common = self._leads[i].gcd(self._leads[j])
            p, q = self._leads[j] / common, self._leads[i] / common
            if self._add(p * f - q * g, [p * a - q * b for a, b in zip(of_f, of_g, strict=True)]):
                return True
        return False

    def _reduce(self, f: Poly, cofactors: list[Poly]) -> Tracked:
        previous = None
        while f and f is not previous:
            previous = f
            for g, of_g in self._elements:
                quotient, rest = divmod(f, g)
                if quotient:
                    f = rest
                    cofactors = [a - quotient * b for a, b in zip(cofactors, of_g, strict=True)]
        return f, cofactors

    def _add(self, f: Poly, cofactors: list[Poly]) -> bool:
        f, cofactors = self._reduce(f, cofactors)
        if not f:
            return False
        scale, lead = f.leading_coefficient(), self._ring.term(exp_vec=f.monomial(0))
        for index, other in enumerate(self._leads):
            if (common := lead.gcd(other)) != 1:
                degree = int((lead * other / common).total_degree())
                heapq.heappush(self._pairs, (degree, index, len(self._leads)))
        self._elements.append((f / scale, [cofactor / scale for cofactor in cofactors]))
        self._leads.append(lead)
        return True
