"""What a sympy expression holds. sympy's own ``has`` and ``free_symbols`` are slower by far."""

from functools import lru_cache

import sympy
from sympy import Basic, Expr

NOT_FINITE = {*map(type, (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo)), sympy.AccumBounds}


def parts_of(*expressions: Basic) -> list[Basic]:
    """Every node of their trees, from the top down."""
    parts = list(expressions)
    for part in parts:
        parts += part.args
    return parts


def size_of(expression: Basic) -> int:
    """The number of its nodes."""
    return len(parts_of(expression))


def holds(expression: Basic, *kinds: type) -> bool:
    """Whether some node is of one of these very classes."""
    return not {*kinds}.isdisjoint(map(type, parts_of(expression)))


def is_finite(expression: Expr) -> bool:
    return not holds(expression, *NOT_FINITE)


@lru_cache(maxsize=4096)
def symbols_in(expression: Expr) -> frozenset[sympy.Symbol]:
    """The free ones. sympy finds them anew each time, and parts recur."""
    if expression.is_Add or expression.is_Mul or expression.is_Pow or expression.is_Function:
        return frozenset().union(*map(symbols_in, expression.args))
    if type(expression) is sympy.Integral and [*map(len, expression.limits)] == [3]:
        ((bound, *ends),) = expression.limits
        return (symbols_in(expression.function) - {bound}).union(*map(symbols_in, ends))
    return frozenset(expression.free_symbols)


def is_rational_function(expression: Expr) -> bool:
    """Of its symbols, with rational coefficients."""
    return all(
        part.is_Symbol
        or part.is_Rational
        or part.is_Add
        or part.is_Mul
        or (part.is_Pow and part.exp.is_Integer)
        for part in parts_of(expression)
    )


def in_real_symbols(function: Expr) -> Expr:
    """So that sympy can tell a plain sign."""
    return function.xreplace({x: sympy.Dummy(real=True) for x in function.free_symbols})
