"""Index arithmetic on numpy arrays, for work on many rows of different lengths at once.

The engine's inner loops use ``take`` and ``compress``, which are up to five times as fast as [].
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

Array = NDArray[Any]

# Machine integers stay below this, so that a sum of two cannot overflow.
WORD_LIMIT = 2**62


def offsets(lengths: Array) -> Array:
    """Where each of the consecutive runs with these lengths starts, then the total."""
    starts = np.zeros(len(lengths) + 1, np.int64)
    lengths.cumsum(out=starts[1:])
    return starts


def ranges(starts: Array, lengths: Array) -> Array:
    """The ranges ``start .. start + length``, joined."""
    ends = lengths.cumsum()
    indices = (starts - ends + lengths).repeat(lengths)
    indices += np.arange(len(indices))
    return indices


def row_sums(rows: Array) -> Array:
    """The same as ``sum(axis=1)``, which is slow on short rows."""
    return np.einsum("ij->i", rows, dtype=np.int64)


def run_heads(values: Array) -> Array:
    """A mask of the entries that differ from the one before."""
    heads = np.empty(len(values), bool)
    heads[:1] = True
    np.not_equal(values[1:], values[:-1], out=heads[1:])
    return heads


def distinct(values: Array) -> tuple[Array, Array, Array]:
    """The sorted distinct values, a position of each, and each entry's index among them."""
    order = values.argsort()
    ordered = values.take(order)
    heads = run_heads(ordered)
    labels = np.empty(len(values), np.int64)
    labels[order] = heads.cumsum() - 1
    return ordered.compress(heads), order.compress(heads), labels


def slices(sizes: Array, budget: int) -> Iterator[slice]:
    """Cut a sequence of items into consecutive parts whose sizes add up to about the budget."""
    ends = sizes.cumsum()
    start = 0
    while start < len(sizes):
        limit = budget + ends[start] - sizes[start]
        stop = max(start + 1, int(ends.searchsorted(limit, "right")))
        yield slice(start, stop)
        start = stop


def integer_array(values: Sequence[Any]) -> Array:
    """Integers as int64 if all of them fit, else as an array of FLINT integers."""
    try:
        small = np.fromiter(map(int, values), np.int64, len(values))
        if not len(small) or -WORD_LIMIT < small.min() <= small.max() < WORD_LIMIT:
            return small
    except OverflowError:
        pass
    return np.fromiter(map(fmpz, values), object, len(values))


def lexicographic_order(keys: Array) -> Array:
    """The permutation that sorts the rows of an integer matrix, first column foremost."""
    if not keys.size:
        return np.arange(len(keys))
    keys = keys - keys.min(axis=0)
    # Packing as many columns as fit into one word saves most of the sorting passes.
    words, scale = [np.zeros(keys.shape[1], np.int64)], 1
    for column, top in reversed(list(enumerate(keys.max(axis=0).tolist()))):
        if scale * (top + 1) > WORD_LIMIT:
            words.append(np.zeros(keys.shape[1], np.int64))
            scale = 1
        words[-1][column] = scale
        scale *= top + 1
    if len(words) == 1:
        return (keys @ words[0]).argsort()
    return np.lexsort([keys @ word for word in words])


def row_labels(rows: Array) -> Array:
    """Number the distinct rows of an integer matrix in increasing order; a number for each row."""
    order = lexicographic_order(rows)
    ordered = rows.take(order, 0)
    labels = np.zeros(len(rows), np.int64)
    labels[order[1:]] = (ordered[1:] != ordered[:-1]).any(axis=1).cumsum()
    return labels
