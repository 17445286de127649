"""The one linear system: Σ α·D(P)/P + D(g/h) = T, for constants α and a polynomial g.

D is the derivative along the flow. With T = 0 the sum of logarithms is a first integral, with
T = 1 it grows as the time does, and with T = −div f it is the logarithm of an integrating factor
(Prelle and Singer, Trans. AMS 279, 1983). The kernel is found at random points modulo a prime,
and each vector that is wanted is then solved for exactly, in the columns that it uses.
"""

from collections.abc import Iterator, Sequence
from math import comb, prod
from typing import NamedTuple

import numpy as np
from flint import fmpz_mat, nmod_mat

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields import Field, Fraction, cleared
from eigenvariety.arithmetic.linear.modular import Array, echelon, free_columns
from eigenvariety.odes.lifting.lift import Lift
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.terms import Exponents, collect, degree_in, exponents_through
from eigenvariety.solver.darboux.solutions import null_vectors
from eigenvariety.solver.models.forms import LogSum, writer
from eigenvariety.solver.models.points import Points

MAX_MONOMIALS = 340
SPARE_POINTS = 8
FEW_POINTS = 60  # They serve the first rungs, which are enough as a rule.


class Ansatz(NamedTuple):
    """The P, the h, and the monomials of g."""

    bases: Sequence[Poly]
    denominator: Poly
    monomials: Sequence[Exponents]


class _Echelon(NamedTuple):
    ansatz: Ansatz
    slopes: Array  # the derivatives of its columns by the coordinates, at one point
    rows: nmod_mat  # They are dense, and few of their entries are ever read.
    pivots: list[int]

    def combination(self, column: int) -> dict[int, int]:
        """The weights of the pivot columns that add up to this one."""
        return {k: w for row, k in enumerate(self.pivots) if (w := int(self.rows[row, column]))}


def _reduced(matrix: Array, prime: int) -> tuple[nmod_mat, list[int]]:
    """The reduced echelon form, and its pivots."""
    rows, rank = nmod_mat(fmpz_mat(matrix.tolist()), prime).rref()
    columns = iter(range(matrix.shape[1]))
    return rows, [next(k for k in columns if int(rows[row, k])) for row in range(rank)]


