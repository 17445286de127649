"""Symbolic preprocessing: the sparse matrix of some rows and of every reducer that they need."""

import random
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import count

import numpy as np

from eigenvariety.algebra.arrays import Array, distinct, offsets, ranges
from eigenvariety.algebra.batch import Batch, check_exponent
from eigenvariety.algebra.groebner.grading import weigh
from eigenvariety.algebra.monomials import DivisorIndex


@dataclass(frozen=True, eq=False)
class Multiples:
    """Polynomials of a pool, each multiplied so that it leads with the given monomial."""

    sources: Array
    leads: Array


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
        return self.pool.coefficients[ranges(self.pool.starts[self.sources], self.lengths)]

    @property
    def work(self) -> int:
        """A bound on the products that a reduction takes."""
        return self.target_count * len(self.columns)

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
        touched = reducer_of[self.columns]
        touched[: self.starts[self.target_count]] = -1
        touched[self.starts[:-1]] = -1
        edges = touched >= 0
        edge_starts = offsets(edges)[self.starts]
        edge_counts = edge_starts[1:] - edge_starts[:-1]
        touched = touched[edges]
        blockers = np.bincount(touched, minlength=len(self.lengths))
        slot = np.empty(len(self.lengths), np.int64)
        levels = []
        level = reducers[blockers[reducers] == 0]
        while len(level):
            levels.append(level)
            freed = touched[ranges(edge_starts[level], edge_counts[level])]
            np.subtract.at(blockers, freed, 1)
            freed = freed[blockers[freed] == 0]
            places = np.arange(len(freed))
            slot[freed] = places
            level = freed[slot[freed] == places]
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


@cache
def _hash_weights(variable_count: int, attempt: int) -> Array:
    source = random.Random(attempt)
    return np.array([source.getrandbits(64) for _ in range(variable_count)], np.uint64)


def _words(exponents: Array, lane: np.dtype) -> Array:
    """Exponents packed in 64-bit words, so that a product of monomials is a sum of words."""
    per_word = 8 // lane.itemsize
    padded = np.zeros((len(exponents), -(-exponents.shape[1] // per_word) * per_word), lane)
    padded[:, : exponents.shape[1]] = exponents
    return padded.view(np.uint64).T.copy()


def _columns_are_right(
    matrix: Matrix, pool: Batch, terms: Array, factors: Array, lengths: Array
) -> bool:
    """Whether each entry's column has exactly its monomial, so that no two hashes collided."""
    largest = int(pool.exponents.max(initial=0)) + int(factors.max(initial=0))
    check_exponent(largest)
    lane = np.min_scalar_type(largest)
    packed = (_words(part, lane) for part in (matrix.monomials, pool.exponents, factors))
    return all(
        np.array_equal(column[matrix.columns], term[terms] + factor.repeat(lengths))
        for column, term, factor in zip(*packed, strict=True)
    )


def _close(
    pool: Batch, first: Multiples, target_count: int, index: DivisorIndex, hash_weights: Array
) -> Matrix | None:
    """Add reducers until every reducible monomial has one. None if two hashes collide."""
    term_hashes = weigh(pool.exponents, hash_weights)
    # The sentinel keeps every search inside the table.
    known_hashes, known_columns = np.array([2**64 - 1], np.uint64), np.zeros(1, np.int64)
    column_count = 0
    rounds: list[tuple[Array, ...]] = []
    sources, factors = first.sources, first.leads - pool.leads[first.sources]
    while len(sources):
        lengths = pool.lengths[sources]
        terms = ranges(pool.starts[sources], lengths)
        owners = np.arange(len(sources)).repeat(lengths)
        hashes, witnesses, labels = distinct(
            term_hashes[terms] + weigh(factors, hash_weights)[owners]
        )
        places = known_hashes.searchsorted(hashes)
        new = (known_hashes[places] != hashes).nonzero()[0]
        columns = known_columns[places]
        columns[new] = np.arange(column_count, column_count + len(new))
        column_count += len(new)
        known_hashes = np.concatenate([known_hashes, hashes[new]])
        merged = known_hashes.argsort(kind="stable")
        known_hashes = known_hashes[merged]
        known_columns = np.concatenate([known_columns, columns[new]])[merged]
        witnesses = witnesses[new]
        monomials = pool.exponents[terms[witnesses]] + factors[owners[witnesses]]
        columns = columns[labels]
        divisors = index.find(monomials)
        if not rounds:
            divisors[columns[offsets(lengths)[target_count:-1]]] = -1
        rounds.append((monomials, lengths, columns, terms, factors, sources))
        reducible = divisors >= 0
        sources = divisors[reducible]
        factors = monomials[reducible] - pool.leads[sources]
    monomials, lengths, columns, terms, factors, sources = map(
        np.concatenate, zip(*rounds, strict=True)
    )
    matrix = Matrix(monomials, offsets(lengths), columns, pool, sources, target_count)
    return matrix if _columns_are_right(matrix, pool, terms, factors, lengths) else None


def build_matrix(
    pool: Batch, index: DivisorIndex, targets: Multiples, reducers: Multiples | None = None
) -> Matrix:
    """The matrix that reduces the targets, by the given reducers and by those of the index."""
    first = targets
    if reducers is not None:
        first = Multiples(
            np.concatenate([targets.sources, reducers.sources]),
            np.concatenate([targets.leads, reducers.leads]),
        )
    attempts = (
        _close(pool, first, len(targets.sources), index, _hash_weights(pool.variable_count, seed))
        for seed in count()
    )
    return next(matrix for matrix in attempts if matrix is not None)
