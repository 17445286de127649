"""Products and sums in sympy, as it would build them but without its questions.

Of each new base sympy asks whether it is zero, infinite or positive, which takes longer than all
our algebra on a small system. Where a base holds a symbol, the answers change nothing.
"""

from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from typing import Any, TypeAlias

import sympy
from sympy import Add, Basic, Expr, Integer, Mul, Pow, S
from sympy.core.basic import ordering_of_classes

from eigenvariety.polynomials.sympy_parts import (
    NOT_FINITE,
    holds,
    is_finite,
    symbols_in,
)

Power: TypeAlias = tuple[Expr, Expr | int]
_UNUSUAL = {*NOT_FINITE, sympy.Float}
_DIRECT = {sympy.log, sympy.sin, sympy.cos, sympy.tan}  # None of ``_INERT`` undoes one of these.
# The functions whose powers sympy leaves as they are.
_INERT = {sympy.log, sympy.sin, sympy.cos, sympy.tan, sympy.atan, sympy.LambertW}
_PARITIES = {sympy.sin: -1, sympy.cos: 1, sympy.tan: -1, sympy.atan: -1}
_ZERO, _ONE = S.Zero, S.One


@lru_cache(maxsize=8192)
def _built(kind: type, *arguments: Expr) -> Expr:
    """With these very arguments. Equal results are one object, which is quick to compare."""
    built = Expr.__new__(kind, *arguments)
    built.is_commutative = True
    return built


@cache
def _rank(name: str) -> tuple[int, str]:
    known = ordering_of_classes
    return known.index(name) if name in known else len(known), name


@lru_cache(maxsize=8192)
def _canonical(part: Basic) -> tuple:
    """A key for the order of ``Basic.compare``, in which sums and products keep their arguments."""
    content = part._hashable_content()
    keys = [_canonical(entry) if isinstance(entry, Basic) else entry for entry in content]
    return _rank(type(part).__name__), len(keys), keys


@lru_cache(maxsize=1024)
def _called(function: type, argument: Expr) -> Expr:
    called = Expr.__new__(function, argument)
    called.nargs = _counts_of_arguments(function)
    return called


@cache
def _counts_of_arguments(function: type[sympy.Function]) -> sympy.Set:
    return function.nargs


def _in_order(kind: Any, number: Expr, others: Iterable[Expr]) -> Expr:
    arguments = sorted(others, key=_canonical)
    if number is not kind.identity or not arguments:
        arguments.insert(0, number)
    return _built(kind, *arguments) if arguments[1:] else arguments[0]


def joined(scale: Expr, factors: Iterable[Expr]) -> Expr:
    """The product of a rational and of factors that cannot combine."""
    return _in_order(Mul, scale, factors)


def summed(terms: Iterable[Expr]) -> Expr:
    number, others = _ZERO, []
    for term in (term for total in terms for term in (total.args if total.is_Add else [total])):
        if term.is_Rational:
            number = term if number is _ZERO else number + term
        else:
            others.append(term)
    shapes = {_factors(term)[1] for term in others}
    if len(shapes) < len(others) or not _UNUSUAL.isdisjoint(map(type, others)):
        return Add(number, *others)
    return _in_order(Add, number, others)


def _factors(term: Expr) -> tuple[Expr, tuple[Expr, ...]]:
    """The rational one, and the others."""
    if not term.is_Mul:
        return _ONE, (term,)
    factors = term.args
    return (factors[0], factors[1:]) if factors[0].is_Rational else (_ONE, factors)


def scaled(scale: Expr, expression: Expr) -> Expr:
    """Times a nonzero rational, which goes to each term of a sum."""
    if scale is _ONE:
        return expression
    if expression.is_Add:
        return summed(scaled(scale, term) for term in expression.args)
    if expression.is_Atom and not expression.is_Symbol:
        return scale * expression
    own, factors = _factors(expression)
    scale = scale if own is _ONE else scale * own
    if scale is _ONE:
        return _built(Mul, *factors) if factors[1:] else factors[0]
    return _built(Mul, scale, *factors)


def negated(expression: Expr) -> Expr:
    return scaled(S.NegativeOne, expression)


