"""A model whose rates are quotients of polynomials, as a system with one denominator."""

from collections.abc import Sequence
from functools import reduce

from sympy import Expr

from eigenvariety.arithmetic.fields import rational_functions
from eigenvariety.errors import InputError, shorten
from eigenvariety.odes import System
from eigenvariety.odes.formulas import Formula
from eigenvariety.odes.lifting.model import Model
from eigenvariety.polynomials import Poly, Ring, ring, variable_names

MAX_PAIRS = 200_000  # of terms, in one product


def rational_system(model: Model, parameters: Sequence[str]) -> System:
    if model.is_driven:
        raise InputError(f"the rates must not depend on the time {model.time}")
    state = tuple(map(str, model.state))
    context = ring((*state, *parameters))
    rates = [_formula(rate, context) for rate in model.rates]
    common = context.constant(1)
    for _, below in rates:
        common = _times(common, below / below.gcd(common))
    cleared = [_times(above, common / below) for above, below in rates]
    return System.in_lowest_terms(state, cleared, rational_functions(tuple(parameters)), common)


def _formula(part: Expr, context: Ring) -> Formula:
    if part.is_Rational:
        return Formula(context.constant(part.p), context.constant(part.q))
    if part.is_Symbol:
        return Formula.of(context.gen(variable_names(context).index(part.name)))
    if part.is_Add or part.is_Mul:
        return reduce(_sum if part.is_Add else _product, (_formula(p, context) for p in part.args))
    if not (part.is_Pow and part.exp.is_Integer):
        shown = shorten(str(part).replace("**", "^"))
        raise InputError(f"{shown} is no quotient of polynomials with rational coefficients")
    above, below = _formula(part.base, context)[:: -1 if part.exp < 0 else 1]
    if not below:
        raise InputError("a denominator of the system is zero")
    return reduce(_product, [Formula(above, below)] * abs(int(part.exp)))


def _sum(first: Formula, second: Formula) -> Formula:
    (a, b), (c, d) = first, second
    common = b.gcd(d)
    return Formula(_times(a, d / common) + _times(c, b / common), _times(b, d / common))


def _product(first: Formula, second: Formula) -> Formula:
    return Formula(*map(_times, first, second))


def _times(first: Poly, second: Poly) -> Poly:
    if len(first) * len(second) > MAX_PAIRS:
        raise InputError(
            f"too large: clearing the denominators passes the limit of {MAX_PAIRS:,} pairs of terms"
        )
    return first * second
