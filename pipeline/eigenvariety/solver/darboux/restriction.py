"""Weil's restriction of scalars: algebraic coefficients modulo a prime, all conjugates at once.

Interpolation dictates the residues of the parameters, and there the relations of the base need
have no root. So the base is reduced to an algebra over the prime field, and a number to the matrix
by which it multiplies. Traces lead back: those of an integral number lie in Z[parameters].
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import product
from math import prod

import numpy as np

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields import Field
from eigenvariety.arithmetic.fields.reductions import Reduction, Unlucky
from eigenvariety.arithmetic.linear.modular import Array, echelon, identity, times, zeros
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import dot
from eigenvariety.polynomials.terms import degree_in


class Restriction:
    """The base of a field as a vector space over Q(parameters), with a basis of monomials."""

    def __init__(self, field: Field) -> None:
        self.field, self.steps = field, field.base_steps()
        self.places = [place for place, _ in self.steps]
        self.exponents = list(product(*(range(degree_in(r, [k])) for k, r in self.steps)))
        self.degree = len(self.exponents)
        generators = list(map(field.ring.gen, self.places))
        basis = [prod(map(pow, generators, powers), start=field.one) for powers in self.exponents]
        self.products = [[field.reduce(g * element) for element in basis] for g in generators]

    def from_traces(self, traces: Sequence[Poly]) -> Poly:
        """The number with these traces against the basis, times one that is always the same."""
        return self.field.reduce(dot(traces, self._dual_basis))

    @cached_property
    def _dual_basis(self) -> list[Poly]:
        """By Euler, the dual of θᵏ is the quotient of θ's relation m by θᵏ⁺¹, over m′(θ)."""
        one, gen = self.field.one, self.field.ring.gen
        pairs = (zip(self.steps, powers, strict=True) for powers in self.exponents)
        return [prod((m // gen(g) ** (k + 1) for (g, m), k in row), start=one) for row in pairs]

    def at(self, reduction: Reduction) -> "Algebra":
        return Algebra(self, reduction)


class Algebra:
    """The base modulo a prime. Of the reduction, only the residues of the parameters count."""

    def __init__(self, restriction: Restriction, reduction: Reduction) -> None:
        values = {k: v for k, v in reduction.values.items() if k not in restriction.places}
        self.restriction, self.prime = restriction, reduction.prime
        self._reduction = Reduction(self.prime, values)
        self.generators = [
            np.array(list(map(self.coordinates, row)), np.int64).T for row in restriction.products
        ]
        self.basis = self.basis_in(self.generators, restriction.degree)

    def coordinates(self, number: Poly) -> list[int]:
        terms = self._reduction.terms(number, self.restriction.places)
        return [terms.get(powers, 0) for powers in self.restriction.exponents]

    def basis_in(self, generators: Sequence[Array], size: int) -> Array:
        """The matrices of the basis on a module of this size, from those of the generators."""
        found = {self.restriction.exponents[0]: identity(size)}
        for powers in self.restriction.exponents[1:]:
            k = next(k for k, power in enumerate(powers) if power)
            lower = tuple(power - (j == k) for j, power in enumerate(powers))
            found[powers] = times(generators[k], found[lower], self.prime)
        return np.stack(list(found.values()))

    def matrices(self, numbers: Sequence[Poly]) -> Array:
        """For each number, the matrix by which it multiplies."""
        rows = np.array(list(map(self.coordinates, numbers)), np.int64)
        return self._combined(rows.reshape(len(numbers), len(self.basis)))

    def with_traces(self, traces: Array, budget: Budget) -> Array:
        """The matrices of the numbers whose traces against the basis are the rows."""
        size = len(self.basis)
        if size == 1:
            return traces[:, :, None]
        gram = times(self.basis.reshape(size, -1), self._transposed.T, self.prime)
        reduced, pivots = echelon(np.hstack([gram, traces.T]), self.prime, budget)
        if pivots != list(range(size)):
            raise Unlucky
        return self._combined(reduced[:, size:].T)

    @property
    def _transposed(self) -> Array:
        return self.basis.transpose(0, 2, 1).reshape(len(self.basis), -1)

    def traces(self, matrices: Array) -> Array:
        """For the matrix of each number, a row of its traces against the basis."""
        flat = matrices.reshape(len(matrices), -1)
        return times(flat, self._transposed.T, self.prime)

    def _combined(self, rows: Array) -> Array:
        size = len(self.basis)
        if not len(rows):
            return zeros(0, size, size)
        return times(rows, self.basis.reshape(size, -1), self.prime).reshape(-1, size, size)
