"""Buchberger's algorithm on FLINT's polynomials, for small problems.

Every matrix of F4 has a fixed price in numpy, which is that of some fifty reductions in FLINT.
So a small input comes here first, and is declined as soon as it shows itself to be hard.
"""

import heapq
from collections.abc import Sequence
from itertools import chain, pairwise

import numpy as np
from flint import fmpz_mpoly, fmpz_mpoly_ctx, fmpz_mpoly_vec

from eigenvariety.algebra.arrays import Array, integer_array, offsets
from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.monomial.orders import Order, grevlex

# The largest input: its polynomials, its terms and its variables.
_MOST_INPUTS = 60
_MOST_TERMS = 3000
_MOST_VARIABLES = 40
# The work after which a run is declined. A unit is one term or one pair looked at.
_BUDGET = 12_000
# It is also declined once it holds this many terms more than its input, since divisions slow down.
_MOST_GROWTH = 800
# A lead has a lower degree than this, so that it has a short code.
_DEGREE_LIMIT = 64


class _Declined(Exception):
    """The problem is not small after all."""


def is_small(polynomials: Batch) -> bool:
    """Whether FLINT's division is likely to be quicker on these than a matrix."""
    return (
        len(polynomials) <= _MOST_INPUTS
        and len(polynomials.exponents) <= _MOST_TERMS
        and 0 < polynomials.variable_count <= _MOST_VARIABLES
        and polynomials.exponents.sum(axis=1).max(initial=0) < _DEGREE_LIMIT
    )


def _nonnegative_weights(order: Order) -> Array:
    """A matrix for the same order, with no negative entry."""
    rows = order.matrix.copy()
    earlier = np.zeros_like(order.weights)
    # A weight is negative only where an earlier one is positive, and adding earlier rows to
    # a row leaves the order as it is.
    for number, row in enumerate(rows, 1):
        earlier = earlier + row
        later = rows[number:]
        if earlier.all():
            later -= later.min(axis=1, initial=0, keepdims=True) * earlier
            break
        later[0] -= later[0].min(initial=0) * earlier
    return rows


class _OrderedRing:
    """FLINT has grevlex. Any other order is its lex, with each weight as an exponent in front.

    The weights are made nonnegative, so that they change nothing in divisibility.
    """

    def __init__(self, order: Order) -> None:
        count = len(order.weights)
        is_grevlex = np.array_equal(order.matrix, grevlex(count).matrix)
        rows = order.matrix[:0] if is_grevlex else _nonnegative_weights(order)
        self.front = len(rows)
        self._embedding = np.vstack([rows, np.eye(count, dtype=np.int64)]).T
        ordering = "degrevlex" if is_grevlex else "lex"
        self.context = fmpz_mpoly_ctx.get(("x", self.front + count), ordering)

    def monomial(self, exponents: Array) -> fmpz_mpoly:
        return self.context.term(exp_vec=(exponents @ self._embedding).tolist())

    def polys(self, batch: Batch) -> list[fmpz_mpoly]:
        monomials = map(tuple, (batch.exponents @ self._embedding).tolist())
        terms = list(zip(monomials, batch.coefficients.tolist(), strict=True))
        return [
            self.context.from_dict(dict(terms[start:stop]))
            for start, stop in pairwise(batch.starts.tolist())
        ]

    def batch(self, polys: Sequence[fmpz_mpoly]) -> Batch:
        powers = (monomial[self.front :] for poly in polys for monomial in poly.monoms())
        exponents = np.fromiter(map(int, chain.from_iterable(powers)), np.int32)
        return Batch(
            exponents.reshape(-1, len(self._embedding)),
            integer_array([value for poly in polys for value in poly.coeffs()]),
            offsets(np.array([len(poly) for poly in polys], np.int64)),
        )


