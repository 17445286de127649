"""Common and repeated factors of exponential sums.

The sums are written as polynomials in t and a few exponentials that generate the others.
"""

from collections.abc import Sequence
from math import prod

from flint import fmpq_mat, fmpz_mat

from eigenvariety.arithmetic.fields import gcd_of, repeated_part
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import dot
from eigenvariety.polynomials.terms import collect
from eigenvariety.solver.exponentials.sums import ExpSum
from eigenvariety.solver.variables import EXPONENTIALS

# A resonance of higher order is ignored: a common factor that depends on it stays uncancelled.
MAX_RESONANCE = 60


def _relations(matrix: fmpz_mat) -> list[list[int]]:
    """A short basis of the integer relations among the rows."""
    transform = matrix.hnf(transform=True)[1].tolist()[matrix.rank() :]
    return [list(map(int, row)) for row in fmpz_mat(transform).lll().tolist()] if transform else []


class _Lattice:
    """Sums as polynomials: sum k is exp(offsets[k] t) times polys[k]."""

    def __init__(self, sums: Sequence[ExpSum]) -> None:
        tower = self.tower = sums[0].tower
        gaps = {str(r - s.terms[0][0]): r - s.terms[0][0] for s in sums for r, _ in s}
        basis = tower.basis(*gaps.values())
        coordinates = tower.coordinates(list(gaps.values()), basis).transpose()
        relations = _relations(coordinates.numer_denom()[0])
        kept = [row for row in relations if max(map(abs, row)) <= MAX_RESONANCE]
        columns = _relations(fmpz_mat(kept).transpose())
        self.usable = len(columns) <= len(EXPONENTIALS)
        self.rates: list[Poly] = []
        if columns:
            rows = fmpq_mat(columns)
            solution = (rows * rows.transpose()).solve(rows * coordinates)
            self.rates = [dot(basis, row) for row in solution.tolist()]
        exponents = {key: [column[k] for column in columns] for k, key in enumerate(gaps)}
        variables = list(map(tower.variable, EXPONENTIALS))
        self.polys, self.offsets = [], []
        for total in sums:
            first = total.terms[0][0]
            vectors = [exponents[str(rate - first)] for rate, _ in total]
            least = [min(entries) for entries in zip(*vectors, strict=True)]
            monomials = (
                prod((v ** (e - m) for v, e, m in zip(variables, vector, least, strict=False)))
                for vector in vectors
            )
            self.polys.append(dot((c for _, c in total), monomials))
            self.offsets.append(first + dot(self.rates, least))

    def sum_of(self, poly: Poly, offset: Poly | int = 0) -> ExpSum:
        terms = collect(
            poly, [self.tower.places[e] for e in EXPONENTIALS[: len(self.rates)]]
        ).items()
        return ExpSum(self.tower, ((offset + dot(self.rates, e), c) for e, c in terms))

    def cofactor(self, place: int, divisor: Poly) -> ExpSum:
        return self.sum_of(self.tower.quotient(self.polys[place], divisor), self.offsets[place])


def cancel(sums: Sequence[ExpSum]) -> tuple[ExpSum, list[ExpSum]]:
    """The common factor of some sums, not all zero, and what is left of each."""
    tower = sums[0].tower
    nonzero = [total for total in sums if total]
    if len(nonzero) == 1:
        return nonzero[0], [ExpSum.of(tower) if total else total for total in sums]
    if any(total.is_unit() for total in nonzero) or not (lattice := _Lattice(nonzero)).usable:
        return ExpSum.of(tower), list(sums)
    common = gcd_of(tower, lattice.polys)
    left = iter([lattice.cofactor(k, common) for k in range(len(nonzero))])
    return lattice.sum_of(common), [next(left) if total else total for total in sums]


def without_repeats(total: ExpSum) -> ExpSum:
    """A sum with the same zeros and no repeated factor."""
    lattice = _Lattice([total])
    if not lattice.usable:
        return total
    return lattice.cofactor(0, repeated_part(total.tower, lattice.polys[0]))


def split_square(total: ExpSum) -> tuple[ExpSum, ExpSum] | None:
    """S and a squarefree D with total = S² D, or None if that cannot be decided."""
    lattice, tower = _Lattice([total]), total.tower
    if not lattice.usable:
        return None
    root, rest = tower.one, lattice.polys[0]
    while (repeated := repeated_part(tower, rest)) != tower.one:
        factor = tower.quotient(repeated, repeated_part(tower, repeated))
        root, rest = tower.reduce(root * factor), tower.quotient(rest, tower.reduce(factor**2))
    return lattice.sum_of(root), lattice.sum_of(rest, lattice.offsets[0])
