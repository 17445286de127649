"""Turns the remainders of an F4 step into new basis elements, by row reduction of each block."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from flint import fmpz_mat, fmpz_poly

from eigenvariety.algebra.arrays import Array, distinct, integer_array, offsets, run_heads
from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.groebner.f4.matrix import Blocks, Matrix, Remainders
from eigenvariety.algebra.monomial.orders import Order
from eigenvariety.arithmetic.linear.matrices import echelon_by_lifting


def _block_tables(
    matrix: Matrix, blocks: Blocks, remainders: Remainders, order: Order
) -> Iterator[tuple[Array, Array]]:
    """For each block: its nonzero columns from the largest, and the table of its nonzero rows."""
    used, _, labels = distinct(remainders.columns)
    ranking = order.descending_within(blocks.of_column[used], matrix.monomials.take(used, 0))
    used = used[ranking]
    places = ranking.argsort()[labels]
    row_heads = run_heads(remainders.rows)
    rows, heights = remainders.rows[row_heads], row_heads.cumsum() - 1
    spans = (
        pairwise([*run_heads(numbers).nonzero()[0].tolist(), len(numbers)])
        for numbers in (blocks.of_row[remainders.rows], blocks.of_row[rows], blocks.of_column[used])
    )
    for (start, stop), (top, bottom), (left, right) in zip(*spans, strict=True):
        table = np.zeros((bottom - top, right - left), remainders.values.dtype)
        table[heights[start:stop] - top, places[start:stop] - left] = remainders.values[start:stop]
        yield used[left:right], table


def _without_contents(table: Array) -> list[list[int]]:
    """The rows divided by their contents; rows that then agree are given once."""
    if table.dtype != object:
        pivots = table[np.arange(len(table)), (table != 0).argmax(axis=1)]
        contents = np.abs(np.gcd.reduce(table, axis=1)) * np.sign(pivots)
        return [
            list(row) for row in dict.fromkeys(map(tuple, (table // contents[:, None]).tolist()))
        ]
    vectors = [fmpz_poly(row) for row in table.tolist()]
    rows = [(vector // vector.content()).coeffs() for vector in vectors]
    return [row + [0] * (table.shape[1] - len(row)) for row in rows]


def _echelon_rows(table: Array) -> Array:
    """The nonzero rows of the reduced echelon form, up to scale."""
    present = table != 0
    if np.count_nonzero(present[:, present.argmax(axis=1)]) == len(table):
        return table
    rows = _without_contents(table)
    if len(rows) == 1:
        return table[:1]
    if table.dtype == object and (lifted := echelon_by_lifting(rows)) is not None:
        return integer_array(lifted.entries()).reshape(-1, table.shape[1])
    reduced, _, rank = fmpz_mat(rows).rref()
    width = table.shape[1]
    return integer_array(reduced.entries()[: rank * width]).reshape(rank, width)


def echelon_form(matrix: Matrix, blocks: Blocks, remainders: Remainders, order: Order) -> Batch:
    """A basis of the span of the remainders, in which no lead occurs in another element."""
    if not len(remainders.rows):
        return Batch.empty(matrix.monomials.shape[1])
    parts = []
    for columns, table in _block_tables(matrix, blocks, remainders, order):
        reduced = _echelon_rows(table)
        rows, places = reduced.nonzero()
        parts.append((columns[places], reduced[rows, places], np.bincount(rows)))
    columns, values, lengths = map(np.concatenate, zip(*parts, strict=True))
    return Batch(matrix.monomials.take(columns, 0), values, offsets(lengths)).primitive()
