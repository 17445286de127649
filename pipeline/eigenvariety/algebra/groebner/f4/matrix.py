"""The sparse matrix of an F4 step, its blocks, and what a reduction leaves of it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from eigenvariety.algebra.arrays import Array, distinct, offsets, ranges
from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.groebner.f4.grading import weigh


@dataclass(frozen=True, eq=False)
class Matrix:
    """Rows in compressed form, lead first. The first ``target_count`` are to be reduced.

    Each later row is the one reducer of its leading column.
    """

    monomials: Array
    starts: Array
    columns: Array
    pool: Batch
    sources: Array
    target_count: int

    @cached_property
    def values(self) -> Array:
        """The entries. Each row has the coefficients of its source in the pool."""
        return self.pool.coefficients.take(ranges(self.pool.starts[self.sources], self.lengths))

    @cached_property
    def lengths(self) -> Array:
        """The number of entries in each row."""
        return self.starts[1:] - self.starts[:-1]

    @cached_property
    def lead_columns(self) -> Array:
        """The leading column of each row."""
        return self.columns[self.starts[:-1]]

    @cached_property
    def levels(self) -> list[Array]:
        """The reducers in layers, such that each layer changes only the columns of later ones."""
        reducers = np.arange(self.target_count, len(self.lengths))
        reducer_of = np.full(len(self.monomials), -1)
        reducer_of[self.lead_columns[reducers]] = reducers
        touched = reducer_of.take(self.columns)
        touched[: self.starts[self.target_count]] = -1
        touched[self.starts[:-1]] = -1
        edges = (touched >= 0).nonzero()[0]
        edge_starts = edges.searchsorted(self.starts)
        edge_counts = edge_starts[1:] - edge_starts[:-1]
        touched = touched.take(edges)
        blockers = np.bincount(touched, minlength=len(self.lengths))
        slot = np.empty(len(self.lengths), np.int64)
        levels = []
        level = reducers[blockers[reducers] == 0]
        while len(level):
            levels.append(level)
            freed = touched.take(ranges(edge_starts[level], edge_counts[level]))
            np.subtract.at(blockers, freed, 1)
            freed = freed.compress(blockers.take(freed) == 0)
            places = np.arange(len(freed))
            slot[freed] = places
            level = freed.compress(slot.take(freed) == places)
        return levels


@dataclass(frozen=True, eq=False)
class Remainders:
    """Nonzero entries of the reduced targets, grouped by row. Row i is ``scales[i]`` too large."""

    rows: Array
    columns: Array
    values: Array
    scales: Array


class Blocks:
    """The multidegrees of a matrix. Rows and columns of different blocks never meet."""

    def __init__(self, matrix: Matrix, weights: Array) -> None:
        self.of_column = distinct(weigh(matrix.monomials, weights))[2]
        self.of_row = self.of_column[matrix.lead_columns]
        self.widths = np.bincount(self.of_column)
        self.starts = offsets(self.widths)
        self.columns = self.of_column.argsort()
        self.place_of_column = np.empty_like(self.columns)
        self.place_of_column[self.columns] = np.arange(len(self.columns))
        self.place_of_column -= self.starts[self.of_column]
