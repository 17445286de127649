"""Matrices modulo a prime below 2³¹, as numpy arrays.

The search slices and stacks its matrices at every step. FLINT's cannot do that, and moving an
entry to FLINT and back takes ten times as long as its share of the elimination there.
"""

from math import isqrt
from typing import TypeAlias

import numpy as np
from flint import fmpz_mat, nmod_mat, nmod_poly
from numpy.typing import NDArray

from eigenvariety.arithmetic.budget import Budget

Array: TypeAlias = NDArray[np.int64]

_FEW_PRODUCTS = 20_000  # up to here, integer arithmetic beats the conversions to floating point
_FEW_ENTRIES = 300  # up to here, the way to FLINT and back beats numpy's cost for each call
_FEW_ROWS = 24  # up to here, one pivot at a time beats matrix products


def zeros(*shape: int) -> Array:
    return np.zeros(shape, np.int64)


def identity(size: int) -> Array:
    return np.eye(size, dtype=np.int64)


def characteristic(matrix: Array, prime: int) -> nmod_poly:
    return nmod_mat(fmpz_mat(matrix.tolist()), prime).charpoly()


def times(left: Array, right: Array, prime: int) -> Array:
    """The product. Halves of 16 bits keep every sum exact."""
    if max(left.size * right.shape[-1], left.shape[-2] * right.size) < _FEW_PRODUCTS:
        return (((left >> 16) @ right % prime << 16) + (left & 0xFFFF) @ right) % prime
    a, b, c, d = (part.astype(float) for m in (left, right) for part in (m >> 16, m & 0xFFFF))
    total = (a @ c).astype(np.int64) % prime
    total = ((total << 16) + (a @ d + b @ c).astype(np.int64)) % prime
    return ((total << 16) + (b @ d).astype(np.int64)) % prime


def evaluated(poly: nmod_poly, matrix: Array, prime: int, budget: Budget) -> Array:
    """A nonconstant polynomial at a square matrix, by Paterson and Stockmeyer's method."""
    coefficients, step = list(map(int, poly.coeffs())), isqrt(poly.degree())
    budget.check(step * matrix.size)
    powers = [identity(len(matrix)), matrix]
    while len(powers) <= step:
        powers.append(times(powers[-1], matrix, prime))
    total = zeros(*matrix.shape)
    for start in reversed(range(0, len(coefficients), step)):
        budget.check()
        if total.any():
            total = times(total, powers[step], prime)
        for coefficient, power in zip(coefficients[start : start + step], powers, strict=False):
            total = (total + coefficient * power) % prime
    return total


def echelon(matrix: Array, prime: int, budget: Budget) -> tuple[Array, list[int]]:
    """The nonzero rows of the reduced echelon form, and their pivots."""
    if 0 < matrix.size <= _FEW_ENTRIES:
        form, rank = nmod_mat(fmpz_mat(matrix.tolist()), prime).rref()
        width = matrix.shape[1]
        reduced = np.fromiter(map(int, form.entries()), np.int64, rank * width).reshape(rank, width)
        return reduced, (reduced != 0).argmax(axis=1).tolist()
    reduced, pivots = _eliminated(matrix, prime, budget)
    return reduced[np.argsort(pivots)], sorted(pivots)


def _eliminated(matrix: Array, prime: int, budget: Budget) -> tuple[Array, list[int]]:
    """The same rows in any order. Each half clears its pivots from the other."""
    budget.check()
    matrix = matrix[matrix.any(axis=1)]
    if len(matrix) <= _FEW_ROWS:
        return _one_pivot_at_a_time(matrix, prime)
    upper, lower = matrix[: len(matrix) // 2], matrix[len(matrix) // 2 :]
    upper, first = _eliminated(upper, prime, budget)
    _clear(lower, upper, first, prime)
    lower, second = _eliminated(lower, prime, budget)
    _clear(upper, lower, second, prime)
    return np.vstack([upper, lower]), first + second


def _clear(matrix: Array, reduced: Array, pivots: list[int], prime: int) -> None:
    """Subtract multiples of reduced rows, in place, passing over zero rows and columns."""
    factors = matrix[:, pivots]
    rows, used = np.flatnonzero(factors.any(axis=1)), factors.any(axis=0)
    if rows.size:
        matrix[:, pivots], reduced = 0, reduced[used]
        reduced[:, pivots] = 0
        columns = np.flatnonzero(reduced.any(axis=0))
        block, product = (rows[:, None], columns), (factors[rows][:, used], reduced[:, columns])
        matrix[block] = (matrix[block] - times(*product, prime)) % prime


def _one_pivot_at_a_time(matrix: Array, prime: int) -> tuple[Array, list[int]]:
    columns = np.flatnonzero(matrix.any(axis=0))
    packed, kept, pivots = matrix.take(columns, axis=1), [], []
    for k, row in enumerate(packed):
        if (support := row.nonzero()[0]).size:
            column = support[0]
            pivot = row * pow(int(row[column]), -1, prime) % prime
            if (rows := packed[:, column].nonzero()[0]).size > 1:
                block = packed[rows]
                packed[rows] = (block - block[:, column, None] * pivot) % prime
            row[:] = pivot
            kept.append(k)
            pivots.append(column)
    reduced = zeros(len(kept), matrix.shape[1])
    reduced[:, columns] = packed[kept]
    return reduced, columns[pivots].tolist()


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
