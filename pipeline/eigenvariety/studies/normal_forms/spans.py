"""Linear spaces that vary with parameters, each given by rows of polynomials that span it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from math import prod

import flint

from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.terms import collect

Row = list[Poly]
# A row's nonzero entries, by column.
Entries = dict[int, Poly]


def without_content(row: Sequence[Poly], state: Sequence[int] = ()) -> Row:
    """The multiple with coprime integer coefficients, and no common factor free of the state."""
    divisor = 0 * row[0]
    for poly in filter(None, row):
        for coefficient in collect(poly, state).values() if state else [poly]:
            divisor = divisor.gcd(coefficient)
    if not divisor:
        return list(row)
    divided = [poly / divisor for poly in row]
    numbers = [number for poly in divided for number in poly.coeffs()]
    scale = flint.fmpq_poly([number / numbers[0] for number in numbers]).denom() / numbers[0]
    return [scale * poly for poly in divided]


def echelon(rows: Iterable[Row]) -> dict[int, Entries]:
    """A basis of the span over the rational functions: the nonzero entries, by pivot column.

    No other row has an entry in a pivot's column. Short pivots keep the entries small.
    """
    waiting = _sparse(rows)
    done: dict[int, Entries] = {}
    while found := _pivot(waiting):
        index, column = found
        top = waiting.pop(index)
        for row in (*waiting, *done.values()):
            if column in row:
                _clear(row, top, column)
                if row:
                    row.update(zip(row, without_content(list(row.values())), strict=True))
        done[column] = top
    return done


def _sparse(rows: Iterable[Row]) -> list[Entries]:
    return [{j: entry for j, entry in enumerate(row) if entry} for row in rows]


def _pivot(rows: list[Entries], usable: Callable[[Poly], object] = bool) -> tuple[int, int] | None:
    """The row and the column of the shortest usable entry."""
    costs = sorted(
        (len(entry), entry.total_degree(), len(row), j, i)
        for i, row in enumerate(rows)
        for j, entry in row.items()
    )
    return next(((i, j) for *_, j, i in costs if usable(rows[i][j])), None)


def _clear(row: Entries, top: Entries, column: int) -> None:
    common = top[column].gcd(row[column])
    pivot, factor = top[column] / common, row[column] / common
    combined = {j: pivot * row.get(j, 0) - factor * top.get(j, 0) for j in sorted(row | top)}
    row.clear()
    row.update((j, entry) for j, entry in combined.items() if entry)


def rank_conditions(
    rows: Iterable[Row], point: Mapping[str, int], most_terms: int
) -> list[Poly] | None:
    """Polynomials that vanish, near the point, exactly where the rank is the same as there.

    None if an entry grows beyond `most_terms` on the way.
    """
    waiting = _sparse(rows)
    while found := _pivot(waiting, lambda entry: entry.subs(point)):
        index, column = found
        top = waiting.pop(index)
        for row in waiting:
            if column in row:
                _clear(row, top, column)
                if any(len(entry) > most_terms for entry in row.values()):
                    return None
    return [entry for row in waiting for entry in row.values()]


def general_rank(rows: Iterable[Row]) -> int:
    """The rank over the rational functions."""
    return len(echelon(rows))


def kernel(rows: Sequence[Row]) -> list[Row]:
    """A basis of the solutions over the rational functions, without denominators."""
    pivots, width, zero = echelon(rows), len(rows[0]), 0 * rows[0][0]
    basis = []
    for free in sorted(set(range(width)) - set(pivots)):
        holding = {j: row for j, row in pivots.items() if free in row}
        scale = prod((row[j] for j, row in holding.items()), start=zero + 1)
        entries = {j: -scale / row[j] * row[free] for j, row in holding.items()} | {free: scale}
        basis.append(without_content([entries.get(j, zero) for j in range(width)]))
    return basis


def limit_of_span(rows: Sequence[Row], epsilon: Poly) -> list[Row]:
    """A basis, in echelon form, of the limit of the span of independent rows as ε -> 0."""
    done: list[tuple[int, Row]] = []
    for row in rows:
        while any(row):
            for pivot, above in done:
                if factor := row[pivot] % epsilon:
                    scale = above[pivot] % epsilon
                    row = [scale * a - factor * b for a, b in zip(row, above, strict=True)]
            if columns := [k for k, entry in enumerate(row) if entry % epsilon]:
                done.append((columns[0], row))
                break
            row = [entry / epsilon for entry in row]
    return [without_content([entry % epsilon for entry in row]) for _, row in done]
