"""Derivatives of expressions. sympy's own spends most of its time asking whether they are zero."""

from functools import lru_cache

import sympy
from sympy import Add, Expr, Symbol

from eigenvariety.odes.lifting.model import FUNCTIONS
from eigenvariety.polynomials.sympy_parts import symbols_in
from eigenvariety.polynomials.sympy_products import multiplied, product_of, quotient, summed


@lru_cache(maxsize=4096)
def derivative(expression: Expr, x: Symbol) -> Expr:
    if x not in symbols_in(expression):
        return sympy.S.Zero
    if expression.is_Atom:
        return sympy.S.One
    parts = expression.args
    if expression.is_Add:
        return summed(derivative(part, x) for part in parts)
    if expression.is_Mul:
        terms = (
            multiplied(*parts[:k], slope, *parts[k + 1 :])
            for k, part in enumerate(parts)
            if (slope := derivative(part, x)) is not sympy.S.Zero
        )
        return summed(terms)
    if expression.is_Pow and x not in symbols_in(expression.exp):
        base, exponent = parts
        lower = [(base, exponent - 1)] if exponent.is_Rational else [(expression, 1), (base, -1)]
        return product_of([(exponent, 1), *lower, (derivative(base, x), 1)])
    if isinstance(expression, sympy.log):
        return quotient(derivative(parts[0], x), parts[0])
    if isinstance(expression, sympy.atan):
        return quotient(derivative(parts[0], x), summed([sympy.S.One, multiplied(*parts, *parts)]))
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
