"""Matrices modulo a prime below 2³¹, as numpy arrays, which are cheap to slice and to stack."""

from typing import TypeAlias

import numpy as np
from flint import nmod_mat, nmod_poly
from numpy.typing import NDArray

from eigenvariety.arithmetic import linear
from eigenvariety.solver.search.budget import Budget

Array: TypeAlias = NDArray[np.int64]

# Handing an entry to FLINT and back costs as much as updating it this many times in numpy.
_CONVERSION = 30
_SMALL, _LARGEST_CONVERTED = 2_000, 3_000_000


def zeros(*shape: int) -> Array:
    return np.zeros(shape, np.int64)


def identity(size: int) -> Array:
    return np.eye(size, dtype=np.int64)


def to_flint(matrix: Array, prime: int) -> nmod_mat:
    return nmod_mat(*matrix.shape, matrix.ravel().tolist(), prime)


def times(left: Array, right: Array, prime: int) -> Array:
    """The product. Halves of 16 bits keep every sum exact."""
    if left.size + right.size < _SMALL:
        return (((left >> 16) @ right % prime << 16) + (left & 0xFFFF) @ right) % prime
    a, b, c, d = (part.astype(float) for m in (left, right) for part in (m >> 16, m & 0xFFFF))
    total = (a @ c).astype(np.int64) % prime
    total = ((total << 16) + (a @ d + b @ c).astype(np.int64)) % prime
    return ((total << 16) + (b @ d).astype(np.int64)) % prime


def evaluated(poly: nmod_poly, matrix: Array, prime: int) -> Array:
    """A monic polynomial of positive degree at a square matrix."""
    *lower, second, _ = map(int, poly.coeffs())
    one = identity(len(matrix))
    total = (matrix + second * one) % prime
    for coefficient in reversed(lower):
        total = (times(total, matrix, prime) + coefficient * one) % prime
    return total


def echelon(matrix: Array, prime: int, budget: Budget) -> tuple[Array, list[int]]:
    """The nonzero rows of the reduced echelon form, and their pivots.

    The elimination touches nonzero entries only. Once the matrix has filled in, FLINT takes over.
    """
    matrix = matrix[matrix.any(axis=1)]
    unused = np.ones(len(matrix), bool)
    chosen, pivots, work = [], [], 0
    for column in np.flatnonzero(matrix.any(axis=0)).tolist():
        if matrix.size < _SMALL or matrix.size < min(work // _CONVERSION, _LARGEST_CONVERTED):
            return _dense_echelon(matrix, prime)
        rows = matrix[:, column].nonzero()[0]
        if not (usable := rows[unused[rows]]).size:
            continue
        budget.check()
        row = usable[0]
        support = matrix[row].nonzero()[0]
        pivot = matrix[row, support] * pow(int(matrix[row, column]), -1, prime) % prime
        block = rows[:, None], support
        matrix[block] = (matrix[block] - matrix[rows, column, None] * pivot) % prime
        matrix[row, support], unused[row] = pivot, False
        chosen.append(row)
        pivots.append(column)
        work += rows.size * support.size
    return matrix[chosen], pivots


def _dense_echelon(matrix: Array, prime: int) -> tuple[Array, list[int]]:
    reduced, pivots = linear.echelon(to_flint(matrix, prime))
    entries = np.fromiter(map(int, reduced.entries()), np.int64, len(pivots) * matrix.shape[1])
    return entries.reshape(len(pivots), -1), pivots


def free_columns(pivots: list[int], width: int) -> list[int]:
    return sorted(set(range(width)).difference(pivots))


def kernel(matrix: Array, prime: int, budget: Budget) -> tuple[Array, list[int]]:
    """A basis of the right kernel in columns, and the rows in which it is the identity."""
    reduced, pivots = echelon(matrix, prime, budget)
    free = free_columns(pivots, matrix.shape[1])
    basis = zeros(matrix.shape[1], len(free))
    basis[free, range(len(free))] = 1
    basis[pivots] = -reduced[:, free] % prime
    return basis, free
