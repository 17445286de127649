"""Matrices modulo a prime below 2³¹, as numpy arrays.

The search slices and stacks its matrices at every step. FLINT's cannot do that, and moving an
entry to FLINT and back takes ten times as long as its share of the elimination there.
"""

from itertools import product
from math import isqrt, prod
from typing import TypeAlias

import numpy as np
from flint import fmpz_mat, nmod_mat, nmod_poly
from numpy.typing import NDArray

from eigenvariety.arithmetic.budget import Budget

Array: TypeAlias = NDArray[np.int64]

_FEW_PRODUCTS = 20_000  # up to here, integer arithmetic beats the conversions to floating point
_FEW_ENTRIES = 800  # up to here, the way to FLINT and back beats numpy's cost for each call
_FEW_ROWS = 24  # up to here, one pivot at a time beats matrix products
BLOCK_ENTRIES = 500_000  # A product needs many copies, so it is taken in blocks of this size.


def zeros(*shape: int) -> Array:
    return np.zeros(shape, np.int64)


def identity(size: int) -> Array:
    return np.eye(size, dtype=np.int64)


def negate(matrix: Array, prime: int) -> Array:
    """In place."""
    np.subtract(prime, matrix, out=matrix, where=matrix != 0)
    return matrix


def characteristic(matrix: Array, prime: int) -> nmod_poly:
    return nmod_mat(fmpz_mat(matrix.tolist()), prime).charpoly()


def times(left: Array, right: Array, prime: int) -> Array:
    """The product. Halves of 16 bits keep every sum exact."""
    if max(left.size * right.shape[-1], left.shape[-2] * right.size) < _FEW_PRODUCTS:
        return (((left >> 16) @ right % prime << 16) + (left & 0xFFFF) @ right) % prime
    stack = np.broadcast_shapes(left.shape[:-2], right.shape[:-2])
    (height, inner), width = left.shape[-2:], right.shape[-1]
    room = BLOCK_ENTRIES // max(prod(stack), 1)
    step = max(min(room // max(inner, 1), isqrt(room)), 1)
    total = zeros(*stack, height, width)
    for rows, columns in product(_slices(height, step), _slices(width, step)):
        total[..., rows, columns] = _times_in_floats(left[..., rows, :], right[..., columns], prime)
    return total


def _slices(length: int, step: int) -> list[slice]:
    return [slice(start, start + step) for start in range(0, length, step)]


def _times_in_floats(left: Array, right: Array, prime: int) -> Array:
    a, b, c, d = (part.astype(float) for m in (left, right) for part in (m >> 16, m & 0xFFFF))
    total = (a @ c).astype(np.int64) % prime
    total = ((total << 16) + (a @ d + b @ c).astype(np.int64)) % prime
    return ((total << 16) + (b @ d).astype(np.int64)) % prime


def evaluated(poly: nmod_poly, matrix: Array, prime: int, budget: Budget) -> Array:
    """A nonconstant polynomial at a square matrix, by Paterson and Stockmeyer's method."""
    coefficients, step = list(map(int, poly.coeffs())), isqrt(poly.degree())
    budget.check(step * matrix.size)
    if len(coefficients) == 2:
        return (coefficients[1] * matrix + coefficients[0] * identity(len(matrix))) % prime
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
    matrix = matrix[matrix.any(axis=1)]
    pivots = _eliminate(matrix, prime, budget)
    return matrix[np.argsort(pivots)], sorted(pivots)


def _eliminate(matrix: Array, prime: int, budget: Budget) -> list[int]:
    """In place: the first rows become those of the echelon form, in the order of these pivots.

    Each half clears its pivots from the other.
    """
    budget.check()
    rows = np.flatnonzero(matrix.any(axis=1))
    if len(rows) <= _FEW_ROWS:
        return _one_pivot_at_a_time(matrix, rows, prime)
    middle = rows[len(rows) // 2]
    first = _eliminate(matrix[:middle], prime, budget)
    upper, lower = matrix[: len(first)], matrix[middle:]
    _clear(lower, upper, first, prime)
    second = _eliminate(lower, prime, budget)
    _clear(upper, lower[: len(second)], second, prime)
    if len(first) < middle:
        matrix[len(first) : len(first) + len(second)] = lower[: len(second)]
    return first + second


def _clear(matrix: Array, reduced: Array, pivots: list[int], prime: int) -> None:
    """Subtract multiples of reduced rows, in place, passing over zero rows and columns."""
    factors = matrix[:, pivots]
    rows, used = np.flatnonzero(factors.any(axis=1)), np.flatnonzero(factors.any(axis=0))
    if rows.size:
        matrix[:, pivots], factors = 0, factors[rows][:, used]
        greatest = reduced[used].max(axis=0)
        greatest[pivots] = 0
        met = np.flatnonzero(greatest)
        for part in _slices(len(met), max(BLOCK_ENTRIES // max(factors.shape), 1)):
            block, tails = (rows[:, None], met[part]), reduced[used[:, None], met[part]]
            matrix[block] = (matrix[block] - times(factors, tails, prime)) % prime


def _one_pivot_at_a_time(matrix: Array, nonzero: Array, prime: int) -> list[int]:
    packed, kept, pivots = matrix[nonzero], [], []
    columns = np.flatnonzero(packed.any(axis=0))
    packed = packed.take(columns, axis=1)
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
    matrix[: len(kept), columns] = packed[kept]
    return list(columns[pivots].tolist())


def remainders(rows: Array, reduced: Array, pivots: list[int], prime: int) -> Array:
    """Rows modulo those of an echelon form, in its free columns."""
    free = free_columns(pivots, reduced.shape[1])
    flat, tails = rows.reshape(prod(rows.shape[:-1]), rows.shape[-1]), reduced[:, free]
    left = flat.take(free, axis=1)
    for part in _slices(len(flat), max(BLOCK_ENTRIES // flat.shape[1], 1)):
        left[part] = (left[part] - times(flat[part, pivots], tails, prime)) % prime
    return left.reshape(*rows.shape[:-1], len(free))


def free_columns(pivots: list[int], width: int) -> list[int]:
    return sorted(set(range(width)).difference(pivots))


def kernel(matrix: Array, prime: int, budget: Budget) -> tuple[Array, list[int]]:
    """A basis of the right kernel in columns, and the rows in which it is the identity."""
    reduced, pivots = echelon(matrix, prime, budget)
    free = free_columns(pivots, matrix.shape[1])
    basis = zeros(matrix.shape[1], len(free))
    basis[free] = identity(len(free))
    basis[pivots] = -reduced[:, free] % prime
    return basis, free
