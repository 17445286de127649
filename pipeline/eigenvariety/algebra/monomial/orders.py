"""Monomial orders, as matrices of integer weights that are compared row by row."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from eigenvariety.algebra.arrays import Array, lexicographic_order


@dataclass(frozen=True, eq=False)
class Order:
    """A monomial order, with the positive weights by which F4 measures degree."""

    matrix: Array
    weights: Array

    def keys(self, exponents: Array) -> Array:
        """One row for each monomial; a larger monomial has a lexicographically larger row."""
        # Doubles are exact at these sizes, and numpy multiplies them far faster than integers.
        return (exponents.astype(float) @ self.matrix.T.astype(float)).astype(np.int64)

    def ascending(self, exponents: Array) -> Array:
        """The permutation that sorts monomials, smallest first."""
        return lexicographic_order(self.keys(exponents))

    def descending_within(self, groups: Array, exponents: Array) -> Array:
        """The permutation that sorts by group, and in each group puts the largest first."""
        return lexicographic_order(np.column_stack([groups, -self.keys(exponents)]))

    def after(self, *rows: Array) -> "Order":
        """The order that compares these weights first, and breaks ties by this order."""
        return Order(np.vstack([*rows, self.matrix]), self.weights)


def indicator(count: int, chosen: Sequence[int]) -> Array:
    """The weights that are 1 on the chosen variables and 0 on the others."""
    row = np.zeros(count, np.int64)
    row[list(chosen)] = 1
    return row


def grevlex(count: int, last: int | None = None, weights: Array | None = None) -> Order:
    """Graded reverse lexicographic order; ``last`` names a variable to make the smallest."""
    weights = np.ones(count, np.int64) if weights is None else weights
    smallest_first = sorted(range(count), key=lambda index: (index != last, -index))
    return Order(np.vstack([weights, -np.eye(count, dtype=np.int64)[smallest_first]]), weights)


def lex(count: int, first: Sequence[int] = ()) -> Order:
    """Lexicographic order: the given variables, then the others, each from the largest."""
    ranking = sorted(range(count), key=lambda index: index not in first)
    return Order(np.eye(count, dtype=np.int64)[ranking], np.ones(count, np.int64))


def eliminating(count: int, dropped: Sequence[int]) -> Order:
    """Bayer and Stillman's elimination order: degree in the dropped variables, then grevlex."""
    return grevlex(count).after(indicator(count, dropped))


def blocks(count: int, first: Sequence[int]) -> Order:
    """The product order: grevlex on the given variables, then grevlex on the others."""
    reverse = [-indicator(count, [index]) for index in sorted(first, reverse=True)]
    return grevlex(count).after(indicator(count, first), *reverse)


def term_over_position(count: int) -> Order:
    """Grevlex on a free module, and among equal terms the earlier basis vector is the larger.

    Two more variables name the vector: number i of r has the powers i and r - i.
    """
    terms = np.pad(grevlex(count).matrix, ((0, 0), (0, 2)))
    return Order(np.vstack([terms, indicator(count + 2, [count + 1])]), terms[0])


def homogenised(order: Order) -> Order:
    """The order with one more variable, last, that agrees with this one when that is set to 1."""
    weights = np.append(order.weights, 1)
    return Order(np.vstack([weights, np.pad(order.matrix, ((0, 0), (0, 1)))]), weights)
