"""A tree of cases that carry linear equations, whose coefficients are polynomials.

Each step keeps only what follows at every point of the case: rows are combined, reduced by
polynomials that vanish, and divided by ones that do not. So no step needs a prime ideal, a
Gröbner basis that is given, or a pivot that is not zero.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce

from eigenvariety.checker.cases import Product, factors
from eigenvariety.checker.division import by_lead, completed, lead, normal_form, remainder
from eigenvariety.checker.polynomials import degree_in_first, places
from eigenvariety.checker.reading import Entry, Poly, Ring

Row = dict[str, Poly]  # the nonzero entries, by the numbers of their columns
# The search for a power that lies in an ideal gives up past these.
_MOST_POWERS, _MOST_TERMS = 40, 20_000


@dataclass(frozen=True, eq=False)
class LinearCase:
    """The points at which the rows have a solution whose column ``last`` is 1.

    There the variables equal their ``values``, by place; the ``basis`` and the ``equations``
    vanish; and no ``nonzero`` does.
    """

    ring: Ring
    size: int  # of the state, which comes first in the ring, and about which a case says nothing
    rows: Mapping[str, Row] = field(default_factory=dict)
    last: str = ""
    values: Mapping[int, Poly] = field(default_factory=dict)
    basis: Sequence[Poly] = ()
    equations: Sequence[Poly] = ()
    nonzero: Product = frozenset()

    @cached_property
    def _images(self) -> list[Poly]:
        return [self.values.get(k, variable) for k, variable in enumerate(self.ring.gens())]

    def read(self, entry: Entry) -> Poly:
        poly = entry.poly(self.ring)
        entry.require(degree_in_first(poly, self.size) <= 0, "must not hold the state")
        return poly

    def read_place(self, name: Entry) -> int:
        name.require(self.read(name) in self.ring.gens(), "must be a variable")
        return self.ring.gens().index(self.read(name))

    def read_values(self, entries: Iterable[Entry]) -> dict[int, Poly]:
        """Such as `a = 2*b`, by the places of the variables."""
        pairs = (entry.partition(" = ") for entry in entries)
        return {self.read_place(name): self.read(value) for name, value in pairs}

    def reduced(self, poly: Poly) -> Poly:
        """A polynomial with the same value at each point."""
        if not places(poly).isdisjoint(self.values):
            poly = poly.compose(*self._images)
        return normal_form(poly, self.basis)

    def _unit_part(self, poly: Poly) -> Poly:
        """The greatest divisor whose factors are all known not to vanish."""
        rest = poly / poly.leading_coefficient()
        for factor in () if poly.is_constant() else self.nonzero:
            while not (division := divmod(rest, factor.poly))[1]:
                rest = division[0]
        return poly / rest

    def where(self, zero: Iterable[Poly] = (), nonzero: Iterable[Poly] = ()) -> "LinearCase":
        units = [self.reduced(poly) for poly in nonzero]
        case = replace(self, nonzero=self.nonzero.union(*map(factors, units)))
        equations = filter(None, map(self.reduced, [*self.equations, *zero]))
        kept = [poly / case._unit_part(poly) for poly in equations]
        return replace(case, equations=kept if all(units) else [self.ring.constant(1)])

    def on(self, values: Mapping[int, Poly], basis: Sequence[Poly]) -> "LinearCase":
        """The part at which some more variables have values, and a new basis vanishes."""
        new = LinearCase(self.ring, self.size, values=values)
        known = {place: new.reduced(value) for place, value in self.values.items()}
        case = replace(self, values={**known, **values}, basis=basis, nonzero=frozenset())
        return case.where(self.basis, [factor.poly for factor in self.nonzero])

    def _primitive(self, row: Row) -> Row:
        row = {k: value for k, entry in row.items() if (value := self.reduced(entry))}
        if not row:
            return row
        shortest, *others = sorted(row.values(), key=len)
        common = self._unit_part(shortest)
        unit = reduce(Poly.gcd, others, common) * shortest.leading_coefficient()
        return {k: entry / unit for k, entry in row.items()}

    def taken(self, numbers: Sequence[Entry]) -> "LinearCase":
        rows = dict(self.rows)
        equations: list[Poly] = []
        for number in numbers:
            row = self._primitive(number.among(rows))
            number.require(row.keys() <= {self.last}, f"row {number.value} has another column")
            equations += row.values()
            del rows[number.value]
        return replace(self, rows=rows).where(zero=equations)

    def pivoted(self, number: Entry, column: Entry) -> "LinearCase":
        top, rows = self._primitive(number.among(self.rows)), dict(self.rows)
        pivot, zero = column.among(top), self.ring.constant(0)
        del rows[number.value]
        for key in [key for key in rows if column.value in rows[key]]:
            row = rows[key] = self._primitive(rows[key])
            if entry := row.get(column.value):
                scale, multiple = (poly / pivot.gcd(entry) for poly in (pivot, entry))
                rows[key] = {
                    k: scale * row.get(k, zero) - multiple * top.get(k, zero) for k in row | top
                }
                del rows[key][column.value]
        return replace(self, rows=rows)

    @cached_property
    def _divisors(self) -> dict[int, Poly]:
        return by_lead(completed([*self.basis, *self.equations]))

    def holds(self, polys: Iterable[Poly]) -> bool:
        """Whether division shows that they lie in the ideal of the case."""
        return not any(remainder(self.reduced(poly), self._divisors) for poly in polys)

    def lies_in(self, varieties: Sequence[Sequence[Poly]]) -> bool:
        """Whether every point is shown to lie on one of them. With none, the case is empty."""
        ideals = [[self.reduced(poly) for poly in variety] for variety in varieties]
        if not all(map(any, ideals)) or any(map(self.holds, [[self.ring.constant(1)], *ideals])):
            return True
        known = list(self._divisors.values())
        for poly in sorted(known, key=len):
            parts = [factor.poly for factor in sorted(factors(poly) - self.nonzero)]
            if not any(self.holds([part]) for part in parts):  # Then each part is a smaller case.
                cases = (self.where([*known, part], parts[:k]) for k, part in enumerate(parts))
                return all(case.lies_in(ideals) for case in cases)
        return self._holds_product(ideals)

    def _holds_product(self, ideals: list[list[Poly]]) -> bool:
        """Whether its ideal holds a product of powers of these, and of the nonzero polynomials.

        ``left`` generates such a product modulo that ideal.
        """
        units = [[factor.poly] for factor in sorted(self.nonzero, key=len)]
        left, terms = [self.ring.constant(1)], 0
        for power in range(_MOST_POWERS):
            for ideal in ideals + units * (power > 2):
                divisors, products, left = dict(self._divisors), left, []
                for product in (f * g for f in products for g in ideal):
                    if rest := remainder(product, divisors):
                        left.append(
                            divisors.setdefault(lead(rest), rest / rest.leading_coefficient())
                        )
                if not left or (terms := terms + sum(map(len, left))) > _MOST_TERMS:
                    return not left
        return False

    def vanishes(self, poly: Poly) -> bool:
        poly = self.reduced(poly)
        return not all(poly % other for other in self.equations) or self.lies_in([[poly]])

    def never_vanishes(self, poly: Poly) -> bool:
        return self.where(zero=[poly]).lies_in([])


def _parts(step: Entry, case: LinearCase) -> list[LinearCase]:
    """Those of a cover. Each has values for some variables, and a basis."""
    parts, varieties = [], []
    for part in step.split("; "):
        values = case.read_values(e for e in part.split(", ") if "=" in e.value)
        basis = [case.read(e) for e in part.split(", ") if "=" not in e.value]
        step.require(all(basis), "a basis holds zero")
        parts.append(case.on(values, basis))
        varieties.append([*(case.ring.gen(k) - value for k, value in values.items()), *basis])
    step.require(case.lies_in(varieties), "these parts are not shown to cover the case")
    return parts


def _solved(step: Entry, case: LinearCase) -> LinearCase:
    name, text = step.partition(": ")
    place, equation = case.read_place(name), case.read(text)
    slope = equation.derivative(place)
    step.require(slope and slope.is_constant(), "the variable must have a constant coefficient")
    step.require(case.vanishes(equation), "this is no equation of the case")
    keeps_basis = not any(poly.derivative(place) for poly in case.basis)
    value = case.ring.gen(place) - equation / slope
    return case.on({place: value}, case.basis if keeps_basis else ())


def require_products(
    steps: Entry, start: LinearCase, require_product: Callable[[Entry, LinearCase], None]
) -> None:
    """Every point of the start lies in a case that a product closes."""
    pending = [start]
    for step in steps.items():
        step.require(pending, "no case is left for this step")
        case, (kind, rest) = pending.pop(), step.partition(" ")
        if kind.value == "split":
            poly = case.read(rest)
            pending += [case.where(zero=[poly]), case.where(nonzero=[poly])]
        elif kind.value == "solve":
            pending.append(_solved(rest, case))
        elif kind.value == "cover":
            pending += reversed(_parts(rest, case))
        elif kind.value == "take":
            pending.append(case.taken(rest.split(" ")))
        elif kind.value == "pivot":
            pending.append(case.pivoted(*rest.partition(" ")))
        elif kind.value == "product":
            require_product(rest, case)
        else:
            step.expect("contradiction")
            step.require(case.lies_in([]), "this case is not shown to be empty")
    steps.require(not pending, "a case is left open")
