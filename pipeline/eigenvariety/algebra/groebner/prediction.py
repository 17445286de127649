"""Predicts modulo a prime which rows of a matrix are worth reducing over Q."""

from dataclasses import replace

import numpy as np
from flint import nmod_mat

from eigenvariety.algebra.arrays import Array
from eigenvariety.algebra.groebner.echelon import block_tables
from eigenvariety.algebra.groebner.matrix import Matrix
from eigenvariety.algebra.groebner.reduction import Blocks, reduce_rows
from eigenvariety.algebra.orders import Order
from eigenvariety.arithmetic.linear import echelon
from eigenvariety.arithmetic.modular import primes

# Products of two residues leave room in a word for a sum over millions of reducers.
FIRST_PRIME = 1_048_583


def _monic_residues(matrix: Matrix) -> tuple[Matrix, int]:
    """The matrix modulo the first prime that divides no leading coefficient."""
    leading = matrix.values[matrix.starts[:-1]].tolist()
    prime = next(p for p in primes(FIRST_PRIME) if all(value % p for value in leading))
    inverses = np.array([pow(int(value % prime), -1, prime) for value in leading])
    residues = (matrix.values % prime).astype(np.int64)
    return replace(matrix, values=residues * inverses.repeat(matrix.lengths) % prime), prime


def independent_rows(matrix: Matrix, blocks: Blocks, order: Order) -> Array:
    """Targets whose remainders are a basis of all remainders, unless the prime is unlucky."""
    residues, prime = _monic_residues(matrix)
    remainders = reduce_rows(residues, blocks, modulus=prime)
    chosen = []
    if len(remainders.rows):
        for rows, _, table in block_tables(residues, blocks, remainders, order):
            chosen += rows[echelon(nmod_mat(table.T.tolist(), prime))[1]].tolist()
    return np.array(chosen, np.int64)
