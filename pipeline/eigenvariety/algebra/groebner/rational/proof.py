"""Proves over Q that rows of a matrix reduce to zero, by residues and a bound.

Modulo each of some primes, with product M, the reduction writes a target t as a combination of
the reducers r. If the multipliers, times one integer d > 0, are congruent to integers y, then
d * t - sum(y * r) is a multiple of M. If d and all y are so small that its entries are below M,
it is zero. An unlucky prime can thus delay the proof, but cannot make it wrong.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import islice

import numpy as np

from eigenvariety.algebra.arrays import Array
from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.groebner.modular.sparse import Layout, Reducers, Rows, Table
from eigenvariety.algebra.groebner.rational.residues import SPARE_BITS, Moduli


def _heights(rows: Rows, pool: Batch) -> Array:
    """For each row, the bits of its largest entry."""
    return pool.heights()[pool.starts.searchsorted(rows.spans[:, 2])]


def reduce_to_zero(
    layout: Layout,
    targets: Rows,
    stages: Sequence[tuple[Rows, Batch]],
    primes: Iterator[int],
) -> bool:
    """Whether the targets lie in the span over Q of the rows of the stages.

    A stage has rows with distinct leads, none in the leading columns of earlier stages, and the
    polynomials that hold their values. The first stage also holds the targets' values. The primes
    must divide no leading coefficient.
    """
    if not len(targets):
        return True
    # The first multiplier is the targets' own, which is 1.
    own = _heights(targets, stages[0][1]).max(keepdims=True)
    heights = np.concatenate([own, *(_heights(rows, pool) for rows, pool in stages)])
    slacks = np.maximum(heights + len(heights).bit_length(), SPARE_BITS)
    cuts = np.cumsum([1, *(len(rows) for rows, _ in stages[:-1])])
    table, scale, wanted = Table(layout, len(targets)), 1, int(slacks[0]) // 31 + 2
    reducers: dict[int, list[Reducers]] = {}
    for _, part in table.parts(targets):
        images: list[Array] = []
        while True:
            for prime in islice(primes, wanted - len(reducers)):
                reducers[prime] = [table.reducers(r, p.residues(prime), prime) for r, p in stages]
            for prime, rows in islice(reducers.items(), len(images), None):
                image = np.zeros((len(heights), table.lanes), np.uint32)
                image[0] = 1
                left, _ = table.reduce(part, rows[0].values, rows, prime, np.split(image, cuts)[1:])
                if len(left):
                    return False
                images.append(image.ravel())
            used = np.flatnonzero(reduce(np.bitwise_or, images) != 0)
            nonzero = np.array([image[used] for image in images])
            moduli = Moduli(list(reducers))
            if found := moduli.denominator(nonzero, slacks[used // table.lanes], scale):
                scale = found
                break
            wanted += wanted // 6 + 1
    return True
