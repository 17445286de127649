"""Ideals of polynomials over Q: the public face of the engine."""

from dataclasses import dataclass
from functools import cached_property, reduce

from eigenvariety.algebra import monomial_ideals, primes, singular
from eigenvariety.algebra.base import BaseIdeal
from eigenvariety.algebra.operations import intersect


@dataclass(frozen=True)
class Prime:
    """A prime ideal over Q, and how it was proved prime.

    ``irreducible_over_c`` says whether its zeros are irreducible over C; None if not decided.
    """

    ideal: "Ideal"
    proof: str
    irreducible_over_c: bool | None


class Ideal(BaseIdeal):
    """An ideal of Q[variables]. It never changes, and every result is exact.

    Generators are text or python-flint polynomials. Without ``variables``, they are those that
    occur.

    >>> Ideal(["x^2 - 2", "y^2 - 2"]).saturate("x - y")
    Ideal(['x + y', 'y^2 - 2'], variables=['x', 'y'])
    """

    def minimal_primes(self) -> tuple[Prime, ...]:
        """All minimal primes over Q, each with its proof; those of largest dimension first."""
        return self._minimal_primes

    @cached_property
    def _decomposition(self) -> primes.Found:
        return primes.decompose(self)

    @cached_property
    def _minimal_primes(self) -> tuple[Prime, ...]:
        return tuple(
            Prime(self._union([(prime, proof)]), "; ".join(proof.steps), proof.irreducible_over_c())
            for prime, proof in primes.with_proofs(self._decomposition)
        )

    def _union(self, found: primes.Found) -> "Ideal":
        """The intersection of primes of which none holds another. It remembers them."""
        basis = reduce(intersect, (p.basis for p, _ in found)) if found else self.spawn([1]).basis
        union = self.spawn_from_basis(basis)
        union.__dict__["_decomposition"] = found
        return union

    def primality(self) -> Prime | None:
        """The proof that this ideal is prime over Q, or None if it is not prime."""
        found = self.minimal_primes()
        return found[0] if len(found) == 1 and found[0].ideal == self else None

    def radical(self) -> "Ideal":
        """The ideal of all polynomials that vanish on the complex zeros."""
        if self.batch.are_monomials():
            return monomial_ideals.radical(self)
        return self._union(self._decomposition)

    def singular_locus(self) -> "Ideal":
        """The radical ideal of the points where the set of complex zeros is not smooth."""
        if self.batch.are_monomials():
            return monomial_ideals.singular_locus(self)
        return self._union(singular.singular_components([p for p, _ in self._decomposition]))