class Buchberger:
    """One run, lowest degree first. For ``invertible``, ``positions`` and ``divided``, see F4.

    A monomial's code has, for each variable, as many bits as that variable adds to its degree.
    So divisibility is inclusion, the lcm is the union, and the degree is the number of bits.
    """

    def __init__(
        self,
        generators: Batch,
        order: Order,
        invertible: Sequence[int] = (),
        positions: Sequence[int] = (),
    ) -> None:
        self._generators, self._order = generators, order
        self._invertible = list(invertible)
        self._weights: list[int] = order.weights.tolist()
        self._positions = self._code([k in positions for k in range(len(self._weights))])
        self.divided = False
        self._work, self._growth = 0, -len(generators.exponents)
        self._polys: list[fmpz_mpoly] = []
        self._leads: list[Array] = []
        self._codes: list[int] = []
        # The elements whose leads minimally generate the initial ideal so far, shortest first.
        self._active: list[int] = []
        # A heap of the degree and the code of an lcm, the earlier element and the later one.
        self._pairs: list[tuple[int, int, int, int]] = []

    def run(self) -> Batch | None:
        """The reduced basis, primitive and ascending by lead; None if the problem is not small."""
        if not is_small(self._generators):
            return None
        self._ring = _OrderedRing(self._order)
        self._divisors = fmpz_mpoly_vec([], self._ring.context)
        try:
            self._complete()
        except _Declined:
            return None
        return self._ring.batch(self._interreduced())

    def _complete(self) -> None:
        degrees = self._generators.degrees(self._order.weights).tolist()
        inputs = list(zip(degrees, self._ring.polys(self._generators), strict=True))
        inputs.sort(key=lambda item: (-item[0], -len(item[1])))
        while inputs or self._pairs:
            if inputs and (not self._pairs or inputs[-1][0] <= self._pairs[0][0]):
                poly = inputs.pop()[1]
            else:
                poly = self._s_polynomial(*heapq.heappop(self._pairs)[2:])
            self._spend(len(poly))
            if remainder := self._remainder(poly):
                self._insert(remainder)
                if remainder.is_constant():
                    return

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > _BUDGET:
            raise _Declined

    def _code(self, exponents: Sequence[int]) -> int:
        code = 0
        for power, weight in zip(exponents, self._weights, strict=True):
            code = code << _DEGREE_LIMIT | (1 << power * weight) - 1
        return code

    def _s_polynomial(self, earlier: int, later: int) -> fmpz_mpoly:
        # FLINT's own lcm would have the wrong weights, so one side is raised to ours first.
        cofactor = np.maximum(self._leads[earlier] - self._leads[later], 0)
        return (self._ring.monomial(cofactor) * self._polys[later]).spoly(self._polys[earlier])

    def _remainder(self, poly: fmpz_mpoly) -> fmpz_mpoly:
        """The primitive part of the remainder, which no invertible variable divides."""
        poly = poly.reduction_primitive_part(self._divisors)
        if not poly or not self._invertible:
            return poly
        content = poly.term_content().monomial(0)[self._ring.front :]
        powers = [int(power) * (k in self._invertible) for k, power in enumerate(content)]
        if not any(powers):
            return poly
        self.divided = True
        return poly / self._ring.monomial(np.array(powers))

    def _insert(self, poly: fmpz_mpoly) -> None:
        lead = list(map(int, poly.monomial(0)[self._ring.front :]))
        degree = sum(map(int.__mul__, lead, self._weights))
        self._growth += len(poly)
        if degree >= _DEGREE_LIMIT or self._growth > _MOST_GROWTH:
            raise _Declined
        words = 1 + poly.leading_coefficient().bit_length() // 64
        self._spend(len(poly) * words**2 + len(self._active) + len(self._pairs))
        code, codes = self._code(lead), self._codes
        self._update_pairs(code)
        self._active = [*(k for k in self._active if code & ~codes[k]), len(codes)]
        self._polys.append(poly)
        self._leads.append(np.array(lead))
        codes.append(code)
        self._active.sort(key=lambda k: len(self._polys[k]))
        self._divisors = fmpz_mpoly_vec([self._polys[k] for k in self._active], poly.context())

    def _update_pairs(self, code: int) -> None:
        """The criteria of Gebauer and Möller, for a new element with this lead."""
        codes = self._codes
        # Criterion B: the new lead divides the lcm, and has a smaller lcm with both ends.
        pairs = [
            (degree, lcm, earlier, later)
            for degree, lcm, earlier, later in self._pairs
            if code & ~lcm or codes[earlier] | code == lcm or codes[later] | code == lcm
        ]
        partners = (k for k in self._active if not (codes[k] ^ code) & self._positions)
        ranked = sorted(((codes[k] | code).bit_count(), codes[k] & code != 0, k) for k in partners)
        minimal: list[int] = []
        for degree, overlap, earlier in ranked:
            lcm = codes[earlier] | code
            # Criterion M drops the proper multiples of an lcm, and F keeps one of equal ones.
            if lcm not in map(lcm.__or__, minimal):
                minimal.append(lcm)
                # The product criterion. A coprime pair ranks first, so its equals go with it.
                if overlap:
                    pairs.append((degree, lcm, earlier, len(codes)))
        heapq.heapify(pairs)
        self._pairs = pairs

    def _interreduced(self) -> list[fmpz_mpoly]:
        reduced: list[fmpz_mpoly] = []
        leads = np.array([self._leads[k] for k in self._active]).reshape(-1, len(self._weights))
        for place in self._order.ascending(leads).tolist():
            poly = self._polys[self._active[place]]
            reduced.append(poly.reduction_primitive_part(fmpz_mpoly_vec(reduced, poly.context())))
        return reduced
