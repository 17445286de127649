"""The invariant curves of a family's eigenfunctions, and the ways in which they can change places.

The coefficients of a member cannot tell such curves apart. So the number of values that a quantity
takes, over all these labellings, is the degree of its equation.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import permutations
from math import prod
from typing import NamedTuple

import numpy as np

from eigenvariety.polynomials import Poly
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.formulas.relations import Monomials
from eigenvariety.studies.normal_forms.formulas.samples import (
    PRIME,
    RATE,
    Column,
    Members,
    Quantities,
    Quantity,
    quotient,
)

LETTERS = "pqrsuv"
# The places of x², xy, y², x and y. The first that occurs in a curve gets the coefficient 1.
_LEADING = (3, 4, 5, 1, 2)

Labelling = tuple[int, ...]


class Curve(NamedTuple):
    """A factor of the eigenfunctions, with its exponent in each."""

    poly: Poly
    exponents: tuple[int, ...]


def invariant_curves(family: Family) -> list[Curve]:
    """Factors with the same exponents stay together, which saves a root."""
    system, count = family.system, len(family.eigenpairs)
    found: dict[str, tuple[Poly, list[int]]] = {}
    for place, poly in enumerate(family.curves):
        for factor, power in poly.factor()[1]:
            if system.degree_of(factor) > 0:
                _, exponents = found.setdefault(str(factor), (factor, [0] * count))
                exponents[place // 2] += power * (-1) ** place
    groups = defaultdict(list)
    for factor, exponents in found.values():
        groups[tuple(exponents)].append(factor)
    return [Curve(prod(factors), exponents) for exponents, factors in groups.items()]


class Measured:
    """The curves and their cofactors on some members."""

    def __init__(self, members: Members, curves: Sequence[Curve]) -> None:
        self.curves, self.exponents = curves, members.space.affine.exponents
        derivative = members.family.system.derivative
        self.cofactors = [members.rate(derivative(c.poly) / c.poly) for c in curves]
        self.leads, self.terms = [], []
        for curve in curves:
            terms = members.curve(curve.poly)
            self.leads.append(lead := next(k for k in _LEADING if terms[k].any()))
            inverse = quotient(terms[lead] ** 0, terms[lead])
            self.terms.append([term * inverse % PRIME for term in terms])

    def coefficients(self, labelling: Labelling) -> Quantities:
        """The lower ones of each curve: p0 is the constant term of the first."""
        found = {}
        for letter, place in zip(LETTERS, labelling, strict=False):
            a, b = self.exponents[self.leads[place]]
            for k, (i, j) in enumerate(self.exponents):
                if k != self.leads[place] and self.terms[place][k].any():
                    found[f"{letter}{k}"] = Quantity(self.terms[place][k], (0, a - i, b - j))
        return found

    def eigenvalues(self, labelling: Labelling) -> Quantities:
        constants = np.array([self.cofactors[place][0] for place in labelling])
        exponents = np.array([curve.exponents for curve in self.curves], object)
        values = exponents.T.dot(constants) % PRIME
        return {f"l{k}": Quantity(row, RATE) for k, row in enumerate(values, start=1)}

    def cofactor_terms(self, labelling: Labelling, count: int = 1) -> Quantities:
        """The first few terms of each cofactor: kp is the constant term of the first."""
        return {
            f"k{letter}{k or ''}": Quantity(self.cofactors[place][k], (1, -i, -j))
            for letter, place in zip(LETTERS, labelling, strict=False)
            for k, (i, j) in enumerate(self.exponents[:count])
            if self.cofactors[place][k].any()
        }

    def slopes(self) -> dict[int, Column]:
        """By the place of each line or parabola, the m of x + m·y, a power of which leads it."""
        found = {}
        for place, terms in enumerate(self.terms):
            if self.leads[place] == 1:
                found[place] = terms[2]
            elif self.leads[place] == 3 and not ((terms[4] ** 2 - 4 * terms[5]) % PRIME).any():
                found[place] = terms[4] * pow(2, -1, PRIME) % PRIME
        return found

    def labellings(self, system: Quantities) -> list[Labelling]:
        """The orders of the curves that keep all relations of degree 2, the given order first."""

        def quantities(order: Labelling) -> Quantities:
            return system | self.coefficients(order) | self.cofactor_terms(order, 3)

        first, *others = permutations(range(len(self.curves)))
        own, found = quantities(first), [first]
        products = Monomials(own, 2)
        blocks = sorted((products.block(weight, 2) for weight in products.by_weight), key=len)
        for order in others:
            if (other := quantities(order)).keys() == own.keys():
                # With one sample in the other order, a relation that fails there is lost.
                mixed = {
                    name: Quantity(np.append(other[name].values[0], values[1:]), weight)
                    for name, (values, weight) in own.items()
                }
                rival = Monomials(mixed, 2)
                if all(products.basis(block) == rival.basis(block) for block in blocks):
                    found.append(order)
        return found
