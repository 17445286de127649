"""Ideals of polynomials over Q: the public face of the engine."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import TYPE_CHECKING, Self, cast

from eigenvariety.algebra import groebner
from eigenvariety.algebra.base import BaseIdeal
from eigenvariety.algebra.decomposition import primes, singular
from eigenvariety.algebra.monomial import ideals as monomial_ideals
from eigenvariety.algebra.operations import intersect
from eigenvariety.polynomials import Poly

if TYPE_CHECKING:
    from sympy import Expr


@dataclass(frozen=True)
class Prime:
    """A prime ideal over Q, and how it was proved prime.

    ``irreducible_over_c`` says whether its zeros are irreducible over C; None if not decided.
    """

    ideal: "Ideal"
    proof: str
    irreducible_over_c: bool | None


class ProbableBasis(tuple[Poly, ...]):
    """A reduced basis that was lifted from primes, and not proved."""

    proved = False

    def __repr__(self) -> str:
        return f"ProbableBasis({list(self)}, proved=False)"


class Ideal(BaseIdeal):
    """An ideal of Q[variables]. It never changes, and every result is exact.

    Generators are text or python-flint polynomials. Without ``variables``, they are those that
    occur.

    >>> Ideal(["x^2 - 2", "y^2 - 2"]).saturate("x - y")
    Ideal(['x + y', 'y^2 - 2'], variables=['x', 'y'])
    """

    def __new__(cls, generators: object = (), variables: object = None) -> Self:
        kind = ProbableIdeal if isinstance(generators, ProbableBasis) else cls
        return cast(Self, super().__new__(kind))

    def _as_unproved_as(self, others: Iterable[object]) -> Self:
        if self.proved and any(isinstance(o, ProbableIdeal | ProbableBasis) for o in others):
            return cast(Self, ProbableIdeal._with_generators(self.batch, self.variables))
        return self

    def groebner(
        self, order: str = "grevlex", *, eliminating: Sequence[str] = (), probable: bool = False
    ) -> tuple[Poly, ...]:
        """The reduced Groebner basis under ``grevlex`` or ``lex``: monic, smallest lead first.

        The ``eliminating`` variables form a block above the others, with that order in each block.
        With ``probable`` the proof is skipped, and the result's ``proved`` is false.
        """
        if probable and self.proved:
            return self.probable().groebner(order, eliminating=eliminating)
        basis = super().groebner(order, eliminating=eliminating)
        return basis if self.proved else ProbableBasis(basis)

    def probable(self) -> "ProbableIdeal":
        """The ideal of a basis that is found without proof. It is very likely this ideal."""
        return self._probable

    @cached_property
    def _probable(self) -> "ProbableIdeal":
        basis = groebner.probable_basis(self._shortened(), self._order)
        return ProbableIdeal._with_basis(basis, self.variables)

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

    def to_sympy(self) -> list["Expr"]:
        """The generators as sympy expressions, in symbols without assumptions."""
        from eigenvariety.polynomials.symbolic import to_sympy  # The engine must not load sympy.

        return [to_sympy(generator) for generator in self.generators]


class ProbableIdeal(Ideal):
    """An ideal that rests on an unproved basis, as does every ideal that is made from it."""

    proved = False

    def __repr__(self) -> str:
        return f"Probable{super().__repr__()}"

    def _repr_latex_(self) -> str:
        return f"{super()._repr_latex_()} (probable, not proved)"
