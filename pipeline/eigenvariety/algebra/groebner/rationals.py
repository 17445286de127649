"""The rationals as the coefficients of F4. Polynomials are kept integral and primitive."""

import numpy as np

from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.groebner import sparse
from eigenvariety.algebra.groebner.echelon import echelon_form
from eigenvariety.algebra.groebner.matrix import Blocks, Matrix, Remainders
from eigenvariety.algebra.groebner.prime_field import kernel_for
from eigenvariety.algebra.groebner.reduction import reduce_rows
from eigenvariety.algebra.groebner.sparse import Layout
from eigenvariety.algebra.orders import Order
from eigenvariety.arithmetic.modular import primes


class Rationals:
    """Every result is exact."""

    def __init__(self) -> None:
        self.skipped = False

    def echelon(self, matrix: Matrix, blocks: Blocks, order: Order, may_skip: bool) -> Batch:
        """The reduced echelon form of the remainders of the targets, or of the useful ones."""
        rows, pool = np.arange(matrix.target_count), matrix.pool
        if may_skip and pool.coefficients.dtype == object:
            layout = Layout(matrix, blocks, order, pool.starts)
            candidates = primes(sparse.PRIME_LIMIT, step=-1)
            prime = next(p for p in candidates if pool.residues(p)[pool.starts[:-1]].all())
            values = pool.residues(prime)
            learned = sparse.echelon(layout, layout.targets, values, prime, kernel_for(matrix))
            rows = layout.target_numbers[learned.useful]
            self.skipped |= len(rows) < matrix.target_count
        return echelon_form(matrix, blocks, reduce_rows(matrix, blocks, rows), order)

    def remainders(self, matrix: Matrix, blocks: Blocks, order: Order) -> Remainders:
        """The targets, reduced by the reducers alone."""
        return reduce_rows(matrix, blocks)
