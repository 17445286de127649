"""The rationals as the coefficients of F4. Polynomials are kept integral and primitive.

A matrix is reduced directly, or else modulo primes. Both ways give the same, exact result.
"""

from collections.abc import Iterator
from functools import partial
from types import ModuleType

import numpy as np

from eigenvariety.algebra.arrays import Array
from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.groebner import kernels, proof, trace
from eigenvariety.algebra.groebner.echelon import echelon_form
from eigenvariety.algebra.groebner.matrix import Blocks, Matrix, Remainders
from eigenvariety.algebra.groebner.prime_field import kernel_for, polynomials
from eigenvariety.algebra.groebner.reduction import reduce_rows
from eigenvariety.algebra.groebner.sparse import PRIME_LIMIT, Layout
from eigenvariety.algebra.orders import Order
from eigenvariety.arithmetic.modular import primes

# The least entries of a typical block that is reduced modulo primes, and the further ones for each
# bit of the coefficients.
_LEAST_ENTRIES = 4000
_ENTRIES_PER_BIT = 50
# While a typical block's targets times the bits stay below this, machine integers do better.
_LEAST_TARGET_BITS = 200


def sparing(candidates: Iterator[int], *batches: Batch) -> Iterator[int]:
    """The primes that divide no leading coefficient."""
    return (p for p in candidates if all(b.residues(p)[b.starts[:-1]].all() for b in batches))


def _primes(*batches: Batch) -> Iterator[int]:
    """Each matrix gets the same primes, so that the basis can keep its residues."""
    return sparing(primes(PRIME_LIMIT, step=-1), *batches)


def modular_kernel(
    matrix: Matrix, blocks: Blocks, entries_per_bit: int = _ENTRIES_PER_BIT
) -> ModuleType | None:
    """The loops with which to reduce modulo primes, or None if the direct way is likely quicker.

    Each prime has a fixed price, so the blocks must be large for the size of the coefficients.
    """
    entries = len(matrix.columns)
    if entries < _LEAST_ENTRIES:
        return None
    sizes, height = np.bincount(blocks.of_row, matrix.lengths), matrix.pool.heights().max()
    # The typical block is that of an entry taken at random.
    typical_entries = sizes @ sizes / entries
    typical_targets = sizes[blocks.of_row[: matrix.target_count]].sum() / entries
    if (
        typical_entries < _LEAST_ENTRIES + entries_per_bit * height
        or typical_targets * height < _LEAST_TARGET_BITS
    ):
        return None
    return kernels.compiled(gain=2e-6 * entries + 2e-9 * entries * height)


class Rationals:
    """Every element that it returns lies in the span of the matrix's rows."""

    def __init__(self) -> None:
        self.skipped = False

    def echelon(self, matrix: Matrix, blocks: Blocks, order: Order, may_skip: bool) -> Batch:
        """The reduced echelon form of the remainders of the targets, or of the useful ones."""
        rows, pool = np.arange(matrix.target_count), matrix.pool
        if kernel := modular_kernel(matrix, blocks):
            new = _by_primes(Layout(matrix, blocks, order, pool.starts), pool, kernel, may_skip)
            self.skipped |= may_skip and len(new) < len(rows)
            return new
        if may_skip and pool.coefficients.dtype == object:
            layout, prime = Layout(matrix, blocks, order, pool.starts), next(_primes(pool))
            step = trace.Step(layout, pool.residues(prime), prime, kernel_for(matrix))
            rows = layout.target_numbers[step.learned.useful]
            self.skipped |= len(rows) < matrix.target_count
        return echelon_form(matrix, blocks, reduce_rows(matrix, blocks, rows), order)

    def remainders(self, matrix: Matrix, blocks: Blocks, order: Order) -> Remainders:
        """The targets, reduced by the reducers alone."""
        return reduce_rows(matrix, blocks)


def _replay(step: trace.Step, pool: Batch, prime: int) -> Array | None:
    return step.replay(pool.residues(prime), prime)


def _by_primes(layout: Layout, pool: Batch, kernel: ModuleType, may_skip: bool) -> Batch:
    """Learn, replay and lift, until the result is proved.

    The proof shows that the targets lie in the span of the reducers and the new rows. The reducers
    and the useful targets are as many as those, and independent over Q, since they are so modulo
    the first prime. So both span the same space, and the new rows lie in the ideal.
    """
    source = _primes(pool)
    while True:
        prime = next(source)
        step = trace.Step(layout, pool.residues(prime), prime, kernel)
        rows = step.learned.rows
        image = polynomials(layout, rows, step.learned.values)
        new = trace.lift(image, prime, partial(_replay, step, pool), source)
        if new is not None:
            targets = step.useful if may_skip else layout.targets
            stages = [(layout.reducers, pool), (rows, new)]
            if proof.reduce_to_zero(layout, targets, stages, _primes(pool, new), kernel):
                return new
