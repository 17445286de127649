"""Polynomials as sympy expressions. They are built term by term, so no name has a meaning."""

import sympy

from eigenvariety.polynomials.rings import Poly, variable_names


def to_sympy(poly: Poly) -> sympy.Expr:
    """The expanded polynomial, in symbols without assumptions."""
    symbols = [sympy.Symbol(name) for name in variable_names(poly.context())]
    terms = (
        sympy.Mul(sympy.Rational(int(c.p), int(c.q)), *map(pow, symbols, map(int, powers)))
        for powers, c in poly.terms()
    )
    return sympy.Add(*terms)
