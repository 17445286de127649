"""Row reduction of an F4 matrix modulo a prime below 2^31.

The places of the entries are kept apart from their values, so that one layout serves many primes.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from eigenvariety.algebra.arrays import Array, distinct, offsets, ranges
from eigenvariety.algebra.groebner.f4.matrix import Blocks, Matrix
from eigenvariety.algebra.groebner.modular import kernels
from eigenvariety.algebra.monomial.orders import Order

PRIME_LIMIT = 2**31
_UNRECORDED = np.zeros((0, 0), np.uint32)


@dataclass(frozen=True, eq=False)
class Rows:
    """Sparse rows, lead first. A span has a start in ``columns``, a length, and one in the values.

    Multiples of one polynomial thus share their values.
    """

    spans: Array
    columns: Array

    @staticmethod
    def consecutive(lengths: Array, columns: Array) -> "Rows":
        """Rows whose values lie as their columns do."""
        starts = offsets(lengths)[:-1]
        return Rows(np.column_stack([starts, lengths, starts]), columns.astype(np.uint32))

    def __len__(self) -> int:
        return len(self.spans)

    def __getitem__(self, chosen: Array | slice) -> "Rows":
        return Rows(self.spans[chosen], self.columns)

    @property
    def lengths(self) -> Array:
        """The number of entries in each row."""
        return self.spans[:, 1]

    @cached_property
    def leads(self) -> Array:
        """The leading column of each row."""
        return self.columns[self.spans[:, 0]].astype(np.int64)

    @cached_property
    def sources(self) -> tuple[Array, Array]:
        """The distinct places of the leading values, and each row's index among them."""
        places, _, labels = distinct(self.spans[:, 2])
        return places, labels

    def entries(self) -> tuple[Array, Array]:
        """The columns of all entries, and the places of their values."""
        starts, lengths, origins = self.spans.T
        return self.columns[ranges(starts, lengths)], ranges(origins, lengths)


class Layout:
    """A matrix without values. Its columns go block by block, from the largest monomial down.

    ``origins`` says where the values of each polynomial of the matrix's pool will start.
    """

    def __init__(self, matrix: Matrix, blocks: Blocks, order: Order, origins: Array) -> None:
        self.column_numbers = ranking = order.descending_within(blocks.of_column, matrix.monomials)
        self.monomials = matrix.monomials.take(ranking, 0)
        self._block_starts = blocks.starts
        rows = Rows(
            np.column_stack([matrix.starts[:-1], matrix.lengths, origins[matrix.sources]]),
            ranking.argsort().astype(np.uint32).take(matrix.columns),
        )
        count = matrix.target_count
        self.reducers = rows[count + rows.leads[count:].argsort()]
        # Targets with neighbouring leads share reducers, and those with small leads need few.
        self.target_numbers = (-rows.leads[:count]).argsort(kind="stable")
        self.targets = rows[self.target_numbers]

    def window(self, rows: Rows) -> tuple[int, int]:
        """The range of the columns of the blocks in which the rows lie."""
        first, last = self._block_starts.searchsorted([rows.leads.min(), rows.leads.max()], "right")
        return self._block_starts[first - 1], self._block_starts[last]


class Reducers(NamedTuple):
    """Rows with ascending leads, their values, and the inverse of each leading value."""

    rows: Rows
    values: Array
    inverses: Array


