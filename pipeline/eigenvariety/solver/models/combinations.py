"""The one linear system: Σ α·D(P)/P + D(g/h) − K·g/h = T, for constants α and a polynomial g.

D is the derivative along the flow, and K is 0 as a rule. With T = 0 the sum of logarithms is then
a first integral, with T = 1 it grows as the time does, and with T = −div f it is the logarithm of
an integrating factor (Prelle and Singer, Trans. AMS 279, 1983). With K = div f, g/h is the inverse
of an integrating factor; with K = a and T = b, it solves w' = a·w + b.

The kernel is found at random points modulo a prime, and each vector that is wanted is then solved
for exactly, in the columns that it uses.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import combinations
from math import comb, prod
from typing import NamedTuple

import numpy as np
from flint import fmpz_mat, nmod_mat

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields import Field, Fraction, cleared
from eigenvariety.arithmetic.linear.modular import Array, echelon, free_columns
from eigenvariety.arithmetic.modular import rational_from_residue
from eigenvariety.odes.lifting.lift import Lift
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import content
from eigenvariety.polynomials.terms import Exponents, collect, degree_in, exponents_through
from eigenvariety.solver.darboux.solutions import null_vectors
from eigenvariety.solver.models.forms import LogSum, in_factors, writer
from eigenvariety.solver.models.points import Points

MAX_MONOMIALS = 340
FEW_MONOMIALS = 36  # An ansatz with more is first tried at a lower degree.
SPARE_POINTS = 3
FEW_POINTS = 48  # They serve the first rungs, which are enough as a rule.
SHORT_BITS = 11  # A weight whose residue is that of so short a fraction is likely to be it.


class Ansatz(NamedTuple):
    """The P, the h, the monomials of g, and the K."""

    bases: Sequence[Poly]
    denominator: Poly
    monomials: Sequence[Exponents]
    cofactor: Fraction | None = None

    @property
    def key(self) -> tuple[object, ...]:
        return len(self.monomials), *map(str, (self.cofactor, self.denominator, *self.bases))


class Combination(NamedTuple):
    """Each α with its P, and g/h."""

    logs: Sequence[tuple[Fraction, Poly]]
    rest: Fraction


class _Echelon(NamedTuple):
    slopes: Array  # the derivatives of its columns by the coordinates, at one point
    rows: nmod_mat  # They are dense, and few of their entries are ever read.
    pivots: list[int]

    def combination(self, column: int) -> dict[int, int]:
        """The weights of the pivot columns that add up to this one."""
        return {k: w for row, k in enumerate(self.pivots) if (w := int(self.rows[row, column]))}

    def kernel(self) -> Iterator[dict[int, int]]:
        for column in free_columns(self.pivots, self.slopes.shape[1]):
            weights = self.combination(column)
            yield {k: self.rows.modulus() - w for k, w in weights.items()} | {column: 1}


def _reduced(matrix: Array, prime: int) -> tuple[nmod_mat, list[int]]:
    """The reduced echelon form, and its pivots."""
    rows, rank = nmod_mat(fmpz_mat(matrix.tolist()), prime).rref()
    columns = iter(range(matrix.shape[1]))
    return rows, [next(k for k in columns if int(rows[row, k])) for row in range(rank)]


@lru_cache(maxsize=256)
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
        self.points = points = Points(lift, field, FEW_POINTS)
        self.prime, self.places = points.prime, points.places
        self._echelons: dict[tuple[object, ...], _Echelon] = {}
        self._evaluate()

    def _evaluate(self) -> None:
        """The flow at the points that were drawn."""
        lift, field, points, size = self.lift, self.field, self.points, self.lift.dimension
        flow = np.array(list(map(points.fraction, self.rates)))
        if size > 1:
            # The first rows are one point, with the derivative by each coordinate for the flow.
            flow[:, :size] = 0
            for row, name in zip(flow, lift.names, strict=True):
                for j, slope in lift.gradients[name].items():
                    own = slope if field is lift.field else slope.over(field)
                    row[j] = 1 if slope.is_one() else points.fraction(own)[0]
        self._relative = flow * points.sample.reciprocals % self.prime
        self._targets = list(map(points.fraction, self.targets))
        self._logarithms: dict[str, Array] = {}

    def ansatzes(self, bases: Sequence[Poly], denominator: Poly, excess: int) -> list[Ansatz]:
        """In the last, g passes h in degree by the excess, or by as much as the size allows."""
        size, lowest = len(self.places), degree_in(denominator, self.places)
        bounds = tuple((self.lift.names.index(root.name), root.degree) for root in self.lift.roots)
        degrees = range(max(lowest, 1), lowest + excess + 1)
        allowed = (d for d in degrees if comb(size + d, d) <= MAX_MONOMIALS)
        lists = [_standard_monomials(size, degree, bounds) for degree in allowed]
        # An elimination costs the cube of its size, so one of half the size is nearly free.
        chosen = lists[-1:]
        for monomials in reversed(lists):
            if len(chosen[0]) > FEW_MONOMIALS and 3 * len(monomials) <= 2 * len(chosen[0]):
                chosen.insert(0, monomials)
        return [Ansatz(bases, denominator, monomials) for monomials in chosen]

    def _slopes(self, exponents: Sequence[Exponents]) -> Array:
        """D(m)/m, for each monomial m."""
        return np.array(exponents, np.int64) @ self._relative % self.prime

    def _logarithmic(self, poly: Poly) -> Array:
        """D(P)/P."""
        if (key := str(poly)) not in self._logarithms:
            points, prime, terms = self.points, self.prime, self.points.terms(poly)
            slopes = self._slopes([exponents for exponents, _ in terms])
            if terms[1:]:
                slope = (points.sample.terms(terms) * slopes % prime).sum(axis=0) % prime
                self._logarithms[key] = slope * points.inverse(terms) % prime
            else:
                self._logarithms[key] = slopes[0]
        return self._logarithms[key]

    def _solved(self, ansatz: Ansatz) -> _Echelon:
        """One elimination serves every target, each of which has a last column."""
        if (key := ansatz.key) not in self._echelons:
            points, prime, size = self.points, self.prime, self.lift.dimension
            needed = len(ansatz.bases) + len(ansatz.monomials) + SPARE_POINTS
            if needed > points.count:
                points.draw(FEW_POINTS << ((needed - 1) // FEW_POINTS).bit_length())
                self._evaluate()
            values, slopes = points.monomials(ansatz.monomials), self._slopes(ansatz.monomials)
            if not (h := ansatz.denominator).is_one():
                values = values * points.inverse(points.terms(h)) % prime
                slopes -= self._logarithmic(h)
            if ansatz.cofactor:
                slopes -= points.fraction(ansatz.cofactor)
            logarithms = map(self._logarithmic, ansatz.bases)
            matrix = np.vstack([*logarithms, values * slopes % prime, *self._targets]).T
            self.budget.check()
            rows, pivots = _reduced(matrix[size : size + needed], prime)
            self._echelons[key] = _Echelon(matrix[:size, : -len(self.targets)], rows, pivots)
        return self._echelons[key]

    def first_integrals(self, ansatz: Ansatz, gradients: list[Array]) -> Iterator[LogSum]:
        """Those whose gradients raise the rank of the given ones, to which they are added.

        So one that only restates the lift, such as log(exp(x)) − x, is never given.
        """
        solved, prime = self._solved(ansatz), self.prime
        for weights in solved.kernel():
            terms = solved.slopes[:, list(weights)] * np.array(list(weights.values())) % prime
            gradient = terms.sum(axis=1) % prime
            if not gradient.any():
                continue
            rows = np.array([*gradients, gradient])
            is_new = not gradients or len(echelon(rows, prime, self.budget)[1]) == len(rows)
            if is_new and (found := self._exact(ansatz, weights, None)):
                gradients.append(gradient)
                yield self._as_integral(found)

    def in_kernel(self, ansatz: Ansatz) -> Combination | None:
        """The first for T = 0."""
        weights = next(self._solved(ansatz).kernel(), None)
        return self._exact(ansatz, weights, None) if weights else None

    def for_target(self, ansatz: Ansatz, target: int) -> Combination | None:
        """For the one with this number."""
        if not self.targets[target]:
            return Combination((), self.targets[target])
        solved = self._solved(ansatz)
        weights = solved.combination(solved.slopes.shape[1] + target)
        if not weights or max(weights) >= solved.slopes.shape[1]:
            return None
        return self._exact(ansatz, weights, self.targets[target])

    def written(self, found: Combination) -> LogSum:
        write = writer(self.lift, self.field)
        logs = tuple((write.fraction(weight), write.poly(base)) for weight, base in found.logs)
        return LogSum(logs, write.fraction(found.rest))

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

    def _images(self, ansatz: Ansatz, parts: Sequence[Poly], target: Fraction | None) -> list[Poly]:
        """The left side for each P and for each part of g, and any −T, without denominators."""
        field, bases = self.field, ansatz.bases
        h = ansatz.denominator if parts else field.one
        (dh, *slopes), below = self._derivatives([h, *bases, *parts])
        rate = Fraction(field, dh, h) + (ansatz.cofactor * below if ansatz.cofactor else 0)
        logs = [Fraction(field, slope, base) for slope, base in zip(slopes, bases, strict=False)]
        logs += [-target * below] if target else []
        *others, scale = cleared(field, [*logs, Fraction(field, 1, h * rate.denominator)])[0]
        pairs = zip(parts, slopes[len(bases) :], strict=True)
        images = ((dm * rate.denominator - m * rate.numerator) * scale for m, dm in pairs)
        return [*others[: len(bases)], *images, *others[len(bases) :]]

    def _exact(
        self, ansatz: Ansatz, residues: Mapping[int, int], target: Fraction | None
    ) -> Combination | None:
        """From the residues of the weights, by column. It is an identity on the lift."""
        field, count = self.field, len(ansatz.bases)
        unknowns = list(map(field.variable, self.lift.names))
        parts = [
            prod(map(pow, unknowns, ansatz.monomials[k - count])) for k in residues if k >= count
        ]
        used = ansatz._replace(bases=[ansatz.bases[k] for k in residues if k < count])
        count = len(used.bases)
        weights = self._weights(used, parts, list(residues.values()), target)
        if not weights or not (scale := weights[-1] if target else next(filter(None, weights))):
            return None
        g = sum((w * m for w, m in zip(weights[count:], parts, strict=False)), field.zero)
        pairs = zip(weights, used.bases, strict=False)
        logs = [(Fraction(field, weight, scale), base) for weight, base in pairs if weight]
        if not (logs or target):
            scale = field.parameter_content([g]) * content([g])
        return Combination(logs, Fraction(field, g, scale * ansatz.denominator))

    def _weights(
        self, ansatz: Ansatz, parts: list[Poly], residues: list[int], target: Fraction | None
    ) -> list[Poly] | None:
        """Those of a relation among the ``_images``, which has been checked."""
        field, count, one = self.field, len(ansatz.bases), [self.field.one] * bool(target)
        guesses = [rational_from_residue(residue, self.prime) for residue in residues]
        if all(guess.height_bits() <= SHORT_BITS for guess in guesses):
            g = sum((w * m for w, m in zip(guesses[count:], parts, strict=True)), field.zero)
            images = self._images(ansatz, [g] if parts else [], target)
            logs = (w * image for w, image in zip(guesses[:count], images, strict=False))
            if not self.lift.reduced(sum([*logs, *images[count:]], field.zero), field):
                return [*map(field.ring.constant, guesses), *one]
        images = [self.lift.reduced(p, field) for p in self._images(ansatz, parts, target)]
        columns = {k: collect(image, self.places) for k, image in enumerate(images)}
        found = next(null_vectors(field, columns, self.points.reduction, self.budget), None)
        return [found.get(k, field.zero) for k in columns] if found else None

    def _as_integral(self, found: Combination) -> LogSum:
        """A multiple in which two conjugate factors have conjugate weights, 1 ± ib or ±i/2."""
        field = self.field
        if field is self.lift.field:
            return (
                self.written(found) if found.logs else LogSum((), in_factors(self.lift, found.rest))
            )
        for (p, first), (q, second) in combinations(found.logs, 2):
            if field.conjugate(first) == second:
                turn = (p + q) / 2 if p + q else 2 * p / field.imaginary
                found = Combination([(w / turn, base) for w, base in found.logs], found.rest / turn)
                break
        return self.written(found).real()
