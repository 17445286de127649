"""The module of a pencil, by linear algebra modulo a prime.

It is generated in degree 0 with relations of degree 1. So we multiply the newest elements by each
k_s, demand that the k_s commute, and divide by whatever relations fall to a lower degree, as in
B. Mourrain, A new criterion for normal form algorithms (1999).
"""

from itertools import combinations
from math import comb, inf

import numpy as np

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.linear.modular import (
    Array,
    echelon,
    free_columns,
    identity,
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
        self._extend(np.hstack([*(-table[1:] % prime), table[0]]))

    def finish(self, limit: float = inf) -> Module | None:
        """The whole module, unless that takes a matrix with more entries than a limit."""
        unknowns = len(self.actions)
        while self.newest or self.unchecked:
            width = unknowns * self.newest + self.actions.shape[2]
            if (entries := comb(unknowns, 2) * self.unchecked * width) > limit:
                return None
            self.budget.check(entries)
            self._extend(self._commutators())
        return Module(self.prime, self.actions, self.coordinates, self.budget)

    def _commutators(self) -> Array:
        """k_s·(k_t·b) − k_t·(k_s·b), in the multiples of the newest elements and the basis."""
        unknowns, _, size = self.actions.shape
        pairs, newest = list(combinations(range(unknowns), 2)), self.newest
        width = unknowns * newest + size
        rows = zeros(len(pairs), self.unchecked, width)
        once = self.actions[:, : self.unchecked]
        for block, (s, t) in zip(rows, pairs, strict=True):
            self.budget.check()
            for first, second, sign in ((s, t, 1), (t, s, -1)):
                block[:, second * newest : (second + 1) * newest] = sign * once[first, :, :newest]
                lower = times(once[first, :, newest:], self.actions[second], self.prime)
                block[:, unknowns * newest :] += sign * lower
        rows %= self.prime
        return rows.reshape(len(pairs) * self.unchecked, width)

    def _extend(self, relations: Array) -> None:
        """Go up a degree, with relations among the newest elements' multiples and the basis."""
        unknowns, older, size = self.actions.shape
        multiples = unknowns * self.newest
        reduced, pivots = echelon(relations, self.prime, self.budget)
        solved = [pivot for pivot in pivots if pivot < multiples]
        kept = free_columns(solved, multiples + size)
        added = len(kept) - size
        self.budget.check(unknowns * size * len(kept))
        products = zeros(multiples, len(kept))
        products[kept[:added], range(added)] = 1
        products[solved] = -reduced[: len(solved), kept] % self.prime
        padded = np.concatenate([zeros(unknowns, older, added), self.actions], axis=2)
        self.actions = np.hstack([products.reshape(unknowns, self.newest, len(kept)), padded])
        self.coordinates = np.hstack([zeros(len(self.coordinates), added), self.coordinates])
        self.newest, self.unchecked = added, self.newest
        fallen = reduced[len(solved) :, kept]
        while fallen.any():
            fallen = self._divide(fallen)

    def _divide(self, relations: Array) -> Array:
        """Divide by relations among the basis. Return their multiples, where those are known."""
        prime, newest = self.prime, self.newest
        reduced, pivots = echelon(relations, prime, self.budget)
        free = free_columns(pivots, relations.shape[1])
        tails = reduced[:, free]

        def projected(rows: Array) -> Array:
            return (rows[..., free] - times(rows[..., pivots], tails, prime)) % prime

        actions = projected(self.actions)
        multiples = times(reduced[np.array(pivots) >= newest, newest:], actions, prime)
        older = [column - newest for column in free if column >= newest]
        self.actions, self.coordinates = actions[:, older], projected(self.coordinates)
        self.newest = len(free) - len(older)
        self.unchecked = sum(column < self.unchecked for column in older)
        return multiples.reshape(len(multiples) * multiples.shape[1], len(free))
