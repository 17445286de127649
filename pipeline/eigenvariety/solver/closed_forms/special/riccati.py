"""A Riccati equation whose coefficients depend on the solution u of another one.

Let v' = k v² + p1 v + p0, and let s = (p1 + k'/k)/2. Then k v + s = -ψ'/ψ, where ψ'' + r ψ = 0 with
r = k p0 - s² + s'. In the chart z of u, φ = ψ·√z' obeys an equation φ'' + I(z) φ = 0.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.solver.closed_forms.special.charts import Chart, at, chart_of, slope
from eigenvariety.solver.closed_forms.special.confluent import confluent_basis
from eigenvariety.solver.closed_forms.special.functions import Basis, Function, Pair
from eigenvariety.solver.closed_forms.special.gauss import gauss_basis
from eigenvariety.solver.exponential_sums.sums import require
from eigenvariety.solver.plane import Z


class LinearEquation(NamedTuple):
    """ψ'' + potential·ψ = 0, where k v + shift = -ψ'/ψ."""

    shift: Fraction
    potential: Fraction


def linear_equation(
    p0: Fraction, p1: Fraction, k: Fraction, derivative: Callable[[Fraction], Fraction]
) -> LinearEquation:
    """That of v' = k v² + p1 v + p0, for coefficients in any field with a derivative in time."""
    shift = (p1 + derivative(k) / k) / 2
    return LinearEquation(shift, k * p0 - shift**2 + derivative(shift))


@dataclass(frozen=True)
class DrivenEquation:
    """u' = base, of degree at most 2, and v' = k v² + p1 v + p0.

    All four are polynomials in u, for which the scratch variable stands.
    """

    base: Fraction
    p0: Fraction
    p1: Fraction
    k: Fraction
    u0: Fraction
    v0: Fraction

    def derivative(self, function: Fraction) -> Fraction:
        return slope(function) * self.base


@dataclass(frozen=True)
class RiccatiSolution:
    """v = (offset(u) - F'/F)/k(u), where F is the combination of the basis that starts at v0."""

    equation: DrivenEquation
    chart: Chart
    basis: Basis
    offset: Fraction

    @property
    def description(self) -> str:
        return self.basis.description

    @property
    def initial_slope(self) -> Fraction:
        """F'/F at t = 0."""
        equation = self.equation
        return at(self.offset - equation.k * equation.v0, equation.u0)

    def nonzero(self) -> list[Fraction]:
        """What must not vanish. That may depend on the initial point."""
        equation, chart, field = self.equation, self.chart, self.offset.field
        found = [at(equation.k, equation.u0), chart.rate**2, *self.basis.nonzero]
        if not chart.passes_zero:
            found.append(at(equation.base, equation.u0))
        numbers = [n for function in self.basis.functions for n in function.numbers()]
        for part in (self.offset, chart.u, *numbers):
            found.append(Fraction(field, field.parameter_content([part.denominator])))
        return found


def solve_riccati(equation: DrivenEquation) -> RiccatiSolution | None:
    """The verified solution for a nonzero k, if its linear equation is one of the table's."""
    shift, potential = linear_equation(equation.p0, equation.p1, equation.k, equation.derivative)
    chart = chart_of(equation.base, equation.u0, _centre(potential))
    if chart.z is None and not at(equation.k, equation.u0):
        return None
    stretch = slope(chart.velocity) / 2
    invariant = chart.over_velocity(chart.over_velocity(at(potential, chart.u) + stretch**2))
    if not (basis := (gauss_basis if chart.has_two_roots else confluent_basis)(invariant, chart)):
        return None
    offset = stretch - chart.velocity * basis.gauge
    solution = RiccatiSolution(
        equation, chart, basis, (offset if chart.z is None else at(offset, chart.z)) - shift
    )
    check(solution)
    return solution


def _centre(potential: Fraction) -> Fraction:
    """The mean of its zeros."""
    *lower, leading = Fraction(potential.field, potential.numerator).coefficients_in(Z, 1)
    return -lower[-1] / leading / len(lower) if lower else leading * 0


def check(solution: RiccatiSolution) -> None:
    """Substitute v into its equation, which becomes a linear one for each function of the basis."""
    equation, chart = solution.equation, solution.chart
    require(chart.derivative(chart.u) == at(equation.base, chart.u))
    require(at(chart.u, chart.start) == equation.u0)
    p0, p1, k, offset = (
        at(part, chart.u) for part in (equation.p0, equation.p1, equation.k, solution.offset)
    )
    # w = k v obeys w' = w² + linear·w + k·p0, and w = offset - F'/F.
    linear = p1 + chart.derivative(k) / k
    first = -2 * offset - linear
    zeroth = offset * (offset + linear) + k * p0 - chart.derivative(offset)
    for function in solution.basis.functions:
        value = function.span().function
        once = _derivative(value, function, chart)
        terms = zip(value, once, _derivative(once, function, chart), strict=True)
        require(not any(f2 + first * f1 + zeroth * f0 for f0, f1, f2 in terms))


def _derivative(pair: Pair, function: Function, chart: Chart) -> Pair:
    """By the time, that of z^power times a combination of the two that span the function."""
    (p, q), rows = pair, function.span().derivatives
    growth = function.power / p.field.scratch
    first, second = (
        (slope(own) + growth * own + p * rows[0][j] + q * rows[1][j]) * chart.velocity
        for j, own in enumerate(pair)
    )
    return first, second
