"""The module of a pencil, by linear algebra modulo a prime.

It is generated in degree 0 with relations of degree 1. So we multiply the newest elements by each
k_s, demand that the k_s commute, and divide by whatever relations fall to a lower degree, as in
B. Mourrain, A new criterion for normal form algorithms (1999).
"""

from collections.abc import Callable
from itertools import combinations
from math import comb, inf

import numpy as np

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.linear.modular import (
    BLOCK_ENTRIES,
    Array,
    echelon,
    free_columns,
    identity,
    negate,
    remainders,
    times,
    zeros,
)
from eigenvariety.solver.darboux.module import Module


class Prolongation:
    """The module through some degree in k, with a basis that falls in degree.

    The ``newest`` elements come first, and have no multiples yet. The rows of ``actions`` belong
    to the others. On the first ``unchecked`` of those, the actions are not yet known to commute.
    """

    def __init__(self, table: Array, prime: int, budget: Budget) -> None:
        """For the pencil table[0] − Σ k_s·table[s + 1]."""
        self.prime, self.budget = prime, budget
        unknowns, generators = len(table) - 1, table.shape[2]
        self.newest, self.unchecked = generators, 0
        self.actions, self.coordinates = zeros(unknowns, 0, generators), identity(generators)
        self._advance(lambda: _rows_of(table, prime))

    def finish(self, limit: float = inf) -> Module | None:
        """The whole module, unless that takes a matrix with more entries than a limit."""
        unknowns = len(self.actions)
        while self.newest or self.unchecked:
            width = unknowns * self.newest + self.actions.shape[2]
            if (entries := comb(unknowns, 2) * self.unchecked * width) > limit:
                return None
            self.budget.check(entries)
            self._advance(self._commutators)
        return Module(self.prime, self.actions, self.coordinates, self.budget)

    def _commutators(self) -> Array:
        """k_s·(k_t·b) − k_t·(k_s·b), in the multiples of the newest elements and the basis."""
        unknowns, _, size = self.actions.shape
        pairs, newest = list(combinations(range(unknowns), 2)), self.newest
        width = unknowns * newest + size
        rows = zeros(len(pairs), self.unchecked, width)
        once = self.actions[:, : self.unchecked]
        for block, (s, t) in zip(rows, pairs, strict=True):
            block[:, t * newest : (t + 1) * newest] = once[s, :, :newest]
            block[:, s * newest : (s + 1) * newest] = -once[t, :, :newest]
        older, step = once[..., newest:], max(BLOCK_ENTRIES // max(self.actions[:1].size, 1), 1)
        for start in range(0, len(pairs), step):
            self.budget.check()
            s, t = np.array(pairs[start : start + step]).T
            lower = rows[start : start + step, :, unknowns * newest :]
            lower += times(older[s], self.actions[t], self.prime)
            lower -= times(older[t], self.actions[s], self.prime)
        rows %= self.prime
        return rows.reshape(len(pairs) * self.unchecked, width)

    def _advance(self, relations: Callable[[], Array]) -> None:
        """Go up a degree. The relations are made here, so that they are freed once reduced."""
        fallen = self._extend(*echelon(relations(), self.prime, self.budget))
        while fallen.any():
            fallen = self._divide(fallen)

    def _extend(self, reduced: Array, pivots: list[int]) -> Array:
        """Solve relations for the newest elements' multiples. Return those among the basis."""
        unknowns, older, size = self.actions.shape
        multiples = unknowns * self.newest
        solved = [pivot for pivot in pivots if pivot < multiples]
        kept = free_columns(solved, multiples + size)
        added = len(kept) - size
        self.budget.check(unknowns * size * len(kept))
        actions = zeros(unknowns, self.newest + older, len(kept))
        actions[:, self.newest :, added:] = self.actions
        # Multiple m is that of element m % newest by the unknown m // newest.
        actions[*divmod(np.array(kept[:added], int), self.newest or 1), range(added)] = 1
        products = negate(reduced[: len(solved), kept], self.prime)
        actions[divmod(np.array(solved, int), self.newest or 1)] = products
        self.actions = actions
        self.coordinates = np.hstack([zeros(len(self.coordinates), added), self.coordinates])
        self.newest, self.unchecked = added, self.newest
        return reduced[len(solved) :, kept]

    def _divide(self, relations: Array) -> Array:
        """Divide by relations among the basis. Return their multiples, where those are known."""
        prime, newest = self.prime, self.newest
        reduced, pivots = echelon(relations, prime, self.budget)
        free = free_columns(pivots, relations.shape[1])
        self.actions = remainders(self.actions, reduced, pivots, prime)
        self.coordinates = remainders(self.coordinates, reduced, pivots, prime)
        multiples = times(reduced[np.array(pivots) >= newest, newest:], self.actions, prime)
        older = [column - newest for column in free if column >= newest]
        self.actions = self.actions[:, older]
        self.newest = len(free) - len(older)
        self.unchecked = sum(column < self.unchecked for column in older)
        return multiples.reshape(len(multiples) * multiples.shape[1], len(free))


def _rows_of(table: Array, prime: int) -> Array:
    """Those of a pencil, in the multiples of its generators and then in the generators."""
    rows = np.hstack([*table[1:], table[0]])
    negate(rows[:, : rows.shape[1] - table.shape[2]], prime)
    return rows
