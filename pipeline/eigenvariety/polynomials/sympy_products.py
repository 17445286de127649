"""Products in sympy, as it would build them but without its questions.

Of each new base sympy asks whether it is zero, infinite or positive, which takes longer than all
our algebra on a small system. Where a base holds a symbol, the answers change nothing.
"""

from collections.abc import Iterable, Mapping
from functools import cmp_to_key
from typing import TypeAlias

import sympy
from sympy import Expr, Mul, Pow, S

CANONICAL = cmp_to_key(Expr.compare)  # the order of a sum's or a product's arguments
Power: TypeAlias = tuple[Expr, Expr | int]
_NOT_FINITE = (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.AccumBounds)
# The functions whose powers sympy leaves as they are.
_INERT = {sympy.log, sympy.sin, sympy.cos, sympy.tan, sympy.atan, sympy.LambertW}


def is_finite(expression: Expr) -> bool:
    return not expression.has(*_NOT_FINITE)


def joined(scale: Expr, factors: Iterable[Expr]) -> Expr:
    """The product of a rational and of factors that cannot combine."""
    first = [] if scale is S.One else [scale]
    return Mul(*first, *sorted(factors, key=CANONICAL), evaluate=False)


def product_of(powers: Iterable[Power]) -> Expr:
    """Of each base to its exponent."""
    exponents: dict[Expr, Expr | int] = {}
    numbers: list[Expr] = []
    others: list[Expr] = []
    for base, k in (part for power in powers for part in _split(*power)):
        if _is_inert(base, k):
            exponents[base] = exponents.get(base, 0) + k
        else:
            value = base if k == 1 else base**k
            (numbers if value.is_Rational else others).append(value)
    scale, rest = (Mul(*others) if others else S.One).as_coeff_Mul()
    for number in numbers:
        scale = number if scale is S.One else scale * number
    kept = [] if rest is S.One else list(Mul.make_args(rest))
    factors = [b if k == 1 else Pow(b, k, evaluate=False) for b, k in exponents.items() if k]
    if scale is S.Zero and all(map(is_finite, factors + kept)):
        return scale
    # Roots may meet to give a product, and a number is distributed over a lone sum.
    is_settled = all(_is_inert(*power) for power in exponents.items()) and not any(
        factor.as_base_exp()[0] in exponents for factor in kept
    )
    is_lone_sum = len(factors + kept) == 1 and (factors + kept)[0].is_Add
    if is_settled and scale.is_Rational and scale and not is_lone_sum:
        return joined(scale, factors + kept)
    return Mul(scale, *kept, *(base**k for base, k in exponents.items()))


def multiplied(*factors: Expr) -> Expr:
    return product_of((factor, 1) for factor in factors)


def raised(base: Expr, exponent: Expr | int) -> Expr:
    return product_of([(base, exponent)])


def quotient(numerator: Expr, denominator: Expr) -> Expr:
    return product_of([(numerator, 1), (denominator, -1)])


def _split(base: Expr, k: Expr | int) -> list[Power]:
    """A whole power goes to each factor. A root leaves only a positive rational."""
    if not isinstance(k, int) and k.is_Integer:
        k = k.p
    if isinstance(k, int):
        return [_times(factor, k) for factor in Mul.make_args(base)] if k else []
    if base.is_Mul and k.is_Rational and (scale := base.args[0]).is_Rational and abs(scale) != 1:
        return [(abs(scale), k), (quotient(base, abs(scale)), k)]
    return [(base, k)]


def _times(factor: Expr, k: int) -> Power:
    if factor.is_Pow and (own := factor.exp).is_Rational and not factor.is_number:
        return factor.base, own.p * k if own.is_Integer else own * k
    return factor, k


def _is_inert(base: Expr, k: Expr | int) -> bool:
    if not (isinstance(k, int) or k.is_Rational):
        return False
    if base.is_Mul:
        has_number = any(f.is_number and f is not S.NegativeOne for f in base.args)
        return not (isinstance(k, int) or k.is_Integer or has_number)
    return bool(base.is_Symbol or ((base.is_Add or type(base) in _INERT) and not base.is_number))


def substituted(expression: Expr, values: Mapping[Expr, Expr]) -> Expr:
    """What ``xreplace`` gives."""
    done = dict(values)

    def visit(part: Expr) -> Expr:
        if (new := done.get(part)) is None:
            new = done[part] = rebuilt(part) if part.args else part
        return new

    def rebuilt(part: Expr) -> Expr:
        if part.is_Mul or part.is_Pow:
            old = [f.args if f.is_Pow and f not in values else (f, 1) for f in Mul.make_args(part)]
            new = [(visit(base), k if isinstance(k, int) else visit(k)) for base, k in old]
            return part if new == old else product_of(new)
        if not (part.is_Add or part.is_Function) or part.is_Piecewise:
            return part.xreplace(values)
        arguments = tuple(map(visit, part.args))
        return part if arguments == part.args else part.func(*arguments)

    return visit(expression) if values else expression
