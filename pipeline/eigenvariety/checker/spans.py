"""Linear algebra over the rational functions of some parameters.

A vector is a list of polynomials, and its entries are their coefficients in the state.
"""

from collections.abc import Iterable, Sequence
from functools import reduce

from eigenvariety.checker.polynomials import coefficients
from eigenvariety.checker.reading import Poly, ring

Vector = Sequence[Poly]
_Row = dict[tuple, Poly]


def _row(vector: Vector, size: int) -> _Row:
    return {(k, e): c for k, poly in enumerate(vector) for e, c in coefficients(poly, size).items()}


def _cleared(row: _Row, top: _Row, key: tuple) -> _Row:
    common = top[key].gcd(row[key])
    pivot, factor = top[key] / common, row[key] / common
    combined = {k: pivot * row.get(k, 0) - factor * top.get(k, 0) for k in row | top}
    common = reduce(Poly.gcd, sorted(combined.values(), key=len))
    return {k: entry / common for k, entry in combined.items() if entry}


def _left_over(rows: list[_Row]) -> list[_Row]:
    """Gaussian elimination, in which a key of one part is never a pivot."""
    while pivots := [
        (len(entry), entry.total_degree(), len(row), index, key)
        for index, row in enumerate(rows)
        for key, entry in row.items()
        if key[1:]
    ]:
        *_, index, key = min(pivots)
        top = rows.pop(index)
        rows = [_cleared(row, top, key) if key in row else row for row in rows]
    return rows


def rank(vectors: Sequence[Vector], size: int) -> int:
    return len(vectors) - len(_left_over([_row(vector, size) for vector in vectors]))


def relations(vectors: Sequence[Vector], size: int) -> list[list[Poly]]:
    """A basis of the weights with which the vectors add up to zero."""
    one = vectors[0][0] ** 0
    rows = _left_over([_row(vector, size) | {(k,): one} for k, vector in enumerate(vectors)])
    return [[row.get((k,), 0 * one) for k in range(len(vectors))] for row in rows]


def normalised(vectors: Iterable[Vector], size: int) -> list[list[Poly]]:
    """Each vector up to a factor, with the parameters that remain numbered t1, t2, and so on."""
    scaled = []
    for vector in vectors:
        common = reduce(Poly.gcd, sorted(_row(vector, size).values(), key=len), 0 * vector[0])
        common *= next(filter(None, vector)).leading_coefficient()
        scaled.append([poly / common for poly in vector])
    degrees = zip(*(poly.degrees() for vector in scaled for poly in vector), strict=True)
    used = [k for k, found in enumerate(degrees) if k < size or max(found) > 0]
    context = ring([f"x{k}" if k < size else f"t{k - size + 1}" for k in range(len(used))])
    places = {old: new for new, old in enumerate(used)}
    return [[poly.project_to_context(context, places) for poly in vector] for vector in scaled]
