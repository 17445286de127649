"""Forms that are equal for real variables and parameters: moduli, angles, and decimals."""

from collections.abc import Collection, Iterator
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal

import sympy
from sympy import Add, Basic, CRootOf, Expr, I, Mul, Pow, S

ABS = sympy.Function("abs")  # sympy's own would rewrite its argument
GUARD_DIGITS = 10


def parts_of(whole: Basic) -> Iterator[Basic]:
    """All of them, as often as they occur. A root of a polynomial has none."""
    yield whole
    if not isinstance(whole, CRootOf):
        for argument in whole.args:
            yield from parts_of(argument)


def roots_in(expression: Expr) -> set[Expr]:
    return {part for part in parts_of(expression) if isinstance(part, CRootOf)}


def roots_in_decimals(expression: Expr, digits: int) -> Expr:
    """By the secant method inside their isolating boxes, as ``evalf`` would bisect those."""
    return expression.xreplace(
        {r: r.eval_approx(digits + 2 * GUARD_DIGITS) for r in roots_in(expression)}
    )


def _is_real(part: Expr, roots: Collection[Expr]) -> bool:
    """``roots`` are symbols that need not be real."""
    if part.is_Add or part.is_Mul:
        return all(_is_real(argument, roots) for argument in part.args)
    if part.is_Pow and part.exp.is_Integer:
        return _is_real(part.base, roots)
    return part not in roots if part.is_Symbol else bool(part.is_number and part.is_real)


def _parts(number: Expr) -> tuple[Expr, Expr]:
    """a and b of a + ib, where it is linear in i."""
    real = number.xreplace({I: S.Zero})
    return real, sympy.expand_mul(number.xreplace({I: S.One}) - real)


def _in_polar_form(product: Expr, roots: Collection[Expr]) -> Expr:
    """With |P|^c·exp(ic·arg P) for each P^c, if that is real, or has modulus 1."""
    exponents: dict[Expr, Expr] = {}
    argument = S.Zero
    for factor in Mul.make_args(product):
        base, c = factor.args if factor.is_Pow else (factor, S.One)
        if base.has(I):
            if base.is_number or not base.is_polynomial():
                return product
            u, v = _parts(base)
            if not (_is_real(u, roots) and _is_real(v, roots)):
                return product
            if sympy.expand(u + I * v - base) != 0:
                return product
            # The conjugate has the opposite angle, except on the cut.
            sign = -1 if v.could_extract_minus_sign() else 1
            argument += I * sign * c * sympy.atan2(sign * v, u, evaluate=False)
            base, c = sympy.expand(u * u + v * v), c / 2
        exponents[base] = exponents.get(base, S.Zero) + c
    powers = {base: _parts(c) for base, c in exponents.items()}
    argument += Add(*(I * b * sympy.log(base) for base, (_, b) in powers.items() if b != 0))
    growth, phase = _parts(sympy.expand_mul(argument, deep=False).expand(mul=True, log=False))
    modulus = Mul(*(base**a for base, (a, _) in powers.items()), sympy.exp(growth))
    if phase == 0:
        return modulus
    return sympy.exp(Mul(I, phase, evaluate=False), evaluate=False) if modulus == 1 else product


def _is_complex_power(part: Expr) -> bool:
    return bool(part.is_Pow and not part.exp.is_Integer and part.has(I) and not part.is_number)


def in_real_form(expression: Expr, time: Expr, roots: Collection[Expr]) -> Expr:
    """With log|P| for log(P²)/2, and an angle for complex powers of conjugates."""

    def rewritten(part: Basic) -> Basic:
        if part.func is sympy.log:
            (argument,) = part.args
            if argument.is_Pow and argument.exp == 2 and _is_real(argument.base, roots):
                return 2 * sympy.log(ABS(argument.base))
            if argument.func is sympy.exp and (argument.exp / time).is_Rational:
                return argument.exp
        if part.is_Mul and any(map(_is_complex_power, part.args)):
            return _in_polar_form(part, roots)
        if not part.has(sympy.log, I):
            return part
        arguments = tuple(map(rewritten, part.args))
        return part if arguments == part.args else part.func(*arguments)

    return rewritten(expression)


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
    if part.is_Pow and part.exp.is_Rational and part.exp.q <= 4:
        return in_decimals(part.base, digits) ** part.exp
    arguments = part.args
    if part.is_Add or part.is_Mul:
        numbers = part.func(*(a for a in arguments if a.is_number and not a.has(sympy.Integral)))
        arguments = (numbers, *(a for a in arguments if not a.is_number or a.has(sympy.Integral)))
    return part.func(*(in_decimals(argument, digits) for argument in arguments))


def rounded(number: Expr | str, digits: int) -> str:
    """A decimal with no zeros at the end of its fraction, and an exponent only if it is far."""
    value = Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX).normalize(Decimal(str(number)))
    return format(value, "f" if -5 < value.adjusted() < max(digits, 6) else "e")
