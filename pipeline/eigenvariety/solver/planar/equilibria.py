"""The real equilibria of a system, exactly, each with its character."""

from collections.abc import Iterator, Sequence
from itertools import count, product

from flint import acb, ctx, fmpq_poly

from eigenvariety.arithmetic.fields import Tower
from eigenvariety.arithmetic.fields.gcd import univariate_gcd
from eigenvariety.arithmetic.fields.roots import RealRoot, precisions, real_roots
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import substitute, to_univariate
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.equilibria import PRECISION, RestPoint
from eigenvariety.solver.planar.centres import CentreTest
from eigenvariety.solver.planar.plane import PLANE, X, Y, with_rates
from eigenvariety.solver.planar.stability import (
    CENTRE,
    CENTRE_OR_FOCUS,
    classify,
    classify_by_intervals,
    linearisation,
)
from eigenvariety.solver.taylor import VectorField
from eigenvariety.solver.variables import tower_for


class _NotSeparated(Exception):
    """Two common zeros have the same x - shear y."""


def _resultant(f: Poly, g: Poly, kept: int) -> fmpq_poly:
    return to_univariate(f.resultant(g, Y if kept == X else X), kept)


def _exact_point(sheared: System, shear: int, root: RealRoot) -> tuple[Tower, tuple[Poly, Poly]]:
    """The common zero of the sheared polynomials over a root of their resultant."""
    tower, y = tower_for(sheared), sheared.coordinates[1]
    u = tower.real_root_alone(root.polynomial, acb(root.ball()))
    common = univariate_gcd(tower, *(tower.evaluate(rate, X, u) for rate in sheared.field))
    line = tower.quotient(common, univariate_gcd(tower, common, common.derivative(Y)))
    if degree_in(line, [Y]) != 1:
        raise _NotSeparated
    return tower, (u + shear * (y - line), y - line)


def _locate(
    f: Poly, g: Poly, sides: Sequence[Sequence[RealRoot]], shear: int, root: RealRoot
) -> tuple[RealRoot, RealRoot]:
    """The one common zero at which x - shear y is the root, among the candidates for x and y."""
    for bits in precisions():
        with ctx.workprec(bits):
            u, balls = root.ball(), ([(r, r.ball()) for r in side] for side in sides)
            pairs = product(*balls)
            kept = [((a, b), [x, y]) for (a, x), (b, y) in pairs if u.overlaps(x - shear * y)]
            if len(kept) > 1:
                field = VectorField([f, g], PLANE)
                kept = [(p, box) for p, box in kept if all(v.contains(0) for v in field(box))]
        if len(kept) == 1:
            break
    return kept[0][0]


def _rest_points(system: System, resting: Poly, shear: int) -> Iterator[RestPoint]:
    (x, y), (f, g) = system.coordinates, (rate / resting for rate in system.field)
    rates = (substitute(poly, {X: x + shear * y}) if shear else poly for poly in (f, g))
    sheared = with_rates(system, *rates)
    if all(degree_in(poly, [Y]) < system.degree_of(poly) for poly in sheared.field):
        raise _NotSeparated  # the resultant could have roots that come from infinity
    roots = real_roots(_resultant(sheared.field[0], sheared.field[1], X))
    # Over a simple root lies just one zero, and intervals almost always settle its type.
    exacts = [_exact_point(sheared, shear, root) if times > 1 else None for root, times in roots]
    if not roots:
        return
    xs = real_roots(_resultant(f, g, X)) if shear else roots
    sides = [[r for r, _ in side] for side in (xs, real_roots(_resultant(f, g, Y)))]
    centres, invariants = CentreTest(system), linearisation(system)
    for (root, multiplicity), exact in zip(roots, exacts, strict=True):
        point = _locate(f, g, sides, shear, root)
        balls = [coordinate.ball() for coordinate in point]
        character = classify_by_intervals(invariants, balls)
        if character is None:
            tower, (x, y) = exact or _exact_point(sheared, shear, root)
            if not tower.evaluate(tower.evaluate(resting, X, x), Y, y):
                continue
            character = classify(system, tower, (x, y), multiplicity)
        if character == CENTRE_OR_FOCUS and centres.proves(balls):
            character = CENTRE
        yield RestPoint(point, balls, *character)


def find_equilibria(system: System) -> tuple[list[RestPoint], list[Poly]]:
    """The isolated real equilibria, and the curves over Q on which the whole field vanishes."""
    if system.degree < 0:
        return [], [system.field[0]]
    resting = system.field[0].gcd(system.field[1])
    curves = [factor for factor, _ in resting.factor()[1]]
    if any((side / resting).is_constant() for side in system.field):
        return [], curves
    for shear in count():
        try:
            with ctx.workprec(PRECISION):
                points = list(_rest_points(system, resting, shear))
        except _NotSeparated:
            continue
        break
    return sorted(points, key=lambda point: [float(ball) for ball in point.balls]), curves
