"""Formulas with decimals for their numbers."""

from collections import defaultdict
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal

import sympy
from sympy import Add, Expr, I, Mul, Pow, S

from eigenvariety.solver.output.real_forms import (
    ABS,
    IM,
    RE,
    parts_of,
    real_and_imaginary,
    roots_in,
)

GUARD_DIGITS = 10
MIN_CLEARED = 100  # An integer coefficient of this size likely comes from cleared decimals.


class UpToFactor(Expr):
    """Marks a formula that any constant multiple can replace, as an invariant."""

    is_commutative = True


class UpToFactorAndConstant(UpToFactor):
    """Marks a first integral, in which the argument of a logarithm may be scaled too."""


def roots_in_decimals(expression: Expr, digits: int) -> Expr:
    """By the secant method inside their isolating boxes, as ``evalf`` would bisect those."""
    return expression.xreplace(
        {r: r.eval_approx(digits + 2 * GUARD_DIGITS) for r in roots_in(expression)}
    )


def in_decimals(part: Expr, digits: int) -> Expr:
    """Integers, i, and the exponents of roots stay. The printers round the others."""
    if not isinstance(part, Expr):
        is_whole = part.is_Atom or not part.args
        return part if is_whole else part.func(*(in_decimals(a, digits) for a in part.args))
    if part.is_number and not part.has(sympy.Integral, ABS):
        if not part.has(Pow, sympy.Function, sympy.NumberSymbol) and all(
            number.is_Integer for number in part.atoms(sympy.Number)
        ):
            return part
        return part.evalf(digits + GUARD_DIGITS)
    if part.is_Atom:
        return part
    if part.func in (RE, IM) and (inner := in_decimals(part.args[0], digits)).has(sympy.Float):
        return real_and_imaginary(sympy.expand(inner))[part.func == IM]
    if part.is_Pow and part.exp.is_Rational and part.exp.q <= 4:
        return in_decimals(part.base, digits) ** part.exp
    arguments = part.args
    if part.is_Add or part.is_Mul:
        numbers = part.func(*(a for a in arguments if a.is_number and not a.has(sympy.Integral)))
        arguments = (numbers, *(a for a in arguments if not a.is_number or a.has(sympy.Integral)))
    whole = part.func(*(in_decimals(argument, digits) for argument in arguments))
    if whole.is_Add:
        return _gathered(whole)
    return _with_few_decimals(whole, digits) if whole.is_Mul else whole


def _split(term: Expr) -> tuple[Expr, Expr]:
    """Its number, which may be complex, and the rest."""
    factors = Mul.make_args(term)
    numbers = [f for f in factors if f.is_number and not f.has(sympy.Function, sympy.Integral)]
    return sympy.expand(Mul(*numbers)), Mul(*(f for f in factors if f not in numbers))


def _gathered(total: Expr) -> Expr:
    """sympy adds only real coefficients."""
    numbers: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
    for number, rest in map(_split, total.args):
        numbers[rest] += number
    return Add(*(number * rest for rest, number in numbers.items()))


def _times(scale: Expr, term: Expr, digits: int) -> Expr:
    number, rest = _split(term)
    number = sympy.expand(scale * number)
    return (_decimal(number, digits) if number.is_Number else number) * rest


def _absorbed(scale: Expr, term: Expr, digits: int) -> Expr | None:
    """Their product, if the term has a number for that, or a sum of such terms."""
    number, rest = _split(term)
    if number.has(sympy.Float) or (scale.has(sympy.Float) and (abs(number) != 1 or rest == 1)):
        return _times(scale, term, digits)
    for total in (factor for factor in Mul.make_args(rest) if factor.is_Add):
        terms = [_absorbed(scale * number, inner, digits) for inner in total.args]
        if None not in terms:
            return Mul(Add(*terms), *(f for f in Mul.make_args(rest) if f != total))
    return None


