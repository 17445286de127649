"""One orbit that lies on a line or a conic, along which the motion is a Riccati equation."""

from collections.abc import Callable, Sequence
from typing import Any

from eigenvariety.arithmetic import linear
from eigenvariety.arithmetic.fields import Fraction, cleared
from eigenvariety.arithmetic.fields.factoring import degree
from eigenvariety.arithmetic.fields.reductions import random_reductions
from eigenvariety.odes.residues import ResidueSystem
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import dot
from eigenvariety.solver.closed_forms.elementary import Elementary, Quotient
from eigenvariety.solver.closed_forms.projective import homogenised, riccati
from eigenvariety.solver.plane import Z
from eigenvariety.solver.variables import TIME, InitialValueProblem, Point, at_point


def _jets(polys: Sequence[Any], derivative: Callable[[Any], Any]) -> list[list[Any]]:
    """A square table, whose row k has the k-th derivatives along the flow."""
    rows = [list(polys)]
    while len(rows) < len(polys):
        rows.append(list(map(derivative, rows[-1])))
    return rows


def _may_be_related(problem: InitialValueProblem, monomials: Sequence[Poly]) -> bool:
    """Monomials that are independent along the orbit modulo a prime are so in truth."""
    modular = ResidueSystem(problem.system, next(random_reductions(problem.field)))
    prime = modular.reduction.prime
    point = [modular.residue(value.numerator, value.denominator) % prime for value in problem.start]
    jets = _jets(list(map(modular.image, monomials)), modular.derivative)
    return linear.rank([[int(poly(*point)) for poly in row] for row in jets], prime) < len(jets)


def _orbit_curve(problem: InitialValueProblem) -> Poly | None:
    """The line or conic that holds the orbit of a moving point."""
    system, field = problem.system, problem.field
    for monomials in (system.monomials(n) for n in (1, 2)):
        if not _may_be_related(problem, monomials):
            continue
        jets = _jets(monomials, system.derivative)
        rows = (cleared(field, list(map(problem.at_start, row)))[0] for row in jets)
        for relation in field.kernel(rows, len(monomials)):
            curve = dot(relation, monomials)
            cofactor = Fraction(field, system.derivative(curve), curve)
            if not cofactor or field.is_number(cofactor.in_lowest_terms().denominator):
                return curve
    return None


def _parametrised(problem: InitialValueProblem, curve: Poly) -> Point:
    """The curve's points as functions of z, with the initial point at 0."""
    (x, y), (p, q) = problem.start, problem.velocity
    field = problem.field
    z, t = field.scratch, field.variable(TIME)
    if problem.system.degree_of(curve) == 1:
        return x + p * z, y + q * z
    # The second point of the conic on the line whose slope against the velocity is z.
    dx, dy = p - q * z, q + p * z
    chord = at_point(curve, (x + dx * t, y + dy * t))
    _, first, second = chord.coefficients_in(field.places[TIME], 3)
    return x - first * dx / second, y - first * dy / second


def solve_on_orbit(given: InitialValueProblem) -> Elementary | None:
    """For a planar system, from a point that is not an equilibrium."""
    if given.system.dimension != 2 or given.is_general:
        return None
    problem = given.with_parameters()
    if (curve := _orbit_curve(problem)) is None:
        return None
    system, field, point = problem.system, problem.field, _parametrised(problem, curve)
    moving = 0 if problem.velocity[0] else 1
    speed = at_point(system.rates[moving], point) / system.denominator
    rate = (speed / point[moving].derivative("scratch variable")).in_lowest_terms()
    if not field.is_number(rate.denominator) or degree(rate.numerator) > 2:
        return None
    n, d = riccati(rate.coefficients_in(Z, 3), Fraction(field, 0))
    order, (tops, scale) = system.degree_of(curve), cleared(field, point)
    x, y, bottom = (homogenised(poly, n, d, order) for poly in (*tops, scale))
    description = f"the orbit lies on an invariant {'line' if order == 1 else 'conic'}"
    return Elementary.of(description, [Quotient(x, (bottom,)), Quotient(y, (bottom,))])
