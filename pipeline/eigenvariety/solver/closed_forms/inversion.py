"""Section 3 of the paper: invert n independent rational functions that are known in time.

Those are eigenfunctions, φ = φ(x0) exp(λ t), first integrals, and functions that grow like t.
Elimination gives an equation for an affine form of the state. If that is quadratic, the root is
the one whose Taylor series at t = 0 obeys the ODE. Its radicand is squarefree, so the branch can
change only where the solution escapes.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, islice
from math import comb, prod
from typing import NamedTuple

from eigenvariety.arithmetic.fields import SCRATCH, Field, Fraction, cleared, gcd, without_content
from eigenvariety.arithmetic.linear.fraction_free import independent_rows
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import coefficients_in, dot, substitute
from eigenvariety.polynomials.terms import collect, degree_in
from eigenvariety.solver.closed_forms.elementary import (
    Elementary,
    Quotient,
    SquareRoot,
    from_observables,
)
from eigenvariety.solver.eigenfunctions import Spectrum
from eigenvariety.solver.exponential_sums.factors import cancel, split_square
from eigenvariety.solver.exponential_sums.sums import ExpSum, require
from eigenvariety.solver.variables import (
    TIME,
    InitialValueProblem,
    Point,
    at_point,
    composed,
    general_point,
    value_places,
)

MAX_FUNCTIONS = 8  # beyond the dimension
MAX_CHARTS = 28
# Elimination is given up beyond these.
MAX_DEGREE = 12
MAX_TERMS = 1000


class Observable(NamedTuple):
    """A rational function with F(φ) = eigenvalue·φ + drift, where one of the two is 0."""

    numerator: Poly
    denominator: Poly
    eigenvalue: Fraction
    drift: Fraction

    def in_time(self, start: Point) -> tuple[ExpSum, ExpSum]:
        field = self.eigenvalue.field
        top, bottom = at_point(self.numerator, start), at_point(self.denominator, start)
        moved = self.drift * bottom * field.variable(TIME) + top
        return ExpSum.of(field, moved, self.eigenvalue), ExpSum.of(field, bottom)


Coordinates = Sequence[Observable]


@dataclass(frozen=True)
class Eliminant:
    """An equation between z and the values of the functions of a chart."""

    equation: Poly
    chart: Coordinates

    @property
    def degree(self) -> int:
        return degree_in(self.equation, [SCRATCH])


def _linear_in_time(spectrum: Spectrum) -> Iterator[Observable]:
    """The combinations of the exponential factors' arguments whose derivative is constant."""
    field, factors = spectrum.field, spectrum.exponentials
    cofactors = cleared(field, [*(factor.cofactor for factor in factors), Fraction(field, -1)])[0]
    for *weights, drift in field.dependencies(cofactors):
        if total := dot((factor.argument for factor in factors), weights):
            total = total.in_lowest_terms()
            yield Observable(total.numerator, total.denominator, total * 0, Fraction(field, drift))


def _independent(spectrum: Spectrum, functions: Coordinates) -> list[Observable]:
    rows = (spectrum.system.quotient_gradient(f.numerator, f.denominator) for f in functions)
    return [functions[place] for place in independent_rows(rows, spectrum.field.reduce)]


def charts(spectrum: Spectrum) -> Iterator[Coordinates]:
    """Sets of n independent observables, the simplest first."""
    size, zero = spectrum.system.dimension, Fraction(spectrum.field, 0)
    if len(spectrum.chart) < size:
        return
    others = (*spectrum.pairs[:MAX_FUNCTIONS], *spectrum.chart, *spectrum.first_integrals)
    found = [
        Observable(f.numerator, f.denominator, f.eigenvalue, zero)
        for f in (*spectrum.basis, *others)
        if f.is_rational and sum(abs(k) for _, k in f.powers if isinstance(k, int)) <= MAX_DEGREE
    ]
    found += _linear_in_time(spectrum)
    explicit = {str(f): f for f in found if spectrum.is_explicit(f.numerator, f.denominator)}
    functions = list(explicit.values())
    if len(functions) < size or len(first := _independent(spectrum, functions)) < size:
        return
    yield first
    for chart in islice(combinations(functions, size), MAX_CHARTS):
        if list(chart) != first and len(_independent(spectrum, chart)) == size:
            yield chart


