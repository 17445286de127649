"""The exact solutions of F(P) = K·P at one cofactor, with multiplicity.

Give each monomial x^s of a cofactor a new variable, with z_s′ = −x^s. The polynomials in x and z
that have the cofactor K, and degree at most N in x, are the dual of the module of cofactors at K.
Those free of z are the Darboux polynomials, and the others count a multiple point. Written out
they can be huge, so each is held by its value at z = 0 and its derivatives, as in ``local``.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias, TypeVar

import numpy as np

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields import Field
from eigenvariety.arithmetic.fields.reductions import Reduction, Unlucky
from eigenvariety.arithmetic.linear.modular import echelon, kernel, zeros
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import content, coprime
from eigenvariety.polynomials.terms import Exponents
from eigenvariety.solver.darboux.cofactors import Cofactor
from eigenvariety.solver.darboux.module import CofactorResidues
from eigenvariety.solver.darboux.polytope import cofactor_monomials

Column: TypeAlias = dict[tuple, Poly]  # the nonzero entries, by any names for the rows
Unknown = TypeVar("Unknown")

_FEW_ENTRIES = 200  # up to here, a matrix over Q is solved sooner than its residues are taken


class Equation:
    """A system in a time that makes its coefficients integral, and the monomials of K."""

    def __init__(self, system: System, budget: Budget) -> None:
        self.monomials = cofactor_monomials(system, budget)
        system = system.in_field()
        self.field, scale = system.coefficients, content(system.rates)
        self.time_scale = system.denominator / scale
        self.system = replace(system, rates=tuple(f / scale for f in system.rates), denominator=1)
        self._points: dict[tuple[object, ...], CofactorResidues] = {}
        self.cofactor_basis = list(map(self.system.monomial, self.monomials))

    def point(self, cofactor: Cofactor, embedding: Reduction) -> CofactorResidues:
        """The residues of a cofactor's coefficients."""
        if (key := (cofactor, embedding.prime, *embedding.values.values())) not in self._points:
            self._points[key] = self._point(cofactor, embedding)
        return self._points[key]

    def _point(self, cofactor: Cofactor, embedding: Reduction) -> CofactorResidues:
        terms = embedding.terms(cofactor.value.numerator, self.system.places)
        scale = embedding.inverse(embedding.number(cofactor.value.denominator))
        return tuple(
            terms.get(monomial, 0) * scale % embedding.prime for monomial in self.monomials
        )


@dataclass(frozen=True)
class Solution:
    """A polynomial in x and z. Its derivatives are combinations of the solutions before it."""

    polynomial: Poly  # at z = 0
    derivatives: dict[tuple[int, int], Poly]  # at (j, s), the weight of solution j in ∂/∂z_s


@dataclass(frozen=True)
class Generator:
    """A Darboux polynomial, or all solutions at a multiple point. It stands for its conjugates."""

    cofactor: Cofactor
    degree: int
    solutions: tuple[Solution, ...]

    @property
    def is_darboux(self) -> bool:
        return len(self.solutions) == 1

    @property
    def polynomial(self) -> Poly:
        return self.solutions[0].polynomial


def solutions_at(
    equation: Equation,
    cofactor: Cofactor,
    support: Sequence[Exponents],
    embedding: Reduction,
    budget: Budget,
) -> Iterator[list[Solution]]:
    """Independent solutions with these monomials in x, for each degree in z in turn."""
    system, field, value = equation.system, cofactor.field, cofactor.value
    monomials = [system.monomial(exponents) for exponents in support]
    column = system.coefficients_of
    # An unknown is the coefficient of a monomial, or a weight at (j, s).
    images = (value.denominator * system.derivative(m) - value.numerator * m for m in monomials)
    columns: dict[int | tuple[int, int], Column] = dict(enumerate(map(column, images)))
    count = 0
    while vectors := list(null_vectors(field, columns, embedding, budget)):
        new = []
        for vector in vectors:
            del columns[list(vector)[-1]]  # so that this solution does not come again
            terms = (weight * monomials[k] for k, weight in vector.items() if isinstance(k, int))
            weights = {k: weight for k, weight in vector.items() if not isinstance(k, int)}
            new.append(Solution(sum(terms, field.zero), weights))
        yield new
        multipliers = [-value.denominator * monomial for monomial in equation.cofactor_basis]
        for j, solution in enumerate(new, count):
            for s, multiplier in enumerate(multipliers):
                columns[j, s] = column(multiplier * solution.polynomial) | {
                    ("commutator", i, min(s, t), max(s, t)): weight if s < t else -weight
                    for (i, t), weight in solution.derivatives.items()
                    if t != s
                }
        count += len(new)


def null_vectors(
    field: Field, columns: dict[Unknown, Column], reduction: Reduction, budget: Budget
) -> Iterator[dict[Unknown, Poly]]:
    """The echelon basis of the kernel. Unless it is small, residues show what to solve for."""
    unknowns, entries = list(columns), list(columns.values())
    rows = {row: k for k, row in enumerate(dict.fromkeys(r for column in entries for r in column))}
    budget.check(len(rows) * len(entries))
    if len(rows) * len(entries) <= _FEW_ENTRIES and not (field.parameters or field.relations):
        matrix = [[column.get(row, field.zero) for column in entries] for row in rows]
        for vector in map(coprime, field.kernel(matrix, len(entries))):
            yield {unknown: w for unknown, w in zip(unknowns, vector, strict=True) if w}
        return
    residues, names = zeros(len(rows), len(entries)), list(rows)
    for k, column in enumerate(entries):
        residues[[rows[row] for row in column], k] = list(map(reduction.number, column.values()))
    for image in kernel(residues, reduction.prime, budget)[0].T:
        used = np.flatnonzero(image).tolist()
        needed = echelon(residues[:, used].T, reduction.prime, budget)[1]
        matrix = [[entries[k].get(names[row], field.zero) for k in used] for row in needed]
        (vector,) = map(coprime, field.kernel(matrix, len(used), budget.check))
        totals: Column = {}
        for k, weight in zip(used, vector, strict=True):
            for row, entry in entries[k].items():
                totals[row] = totals.get(row, field.zero) + weight * entry
        if any(map(field.reduce, totals.values())):
            raise Unlucky
        yield {unknowns[k]: weight for k, weight in zip(used, vector, strict=True)}
