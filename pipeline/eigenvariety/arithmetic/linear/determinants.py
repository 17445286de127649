"""Determinants of matrices of polynomials."""

from collections.abc import Callable, Sequence

from eigenvariety.arithmetic.budget import check_terms
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import dot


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


def determinant(matrix: Sequence[Sequence[Poly]], one: Poly) -> Poly:
    """By Bareiss's elimination, with the shortest entry of each column for its pivot."""
    rows, previous, sign = [list(row) for row in matrix], one, 1
    while rows:
        if not (usable := [k for k, row in enumerate(rows) if row[0]]):
            return 0 * one
        check_terms(entry for row in rows for entry in row)
        chosen = min(usable, key=lambda k: len(rows[k][0]))
        pivot, *rest = rows.pop(chosen)
        rows = [
            [(pivot * a - first * b) / previous for a, b in zip(row, rest, strict=True)]
            for first, *row in rows
        ]
        previous, sign = pivot, sign * (-1) ** chosen
    return sign * previous


def characteristic_polynomial(
    rows: Sequence[Sequence[Poly]], variable: Poly, reduce: Callable[[Poly], Poly]
) -> Poly:
    """det(z − M) by Faddeev and LeVerrier, with ``reduce`` for the normal form of an entry."""
    size, total = len(rows), variable ** len(rows)
    product = [list(row) for row in rows]
    for k in range(1, size + 1):
        coefficient = -sum(product[i][i] for i in range(size)) / k
        total += coefficient * variable ** (size - k)
        if k == size:
            break
        for i in range(size):
            product[i][i] = product[i][i] + coefficient
        columns = list(zip(*product, strict=True))
        product = [[reduce(dot(row, column)) for column in columns] for row in rows]
    return total
