"""Numerical values of closed forms that only sympy can evaluate."""

from collections.abc import Sequence
from functools import lru_cache

import sympy
from flint import arb, ctx, fmpq
from mpmath.libmp import NoConvergence
from sympy import Expr

from eigenvariety.solver import numerics
from eigenvariety.solver.output.expressions import rational

MAX_LOGARITHM = 10**10  # of a series' argument; far beyond it, mpmath raises its precision for ever


@lru_cache(maxsize=64)
def _series_value(series: Expr, digits: int) -> Expr:
    if sympy.log(abs(series.argument.evalf(5)) + 1) > MAX_LOGARITHM:
        raise OverflowError("the argument is too large")
    return series.evalf(digits)


def real_value(expression: Expr, t: Expr, time: Expr, digits: int) -> Expr | None:
    """The value of a solution, unless mpmath fails. Plain evalf would sum each series often."""
    try:
        expression = expression.xreplace({t: time})
    except OverflowError:  # in a radical of a huge rational, as in ``expressions.power``
        expression = expression.xreplace({t: time.evalf(2 * digits)})
    try:
        values = {series: _series_value(series, digits) for series in expression.atoms(sympy.hyper)}
        value = expression.xreplace(values).evalf(digits).as_real_imag()[0]
    except (ArithmeticError, ValueError, TypeError, NoConvergence):
        return None
    return value if value.is_Float or value == 0 else None


def agreed_values(solution: Sequence[Expr], t: Expr, time: fmpq) -> list[arb] | None:
    """Values of the expressions on which two precisions agree."""
    previous = None
    for digits in (30, 50, 120, 160):  # an argument near a singular point takes many
        run = [real_value(e, t, rational(time), digits) for e in solution]
        with ctx.workprec(256):
            values = None if None in run else [arb(str(value)) for value in run]
            if values and previous and numerics.agree(values, previous):
                return values
        previous = values
    return None