def _essential(field: Field, poly: Poly, unknowns: Sequence[int], values: Sequence[int]) -> Poly:
    """Without the factors that lack either the values or the other unknowns."""
    return without_content(field, without_content(field, field.reduce(poly), unknowns), values)


def eliminate(
    field: Field, chart: Coordinates, state: Mapping[int, Fraction | Poly], others: Sequence[int]
) -> Eliminant | None:
    """The relation for z, where ``state`` gives the state in z and the other unknowns."""
    values, left = value_places(field)[: len(chart)], list(others)
    levels = []
    for function, value in zip(chart, values, strict=True):
        level = function.numerator - field.ring.gen(value) * function.denominator
        level = composed(Fraction(field, level), state).numerator
        levels.append(without_content(field, level, values))
    while choices := [
        (degree_in(f, [k]), len(f), k, f) for f in levels for k in left if f.derivative(k)
    ]:
        *_, other, pivot = min(choices, key=lambda choice: choice[:3])
        levels.remove(pivot)
        left.remove(other)
        for k, level in enumerate(levels):
            if level.derivative(other):
                if degree_in(level, [other]) * degree_in(pivot, [other]) > 2 * MAX_DEGREE:
                    return None
                level = field.reduce(pivot.resultant(level, other))
                if not 0 < len(level) <= MAX_TERMS:
                    return None
                levels[k] = _essential(field, level, [SCRATCH, *left], values)
    equation = min(levels, key=lambda level: degree_in(level, [SCRATCH]))
    if (degree := degree_in(equation, [SCRATCH])) > 1:
        equation = field.quotient(equation, gcd(field, equation, equation.derivative(SCRATCH)))
    return Eliminant(equation, chart) if degree > 0 else None


def _verified(system: System, relation: Eliminant, form: Poly) -> Eliminant:
    """Its factor over ℚ that the form obeys, after a check of the chart by substitution."""
    field = relation.chart[0].eigenvalue.field
    values = {SCRATCH: Fraction(field, form)}
    for place, (p, r, eigenvalue, drift) in zip(value_places(field), relation.chart, strict=False):
        slope = system.rate_of(p) * r - system.rate_of(r) * p
        require(slope == (eigenvalue * p + drift * r) * r)
        values[place] = Fraction(field, p, r)
    factors = [f for f, _ in relation.equation.factor()[1] if f.derivative(SCRATCH)]
    obeyed = [factor for factor in factors if not composed(Fraction(field, factor), values)]
    require(bool(obeyed))
    return Eliminant(obeyed[0], relation.chart)


def _lowest_relation(
    system: System, options: Sequence[Coordinates], form: Poly
) -> Eliminant | None:
    field, relations = options[0][0].eigenvalue.field, []
    *_, solved = (place for place in system.places if form.derivative(place))
    shift = Fraction(field, field.scratch - form, form.derivative(solved))
    state = {solved: shift + field.ring.gen(solved)}
    for chart in options:
        if relation := eliminate(field, chart, state, [k for k in system.places if k != solved]):
            relations.append(relation)
            if relation.degree == 1:
                break
    lowest = min(relations, key=lambda relation: relation.degree, default=None)
    return _verified(system, lowest, form) if lowest and lowest.degree <= 4 else None


def in_time(system: System, relation: Eliminant, start: Point) -> list[ExpSum]:
    """The coefficients of the equation along the orbit, ascending.

    Common factors are cancelled for a general initial point first, so that the equation survives
    on the invariant curves, where the eigenfunctions are 0 or infinite.
    """
    field, general = relation.chart[0].eigenvalue.field, general_point(system)
    places = value_places(field)[: len(relation.chart)]
    powers = []
    for function, place in zip(relation.chart, places, strict=True):
        (top, bottom), degree = function.in_time(general), degree_in(relation.equation, [place])
        powers.append([top**k * bottom ** (degree - k) for k in range(degree + 1)])
    sums = []
    for coefficient in coefficients_in(relation.equation, SCRATCH):
        terms = (
            prod((row[k] for row, k in zip(powers, key, strict=True)), start=ExpSum.of(field, c))
            for key, c in collect(coefficient, places).items()
        )
        sums.append(ExpSum(field, (mode for term in terms for mode in term.modes)))
    sums = cancel(sums)[1]
    if start != general:
        sums = [total.starting_at(system.state, start) for total in sums]
    return cancel(sums)[1] if any(sums) and start != general else sums


