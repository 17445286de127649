"""Proofs that an equilibrium with imaginary eigenvalues is a centre, by Darboux's method.

A linear relation among the cofactors of invariant curves gives a first integral, a product of
their powers. Only two complex branches pass through the point, and they must have equal powers,
so a power of the integral is analytic there: the point is a centre (Poincaré and Lyapunov). A
relation that takes in the divergence gives an integrating factor, which proves as much if it is
analytic and not zero at the point (Reeb).
"""

from contextlib import suppress
from functools import cached_property
from math import prod

from flint import acb, arb

from eigenvariety.errors import LimitReached
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.solver.curves import Curve
from eigenvariety.solver.planar.darboux import invariant_curves
from eigenvariety.solver.planar.plane import PLANE
from eigenvariety.solver.variables import tower_for

# Curves over larger fields are left out, as the roots of several would be slow to combine.
MAX_CURVE_FIELD = 4


class CentreTest:
    """Looks for the invariant lines and conics once, when a point first needs them."""

    def __init__(self, system: System) -> None:
        self.system, self.tower = system, tower_for(system)

    @cached_property
    def _curves(self) -> list[Curve]:
        return invariant_curves(self.system, self.tower, 2)

    @cached_property
    def _cofactors(self) -> dict[Curve, Poly]:
        exact = {}
        with suppress(LimitReached):
            for curve in self._curves:
                if curve.minimal.degree() <= MAX_CURVE_FIELD:
                    exact[curve] = curve.exact(curve.cofactor, self.tower)
        return exact

    def _misses(self, curve: Curve, point: list[arb]) -> bool:
        terms = curve.enclosed(curve.polynomial, self.system, self.tower).items()
        x, y = point
        return sum((c * prod([x] * a + [y] * b) for (a, b), c in terms), acb(0)) != 0

    def proves(self, point: list[arb]) -> bool:
        if any(curve.in_pencil for curve in self._curves):  # a rational first integral
            return True
        if self.tower.dependencies(list(self._cofactors.values())):
            return True
        divergence = sum(map(Poly.derivative, self.system.field, PLANE))
        apart = [k for curve, k in self._cofactors.items() if self._misses(curve, point)]
        return bool(self.tower.dependencies([*apart, divergence]))
