"""Functional independence: functions are independent when their gradients are, almost everywhere.

A gradient may be scaled by any nonzero function, so it is always a row of polynomials.
"""

from collections.abc import Sequence
from itertools import combinations

from eigenvariety.polynomials import Poly

Gradient = Sequence[Poly]


def jacobian_minors(gradients: Sequence[Gradient]) -> list[Poly]:
    """The maximal minors, which are all zero exactly when the functions are dependent."""
    minors: dict[tuple[int, ...], Poly | int] = {(): 1}
    # Laplace's expansion along the first row, from the last row up.
    for size, row in enumerate(reversed(gradients), start=1):
        minors = {
            columns: sum(
                (-1) ** k * row[column] * minors[columns[:k] + columns[k + 1 :]]
                for k, column in enumerate(columns)
            )
            for columns in combinations(range(len(row)), size)
        }
    return list(minors.values())
