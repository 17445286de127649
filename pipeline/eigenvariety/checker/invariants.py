"""The proof that invariants.json holds Darboux polynomials, whose products span all the others.

Order the monomials by weights. Let F(P) = K·P, where P has degree at most N. The tree of its
leading monomial gives a product Q of invariants, of degree at most N, with that leading monomial
and with F(Q) = K·Q. Subtracting a multiple of Q from P lowers the leading monomial, and so on down
to a constant.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial, reduce
from operator import add, mul

from eigenvariety.checker.linear_cases import LinearCase, Row, require_products
from eigenvariety.checker.polynomials import along, coefficients, degree_in_first, monomials, places
from eigenvariety.checker.question import Question
from eigenvariety.checker.reading import Entry, Poly, ring

Exponents = tuple[int, ...]


def _weight(weights: Sequence[int], exponents: Sequence[int]) -> int:
    return int(sum(map(mul, weights, exponents)))


class Invariant:
    """It has its cofactor wherever its ``equations`` vanish: its values and its relations."""

    def __init__(self, entry: Entry, table: "Table") -> None:
        whole, context = table.whole, table.whole.ring
        self.poly, self.cofactor = (entry[key].poly(context) for key in ("polynomial", "cofactor"))
        self.degree = degree_in_first(self.poly, whole.size)
        entry["polynomial"].require(self.degree > 0, "must not be constant")
        pairs = entry["values"].members().items()
        values = {whole.read_place(Entry(name, v.place)): whole.read(v) for name, v in pairs}
        is_solved = all(places(value).isdisjoint(values) for value in values.values())
        entry["values"].require(is_solved, "hold a variable that has a value")
        self.values = {place: values[place] for place in table.unknowns if place in values}
        self.equations = [context.gen(place) - value for place, value in values.items()]
        self.equations += map(whole.read, entry["relations"].items())
        stratum = whole.where(self.equations)
        residual = along(table.field, self.poly) - self.cofactor * self.poly
        entry.require(stratum.vanishes(residual), "is no Darboux polynomial with this cofactor")
        agrees = stratum.vanishes(table.cofactor - self.cofactor)
        entry["values"].require(agrees, "are not the coefficients of the cofactor")
        given = entry["conditions"].polys(ring(table.question.parameters))
        conditions = [poly.project_to_context(context) for poly in given]
        entry["conditions"].require(all(map(stratum.vanishes, conditions)), "do not follow")
        # With no root to choose, the conditions must be all that it needs.
        self.has_roots = len(self.values) < len(table.unknowns)
        if not self.has_roots:
            needed = (f.compose(*self.images({})) for f in self.equations)
            enough = all(map(whole.where(conditions).vanishes, needed))
            entry["conditions"].require(enough, "are not enough")

    def images(self, roots: dict[int, Poly]) -> list[Poly]:
        """The variables, with the cofactor's coefficients as they are at these roots."""
        chosen = [roots.get(k, variable) for k, variable in enumerate(self.poly.context().gens())]
        return [
            self.values[k].compose(*chosen) if k in self.values else f for k, f in enumerate(chosen)
        ]


class Table:
    """The invariants, and F(P) = K·P as linear equations for the coefficients of P."""

    def __init__(self, document: Entry, question: Question, further: Sequence[Entry] = ()) -> None:
        self.document, self.question, self.size = document, question, question.size
        document["degree"].expect(max(question.degrees))
        self.weights = [weight.number(1, 1000) for weight in document["weights"].items(self.size)]
        names = document["variables"].names(question.state)
        count = len(document["cofactor_monomials"].items())
        document["variables"].expect(names[:count] + question.parameters)
        context, self.unknowns = ring(question.state + names), range(self.size, self.size + count)
        self.field = [rate.project_to_context(context) for rate in question.field]
        given = document["cofactor_monomials"].polys(ring(question.state))
        self.terms = [term.project_to_context(context) for term in given]
        self.cofactor = sum(map(mul, self.terms, context.gens()[self.size :]))
        below = coefficients(question.denominator.project_to_context(context), self.size)
        self.whole = LinearCase(context, self.size).where(
            nonzero=[reduce(Poly.gcd, below.values())]
        )
        entries = [*document["invariants"].items(), *further]
        self.invariants = {str(k): Invariant(entry, self) for k, entry in enumerate(entries)}

    def _order(self, exponents: Exponents) -> tuple[int, Exponents]:
        return _weight(self.weights, exponents), exponents

    def _exponents(self, term: Poly) -> Exponents:
        return term.monomial(0)[: self.size]

    def columns(self, degree: int) -> list[Poly]:
        """The monomials through a degree, ascending."""
        terms = monomials(self.whole.ring.gens()[: self.size], degree)
        return sorted(terms, key=lambda term: self._order(self._exponents(term)))

    def require_general_cofactor(self, bounds: Entry) -> None:
        """Under any weights, K·P outweighs P by the weight of K, and F(P) by at most a shift."""
        shifts = [
            [power - (k == place) for k, power in enumerate(exponents)]
            for place, rate in enumerate(self.field)
            for exponents in coefficients(rate, self.size)
        ]
        absent = [m for m in self.columns(self.question.degree - 1) if m not in self.terms]
        for bound in bounds.items():
            weights = [weight.number(-1000, 1000) for weight in bound.items(self.size)]
            most = max((_weight(weights, shift) for shift in shifts), default=0)
            absent = [m for m in absent if _weight(weights, self._exponents(m)) <= most]
        bounds.require(not absent, f"a cofactor may also hold {', '.join(map(str, absent))}")

    def starts(self, degree: int) -> Iterator[LinearCase]:
        """One for each leading monomial but 1. Rows are numbered by falling monomial."""
        rows: dict[Exponents, Row] = defaultdict(dict)
        for column, monomial in enumerate(columns := self.columns(degree)):
            residual = along(self.field, monomial) - self.cofactor * monomial
            for key, entry in coefficients(residual, self.size).items():
                rows[key][str(column)] = entry
        falling = [rows[key] for key in sorted(rows, key=self._order, reverse=True)]
        for last in range(1, len(columns)):
            own = {
                str(number): {k: entry for k, entry in row.items() if int(k) <= last}
                for number, row in enumerate(falling)
            }
            yield replace(self.whole, rows=own, last=str(last))

    def require_tree(self, tree: Entry, start: LinearCase, degree: int) -> None:
        wanted = self._exponents(self.columns(degree)[int(start.last)])
        require_products(tree, start, partial(self._require_product, wanted, degree))

    def _require_product(self, wanted: Exponents, most: int, step: Entry, case: LinearCase) -> None:
        left, leading, degree = self.cofactor, (0,) * self.size, 0
        for factor in step.split("; "):
            number, roots = factor.partition(", ")
            invariant = number.among(self.invariants)
            chosen = case.read_values(roots.split(", "))
            step.require(all(k in self.unknowns for k in chosen), "a parameter is no root")
            *equations, poly, cofactor = (
                case.reduced(f.compose(*images))
                for images in [invariant.images(chosen)]
                for f in (*invariant.equations, invariant.poly, invariant.cofactor)
            )
            step.require(all(map(case.vanishes, equations)), "a factor does not hold in this case")
            terms = coefficients(poly, self.size)
            top = max(terms, key=self._order, default=())
            step.require(top and case.never_vanishes(terms[top]), "a leading term may vanish")
            left, leading = left - cofactor, tuple(map(add, leading, top))
            degree += invariant.degree
        step.require(degree <= most, "the product's degree is too high")
        step.require(leading == wanted, "the product has another leading monomial")
        step.require(case.vanishes(left), "the product has another cofactor")
