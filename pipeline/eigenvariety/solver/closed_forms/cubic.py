"""Inversion of two eigenfunctions through a cubic, in its trigonometric form.

Let an invariant line join two equilibria. Write the state as the first of them plus r (s d + n),
with d along the line and n across it. The method applies if one eigenfunction gives r from s, and
if σ = s + shift obeys σ³ + p σ + q(t) = 0 with p constant. Then σ stays in one interval on which
that cubic is monotone, so the initial point fixes the branch.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations

from flint import fmpq

from eigenvariety.arithmetic.fields import Field
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import coefficients_in, substitute
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.closed_forms.elementary import Quotient
from eigenvariety.solver.closed_forms.inversion import Coordinates, charts, eliminate, in_time
from eigenvariety.solver.closed_forms.projective import homogenised
from eigenvariety.solver.eigenfunctions import Spectrum
from eigenvariety.solver.equilibria.finder import Equilibria
from eigenvariety.solver.exponential_sums.sums import ExpSum
from eigenvariety.solver.plane import X, Y, Z
from eigenvariety.solver.variables import InitialValueProblem, Point, at_point, value_places

RationalPoint = tuple[fmpq, fmpq]


@dataclass(frozen=True)
class Cubic:
    """The solution. ``coordinates`` are written in z for s and e1 for exp(rate t)."""

    field: Field
    coordinates: tuple[tuple[Poly, Poly], ...]  # each is the centre's plus this quotient
    centre: RationalPoint
    rate: Poly
    shift: Quotient
    p: Quotient
    q: Quotient
    sigma0: Quotient
    description: str = "inverting two eigenfunctions, through a cubic"


def _is_constant(quotient: Quotient) -> bool:
    top, bottom = quotient.numerator, quotient.denominator()
    return top.derivative() * bottom == top * bottom.derivative()


def _from_centre(
    system: System, chart: Coordinates, centre: RationalPoint, other: RationalPoint, start: Point
) -> Iterator[tuple[Cubic, bool]]:
    """Solutions, each with whether it is free of 0/0 at t = 0."""
    field, (dx, dy) = chart[0].eigenvalue.field, (other[0] - centre[0], other[1] - centre[1])
    (x, y), z = system.coordinates, field.scratch
    e1 = value_places(field)[0]
    along = dx * (x - centre[0]) + dy * (y - centre[1])
    across = dx * (y - centre[1]) - dy * (x - centre[0])
    if system.derivative(across) % across or not at_point(across, start):
        return

    def at_start(poly: Poly) -> Poly:
        return at_point(poly, start).numerator

    direction = (dx * z - dy, dy * z + dx)
    place = {X: centre[0] + y * direction[0], Y: centre[1] + y * direction[1]}
    relation = eliminate(field, chart, place, [Y])
    if not relation or relation.degree != 3:
        return
    d, c, b, a = in_time(system, relation, start)
    if not a:
        return
    shift = Quotient(b, (a * 3,)).reduced()
    p = Quotient(a * c * 3 - b * b, (a * 3, a)).reduced()
    q = Quotient(b**3 * 2 - a * b * c * 9 + a * a * d * 27, (a * 27, a, a)).reduced()
    if not (_is_constant(shift) and _is_constant(p)):
        return
    s0 = Quotient(ExpSum.of(field, at_start(along)), (ExpSum.of(field, at_start(across)),))
    for pair in chart:
        level = pair.numerator * at_start(pair.denominator)
        level -= field.ring.gen(e1) * pair.denominator * at_start(pair.numerator)
        level = field.reduce(substitute(level, place))
        while level and not level % y:
            level /= y
        if degree_in(level, [Y]) == 1:
            constant, slope = coefficients_in(level, Y)
            if not field.is_real(level):  # r is real all the same
                constant, slope = (
                    field.real_and_imaginary(field.reduce(part * field.conjugate(slope)))[0]
                    for part in (constant, slope)
                )
            coordinates = tuple((-constant * side, slope) for side in direction)
            sigma0 = s0.plus(shift).reduced()
            at_zero = homogenised(
                slope.subs({e1: 1}),
                s0.numerator,
                s0.denominator(),
                degree_in(slope, [Z]),
            )
            yield (
                Cubic(field, coordinates, centre, pair.eigenvalue.numerator, shift, p, q, sigma0),
                bool(at_zero),
            )


def solve_by_cubic(problem: InitialValueProblem, spectrum: Spectrum) -> Cubic | None:
    """The solution from two independent eigenfunctions with a real eigenvalue each."""
    if problem.system.dimension != 2 or not problem.field.is_number_field:
        return None
    if spectrum.independent < 2 or (chart := next(charts(spectrum), None)) is None:
        return None
    if not all(f.eigenvalue and spectrum.field.is_real(f.eigenvalue.numerator) for f in chart):
        return None
    system = spectrum.system
    equilibria = Equilibria(system).isolated
    points = [
        (-x.polynomial[0] / x.polynomial[1], -y.polynomial[0] / y.polynomial[1])
        for x, y in (rest.point for rest in equilibria)
        if x.polynomial.degree() == y.polynomial.degree() == 1
    ]
    fallback = None
    for centre, other in permutations(points, 2):
        for cubic, is_regular in _from_centre(system, chart, centre, other, problem.start):
            if is_regular:
                return cubic
            fallback = fallback or cubic
    return fallback
