"""Short equations for an unknown quantity over the known ones, by interpolation modulo a prime.

What is found here is probable. The checker verifies it over Q before anything is stored.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import add

import numpy as np
from flint import fmpq

from eigenvariety.arithmetic import linear
from eigenvariety.arithmetic.modular import rational_from_residue
from eigenvariety.polynomials import Poly, primitive, ring
from eigenvariety.polynomials.operations import coefficients_in
from eigenvariety.studies.normal_forms.formulas.samples import (
    ONES,
    PRIME,
    SAMPLES,
    Column,
    Quantities,
    Quantity,
    Weight,
    evaluated,
)

MOST_FACTORS = 4
MOST_TERMS = SAMPLES - 10
# Each new factor of a denominator excludes members, and counts as this many further terms.
FACTOR_COST = 4
# One that depends on the place of the origin excludes more of the systems that people write.
ORIGIN_COST = 12

Monomial = tuple[str, ...]
Block = tuple[Monomial, ...]


@dataclass(frozen=True)
class Relation:
    """The unknown `name` is a root of the sum of these terms, in which it is a factor too."""

    name: str
    terms: dict[Monomial, fmpq]

    @property
    def names(self) -> set[str]:
        return {name for monomial in self.terms for name in monomial}

    def renamed(self, name: str) -> "Relation":
        terms = {tuple(name if n == self.name else n for n in m): c for m, c in self.terms.items()}
        return Relation(name, terms)

    @cached_property
    def poly(self) -> Poly:
        """With coprime integer coefficients, and a positive one at the name's highest power."""
        context = ring((self.name, *sorted(self.names - {self.name})))
        terms = {tuple(map(m.count, context.names())): c for m, c in self.terms.items()}
        poly = primitive(context.from_dict(terms))
        return poly if max(poly.terms())[1] > 0 else -poly

    @cached_property
    def denominators(self) -> dict[str, Poly]:
        """The factors of the leading coefficient, by their text."""
        return {str(f): f for f, _ in coefficients_in(self.poly, 0)[-1].factor()[1]}


class Monomials:
    """The products of a few known quantities, by weight and then by degree."""

    def __init__(self, known: Quantities, most_factors: int = MOST_FACTORS) -> None:
        self.most_factors = most_factors
        self.by_weight: dict[Weight, list[list[Monomial]]] = defaultdict(
            lambda: [[] for _ in range(most_factors + 1)]
        )
        self.by_weight[0, 0, 0][0].append(())
        self._columns: dict[Monomial, Column] = {(): ONES}
        self._bases: dict[Block, Block] = {}
        self._found: dict[tuple[str, tuple[Block, ...]], list[Relation]] = {}
        self._denominators: set[str] = set()
        for name, quantity in known.items():
            self.add(name, quantity)

    def add(self, name: str, quantity: Quantity) -> None:
        self._columns[name,] = quantity.values
        for degree in range(self.most_factors):
            for weight, layers in list(self.by_weight.items()):
                if layers[degree]:
                    larger = self.by_weight[tuple(map(add, weight, quantity.weight))]
                    larger[degree + 1] += [(*monomial, name) for monomial in layers[degree]]

    def column(self, monomial: Monomial) -> Column:
        if monomial not in self._columns:
            product = self.column(monomial[:-1]) * self._columns[monomial[-1:]]
            self._columns[monomial] = product % PRIME
        return self._columns[monomial]

    def block(self, weight: Weight, degree: int) -> Block:
        return tuple(m for layer in self.by_weight.get(weight, [])[: degree + 1] for m in layer)

    def basis(self, block: Block) -> Block:
        """Without the monomials that earlier ones span."""
        if block not in self._bases:
            table = _matrix([self.column(monomial) for monomial in block]) if block else None
            self._bases[block] = tuple(block[k] for k in linear.echelon(table)[1]) if block else ()
        return self._bases[block]

    def shortest(
        self, unknown: Quantities, degrees: Mapping[str, int], most_terms: int = MOST_TERMS
    ) -> Relation | None:
        """For any one unknown, of its given degree. Larger shapes are tried a little longer."""
        shapes = (
            (size, name, shape)
            for name, quantity in unknown.items()
            for size, shape in self._shapes(quantity.weight, degrees[name], most_terms)
        )
        found: list[Relation] = []
        for size, name, shape in sorted(shapes):
            if size > most_terms:
                break
            key = name, tuple(self.block(*part) for part in shape)
            if key not in self._found:
                self._found[key] = self._relations(*key, unknown[name].values)
            for relation in self._found[key]:
                found.append(relation)
                most_terms = min(most_terms, 2 * size + 8 + 4 * self._penalty(relation))
        if best := min(found, key=lambda r: len(r.terms) + self._penalty(r), default=None):
            self._denominators |= best.denominators.keys()
        return best

    def _penalty(self, relation: Relation) -> int:
        """For the denominators that no earlier equation has."""
        total = 0
        for text, factor in relation.denominators.items():
            if text not in self._denominators:
                twins = {n: self._columns[n,][-2:] for n in relation.names - {relation.name}}
                here, there = evaluated(factor, twins)
                total += FACTOR_COST + len(factor) + ORIGIN_COST * (here != there)
        return total

    def _shapes(
        self, step: Weight, degree: int, most_terms: int
    ) -> Iterator[tuple[int, list[tuple[Weight, int]]]]:
        """The number of terms, and the weight and degree of the coefficient of each power."""
        for weight, layers in self.by_weight.items():
            if not any(layers[:-1]):
                continue
            weights = [weight]
            for _ in range(degree):
                weights.insert(0, tuple(map(add, weights[0], step)))
            if weights[0] not in self.by_weight:
                continue
            rows = [self.by_weight[w] for w in weights[:-1] if w in self.by_weight]
            leading, size, lower = 0, 0, sum(len(row[0]) for row in rows)
            for top in range(self.most_factors):
                leading += len(layers[top])
                lower += sum(len(row[top + 1]) for row in rows)
                if leading and lower and size < leading + lower <= most_terms:
                    size = leading + lower
                    yield size, [(w, top + (k < degree)) for k, w in enumerate(weights)]

    def _relations(self, name: str, blocks: Sequence[Block], values: Column) -> list[Relation]:
        terms = [(m, k) for k, block in enumerate(blocks) for m in self.basis(block)]
        count = len(terms) + 2
        powers = [values[:count] ** k for k in range(len(blocks))]
        table = _matrix([self.column(m)[:count] * powers[k] for m, k in terms])
        relations = (
            {
                m + (name,) * k: rational_from_residue(int(entry), PRIME)
                for (m, k), entry in zip(terms, vector, strict=True)
                if entry
            }
            for vector in linear.kernel(table)
        )
        return [Relation(name, terms) for terms in sorted(relations, key=len)[:3]]


def _matrix(columns: Sequence[Column]) -> linear.matrices.Matrix:
    """Two more samples than columns leave no relation to chance."""
    rows = np.array([column[: len(columns) + 2] for column in columns])
    return linear.matrix(rows.tolist(), PRIME).transpose()


def independent(quantities: Quantities) -> Quantities:
    """Without those that are linear combinations of earlier ones."""
    names = list(quantities)
    pivots = linear.echelon(_matrix([quantity.values for quantity in quantities.values()]))[1]
    return {names[k]: quantities[names[k]] for k in pivots}
