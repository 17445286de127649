"""Divisibility among many monomials at once, through bit sets."""

from functools import cached_property

import numpy as np

from eigenvariety.algebra.arrays import Array, offsets, row_labels

# The most words that one broadcast comparison may hold: small enough to stay in the cache.
CHUNK = 2**17
_GROUP_ROWS = 512


def _pack(bits: Array) -> Array:
    """Rows of booleans as rows of 64-bit words, with at least one word."""
    padded = np.zeros((len(bits), 64 * (bits.shape[1] // 64 + 1)), bool)
    padded[:, : bits.shape[1]] = bits
    return np.packbits(padded, axis=1, bitorder="little").view("<u8")


def unary_codes(monomials: Array) -> Array:
    """Bit sets in which divisibility is inclusion and the lcm is the union, for these monomials.

    There is a bit for each power of a variable that occurs, set where that power divides.
    """
    ordered = np.sort(monomials, axis=0)
    steps = ordered[1:] != ordered[:-1]
    variables = steps.nonzero()[1]
    return _pack(monomials[:, variables] >= ordered[1:][steps])


def supports(monomials: Array) -> Array:
    """The set of the variables of each monomial, as bits."""
    return _pack(monomials > 0)


def is_empty(codes: Array) -> Array:
    """Which bit sets, laid along the last axis, have no bit."""
    union = codes[..., 0]
    for word in range(1, codes.shape[-1]):
        union = union | codes[..., word]
    return union == 0


def row_chunks(start: int, stop: int, width: int) -> list[Array]:
    """The row numbers ``start .. stop``, in parts that are safe to broadcast against a width."""
    step = max(1, CHUNK // max(1, width))
    return [np.arange(first, min(stop, first + step)) for first in range(start, stop, step)]


def minimal_mask(monomials: Array) -> Array:
    """Which monomials minimally generate the ideal of all; of equal ones, the first."""
    degrees = monomials.sum(axis=1)
    by_degree = degrees.argsort(kind="stable")
    keep = np.zeros(len(monomials), bool)
    if len(monomials) and degrees.min() == degrees.max():
        keep[np.unique(row_labels(monomials), return_index=True)[1]] = True
    elif len(monomials):
        ordered = monomials[by_degree]
        keep[by_degree] = DivisorIndex(ordered).find(ordered) == np.arange(len(ordered))
    return keep


def standard_monomials(leads: Array, roots: Array, steps: Array) -> Array:
    """What the steps reach from the roots and no lead divides, by degree. It must be finite."""
    index = DivisorIndex(leads)
    layers = [roots[index.find(roots) < 0]]
    while len(layers[-1]):
        above = (layers[-1][:, None] + steps).reshape(-1, roots.shape[1])
        above = above[np.unique(row_labels(above), return_index=True)[1]]
        layers.append(above[index.find(above) < 0])
    return np.concatenate(layers)


class DivisorIndex:
    """Finds, for each of many monomials, the first of a fixed list that divides it."""

    def __init__(self, divisors: Array, labels: Array | None = None) -> None:
        labels = np.arange(len(divisors)) if labels is None else labels
        self._labels = np.append(labels, -1)
        self._caps = divisors.max(axis=0, initial=0)
        sizes = self._caps.astype(np.int64) + 1
        starts = offsets(sizes)
        self._starts = starts[:-1]
        # Row (v, e) holds the divisors with at most e in variable v, and a sentinel that fits all.
        cells = np.vstack([divisors, np.zeros_like(self._caps)]) + self._starts
        numbers = np.arange(len(cells))
        exact = np.zeros((starts[-1] + 1, len(divisors) // 64 + 1), np.uint64)
        bits = np.uint64(1) << (numbers % 64).astype(np.uint64)
        np.add.at(exact, (cells + 1, numbers[:, None] // 64), bits[:, None])
        # Each divisor has one bit in the rows of a variable, so their sums are their unions.
        sums = exact.cumsum(axis=0)
        self._table = sums[1:] - sums[self._starts.repeat(sizes)]

    def find(self, monomials: Array) -> Array:
        """The label of the first divisor of each monomial, or -1."""
        capped = np.minimum(monomials, self._caps)
        if capped.size * self._table.shape[1] <= CHUNK:
            return self._first(self._table, (capped + self._starts).T)
        table, strides, starts = self._grouped
        rows = (strides @ capped.astype(np.float32).T).astype(np.int64) + starts
        step = max(1, CHUNK // (table.shape[1] * len(rows)))
        parts = (rows[:, start : start + step] for start in range(0, len(monomials), step))
        return np.concatenate([self._first(table, part) for part in parts])

    @cached_property
    def _grouped(self) -> tuple[Array, Array, Array]:
        """A table with a row for each monomial in a group of variables, which saves look-ups.

        With it come, for each group, the stride of each variable and the first row.
        """
        tables: list[Array] = []
        strides = np.zeros((len(self._caps),) * 2, np.float32)  # exact, since rows are below 2^24
        for variable, rows in enumerate(np.split(self._table, self._starts[1:])):
            if tables and len(tables[-1]) * len(rows) <= _GROUP_ROWS:
                strides[len(tables) - 1, variable] = len(tables[-1])
                tables[-1] = (rows[:, None] & tables[-1]).reshape(-1, rows.shape[1])
            else:
                strides[len(tables), variable] = 1
                tables.append(rows)
        starts = offsets(np.array([len(table) for table in tables]))
        return np.concatenate(tables), strides[: len(tables)], starts[:-1, None]

    def _first(self, table: Array, rows: Array) -> Array:
        fitting = np.bitwise_and.reduce(table.take(rows, axis=0), axis=0)
        word = (fitting != 0).argmax(axis=1)
        bits = fitting[np.arange(len(word)), word]
        return self._labels[64 * word + np.bitwise_count(~bits & (bits - np.uint64(1)))]