def _long_numbers(part: Expr) -> int:
    """How many decimals and long integers it shows."""
    return sum(n.is_Float or (n.is_Integer and abs(n.p) >= MIN_CLEARED) for n in parts_of(part))


def _is_unwieldy(total: Expr) -> bool:
    """Whether it is a sum with a decimal or a long integer for a coefficient."""
    terms = total.args if total.is_Add else ()
    return any(_long_numbers(_split(term)[0]) for term in terms)


def _led_by_one(total: Expr, digits: int) -> tuple[Expr, Expr]:
    """A positive number, and the sum divided by it. The largest term of top degree leads."""

    def rank(term: Expr) -> tuple[int, bool, Expr]:
        powers = (factor.as_base_exp() for factor in Mul.make_args(term) if factor.free_symbols)
        degree = sum(int(k) if k.is_Integer else 1 for _, k in powers)
        return degree, not term.has(I), abs(term.as_coeff_Mul()[0])

    size = max(map(rank, total.args))[-1]
    return size, Add(*(_times(1 / size, term, digits) for term in total.args))


def _with_few_decimals(product: Expr, digits: int) -> Expr:
    """A quotient's sums start with 1, or a number goes into a sum, unless that adds decimals."""
    scale, rest = _split(product)
    powers = {factor: factor.as_base_exp() for factor in Mul.make_args(rest)}
    sums = {
        factor: (base, k)
        for factor, (base, k) in powers.items()
        if k.is_Integer and _is_unwieldy(base)
    }
    if all(k > 0 for _, k in sums.values()) or (scale == 1 and len(sums) < 2):
        absorbed = (scale != 1 and rest != 1 and _absorbed(scale, rest, digits)) or product
        return absorbed if absorbed is product else min(absorbed, product, key=_long_numbers)
    factors = [factor for factor in powers if factor not in sums]
    for base, k in sums.values():
        size, total = _led_by_one(base, digits)
        factors.append(total**k)
        scale *= size**k
    scaled = Mul(_decimal(scale, digits) if scale.is_Number else sympy.expand(scale), *factors)
    return min(scaled, product, key=_long_numbers)


def rescaled(formula: Expr, mark: UpToFactor, digits: int) -> Expr:
    """A multiple of a formula in decimals, with no number in front and sums that start with 1."""
    if formula.is_Mul or (formula.is_Pow and formula.exp.is_Integer):
        powers = (factor.as_base_exp() for factor in Mul.make_args(_split(formula)[1]))
        return Mul(
            *(
                (_led_by_one(base, digits)[1] if k.is_Integer and _is_unwieldy(base) else base) ** k
                for base, k in powers
            )
        )
    if isinstance(mark, UpToFactorAndConstant) and formula.is_Add:
        formula = Add(*(_with_plain_logarithm(term, digits) for term in formula.args))
    return _led_by_one(formula, digits)[1] if _is_unwieldy(formula) else formula


def _with_plain_logarithm(term: Expr, digits: int) -> Expr:
    """c·log u or c·log|u| with u led by 1, which adds a constant."""
    call = _split(term)[1]
    if call.func is not sympy.log:
        return term
    inner = call.args[0].args[0] if call.args[0].func == ABS else call.args[0]
    return term.xreplace({inner: _led_by_one(inner, digits)[1]}) if _is_unwieldy(inner) else term


def _decimal(number: Expr, digits: int) -> Expr:
    """One that would be shown as 1 or -1 is that, so that it drops out of its product."""
    if number.is_Integer:
        return number
    value = number.evalf(digits + GUARD_DIGITS)
    return sympy.sign(value) if rounded(abs(value), digits) == "1" else value


def rounded(number: Expr | str, digits: int) -> str:
    """A decimal with no zeros at the end of its fraction, and an exponent only if it is far."""
    value = Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX).normalize(Decimal(str(number)))
    return format(value, "f" if -5 < value.adjusted() < max(digits, 6) else "e")
