"""Flows that are linear in homogeneous coordinates: the family L, and one Riccati equation."""

from collections.abc import Sequence

from flint import fmpq_mat

from eigenvariety.polynomials import Poly
from eigenvariety.solver.exact.ring import ONE, ZERO, coefficients_in, dot
from eigenvariety.solver.exact.sums import ExpSum
from eigenvariety.solver.exact.tower import Tower
from eigenvariety.solver.forms.motion import Motion, Quotient, Start
from eigenvariety.solver.system import System


def linear_flow(
    tower: Tower, matrix: Sequence[Sequence[Poly]], eigenvalues: Sequence[Poly], vector: list[Poly]
) -> list[ExpSum]:
    """exp(t M) times a vector, by Putzer's method, which needs no Jordan form."""
    flow = [ExpSum(tower, [])] * len(vector)
    weight = None
    for value in eigenvalues:
        growth = ExpSum.of(tower, rate=value)
        decay = ExpSum.of(tower, rate=-value)
        weight = growth if weight is None else growth * (decay * weight).integral()
        flow = [total + weight * entry for total, entry in zip(flow, vector, strict=True)]
        vector = [
            tower.reduce(dot(row, vector) - value * entry)
            for row, entry in zip(matrix, vector, strict=True)
        ]
    return flow


def riccati(tower: Tower, rate: Poly, start: Poly) -> tuple[ExpSum, ExpSum]:
    """n and d such that u = n/d solves u' = c + a u + b u², with d(0) = 1 and d' = -b n.

    ``rate`` is the right-hand side, as a polynomial in z.
    """
    c, a, b = coefficients_in(rate, "z", 3)
    eigenvalues = tower.quadratic_roots(ONE, -a, b * c)
    numerator, denominator = linear_flow(tower, [[a, c], [-b, ZERO]], eigenvalues, [start, ONE])
    return numerator, denominator


def homogenised(poly: Poly, name: str, top: ExpSum, bottom: ExpSum, degree: int) -> ExpSum:
    """bottom^degree times a polynomial in one unknown at top/bottom."""
    terms = (top**k * bottom ** (degree - k) * c for k, c in enumerate(coefficients_in(poly, name)))
    return sum(terms, top * 0)


def solve_projective(system: System, tower: Tower, start: Start) -> Motion | None:
    """All of L: x' = (A x + c) + x (w·x) is the image of a linear flow in three dimensions."""
    if system.degree > 2:
        return None
    a0, a1, a2, a3, a4, a5, b0, b1, b2, b3, b4, b5 = system.coefficients().values()
    if a5 or b3 or a3 != b4 or a4 != b5:
        return None
    matrix = fmpq_mat([[a1, a2, a0], [b1, b2, b0], [-a3, -a4, 0]])
    rows = [[ONE * entry for entry in row] for row in matrix.tolist()]
    x, y, scale = linear_flow(tower, rows, tower.roots(matrix.charpoly()), [*start, ONE])
    method = "a linear flow" + (" in homogeneous coordinates" if system.degree == 2 else "")
    return Motion.of(method, Quotient(x, (scale,)), Quotient(y, (scale,)))
