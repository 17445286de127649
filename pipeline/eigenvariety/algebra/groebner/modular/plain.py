"""The functions of ``compiled`` in numpy alone: for small matrices, and where numba is missing."""

import numpy as np

from eigenvariety.algebra.arrays import Array

LANES = 128
FIXED_WIDTH = False


def inverses(values: Array, prime: int) -> Array:
    """The inverse of each nonzero residue."""
    return np.array([pow(value, -1, prime) for value in values.tolist()], np.int64)


def scatter(table: Array, rows: Array, columns: Array, values: Array) -> None:
    """Write each row into its lane."""
    for lane, (start, length, origin) in enumerate(rows.tolist()):
        table[columns[start : start + length], lane] = values[origin : origin + length]


def sweep(
    table: Array, rows: Array, scales: Array, columns: Array, values: Array, prime: int, out: Array
) -> None:
    """Cancel the lead of each row in turn. Its multipliers go to ``out``, unless that is empty."""
    leads = columns[rows[:, 0]].tolist()
    for row, (start, length, origin) in enumerate(rows.tolist()):
        if np.count_nonzero(cells := table[leads[row]]):
            factors = cells * scales[row] % prime
            if len(out):
                out[row] = factors
            touched = columns[start : start + length]
            products = values[origin : origin + length, None] * factors
            table[touched] = (table[touched] - products) % prime


def nonzero_columns(table: Array, prime: int) -> Array:
    """Tell which columns are left. Here the entries are reduced at all times."""
    return np.count_nonzero(table, axis=1) > 0


def eliminate(table: Array, prime: int) -> Array:
    """Gauss-Jordan among the lanes, in place. Returns each lane's pivot column, or -1."""
    pivots = np.full(table.shape[1], -1)
    for lane in np.flatnonzero(table.any(axis=0)).tolist():
        support = table[:, lane].nonzero()[0]
        if len(support):
            pivots[lane] = column = support[0]
            monic = table[support, lane] * pow(int(table[column, lane]), -1, prime) % prime
            others = table[column].nonzero()[0]
            cells = np.ix_(support, others)
            table[cells] = (table[cells] - monic[:, None] * table[column, others]) % prime
            table[support, lane] = monic
    return pivots
