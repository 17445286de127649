"""Symbolic preprocessing: the sparse matrix of some rows and of every reducer that they need."""

import random
from dataclasses import dataclass
from functools import cache
from itertools import chain, count

import numpy as np
from flint import fmpz

from eigenvariety.algebra.arrays import Array, distinct, offsets, ranges, row_sums, slices
from eigenvariety.algebra.batch import MAX_EXPONENT, Batch, check_exponent
from eigenvariety.algebra.groebner.f4.grading import weigh
from eigenvariety.algebra.groebner.f4.matrix import Matrix
from eigenvariety.algebra.monomial.divisibility import DivisorIndex
from eigenvariety.arithmetic.budget import check_engine

# The entries handled at a time: few enough to stay in the processor's cache.
_ENTRIES = 2**15


@dataclass(frozen=True, eq=False)
class Multiples:
    """Polynomials of a pool, each multiplied so that it leads with the given monomial."""

    sources: Array
    leads: Array


class _Columns:
    """Numbers the hashes of monomials as they are met."""

    def __init__(self) -> None:
        self._hashes = np.zeros(0, np.uint64)
        # The sentinel keeps every search inside the table.
        self._sorted, self._numbers = np.array([2**64 - 1], np.uint64), np.zeros(1, np.int64)
        self._slots = np.zeros(0, np.int32)
        self._slotted = 0

    def number(self, hashes: Array) -> tuple[Array, Array]:
        """The column of each hash, and for each new column the place of one hash that has it."""
        if len(hashes) < _ENTRIES // 8 or not len(self._hashes):
            return self._search(hashes)
        # Most hashes are known, and sit in the slot that their top bits name.
        if len(self._slots) < 8 * len(self._hashes):
            self._slots = np.zeros(16 << len(self._hashes).bit_length(), np.int32)
            self._slotted = 0
        shift = np.uint64(65 - len(self._slots).bit_length())
        recent = np.arange(self._slotted, len(self._hashes))
        self._slots[self._hashes[recent] >> shift] = recent
        self._slotted = len(self._hashes)
        columns = self._slots.take((hashes >> shift).view(np.int64)).astype(np.int64)
        missed = (self._hashes.take(columns) != hashes).nonzero()[0]
        columns[missed], witnesses = self._search(hashes[missed])
        return columns, missed[witnesses]

    def _search(self, hashes: Array) -> tuple[Array, Array]:
        hashes, witnesses, labels = distinct(hashes)
        places = self._sorted.searchsorted(hashes)
        new = (self._sorted[places] != hashes).nonzero()[0]
        columns = self._numbers[places]
        if len(new):
            columns[new] = np.arange(len(self._hashes), len(self._hashes) + len(new))
            self._hashes = np.concatenate([self._hashes, hashes[new]])
            both = np.concatenate([self._sorted, hashes[new]])
            merged = both.argsort(kind="stable")
            self._sorted = both[merged]
            self._numbers = np.concatenate([self._numbers, columns[new]])[merged]
        return columns[labels], witnesses[new]


@cache
def _radix(variable_count: int) -> int:
    """Exponents below this are the digits of one 64-bit number."""
    return min(int(fmpz(2**64).root(max(variable_count, 1))), MAX_EXPONENT)


@cache
def _exact_weights(variable_count: int) -> Array:
    """That number times an odd one: a hash that cannot collide in degrees below the radix."""
    odd, radix = random.Random(0).getrandbits(64) | 1, _radix(variable_count)
    return np.array([odd * radix**place % 2**64 for place in range(variable_count)], np.uint64)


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


def _columns_are_right(matrix: Matrix, factors: Array, is_exact: bool) -> bool:
    """Whether each entry's column has exactly its monomial, so that no two hashes collided."""
    pool = matrix.pool
    radix = _radix(pool.variable_count)
    if is_exact and (pool.degrees()[matrix.sources] + row_sums(factors)).max() < radix:
        return True
    largest = int(pool.exponents.max(initial=0)) + int(factors.max(initial=0))
    check_exponent(largest)
    lane = np.min_scalar_type(largest)
    packed = [_words(part, lane) for part in (matrix.monomials, pool.exponents, factors)]
    for rows in slices(matrix.lengths, _ENTRIES):
        lengths = matrix.lengths[rows]
        terms = ranges(pool.starts[matrix.sources[rows]], lengths)
        columns = matrix.columns[matrix.starts[rows.start] : matrix.starts[rows.stop]]
        for column, term, factor in zip(*packed, strict=True):
            if (column[columns] != term[terms] + factor[rows].repeat(lengths)).any():
                return False
    return True


def _close(
    pool: Batch, first: Multiples, target_count: int, index: DivisorIndex, seed: int | None
) -> Matrix | None:
    """Add reducers until every reducible monomial has one. None if two hashes collide.

    Without a seed, the hash is the exact one.
    """
    size = pool.variable_count
    hash_weights = _exact_weights(size) if seed is None else _hash_weights(size, seed)
    term_hashes, known = weigh(pool.exponents, hash_weights), _Columns()
    rounds: list[tuple[Array, ...]] = []
    columns: list[Array] = []
    sources, factors = first.sources, first.leads - pool.leads[first.sources]
    stored = 0  # the entries, and the exponents of the columns and the factors
    while len(sources):
        lengths, factor_hashes, found = pool.lengths[sources], weigh(factors, hash_weights), []
        for rows in slices(lengths, _ENTRIES):
            terms = ranges(pool.starts[sources[rows]], lengths[rows])
            hashes = term_hashes.take(terms) + factor_hashes[rows].repeat(lengths[rows])
            numbers, witnesses = known.number(hashes)
            owners = np.arange(rows.start, rows.stop).repeat(lengths[rows])[witnesses]
            found.append(pool.exponents.take(terms[witnesses], 0) + factors.take(owners, 0))
            columns.append(numbers)
            check_engine(stored := stored + len(numbers) + 2 * found[-1].size)
        monomials = np.concatenate(found)
        divisors = index.find(monomials)
        if not rounds:
            divisors[np.concatenate(columns)[offsets(lengths)[target_count:-1]]] = -1
        rounds.append((monomials, lengths, factors, sources))
        reducible = (divisors >= 0).nonzero()[0]
        sources = divisors[reducible]
        factors = monomials.take(reducible, 0) - pool.leads.take(sources, 0)
    monomials, lengths, factors, sources = map(np.concatenate, zip(*rounds, strict=True))
    entries = np.concatenate(columns)
    matrix = Matrix(monomials, offsets(lengths), entries, pool, sources, target_count)
    return matrix if _columns_are_right(matrix, factors, is_exact=seed is None) else None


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
    fits = first.leads.sum(axis=1).max() < _radix(pool.variable_count)
    seeds = chain([None] if fits else [], count())
    attempts = (_close(pool, first, len(targets.sources), index, seed) for seed in seeds)
    return next(matrix for matrix in attempts if matrix is not None)
