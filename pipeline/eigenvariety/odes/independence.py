"""Functional independence: functions are independent when their gradients are, almost everywhere.

A gradient may be scaled by any nonzero function, so it is always a row of polynomials.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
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


def independent_rows(
    gradients: Iterable[Gradient], reduce: Callable[[Poly], Poly] = lambda poly: poly
) -> Iterator[int]:
    """The place of each gradient that is independent of those before it.

    ``reduce`` gives the normal form of a polynomial whose coefficients are algebraic numbers.
    """
    pivots: list[tuple[int, list[Poly]]] = []
    for place, gradient in enumerate(gradients):
        row = [reduce(entry) for entry in gradient]
        for column, pivot in pivots:
            if row[column]:
                common = row[column].gcd(pivot[column])
                above, below = pivot[column] / common, row[column] / common
                row = [reduce(above * a - below * b) for a, b in zip(row, pivot, strict=True)]
        if any(row):
            shortest = min((k for k, entry in enumerate(row) if entry), key=lambda k: len(row[k]))
            pivots.append((shortest, row))
            yield place
            if len(pivots) == len(row):
                return
