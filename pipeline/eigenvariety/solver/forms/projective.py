"""Flows that are linear in homogeneous coordinates: the family L, and one Riccati equation."""

from collections.abc import Sequence

from flint import fmpq_mat

from eigenvariety.arithmetic.fields import SCRATCH, Tower
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import as_rational, coefficients_in, dot
from eigenvariety.solver.exponentials.sums import ExpSum
from eigenvariety.solver.forms.motion import Motion, Quotient
from eigenvariety.solver.variables import Start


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
    c, a, b = coefficients_in(rate, SCRATCH, 3)
    eigenvalues = tower.quadratic_roots(tower.one, -a, b * c)
    numerator, denominator = linear_flow(
        tower, [[a, c], [-b, tower.zero]], eigenvalues, [start, tower.one]
    )
    return numerator, denominator


def homogenised(poly: Poly, top: ExpSum, bottom: ExpSum, degree: int) -> ExpSum:
    """bottom^degree times a polynomial in z at top/bottom."""
    terms = (
        top**k * bottom ** (degree - k) * c for k, c in enumerate(coefficients_in(poly, SCRATCH))
    )
    return sum(terms, top * 0)


def solve_projective(system: System, tower: Tower, start: Start) -> Motion | None:
    """x' = (A x + c) + x (w·x) is the image of a linear flow in one more dimension; so is L."""
    if system.degree > 2:
        return None
    affine = [*system.coordinates, tower.one]
    rows = [
        [tower.one * rate[monomial.monomial(0)] for monomial in affine] for rate in system.field
    ]
    quadratic = [rate - dot(row, affine) for rate, row in zip(system.field, rows, strict=True)]
    w = quadratic[0] // affine[0]
    if quadratic != [w * x for x in system.coordinates]:
        return None
    rows.append([*system.gradient(-w), tower.zero])
    eigenvalues = tower.roots(fmpq_mat([list(map(as_rational, row)) for row in rows]).charpoly())
    *tops, scale = linear_flow(tower, rows, eigenvalues, [*start, tower.one])
    method = "a linear flow" + (" in homogeneous coordinates" if system.degree == 2 else "")
    return Motion.of(method, (Quotient(top, (scale,)) for top in tops))
