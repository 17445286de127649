"""Polynomials as sympy expressions. They are built term by term, so no name has a meaning."""

import sympy

from eigenvariety.polynomials.rings import Poly, variable_names


def to_sympy(poly: Poly) -> sympy.Expr:
    """The expanded polynomial, in symbols without assumptions."""
    names = variable_names(poly.context())
    used = {k: sympy.Symbol(names[k]) for k, degree in enumerate(poly.degrees()) if degree > 0}
    terms = (
        sympy.Mul(
            sympy.Rational(int(c.p), int(c.q)),
            *(symbol ** int(powers[k]) for k, symbol in used.items() if powers[k]),
        )
        for powers, c in poly.terms()
    )
    return sympy.Add(*terms)
