"""The equation F(P) = K·P as a matrix that is linear in the cofactor.

With c for the coefficients of P and k for those of K, it reads M(k)·c = 0, where
M(k) = A − Σ k_s B_s. Here A applies F, and B_s multiplies by the monomial x^s.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count
from math import prod
from operator import add
from random import Random

import numpy as np

from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.terms import Exponents
from eigenvariety.solver.search.budget import Budget
from eigenvariety.solver.search.matrices import Array, zeros
from eigenvariety.solver.search.places import Place
from eigenvariety.solver.search.polytope import shifted


class Pencil:
    """M(k), for P and K with these monomials. It has a row for each monomial of the equation."""

    def __init__(
        self,
        system: System,
        monomials: Sequence[Exponents],
        cofactor_monomials: Sequence[Exponents],
        budget: Budget,
    ) -> None:
        self.system, self.budget = system, budget
        self.monomials, self.cofactor_monomials = monomials, cofactor_monomials
        budget.check(len(monomials) * max(len(monomials), len(cofactor_monomials)))
        rows: dict[Exponents, int] = defaultdict(count().__next__)

        def row(monomial: Exponents, shift: Exponents) -> int:
            return rows[tuple(map(add, monomial, shift))]

        # B_s has its ones in the rows products[s].
        products = [[row(m, shift) for m in monomials] for shift in cofactor_monomials]
        self.products = np.array(products, np.int64).reshape(len(products), len(monomials))
        self.coefficients: list[Poly] = []  # those of F that occur in A
        entries = []
        for variable, terms in enumerate(system.terms):
            holding = [(k, m) for k, m in enumerate(monomials) if m[variable]]
            for exponents, coefficient in terms.items() if holding else ():
                shift, term = shifted(exponents, variable), len(self.coefficients)
                entries += [(row(m, shift), column, m[variable], term) for column, m in holding]
                self.coefficients.append(coefficient)
        self._entries = np.array(entries, np.int64).reshape(-1, 4).T
        self.shape = len(rows), len(monomials)

    def table(self, place: Place) -> Array:
        """A, and then each B_s."""
        unknowns = len(self.products)
        self.budget.check((unknowns + 1) * prod(self.shape))
        table = zeros(unknowns + 1, *self.shape)
        rows, columns, powers, terms = self._entries
        residues = np.array(list(map(place.number, self.coefficients)), np.int64)
        np.add.at(table[0], (rows, columns), powers * residues[terms])
        table[0] %= place.prime
        table[np.arange(1, unknowns + 1)[:, None], self.products, range(self.shape[1])] = 1
        return table

    def random_form(self, place: Place) -> list[int]:
        """A linear form in k, which is all but certain to separate the cofactors."""
        random = Random(place.prime)
        return [random.randrange(place.prime) for _ in self.cofactor_monomials]
