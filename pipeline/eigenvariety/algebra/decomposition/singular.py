"""The singular points of a variety, by the Jacobian criterion on each component.

A component of high codimension has far too many minors to list. Gaussian elimination finds a few
that do not vanish on it. Where all of those vanish, it finds more, or shows the rank to be low.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import comb

from eigenvariety.algebra.base import BaseIdeal
from eigenvariety.algebra.decomposition import primes
from eigenvariety.algebra.decomposition.factors import irreducible_factors
from eigenvariety.algebra.decomposition.fibres import product
from eigenvariety.arithmetic.linear.determinants import minors
from eigenvariety.arithmetic.linear.fraction_free import (
    Pivot,
    SparseRow,
    combination,
    without_pivots,
)
from eigenvariety.polynomials import Poly

# So many minors are all taken: with only some, the zeros have pieces that must be ruled out.
_MOST_MINORS = 2000

# A row and a column.


def singular_components(components: Sequence[BaseIdeal]) -> primes.Found:
    """The minimal primes of the points that are singular on one of these primes, or lie on two."""
    # An isolated point is smooth, and lies on no other component.
    components = [prime for prime in components if prime.dimension() > 0]
    found = [piece for prime in components for piece in _singular_primes(prime)]
    for first, second in combinations(components, 2):
        found += primes.decompose(first + second)
    return primes.minimal_among(found)


def _singular_primes(prime: BaseIdeal) -> primes.Found:
    """Primes whose zeros together are the singular points of a prime."""
    count, generators = len(prime.variables), prime.minimal_generators()
    # A linear element only removes its lead, which occurs nowhere else.
    curved = [g for g in generators if g.total_degree() > 1]
    rank = count - prime.dimension() - (len(generators) - len(curved))
    jacobian = [[g.derivative(index) for index in range(count)] for g in curved]
    if comb(len(curved), rank) * comb(count, rank) <= _MOST_MINORS:
        return primes.decompose(prime + minors(jacobian, rank, prime.ring.constant(1)))
    rows = [{column: entry for column, entry in enumerate(row) if entry} for row in jacobian]
    suspect = prime
    found: primes.Found = [(prime, None)]
    while more := [m for piece, _ in found for m in _Elimination(piece).minors(rows, rank)]:
        suspect = (suspect + more).reduced
        found = primes.decompose(suspect)
    return found


class _Elimination:
    """Gaussian elimination at the general point of a prime, without fractions."""

    def __init__(self, prime: BaseIdeal) -> None:
        self._prime = prime
        self._vanishes: dict[str, bool] = {}

    def minors(self, matrix: list[SparseRow], size: int) -> Iterator[Poly]:
        """Minors of this size outside the prime, without repeated factors; none if all lie in it.

        There is one for each distinct entry as the first pivot.
        """
        for pivot in self._pivots(matrix):
            if (minor := self._minor(matrix, size, pivot)) is None:
                return
            yield minor

    def _minor(self, matrix: list[SparseRow], size: int, pivot: Pivot | None) -> Poly | None:
        """The minor of as many pivots, starting from this one; None if the pivots run out."""
        remaining, places = matrix, []
        units: list[Poly] = []
        while pivot is not None:
            places.append(pivot)
            row, column = pivot
            units += irreducible_factors(_without_units(remaining[row][column], units))
            if len(places) == size:
                minor = _determinant(matrix, places)
                return product([minor**0, *(unit for unit in units if not minor % unit)])
            remaining = _cleared(remaining, pivot, units)
            pivot = self._next_pivot(remaining, units)
        return None

    def _next_pivot(self, matrix: list[SparseRow], units: list[Poly]) -> Pivot | None:
        """The pivot that asks least beyond the units to be nonzero."""
        rests = [{k: _without_units(entry, units) for k, entry in row.items()} for row in matrix]
        return next(self._pivots(rests), None)

    def _pivots(self, matrix: list[SparseRow]) -> Iterator[Pivot]:
        """A place for each distinct entry outside the prime; simple ones, in short rows, first."""
        ranked = sorted(
            (entry.total_degree(), len(entry), len(row), number, column)
            for number, row in enumerate(matrix)
            for column, entry in row.items()
        )
        seen = set()
        for degree, *_, number, column in ranked:
            entry = matrix[number][column]
            text = str(entry / entry.leading_coefficient())
            if text not in seen:
                seen.add(text)
                if text not in self._vanishes:
                    self._vanishes[text] = degree > 0 and entry in self._prime
                if not self._vanishes[text]:
                    yield number, column


def _without_units(poly: Poly, units: list[Poly]) -> Poly:
    for unit in units:
        while not (divided := divmod(poly, unit))[1]:
            poly = divided[0]
    return poly


def _cleared(matrix: list[SparseRow], pivot: Pivot, units: list[Poly]) -> list[SparseRow]:
    """The matrix with the pivot's column cleared, which leaves the pivot's own row empty."""
    number, column = pivot
    rows = []
    for row in matrix:
        if column in row:
            row = combination(matrix[number][column], row, row[column], matrix[number])
            row = dict(zip(row, without_pivots(list(row.values()), units), strict=True))
        rows.append(row)
    return rows


def _determinant(matrix: list[SparseRow], pivots: list[Pivot]) -> Poly:
    """The minor through these pivots, up to sign, by Bareiss's method."""
    rows = [{k: matrix[row][k] for _, k in pivots if k in matrix[row]} for row, _ in pivots]
    previous = 1
    for _, column in pivots:
        pivot_row, *others = rows
        combined = (
            combination(pivot_row[column], row, row.get(column, 0), pivot_row) for row in others
        )
        rows = [{k: entry / previous for k, entry in row.items()} for row in combined]
        previous = pivot_row[column]
    return previous
