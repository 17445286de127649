"""The real equilibria of a system, exactly, each with its character."""

from dataclasses import dataclass
from itertools import count

from flint import arb

from eigenvariety.dynamics.exact.ring import (
    X,
    Y,
    degree_in,
    plane_degree,
    substitute,
    to_univariate,
)
from eigenvariety.dynamics.exact.tower import Tower, root_balls
from eigenvariety.dynamics.stability import classify
from eigenvariety.dynamics.system import System
from eigenvariety.polynomials import Poly


@dataclass(frozen=True)
class RestPoint:
    """An isolated equilibrium, in a tower of its own."""

    tower: Tower
    point: tuple[Poly, Poly]
    kind: str
    stability: str

    def balls(self) -> list[arb]:
        """Enclosures to 256 bits, however much cancels in the coordinates."""
        return [self.tower.accurate(value, 256).real for value in self.point]

    def attracts(self, direction: int) -> bool:
        """Whether it is a hyperbolic sink in that direction of time."""
        return self.kind in ("node", "focus") and (self.stability == "stable") == (direction > 0)


def _common_zeros(f: Poly, g: Poly, shear: int) -> list[tuple[Tower, Poly, Poly]] | None:
    """The real zeros of two coprime polynomials, or None if x - shear y does not separate them."""
    f, g = (substitute(poly, x=X + shear * Y) for poly in (f, g))
    if all(degree_in(poly, "y") < plane_degree(poly) for poly in (f, g)):
        return None  # the resultant could have roots that come from infinity
    zeros = []
    for factor, _ in to_univariate(f.resultant(g, "y"), "x").factor()[1]:
        for ball in (ball for ball in root_balls(factor) if ball.imag.is_zero()):
            tower = Tower()
            x = tower.real_root_alone(factor, ball)
            common = tower.univariate_gcd(tower.evaluate(f, "x", x), tower.evaluate(g, "x", x))
            line = tower.quotient(common, tower.univariate_gcd(common, common.derivative("y")))
            if degree_in(line, "y") != 1:
                return None
            zeros.append((tower, x + shear * (Y - line), Y - line))
    return zeros


def find_equilibria(system: System) -> tuple[list[RestPoint], list[Poly]]:
    """The isolated real equilibria, and the curves over Q on which the whole field vanishes."""
    if system.degree < 0:
        return [], [system.f]
    resting = system.f.gcd(system.g)
    curves = [factor for factor, _ in resting.factor()[1]]
    f, g = system.f / resting, system.g / resting
    if f.is_constant() or g.is_constant():
        return [], curves
    zeros = next(z for shear in count() if (z := _common_zeros(f, g, shear)) is not None)
    points = [
        RestPoint(tower, (x, y), *classify(system, tower, (x, y)))
        for tower, x, y in zeros
        if tower.evaluate(tower.evaluate(resting, "x", x), "y", y)
    ]
    return sorted(points, key=lambda point: [float(ball) for ball in point.balls()]), curves
