"""The real equilibria of a system, exactly, each with its character."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, product

from flint import acb, arb, ctx, fmpq_poly

from eigenvariety.polynomials import Poly
from eigenvariety.solver.exact.ring import (
    X,
    Y,
    degree_in,
    plane_degree,
    substitute,
    to_univariate,
)
from eigenvariety.solver.exact.roots import RealRoot, precisions, real_roots
from eigenvariety.solver.exact.tower import Tower
from eigenvariety.solver.stability import classify, classify_by_intervals
from eigenvariety.solver.system import System
from eigenvariety.solver.taylor import VectorField

PRECISION = 512


@dataclass(frozen=True)
class RestPoint:
    """An isolated equilibrium."""

    point: tuple[RealRoot, RealRoot]
    balls: list[arb]
    kind: str
    stability: str

    def attracts(self, direction: int) -> bool:
        """Whether it is a hyperbolic sink in that direction of time."""
        return self.kind in ("node", "focus") and (self.stability == "stable") == (direction > 0)


class _NotSeparated(Exception):
    """Two common zeros have the same x - shear y."""


def _resultant(f: Poly, g: Poly, kept: str) -> fmpq_poly:
    return to_univariate(f.resultant(g, "y" if kept == "x" else "x"), kept)


def _exact_point(f: Poly, g: Poly, shear: int, root: RealRoot) -> tuple[Tower, tuple[Poly, Poly]]:
    """The common zero of the sheared polynomials over a root of their resultant."""
    tower = Tower()
    u = tower.real_root_alone(root.polynomial, acb(root.ball()))
    common = tower.univariate_gcd(tower.evaluate(f, "x", u), tower.evaluate(g, "x", u))
    line = tower.quotient(common, tower.univariate_gcd(common, common.derivative("y")))
    if degree_in(line, "y") != 1:
        raise _NotSeparated
    return tower, (u + shear * (Y - line), Y - line)


def _locate(f: Poly, g: Poly, shear: int, root: RealRoot) -> tuple[RealRoot, RealRoot]:
    """The one common zero at which x - shear y is the root, among all the real candidates."""
    sides = [[r for r, _ in real_roots(_resultant(f, g, kept))] for kept in "xy"]
    for bits in precisions():
        with ctx.workprec(bits):
            field, u = VectorField([f, g], ("x", "y")), root.ball()
            kept = [
                (a, b)
                for (a, x), (b, y) in product(*([(r, r.ball()) for r in side] for side in sides))
                if u.overlaps(x - shear * y) and all(value.contains(0) for value in field([x, y]))
            ]
        if len(kept) == 1:
            break
    return kept[0]


def _rest_points(system: System, resting: Poly, shear: int) -> Iterator[RestPoint]:
    f, g = system.f / resting, system.g / resting
    sheared = [substitute(poly, x=X + shear * Y) for poly in (f, g)]
    if all(degree_in(poly, "y") < plane_degree(poly) for poly in sheared):
        raise _NotSeparated  # the resultant could have roots that come from infinity
    for root, multiplicity in real_roots(_resultant(sheared[0], sheared[1], "x")):
        # Over a simple root lies just one zero, and intervals almost always settle its type.
        exact = _exact_point(sheared[0], sheared[1], shear, root) if multiplicity > 1 else None
        point = _locate(f, g, shear, root)
        balls = [coordinate.ball() for coordinate in point]
        character = classify_by_intervals(system, balls)
        if character is None:
            tower, (x, y) = exact or _exact_point(sheared[0], sheared[1], shear, root)
            if not tower.evaluate(tower.evaluate(resting, "x", x), "y", y):
                continue
            character = classify(system, tower, (x, y), multiplicity)
        yield RestPoint(point, balls, *character)


def find_equilibria(system: System) -> tuple[list[RestPoint], list[Poly]]:
    """The isolated real equilibria, and the curves over Q on which the whole field vanishes."""
    if system.degree < 0:
        return [], [system.f]
    resting = system.f.gcd(system.g)
    curves = [factor for factor, _ in resting.factor()[1]]
    if any((side / resting).is_constant() for side in (system.f, system.g)):
        return [], curves
    for shear in count():
        try:
            with ctx.workprec(PRECISION):
                points = list(_rest_points(system, resting, shear))
        except _NotSeparated:
            continue
        break
    return sorted(points, key=lambda point: [float(ball) for ball in point.balls]), curves
