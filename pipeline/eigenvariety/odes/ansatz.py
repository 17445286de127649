"""Eigenfunctions with unknown coefficients, and the equations H (Section 2.3 of the paper)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import NamedTuple

from eigenvariety.odes.eigenpair import Eigenpair
from eigenvariety.odes.independence import jacobian_minors
from eigenvariety.odes.system import System
from eigenvariety.polynomials import Poly, convert, format_polynomial, name_key, primitive, ring
from eigenvariety.polynomials.terms import exponents_through, places_of

# The letters of the numerator and the denominator of each eigenfunction; the first are the paper's.
_LETTERS = ("cd", "km", "pq", "uv")


class Unknowns(NamedTuple):
    """The names of an eigenvalue and of the coefficients of a numerator and a denominator."""

    eigenvalue: str
    numerator: tuple[str, ...]
    denominator: tuple[str, ...]

    @property
    def names(self) -> tuple[str, ...]:
        return (self.eigenvalue, *self.numerator, *self.denominator)


@dataclass(frozen=True)
class Ansatz:
    """This many candidates P/R for a family of systems, with the highest degrees of P and R."""

    family: System
    numerator: int
    denominator: int
    eigenfunctions: int = 1

    @cached_property
    def unknowns(self) -> tuple[Unknowns, ...]:
        """One set for each candidate. A letter that the family uses is doubled."""
        taken = {name_key(name) for name in (*self.family.state, *self.family.parameters)}

        def fresh(stem: str, suffixes: Sequence[object]) -> tuple[str, ...]:
            while any(name_key(f"{stem}{suffix}") in taken for suffix in suffixes):
                stem += stem[-1]
            return tuple(f"{stem}{suffix}" for suffix in suffixes)

        def coefficients(stem: str, degree: int) -> tuple[str, ...]:
            return fresh(stem, range(len(exponents_through(self.family.dimension, degree))))

        count = self.eigenfunctions
        eigenvalues = fresh("lam", range(1, count + 1) if count > 1 else [""])
        return tuple(
            Unknowns(value, coefficients(p, self.numerator), coefficients(r, self.denominator))
            for value, (p, r) in zip(eigenvalues, map(tuple, _LETTERS[:count]), strict=True)
        )

    @property
    def eigenvalue_names(self) -> tuple[str, ...]:
        return tuple(unknowns.eigenvalue for unknowns in self.unknowns)

    @cached_property
    def unknown_names(self) -> tuple[str, ...]:
        return tuple(name for unknowns in self.unknowns for name in unknowns.names)

    @cached_property
    def variables(self) -> tuple[str, ...]:
        """The variables of H."""
        return (*self.unknown_names, *self.family.parameters)

    @cached_property
    def system(self) -> System:
        """The family in the ring of this problem: the state, then the variables of H."""
        return self.family.over(ring(self.family.state + self.variables))

    @cached_property
    def eigenpairs(self) -> tuple[Eigenpair, ...]:
        """The candidates, in the ring of ``system``."""
        context = self.system.ring

        def polynomial(names: Sequence[str], degree: int) -> Poly:
            terms = zip(places_of(context, names), self.system.monomials(degree), strict=True)
            return sum(context.gen(place) * monomial for place, monomial in terms)

        return tuple(
            Eigenpair(
                polynomial([value], 0),
                polynomial(p, self.numerator),
                polynomial(r, self.denominator),
            )
            for value, p, r in self.unknowns
        )

    @property
    def scale(self) -> Poly:
        """The family's denominator, in the ring of H. An unknown λ is this times the eigenvalue."""
        return convert(self.family.ring.constant(1) * self.family.denominator, ring(self.variables))

    @property
    def nonzero(self) -> Poly:
        """The product of the eigenvalues and the scale. No solution counts where it is 0."""
        context = ring(self.variables)
        return prod(map(context.gen, places_of(context, self.eigenvalue_names)), start=self.scale)

    def equations(self) -> list[Poly]:
        """H: the conditions under which every candidate is an eigenpair."""
        return self._coefficients(pair.residual(self.system) for pair in self.eigenpairs)

    @cached_property
    def dependence(self) -> tuple[Poly, ...]:
        """Polynomials in the unknowns that all vanish exactly when the candidates are dependent."""
        minors = jacobian_minors([pair.gradient(self.system) for pair in self.eigenpairs])
        found = map(primitive, self._coefficients(minors))
        return tuple({format_polynomial(poly): poly for poly in found}.values())

    def _coefficients(self, polys: Iterable[Poly]) -> list[Poly]:
        """A polynomial vanishes for every state when the coefficient of each monomial does."""
        return [
            convert(coefficient, ring(self.variables))
            for poly in polys
            for _, coefficient in sorted(self.system.coefficients_of(poly).items())
        ]
