"""The real equilibria of a planar system over Q, from resultants and interval arithmetic.

A number field is built only for a point that intervals cannot classify.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import count, product

from flint import ctx, fmpq_poly

from eigenvariety.arithmetic.fields import Field, rational_functions
from eigenvariety.arithmetic.fields.embedded import real_root
from eigenvariety.arithmetic.fields.gcd import univariate_gcd
from eigenvariety.arithmetic.fields.roots import RealRoot, precisions, real_roots
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import substitute, to_univariate
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.equilibria.centres import CentreTest
from eigenvariety.solver.equilibria.points import PRECISION, RestPoint, in_order
from eigenvariety.solver.equilibria.stability import (
    character,
    classify_by_intervals,
    linearisation,
)
from eigenvariety.solver.numerics.taylor import VectorField
from eigenvariety.solver.plane import PLANE, X, Y, with_rates


class _NotSeparated(Exception):
    """Two common zeros have the same x - shear y."""


def _resultant(f: Poly, g: Poly, kept: int) -> fmpq_poly:
    return to_univariate(f.resultant(g, Y if kept == X else X), kept)


def _exact_point(sheared: System, shear: int, root: RealRoot) -> tuple[Field, tuple[Poly, Poly]]:
    """The common zero of the sheared polynomials over a root of their resultant."""
    field, y = sheared.coefficients.copy(), sheared.coordinates[1]
    u = real_root(field, root)
    common = univariate_gcd(field, *(field.evaluate(rate, X, u) for rate in sheared.rates))
    line = field.quotient(common, univariate_gcd(field, common, common.derivative(Y)))
    if degree_in(line, [Y]) != 1:
        raise _NotSeparated
    return field, (u + shear * (y - line), y - line)


def _locate(
    f: Poly, g: Poly, sides: Sequence[Sequence[RealRoot]], shear: int, root: RealRoot
) -> tuple[RealRoot, RealRoot]:
    """The one common zero at which x - shear y is the root, among the candidates for x and y."""
    for bits in precisions(PRECISION):  # The balls at that one are needed anyway.
        with ctx.workprec(bits):
            u, balls = root.ball(), ([(r, r.ball()) for r in side] for side in sides)
            pairs = product(*balls)
            kept = [((a, b), [x, y]) for (a, x), (b, y) in pairs if u.overlaps(x - shear * y)]
            if len(kept) > 1:
                flow = VectorField(rational_functions(), [f, g], PLANE)
                kept = [(p, box) for p, box in kept if all(v.contains(0) for v in flow(box))]
        if len(kept) == 1:
            break
    return kept[0][0]


def _rest_points(system: System, resting: Poly, shear: int) -> Iterator[RestPoint]:
    (x, y), (f, g) = system.coordinates, (rate / resting for rate in system.rates)
    rates = (substitute(poly, {X: x + shear * y}) if shear else poly for poly in (f, g))
    sheared = with_rates(system, *rates)
    if all(degree_in(poly, [Y]) < system.degree_of(poly) for poly in sheared.rates):
        raise _NotSeparated  # the resultant could have roots that come from infinity
    roots = real_roots(_resultant(sheared.rates[0], sheared.rates[1], X))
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
        if (found := classify_by_intervals(invariants, balls)) is None:
            field, (x, y) = exact or _exact_point(sheared, shear, root)
            if not field.evaluate(field.evaluate(resting, X, x), Y, y):
                continue
            local = replace(system, coefficients=field.as_base())
            times, is_centre = partial(int, multiplicity), partial(centres.proves, balls)
            found = character(local, (x, y), times, is_centre)
        yield RestPoint(point, balls, *found)


def by_resultants(system: System) -> tuple[list[RestPoint], list[Poly]]:
    """The isolated real equilibria, and the curves over Q on which the whole field vanishes."""
    if system.degree < 0:
        return [], [system.rates[0]]
    resting = system.rates[0].gcd(system.rates[1])
    curves = [factor for factor, _ in resting.factor()[1]]
    if any((side / resting).is_constant() for side in system.rates):
        return [], curves
    for shear in count():
        try:
            with ctx.workprec(PRECISION):
                points = list(_rest_points(system, resting, shear))
        except _NotSeparated:
            continue
        break
    return in_order(points), curves
