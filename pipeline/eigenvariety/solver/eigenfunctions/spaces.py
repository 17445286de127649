"""The spaces of Darboux polynomials that share a cofactor, each with a basis of products."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from operator import add
from typing import NamedTuple

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.solver.eigenfunctions.lattices import IntegerVector, Relations, integer_relations
from eigenvariety.solver.eigenfunctions.sample import Sample
from eigenvariety.solver.eigenfunctions.splitting import Splitting


class InvariantProduct(NamedTuple):
    """A product of invariants. Its two labels add under products."""

    exponents: IntegerVector
    cofactor: IntegerVector  # equal for two products exactly when their cofactors are
    family: IntegerVector  # equal exactly when their cofactors differ by a constant
    factors: int  # a bit for each invariant that divides it

    def times(self, other: "InvariantProduct") -> "InvariantProduct":
        labels = zip(self[:3], other[:3], strict=True)
        exponents, cofactor, family = (tuple(map(add, *pair)) for pair in labels)
        return InvariantProduct(exponents, cofactor, family, self.factors | other.factors)


def common_factors(monomials: Iterable[InvariantProduct]) -> int:
    common = -1
    for monomial in monomials:
        common &= monomial.factors
    return common


def _labels(lattice: Sequence[IntegerVector], size: int) -> list[IntegerVector]:
    """The images of the unit vectors under a linear map whose kernel is the lattice."""
    forms = integer_relations([[vector[k] for vector in lattice] for k in range(size)])
    return [tuple(form[k] for form in forms) for k in range(size)]


class Spaces:
    """The products of some of the invariants, degree by degree."""

    def __init__(
        self,
        splitting: Splitting,
        relations: Relations,
        sample: Sample,
        used: Sequence[int],
        budget: Budget,
    ) -> None:
        self.splitting, self.budget = splitting, budget
        size = len(splitting)
        cofactors, families = _labels(relations.zero, size), _labels(relations.constant, size)
        self._factors = [
            (
                splitting.invariants[k].degree,
                InvariantProduct(
                    tuple(int(j == k) for j in range(size)), cofactors[k], families[k], 1 << k
                ),
            )
            for k in used
        ]
        self._sample, self._used = sample, used
        self.one = InvariantProduct(
            (0,) * size,
            (0,) * (size - len(relations.zero)),
            (0,) * (size - len(relations.constant)),
            0,
        )
        self.layers = [[self.one]]
        self.bases: dict[IntegerVector, list[InvariantProduct]] = defaultdict(
            list, {self.one.cofactor: [self.one]}
        )

    @cached_property
    def _is_free(self) -> bool:
        polys = (self.splitting.invariants[k].polynomial for k in self._used)
        return len(self._sample.pivots(map(self._sample.slopes, polys))) == len(self._used)

    def grow(self) -> list[InvariantProduct]:
        """The products of the next degree that are no combination of earlier ones."""
        degree = len(self.layers)
        products: set[InvariantProduct] = set()
        for size, factor in self._factors:
            self.budget.check(len(products) * len(self.splitting))
            products.update(map(factor.times, self.layers[degree - size] if size <= degree else ()))
        groups = defaultdict(list)
        for product in sorted(products, reverse=True):
            groups[product.cofactor].append(product)
        layer = []
        for cofactor, group in groups.items():
            self.budget.check()
            new = self._independent(self.bases[cofactor], group)
            self.bases[cofactor] += new
            layer += new
        self.layers.append(sorted(layer, reverse=True))
        return self.layers[-1]

    def _independent(
        self, basis: Sequence[InvariantProduct], group: list[InvariantProduct]
    ) -> list[InvariantProduct]:
        # Products of algebraically independent invariants are linearly independent, as are any two.
        if len(basis) + len(group) <= 2 or self._is_free:
            return group
        polys = [self.splitting.expanded(monomial.exponents) for monomial in (*basis, *group)]
        relations = self.splitting.field.dependencies(polys, self.budget.check)
        dependent = {max(k for k, c in enumerate(relation) if c) for relation in relations}
        return [monomial for k, monomial in enumerate(group, len(basis)) if k not in dependent]