def difference(minuend: Expr, subtrahend: Expr) -> Expr:
    return summed([minuend, negated(subtrahend)])


def multiplied_out(expression: Expr) -> Expr:
    is_nested = any(holds(term, Add) for term in Add.make_args(expression))
    return sympy.expand_mul(expression) if is_nested else expression


def free_terms(total: Expr, x: Expr) -> tuple[Expr, Expr]:
    """The sum of the terms that are free of x, and that of the others."""
    terms = Add.make_args(total)
    free = [term for term in terms if x not in symbols_in(term)]
    return summed(free), summed(term for term in terms if term not in free)


def free_factors(product: Expr, x: Expr) -> tuple[Expr, Expr]:
    """The product of the factors that are free of x, and that of the others."""
    scale, factors = _factors(product)
    free = [factor for factor in factors if x not in symbols_in(factor)]
    return multiplied(scale, *free), joined(_ONE, (f for f in factors if f not in free))


def as_quotient(term: Expr) -> tuple[Expr, Expr]:
    """A numerator and a denominator, from its factors alone."""
    scale, factors = (term, ()) if term.is_Rational else _factors(term)
    below = [f for f in factors if f.is_Pow and f.exp.is_Rational and f.exp.p < 0]
    if not below and scale.q == 1:
        return term, _ONE
    above = multiplied(Integer(scale.p), *(f for f in factors if f not in below))
    return above, product_of([(Integer(scale.q), 1), *((f, -1) for f in below)])


def applied(function: Any, argument: Expr) -> Expr:
    """Of an argument with symbols, and without π or i, sympy takes out only a sign."""
    if function is sympy.exp:
        return exponential(argument)
    is_special = argument.is_Function and type(argument) not in _DIRECT
    is_special = is_special or holds(argument, type(sympy.pi), type(sympy.I), *_UNUSUAL)
    if function not in _INERT or is_special or not symbols_in(argument):
        return function(argument)
    if function not in _PARITIES or not argument.could_extract_minus_sign():
        return _called(function, argument)
    return scaled(Integer(_PARITIES[function]), _called(function, negated(argument)))


def exponential(argument: Expr) -> Expr:
    """Only numbers, logarithms and π give sympy's tests anything to find."""
    if argument.is_Number or holds(argument, sympy.log, type(sympy.pi), *NOT_FINITE):
        return sympy.exp(argument)
    return _called(sympy.exp, argument)


def product_of(powers: Iterable[Power]) -> Expr:
    """Of each base to its exponent."""
    scale, exponents, others = _gathered(powers)
    factors = [_power(base, unit, k) for (base, unit), k in exponents.items() if k]
    # Roots may meet to give a product, and others may combine with anything.
    is_settled = all(
        _is_inert(base, k) for (base, unit), k in exponents.items() if base.is_Mul and unit is _ONE
    )
    if others:
        own, rest = Mul(*others).as_coeff_Mul()
        kept, bases = () if rest is _ONE else Mul.make_args(rest), {base for base, _ in exponents}
        is_settled &= own.is_Rational and bases.isdisjoint(f.as_base_exp()[0] for f in kept)
        scale, factors = scale * own, [*factors, *kept]
    if scale is _ZERO and all(map(is_finite, factors)):
        return scale
    if not is_settled or scale is _ZERO:
        return Mul(scale, *(f.base**f.exp if f.is_Pow else f for f in factors))
    return scaled(scale, factors[0]) if len(factors) == 1 else joined(scale, factors)


def _gathered(
    powers: Iterable[Power],
) -> tuple[Expr, dict[tuple[Expr, Expr], Expr | int], list[Expr]]:
    """A rational; the rational k of each base^(k·unit); and the factors that sympy must take."""
    scale, others = _ONE, []
    exponents: dict[tuple[Expr, Expr], Expr | int] = {}
    for power in powers:
        for base, k in _split(*power):
            if base.is_Symbol and type(k) is int:
                key = base, _ONE
            elif not base.is_Rational and (found := _as_multiple(base, k)):
                key, k = found
            else:
                value = base if k == 1 else _evaluated(base, k)
                if value.is_Rational:
                    scale = value if scale is _ONE else scale * value
                else:
                    others.append(value)
                continue
            exponents[key] = exponents[key] + k if key in exponents else k
    return scale, exponents, others


