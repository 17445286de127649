"""Refutations by the Nullstellensatz, with cofactors from the engine."""

from collections.abc import Sequence
from math import prod

from eigenvariety.algebra import Ideal
from eigenvariety.certificates.lean.refutations import (
    Atom,
    Refutation,
    Varieties,
    identity,
    outside,
    split,
)
from eigenvariety.polynomials import Poly, variable_names

_LOW_POWERS = 3


class NotCovered(Exception):
    """Some zero of the equations lies in none of the varieties."""


def by_membership(equations: Sequence[Atom], varieties: Varieties) -> Refutation:
    """Refutes that a zero of the equations lies outside all the varieties.

    There is one identity for each way to choose a nonzero polynomial of every variety.
    """
    nullstellensatz = Nullstellensatz(equations)

    def choose(chosen: list[Atom]) -> Refutation:
        if len(chosen) == len(varieties):
            return nullstellensatz.refute(chosen)
        variety = varieties[len(chosen)]
        proof: Refutation = outside(len(chosen), variety)
        for atom in variety:
            proof = split(atom, choose([*chosen, atom]), proof)
        return proof

    return choose([])


class Nullstellensatz:
    """Where a product vanishes on the zeros of the equations, a power of it is in their ideal."""

    def __init__(self, equations: Sequence[Atom]) -> None:
        if not equations:
            raise NotCovered
        self._equations = equations
        names = variable_names(equations[0].poly.context())
        self._ideal = Ideal([atom.poly for atom in equations], names)

    def refute(self, nonzeros: Sequence[Atom]) -> Refutation:
        """The identity, with no factor that it could do without."""
        factors = list(nonzeros)
        while (cofactors := self._cofactors(factors)) is None:
            # The test for the radical needs a whole basis, so the low powers are tried first.
            late = len(factors) == _LOW_POWERS * len(nonzeros)
            if late and not self._ideal.radical_contains(self._product(nonzeros)):
                raise NotCovered
            factors += nonzeros
        for factor in sorted(factors, key=lambda atom: -len(atom.poly)):
            fewer = list(factors)
            fewer.remove(factor)
            if (found := self._cofactors(fewer)) is not None:
                factors, cofactors = fewer, found
        return identity(factors, zip(cofactors, self._equations, strict=True))

    def _cofactors(self, factors: Sequence[Atom]) -> tuple[Poly, ...] | None:
        return self._ideal.cofactors(self._product(factors))

    def _product(self, factors: Sequence[Atom]) -> Poly:
        return prod((factor.poly for factor in factors), start=self._ideal.ring.constant(1))