def _branch(system: System, sums: Sequence[ExpSum], value: Poly, start: Point) -> Quotient | None:
    """The root of c + b z + a z² that the polynomial ``value`` follows."""
    field = sums[0].field
    c, b, a = (*sums, sums[0] * 0)[:3]
    if not a:
        return Quotient(c * -1, (b,)) if b else None
    discriminant = b * b - a * c * 4
    if not discriminant:
        return Quotient(b * -1, (a * 2,))
    if (parts := split_square(discriminant)) is None:
        return None
    unit = parts[1].normalising_unit
    surd, radicand = parts[0] * ExpSum.of(field, rate=-unit.modes[0][0] / 2), parts[1] * unit
    if not radicand.is_real() or not radicand.at_zero():
        return None
    if not field.is_embedded and radicand.has_radicals():  # it need not be real then
        return None
    # 2 a z + b is a constant times surd √radicand; the first Taylor coefficient gives it.
    order, lower = surd.leading_derivative()
    of_a, of_b, of_value = [a], [b], [value]
    for _ in range(order):
        of_a.append(of_a[-1].derivative())
        of_b.append(of_b[-1].derivative())
        of_value.append(system.derivative(of_value[-1]))
    upper = of_b[-1].at_zero() + dot(
        (2 * comb(order, k) * term.at_zero() for k, term in enumerate(of_a)),
        (at_point(of_value[k], start) / system.denominator**k for k in range(order, -1, -1)),
    )
    require(surd * surd * radicand == discriminant * unit.modes[0][1])
    require(upper**2 * unit.modes[0][1] == lower**2 * radicand.at_zero())
    plain, surd, denominator = b * -lower, surd * upper, a * (2 * lower)
    if radicand.is_pure():
        return Quotient(plain + surd, (denominator,))
    return Quotient(plain, (denominator,), surd, radicand)


def _follow(
    system: System, options: Sequence[Coordinates], form: Poly, start: Point
) -> Quotient | SquareRoot | None:
    field = options[0][0].eigenvalue.field
    slope = Fraction(field, system.derivative(form), form)
    invariant = field.is_number(slope.in_lowest_terms().denominator)
    initial = at_point(form, start)
    if invariant and not initial:
        return Quotient(ExpSum(field, []))
    if (relation := _lowest_relation(system, options, form)) is None:
        return None
    if relation.degree <= 2:
        quotient = _branch(system, in_time(system, relation, start), form, start)
        return quotient and quotient.reduced()
    even = relation.equation == substitute(relation.equation, {SCRATCH: -field.scratch})
    if even and invariant:  # then the form keeps its sign
        square = _branch(system, in_time(system, relation, start)[::2], form**2, start)
        return square and SquareRoot(initial, square.reduced(), initial**2)
    return None


def solve_by_inversion(problem: InitialValueProblem, spectrum: Spectrum) -> Elementary | None:
    """The solution, if square roots suffice for n forms among the coordinates and the planes."""
    system, field = problem.system, problem.field
    if not (options := list(charts(spectrum))):
        return None
    forms: list[Poly] = []
    values: list[Quotient | SquareRoot] = []
    for form in (*system.coordinates, *filter(field.is_surely_real, spectrum.hyperplanes())):
        if field.dependencies([field.one, *forms, form]):
            continue
        if (value := _follow(system, options, form, problem.start)) is not None:
            forms.append(form)
            values.append(value)
        if len(forms) == system.dimension:
            description = f"inverting {'two ' * (len(forms) == 2)}eigenfunctions"
            if not all(function.eigenvalue for function in options[0]):
                description = "inverting eigenfunctions and first integrals"
            poles = [value.square if isinstance(value, SquareRoot) else value for value in values]
            return from_observables(system, description, forms, [(v,) for v in values], poles)
    return None
