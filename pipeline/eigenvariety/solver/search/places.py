"""Reduction modulo a prime, with residues for the parameters and for algebraic numbers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from random import Random
from typing import TypeAlias

from flint import fmpq, nmod_poly

from eigenvariety.arithmetic.fields import Field, Fraction
from eigenvariety.arithmetic.modular import primes
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import as_rational
from eigenvariety.polynomials.terms import Exponents

Point: TypeAlias = tuple[int, ...]  # the residues of a cofactor's coefficients


class Unlucky(Exception):
    """The prime or the residues were special. Another place will do."""


@dataclass(frozen=True)
class Place:
    """A prime below 2³¹, and residues for some variables of a ring, by their positions."""

    prime: int
    values: Mapping[int, int]

    def with_value(self, variable: int, value: int) -> "Place":
        return Place(self.prime, {**self.values, variable: value})

    def inverse(self, residue: int) -> int:
        if not residue % self.prime:
            raise Unlucky
        return pow(residue, -1, self.prime)

    def _residue(self, number: fmpq) -> int:
        return int(number.p) * self.inverse(int(number.q)) % self.prime

    def number(self, poly: Poly) -> int:
        """The residue of a polynomial whose variables all have one."""
        return self._residue(as_rational(poly if poly.is_constant() else poly.subs(self.values)))

    def terms(self, poly: Poly, variables: Sequence[int]) -> dict[Exponents, int]:
        """The residues of the coefficients in the variables that have none."""
        return {
            tuple(int(monomial[k]) for k in variables): self._residue(coefficient)
            for monomial, coefficient in (poly.subs(self.values) if self.values else poly).terms()
        }

    def point(
        self, cofactor: Fraction, variables: Sequence[int], monomials: Sequence[Exponents]
    ) -> Point:
        """The residues of a cofactor's coefficients at these monomials."""
        terms = self.terms(cofactor.numerator, variables)
        scale = self.inverse(self.number(cofactor.denominator))
        return tuple(terms.get(monomial, 0) * scale % self.prime for monomial in monomials)

    def univariate(self, poly: Poly, variable: int) -> nmod_poly:
        terms = self.terms(poly, [variable])
        return nmod_poly([terms.get((k,), 0) for k in range(max(terms)[0] + 1)], self.prime)

    def roots(self, poly: Poly, variable: int) -> list[int]:
        """The simple roots of a polynomial in one variable."""
        return [int(root) for root, times in self.univariate(poly, variable).roots() if times == 1]


def random_places(field: Field) -> Iterator[Place]:
    """Places for the parameters, the same in every run. Each has a random prime, 1 modulo 4."""
    random = Random(0)
    while True:
        prime = next(primes(4 * random.randrange(2**28, 2**29) + 1, -4))
        yield Place(prime, {field.places[p]: random.randrange(1, prime) for p in field.parameters})
