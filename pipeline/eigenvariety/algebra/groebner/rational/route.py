"""Chooses whether to reduce a matrix over Q directly or modulo primes. It affects only the time.

The limits are where the two ways were measured to break even.
"""

import numpy as np

from eigenvariety.algebra.groebner.f4.matrix import Blocks, Matrix
from eigenvariety.algebra.groebner.modular import kernels

# Each prime has a fixed price. So a typical block needs this many entries, and further ones for
# each bit of the coefficients.
_LEAST_ENTRIES = 4000
_ENTRIES_PER_BIT = 50
# While a typical block's targets times the bits stay below this, machine integers do better.
_LEAST_TARGET_BITS = 200
# A matrix is very sparse if its dense remainders have so many cells, and so many for each entry.
_LEAST_CELLS = 100_000
_CELLS_PER_ENTRY = 50
# How much more there is to gain without proof, since nothing is then lifted on the way.
_ADVANTAGE_UNPROVED = 5


def _is_very_sparse(matrix: Matrix, blocks: Blocks) -> bool:
    count = matrix.target_count
    if count * len(matrix.monomials) < _LEAST_CELLS:
        return False
    free = blocks.widths - np.bincount(blocks.of_row[count:], minlength=len(blocks.widths))
    cells = free[blocks.of_row[:count]].sum()
    return bool(cells >= _LEAST_CELLS + _CELLS_PER_ENTRY * len(matrix.columns))


def goes_by_primes(matrix: Matrix, blocks: Blocks, proved: bool = True) -> bool:
    """Whether the way by primes is likely the quicker one."""
    entries, advantage = len(matrix.columns), 1 if proved else _ADVANTAGE_UNPROVED
    if matrix.pool.coefficients.dtype != object and _is_very_sparse(matrix, blocks):
        return True
    if entries < _LEAST_ENTRIES:
        return False
    sizes, height = np.bincount(blocks.of_row, matrix.lengths), matrix.pool.heights().max()
    # The typical block is that of an entry taken at random.
    typical_entries = sizes @ sizes / entries
    typical_targets = sizes[blocks.of_row[: matrix.target_count]].sum() / entries
    direct_seconds = entries * (5e-9 * typical_targets * (1 + height / 200) + 1.3e-8 * height)
    return (
        typical_entries >= _LEAST_ENTRIES + _ENTRIES_PER_BIT * height / advantage
        and typical_targets * height >= _LEAST_TARGET_BITS
        and kernels.compiled(gain=direct_seconds * advantage) is not None
    )
