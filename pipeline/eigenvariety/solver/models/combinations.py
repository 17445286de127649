"""The one linear system: Σ α·D(P)/P + D(g/h) = T, for constants α and a polynomial g.

D is the derivative along the flow. With T = 0 the sum of logarithms is a first integral, with
T = 1 it grows as the time does, and with T = −div f it is the logarithm of an integrating factor
(Prelle and Singer, Trans. AMS 279, 1983). The kernel is found at random points modulo a prime,
and each vector that is wanted is then solved for exactly, in the columns that it uses.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations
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
SPARE_POINTS = 5
FEW_POINTS = 48  # They serve the first rungs, which are enough as a rule.


class Ansatz(NamedTuple):
    """The P, the h, and the monomials of g."""

    bases: Sequence[Poly]
    denominator: Poly
    monomials: Sequence[Exponents]

    @property
    def key(self) -> tuple[object, ...]:
        return len(self.monomials), str(self.denominator), *map(str, self.bases)


class _Echelon(NamedTuple):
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


@lru_cache(maxsize=64)
def _standard_monomials(
    size: int, degree: int, bounds: tuple[tuple[int, int], ...]
) -> Sequence[Exponents]:
    """Those in which each root stays below its degree."""
    return [e for e in exponents_through(size, degree) if all(e[k] < n for k, n in bounds)]


class Combinations:
    """For a flow on a lift: ``rates`` are those of its unknowns, in a field that may be larger."""

    def __init__(
        self,
        lift: Lift,
        field: Field,
        rates: Sequence[Fraction],
        targets: Sequence[Fraction],
        budget: Budget,
    ) -> None:
        self.lift, self.field, self.rates, self.budget = lift, field, rates, budget
        self.targets = targets
        self.points = points = Points(lift, field, FEW_POINTS, budget)
        self.prime, self.places = points.prime, points.places
        self._echelons: dict[tuple[object, ...], _Echelon] = {}
        self._evaluate()

    def _evaluate(self) -> None:
        """The flow at the points that were drawn."""
        lift, field, points, size = self.lift, self.field, self.points, self.lift.dimension
        self._count = points.values.shape[1]
        # The first rows are one point, with the derivative by each coordinate for the flow.
        points.choose([0] * size + list(range(self._count)))
        flow = np.array(list(map(points.fraction, self.rates)))
        flow[:, :size] = 0
        for row, name in zip(flow, lift.names, strict=True):
            for j, slope in lift.gradients[name].items():
                row[j] = 1 if slope.is_one() else points.fraction(slope.over(field))[0]
        self._relative = flow * points.inverse(points.values) % self.prime
        self._targets = list(map(points.fraction, self.targets))
        self._logarithms: dict[str, tuple[Array, Array]] = {}

    def ansatz(self, bases: Sequence[Poly], denominator: Poly, excess: int) -> Ansatz | None:
        """g may pass h in degree by the excess, or by as much as the limit of size allows."""
        size, lowest = len(self.places), degree_in(denominator, self.places)
        degrees = range(max(lowest, 1), lowest + excess + 1)
        if not (
            degree := max((d for d in degrees if comb(size + d, d) <= MAX_MONOMIALS), default=0)
        ):
            return None
        bounds = tuple((self.lift.names.index(root.name), root.degree) for root in self.lift.roots)
        return Ansatz(bases, denominator, _standard_monomials(size, degree, bounds))

    def _monomials(self, exponents: Sequence[Exponents]) -> tuple[Array, Array]:
        """The values of each monomial m, and those of D(m)/m."""
        values = np.array(list(map(self.points.monomial, exponents)))
        return values, np.array(exponents, np.int64) @ self._relative % self.prime

    def _logarithmic(self, poly: Poly) -> tuple[Array, Array]:
        """D(P)/P, and 1/P."""
        if (key := str(poly)) not in self._logarithms:
            prime, terms = self.prime, self.points.reduction.terms(poly, self.places)
            values, slopes = self._monomials(list(terms))
            values = values * np.array(list(terms.values()))[:, None] % prime
            inverse = self.points.inverse(values.sum(axis=0) % prime)
            slope = (values * slopes % prime).sum(axis=0) % prime
            self._logarithms[key] = slope * inverse % prime, inverse
        return self._logarithms[key]

    def _solved(self, ansatz: Ansatz) -> _Echelon:
        """One elimination serves every target, each of which has a last column."""
        if (key := ansatz.key) not in self._echelons:
            prime, size = self.prime, self.lift.dimension
            needed = len(ansatz.bases) + len(ansatz.monomials) + SPARE_POINTS
            if needed > self._count:
                self.points.draw(needed * 3 // 2)
                self._evaluate()
            rate, scale = self._logarithmic(ansatz.denominator)
            values, slopes = self._monomials(ansatz.monomials)
            images = values * scale % prime * (slopes - rate) % prime
            logarithms = (self._logarithmic(base)[0] for base in ansatz.bases)
            matrix = np.vstack([*logarithms, images, *self._targets]).T
            self.budget.check()
            rows, pivots = _reduced(matrix[size : size + needed], prime)
            self._echelons[key] = _Echelon(matrix[:size, : -len(self.targets)], rows, pivots)
        return self._echelons[key]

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

    def _derivatives(self, polys: Sequence[Poly]) -> tuple[list[Poly], Poly]:
        """Their numerators over one denominator, and that."""
        rows = [list(map(poly.derivative, self.places)) for poly in polys]
        used = [k for k in range(len(self.places)) if any(row[k] for row in rows)]
        rates, below = cleared(self.field, [self.rates[k] for k in used])
        terms = ((row[k] * rate for k, rate in zip(used, rates, strict=True)) for row in rows)
        return [self.field.reduce(sum(row, self.field.zero)) for row in terms], below

    def is_invariant(self, poly: Poly) -> bool:
        """Whether an irreducible one divides its derivative, with denominators cleared."""
        (above,), below = self._derivatives([poly])
        slope = Fraction(self.field, above, below)
        if any(not rate.denominator % poly for rate in self.rates):
            slope *= poly
        return not slope.numerator % poly

    def _images(
        self, bases: Sequence[Poly], h: Poly, monomials: Sequence[Poly], target: Fraction | None
    ) -> list[Poly]:
        """Each D(P)/P, each D(m/h) and any −T, with their denominators cleared."""
        field = self.field
        (dh, *slopes), below = self._derivatives([h, *bases, *monomials])
        rate = Fraction(field, dh, h)
        parts = [Fraction(field, slope, base) for slope, base in zip(slopes, bases, strict=False)]
        parts += [-target * below] if target else []
        *others, scale = cleared(field, [*parts, Fraction(field, 1, h * rate.denominator)])[0]
        pairs = zip(monomials, slopes[len(bases) :], strict=True)
        images = ((dm * rate.denominator - m * rate.numerator) * scale for m, dm in pairs)
        return [*others[: len(bases)], *images, *others[len(bases) :]]

    def _exact(self, ansatz: Ansatz, used: Sequence[int], target: Fraction | None) -> LogSum | None:
        """``null_vectors`` substitutes what it finds, so this is an identity on the lift."""
        field, h, count = self.field, ansatz.denominator, len(ansatz.bases)
        bases = [ansatz.bases[k] for k in used if k < count]
        unknowns = list(map(field.variable, self.lift.names))
        monomials = [
            prod(map(pow, unknowns, ansatz.monomials[k - count])) for k in used if k >= count
        ]
        polys = self._images(bases, h if monomials else field.one, monomials, target)
        columns = {
            k: collect(self.lift.reduced(p, field), self.places) for k, p in enumerate(polys)
        }
        weights = next(null_vectors(field, columns, self.points.reduction, self.budget), {})
        if not (scale := weights.get(len(used) if target else min(weights, default=0))):
            return None
        if not target:
            weights, scale = self._made_real(bases, weights, scale)
        write = writer(self.lift, field)
        terms = (weights.get(k, 0) * m for k, m in enumerate(monomials, len(bases)))
        rest = Fraction(field, sum(terms, field.zero), scale * h)
        logs = (
            (write.fraction(Fraction(field, weights[k], scale)), write.poly(base))
            for k, base in enumerate(bases)
            if weights.get(k)
        )
        return LogSum(tuple(logs), write.fraction(rest)).real()

    def _made_real(
        self, bases: Sequence[Poly], weights: dict[int, Poly], scale: Poly
    ) -> tuple[dict[int, Poly], Poly]:
        """A multiple of a first integral in which two conjugate factors have conjugate weights."""
        field = self.field
        for j, k in combinations(range(len(bases)), 2):
            if j in weights and k in weights and field.conjugate(bases[j]) == bases[k]:
                p, q = weights[j], weights[k]
                turn = field.conjugate(p + q) or field.imaginary * field.conjugate(p)
                return {n: field.reduce(w * turn) for n, w in weights.items()}, field.one
        return weights, scale
