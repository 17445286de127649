"""Gaussian elimination on sparse rows of polynomials, without fractions."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeAlias

from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import common_multiple, primitive_row

SparseRow: TypeAlias = dict[int, Poly]  # the nonzero entries, by column
Pivot: TypeAlias = tuple[int, int]  # the number of a row, and a column
NormalForm: TypeAlias = Callable[[Poly], Poly]  # of an entry that holds algebraic numbers


def unchanged(poly: Poly) -> Poly:
    return poly


def sparse(rows: Iterable[Sequence[Poly]]) -> list[SparseRow]:
    return [{column: entry for column, entry in enumerate(row) if entry} for row in rows]


def combination(
    scale: Poly, row: SparseRow, factor: Poly, other: SparseRow, reduce: NormalForm = unchanged
) -> SparseRow:
    """scale·row − factor·other."""
    entries = dict(row) if scale == 1 else {k: scale * entry for k, entry in row.items()}
    for k, entry in other.items():
        entries[k] = entries.get(k, 0) - factor * entry
    changed = other if scale == 1 else entries
    reduced = ((k, reduce(entries[k]) if k in changed else entries[k]) for k in sorted(entries))
    return {k: entry for k, entry in reduced if entry}


def cleared_row(
    row: SparseRow, pivot_row: SparseRow, column: int, reduce: NormalForm = unchanged
) -> SparseRow:
    """The least combination of two rows that has no entry in a column."""
    scale, factor = pivot_row[column], row[column]
    if not scale.is_one():
        common = scale.gcd(factor)
        scale, factor = scale / common, factor / common
    return combination(scale, row, factor, pivot_row, reduce)


def without_pivots(entries: list[Poly], pivots: Iterable[Poly]) -> list[Poly]:
    """As in Bareiss's method, earlier pivots divide out, so that entries stay within minors."""
    for pivot in pivots:
        while entries and not pivot.is_constant() and not any(e % pivot for e in entries):
            entries = [entry / pivot for entry in entries]
    return entries


def leftmost(rows: Sequence[SparseRow]) -> Pivot | None:
    """The shortest entry of the first column that has one."""
    column = min((min(row) for row in rows if row), default=None)
    if column is None:
        return None
    return min((len(row[column]), k) for k, row in enumerate(rows) if column in row)[1], column


def shortest(rows: Sequence[SparseRow], usable: Callable[[Poly], object] = bool) -> Pivot | None:
    """The shortest usable entry, which keeps the others small."""
    costs = sorted(
        (len(entry), entry.total_degree(), len(row), column, k)
        for k, row in enumerate(rows)
        for column, entry in row.items()
    )
    return next(((k, column) for *_, column, k in costs if usable(rows[k][column])), None)


def echelon(
    rows: Iterable[Sequence[Poly]],
    choose: Callable[[Sequence[SparseRow]], Pivot | None] = shortest,
    *,
    reduce: NormalForm = unchanged,
    at_pivot: Callable[[SparseRow, int], SparseRow] = lambda row, _: row,
    shorten: Callable[[list[Poly]], list[Poly]] = primitive_row,
) -> dict[int, SparseRow]:
    """A basis of the span, by pivot column. No other row has an entry in such a column.

    ``at_pivot`` may rescale each pivot's row, and ``shorten`` each row that was changed.
    """
    waiting = sparse(rows)
    done: dict[int, SparseRow] = {}
    while found := choose(waiting):
        number, column = found
        top = at_pivot(waiting.pop(number), column)
        for row in (*waiting, *done.values()):
            if column in row:
                entries = cleared_row(row, top, column, reduce)
                row.clear()
                if entries:
                    row.update(zip(entries, shorten(list(entries.values())), strict=True))
        done[column] = top
    return done


def null_vectors(pivots: dict[int, SparseRow], width: int, one: Poly) -> dict[int, list[Poly]]:
    """For each free column of an ``echelon`` form, the solution that is 0 in the other ones."""
    basis = {}
    for free in (column for column in range(width) if column not in pivots):
        holding = {column: row for column, row in pivots.items() if free in row}
        scale = common_multiple((row[column] for column, row in holding.items()), one)
        entries = {k: -(scale / row[k]) * row[free] for k, row in holding.items()} | {free: scale}
        basis[free] = [entries.get(column, 0 * one) for column in range(width)]
    return basis


def general_rank(rows: Iterable[Sequence[Poly]]) -> int:
    """The rank over the rational functions."""
    return len(echelon(rows))


def general_kernel(rows: Sequence[Sequence[Poly]]) -> list[list[Poly]]:
    """A basis of the solutions over the rational functions, without denominators."""
    vectors = null_vectors(echelon(rows), len(rows[0]), rows[0][0] ** 0)
    return list(map(primitive_row, vectors.values()))


def independent_rows(
    rows: Iterable[Sequence[Poly]], reduce: NormalForm = unchanged
) -> Iterator[int]:
    """The number of each row that is independent of those before it."""
    pivots: dict[int, SparseRow] = {}
    for number, entries in enumerate(rows):
        (row,) = sparse([list(map(reduce, entries))])
        for column, pivot_row in pivots.items():
            if column in row:
                row = cleared_row(row, pivot_row, column, reduce)
        if row:
            pivots[min(row, key=lambda column: len(row[column]))] = row
            yield number
            if len(pivots) == len(entries):
                return
