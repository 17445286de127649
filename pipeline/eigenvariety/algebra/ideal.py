"""Ideals of polynomials over Q: the public face of the engine."""

from dataclasses import dataclass
from functools import cached_property

from eigenvariety.algebra import primes, singular
from eigenvariety.algebra.base import BaseIdeal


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
    def _minimal_primes(self) -> tuple[Prime, ...]:
        return tuple(
            Prime(
                self.spawn_from_basis(prime.basis), "; ".join(proof.steps), proof.irreducible_over_c
            )
            for prime, proof in primes.minimal_primes(self)
        )

    def primality(self) -> Prime | None:
        """The proof that this ideal is prime over Q, or None if it is not prime."""
        found = self.minimal_primes()
        return found[0] if len(found) == 1 and found[0].ideal == self else None

    def radical(self) -> "Ideal":
        """The ideal of all polynomials that vanish on the complex zeros."""
        return self.spawn([1]).intersect(*primes.components(self))

    def singular_locus(self) -> "Ideal":
        """The radical ideal of the points where the set of complex zeros is not smooth."""
        return self.spawn([1]).intersect(*singular.singular_components(self))
