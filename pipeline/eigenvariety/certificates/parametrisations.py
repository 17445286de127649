"""Polynomial parametrisations of three families, with eigenpairs. They are witnesses to check.

The form u = x + s·y obeys u' = a·u + b·u² exactly when s is a root of three quadratics:

    b1·s² + (a1 − b2)·s − a2,    2·b3·s² + (2·a3 − b4)·s − a4,    b4·s² + (a4 − 2·b5)·s − 2·a5.

Then a = a1 + s·b1 and b = a3 + s·b3, and u/(a + b·u) has eigenvalue a.
"""

from dataclasses import dataclass

from eigenvariety.checker.ansatz import COEFFICIENTS
from eigenvariety.odes import Eigenpair
from eigenvariety.polynomials import Poly, ring

STATE = ("x", "y")


@dataclass(frozen=True)
class Parametrisation:
    """The ten coefficients, in terms of the parameters and of those coefficients that are free."""

    parameters: tuple[str, ...]
    coefficients: tuple[Poly, ...]
    eigenpairs: tuple[Eigenpair, ...]


def _logistic_pair(u: Poly, a: Poly, b: Poly) -> Eigenpair:
    return Eigenpair(a, u, a + b * u)


def one_closed_form() -> Parametrisation:
    """The three quadratics share a root s."""
    s, a1, _, a3, _, _, b1, b2, b3, b4, b5, x, y = ring(("s", *COEFFICIENTS, *STATE)).gens()
    a, b = a1 + s * b1, a3 + s * b3
    coefficients = (a1, s * (a - b2), a3, s * (2 * b - b4), s * (s * b - b5), b1, b2, b3, b4, b5)
    return Parametrisation(("s",), coefficients, (_logistic_pair(x + s * y, a, b),))


def two_closed_forms() -> Parametrisation:
    """The three quadratics share both roots, s and t."""
    s, t, a1, _, _, _, _, b1, _, b3, b4, _, x, y = ring(("s", "t", *COEFFICIENTS, *STATE)).gens()
    a2, b2 = -b1 * s * t, a1 + b1 * (s + t)
    a3, a4 = b4 / 2 - b3 * (s + t), -2 * b3 * s * t
    a5, b5 = -b4 * s * t / 2, (a4 + b4 * (s + t)) / 2
    pairs = tuple(_logistic_pair(x + r * y, a1 + r * b1, a3 + r * b3) for r in (s, t))
    return Parametrisation(("s", "t"), (a1, a2, a3, a4, a5, b1, b2, b3, b4, b5), pairs)


def radial_quadratic_part() -> Parametrisation:
    """The quadratic part is ℓ·(x, y), and s and t are the roots of the first quadratic.

    Then x + s·y has cofactor a + ℓ, and the line det A + ℓ·adj(A)·(x, y) has cofactor ℓ.
    """
    s, t, a1, _, _, a4, _, b1, _, _, b4, _, x, y = ring(("s", "t", *COEFFICIENTS, *STATE)).gens()
    a2, b2, zero = -b1 * s * t, a1 + b1 * (s + t), 0 * s
    line = a1 * b2 - a2 * b1 + (b4 * b2 - a4 * b1) * x + (a4 * a1 - b4 * a2) * y
    pairs = tuple(Eigenpair(a1 + r * b1, x + r * y, line) for r in (s, t))
    return Parametrisation(("s", "t"), (a1, a2, b4, a4, zero, b1, b2, zero, b4, a4), pairs)
