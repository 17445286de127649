"""Linear spaces that vary with parameters, each given by rows of polynomials that span it."""

from collections.abc import Iterable, Mapping, Sequence

from eigenvariety.arithmetic.linear.fraction_free import cleared_row, shortest, sparse
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import primitive_row

Row = list[Poly]


def rank_conditions(
    rows: Iterable[Row], point: Mapping[str, int], most_terms: int
) -> list[Poly] | None:
    """Polynomials that vanish, near the point, exactly where the rank is the same as there.

    None if an entry grows beyond `most_terms` on the way.
    """
    waiting = sparse(rows)
    while found := shortest(waiting, lambda entry: entry.subs(point)):
        index, column = found
        top = waiting.pop(index)
        for k, row in enumerate(waiting):
            if column in row:
                waiting[k] = row = cleared_row(row, top, column)
                if any(len(entry) > most_terms for entry in row.values()):
                    return None
    return [entry for row in waiting for entry in row.values()]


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
    return [primitive_row([entry % epsilon for entry in row]) for _, row in done]
