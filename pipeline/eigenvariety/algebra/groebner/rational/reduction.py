"""Reduces the target rows of a matrix by its reducers, exactly.

Machine integers do it for all blocks at once, under a bound that rules out overflow. Past that
bound FLINT takes over, block by block.
"""

from itertools import pairwise

import numpy as np

from eigenvariety.algebra.arrays import (
    WORD_LIMIT,
    Array,
    distinct,
    integer_array,
    offsets,
    ranges,
    slices,
)
from eigenvariety.algebra.groebner.f4.matrix import Blocks, Matrix, Remainders
from eigenvariety.algebra.groebner.rational.big_reduction import reduce_block

# Entries held densely at a time, and products formed at a time.
_DENSE_BUDGET = 2**21
_PRODUCT_BUDGET = 2**16


class _Overflow(Exception):
    """The next step might not fit in machine integers."""


class _DenseRows:
    """Some targets, each laid out densely over the columns of its own block."""

    def __init__(self, matrix: Matrix, blocks: Blocks, rows: Array) -> None:
        self.matrix, self.blocks, self.rows = matrix, blocks, rows
        self.places = blocks.place_of_column.take(matrix.columns)
        self.heights = np.bincount(blocks.of_row[rows], minlength=len(blocks.widths))
        self.first_row = offsets(self.heights)
        self.widths = blocks.widths[blocks.of_row[rows]]
        self.starts = offsets(self.widths)
        self.cells = np.zeros(self.starts[-1], np.int64)
        self.scales = np.ones(len(rows), np.int64)
        self.norms = np.maximum.reduceat(np.abs(matrix.values), matrix.starts[:-1]).astype(float)
        # For each row, a bound on its entries and on every partial sum.
        self.bounds = self.norms[rows]
        lengths = matrix.lengths[rows]
        entries = ranges(matrix.starts[rows], lengths)
        self.cells[self.starts[:-1].repeat(lengths) + self.places[entries]] = matrix.values[entries]

    def clear(self, level: Array) -> None:
        """Cancel the leading columns of a layer of reducers."""
        matrix = self.matrix
        block = self.blocks.of_row[level]
        heights = self.heights[block]
        rows = ranges(self.first_row[block], heights)
        cells = self.starts[rows] + self.places[matrix.starts[level]].repeat(heights)
        hits = (self.cells.take(cells) != 0).nonzero()[0]
        if not len(hits):
            return
        rows, cells, reducers = rows[hits], cells[hits], level.repeat(heights)[hits]
        heads = matrix.starts[reducers]
        factors = self._exact_factors(rows, cells, matrix.values[heads])
        self._raise_bounds(rows, np.abs(factors) * self.norms[reducers])
        lengths, origins = matrix.lengths[reducers], self.starts[rows]
        for part in slices(lengths, _PRODUCT_BUDGET):
            sizes = lengths[part]
            entries = ranges(heads[part], sizes)
            touched, products = self.places.take(entries), matrix.values.take(entries)
            touched += origins[part].repeat(sizes)
            products *= factors[part].repeat(sizes)
            np.subtract.at(self.cells, touched, products)

    def _raise_bounds(self, rows: Array, amounts: Array) -> None:
        self.bounds += np.bincount(rows, amounts, len(self.bounds))
        if self.bounds.max() >= WORD_LIMIT:
            raise _Overflow

    def _exact_factors(self, rows: Array, cells: Array, pivots: Array) -> Array:
        """The integer multiples of the reducers to subtract, after scaling rows that need it."""
        factors, residues = np.divmod(self.cells[cells], pivots)
        if not residues.any():
            return factors
        inexact = residues.nonzero()[0]
        scaled, _, labels = distinct(rows[inexact])
        missing = np.abs(pivots[inexact]) // np.gcd(pivots[inexact], residues[inexact])
        scales = np.ones(len(scaled), np.int64)
        np.lcm.at(scales, labels, missing)
        # An lcm that wrapped around is no longer a positive multiple of all its arguments.
        if scales.min() <= 0 or (scales[labels] % missing).any():
            raise _Overflow
        self._raise_bounds(scaled, self.bounds[scaled] * (scales - 1))
        self.scales[scaled] *= scales
        widths = self.widths[scaled]
        self.cells[ranges(self.starts[scaled], widths)] *= scales.repeat(widths)
        return self.cells[cells] // pivots

    def remainders(self) -> tuple[Array, Array, Array, Array]:
        """Rows, columns and values of the nonzero entries, and the scale of each row."""
        cells = (self.cells != 0).nonzero()[0]
        local = self.starts.searchsorted(cells, "right") - 1
        rows = self.rows[local]
        places = self.blocks.starts[self.blocks.of_row[rows]] + cells - self.starts[local]
        return rows, self.blocks.columns[places], self.cells[cells], self.scales


def _reduce_in_words(matrix: Matrix, blocks: Blocks, rows: Array) -> tuple[Array, ...]:
    dense = _DenseRows(matrix, blocks, rows)
    for level in matrix.levels:
        dense.clear(level)
    return dense.remainders()


def _reduce_in_flint(matrix: Matrix, blocks: Blocks, rows: Array) -> list[tuple[Array, ...]]:
    reducers = np.concatenate([np.zeros(0, np.int64), *matrix.levels])
    reducers = reducers[blocks.of_row[reducers].argsort(kind="stable")]
    reducer_starts = blocks.of_row[reducers].searchsorted(np.arange(len(blocks.widths) + 1))
    parts: list[tuple[Array, ...]] = []
    for start, stop in pairwise(np.unique(offsets(np.bincount(blocks.of_row[rows])))):
        targets, block = rows[start:stop], blocks.of_row[rows[start]]
        own = slice(reducer_starts[block], reducer_starts[block + 1])
        columns, table, scale = reduce_block(matrix, targets, reducers[own])
        local, places = table.nonzero()
        scales = integer_array([scale]).repeat(len(targets))
        parts.append((targets[local], columns[places], table[local, places], scales))
    return parts


def reduce_rows(matrix: Matrix, blocks: Blocks, rows: Array | None = None) -> Remainders:
    """Reduce the given targets, or all."""
    rows = np.arange(matrix.target_count) if rows is None else rows
    if not len(rows):
        return Remainders(rows, rows, rows, np.ones(matrix.target_count, np.int64))
    rows = rows[blocks.of_row[rows].argsort(kind="stable")]
    parts: list[tuple[Array, ...]] = []
    for part in slices(blocks.widths[blocks.of_row[rows]], _DENSE_BUDGET):
        try:
            if matrix.values.dtype == object:
                raise _Overflow
            parts.append(_reduce_in_words(matrix, blocks, rows[part]))
        except _Overflow:
            parts += _reduce_in_flint(matrix, blocks, rows[part])
    entry_rows, columns, values, found = map(np.concatenate, zip(*parts, strict=True))
    scales = np.ones(matrix.target_count, found.dtype)
    scales[rows] = found
    return Remainders(entry_rows, columns, values, scales)
