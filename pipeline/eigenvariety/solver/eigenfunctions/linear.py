"""Linear conservation laws and linear eigenfunctions, by linear algebra alone.

They need no search, so they are in hand at once however large the system is. A rate is a sum of
quotients. Those with different denominators count as independent, as the reactions of a network
do, so nothing is expanded over a common denominator. What is found is exact, and may not be all.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from flint import fmpq_mat

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields import SCRATCH, Field, Fraction, cleared
from eigenvariety.arithmetic.fields.reductions import random_reductions
from eigenvariety.arithmetic.linear.determinants import characteristic_polynomial
from eigenvariety.arithmetic.linear.modular import identity, kernel, times, zeros
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import coefficients_in, dot
from eigenvariety.polynomials.terms import collect
from eigenvariety.solver.darboux.solutions import Column, null_vectors

MAX_BLOCK = 8  # forms in one eigenfunction with parameters, whose length may double with each
Sum: TypeAlias = Sequence[Fraction]


class LinearPair(NamedTuple):
    eigenvalue: Fraction
    eigenfunction: Poly


def _columns(field: Field, sums: Sequence[Sum]) -> dict[int, Column]:
    """A matrix whose kernel holds the constant weights under which the sums cancel."""
    rows: dict[tuple, dict[int, Fraction]] = defaultdict(dict)
    for k, terms in enumerate(sums):
        for term in terms:
            scale = field.parameter_content([term.denominator])
            below = term.denominator / scale
            scale, key = scale * below.leading_coefficient(), below / below.leading_coefficient()
            for monomial, number in collect(term.numerator, field.unknown_places).items():
                row = rows[str(key), monomial]
                row[k] = Fraction(field, number, scale) + row.get(k, 0)
    return _without_denominators(field, rows, range(len(sums)))


def _without_denominators(
    field: Field, rows: Mapping[tuple, dict[int, Fraction]], names: Iterable[int]
) -> dict[int, Column]:
    columns: dict[int, Column] = {k: {} for k in names}
    for name, row in rows.items():
        for k, entry in zip(row, cleared(field, list(row.values()))[0], strict=True):
            if entry:
                columns[k][name] = entry
    return columns


class LinearForms:
    """The forms in some unknowns of a field, whose derivatives are the ``rates``."""

    def __init__(
        self, field: Field, state: Sequence[str], rates: Sequence[Sum], budget: Budget
    ) -> None:
        self.field, self.rates, self.budget = field, rates, budget
        self.places = [field.places[name] for name in state]
        self.coordinates = list(map(field.variable, state))
        self.reduction = next(random_reductions(field, field.steps()))
        weights = self._relations((), rates)
        self.laws = [self._combined(w, self.coordinates) for w in weights]
        self.pivots = list(map(max, weights))  # for each law, a coordinate that no other holds

    def _combined(self, weights: dict[int, Poly], forms: Sequence[Poly]) -> Poly:
        total = self.field.reduce(dot(weights.values(), (forms[k] for k in weights)))
        total /= self.field.parameter_content([total])
        return -total if total.leading_coefficient() < 0 else total

    def _rate(self, form: Poly) -> Sum:
        slopes = zip(map(form.derivative, self.places), self.rates, strict=True)
        return [term * slope for slope, rate in slopes if slope for term in rate]

    def _relations(self, forms: Iterable[Poly], sums: Iterable[Sum]) -> list[dict[int, Poly]]:
        plain = ([Fraction(self.field, form)] for form in forms)
        columns = _columns(self.field, [*plain, *sums])
        return list(null_vectors(self.field, columns, self.reduction, self.budget))

    def _support(self, constants: Sequence[Poly], forms: Sequence[Poly]) -> list[Poly]:
        """Those that occur in the largest invariant space of their combinations, modulo a prime."""
        plain = ([Fraction(self.field, form)] for form in (*constants, *forms))
        columns = _columns(self.field, [*plain, *map(self._rate, forms)]).values()
        rows = {row: k for k, row in enumerate(dict.fromkeys(r for c in columns for r in c))}
        matrix, prime = zeros(len(rows), len(columns)), self.reduction.prime
        for k, column in enumerate(columns):
            matrix[[rows[row] for row in column], k] = [
                *map(self.reduction.number, column.values())
            ]
        fixed, *moving = np.hsplit(matrix, [len(constants), len(constants) + len(forms)])
        space, size = identity(len(forms)), -1
        while 0 < space.shape[1] != size:
            size = space.shape[1]
            whole = np.hstack([fixed, *(times(part, space, prime) for part in moving)])
            space = times(space, kernel(whole, prime, self.budget)[0][-size:], prime)
        return [form for form, row in zip(forms, space, strict=True) if row.any()]

    def eigenpairs(self) -> list[LinearPair]:
        """Those whose eigenvalue is not zero, and lies in the field."""
        field, constants = self.field, [self.field.one, *self.laws]
        free = [x for k, x in enumerate(self.coordinates) if k not in self.pivots]
        forms = self._support(constants, free)
        # Keep the forms whose derivatives lie in their own span, until none is lost.
        while True:
            start = len(constants) + len(forms)
            found = self._relations([*constants, *forms], map(self._rate, forms))
            if len(found) == len(forms):
                break
            kept = ({k - start: w for k, w in row.items() if k >= start} for row in found)
            forms = [self._combined(weights, forms) for weights in kept]
        # A row for each constant and each form: the coefficients of its derivative in those.
        basis, shift = [*constants, *forms], len(constants)
        matrix = [[Fraction(field, 0)] * start] * shift + [
            [Fraction(field, -row.get(k, 0), row[max(row)]) for k in range(start)] for row in found
        ]
        values, used = _eigenvalues(field, [row[shift:] for row in matrix[shift:]])
        chosen = {k: matrix[k] for k in (*range(shift), *(shift + k for k in used))}
        return [
            LinearPair(value, self._combined(weights, basis))
            for value in {repr(value): value for value in values if value}.values()
            for weights in self._eigenvectors(chosen, value)
        ]

    def _eigenvectors(
        self, matrix: Mapping[int, Sequence[Fraction]], value: Fraction
    ) -> Iterator[dict[int, Poly]]:
        """The left ones, in some rows."""
        rows: dict[tuple, dict[int, Fraction]] = {
            (j,): {k: row[j] for k, row in matrix.items() if row[j]} | {j: matrix[j][j] - value}
            for j in matrix
        }
        columns = _without_denominators(self.field, rows, matrix)
        return null_vectors(self.field, columns, self.reduction, self.budget)


def _eigenvalues(
    field: Field, matrix: Sequence[Sequence[Fraction]]
) -> tuple[list[Fraction], list[int]]:
    """Some that lie in the field, and the rows in which their eigenvectors do."""
    size, numbers = len(matrix), [entry.rational() for row in matrix for entry in row]
    if all(number is not None for number in numbers):
        roots = fmpq_mat(size, size, numbers).charpoly().roots()
        return [Fraction(field, root) for root, _ in roots], list(range(size))
    reach = [{k, *(j for j, entry in enumerate(row) if entry)} for k, row in enumerate(matrix)]
    for k in range(size):  # Warshall's transitive closure
        reach = [own | reach[k] if k in own else own for own in reach]
    used = [k for k in range(size) if len(reach[k]) <= MAX_BLOCK]
    values = []
    for block in dict.fromkeys(tuple(j for j in used if reach[j] == reach[k]) for k in used):
        entries, scale = cleared(field, [matrix[i][j] for i in block for j in block])
        rows = [entries[k : k + len(block)] for k in range(0, len(entries), len(block))]
        for factor, _ in characteristic_polynomial(rows, field.scratch, field.reduce).factor()[1]:
            lowest, *higher = coefficients_in(factor, SCRATCH)
            if len(higher) == 1:
                values.append(Fraction(field, -lowest, higher[0] * scale))
    return values, used
