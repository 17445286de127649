"""A quadrature from a turning point, where the two branches of a level curve meet.

Let a first integral be quadratic in y, so that r = 2ay + b obeys r² = (x − x0)·S(x). The time is
an integral over s = x0 + (x − x0)·w², along which r is r(x)·w·√(S(s)/S(x)). In w it is regular,
and the factor r in front of it tells the two branches apart.
"""

from collections.abc import Mapping

import sympy
from sympy import Dummy, Expr, Integral, Symbol

from eigenvariety.polynomials.sympy_parts import is_finite
from eigenvariety.solver.models.checks import is_plainly_nonzero
from eigenvariety.solver.models.forms import is_zero, tidy
from eigenvariety.solver.models.primitives import unused_symbol
from eigenvariety.solver.models.start import at


def time_from_turning_point(
    function: Expr, x: Symbol, y: Symbol, rate: Expr, start: Mapping[Symbol, Expr]
) -> Expr | None:
    """On the level of a rational first integral, where x has this rate."""
    point = dict(start)
    if not function.is_rational_function(x, y):
        return None
    if is_plainly_nonzero(rate, point):  # At a turning point, x is at rest.
        return None
    level = sympy.numer(sympy.together(function - at(function, point)))
    if len(coefficients := sympy.Poly(level, y, domain="EX").all_coeffs()) != 3:
        return None
    a, b, c = coefficients
    if not is_zero(at(root := 2 * a * y + b, point)):
        return None
    rest, name = tidy((b * b - 4 * a * c) / (x - start[x]), [x]), Dummy()
    slowness = tidy(name / rate.xreplace({y: (name - b) / (2 * a)}), [x, name])
    if not is_finite(at(rest, point)) or is_zero(at(rest, point)):
        return None
    w = unused_symbol(function * rate, start)
    s = start[x] + (x - start[x]) * w**2
    ratio = sympy.sqrt(rest.xreplace({x: s}) / rest)
    integrand = slowness.xreplace({x: s, name: root * w * ratio}) / ratio
    return 2 * root / rest * Integral(integrand, (w, 0, 1))
