"""The rationals as the coefficients of F4. Polynomials are kept integral and primitive.

A matrix is reduced directly, or else modulo primes. Both ways give the same, exact result.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from eigenvariety.algebra.arrays import Array
from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.groebner.f4.matrix import Blocks, Matrix, Remainders
from eigenvariety.algebra.groebner.modular.prime_field import polynomials
from eigenvariety.algebra.groebner.modular.sparse import PRIME_LIMIT, Layout
from eigenvariety.algebra.groebner.rational import proof, route, trace
from eigenvariety.algebra.groebner.rational.echelon import echelon_form
from eigenvariety.algebra.groebner.rational.reduction import reduce_rows
from eigenvariety.algebra.monomial.orders import Order
from eigenvariety.arithmetic.modular import primes


def sparing(candidates: Iterator[int], *batches: Batch) -> Iterator[int]:
    """The primes that divide no leading coefficient."""
    return (p for p in candidates if all(b.residues(p)[b.starts[:-1]].all() for b in batches))


def _primes(*batches: Batch) -> Iterator[int]:
    """Each matrix gets the same primes, so that the basis can keep its residues."""
    return sparing(primes(PRIME_LIMIT, step=-1), *batches)


class Rationals:
    """Every element that it returns lies in the span of the matrix's rows."""

    def __init__(self) -> None:
        self.skipped = False

    def echelon(self, matrix: Matrix, blocks: Blocks, order: Order, may_skip: bool) -> Batch:
        """The reduced echelon form of the remainders of the targets, or of the useful ones."""
        rows, pool = np.arange(matrix.target_count), matrix.pool
        if route.goes_by_primes(matrix, blocks):
            new = _by_primes(Layout(matrix, blocks, order, pool.starts), pool, may_skip)
            self.skipped |= may_skip and len(new) < len(rows)
            return new
        if may_skip and pool.coefficients.dtype == object:
            layout, prime = Layout(matrix, blocks, order, pool.starts), next(_primes(pool))
            step = trace.LearnedMatrix(layout, pool.residues(prime), prime)
            rows = layout.target_numbers[step.learned.useful]
            self.skipped |= len(rows) < matrix.target_count
        return echelon_form(matrix, blocks, reduce_rows(matrix, blocks, rows), order)

    def remainders(self, matrix: Matrix, blocks: Blocks, order: Order) -> Remainders:
        """The targets, reduced by the reducers alone."""
        return reduce_rows(matrix, blocks)


def _replay(step: trace.LearnedMatrix, pool: Batch, prime: int) -> Array | None:
    return step.replay(pool.residues(prime), prime)


def _by_primes(layout: Layout, pool: Batch, may_skip: bool) -> Batch:
    """Learn, replay and lift, until the result is proved.

    The proof shows that the targets lie in the span of the reducers and the new rows. The reducers
    and the useful targets are as many as those, and independent over Q, since they are so modulo
    the first prime. So both span the same space, and the new rows lie in the ideal.
    """
    source = _primes(pool)
    while True:
        prime = next(source)
        step = trace.LearnedMatrix(layout, pool.residues(prime), prime)
        rows = step.learned.rows
        image = polynomials(layout, rows, step.learned.values)
        new = trace.lift(image, prime, partial(_replay, step, pool), source)
        if new is not None:
            targets = step.useful if may_skip else layout.targets
            stages = [(layout.reducers, pool), (rows, new)]
            if proof.reduce_to_zero(layout, targets, stages, _primes(pool, new)):
                return new
