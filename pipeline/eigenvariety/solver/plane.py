"""The places of z, x and y in the ring of a planar problem, whatever the user calls them."""

from dataclasses import replace

from eigenvariety.arithmetic.fields import SCRATCH
from eigenvariety.odes import System, jacobian_minors
from eigenvariety.polynomials import Poly

Z, X, Y = SCRATCH, 1, 2
PLANE = (X, Y)


def with_rates(system: System, f: Poly, g: Poly) -> System:
    """x' = f, y' = g in the same variables."""
    return replace(system, rates=(f, g))


def cross(first: Poly, second: Poly) -> Poly:
    """The Jacobian determinant of two polynomials in x and y. It is not reduced."""
    return jacobian_minors([list(map(poly.derivative, PLANE)) for poly in (first, second)])[0]
