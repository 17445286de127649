"""Proofs that an equilibrium with imaginary eigenvalues is a centre, by Darboux's method.

A linear relation among the cofactors of invariant curves gives a first integral, a product of
their powers. Only two complex branches pass through the point, and they must have equal powers,
so a power of the integral is analytic there: the point is a centre (Poincaré and Lyapunov). A
relation that takes in the divergence gives an integrating factor, which proves as much if it is
analytic and not zero at the point (Reeb).
"""

from functools import cached_property

from flint import arb

from eigenvariety.errors import LimitReached
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.solver.eigenfunctions import Spectrum, search
from eigenvariety.solver.equilibria.local import may_vanish
from eigenvariety.solver.plane import PLANE


class CentreTest:
    """Looks for the invariant lines and conics once, when a point first needs them."""

    def __init__(self, system: System) -> None:
        self.system = system

    @cached_property
    def _lines(self) -> Spectrum:
        return search(self.system, 1)

    @cached_property
    def _conics(self) -> Spectrum:
        """Only the lines, where the system's degree makes the search for conics too large."""
        try:
            return search(self.system, 2)
        except LimitReached:
            return self._lines

    def proves(self, point: list[arb]) -> bool:
        return _is_centre(self._lines, point) or _is_centre(self._conics, point)


def _misses(spectrum: Spectrum, curve: Poly, point: list[arb]) -> bool:
    return spectrum.field.is_embedded and not may_vanish(spectrum.field, curve, PLANE, point)


def _is_centre(spectrum: Spectrum, point: list[arb]) -> bool:
    curves = [c for c in spectrum.invariants if spectrum.is_explicit(c.polynomial)]
    if spectrum.invariant_pencils:  # a rational first integral
        return True
    if spectrum.field.dependencies([curve.cofactor.numerator for curve in curves]):
        return True
    divergence = sum(map(Poly.derivative, spectrum.system.rates, PLANE))
    apart = [c.cofactor.numerator for c in curves if _misses(spectrum, c.polynomial, point)]
    return bool(spectrum.field.dependencies([*apart, divergence]))
