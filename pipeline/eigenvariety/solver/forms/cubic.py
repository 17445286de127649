"""Inversion of two eigenfunctions through a cubic, in its trigonometric form.

Let an invariant line join two equilibria. Write the state as the first of them plus r (s d + n),
with d along the line and n across it. The method applies if one eigenfunction gives r from s, and
if σ = s + shift obeys σ³ + p σ + q(t) = 0 with p constant. Then σ stays in one interval on which
that cubic is monotone, so the initial point fixes the branch.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations

from eigenvariety.polynomials import Poly
from eigenvariety.solver.eigenfunctions import Spectrum
from eigenvariety.solver.equilibria import RestPoint
from eigenvariety.solver.exact.ring import (
    ONE,
    VARIABLES,
    X,
    Y,
    Z,
    coefficients_in,
    conjugate,
    degree_in,
    real_and_imaginary,
    substitute,
)
from eigenvariety.solver.exact.sums import ExpSum
from eigenvariety.solver.forms.inversion import eliminate, in_time
from eigenvariety.solver.forms.motion import Quotient, Start, at_start
from eigenvariety.solver.forms.projective import homogenised
from eigenvariety.solver.system import Point, System


@dataclass(frozen=True)
class Cubic:
    """The solution. ``coordinates`` are written in z for s and e1 for exp(rate t)."""

    coordinates: tuple[tuple[Poly, Poly], ...]  # each is the centre's plus this quotient
    centre: Point
    rate: Poly
    shift: Quotient
    p: Quotient
    q: Quotient
    sigma0: Quotient
    method: str = "inverting two eigenfunctions, through a cubic"


def _is_constant(quotient: Quotient) -> bool:
    top, bottom = quotient.numerator, quotient.denominator()
    return top.derivative() * bottom == top * bottom.derivative()


def _from_centre(
    system: System, spectrum: Spectrum, centre: Point, other: Point, start: Start
) -> Iterator[tuple[Cubic, bool]]:
    """Solutions, each with whether it is free of 0/0 at t = 0."""
    tower, (dx, dy) = spectrum.tower, (other[0] - centre[0], other[1] - centre[1])
    along = dx * (X - centre[0]) + dy * (Y - centre[1])
    across = dx * (Y - centre[1]) - dy * (X - centre[0])
    if system.derivative(across) % across or not at_start(across, start):
        return
    direction = (dx * Z - dy, dy * Z + dx)
    place = {"x": centre[0] + Y * direction[0], "y": centre[1] + Y * direction[1]}
    first, second = spectrum.basis
    relation = eliminate(tower, (first, second), place, "y")
    if relation.degree != 3:
        return
    d, c, b, a = in_time(tower, relation, start)
    if not a:
        return
    shift = Quotient(b, (a * 3,)).reduced()
    p = Quotient(a * c * 3 - b * b, (a * 3, a)).reduced()
    q = Quotient(b**3 * 2 - a * b * c * 9 + a * a * d * 27, (a * 27, a, a)).reduced()
    if not (_is_constant(shift) and _is_constant(p)):
        return
    s0 = Quotient(
        ExpSum.of(tower, at_start(along, start)), (ExpSum.of(tower, at_start(across, start)),)
    )
    for pair in spectrum.basis:
        level = pair.numerator * at_start(pair.denominator, start)
        level -= VARIABLES["e1"] * pair.denominator * at_start(pair.numerator, start)
        level = tower.reduce(substitute(level, **place))
        while level and not level % Y:
            level /= Y
        if degree_in(level, "y") == 1:
            constant, slope = coefficients_in(level, "y")
            if level.derivative("i"):  # r is real all the same
                constant, slope = (
                    real_and_imaginary(tower.reduce(part * conjugate(slope)))[0]
                    for part in (constant, slope)
                )
            coordinates = tuple((-constant * side, slope) for side in direction)
            sigma0 = s0.plus(shift).reduced()
            at_zero = homogenised(
                substitute(slope, e1=ONE),
                "z",
                s0.numerator,
                s0.denominator(),
                degree_in(slope, "z"),
            )
            yield Cubic(coordinates, centre, pair.eigenvalue, shift, p, q, sigma0), bool(at_zero)


def solve_by_cubic(
    system: System, spectrum: Spectrum, equilibria: Sequence[RestPoint], start: Start
) -> Cubic | None:
    """The solution from two independent eigenfunctions with a real eigenvalue each."""
    if spectrum.independent < 2 or any(p.eigenvalue.derivative("i") for p in spectrum.basis):
        return None
    points = [
        (-x.polynomial[0] / x.polynomial[1], -y.polynomial[0] / y.polynomial[1])
        for x, y in (rest.point for rest in equilibria)
        if x.polynomial.degree() == y.polynomial.degree() == 1
    ]
    fallback = None
    for centre, other in permutations(points, 2):
        for cubic, is_regular in _from_centre(system, spectrum, centre, other, start):
            if is_regular:
                return cubic
            fallback = fallback or cubic
    return fallback
