"""Solve polynomial equations by case distinction, into rationally parametrised pieces.

Each step splits the solutions without losing any: a product vanishes where a factor does, and
`c*v + d = 0` gives either `v = -d/c` or `c = d = 0`. So the pieces cover every complex solution.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from math import gcd

from eigenvariety.polynomials import Poly, Ring
from eigenvariety.polynomials.operations import (
    coefficients_in,
    pseudo_remainder,
    substitute_quotient,
)

# The bounds of an `Effort`: on the terms of one polynomial, and on those of all steps together.
MAX_TERMS = 400
MAX_TOTAL_TERMS = 200_000
# Factoring in a ring of many variables is slow, and the cases meet the same polynomials again.
_FACTORED: dict[tuple[Ring, str], list[Poly]] = {}


@dataclass(frozen=True)
class Substitution:
    """The variable with this index equals numerator/denominator."""

    variable: int
    numerator: Poly
    denominator: Poly

    def apply(self, vector: Sequence[Poly]) -> list[Poly]:
        """Substitute, and clear denominators by one factor common to the whole vector."""
        return substitute_quotient(vector, self.variable, self.numerator, self.denominator)


@dataclass(frozen=True)
class Division:
    """The other equations give way to their pseudo-remainders by this one, in one variable."""

    divisor: Poly
    variable: int


@dataclass(eq=False)
class Case:
    """A node of the tree of case splits. Its step leads to `cases` that leave out no solution.

    The step is the `factors` of an equation, one substitution, the two that parametrise a cusp, or
    a division. A case without a step is contradictory, unless it ends in a chart. Its `cases` are
    then the calls of `solve` on that chart, each with its `equations`.
    """

    equations: Sequence[Poly] = ()
    factors: Sequence[Poly] = ()
    substitutions: Sequence[Substitution] = ()
    division: Division | None = None
    cases: list["Case"] = field(default_factory=list)
    is_chart: bool = False


@dataclass
class Effort:
    """Stops a search that grows too large. Terms are counted, so every machine agrees."""

    terms: int = 0
    gave_up: bool = False

    def allows(self, polys: Iterable[Poly]) -> bool:
        sizes = list(map(len, polys))
        self.terms += sum(sizes)
        allowed = self.terms <= MAX_TOTAL_TERMS and max(sizes, default=0) <= MAX_TERMS
        self.gave_up |= not allowed
        return allowed


@dataclass(frozen=True)
class Chart:
    """Some variables as rational functions of the others, where no `nonzero` factor vanishes.

    `relations` are the equations that no step could solve; mostly there are none. The first
    `general` variables of the ring are never solved for, and no polynomial in them alone vanishes.
    The steps of solving on this chart are recorded under its `case`.
    """

    substitutions: tuple[Substitution, ...] = ()
    nonzero: tuple[Poly, ...] = ()
    relations: tuple[Poly, ...] = ()
    general: int = 0
    case: Case = field(default_factory=Case)
    effort: Effort | None = None

    def pull(self, vector: Sequence[Poly]) -> list[Poly]:
        """The vector on this chart, up to a common factor that does not vanish there."""
        pulled = list(vector)
        for substitution in self.substitutions:
            pulled = substitution.apply(pulled)
        return pulled

    def has_points(self) -> bool:
        """Whether the relations provably have a zero here: they are then a regular chain."""
        tower = sorted(((_last_variable(p), p) for p in self.relations), key=lambda r: -r[0])
        for poly in (*self.nonzero, *(coefficients_in(p, variable)[-1] for variable, p in tower)):
            for variable, relation in tower:
                if poly.degrees()[variable] > 0:
                    poly = poly.resultant(relation, variable)
            if not poly:
                return False
        return len(dict(tower)) == len(tower)

    def _may_vanish(self, factor: Poly) -> bool:
        is_general = self.general and _last_variable(factor) < self.general
        return not is_general and factor not in self.nonzero

    def _next_case(self, nonzero: Iterable[Poly] = ()) -> "Chart":
        self.case.cases.append(case := Case())
        return replace(self, nonzero=_distinct([*self.nonzero, *nonzero]), relations=(), case=case)

    def _solved(self, substitution: Substitution) -> "Chart | None":
        nonzero = []
        for factor in self.nonzero:
            (image,) = substitution.apply([factor])
            if image.is_zero():
                return None
            nonzero += [factor] if image == factor else _factors(image)
        steps = (*self.substitutions, substitution)
        return replace(self, substitutions=steps, nonzero=_distinct(nonzero))


Wanted = Callable[[Chart], bool]


def solve(
    equations: Sequence[Poly],
    chart: Chart | None = None,
    nonzero: Sequence[Poly] = (),
    wanted: Wanted = lambda chart: True,
) -> Iterator[Chart]:
    """Charts that cover the points of `chart` where the equations hold and `nonzero` does not fail.

    A chart that `wanted` refuses is dropped together with everything inside it.
    """
    chart = chart or Chart()
    units = [chart.pull([p])[0] for p in nonzero]
    if any(unit.is_zero() for unit in units):
        return
    pulled = [chart.pull([p])[0] for p in equations] + list(chart.relations)
    start = chart._next_case(factor for unit in units for factor in _factors(unit))
    start.case.equations = equations
    yield from _split(start, _products(pulled), wanted)


def _split(chart: Chart, products: list[list[Poly]], wanted: Wanted) -> Iterator[Chart]:
    products = _simplified(chart, products)
    if not all(products):
        return
    if chart.effort and not chart.effort.allows(chain(chart.nonzero, *products)):
        return
    if not products:
        yield from _finish(chart, wanted)
        return
    pivot = min(_pivots(chart, products), key=lambda p: p[0], default=None)
    product = min((p for p in products if len(p) > 1), key=_size, default=None)
    if pivot and not pivot[2]:
        chart.case.substitutions = [pivot[1]]
        yield from _substitute(chart._next_case(), pivot[1], products, wanted)
    elif not wanted(chart):
        return
    elif product and (not pivot or _size(product) <= 2 * _size(pivot[2])):
        chart.case.factors = product
        for index, factor in enumerate(product):
            yield from _split(chart._next_case(product[:index]), [[factor], *products], wanted)
    elif pivot:
        _, substitution, vanishing, equation = pivot
        chart.case.substitutions = [substitution]
        others = [p for p in products if p != [equation]]
        yield from _substitute(chart._next_case(vanishing), substitution, others, wanted)
        rest = [vanishing, *_products([substitution.numerator]), *others]
        yield from _split(chart._next_case(), rest, wanted)
    else:
        yield from _divide(chart, [p[0] for p in products], wanted)


def _finish(chart: Chart, wanted: Wanted) -> Iterator[Chart]:
    if wanted(chart):
        chart.case.is_chart = True
        yield chart


def _substitute(
    chart: Chart, substitution: Substitution, products: list[list[Poly]], wanted: Wanted
) -> Iterator[Chart]:
    solved = chart._solved(substitution)
    if solved is None:
        return
    remaining = []
    for product in products:
        images = [(factor, substitution.apply([factor])[0]) for factor in product]
        if not any(image.is_zero() for _, image in images):
            remaining.append(
                [f for old, new in images for f in ([old] if new == old else _factors(new))]
            )
    yield from _split(solved, remaining, wanted)


def _divide(chart: Chart, equations: list[Poly], wanted: Wanted) -> Iterator[Chart]:
    """No equation factors or is linear in a variable: take a step of Euclid's algorithm."""
    for variable in sorted(set(map(_last_variable, equations)), reverse=True):
        holding = (p for p in equations if _last_variable(p) == variable)
        divisor = min(holding, key=lambda p: (p.degrees()[variable], len(p)))
        degree, others = divisor.degrees()[variable], [p for p in equations if p != divisor]
        if all(p.degrees()[variable] < degree for p in others):
            continue
        lead = coefficients_in(divisor, variable)[-1]
        reduced = [pseudo_remainder(p, divisor, variable) for p in others]
        chart.case.division = Division(divisor, variable)
        yield from _split(chart._next_case(_factors(lead)), _products([divisor, *reduced]), wanted)
        tail = divisor - lead * lead.context().gen(variable) ** degree
        yield from _split(chart._next_case(), _products([lead, tail, *others]), wanted)
        return
    for equation in equations:
        if (steps := _cusp(equation)) and all(step.variable >= chart.general for step in steps):
            chart.case.substitutions = first, second = steps
            if (solved := chart._next_case()._solved(first)) is not None:
                rest = _products(first.apply([p])[0] for p in equations if p != equation)
                yield from _substitute(solved, second, rest, wanted)
            return
    yield from _finish(replace(chart, relations=tuple(equations)), wanted)


