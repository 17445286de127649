"""Echelon forms and kernels of FLINT's matrices, over Q and modulo a prime."""

from collections.abc import Sequence
from typing import Any, TypeAlias

from flint import fmpq_mat, fmpz_mat, nmod_mat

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
    return reduced, [next(c for c in columns if reduced[row, c]) for row in range(height)]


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
