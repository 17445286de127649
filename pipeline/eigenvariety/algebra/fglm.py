"""Bases of ideals with finitely many zeros, by the method of Faugère, Gianni, Lazard and Mora."""

import heapq

import numpy as np
from flint import fmpq, fmpq_mat, fmpq_poly, nmod_mat

from eigenvariety.algebra.arrays import integer_array, offsets
from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.monomial.orders import Order
from eigenvariety.algebra.quotient import Monomial, Quotient
from eigenvariety.arithmetic.modular import primes

FIRST_PRIME = 2**61 - 1

Multiples = dict[Monomial, list[fmpq]]


def annihilator(quotient: Quotient, element: fmpq_mat, order: Order) -> Batch:
    """The reduced basis of the polynomials that send a nonzero element to zero.

    A prime picks the standard monomials, and the relations are solved over Q. They are the basis
    if they hold and lead with the expected monomials; if not, the next prime is tried.
    """
    staircases = (_staircase(quotient, element, order, p) for p in primes(FIRST_PRIME))
    attempts = (_relations(*staircase, order) for staircase in staircases)
    return next(basis for basis in attempts if basis is not None)


def _staircase(
    quotient: Quotient, element: fmpq_mat, order: Order, prime: int
) -> tuple[Multiples, Multiples, list[int]]:
    """The element times each standard monomial and each lead, and the coordinates that decide."""
    size, variable_count = quotient.monomials.shape
    steps = np.eye(variable_count, dtype=np.int32)
    standard: Multiples = {}
    leads: Multiples = {}
    pivots, seen = [], set()
    # Sends a vector to its residue modulo the span of the standard ones so far.
    projector = nmod_mat(np.eye(size, dtype=int).tolist(), prime)
    queue = [([0], (0,) * variable_count, element, -1)]
    while queue:
        _, monomial, vector, variable = heapq.heappop(queue)
        if any(all(a <= b for a, b in zip(lead, monomial, strict=True)) for lead in leads):
            continue
        if variable >= 0:
            vector = quotient.multiplications[variable] * vector
        residue = projector * nmod_mat(vector.numer_denom()[0], prime)
        pivot = next((row for row, entry in enumerate(residue.entries()) if entry != 0), None)
        if pivot is None:
            leads[monomial] = vector.entries()
            continue
        standard[monomial] = vector.entries()
        pivots.append(pivot)
        row = [projector[pivot, column] / residue[pivot, 0] for column in range(size)]
        projector -= residue * nmod_mat(1, size, row, prime)
        above = steps + monomial
        for step, key in enumerate(order.keys(above).tolist()):
            if (successor := tuple(above[step].tolist())) not in seen:
                seen.add(successor)
                heapq.heappush(queue, (key, successor, vector, step))
    return standard, leads, pivots


def _relations(
    standard: Multiples, leads: Multiples, pivots: list[int], order: Order
) -> Batch | None:
    """Each lead as a combination of smaller standard monomials, or None if one is not."""
    if not standard:
        return None
    square, wanted = (
        fmpq_mat([[vector[pivot] for vector in part.values()] for pivot in pivots])
        for part in (standard, leads)
    )
    combinations = square.solve(wanted).transpose()
    whole = fmpq_mat(list(standard.values()))
    if whole.ncols() > len(pivots) and combinations * whole != fmpq_mat(list(leads.values())):
        return None
    exponents, values, lengths = [], [], []
    for lead, row in zip(leads, combinations.tolist(), strict=True):
        tail = {monomial: -value for monomial, value in zip(standard, row, strict=True) if value}
        exponents += [lead, *tail]
        values += fmpq_poly([1, *tail.values()]).numer().coeffs()
        lengths.append(1 + len(tail))
    basis = Batch(np.array(exponents, np.int32), integer_array(values), offsets(np.array(lengths)))
    basis = basis.sorted_by(order)
    return basis if np.array_equal(basis.leads, np.array(list(leads))) else None
