"""Linear spaces that vary with parameters, each given by rows of polynomials that span it."""

from collections.abc import Sequence

import flint

from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.terms import collect

Row = list[Poly]


def without_content(row: Sequence[Poly], state: Sequence[int] = ()) -> Row:
    """The multiple with coprime integer coefficients, and no common factor free of the state."""
    divisor = 0 * row[0]
    for poly in row:
        for coefficient in collect(poly, state).values():
            divisor = divisor.gcd(coefficient)
    if not divisor:
        return list(row)
    divided = [poly / divisor for poly in row]
    numbers = [number for poly in divided for number in poly.coeffs()]
    scale = flint.fmpq_poly([number / numbers[0] for number in numbers]).denom() / numbers[0]
    return [scale * poly for poly in divided]


def general_rank(rows: Sequence[Row]) -> int:
    """The rank over the rational functions, by Bareiss's elimination with short pivots."""
    rows = list(rows)
    rank, previous = 0, 1
    while entries := [(len(e), i, j) for i, row in enumerate(rows) for j, e in enumerate(row) if e]:
        _, i, j = min(entries)
        top = rows.pop(i)
        rows = [
            [
                (top[j] * entry - row[j] * above) / previous
                for entry, above in zip(row, top, strict=True)
            ]
            for row in rows
        ]
        rank, previous = rank + 1, top[j]
    return rank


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
