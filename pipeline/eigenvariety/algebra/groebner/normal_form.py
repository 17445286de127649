"""Division by a basis: normal forms, membership and interreduction."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from eigenvariety.algebra.arrays import Array, integer_array, offsets
from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.groebner.grading import block_weights
from eigenvariety.algebra.groebner.matrix import Multiples, build_matrix
from eigenvariety.algebra.groebner.reduction import Blocks, reduce_rows
from eigenvariety.algebra.monomials import DivisorIndex, minimal_mask
from eigenvariety.algebra.orders import Order
from eigenvariety.polynomials import Poly

# A division that descends through so many degrees is better left to FLINT.
LONG_CHAIN = 500


@dataclass(frozen=True, eq=False)
class NormalForms:
    """The nonzero remainders, which inputs they are of, and by what factor each is too large."""

    remainders: Batch
    inputs: Array
    scales: Array


def shorten_chains(generators: Sequence[Poly]) -> list[Poly]:
    """Generators of the same ideal, in which those of very high degree are divided by the others.

    A matrix pays a fixed price for each step of a chain such as x^40000 modulo x - 1.
    """
    polys = list(generators)
    changed = True
    while changed:
        changed = False
        for high, low in permutations(range(len(polys)), 2):
            if polys[low] and polys[high].total_degree() >= LONG_CHAIN:
                rest = polys[high] % polys[low]
                changed |= rest != polys[high]
                polys[high] = rest
    return polys


def reducer_index(basis: Batch, among: Array | None = None) -> DivisorIndex:
    """An index of the leads that prefers short reducers, which fill a matrix least."""
    among = np.arange(len(basis)) if among is None else among
    ranked = among[basis.lengths[among].argsort(kind="stable")]
    return DivisorIndex(basis.leads[ranked], ranked)


def normal_forms(polynomials: Batch, basis: Batch, order: Order) -> NormalForms:
    """Divide by a basis that is sorted by the order. The polynomials need not be."""
    numbers = np.arange(len(polynomials))
    if not len(polynomials):
        return NormalForms(polynomials, numbers, numbers)
    pool = Batch.join([basis, polynomials])
    targets = Multiples(numbers + len(basis), polynomials.leads)
    matrix = build_matrix(pool, reducer_index(basis), targets)
    found = reduce_rows(matrix, Blocks(matrix, block_weights(pool)))
    exponents = matrix.monomials[found.columns]
    terms = order.descending_within(found.rows, exponents)
    lengths = np.bincount(found.rows)
    inputs = lengths.nonzero()[0]
    remainders = Batch(exponents[terms], found.values[terms], offsets(lengths[inputs]))
    return NormalForms(remainders, inputs, found.scales[inputs])


def reduce_tails(basis: Batch, order: Order) -> Batch:
    """Reduce all but the leading terms. No lead may divide another."""
    is_tail = np.ones(len(basis.exponents), bool)
    is_tail[basis.starts[:-1]] = False
    reducible = is_tail & (DivisorIndex(basis.leads).find(basis.exponents) >= 0)
    stale = np.bincount(basis.owners[reducible], minlength=len(basis)) > 0
    if not stale.any():
        return basis
    numbers = stale.nonzero()[0]
    in_stale_tail = is_tail & stale[basis.owners]
    tails = Batch(
        basis.exponents[in_stale_tail],
        basis.coefficients[in_stale_tail],
        offsets(basis.lengths[numbers] - 1),
    )
    found = normal_forms(tails, basis, order)
    values = basis.coefficients.astype(object)
    values[basis.starts[numbers[found.inputs]]] *= found.scales.astype(object)
    kept = ~in_stale_tail
    owners = np.concatenate([basis.owners[kept], numbers[found.inputs][found.remainders.owners]])
    terms = owners.argsort(kind="stable")
    return Batch(
        np.concatenate([basis.exponents[kept], found.remainders.exponents])[terms],
        integer_array(
            np.concatenate([values[kept], found.remainders.coefficients])[terms].tolist()
        ),
        offsets(np.bincount(owners)),
    ).primitive()


def reduced_basis(basis: Batch, order: Order) -> Batch:
    """The reduced form of a Groebner basis that is sorted by the order: primitive, ascending."""
    minimal = minimal_mask(basis.leads).nonzero()[0]
    ascending = minimal[order.ascending(basis.leads[minimal])]
    return reduce_tails(basis.take(ascending), order).primitive()
