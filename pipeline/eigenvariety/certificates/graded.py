"""Membership in a homogeneous ideal, with cofactors, by linear algebra in one multidegree."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations_with_replacement
from math import prod

from flint import fmpq_mat, fmpz_mat

from eigenvariety.polynomials import Poly

Degree = tuple[int, ...]


def _finest_grading(polys: Sequence[Poly], variable_count: int) -> list[list[int]]:
    """Weight vectors that span every grading in which all the polynomials are homogeneous."""
    differences = {(0,) * variable_count}
    for poly in polys:
        first, *others = poly.monoms()
        differences.update(tuple(int(a - b) for a, b in zip(m, first, strict=True)) for m in others)
    kernel, nullity = fmpz_mat(sorted(map(list, differences))).nullspace()
    return [[int(weight) for weight in row] for row in kernel.transpose().tolist()[:nullity]]


class GradedLifter:
    """Writes polynomials as combinations of generators, using no product of higher degree.

    For homogeneous generators this decides membership. For others, a combination that is found
    is still right, but one may be missed.
    """

    def __init__(self, generators: Sequence[Poly], graded_like: Sequence[Poly] | None = None):
        """`graded_like` may name a few polynomials whose gradings all the generators share."""
        self._generators = generators
        self._ring = generators[0].context()
        sample = generators if graded_like is None else graded_like
        self._weights = _finest_grading([g for g in sample if g], self._ring.nvars())
        self._degrees = {
            index: self._multidegree(g.monomial(0)) for index, g in enumerate(generators) if g
        }
        self._monomials: dict[int, dict[Degree, list[Poly]]] = {}

    def lift(self, target: Poly) -> list[Poly] | None:
        """Cofactors, one for each generator, whose combination is the target; None if none."""
        cofactors = [self._ring.constant(0)] * len(self._generators)
        parts: dict[Degree, dict] = defaultdict(dict)
        for exponents, coefficient in target.terms():
            parts[self._multidegree(exponents)][exponents] = coefficient
        for degree, terms in parts.items():
            part = self._ring.from_dict(terms)
            multiples = self._multiples(degree, int(part.total_degree()))
            weights = _solve([m * self._generators[index] for index, m in multiples], part)
            if weights is None:
                return None
            for position, weight in weights.items():
                index, monomial = multiples[position]
                cofactors[index] = cofactors[index] + weight * monomial
        return cofactors

    def _multidegree(self, exponents: Sequence[int]) -> Degree:
        present = [(i, int(e)) for i, e in enumerate(exponents) if e]
        return tuple(sum(row[i] * e for i, e in present) for row in self._weights)

    def _multiples(self, degree: Degree, total: int) -> list[tuple[int, Poly]]:
        """Each generator's index with each monomial that takes it to this multidegree."""
        multiples = []
        for index, own in self._degrees.items():
            gap = tuple(a - b for a, b in zip(degree, own, strict=True))
            for size in range(total - int(self._generators[index].total_degree()) + 1):
                multiples += [(index, m) for m in self._monomials_of(size).get(gap, ())]
        return multiples

    def _monomials_of(self, size: int) -> dict[Degree, list[Poly]]:
        if size not in self._monomials:
            self._monomials[size] = buckets = defaultdict(list)
            for factors in combinations_with_replacement(self._ring.gens(), size):
                monomial = prod(factors, start=self._ring.constant(1))
                buckets[self._multidegree(monomial.monomial(0))].append(monomial)
        return self._monomials[size]


def _solve(polys: Sequence[Poly], target: Poly) -> dict[int, object] | None:
    """The nonzero rational weights that combine the polynomials to the target, earliest first."""
    columns = [list(poly.terms()) for poly in (*polys, target)]
    rows: dict[tuple, int] = {}
    for column in columns:
        for exponents, _ in column:
            rows.setdefault(exponents, len(rows))
    matrix = fmpq_mat(len(rows), len(columns))
    for position, column in enumerate(columns):
        for exponents, coefficient in column:
            matrix[rows[exponents], position] = coefficient
    echelon, rank = matrix.rref()
    weights, pivot, last = {}, 0, len(polys)
    for row in range(rank):
        while not echelon[row, pivot]:
            pivot += 1
        if pivot == last:
            return None
        if echelon[row, last]:
            weights[pivot] = echelon[row, last]
    return weights
