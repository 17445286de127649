"""Saturation, elimination, intersection and change of order, on the engine's own form."""

from collections.abc import Sequence

import numpy as np

from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.fglm import annihilator
from eigenvariety.algebra.groebner import groebner_basis, reduced_basis, saturated_basis
from eigenvariety.algebra.monomial import orders
from eigenvariety.algebra.monomial.orders import Order
from eigenvariety.algebra.quotient import Quotient


def _dehomogenised(polynomials: Batch) -> Batch:
    return polynomials.with_exponents(polynomials.exponents[:, :-1])


def _any_basis(basis: Batch, order: Order) -> Batch:
    """A Groebner basis under the order, perhaps not reduced, given the one under grevlex."""
    # Binomials stay binomials in F4, which then beats dense matrices by far.
    if Quotient.is_small(basis) and basis.lengths.max() > 2:
        quotient = Quotient(basis)
        return annihilator(quotient, quotient.one(), order)
    # Under an order that ignores degree, F4 is guided well only on homogeneous input. A
    # homogenised grevlex basis is still one, so its leads give the Hilbert series.
    wider = orders.homogenised(order)
    return _dehomogenised(groebner_basis(basis.homogenised(), wider, known_leads=basis.leads))


def change_order(basis: Batch, order: Order) -> Batch:
    """The reduced Groebner basis under any order, given the one under grevlex."""
    return reduced_basis(_any_basis(basis, order), order)


def eliminate(start: Batch, dropped: Sequence[int]) -> Batch:
    """The reduced grevlex basis of the elimination ideal, in the remaining variables.

    It starts from homogeneous generators, or else from the grevlex basis.
    """
    order = orders.eliminating(start.variable_count, dropped)
    basis = groebner_basis(start, order) if start.is_homogeneous() else _any_basis(start, order)
    free = basis.take(basis.leads[:, list(dropped)].sum(axis=1) == 0)
    remaining = free.with_exponents(np.delete(free.exponents, list(dropped), axis=1))
    return reduced_basis(remaining, orders.grevlex(remaining.variable_count))


def _saturate_last(generators: Batch, variable: int, weight: int = 1) -> Batch | None:
    """Bayer's method: under grevlex, the last variable divides a form if it divides the lead."""
    weights = np.ones(generators.variable_count, np.int64)
    weights[variable] = weight
    return saturated_basis(generators, orders.grevlex(len(weights), variable, weights), variable)


def saturate_by_variable(generators: Batch, variable: int) -> Batch | None:
    """Generators of the saturation, or None if it surely changes nothing."""
    if generators.is_homogeneous():
        return _saturate_last(generators, variable)
    basis = _saturate_last(generators.homogenised(), variable)
    return None if basis is None else _dehomogenised(basis)


def saturate_by_name(generators: Batch, polynomial: Batch) -> Batch | None:
    """Like saturate_by_variable, in one more variable, the last, that names the polynomial."""
    count = generators.variable_count
    graded = generators.is_homogeneous() and polynomial.is_homogeneous()
    if not graded:
        generators, polynomial = generators.homogenised(), polynomial.homogenised()
    name = generators.variable_count
    both = Batch.join([polynomial.with_variables(0), Batch.one(name).with_variables(1)])
    definition = Batch(
        both.exponents, np.append(polynomial.coefficients, -1), both.starts[::2].copy()
    )
    degree = int(polynomial.degrees()[0])
    basis = _saturate_last(Batch.join([generators.with_variables(0), definition]), name, degree)
    if basis is None or graded:
        return basis
    return basis.with_exponents(np.delete(basis.exponents, count, axis=1))


def intersect(first: Batch, second: Batch) -> Batch:
    """The reduced grevlex basis of the intersection, given the grevlex bases of two ideals.

    In the module spanned by (f, f) and (g, 0), the elements (0, h) are those with h in both.
    """
    count = first.variable_count
    if not (first.is_homogeneous() and second.is_homogeneous()):
        both = intersect(first.homogenised(), second.homogenised())
        return reduced_basis(_dehomogenised(both), orders.grevlex(count))
    doubled = first.take(np.arange(len(first)).repeat(2))
    upper = doubled.owners % 2
    diagonal = doubled.with_variables(upper, 1 - upper)
    diagonal = Batch(diagonal.exponents, diagonal.coefficients, diagonal.starts[::2])
    module = Batch.join([diagonal, second.with_variables(1, 0)])
    order = orders.eliminating(count + 2, [count])
    basis = groebner_basis(module, order, positions=[count, count + 1])
    lower = basis.take(basis.leads[:, count] == 0)
    return lower.with_exponents(lower.exponents[:, :count])
