"""Arctangents in a formula, rewritten so that they do not jump at a pole of their argument."""

from collections.abc import Container, Mapping

import sympy
from sympy import Dummy, Expr, Symbol, atan, cos, sin, sqrt

from eigenvariety.polynomials.sympy_products import parts_of, substituted
from eigenvariety.solver.models.forms import tidy
from eigenvariety.solver.models.start import at


def unwound(
    formula: Expr, t: Symbol, start: Mapping[Symbol, Expr], edges: Container[Expr] = ()
) -> Expr:
    """The same near the start. Each arctangent is the angle of a point, which is followed.

    A solution ends where one of the ``edges`` vanishes, so their zeros do not count.
    """

    def followed(call: Expr) -> Expr:
        above, below = sympy.fraction(sympy.together(call.args[0]))
        tangents = [part for part in call.atoms(sympy.tan) if part.has(t)]
        angle = _winding(above, below, tangents[0], t) if len(tangents) == 1 else None
        if angle is not None:
            return angle + at(call - angle, point)
        if _has_no_zero(below, t, edges):
            return call
        return _within_a_turn(above, below, point) + at(call, point)

    point, calls = dict(start), {part for part in parts_of(formula) if isinstance(part, atan)}
    return substituted(formula, {call: followed(call) for call in calls if call.has(t)})


def _has_no_zero(function: Expr, t: Symbol, edges: Container[Expr]) -> bool:
    bases = (f.as_base_exp()[0] for f in sympy.Mul.make_args(function))
    return all(base in edges or not base.has(t) for base in bases)


def _winding(above: Expr, below: Expr, tangent: Expr, t: Symbol) -> Expr | None:
    """For (a·T + b)/(c·T + d) with T = tan θ, up to a constant.

    The point is P·exp(iθ) + Q·exp(−iθ), where |P|² − |Q|² = ad − bc. If that is positive, the
    point over P·exp(iθ) stays in the right half plane.
    """
    name = Dummy()
    lines = [part.xreplace({tangent: name}) for part in (above, below)]
    (a, b), (c, d) = ((line.diff(name), line.xreplace({name: sympy.S.Zero})) for line in lines)
    if sympy.Tuple(a, b, c, d).has(name, t):
        return None
    determinant = tidy(a * d - b * c, ())
    sign = sqrt(determinant**2) / determinant
    a, b, theta = sign * a, sign * b, tangent.args[0]
    p, q, r, s = d + a, b - c, d - a, b + c  # 2P = p + iq and 2Q = r + is
    u, v = (sympy.expand_mul(part) for part in (p * r + q * s, p * s - q * r))
    real = sympy.expand_mul(p * p + q * q) + u * cos(2 * theta) + v * sin(2 * theta)
    return sign * (theta + atan((v * cos(2 * theta) - u * sin(2 * theta)) / real))


def _within_a_turn(above: Expr, below: Expr, start: dict[Symbol, Expr]) -> Expr:
    """The angle since the start, by its half: it jumps only once it reaches ±π."""
    y, x = at(above, start), at(below, start)
    size = x * x + y * y
    along, across = (below * x + above * y) / size, (above * x - below * y) / size
    return 2 * atan(across / (along + sqrt((above**2 + below**2) / size)))