def _cusp(equation: Poly) -> tuple[Substitution, Substitution] | None:
    """Parametrise u^m = c*v^n, for coprime m and n, by v = c^j*t^m and u = c^i*t^n."""
    powers = [[(v, int(e)) for v, e in enumerate(term) if e] for term in equation.monoms()]
    if [len(term) for term in powers] != [1, 1]:
        return None
    [(u, m)], [(v, n)] = powers
    if gcd(m, n) != 1:
        return None
    context = equation.context()
    c = -equation.coeffs()[1] / equation.coeffs()[0]
    i = pow(m, -1, n)
    t, one = context.gen(v), context.constant(1)
    return Substitution(v, c ** ((i * m - 1) // n) * t**m, one), Substitution(u, c**i * t**n, one)


def _last_variable(poly: Poly) -> int:
    return max(index for index, degree in enumerate(poly.degrees()) if degree > 0)


def _products(equations: Iterable[Poly]) -> list[list[Poly]]:
    return [_factors(p) for p in equations if not p.is_zero()]


def _pivots(
    chart: Chart, products: list[list[Poly]]
) -> Iterator[tuple[tuple[int, ...], Substitution, list[Poly], Poly]]:
    """Each way to solve for a variable: its cost, and the factors that might make it fail."""
    singles = sorted((p[0] for p in products if len(p) == 1), key=len)
    for equation in singles:
        for variable, degree in enumerate(equation.degrees()):
            if degree != 1 or variable < chart.general:
                continue
            rest, slope = coefficients_in(equation, variable)
            if slope.is_constant():
                one = slope / slope
                yield (
                    (0, 0, len(rest), -variable),
                    Substitution(variable, -rest / slope, one),
                    [],
                    equation,
                )
                if len(rest) <= 2:
                    return
                continue
            vanishing = [f for f in _factors(slope) if chart._may_vanish(f)]
            cost = (_size(vanishing), len(slope), len(rest), -variable)
            yield cost, Substitution(variable, -rest, slope), vanishing, equation


def _simplified(chart: Chart, products: list[list[Poly]]) -> list[list[Poly]]:
    """Drop the factors that cannot vanish, and the products that a shorter one implies."""
    kept: list[list[Poly]] = []
    reduced = ([f for f in _distinct(p) if chart._may_vanish(f)] for p in products)
    for product in sorted(reduced, key=len):
        if not any(all(factor in product for factor in shorter) for shorter in kept):
            kept.append(product)
    return kept


def _size(factors: Sequence[Poly]) -> int:
    return sum(len(factor) * int(factor.total_degree()) for factor in factors)


def _factors(poly: Poly) -> list[Poly]:
    key = poly.context(), str(poly)
    if key not in _FACTORED:
        _FACTORED[key] = [factor for factor, _ in poly.factor()[1]]
    return list(_FACTORED[key])


def _distinct(polys: Iterable[Poly]) -> tuple[Poly, ...]:
    kept: list[Poly] = []
    for poly in polys:
        if poly not in kept:
            kept.append(poly)
    return tuple(kept)
