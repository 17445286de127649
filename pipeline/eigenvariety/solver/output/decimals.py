"""Formulas with decimals for their numbers."""

from collections import defaultdict
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal

import sympy
from sympy import Add, Expr, I, Mul, Pow, S

from eigenvariety.solver.output.real_forms import ABS, IM, RE, real_and_imaginary, roots_in

GUARD_DIGITS = 10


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


def _absorbed(scale: Expr, term: Expr) -> Expr | None:
    """Their product, if the term has a decimal for that, or a sum of such terms."""
    number, rest = _split(term)
    if number.has(sympy.Float):
        return sympy.expand(scale * number) * rest
    for total in (factor for factor in Mul.make_args(rest) if factor.is_Add):
        terms = [_absorbed(scale * number, inner) for inner in total.args]
        if None not in terms:
            return Mul(Add(*terms), *(f for f in Mul.make_args(rest) if f != total))
    return None


def _with_few_decimals(product: Expr, digits: int) -> Expr:
    """The sums of a quotient start with 1. Elsewhere a number goes into a sum of decimals."""
    scale, rest = _split(product)
    powers = {factor: factor.as_base_exp() for factor in Mul.make_args(rest)}
    sums = {
        factor: (base, k)
        for factor, (base, k) in powers.items()
        if base.is_Add and k.is_Integer and any(t.as_coeff_Mul()[0].is_Float for t in base.args)
    }
    if len(sums) < 2 or all(k > 0 for _, k in sums.values()):
        return (scale != 1 and _absorbed(scale, rest)) or product
    factors = [factor for factor in powers if factor not in sums]
    for base, k in sums.values():
        lead = max(base.args, key=lambda term: (len(term.free_symbols), not term.has(I)))
        size, terms = abs(lead.as_coeff_Mul()[0]), (term.as_coeff_Mul() for term in base.args)
        factors.append(Add(*(_decimal(c / size, digits) * part for c, part in terms)) ** k)
        scale *= size**k
    return Mul(_decimal(scale, digits) if scale.is_Number else sympy.expand(scale), *factors)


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
