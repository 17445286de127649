"""The inner loops of row reduction modulo a prime below 2^31, compiled by numba.

A table holds LANES rows side by side, so that each step is a vector operation. Its entries stay
in 0 .. p^2, and are reduced only when they are read. ``plain`` has the same functions in numpy.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba import int64, uint32

from eigenvariety.algebra.arrays import Array

# With fewer lanes LLVM unrolls the loops, and no longer vectorises them.
LANES = 32
FIXED_WIDTH = True


def _compile(function: Callable[..., Any]) -> Any:
    try:
        return numba.njit(function, cache=True, error_model="numpy")
    except RuntimeError:  # Neither the package nor the user's cache folder is writable.
        return numba.njit(function, error_model="numpy")


@_compile
def _residue(value: int, prime: int) -> int:
    """Barrett's reduction of a value in 0 .. p^2, whose quotient a double gets within 1."""
    rest = value - int(value * (1.0 / prime)) * prime
    rest += (rest >> 63) & prime
    return rest - prime if rest >= prime else rest


@_compile
def _inverse(value: int, prime: int) -> int:
    a, b, u, v = prime, value, 0, 1
    while b > 1:
        quotient = a // b
        a, b, u, v = b, a - quotient * b, v, u - quotient * v
    return v % prime


@_compile
def inverses(values: Array, prime: int) -> Array:
    """The inverse of each nonzero residue."""
    result = np.empty(len(values), np.int64)
    for index in range(len(values)):
        result[index] = _inverse(np.int64(values[index]), prime)
    return result


@_compile
def scatter(table: Array, rows: Array, columns: Array, values: Array) -> None:
    """Write each row into its lane."""
    for lane in range(len(rows)):
        start, length, origin = rows[lane, 0], rows[lane, 1], rows[lane, 2]
        for entry in range(length):
            table[columns[start + entry], lane] = values[origin + entry]


@_compile
def sweep(
    table: Array, rows: Array, scales: Array, columns: Array, values: Array, prime: int, out: Array
) -> None:
    """Cancel the lead of each row in turn. Its multipliers go to ``out``, unless that is empty."""
    cells, square = table.reshape(-1), prime * prime
    factors = np.empty(LANES, np.uint32)
    for row in range(len(rows)):
        start, length, origin = rows[row, 0], rows[row, 1], rows[row, 2]
        lead, scale, union = np.uint64(columns[start]) * np.uint64(LANES), scales[row], 0
        for lane in range(LANES):
            union |= cells[lead + np.uint64(lane)]
        if not union:
            continue
        for lane in range(LANES):
            factors[lane] = _residue(_residue(cells[lead + np.uint64(lane)], prime) * scale, prime)
            cells[lead + np.uint64(lane)] = 0
        if len(out):
            for lane in range(LANES):
                out[row, lane] = factors[lane]
        for entry in range(1, length):
            # Unsigned indices spare numba's test for negative ones.
            first = np.uint64(columns[np.uint64(start + entry)]) * np.uint64(LANES)
            value = np.int64(values[np.uint64(origin + entry)])
            for lane in range(LANES):
                cell = cells[first + np.uint64(lane)] - value * np.int64(factors[lane])
                cells[first + np.uint64(lane)] = cell + ((cell >> 63) & square)


@_compile
def nonzero_columns(table: Array, prime: int) -> Array:
    """Reduce the entries in place, and tell which columns are left."""
    left = np.zeros(len(table), np.bool_)
    for column in range(len(table)):
        union = 0
        for lane in range(LANES):
            union |= table[column, lane]
        if union:
            union = 0
            for lane in range(LANES):
                table[column, lane] = _residue(table[column, lane], prime)
                union |= table[column, lane]
            left[column] = union != 0
    return left


@_compile
def eliminate(table: Array, prime: int) -> Array:
    """Gauss-Jordan among the lanes, in place. Returns each lane's pivot column, or -1."""
    pivots, square = np.full(LANES, -1), prime * prime
    factors = np.empty(LANES, np.uint32)
    for column in range(len(table)):
        chosen = -1
        for lane in range(LANES - 1, -1, -1):
            table[column, lane] = _residue(table[column, lane], prime)
            if table[column, lane] and pivots[lane] < 0:
                chosen = lane
        if chosen < 0:
            continue
        pivots[chosen] = column
        scale = _inverse(table[column, chosen], prime)
        for lane in range(LANES):
            factors[lane] = _residue(table[column, lane] * scale, prime)
        # Subtracting 1 - scale times itself makes the pivot's own lane monic.
        factors[chosen] = (1 - scale) % prime
        for later in range(column, len(table)):
            value = _residue(table[later, chosen], prime) & 0xFFFFFFFF
            if value:
                for lane in range(LANES):
                    cell = table[later, lane] - value * np.int64(factors[lane])
                    table[later, lane] = cell + ((cell >> 63) & square)
        for lane in range(LANES):
            table[column, lane] = lane == chosen
    return pivots


# Left to its first call, a loop would meet a damaged cache or a full disk midway through a matrix.
_TABLE, _SPANS, _WORDS = int64[:, ::1], int64[:, ::1], uint32[::1]
inverses.compile((_WORDS, int64))
scatter.compile((_TABLE, _SPANS, _WORDS, _WORDS))
sweep.compile((_TABLE, _SPANS, int64[::1], _WORDS, _WORDS, int64, uint32[:, ::1]))
nonzero_columns.compile((_TABLE, int64))
eliminate.compile((_TABLE, int64))
