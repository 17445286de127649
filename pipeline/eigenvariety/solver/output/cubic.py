"""The trigonometric root of a cubic as sympy expressions."""

import sympy
from sympy import Expr

from eigenvariety.solver.closed_forms.cubic import Cubic
from eigenvariety.solver.output.expressions import Writer, power, rational
from eigenvariety.solver.plane import Z
from eigenvariety.solver.variables import value_places


def write_cubic(write: Writer, form: Cubic) -> list[Expr]:
    """x(t) and y(t)."""
    shift, p, q, start = map(write.quotient, (form.shift, form.p, form.q, form.sigma0))
    if p == 0:
        root = start * power(q / q.xreplace({write.t: sympy.S.Zero}), sympy.Rational(1, 3))
    else:
        radius, side = 2 * power(abs(p) / 3), sympy.sign(start)
        level = 3 * q / (p * radius)
        root = sympy.Piecewise(
            (-radius * sympy.sinh(sympy.asinh(level) / 3), p > 0),
            (-radius * sympy.sin(sympy.asin(level) / 3), p + 3 * start**2 < 0),
            (side * radius * sympy.cos(sympy.acos(side * level) / 3), True),
        )
    values = {
        Z: root - shift,
        value_places(write.field)[0]: write.exponential(form.rate),
    }
    inner = Writer(write.field, write.symbols, values=values)
    return [
        rational(centre) + inner.ratio(*quotient)
        for centre, quotient in zip(form.centre, form.coordinates, strict=True)
    ]
