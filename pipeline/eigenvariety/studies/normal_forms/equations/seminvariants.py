"""Polynomials in a system's coefficients, split by the action of the linear group.

A planar system amounts to some binary forms: x*g - y*f and the divergence of each homogeneous
part. A space of polynomials that the linear group preserves is spanned by the chains that descend
from its seminvariants (highest-weight vectors), and those are about a tenth of all polynomials.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement

import flint
import numpy as np
from numpy.typing import NDArray

from eigenvariety.polynomials import Poly, convert, ring
from eigenvariety.studies.normal_forms.space import Space

Residues = NDArray[np.int64]
# The weights under scaling the plane, and under the torus of SL2.
Weight = tuple[int, int]
# The indices of the variables that are multiplied, with repeats.
Monomial = tuple[int, ...]


@dataclass(frozen=True)
class Block:
    """The seminvariants of one weight and one degree in each form: a column for each."""

    monomials: list[Monomial]
    basis: NDArray[np.object_]


class Forms:
    """The coefficients of the binary forms, as coordinates on the space of systems."""

    def __init__(self, space: Space) -> None:
        system, coordinates = space.generic, ring(space.coordinates)
        x, y = system.coordinates
        self.linear: list[Poly] = []
        # For each coordinate: its form, that form's order, and its place in it.
        self._places: list[tuple[int, int, int]] = []
        self._weights: list[Weight] = []
        for degree in range(space.degree + 1):
            f, g = (
                sum((c * system.monomial(e) for e, c in rate.items() if sum(e) == degree), 0 * x)
                for rate in map(system.coefficients_of, system.rates)
            )
            for form in filter(None, (f.derivative(0) + g.derivative(1), x * g - y * f)):
                order, start = system.degree_of(form), len(self.linear)
                found = system.coefficients_of(form)
                for k in range(order + 1):
                    self.linear.append(convert(found[order - k, k], coordinates))
                    self._places.append((start, order, k))
                    self._weights.append((degree - 1, order - 2 * k))
        self.ring = ring([f"z{i}" for i in range(len(self.linear))])
        self.monomials = cache(self._monomials)
        self.blocks = cache(self._blocks)

    def _monomials(self, degree: int) -> dict[Weight, list[Monomial]]:
        found = defaultdict(list)
        monomials = list(combinations_with_replacement(range(len(self.linear)), degree))
        weights = np.array(self._weights, np.int8)[np.array(monomials, np.int8)].sum(axis=1)
        for monomial, scaling, torus in zip(monomials, *weights.T.tolist(), strict=True):
            found[scaling, torus].append(monomial)
        return dict(found)

    def _blocks(self, degree: int, weight: Weight) -> list[Block]:
        groups = defaultdict(list)
        for monomial in self.monomials(degree)[weight]:
            groups[tuple(self._places[i][0] for i in monomial)].append(monomial)
        blocks = (Block(group, self._unraisable(group)) for group in groups.values())
        return [block for block in blocks if block.basis.shape[1]]

    def _unraisable(self, monomials: list[Monomial]) -> NDArray[np.object_]:
        rows: dict[Monomial, list[int]] = defaultdict(lambda: [0] * len(monomials))
        for column, monomial in enumerate(monomials):
            for position, index in enumerate(monomial):
                _, order, k = self._places[index]
                if k:
                    raised = (*monomial[:position], index - 1, *monomial[position + 1 :])
                    rows[tuple(sorted(raised))][column] += order - k + 1
        kernel, nullity = flint.fmpz_mat(list(rows.values()) or [[0] * len(monomials)]).nullspace()
        columns = [[int(kernel[i, j]) for i in range(len(monomials))] for j in range(nullity)]
        basis = np.array(columns, dtype=object).reshape(nullity, len(monomials)).T
        return basis // np.gcd.reduce(basis, axis=0)

    def polynomial(self, blocks: Sequence[Block], combination: Sequence[flint.fmpq]) -> Poly:
        """The combination of the blocks' seminvariants."""
        terms, start = {}, 0
        for block in blocks:
            size = block.basis.shape[1]
            column = np.array(combination[start : start + size], dtype=object)
            start += size
            for monomial, value in zip(block.monomials, block.basis @ column, strict=True):
                terms[tuple(map(monomial.count, range(len(self.linear))))] = value
        return self.ring.from_dict(terms)

    def chain(self, seminvariant: Poly) -> list[Poly]:
        """A basis of the span of its images under the linear group, by descending weight."""
        gens, chain = self.ring.gens(), []
        steps = [(i, k + 1) for i, (_, order, k) in enumerate(self._places) if k < order]
        while seminvariant:
            chain.append(seminvariant)
            seminvariant = sum(c * gens[i + 1] * seminvariant.derivative(i) for i, c in steps)
        return chain


@cache
def forms(space: Space) -> Forms:
    return Forms(space)


def monomial_values(monomials: Sequence[Monomial], points: Residues, prime: int) -> Residues:
    """A row for each monomial and a column for each point, which is a column of `points`."""
    degree = len(monomials[0])
    if degree < 2:
        return points[np.array(monomials, np.intp)].prod(axis=1)
    # Monomials of one degree share few halves, so most of them cost one product.
    factors = []
    for half in (slice(degree // 2), slice(degree // 2, None)):
        numbers: dict[Monomial, int] = {}
        rows = [numbers.setdefault(monomial[half], len(numbers)) for monomial in monomials]
        factors.append(monomial_values(list(numbers), points, prime)[rows])
    values = factors[0] * factors[1]
    # numpy vectorises a division, but not a remainder.
    return values - values // prime * prime
