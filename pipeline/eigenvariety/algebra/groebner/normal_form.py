"""Division by a basis: normal forms, membership and interreduction."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np

from eigenvariety.algebra.arrays import Array, offsets
from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.groebner.f4.domain import Domain
from eigenvariety.algebra.groebner.f4.grading import block_weights
from eigenvariety.algebra.groebner.f4.matrix import Blocks
from eigenvariety.algebra.groebner.f4.preprocessing import Multiples, build_matrix
from eigenvariety.algebra.groebner.modular.prime_field import PrimeField
from eigenvariety.algebra.groebner.rational.rationals import Rationals
from eigenvariety.algebra.monomial.divisibility import DivisorIndex, minimal_mask
from eigenvariety.algebra.monomial.orders import Order
from eigenvariety.polynomials import Poly

# A division that descends through so many degrees is better left to FLINT.
LONG_CHAIN = 500


@dataclass(frozen=True, eq=False)
class DivisionResult:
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


def normal_forms(
    polynomials: Batch, basis: Batch, order: Order, prime: int | None = None
) -> DivisionResult:
    """Divide by a basis that is sorted by the order. The polynomials need not be."""
    numbers = np.arange(len(polynomials))
    if not len(polynomials):
        return DivisionResult(polynomials, numbers, numbers)
    pool = Batch.join([basis, polynomials])
    targets = Multiples(numbers + len(basis), polynomials.leads)
    matrix = build_matrix(pool, reducer_index(basis), targets)
    field = Rationals() if prime is None else PrimeField(prime)
    found = field.remainders(matrix, Blocks(matrix, block_weights(pool)), order)
    exponents = matrix.monomials[found.columns]
    terms = order.descending_within(found.rows, exponents)
    lengths = np.bincount(found.rows)
    inputs = lengths.nonzero()[0]
    remainders = Batch(exponents[terms], found.values[terms], offsets(lengths[inputs]))
    return DivisionResult(remainders, inputs, found.scales[inputs])


def _reduce_tails(basis: Batch, order: Order, domain: Domain) -> Batch:
    """Reduce all but the leading terms. No lead may divide another."""
    index = reducer_index(basis)
    reducible = index.find(basis.exponents) >= 0
    reducible[basis.starts[:-1]] = False
    stale = np.bincount(basis.owners[reducible], minlength=len(basis)) > 0
    if not stale.any():
        return basis
    matrix = build_matrix(basis, index, Multiples(stale.nonzero()[0], basis.leads[stale]))
    # Each target's lead moves to a column of its own, which no reducer clears.
    count, columns = matrix.target_count, matrix.columns.copy()
    columns[matrix.starts[:count]] = len(matrix.monomials) + np.arange(count)
    monomials = np.concatenate([matrix.monomials, basis.leads[stale]])
    matrix = replace(matrix, monomials=monomials, columns=columns)
    fresh = domain.echelon(matrix, Blocks(matrix, block_weights(basis)), order, may_skip=False)
    return Batch.join([basis.take(~stale), fresh])


def interreduced(basis: Batch, order: Order, domain: Domain) -> Batch:
    """The reduced form of a Groebner basis that is sorted by the order, by ascending leads."""
    reduced = _reduce_tails(basis.take(minimal_mask(basis.leads)), order, domain)
    return reduced.take(order.ascending(reduced.leads))


def reduced_basis(basis: Batch, order: Order) -> Batch:
    """The same over Q, with primitive elements."""
    return interreduced(basis, order, Rationals()).primitive()