def _evaluated(base: Expr, k: Expr | int) -> Expr:
    if base.is_Rational and base.p and isinstance(k, int):
        above, below = (base.p, base.q) if k > 0 else (base.q, base.p)
        return sympy.Rational(above ** abs(k), below ** abs(k))
    return base**k


def _as_multiple(base: Expr, k: Expr | int) -> tuple[tuple[Expr, Expr], Expr | int] | None:
    if _is_inert(base, k):
        return (base, _ONE), k
    if type(k) is int and (base.is_Pow or type(base) is sympy.exp):
        base, k = base.base, scaled(Integer(k), base.exp)
    if isinstance(k, int) or not symbols_in(k) or holds(k, sympy.log):
        return None
    if not (base is sympy.E or _is_inert(base, S.Half)):
        return None
    scale, unit = k.as_coeff_Mul()
    is_plain = scale is _ONE or (scale.is_Rational and not unit.is_Add)
    return ((base, unit), scale) if is_plain else None


def _power(base: Expr, unit: Expr, k: Expr | int) -> Expr:
    if unit is _ONE and k == 1:
        return base
    exponent = Integer(k) if type(k) is int else k if unit is _ONE else scaled(k, unit)
    return exponential(exponent) if base is sympy.E else _built(Pow, base, exponent)


def multiplied(*factors: Expr) -> Expr:
    return product_of([(factor, 1) for factor in factors])


def raised(base: Expr, exponent: Expr | int) -> Expr:
    return product_of([(base, exponent)])


def quotient(numerator: Expr, denominator: Expr) -> Expr:
    return product_of([(numerator, 1), (denominator, -1)])


def _split(base: Expr | int, k: Expr | int) -> list[Power]:
    """A whole power goes to each factor. A root leaves only a positive rational."""
    base = Integer(base) if isinstance(base, int) else base
    if not isinstance(k, int) and k.is_Integer:
        k = k.p
    if isinstance(k, int):
        return [_times(f, int(k)) for f in (base.args if base.is_Mul else [base])] if k else []
    if base.is_Mul and k.is_Rational and (scale := base.args[0]).is_Rational and abs(scale) != 1:
        return [(abs(scale), k), (quotient(base, abs(scale)), k)]
    return [(base, k)]


def _times(factor: Expr, k: int) -> Power:
    if factor.is_Pow:
        base, own = factor.args
        if own.is_Rational and symbols_in(base):
            return base, own.p * k if own.is_Integer else own * k
    return factor, k


def _is_inert(base: Expr, k: Expr | int) -> bool:
    if not (isinstance(k, int) or k.is_Rational):
        return False
    if base.is_Mul:
        has_number = any(not symbols_in(f) and f is not S.NegativeOne for f in base.args)
        return not (isinstance(k, int) or k.is_Integer or has_number)
    return bool(base.is_Symbol or ((base.is_Add or type(base) in _INERT) and symbols_in(base)))


def substituted(expression: Expr, values: Mapping[Expr, Expr]) -> Expr:
    """What ``xreplace`` gives."""
    done = dict(values)

    def visit(part: Expr) -> Expr:
        if (new := done.get(part)) is None:
            new = done[part] = rebuilt(part) if part.args else part
        return new

    def rebuilt(part: Expr) -> Expr:
        if part.is_Mul or part.is_Pow:
            factors = part.args if part.is_Mul else [part]
            old = [f.args if f.is_Pow and f not in values else (f, _ONE) for f in factors]
            new = [(visit(base), k if k.is_Rational else visit(k)) for base, k in old]
            return part if new == old else product_of(new)
        if not (part.is_Add or part.is_Function) or part.is_Piecewise:
            return part.xreplace(values)
        if (arguments := tuple(map(visit, part.args))) == part.args:
            return part
        if part.is_Add:
            return summed(arguments)
        return part.func(*arguments) if arguments[1:] else applied(part.func, *arguments)

    return visit(expression) if values else expression
