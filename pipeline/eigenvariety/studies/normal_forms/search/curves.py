"""The affine types over C of the numerator and the denominator of an eigenfunction."""

from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.terms import exponents_through


def curve_kind(system: System, poly: Poly) -> str:
    """The type for general values of the parameters."""
    if (degree := system.degree_of(poly)) < 2:
        return {2: "line", 3: "plane"}.get(system.dimension, "hyperplane") if degree else "constant"
    terms = system.coefficients_of(poly)
    c, p, q, pp, pq, qq = (terms.get(exponents, 0) for exponents in exponents_through(2, 2))
    if pq**2 != 4 * pp * qq:
        determinant = 4 * pp * qq * c + pq * p * q - pp * q**2 - qq * p**2 - c * pq**2
        return "hyperbola" if determinant else "crossing lines"
    if 2 * pp * q != pq * p or 2 * qq * p != pq * q:
        return "parabola"
    return "double line" if p**2 == 4 * pp * c and q**2 == 4 * qq * c else "parallel lines"


def squarefree(system: System, poly: Poly) -> Poly:
    """The same curve, without repeated factors."""
    repeated = poly
    for slope in system.gradient(poly):
        repeated = repeated.gcd(slope)
    return poly / repeated
