"""Derivatives of expressions. sympy's own spends most of its time asking whether they are zero."""

from functools import lru_cache

import sympy
from sympy import Add, Expr, Symbol

from eigenvariety.odes.lifting.model import FUNCTIONS, symbols_in
from eigenvariety.polynomials.sympy_products import multiplied, product_of, quotient


@lru_cache(maxsize=4096)
def derivative(expression: Expr, x: Symbol) -> Expr:
    if x not in symbols_in(expression):
        return sympy.S.Zero
    if expression.is_Atom:
        return sympy.S.One
    parts = expression.args
    if expression.is_Add:
        return Add(*(derivative(part, x) for part in parts))
    if expression.is_Mul:
        terms = (
            multiplied(*parts[:k], slope, *parts[k + 1 :])
            for k, part in enumerate(parts)
            if (slope := derivative(part, x)) is not sympy.S.Zero
        )
        return Add(*terms)
    if expression.is_Pow and not expression.exp.has(x):
        base, exponent = parts
        lower = [(base, exponent - 1)] if exponent.is_Rational else [(expression, 1), (base, -1)]
        return product_of([(exponent, 1), *lower, (derivative(base, x), 1)])
    if isinstance(expression, sympy.log):
        return quotient(derivative(parts[0], x), parts[0])
    if isinstance(expression, (*FUNCTIONS, sympy.LambertW)):
        return multiplied(expression.fdiff(), derivative(parts[0], x))
    if isinstance(expression, sympy.Piecewise):
        return sympy.Piecewise(*((derivative(value, x), case) for value, case in parts))
    if isinstance(expression, sympy.Integral) and len(expression.limits) == 1:
        return _by_leibniz(expression.function, expression.limits[0], x)
    return expression.diff(x)


def _by_leibniz(integrand: Expr, limits: sympy.Tuple, x: Symbol) -> Expr:
    s, a, b = limits
    inner = sympy.S.Zero if s == x else derivative(integrand, x)
    ends = (
        sign * derivative(end, x) * integrand.subs(s, end)
        for sign, end in ((-1, a), (1, b))
        if end.has(x)
    )
    return Add(*ends, 0 if inner == 0 else sympy.Integral(inner, (s, a, b)))