class Combinations:
    """For a flow on a lift: ``rates`` are those of its unknowns, in a field that may be larger."""

    def __init__(
        self,
        lift: Lift,
        field: Field,
        rates: Sequence[Fraction],
        targets: Sequence[Fraction],
        bases: int,
        budget: Budget,
    ) -> None:
        self.lift, self.field, self.rates, self.budget = lift, field, rates, budget
        self.targets = targets
        self.points = points = Points(lift, field, MAX_MONOMIALS + bases + SPARE_POINTS, budget)
        self.prime, self.places = points.prime, points.places
        self._drawn = points.values
        self._echelons: dict[int, _Echelon] = {}
        self._evaluate(FEW_POINTS)

    def _evaluate(self, count: int) -> None:
        """The flow at so many points."""
        lift, field, points, size = self.lift, self.field, self.points, self.lift.dimension
        rates, targets, self._count = self.rates, self.targets, count
        # The first rows are one point, with the derivative by each coordinate for the flow.
        points.values = self._drawn
        points.choose([0] * size + list(range(count)))
        self._flow = np.array(list(map(points.fraction, rates)))
        self._flow[:, :size] = 0
        for row, name in zip(self._flow, lift.names, strict=True):
            for j, slope in lift.gradients[name].items():
                row[j] = 1 if slope.is_one() else points.fraction(slope.over(field))[0]
        self._relative = self._flow * points.inverse(points.values) % self.prime
        self._targets = list(map(points.fraction, targets))
        self._logarithms: dict[str, Array] = {}

    def ansatz(self, bases: Sequence[Poly], denominator: Poly, excess: int) -> Ansatz | None:
        """g may pass h in degree by the excess, or by as much as the limit of size allows."""
        size, lowest = len(self.places), degree_in(denominator, self.places)
        degrees = range(max(lowest, 1), lowest + excess + 1)
        if not (
            degree := max((d for d in degrees if comb(size + d, d) <= MAX_MONOMIALS), default=0)
        ):
            return None
        bounds = [(self.lift.names.index(root.name), root.degree) for root in self.lift.roots]
        monomials = [e for e in exponents_through(size, degree) if all(e[k] < n for k, n in bounds)]
        return Ansatz(bases, denominator, monomials)

    def _logarithmic(self, poly: Poly) -> Array:
        if (key := str(poly)) not in self._logarithms:
            points, total = self.points, 0 * self._flow[0]
            if poly.is_constant():
                return total
            for place, rate in zip(self.places, self._flow, strict=True):
                if slope := poly.derivative(place):
                    total = (total + points.poly(slope) * rate) % self.prime
            self._logarithms[key] = total * points.inverse(points.poly(poly)) % self.prime
        return self._logarithms[key]

    def _solved(self, ansatz: Ansatz) -> _Echelon:
        """One elimination serves every target, each of which has a last column."""
        if id(ansatz) not in self._echelons:
            if len(ansatz.bases) + len(ansatz.monomials) + SPARE_POINTS > self._count:
                self._evaluate(self._drawn.shape[1])
            points, prime, size = self.points, self.prime, self.lift.dimension
            slopes = np.array(ansatz.monomials, np.int64) @ self._relative
            slopes = (slopes - self._logarithmic(ansatz.denominator)) % prime
            scale = points.inverse(points.poly(ansatz.denominator))
            values = np.array(list(map(points.monomial, ansatz.monomials))) * scale % prime
            columns = np.vstack([*map(self._logarithmic, ansatz.bases), values * slopes % prime])
            matrix = np.vstack([columns, *self._targets]).T
            self.budget.check()
            rows, pivots = _reduced(matrix[size:][: len(columns) + SPARE_POINTS], prime)
            self._echelons[id(ansatz)] = _Echelon(ansatz, columns.T[:size], rows, pivots)
        return self._echelons[id(ansatz)]

    def first_integrals(self, ansatz: Ansatz, gradients: list[Array]) -> Iterator[LogSum]:
        """Those whose gradients raise the rank of the given ones, to which they are added.

        So one that only restates the lift, such as log(exp(x)) − x, is never given.
        """
        solved, prime = self._solved(ansatz), self.prime
        for column in free_columns(solved.pivots, solved.slopes.shape[1]):
            weights = solved.combination(column)
            terms = (solved.slopes[:, k] * weight % prime for k, weight in weights.items())
            gradient = (solved.slopes[:, column] - sum(terms)) % prime
            if not gradient.any():
                continue
            rank = len(echelon(np.array([*gradients, gradient]), prime, self.budget)[1])
            if rank > len(gradients) and (found := self._exact(ansatz, [*weights, column], None)):
                gradients.append(gradient)
                yield found

    def with_derivative(self, ansatz: Ansatz, target: int) -> LogSum | None:
        """For the target with this number."""
        if not self.targets[target]:
            return LogSum()
        solved = self._solved(ansatz)
        used = list(solved.combination(solved.slopes.shape[1] + target))
        if not used or used[-1] >= solved.slopes.shape[1]:
            return None
        return self._exact(ansatz, used, self.targets[target])

    def _derivative(self, poly: Poly) -> Fraction:
        slopes = zip(map(poly.derivative, self.places), self.rates, strict=True)
        return sum((rate * slope for slope, rate in slopes if slope), Fraction(self.field, 0))

    def is_invariant(self, poly: Poly) -> bool:
        """Whether an irreducible one divides its derivative, with denominators cleared."""
        slope = self._derivative(poly)
        if any(not rate.denominator % poly for rate in self.rates):
            slope *= poly
        return not slope.numerator % poly

    def _exact(self, ansatz: Ansatz, used: Sequence[int], target: Fraction | None) -> LogSum | None:
        """``null_vectors`` substitutes what it finds, so this is an identity on the lift."""
        field, h, count = self.field, ansatz.denominator, len(ansatz.bases)
        bases = [ansatz.bases[k] for k in used if k < count]
        unknowns = list(map(field.variable, self.lift.names))
        monomials = [
            prod(map(pow, unknowns, ansatz.monomials[k - count])) for k in used if k >= count
        ]
        rate = self._derivative(h) / h
        images = [self._derivative(base) / base for base in bases]
        images += ((self._derivative(m) - rate * m) / h for m in monomials)
        polys = cleared(field, [*images, *([-target] if target else [])])[0]
        columns = {
            k: collect(self.lift.reduced(p, field), self.places) for k, p in enumerate(polys)
        }
        weights = next(null_vectors(field, columns, self.points.reduction, self.budget), {})
        if not (
            scale := weights.get(len(images)) if target else weights.get(min(weights, default=0))
        ):
            return None
        write = writer(self.lift, field)
        numbers = [Fraction(field, weights.get(k, 0), scale) for k in range(len(images))]
        rest = (
            sum((c * m for c, m in zip(numbers[len(bases) :], monomials, strict=True)), 0 * rate)
            / h
        )
        logs = (
            (write.fraction(c), write.poly(p)) for c, p in zip(numbers, bases, strict=False) if c
        )
        return LogSum(tuple(logs), write.fraction(rest)).real()
