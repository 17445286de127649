"""Members of an ideal as combinations of its generators.

F4 runs on the vectors (f_i, e_i), so that each element carries the cofactors that give it. Two more
variables name the components: the first marks the polynomial, and the power i + 1 of the second
marks its cofactor of f_i. That cofactor is stored times the lead of f_i, as in Schreyer's order,
so that the vectors have every grading that the generators have.
"""

from collections.abc import Sequence

import numpy as np

from eigenvariety.algebra.arrays import distinct, offsets
from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.groebner.f4.algorithm import F4
from eigenvariety.algebra.groebner.f4.matrix import Blocks, Matrix
from eigenvariety.algebra.groebner.normal_form import normal_forms
from eigenvariety.algebra.groebner.rational.rationals import Rationals
from eigenvariety.algebra.monomial import orders
from eigenvariety.algebra.monomial.orders import Order
from eigenvariety.polynomials import Poly, Ring


class _WithoutSyzygies(Rationals):
    """Drops the vectors whose polynomial is zero."""

    def echelon(self, matrix: Matrix, blocks: Blocks, order: Order, may_skip: bool) -> Batch:
        new = super().echelon(matrix, blocks, order, may_skip)
        return new.take(new.leads[:, -2] > 0)


def _order(count: int) -> Order:
    """The polynomial first. Then later generators, so that echelon forms prefer earlier ones."""
    terms = np.pad(orders.grevlex(count).matrix, ((0, 0), (0, 2)))
    markers = (orders.indicator(count + 2, [place]) for place in (count, count + 1))
    return Order(terms, terms[0]).after(*markers)


class Cofactors:
    """Grows a basis with cofactors, only as far as the targets that are asked for need."""

    def __init__(self, generators: Sequence[Poly], ring: Ring) -> None:
        self._generators, self._ring, self._order = generators, ring, _order(ring.nvars())
        self._numbers = [number for number, generator in enumerate(generators) if generator]
        self._given = given = Batch.from_polys(generators, ring.nvars())
        count = len(given)
        units = Batch(given.leads, np.ones(count, np.int64), np.arange(count + 1))
        both = Batch.join([given.with_variables(1, 0), units.with_variables(0, units.starts[1:])])
        paired = both.take(np.arange(2 * count).reshape(2, count).T.ravel())
        vectors = Batch(paired.exponents, paired.coefficients, paired.starts[::2])
        self._run = F4(vectors, self._order, _WithoutSyzygies())

    def of(self, target: Poly, degree: int | None = None) -> list[Poly] | None:
        """A cofactor for each generator, whose combination is the target; None if there is none.

        With a degree the basis grows no further than that. For homogeneous generators the target's
        own degree is enough, and for others a combination may be missed.
        """
        vector = Batch.from_polys([target], self._ring.nvars()).with_variables(1, 0)
        reached = int(target.total_degree())
        if degree is None and self._given.is_homogeneous():
            degree = reached
        while True:
            found = normal_forms(vector, self._run.partial_basis(reached), self._order)
            if not found.remainders.leads[:, -2].any():
                break
            if self._run.is_complete() or (degree is not None and reached >= degree):
                return None
            reached += 1
        if not target:
            return [target] * len(self._generators)
        content = target.leading_coefficient() / vector.coefficients.tolist()[0]
        scale = content / found.scales.tolist()[0]
        return [-scale * cofactor for cofactor in self._components(found.remainders)]

    def _components(self, vector: Batch) -> list[Poly]:
        """The cofactors in a vector, for the generators as they were given."""
        owners = vector.exponents[::-1, -1] - 1
        used, _, labels = distinct(owners)
        exponents = vector.exponents[::-1, :-2] - self._given.leads[owners]
        parts = Batch(exponents, vector.coefficients[::-1], offsets(np.bincount(labels)))
        leading = self._given.coefficients[self._given.starts[used]].tolist()
        cofactors = [self._ring.constant(0)] * len(self._generators)
        for owner, lead, part in zip(used, leading, parts.to_polys(self._ring), strict=True):
            number = self._numbers[owner]
            cofactors[number] = part * lead / self._generators[number].leading_coefficient()
        return cofactors
