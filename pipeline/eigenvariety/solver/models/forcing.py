"""A function of the time as a sum of modes, and a remainder.

A mode is a product of powers of the time, exponentials and waves. Its derivatives span a space of
finite dimension, in which a linear system with constant coefficients has a particular solution.
"""

from collections.abc import Iterable
from typing import TypeAlias

import sympy
from sympy import Add, Expr, Mul, Symbol
from sympy.simplify.fu import TR8

from eigenvariety.odes.lifting.calculus import derivative
from eigenvariety.polynomials.sympy_parts import symbols_in
from eigenvariety.polynomials.sympy_products import free_factors, multiplied, summed

Weights: TypeAlias = dict[Expr, Expr]  # the constant by which each mode is multiplied
_CIRCULAR = (sympy.sin, sympy.cos)
_ENTIRE = (sympy.exp, sympy.sinh, sympy.cosh, *_CIRCULAR)


def in_modes(function: Expr, t: Symbol) -> tuple[Weights, Expr]:
    terms = Add.make_args(function)
    weights: Weights = {}
    for term in (term for term in terms if _is_sum_of_modes(term, t)):
        for part in Add.make_args(_multiplied_out(term, t)):
            weight, mode = free_factors(part, t)
            weights[mode] = summed([weights.get(mode, sympy.S.Zero), weight])
    return weights, summed(term for term in terms if not _is_sum_of_modes(term, t))


def slopes_of(modes: Iterable[Expr], t: Symbol) -> dict[Expr, Weights]:
    """The derivative of each, and of every further mode that these hold."""
    slopes: dict[Expr, Weights] = {}
    waiting = list(modes)
    for mode in waiting:
        if mode not in slopes:
            slopes[mode] = in_modes(derivative(mode, t), t)[0]
            waiting += slopes[mode]
    return slopes


def _is_sum_of_modes(part: Expr, t: Symbol) -> bool:
    if part == t or t not in symbols_in(part):
        return True
    if part.is_Add or part.is_Mul:
        return all(_is_sum_of_modes(argument, t) for argument in part.args)
    if part.is_Pow and t in symbols_in(part.base):
        return bool(part.exp.is_Integer and part.exp > 0 and _is_sum_of_modes(part.base, t))
    is_entire = part.is_Pow or isinstance(part, _ENTIRE)
    return is_entire and t not in symbols_in(derivative(part.args[-1], t))


def _multiplied_out(part: Expr, t: Symbol) -> Expr:
    """With one wave in each term. What is free of the time is left as it is."""
    if t not in symbols_in(part):
        return part
    if part.is_Add:
        return summed(_multiplied_out(term, t) for term in part.args)
    if part.is_Pow and part.exp.is_Integer and part.base != t:
        factors = [part.base] * int(part.exp)
    elif part.is_Mul:
        factors = part.args
    else:
        return part
    total = sympy.S.One
    for factor in factors:
        terms = Add.make_args(_multiplied_out(factor, t)) if factor.has(t) else [factor]
        earlier = Add.make_args(total) if total.has(t) else [total]
        total = summed(_product(a, b, t) for a in earlier for b in terms)
    return total


def _product(first: Expr, second: Expr, t: Symbol) -> Expr:
    factors = (*Mul.make_args(first), *Mul.make_args(second))
    waves = [f for f in factors if isinstance(f, _CIRCULAR) and t in symbols_in(f)]
    if len(waves) < 2:
        return multiplied(first, second)
    others = [f for f in factors if f not in waves]
    terms = Add.make_args(sympy.expand_mul(TR8(Mul(*waves)), deep=False))
    return summed(multiplied(term, *others) for term in terms)