class Table:
    """Room in which to reduce so many rows, a few at a time, densely and side by side."""

    def __init__(self, layout: Layout, count: int) -> None:
        self._layout = layout
        # An estimate of the seconds that the plain loops would take.
        gain = 2e-5 * (len(layout.reducers) + count) + 4e-9 * count * len(layout.reducers.columns)
        self.kernel = kernel = kernels.fastest(gain)
        self.lanes = kernel.LANES if kernel.FIXED_WIDTH else min(kernel.LANES, max(count, 1))
        size = len(layout.monomials) * self.lanes
        # A vector that straddles two cache lines costs double.
        cells = np.zeros(size + 8, np.int64)
        self._cells = cells[-cells.ctypes.data % 64 // 8 :][:size].reshape(-1, self.lanes)

    def reducers(self, rows: Rows, values: Array, prime: int) -> Reducers:
        """Prepare rows, of which no leading value is zero, to reduce others."""
        places, labels = rows.sources
        return Reducers(rows, values, self.kernel.inverses(values[places], prime)[labels])

    def parts(self, rows: Rows) -> Iterator[tuple[int, Rows]]:
        """The rows in parts that fit, each with the number of its first row."""
        lanes = self.lanes
        return ((first, rows[first : first + lanes]) for first in range(0, len(rows), lanes))

    def reduce(
        self,
        rows: Rows,
        values: Array,
        stages: Sequence[Reducers],
        prime: int,
        multipliers: Sequence[Array] = (),
    ) -> tuple[Array, Array]:
        """Reduce by each stage in turn, and return the columns that are left and their cells.

        ``multipliers`` are zero arrays to fill: one a stage, with a row for each of its reducers.
        """
        cells, kernel = self._cells, self.kernel
        kernel.scatter(cells, rows.spans, rows.columns, values)
        window = first, stop = self._layout.window(rows)
        for stage, out in zip_longest(stages, multipliers):
            within = slice(*stage.rows.leads.searchsorted(window))
            spans, inverses = stage.rows.spans[within], stage.inverses[within]
            out = _UNRECORDED if out is None else out[within]
            kernel.sweep(cells, spans, inverses, stage.rows.columns, stage.values, prime, out)
        left = first + kernel.nonzero_columns(cells[first:stop], prime).nonzero()[0]
        remainders = cells.take(left, 0)
        cells[left] = 0
        return left, remainders


def _sparse_rows(columns: Array, lanes: Array) -> tuple[Rows, Array]:
    """The rows of a dense array over these columns, and their values."""
    values = lanes.astype(np.uint32, order="C")
    present = values != 0
    places = np.broadcast_to(columns, present.shape)[present]
    return Rows.consecutive(np.count_nonzero(present, axis=1), places), values[present]


@dataclass(frozen=True, eq=False)
class Echelon:
    """The monic reduced echelon form of the remainders, and which targets suffice to span it."""

    rows: Rows
    values: Array
    useful: Array

    def has_shape_of(self, other: "Echelon") -> bool:
        """Whether both have their nonzero entries in the same places."""
        mine, theirs = self.rows, other.rows
        return np.array_equal(mine.spans, theirs.spans) and np.array_equal(
            mine.columns, theirs.columns
        )


def echelon(layout: Layout, targets: Rows, values: Array, prime: int) -> Echelon:
    """Reduce the targets by the layout's reducers, and by each other."""
    table = Table(layout, len(targets))
    reducers = table.reducers(layout.reducers, values, prime)
    found: list[Reducers] = []
    useful = [np.zeros(0, np.int64)]
    for first, part in table.parts(targets):
        columns, cells = table.reduce(part, values, [reducers, *found], prime)
        if len(columns):
            pivots = table.kernel.eliminate(cells, prime)
            lanes = (pivots >= 0).nonzero()[0]
            useful.append(first + lanes)
            lanes = lanes[pivots[lanes].argsort()]
            found.append(table.reducers(*_sparse_rows(columns, cells.T[lanes]), prime))
    # Each part is free of the pivots of earlier parts. Back substitution clears the later ones.
    for number in reversed(range(len(found) - 1)):
        rows, later = found[number].rows, found[number + 1 :]
        columns, cells = table.reduce(rows, found[number].values, later, prime)
        found[number] = table.reducers(*_sparse_rows(columns, cells.T[: len(rows)]), prime)
    return Echelon(*_by_leads(found), np.concatenate(useful))


def _by_leads(parts: Sequence[Reducers]) -> tuple[Rows, Array]:
    """The rows of all parts with ascending leads, and their values."""
    if len(parts) == 1:
        return parts[0].rows, parts[0].values
    none = np.zeros(0, np.int64)
    joined = Rows.consecutive(
        np.concatenate([none, *(part.rows.lengths for part in parts)]),
        np.concatenate([none, *(part.rows.columns for part in parts)]),
    )
    ordered = joined[joined.leads.argsort()]
    columns, places = ordered.entries()
    values = np.concatenate([none, *(part.values for part in parts)])[places]
    return Rows.consecutive(ordered.lengths, columns), values.astype(np.uint32)
