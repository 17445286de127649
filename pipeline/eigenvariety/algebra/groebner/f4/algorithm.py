"""Faugère's F4 over any coefficient domain, with matrices cut by the finest grading."""

import logging
from collections.abc import Sequence

import numpy as np
from flint import fmpz_poly

from eigenvariety.algebra.arrays import Array, row_labels, run_heads
from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.groebner.f4.domain import Domain
from eigenvariety.algebra.groebner.f4.grading import block_weights
from eigenvariety.algebra.groebner.f4.matrix import Blocks, Matrix
from eigenvariety.algebra.groebner.f4.pairs import CriticalPairs
from eigenvariety.algebra.groebner.f4.preprocessing import Multiples, build_matrix
from eigenvariety.algebra.groebner.normal_form import interreduced, reducer_index
from eigenvariety.algebra.monomial import hilbert
from eigenvariety.algebra.monomial.divisibility import minimal_mask
from eigenvariety.algebra.monomial.orders import Order

logger = logging.getLogger(__name__)

# Smaller matrices take no time to speak of, and would drown the progress lines.
_COLUMNS_WORTH_REPORTING = 2000
# On smaller matrices a Hilbert series costs more than the rows that it could spare.
_ENTRIES_WORTH_A_SERIES = 4000


def pair_matrix(basis: Batch, active: Array, pairs: Array, inputs: Batch) -> Matrix:
    """The matrix that reduces the S-polynomials of the pairs, and the inputs, by the basis."""
    lcms = np.maximum(basis.leads[pairs[:, 0]], basis.leads[pairs[:, 1]])
    labels, sources = row_labels(lcms).repeat(2), pairs.ravel()
    halves = np.lexsort((sources, basis.lengths[sources], labels))
    halves = halves[run_heads(labels[halves]) | run_heads(sources[halves])]
    # Of the multiples with one lcm, the shortest reduces the others.
    shortest = run_heads(labels[halves])
    reducers, others = halves[shortest], halves[~shortest]
    targets = Multiples(
        np.concatenate([sources[others], np.arange(len(inputs)) + len(basis)]),
        np.concatenate([lcms[others // 2], inputs.leads]),
    )
    return build_matrix(
        Batch.join([basis, inputs]),
        reducer_index(basis, active),
        targets,
        Multiples(sources[reducers], lcms[reducers // 2]),
    )


class F4:
    """One run of F4, lowest degree first.

    Each new element is divided at once by its powers of the ``invertible`` variables. The result
    is then a basis of an ideal between the input and its saturation by them; ``divided`` is false
    if it is the input's. For ``positions``, see CriticalPairs. ``known_leads`` are those of a basis
    of a homogeneous ideal under another order, and so have the same Hilbert series.

    With ``may_skip`` the domain may skip the rows that reduce to zero modulo a prime. All elements
    still lie in the ideal. That none is missing is then proved by the Hilbert series, or by a
    second run that starts from the result, skips nothing, and so applies Buchberger's criterion.
    """

    def __init__(
        self,
        generators: Batch,
        order: Order,
        domain: Domain,
        invertible: Sequence[int] = (),
        positions: Sequence[int] = (),
        known_leads: Array | None = None,
    ) -> None:
        self._order, self._positions, self._known_leads = order, positions, known_leads
        self._domain, self._invertible = domain, list(invertible)
        self._block_weights = block_weights(generators)
        self.divided = False
        self._generators = self._divide(generators.sorted_by(order))
        self._degree_fell = False
        # While no degree falls, the leads are those of the ideal of the generators' top forms.
        self._may_be_regular = (
            not positions
            and len(generators) <= generators.variable_count
            and bool((order.weights == 1).all())
            and (bool((order.matrix[0] == 1).all()) or generators.is_homogeneous())
        )
        self._start_from(Batch.empty(generators.variable_count))

    def run(self, may_skip: bool = False) -> Batch:
        """The reduced Groebner basis, ascending by leading monomial."""
        basis = self._complete(may_skip)
        if not self._domain.skipped or basis.is_one() or self._has_series(basis.leads):
            return basis
        self._start_from(basis)
        return self._complete(may_skip=False)

    def partial_basis(self, degree: int) -> Batch:
        """Take the steps up to this degree, and return the elements so far."""
        while self._lowest_degree() <= degree:
            self._insert(self._step(may_skip=False))
        return self._basis

    def is_complete(self) -> bool:
        """Whether no input and no pair is waiting."""
        return not (len(self._inputs) or len(self._pairs))

    def _start_from(self, elements: Batch) -> None:
        """They lie in the ideal, and no lead divides another. The generators wait as inputs."""
        self._inputs, self._basis = self._generators, Batch.empty(elements.variable_count)
        self._pairs = CriticalPairs(self._order.weights, self._positions)
        self._insert(elements)

    def _lowest_degree(self) -> int:
        degrees = self._inputs.leads @ self._order.weights
        return int(degrees.min(initial=self._pairs.lowest_degree()))

    def _complete(self, may_skip: bool) -> Batch:
        while not self.is_complete():
            new = self._step(may_skip)
            if len(constants := np.flatnonzero(new.leads.sum(axis=1) == 0)):
                return new.take(constants[:1])
            self._insert(new)
            if not len(new) and self._domain.skipped and self._has_series(self._basis.leads):
                break
        return interreduced(self._basis.take(self._pairs.active), self._order, self._domain)

    def _expected_series(self) -> fmpz_poly | None:
        """The numerator of a Hilbert series with which elements of the ideal are a basis.

        No quotient by forms is smaller than that by a regular sequence of the same degrees. And
        top forms that are a regular sequence generate the top forms of the whole ideal.
        """
        if self._known_leads is not None:
            return hilbert.numerator(self._known_leads)
        if self._may_be_regular and not self._degree_fell:
            return hilbert.numerator(np.diag(self._generators.degrees()))
        return None

    def _has_series(self, leads: Array) -> bool:
        expected = self._expected_series()
        return expected is not None and hilbert.numerator(leads) == expected

    def _worth_skipping(self, matrix: Matrix, degree: int) -> bool:
        """Without a series or a fall in degree, the second run would only repeat the first."""
        if self._domain.skipped or self._degree_fell or self._known_leads is not None:
            return True
        if (
            len(matrix.columns) < _ENTRIES_WORTH_A_SERIES
            and matrix.pool.coefficients.dtype != object
        ):
            return False
        if (expected := self._expected_series()) is not None:
            difference = hilbert.numerator(self._basis.leads) - expected
            self._may_be_regular = not any(difference.coeffs()[:degree])
        return self._may_be_regular

    def _step(self, may_skip: bool) -> Batch:
        """Reduce everything of the lowest waiting degree, and return what is left of it."""
        degree = self._lowest_degree()
        due = self._inputs.leads @ self._order.weights == degree
        inputs, self._inputs = self._inputs.take(due), self._inputs.take(~due)
        pairs = self._pairs.pop(degree)
        if not len(pairs) and not len(inputs):
            return inputs
        matrix = pair_matrix(self._basis, self._pairs.active, pairs, inputs)
        blocks = Blocks(matrix, self._block_weights)
        may_skip = may_skip and self._worth_skipping(matrix, degree)
        new = self._divide(self._domain.echelon(matrix, blocks, self._order, may_skip))
        self._degree_fell |= bool((new.leads @ self._order.weights < degree).any())
        logger.log(
            logging.INFO if len(matrix.monomials) >= _COLUMNS_WORTH_REPORTING else logging.DEBUG,
            "degree %d, basis size %d: %d new from %d rows and %d columns in %d blocks",
            degree,
            len(self._pairs.active) + len(new),
            len(new),
            matrix.target_count,
            len(matrix.monomials),
            len(blocks.widths),
        )
        return new

    def _divide(self, polynomials: Batch) -> Batch:
        if not self._invertible:
            return polynomials
        powers = np.minimum.reduceat(
            polynomials.exponents[:, self._invertible], polynomials.starts[:-1]
        )
        if not powers.any():
            return polynomials
        self.divided = True
        exponents = polynomials.exponents.copy()
        exponents[:, self._invertible] -= powers[polynomials.owners]
        return polynomials.with_exponents(exponents)

    def _insert(self, new: Batch) -> None:
        if not len(new):
            return
        minimal = minimal_mask(new.leads)
        if not minimal.all():
            self._inputs = Batch.join([self._inputs, new.take(~minimal)])
            new = new.take(minimal)
        self._pairs.add(new.leads)
        self._basis = Batch.join([self._basis, new])
