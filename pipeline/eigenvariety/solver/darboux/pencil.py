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

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields.reductions import Reduction
from eigenvariety.arithmetic.linear.modular import Array, identity, zeros
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.terms import Exponents
from eigenvariety.solver.darboux.polytope import shifted
from eigenvariety.solver.darboux.restriction import Restriction


class MatrixPencil:
    """M(k), for P and K with these monomials. It has a row for each monomial of the equation.

    With a restriction of scalars, each entry is a block. The generators of the base are then
    further unknowns k, with rows which say that each is an eigenvalue of its own matrix.
    """

    def __init__(
        self,
        system: System,
        monomials: Sequence[Exponents],
        cofactor_monomials: Sequence[Exponents],
        budget: Budget,
        restriction: Restriction | None = None,
    ) -> None:
        self.system, self.budget = system, budget
        self.restriction = restriction if system.is_algebraic else None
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
        if self.restriction:
            added = len(self.restriction.places) * len(monomials)
            extra = len(rows) + np.arange(added).reshape(-1, len(monomials))
            size = self.restriction.degree
            self.products = in_blocks(np.vstack([self.products, extra]), size)
            self.shape = (len(rows) + added) * size, len(monomials) * size

    def part(
        self,
        system: System,
        monomials: Sequence[Exponents],
        cofactor_monomials: Sequence[Exponents],
    ) -> "MatrixPencil":
        """Another one over the same scalars."""
        return MatrixPencil(system, monomials, cofactor_monomials, self.budget, self.restriction)

    def table(self, reduction: Reduction) -> Array:
        """A, and then each B_s."""
        unknowns = len(self.products)
        self.budget.check((unknowns + 1) * prod(self.shape))
        table = zeros(unknowns + 1, *self.shape)
        rows, columns, powers, terms = self._entries
        if self.restriction:
            algebra, size = self.restriction.at(reduction), self.restriction.degree
            blocks = table[0].reshape(-1, size, len(self.monomials), size).transpose(0, 2, 1, 3)
            matrices = algebra.matrices(self.coefficients)
            np.add.at(blocks, (rows, columns), powers[:, None, None] * matrices[terms])
            for own, matrix in zip(self.products[::-1], algebra.generators[::-1], strict=False):
                table[0, own] = np.kron(identity(len(self.monomials)), matrix)
        else:
            residues = np.array(list(map(reduction.number, self.coefficients)), np.int64)
            np.add.at(table[0], (rows, columns), powers * residues[terms])
        table[0] %= reduction.prime
        table[np.arange(1, unknowns + 1)[:, None], self.products, range(self.shape[1])] = 1
        return table

    def random_form(self, reduction: Reduction) -> list[int]:
        """A linear form in k, which is all but certain to separate the cofactors."""
        random = Random(reduction.prime)
        return [random.randrange(reduction.prime) for _ in self.products]


def in_blocks(products: Array, size: int) -> Array:
    """The rows in which each B_s has its ones, once every entry is a block of this size."""
    return (products[:, :, None] * size + np.arange(size)).reshape(len(products), -1)
