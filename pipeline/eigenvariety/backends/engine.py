"""The flint backend: the package's own engine."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from eigenvariety.odes import Ansatz
from eigenvariety.polynomials import Poly

if TYPE_CHECKING:
    from eigenvariety.algebra import Ideal, Prime


class Engine:
    works_with_bases = False

    def equations(self, ansatz: Ansatz) -> list[Poly]:
        return ansatz.equations()

    def groebner(self, ideal: "Ideal") -> "Ideal":
        return ideal  # An ideal computes its basis when it is first needed.

    def saturate(self, ideal: "Ideal", by: Sequence[Poly], *, basis_known: bool = False) -> "Ideal":
        return ideal.saturate(*by)

    def intersect(self, ideals: Sequence["Ideal"]) -> "Ideal":
        return ideals[0].intersect(*ideals[1:])

    def eliminate(self, ideal: "Ideal", drop: Sequence[str]) -> "Ideal":
        return ideal.eliminate(*drop)

    def minimal_primes(self, ideal: "Ideal") -> tuple["Prime", ...]:
        return ideal.minimal_primes()

    def singular_locus(self, ideal: "Ideal") -> "Ideal":
        return ideal.singular_locus()
