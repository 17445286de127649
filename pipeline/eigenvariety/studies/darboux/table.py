"""From a family to its table: runs both searches, and writes what they find as rows."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

from eigenvariety.cases.case import factors_of
from eigenvariety.cases.variety import Variety, ideal_of, places_in
from eigenvariety.formats.classification import Table, TableRow
from eigenvariety.odes import System
from eigenvariety.odes.formulas import Formula
from eigenvariety.polynomials import Poly, convert, primitive, ring, variable_names
from eigenvariety.polynomials.operations import coprime
from eigenvariety.polynomials.terms import Exponents
from eigenvariety.studies.darboux.equation import DarbouxEquation
from eigenvariety.studies.darboux.generators import Generator, lowest_terms
from eigenvariety.studies.darboux.quotients import Quotient, Quotients
from eigenvariety.studies.darboux.real import has_no_real_solution
from eigenvariety.studies.darboux.roots import divides
from eigenvariety.studies.darboux.search import Search
from eigenvariety.studies.darboux.strata import Strata, polynomial


def empty_table(system: System, nonzero: Iterable[Poly] = ()) -> Table:
    """Before any search. The content of the denominator counts among the nonzero polynomials."""
    context = ring(system.parameters)
    given = (convert(p, context) for p in (*nonzero, DarbouxEquation(system, ()).content))
    factors = frozenset().union(*map(factors_of, given))
    return Table(system, tuple(factor.poly for factor in sorted(factors)))


def tables(start: Table, on_step: Callable[[], None] = lambda: None) -> Iterator[Table]:
    """The table through degree 1, through degree 2, and so on."""
    equation = DarbouxEquation.of(start.system)
    search, strata = Search(equation, start.nonzero, on_step), Strata(equation, start.nonzero)
    quotients = [Quotients(strata, are_integrals, on_step) for are_integrals in (False, True)]
    writer = _Writer(equation, start.nonzero)
    for degree in count(1):
        search.raise_degree()
        pairs, integrals = (kind.search(search.generators, (degree, degree)) for kind in quotients)
        yield replace(
            start,
            degree=degree,
            invariants=writer.rows(
                g for g in search.generators if equation.denominator_on(g.variety)
            ),
            eigenfunctions=writer.rows(pairs),
            first_integrals=writer.rows(integrals),
        )


def _rank(item: Generator | Quotient) -> tuple[int, int, int, str]:
    """The widest first, then by degree, and then the shortest conditions."""
    if isinstance(item, Generator):
        degree = item.degree
    else:
        degree = sum(abs(exponent) * member.generator.degree for member, exponent in item.powers)
    return (
        -item.variety.dimension,
        degree,
        sum(map(len, item.conditions)),
        str(item.conditions[::-1]),
    )


def _irredundant(polys: Sequence[Poly], given: Sequence[Poly] = ()) -> list[Poly]:
    """Generators of the same ideal, with the given ones, of which none follows from the others."""
    kept = sorted(map(primitive, polys), key=lambda p: (p.total_degree(), len(p), str(p)))
    for poly in reversed(kept[1:] if not given else kept[:]):
        others = [other for other in kept if other is not poly]
        if poly.total_degree() > 1 and poly in ideal_of([*others, *given], poly.context()):
            kept = others
    return kept


@dataclass
class _Writer:
    equation: DarbouxEquation
    nonzero: Sequence[Poly]
    _rows: dict[Variety, TableRow] = field(default_factory=dict)

    def rows(self, found: Iterable[Generator | Quotient]) -> tuple[TableRow, ...]:
        """The widest conditions first, and rows with the same conditions together."""
        groups: dict[str, list[TableRow]] = {}
        for item in sorted(found, key=_rank):
            if item.variety not in self._rows:
                self._rows[item.variety] = self._row(item)
            row = self._rows[item.variety]
            groups.setdefault(str(row.conditions), []).append(row)
        return tuple(row for group in groups.values() for row in group)

    def _row(self, item: Generator | Quotient) -> TableRow:
        system, variety = self.equation.system, item.variety
        if isinstance(item, Generator):
            powers = [(dict(item.terms), 1)]
            rate = dict(zip(self.equation.cofactor_monomials, item.cofactor, strict=True))
            scale = self.equation.denominator_on(variety)
        else:
            powers = [(_lowest(member.terms_on(variety), variety), n) for member, n in item.powers]
            rate, scale = ({(0,) * system.dimension: p} for p in item.eigenvalue(self.equation))
        names = variable_names(variety.ring)
        places = set(range(len(names) - len(system.parameters))) - set(variety.solved)
        roots = tuple(names[place] for place in sorted(places))
        context = ring((*system.parameters, *roots, *system.state))

        def written(terms: dict[Exponents, Poly]) -> Poly:
            return convert(polynomial(terms, system.state), context)

        def positive(terms: dict[Exponents, Poly]) -> Poly:
            first = convert(terms[max(terms, key=lambda e: (sum(e), e))], context)
            return written(terms) * (-1 if first.leading_coefficient() < 0 else 1)

        relations = [poly for poly in variety.basis if places_in(poly) & places]
        conditions = _irredundant(item.conditions)
        return TableRow(
            tuple(convert(poly, context) for poly in conditions),
            tuple((positive(terms), exponent) for terms, exponent in powers),
            _cancelled(written(rate), written(scale)),
            roots,
            tuple(convert(poly, context) for poly in _irredundant(relations, item.conditions)),
            has_no_real_solution(item.conditions, self.nonzero, system.parameters),
            isinstance(item, Generator) and self._cancels(item),
        )

    def _cancels(self, generator: Generator) -> bool:
        variety = generator.variety
        rates = (
            {m: r for m, c in terms.items() if (r := variety.reduce(convert(c, variety.ring)))}
            for terms in (self.equation.denominator, *self.equation.system.terms)
        )
        return all(divides(generator.terms, terms, variety) for terms in rates)


def _lowest(terms: dict[Exponents, Poly], variety: Variety) -> dict[Exponents, Poly]:
    return dict(zip(terms, lowest_terms(list(terms.values()), variety), strict=True))


def _cancelled(top: Poly, bottom: Poly) -> Formula:
    common = top.gcd(bottom)
    top, bottom = top / common, bottom / common
    if bottom.is_constant():
        return Formula.of(top / bottom)
    sign = -1 if bottom.leading_coefficient() < 0 else 1
    return Formula(*coprime([sign * top, sign * bottom]))
