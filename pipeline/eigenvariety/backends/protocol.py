"""What a backend must do. Every result is exact, and depends on the ideals alone."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Protocol

from eigenvariety.odes import Ansatz
from eigenvariety.polynomials import Poly

if TYPE_CHECKING:
    from eigenvariety.algebra import Ideal, Prime


class Backend(Protocol):
    # Whether a saturation comes with its Groebner basis, and is quicker from one.
    works_with_bases: bool

    def equations(self, ansatz: Ansatz) -> list[Poly]:
        """The conditions on the variables under which every candidate is an eigenpair."""

    def groebner(self, ideal: "Ideal") -> "Ideal":
        """The same ideal, with its reduced basis known."""

    def saturate(self, ideal: "Ideal", by: Sequence[Poly], *, basis_known: bool = False) -> "Ideal":
        """The saturation by the ideal that the polynomials generate."""

    def intersect(self, ideals: Sequence["Ideal"]) -> "Ideal": ...

    def eliminate(self, ideal: "Ideal", drop: Sequence[str]) -> "Ideal": ...

    def minimal_primes(self, ideal: "Ideal") -> tuple["Prime", ...]:
        """The minimal primes over Q, each with its proof, in any order."""

    def singular_locus(self, ideal: "Ideal") -> "Ideal":
        """The radical ideal of the singular points of the variety."""
