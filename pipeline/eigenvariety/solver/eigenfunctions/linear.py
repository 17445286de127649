"""Linear conservation laws and linear eigenfunctions, by linear algebra alone.

They need no search, so they are in hand at once however large the system is. A rate is a sum of
quotients. Those with different denominators count as independent, as the reactions of a network
do, so nothing is expanded over a common denominator. What is found is exact, and may not be all.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields import SCRATCH, Field, Fraction, cleared
from eigenvariety.arithmetic.fields.reductions import random_reductions
from eigenvariety.arithmetic.linear.determinants import characteristic_polynomial
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import coefficients_in, dot
from eigenvariety.polynomials.terms import collect
from eigenvariety.solver.darboux.solutions import null_vectors

MAX_BLOCK = 8  # forms that obey a linear system; with more, its eigenvalues would take long
Sum: TypeAlias = Sequence[Fraction]


class LinearPair(NamedTuple):
    eigenvalue: Fraction
    eigenfunction: Poly


def relations(field: Field, sums: Sequence[Sum], budget: Budget) -> Iterator[dict[int, Poly]]:
    """An echelon basis of the constant weights under which the sums cancel."""
    rows: dict[tuple, dict[int, Fraction]] = defaultdict(dict)
    for k, terms in enumerate(sums):
        for term in terms:
            scale = field.parameter_content([term.denominator])
            below = term.denominator / scale
            scale, key = scale * below.leading_coefficient(), below / below.leading_coefficient()
            for monomial, number in collect(term.numerator, field.unknown_places).items():
                row = rows[str(key), monomial]
                row[k] = Fraction(field, number, scale) + row.get(k, 0)
    columns: dict[int, dict[tuple, Poly]] = {k: {} for k in range(len(sums))}
    for name, row in rows.items():
        for k, entry in zip(row, cleared(field, list(row.values()))[0], strict=True):
            if entry:
                columns[k][name] = entry
    return null_vectors(field, columns, next(random_reductions(field, field.steps())), budget)


class LinearForms:
    """The forms in some unknowns of a field, whose derivatives are the ``rates``."""

    def __init__(
        self, field: Field, state: Sequence[str], rates: Sequence[Sum], budget: Budget
    ) -> None:
        self.field, self.rates, self.budget = field, rates, budget
        self.places = [field.places[name] for name in state]
        self.coordinates = list(map(field.variable, state))
        weights = list(relations(field, rates, budget))
        self.laws = [self._combined(w, self.coordinates) for w in weights]
        self._free = [x for k, x in enumerate(self.coordinates) if k not in map(max, weights)]

    def _combined(self, weights: dict[int, Poly], forms: Sequence[Poly]) -> Poly:
        total = self.field.reduce(dot(weights.values(), (forms[k] for k in weights)))
        total /= self.field.parameter_content([total])
        return -total if total.leading_coefficient() < 0 else total

    def _rate(self, form: Poly) -> Sum:
        slopes = zip(map(form.derivative, self.places), self.rates, strict=True)
        return [term * slope for slope, rate in slopes if slope for term in rate]

    def _relations(self, forms: Iterable[Poly], sums: Iterable[Sum]) -> list[dict[int, Poly]]:
        plain = ([Fraction(self.field, form)] for form in forms)
        return list(relations(self.field, [*plain, *sums], self.budget))

    def eigenpairs(self) -> list[LinearPair]:
        """Those whose eigenvalue is not zero, and lies in the field."""
        field, forms = self.field, self._free
        constants = [field.one, *self.laws]
        # Keep the forms whose derivatives lie in their own span, until none is lost.
        while True:
            start = len(constants) + len(forms)
            found = self._relations([*constants, *forms], map(self._rate, forms))
            if len(found) == len(forms):
                break
            kept = ({k - start: w for k, w in row.items() if k >= start} for row in found)
            forms = [self._combined(weights, forms) for weights in kept]
        if not 0 < len(forms) <= MAX_BLOCK:
            return []
        entries = [
            Fraction(field, -row.get(k, field.zero), row[max(row)])
            for row in found
            for k in range(len(constants), start)
        ]
        numbers, scale = cleared(field, entries)
        matrix = [numbers[k : k + len(forms)] for k in range(0, len(numbers), len(forms))]
        pairs: list[LinearPair] = []
        for factor, _ in characteristic_polynomial(matrix, field.scratch, field.reduce).factor()[1]:
            lowest, *higher = coefficients_in(factor, SCRATCH)
            if lowest and len(higher) == 1:
                value = Fraction(field, -lowest, higher[0] * scale)
                pairs += self._eigenspace(value, [*constants, *forms])
        return pairs

    def _eigenspace(self, value: Fraction, forms: Sequence[Poly]) -> Iterator[LinearPair]:
        images = ([*self._rate(form), -value * form] for form in forms)
        for weights in self._relations((), images):
            yield LinearPair(value, self._combined(weights, forms))
