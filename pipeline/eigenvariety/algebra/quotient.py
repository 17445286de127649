"""The quotient ring of an ideal with finitely many zeros, as linear algebra."""

import heapq
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, nmod_mat

from eigenvariety.algebra import hilbert, orders
from eigenvariety.algebra.arrays import Array, integer_array, offsets, row_labels
from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.monomials import DivisorIndex
from eigenvariety.algebra.normal_form import normal_forms

Monomial = tuple[int, ...]

# Beyond this dimension, dense matrices cost more than they save.
_LARGEST_QUOTIENT = 1500


def _monomials(exponents: Array) -> Batch:
    return Batch(exponents, np.ones(len(exponents), np.int64), np.arange(len(exponents) + 1))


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
        found = normal_forms(_monomials(products), self._basis, orders.grevlex(count))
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

    def _one(self) -> fmpq_mat:
        return fmpq_mat(len(self), 1, [1] + [0] * (len(self) - 1))

    def action(self, form: Sequence[int]) -> fmpq_mat:
        """The matrix of the linear form with these coefficients."""
        terms = (m * c for m, c in zip(self.multiplications, form, strict=True) if c)
        return sum(terms, fmpq_mat(len(self), len(self)))

    def evaluate(self, polynomial: fmpq_poly, action: fmpq_mat) -> dict[Monomial, fmpq]:
        """The normal form of a polynomial in the element that has this action."""
        one, value = self._one(), fmpq_mat(len(self), 1)
        for coefficient in reversed(polynomial.coeffs()):
            value = action * value + one * coefficient
        return dict(zip(map(tuple, self.monomials.tolist()), value.entries(), strict=True))

    def basis_in(self, order: orders.Order) -> Batch:
        """The reduced basis under another order, by the method of Faugère, Gianni, Lazard and Mora.

        A prime picks the new standard monomials, and the relations are solved over Q. They are
        the basis if each leads with the expected monomial; if not, the next prime is tried.
        """
        prime = fmpz(2**62)
        while True:
            prime += 1
            if prime.is_prime() and (basis := self._convert(order, int(prime))) is not None:
                return basis

    def _convert(self, order: orders.Order, prime: int) -> Batch | None:
        size, count = self.monomials.shape
        standard: dict[Monomial, list[fmpq]] = {}
        leads: dict[Monomial, list[fmpq]] = {}
        # Sends a vector to its residue modulo the span of the standard ones so far.
        projector = nmod_mat(np.eye(size, dtype=int).tolist(), prime)
        queue = [([0], (0,) * count, self._one(), -1)]
        seen = set()
        while queue:
            _, monomial, vector, variable = heapq.heappop(queue)
            if any(all(a <= b for a, b in zip(lead, monomial, strict=True)) for lead in leads):
                continue
            if variable >= 0:
                vector = self.multiplications[variable] * vector
            residue = projector * nmod_mat(vector.numer_denom()[0], prime)
            pivot = next((row for row, entry in enumerate(residue.entries()) if entry != 0), None)
            if pivot is None:
                leads[monomial] = vector.entries()
                continue
            standard[monomial] = vector.entries()
            row = [projector[pivot, column] / residue[pivot, 0] for column in range(size)]
            projector -= residue * nmod_mat(1, size, row, prime)
            above = self._steps + monomial
            for step, (key, successor) in enumerate(
                zip(order.keys(above).tolist(), map(tuple, above.tolist()), strict=True)
            ):
                if successor not in seen:
                    seen.add(successor)
                    heapq.heappush(queue, (key, successor, vector, step))
        if len(standard) != size:
            return None
        left, right = (fmpq_mat(list(part.values())).transpose() for part in (standard, leads))
        exponents, values, lengths = [], [], []
        for lead, row in zip(leads, left.solve(right).transpose().tolist(), strict=True):
            tail = {monomial: -c for monomial, c in zip(standard, row, strict=True) if c}
            exponents += [lead, *tail]
            values += fmpq_poly([1, *tail.values()]).numer().coeffs()
            lengths.append(1 + len(tail))
        basis = Batch(
            np.array(exponents, np.int32), integer_array(values), offsets(np.array(lengths))
        )
        basis = basis.sorted_by(order)
        return basis if np.array_equal(basis.leads, np.array(list(leads))) else None
