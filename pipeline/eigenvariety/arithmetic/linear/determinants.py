"""Determinants of matrices of polynomials, without division by a polynomial."""

from collections.abc import Callable, Sequence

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
