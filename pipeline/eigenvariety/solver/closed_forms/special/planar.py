"""Planar systems that are a driven Riccati equation in some coordinates: the families Q and C.

On Q a linear form drives another. On C the product of two invariant lines is an eigenfunction,
and drives each of them.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations

from eigenvariety.arithmetic.fields import Field, Fraction
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.closed_forms.elementary import Quotient
from eigenvariety.solver.closed_forms.fibrations import autonomous_forms, in_forms
from eigenvariety.solver.closed_forms.projective import riccati
from eigenvariety.solver.closed_forms.special.quadrature import Quadrature, solve_quadrature
from eigenvariety.solver.closed_forms.special.riccati import (
    DrivenEquation,
    RiccatiSolution,
    solve_riccati,
)
from eigenvariety.solver.plane import PLANE, X, Y, Z, cross
from eigenvariety.solver.variables import InitialValueProblem, composed


@dataclass(frozen=True)
class Coordinates:
    """x and y, in two affine forms that take their places: first u, or u/v, and then v."""

    equation: DrivenEquation
    state: tuple[Fraction, ...]
    is_product: bool  # whether u is the product of the forms


@dataclass(frozen=True)
class DrivenSolution:
    coordinates: Coordinates
    u: Quotient
    v: RiccatiSolution | Quadrature

    @property
    def field(self) -> Field:
        return self.u.numerator.field

    @property
    def description(self) -> str:
        return self.v.description

    def nonzero(self) -> list[Poly]:
        """What must not vanish. That may depend on the initial point."""
        equation = self.coordinates.equation
        below = [part.denominator for part in self.coordinates.state]
        divisors = [equation.u0] * self.coordinates.is_product
        return [*below, *self.u.needed(), *(n.numerator for n in (*self.v.nonzero(), *divisors))]


def _coordinates(
    problem: InitialValueProblem, forms: Sequence[Poly], is_product: bool
) -> Coordinates | None:
    """If the forms' u obeys a Riccati equation of its own, and drives one for v."""
    system, field = problem.system, problem.field
    state, (first, v) = in_forms(system, forms), forms
    u = field.reduce(first * v) if is_product else first
    z = Fraction(field, field.scratch)
    named = {X: z / field.ring.gen(Y) if is_product else z}
    base, fibre = (
        composed(composed(system.rate_of(form), dict(zip(PLANE, state, strict=True))), named)
        for form in (u, v)
    )
    is_polynomial = all(field.is_number(rate.denominator) for rate in (base, fibre))
    if not is_polynomial or degree_in(base.numerator, [Y]) > 0:
        return None
    if degree_in(base.numerator, [Z]) > 2 or degree_in(fibre.numerator, [Y]) > 2:
        return None
    p0, p1, k = fibre.coefficients_in(Y, 3)
    equation = DrivenEquation(base, p0, p1, k, problem.at_start(u), problem.at_start(v))
    return None if is_product and not equation.u0 else Coordinates(equation, state, is_product)


def _fibred(given: InitialValueProblem) -> Iterator[Coordinates]:
    if given.system.dimension == 2:
        problem = given.fresh()
        forms = autonomous_forms(problem.system)
        yield from filter(None, (_coordinates(problem, pair, False) for pair in forms))


def _by_lines(problem: InitialValueProblem, lines: Sequence[Poly]) -> Iterator[Coordinates]:
    if problem.system.dimension != 2:
        return
    system, field = problem.system, problem.field
    for first, second in permutations(lines, 2):
        product = field.reduce(first * second)
        is_driver = not field.reduce(cross(product, system.derivative(product)))
        if is_driver and field.reduce(cross(first, second)):
            own = problem.over(system.over_field(field.copy()))
            yield from filter(None, [_coordinates(own, (first, second), True)])


def _first_solution(options: Iterable[Coordinates], *, is_linear: bool) -> DrivenSolution | None:
    for option in options:
        equation = option.equation
        if bool(equation.k) == is_linear:
            continue
        # u comes first, while the field is small enough to take its rates.
        top, bottom = riccati(equation.base.coefficients_in(Z, 3), equation.u0)
        u = Quotient(top, (bottom,)).reduced()
        if v := solve_quadrature(equation) if is_linear else solve_riccati(equation):
            return DrivenSolution(option, u, v)
    return None


def solve_over_a_form(problem: InitialValueProblem) -> DrivenSolution | None:
    """A Riccati equation that a linear form drives."""
    return _first_solution(_fibred(problem), is_linear=False)


def solve_over_a_product(
    problem: InitialValueProblem, lines: Sequence[Poly]
) -> DrivenSolution | None:
    """A Riccati equation that the product of two of the invariant lines drives."""
    return _first_solution(_by_lines(problem, lines), is_linear=False)


def solve_by_quadrature(problem: InitialValueProblem) -> DrivenSolution | None:
    """A linear equation that a linear form drives."""
    return _first_solution(_fibred(problem), is_linear=True)
