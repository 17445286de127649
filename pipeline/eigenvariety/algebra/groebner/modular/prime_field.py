"""The integers modulo a prime below 2^31, as the coefficients of F4."""

import numpy as np

from eigenvariety.algebra.arrays import Array, offsets
from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.groebner.f4.matrix import Blocks, Matrix, Remainders
from eigenvariety.algebra.groebner.modular import sparse
from eigenvariety.algebra.groebner.modular.sparse import Layout, Rows
from eigenvariety.algebra.monomial.orders import Order


def polynomials(layout: Layout, rows: Rows, coefficients: Array) -> Batch:
    """Consecutive rows as polynomials."""
    return Batch(layout.monomials.take(rows.columns, 0), coefficients, offsets(rows.lengths))


class PrimeField:
    """Coefficients are residues from 1 to the prime less 1. Results are monic."""

    skipped = False

    def __init__(self, prime: int) -> None:
        self.prime = prime

    def echelon(self, matrix: Matrix, blocks: Blocks, order: Order, may_skip: bool) -> Batch:
        """The reduced echelon form of the remainders of the targets."""
        layout = Layout(matrix, blocks, order, matrix.pool.starts)
        values = matrix.pool.residues(self.prime)
        found = sparse.echelon(layout, layout.targets, values, self.prime)
        return polynomials(layout, found.rows, found.values.astype(np.int64))

    def remainders(self, matrix: Matrix, blocks: Blocks, order: Order) -> Remainders:
        """The targets, reduced by the reducers alone."""
        layout = Layout(matrix, blocks, order, matrix.pool.starts)
        values, table = matrix.pool.residues(self.prime), sparse.Table(layout, matrix.target_count)
        reducers = table.reducers(layout.reducers, values, self.prime)
        parts = []
        for first, part in table.parts(layout.targets):
            columns, cells = table.reduce(part, values, [reducers], self.prime)
            lanes, places = cells.T.nonzero()
            rows = layout.target_numbers[first + lanes]
            parts.append((rows, layout.column_numbers[columns[places]], cells[places, lanes]))
        rows, columns, entries = map(np.concatenate, zip(*parts, strict=True))
        return Remainders(rows, columns, entries, np.ones(matrix.target_count, np.int64))
