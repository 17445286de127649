"""Cases with linear equations, whose coefficients are polynomials: Gauss's elimination by cases.

The unknowns of these equations are columns, and no variables, so no Gröbner basis sees them.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

from eigenvariety.cases.case import Case, smallest
from eigenvariety.cases.equations import cover_step, easy_step
from eigenvariety.cases.steps import Split
from eigenvariety.cases.tree import Step
from eigenvariety.cases.variety import Variety
from eigenvariety.checker.cases import Product
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import common_factor

Entries: TypeAlias = dict[int, Poly]  # the nonzero ones, by column
_FEW_TERMS = 12  # Equations with fewer are decomposed at once.


class Row(NamedTuple):
    level: int
    entries: Entries
    reduced_on: Variety | None = None


@dataclass(frozen=True, eq=False)
class LinearCase(Case):
    """The points of a case at which the rows have a solution whose ``last`` column is 1.

    The rows are listed by falling level, and are reduced only when they are looked at.
    """

    last: int = 0
    rows: dict[int, Row] = field(default_factory=dict)
    pivots: tuple[tuple[int, Entries], ...] = ()

    def entries(self, number: int) -> Entries:
        """A row in normal form."""
        level, entries, reduced_on = self.rows[number]
        if reduced_on is not self.variety:
            reduce = self.variety.reduce
            entries = self.primitive({k: r for k, e in entries.items() if (r := reduce(e))})
            self.rows[number] = Row(level, entries, self.variety)
        return entries

    def primitive(self, entries: Entries) -> Entries:
        """The row without the common factors that do not vanish."""
        if not entries:
            return entries
        shortest = min(entries.values(), key=len)
        unit = shortest.leading_coefficient()
        if self.nonzero and not shortest.is_constant():
            unit *= self.unit_part(common_factor(entries.values()))
        return entries if unit == 1 else {k: entry / unit for k, entry in entries.items()}

    def solution(self) -> Entries:
        """Once no row is left: a multiple of the solution whose free columns are 0."""
        variety = self.variety
        found = {self.last: variety.ring.constant(1)}
        for column, row in reversed(self.pivots):
            terms = (variety.reduce(entry) * found[k] for k, entry in row.items() if k in found)
            if total := variety.remainder(sum(terms, variety.ring.constant(0))):
                common = (pivot := variety.reduce(row[column])).gcd(total)
                if not (scale := pivot / common).is_one():
                    found = {k: variety.remainder(value * scale) for k, value in found.items()}
                found[column] = -total / common
        return found

    def where(self, zero: Iterable[Poly] = (), nonzero: Iterable[Poly] = ()) -> "LinearCase":
        # Looking at a row may divide it by what is zero in another case, so none shares its rows.
        return replace(super().where(zero, nonzero), rows=dict(self.rows))


@dataclass(frozen=True)
class Take:
    """Rows with no column but the last become equations of the case."""

    numbers: tuple[int, ...]

    def __str__(self) -> str:
        return f"take {' '.join(map(str, self.numbers))}"

    def cases(self, case: LinearCase) -> list[LinearCase]:
        equations = [entry for number in self.numbers for entry in case.entries(number).values()]
        rows = dict(case.rows)
        for number in self.numbers:
            del rows[number]
        return [replace(case, rows=rows).where(zero=equations)]


@dataclass(frozen=True)
class Pivot:
    """An entry that does not vanish clears its column from the other rows."""

    number: int
    column: int

    def __str__(self) -> str:
        return f"pivot {self.number} {self.column}"

    def cases(self, case: LinearCase) -> list[LinearCase]:
        variety, column, row = case.variety, self.column, case.entries(self.number)
        if variety.is_number(row[column]) and not row[column].is_one():
            inverse = variety.inverse(row[column])
            row = {k: variety.remainder(entry * inverse) for k, entry in row.items()}
        rows = dict(case.rows)
        del rows[self.number]
        for number in [number for number, other in rows.items() if column in other.entries]:
            other = case.entries(number)
            if column in other:
                other = case.primitive(_cleared(other, row, column, variety))
            rows[number] = Row(rows[number].level, other, variety)
        return [replace(case, rows=rows, pivots=(*case.pivots, (column, row)))]


def _cleared(row: Entries, by: Mapping[int, Poly], column: int, variety: Variety) -> Entries:
    pivot, multiple, found = by[column], row[column], dict(row)
    del found[column]
    if not pivot.is_one():
        common = pivot.gcd(multiple)
        scale, multiple = pivot / common, multiple / common
        found = {k: variety.remainder(entry * scale) for k, entry in found.items()}
    for k, entry in by.items():
        if k != column:
            term = variety.remainder(multiple * entry)
            if value := found[k] - term if k in found else -term:
                found[k] = value
            else:
                del found[k]
    return found


def _top_rows(case: LinearCase) -> list[int]:
    found: list[int] = []
    for number, row in case.rows.items():
        if found and row.level != case.rows[found[0]].level:
            break
        found.append(number)
    return found


def _cheapest_pivot(case: LinearCase, numbers: Sequence[int]) -> tuple[Pivot, Product]:
    """With the factors of its entry that may vanish. Few of those count most, then a short row."""
    candidates = sorted(
        (len(entry), entry.total_degree(), len(row), column, number)
        for number in numbers
        for row in [case.entries(number)]
        for column, entry in row.items()
        if column != case.last
    )
    best = None
    for terms, degree, width, column, number in candidates:
        if best and terms > (4 * best[1] + 8 if best[3] else best[1]):
            break
        doubtful = case.doubtful(case.entries(number)[column])
        weight = sum(f.poly.total_degree() ** 2 for f in doubtful)
        cost = (weight, sum(len(f.poly) for f in doubtful), width > 1, terms, degree, width, column)
        if not best or cost < best[0]:
            best = cost, terms, Pivot(number, column), doubtful
    assert best, "rows with no other column are taken first"
    return best[2:]


def linear_step(case: LinearCase) -> Step[LinearCase] | None:
    """The next step of the elimination. None once no row and no equation is left."""
    if step := easy_step(case):
        return step
    if not (top := _top_rows(case)):
        return cover_step(case) if case.equations else None
    if taken := tuple(number for number in top if case.entries(number).keys() <= {case.last}):
        return Take(taken)
    pivot, doubtful = _cheapest_pivot(case, top)
    # Decomposing waits while pivots are free, since further equations often make it easy.
    if case.equations and (
        doubtful
        or len(case.equations) > case.variety.dimension
        or sum(map(len, case.equations)) < _FEW_TERMS
    ):
        return cover_step(case)
    return Split(smallest(doubtful)) if doubtful else pivot
