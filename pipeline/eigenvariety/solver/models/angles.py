"""Angles in a formula: arctangents that jump at a pole, and complex powers that jump at a cut."""

from collections.abc import Container, Mapping, Set

import sympy
from sympy import Dummy, Expr, S, Symbol, atan, cos, sin, sqrt

from eigenvariety.odes.lifting.calculus import derivative
from eigenvariety.polynomials.sympy_parts import holds, is_finite, parts_of, symbols_in
from eigenvariety.polynomials.sympy_products import (
    multiplied,
    product_of,
    quotient,
    raised,
    substituted,
)
from eigenvariety.solver.models.forms import LogSum, tidy
from eigenvariety.solver.models.start import at


def unwound(
    formula: Expr,
    t: Symbol,
    start: Mapping[Symbol, Expr],
    edges: Container[Expr] = (),
    smooth: Container[Expr] = (),
) -> Expr:
    """The same near the start. Each arctangent is the angle of a point, which is followed.

    A solution ends where one of the ``edges`` vanishes, so their zeros do not count. The
    ``smooth`` arctangents are known not to jump.
    """

    def followed(call: Expr) -> Expr:
        above, below = sympy.fraction(sympy.together(call.args[0]))
        tangents = [part for part in call.atoms(sympy.tan) if part.has(t)]
        angle = _winding(above, below, tangents[0], t) if len(tangents) == 1 else None
        if angle is not None:
            return angle + at(call - angle, point)
        if _has_no_zero(below, t, edges):
            return call
        if (angle := _along_a_line(above, below, t)) is not None:
            return angle + at(call - angle, point)
        return _within_a_turn(above, below, point) + at(call, point)

    point, calls = dict(start), {part for part in parts_of(formula) if isinstance(part, atan)}
    moving = (call for call in calls if call.has(t) and call not in smooth)
    return substituted(formula, {call: followed(call) for call in moving})


def continued(formula: Expr, t: Symbol, start: dict[Symbol, Expr]) -> Expr:
    """The same near the start. A factor whose square is under a root passes through zero."""
    names = {}
    for root in parts_of(formula):
        if root.is_Pow and root.exp.is_Rational and root.exp.q == 2:
            powers = (f for f in sympy.Mul.make_args(root.base) if f.is_Pow and f.exp.is_Integer)
            squares = {f: at(f, start) for f in powers if f.exp.is_even and t in symbols_in(f)}
            ratios = [(quotient(f.base, at(f.base, start)), f.exp * root.exp) for f in squares]
            if squares and all(first != 0 and is_finite(first) for first in squares.values()):
                inner = multiplied(*(squares.get(f, f) for f in sympy.Mul.make_args(root.base)))
                names[root] = product_of([*ratios, (inner, root.exp)])
    return substituted(formula, names)


def without_poles(function: LogSum, start: dict[Symbol, Expr]) -> LogSum:
    """Up to a constant, with the other quotient in each arctangent whose own is infinite there."""
    calls = (part for part in parts_of(function.rest) if type(part) is atan)
    poles = (call for call in calls if not is_finite(at(call.args[0], start)))
    names = {call: -atan(raised(call.args[0], -1)) for call in poles}
    return function._replace(rest=substituted(function.rest, names))


def may_cross_a_cut(formula: Expr, moving: Set[Symbol]) -> bool:
    """Whether it holds a logarithm or a fractional power of a complex function."""
    parts = parts_of(formula)
    if not any(part is sympy.I for part in parts):
        return False
    calls = (p for p in parts if type(p) is sympy.log or (p.is_Pow and not p.exp.is_Integer))
    bases = (call.args[0] for call in calls)
    return any(holds(b, type(sympy.I)) and not moving.isdisjoint(symbols_in(b)) for b in bases)


def _has_no_zero(function: Expr, t: Symbol, edges: Container[Expr]) -> bool:
    bases = (f.as_base_exp()[0] for f in sympy.Mul.make_args(function))
    return all(base in edges or not base.has(t) for base in bases)


def _as_lines(above: Expr, below: Expr, part: Expr, t: Symbol) -> list[Expr] | None:
    """Constants such that they are a·part + b and c·part + d."""
    name = Dummy()
    lines = [side.xreplace({part: name}) for side in (above, below)]
    found = [c for line in lines for c in (derivative(line, name), line.xreplace({name: S.Zero}))]
    return None if sympy.Tuple(*found).has(name, t) else found


def _along_a_line(above: Expr, below: Expr, t: Symbol) -> Expr | None:
    """For (a·g + b)/(c·g + d) with g = t or g = exp θ, and real numbers, up to a constant.

    The angle from the normal of the line on which the point moves is less than a right one.
    """
    growths = {part for part in parts_of(above, below) if type(part) is sympy.exp and part.has(t)}
    g = growths.pop() if growths else t
    coefficients = _as_lines(above, below, g, t)
    if not coefficients or not all(c.is_number and c.is_real for c in coefficients):
        return None
    a, b, c, d = coefficients
    if g != t and c * d > 0:
        return atan(above / below)
    slope, offset = (
        sympy.radsimp(n / (a * d - b * c)).expand() for n in (a * a + c * c, a * b + c * d)
    )
    return atan(slope * g + offset)


def _winding(above: Expr, below: Expr, tangent: Expr, t: Symbol) -> Expr | None:
    """For (a·T + b)/(c·T + d) with T = tan θ, up to a constant.

    The point is P·exp(iθ) + Q·exp(−iθ), where |P|² − |Q|² = ad − bc. If that is positive, the
    point over P·exp(iθ) stays in the right half plane.
    """
    if not (coefficients := _as_lines(above, below, tangent, t)):
        return None
    a, b, c, d = coefficients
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
