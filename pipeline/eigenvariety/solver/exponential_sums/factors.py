"""Common and repeated factors of exponential sums.

The sums are written as polynomials in t and a few exponentials that generate the others.
"""

from collections.abc import Sequence
from functools import cached_property, lru_cache, reduce
from math import prod

from flint import fmpq, fmpq_mat

from eigenvariety.arithmetic.fields import Fraction, cleared, gcd_of, repeated_part
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import dot
from eigenvariety.polynomials.terms import collect
from eigenvariety.solver.eigenfunctions.lattices import IntegerVector, integer_relations
from eigenvariety.solver.exponential_sums.sums import ExpSum
from eigenvariety.solver.variables import value_places

# A resonance of higher order is ignored: a common factor that depends on it stays uncancelled.
MAX_RESONANCE = 60


@lru_cache(maxsize=256)  # The coordinates of a solution share their rates.
def _generating_exponents(coordinates: tuple[tuple[fmpq, ...], ...]) -> list[IntegerVector]:
    """For each generating exponential, its exponent in each of those with these rates."""
    kept = [row for row in integer_relations(coordinates) if max(map(abs, row)) <= MAX_RESONANCE]
    return integer_relations(list(zip(*kept, strict=True)))


def _gaps(total: ExpSum) -> dict[str, Fraction]:
    """From the first rate to each, by their texts."""
    back = -total.modes[0][0]
    return {str(gap): gap for gap in (rate + back for rate, _ in total.modes)}


class _Lattice:
    """Sums as polynomials: sum k is a unit times polys[k]."""

    def __init__(self, sums: Sequence[ExpSum]) -> None:
        field = self.field = sums[0].field
        differences = [_gaps(total) for total in sums]
        gaps = {key: gap for row in differences for key, gap in row.items()}
        numbers, self._scale = cleared(field, list(gaps.values()))
        tables = [dict(number.terms()) for number in numbers]
        self._monomials = sorted(set().union(*tables)) or [field.one.monomial(0)]
        self._coordinates = tuple(tuple(t.get(m, 0) for m in self._monomials) for t in tables)
        self._columns = columns = _generating_exponents(self._coordinates)
        self._places = value_places(field)[: len(columns)]
        self.usable = len(columns) == len(self._places)
        exponents = {key: [column[k] for column in columns] for k, key in enumerate(gaps)}
        variables = list(map(field.ring.gen, self._places))
        self.polys, self._units = [], []
        for total, row in zip(sums, differences, strict=True):
            vectors = [exponents[key] for key in row]
            least = [min(entries) for entries in zip(*vectors, strict=True)]
            powers = (
                prod((v ** (e - m) for v, e, m in zip(variables, vector, least, strict=False)))
                for vector in vectors
            )
            coefficients, below = cleared(field, [c for _, c in total.modes])
            self.polys.append(dot(coefficients, powers))
            self._units.append((total.modes[0][0], least, below))

    @cached_property
    def rates(self) -> list[Fraction]:
        """Those of the generating exponentials. Without a common factor they are not needed."""
        if not self._columns:
            return []
        rows, field = fmpq_mat(self._columns), self.field
        basis = [field.ring.term(exp_vec=monomial) for monomial in self._monomials]
        solution = (rows * rows.transpose()).solve(rows * fmpq_mat(self._coordinates))
        return [Fraction(field, dot(basis, row), self._scale) for row in solution.tolist()]

    def _unit(self, place: int) -> ExpSum:
        first, least, below = self._units[place]
        return ExpSum.of(self.field, Fraction(self.field, 1, below), first + dot(self.rates, least))

    def sum_of(self, poly: Poly) -> ExpSum:
        terms = collect(poly, self._places).items()
        return ExpSum(self.field, ((dot(self.rates, e), c) for e, c in terms))

    def cofactor(self, place: int, divisor: Poly) -> ExpSum:
        field, poly = self.field, self.polys[place]
        if not field.parameters:
            return self.sum_of(field.quotient(poly, divisor)) * self._unit(place)
        exact = Fraction(field, poly, divisor)
        if not field.is_number(exact.denominator):
            exact = exact.in_lowest_terms()
        below = Fraction(field, 1, exact.denominator)
        return self.sum_of(exact.numerator) * (self._unit(place) * below)


def cancel(sums: Sequence[ExpSum]) -> tuple[ExpSum, list[ExpSum]]:
    """A common factor of some sums, not all zero, and what is left of each.

    With general parameters it is the one that shows over ℚ, as the greatest is slow to find, and
    only escape times need it.
    """
    field = sums[0].field
    nonzero = [total for total in sums if total]
    if len(nonzero) == 1:
        return nonzero[0], [ExpSum.of(field) if total else total for total in sums]
    if any(total.is_unit() for total in nonzero) or not (lattice := _Lattice(nonzero)).usable:
        return ExpSum.of(field), list(sums)
    is_general = field.parameters and not field.is_embedded
    common = reduce(Poly.gcd, lattice.polys) if is_general else gcd_of(field, lattice.polys)
    if field.is_number(common):
        return ExpSum.of(field), list(sums)
    left = iter([lattice.cofactor(k, common) for k in range(len(nonzero))])
    return lattice.sum_of(common), [next(left) if total else total for total in sums]


def without_repeats(total: ExpSum) -> ExpSum:
    """A sum with the same zeros and no repeated factor."""
    lattice = _Lattice([total])
    if not lattice.usable:
        return total
    return lattice.cofactor(0, repeated_part(total.field, lattice.polys[0]))


def split_square(total: ExpSum) -> tuple[ExpSum, ExpSum] | None:
    """S and a squarefree D with total = S² D, or None if that cannot be decided."""
    lattice, field = _Lattice([total]), total.field
    if not lattice.usable:
        return None
    root, rest = field.one, lattice.polys[0]
    while not field.is_number(repeated := repeated_part(field, rest)):
        factor = field.quotient(repeated, repeated_part(field, repeated))
        root, rest = field.reduce(root * factor), field.quotient(rest, field.reduce(factor**2))
    return lattice.sum_of(root), lattice.cofactor(0, field.reduce(root**2))
