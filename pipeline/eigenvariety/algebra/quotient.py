"""The quotient ring of an ideal with finitely many zeros, as linear algebra."""

import operator
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from flint import fmpq, fmpq_mat, fmpq_poly

from eigenvariety.algebra.arrays import row_labels
from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.groebner import normal_forms
from eigenvariety.algebra.monomial import hilbert, orders
from eigenvariety.algebra.monomial.divisibility import DivisorIndex

Monomial = tuple[int, ...]

# Beyond this dimension, dense matrices cost more than they save.
_LARGEST_QUOTIENT = 1500


class Quotient:
    """A finite-dimensional Q[x]/I, with the standard monomials of a grevlex basis as its basis."""

    def __init__(self, basis: Batch) -> None:
        self._basis = basis
        self._steps = np.eye(basis.variable_count, dtype=np.int32)
        index, layers = DivisorIndex(basis.leads), [Batch.one(basis.variable_count).exponents]
        while len(layers[-1]):
            above = (layers[-1][:, None] + self._steps).reshape(-1, basis.variable_count)
            above = above[np.unique(row_labels(above), return_index=True)[1]]
            layers.append(above[index.find(above) < 0])
        self.monomials = np.concatenate(layers)

    @staticmethod
    def is_small(basis: Batch) -> bool:
        """Whether the ideal is proper, and its quotient small enough for dense matrices."""
        leads = basis.leads
        pure_powers = leads[(leads > 0).sum(axis=1) == 1]
        return (
            0 < len(pure_powers) == basis.variable_count
            and hilbert.degree(leads) <= _LARGEST_QUOTIENT
        )

    def __len__(self) -> int:
        return len(self.monomials)

    @cached_property
    def multiplications(self) -> list[fmpq_mat]:
        """For each variable, the matrix by which it acts on columns of coordinates."""
        size, count = self.monomials.shape
        products = (self._steps[:, None] + self.monomials).reshape(-1, count)
        found = normal_forms(Batch.from_monomials(products), self._basis, orders.grevlex(count))
        place = {tuple(monomial): row for row, monomial in enumerate(self.monomials.tolist())}
        matrices = [fmpq_mat(size, size) for _ in range(count)]
        terms = found.remainders
        inputs, scales = found.inputs.tolist(), found.scales.tolist()
        for owner, monomial, value in zip(
            terms.owners.tolist(),
            terms.exponents.tolist(),
            terms.coefficients.tolist(),
            strict=True,
        ):
            variable, column = divmod(inputs[owner], size)
            matrices[variable][place[tuple(monomial)], column] = fmpq(value, scales[owner])
        return matrices

    def one(self) -> fmpq_mat:
        """The coordinates of 1."""
        return fmpq_mat(len(self), 1, [1] + [0] * (len(self) - 1))

    def action(self, form: Sequence[int]) -> fmpq_mat:
        """The matrix of the linear form with these coefficients."""
        terms = (m * c for m, c in zip(self.multiplications, form, strict=True) if c)
        return sum(terms, fmpq_mat(len(self), len(self)))

    def evaluate(self, polynomials: Sequence[fmpq_poly], action: fmpq_mat) -> list[fmpq_mat]:
        """The coordinates of each polynomial in the element that has this action."""
        powers = [self.one()]
        for _ in range(max(polynomial.degree() for polynomial in polynomials)):
            powers.append(action * powers[-1])
        return [
            sum(map(operator.mul, powers, polynomial.coeffs()), fmpq_mat(len(self), 1))
            for polynomial in polynomials
        ]

    def terms(self, element: fmpq_mat) -> dict[Monomial, fmpq]:
        """The polynomial with these coordinates."""
        return dict(zip(map(tuple, self.monomials.tolist()), element.entries(), strict=True))
