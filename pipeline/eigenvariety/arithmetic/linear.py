"""Exact linear algebra, over Q and modulo a prime."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from flint import fmpq_mat, fmpz_mat, nmod_mat

from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import dot

Rows: TypeAlias = Sequence[Sequence[Any]]
Matrix: TypeAlias = fmpq_mat | nmod_mat

LIFTING_PRIME = 2**61 - 1


def matrix(rows: Rows, prime: int | None = None) -> Matrix:
    """Rows of rationals as a matrix over Q, or rows of integers as one modulo the prime."""
    return fmpq_mat(rows) if prime is None else nmod_mat(fmpz_mat(rows), prime)


def echelon(table: Matrix) -> tuple[Matrix, list[int]]:
    """The reduced echelon form, and its pivots: the leftmost columns that are a basis of all."""
    reduced, height = table.rref()
    columns = iter(range(table.ncols()))
    return reduced, [next(c for c in columns if reduced[row, c] != 0) for row in range(height)]


def rank(rows: Rows, prime: int | None = None) -> int:
    """The rank over Q, or modulo the prime."""
    return int(matrix(rows, prime).rank())


def kernel(table: Matrix) -> list[list[Any]]:
    """A basis of the right kernel: for each free column, the vector that is 1 there."""
    reduced, pivots = echelon(table)
    basis = []
    for free in sorted(set(range(table.ncols())) - set(pivots)):
        vector = [0] * table.ncols()
        vector[free] = 1
        for row, pivot in enumerate(pivots):
            vector[pivot] = -reduced[row, free]
        basis.append(vector)
    return basis


def echelon_by_lifting(rows: Rows) -> fmpz_mat | None:
    """The nonzero rows of an integer matrix's echelon form, up to scale, by p-adic lifting.

    Its cost follows the size of the answer, where elimination meets far larger determinants.
    It is verified over Q, and None if the prime is unlucky.
    """
    residues = matrix(rows, LIFTING_PRIME)
    pivots, chosen = echelon(residues)[1], echelon(residues.transpose())[1]
    square = fmpq_mat([[rows[row][pivot] for pivot in pivots] for row in chosen])
    solved = square.solve(fmpq_mat([rows[row] for row in chosen]), algorithm="dixon")
    reduced, scale = solved.numer_denom()
    if others := [row for number, row in enumerate(rows) if number not in chosen]:
        spanned = fmpz_mat([[row[pivot] for pivot in pivots] for row in others]) * reduced
        if spanned != fmpz_mat(others) * scale:
            return None
    early = (reduced[row, column] for row, pivot in enumerate(pivots) for column in range(pivot))
    return None if any(early) else reduced


def minors(matrix: Sequence[Sequence[Poly]], size: int, one: Poly) -> list[Poly]:
    """The nonzero minors of a size, each expanded along its last row into shared smaller ones."""
    layer: dict[tuple[tuple[int, ...], tuple[int, ...]], Poly] = {((), ()): one}
    for missing in range(size, 0, -1):
        larger: dict[tuple[tuple[int, ...], tuple[int, ...]], Poly] = {}
        for (rows, columns), minor in layer.items():
            for row in range(max(rows, default=-1) + 1, len(matrix) - missing + 1):
                for column, entry in enumerate(matrix[row]):
                    if column not in columns and not entry.is_zero():
                        key = (*rows, row), tuple(sorted((*columns, column)))
                        sign = (-1) ** sum(other > column for other in columns)
                        larger[key] = larger.get(key, 0) + sign * entry * minor
        layer = {key: minor for key, minor in larger.items() if not minor.is_zero()}
    return list(layer.values())


def characteristic_polynomial(
    rows: Sequence[Sequence[Poly]], variable: Poly, reduce: Callable[[Poly], Poly]
) -> Poly:
    """det(z − M) by Faddeev and LeVerrier, with ``reduce`` for the normal form of an entry."""
    size, total = len(rows), variable ** len(rows)
    product = [list(row) for row in rows]
    for k in range(1, size + 1):
        coefficient = -sum(product[i][i] for i in range(size)) / k
        total += coefficient * variable ** (size - k)
        for i in range(size):
            product[i][i] = product[i][i] + coefficient
        columns = list(zip(*product, strict=True))
        product = [[reduce(dot(row, column)) for column in columns] for row in rows]
    return total
