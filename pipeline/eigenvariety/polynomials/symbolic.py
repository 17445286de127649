"""Polynomials as sympy expressions. They are built term by term, so no name has a meaning."""

from collections.abc import Mapping

import sympy
from flint import fmpq

from eigenvariety.polynomials.rings import Poly, variable_names
from eigenvariety.polynomials.sympy_products import product_of, summed
from eigenvariety.polynomials.terms import Exponents


def to_sympy(poly: Poly, meanings: Mapping[str, sympy.Expr] | None = None) -> sympy.Expr:
    """The expanded polynomial. A name without a meaning is a symbol without assumptions."""
    names = variable_names(poly.context())
    used = {
        k: meanings[names[k]] if meanings and names[k] in meanings else sympy.Symbol(names[k])
        for k, degree in enumerate(poly.degrees())
        if degree > 0
    }

    def term(powers: Exponents, c: fmpq) -> sympy.Expr:
        factors = ((value, int(powers[k])) for k, value in used.items())
        return product_of([(sympy.Rational(int(c.p), int(c.q)), 1), *factors])

    return summed(term(*pair) for pair in poly.terms())
