"""Forms that are equal for real variables and parameters: moduli, angles, and decimals."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from itertools import permutations

import sympy
from sympy import Add, Basic, CRootOf, Expr, I, Mul, Pow, S

ABS = sympy.Function("abs")  # sympy's own would rewrite its argument
RE, IM = sympy.Function("re"), sympy.Function("im")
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


def conjugate_pairs(roots: Sequence[Expr]) -> Iterator[tuple[Expr, Expr]]:
    """Of roots that are not real. sympy numbers each just after its conjugate below the axis."""
    for below, above in permutations(roots, 2):
        is_next = above.poly == below.poly and above.index == below.index + 1
        if is_next and (above.poly.degree() - above.index) % 2:
            yield above, below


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


def _with_quarter_turns(phase: Expr, variables: Sequence[Expr]) -> Expr:
    """exp(i·phase), with its whole angles measured from the axis of the earlier variable."""

    def first_in(part: Expr) -> int:
        return next((k for k, x in enumerate(variables) if part.has(x)), len(variables))

    unit, terms = S.One, []
    for term in Add.make_args(phase):
        k, angle = term.as_coeff_Mul()
        if angle.func is sympy.atan2 and k.is_Integer:
            v, u = angle.args
            if first_in(v) < first_in(u):
                unit, term = unit * I**k, -k * sympy.atan2(u, v, evaluate=False)
        terms.append(term)
    return unit * sympy.exp(Mul(I, Add(*terms), evaluate=False), evaluate=False)


def _with_unit_inside(product: Expr, roots: Collection[Expr]) -> Expr:
    """x + i·y for i·(y − i·x)."""
    for factor in product.args:
        base, k = factor.args if factor.is_Pow else (factor, S.One)
        if base.is_Add and k in (1, -1) and base.has(I) and base.is_polynomial():
            u, v = _parts(base)
            if u != 0 and _is_real(u + v, roots) and sympy.expand(u + I * v - base) == 0:
                others = (f for f in product.args if f not in (factor, I))
                sign = -1 if (-k * v).could_extract_minus_sign() else 1
                turned = Add(*(sign * k * I * term for term in Add.make_args(u)), -sign * k * v)
                return Mul(sign, turned**k, *others)
    return product


def _in_polar_form(product: Expr, variables: Sequence[Expr], roots: Collection[Expr]) -> Expr:
    """With |P|^c·exp(ic·arg P) for each P^c, if that is real, or has a constant modulus."""
    exponents: dict[Expr, Expr] = {}
    argument = S.Zero
    scale = Mul(*(factor for factor in product.args if factor.is_number))
    for factor in (factor for factor in product.args if not factor.is_number):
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
    if any(sympy.expand(a + I * b - exponents[base]) != 0 for base, (a, b) in powers.items()):
        return product
    argument += Add(*(I * b * sympy.log(base) for base, (_, b) in powers.items() if b != 0))
    growth, phase = _parts(sympy.expand_mul(argument, deep=False).expand(mul=True, log=False))
    modulus = Mul(*(base**a for base, (a, _) in powers.items()), sympy.exp(growth))
    if phase == 0:
        return scale * modulus
    return scale * _with_quarter_turns(phase, variables) if modulus == 1 else product


def _is_complex_power(part: Expr) -> bool:
    return bool(part.is_Pow and not part.exp.is_Integer and part.has(I) and not part.is_number)


def _with_powers(exponent: Expr) -> Expr:
    """exp(exponent), with u^c for exp(c·log u)."""
    logs = [factor for factor in Mul.make_args(exponent) if factor.func is sympy.log]
    return logs[0].args[0] ** (exponent / logs[0])


def _is_power(exponent: Expr, variables: Sequence[Expr]) -> bool:
    """Whether it is a constant times a logarithm."""
    logs = [factor for factor in Mul.make_args(exponent) if factor.func is sympy.log]
    return len(logs) == 1 and not (exponent / logs[0]).has(*variables, I)


def with_pairs_joined(part: Expr, mirrors: Mapping[Expr, Expr], roots: Collection[Expr]) -> Expr:
    """With a cosine and a sine for c(r)·exp(r·t) and its conjugate. ``mirrors`` maps r to that."""
    if part.is_Atom or not part.has(*mirrors):
        return part
    terms = [with_pairs_joined(argument, mirrors, roots) for argument in part.args]
    for root, mirror in mirrors.items() if part.is_Add else ():
        for term in [term for term in terms if term.has(root) and term.has(sympy.exp)]:
            growths = [f for f in Mul.make_args(term) if f.func is sympy.exp and f.has(root)]
            partner, others = term.xreplace({root: mirror}), set(roots) - {root}
            if len(growths) != 1 or partner not in terms:
                continue
            rest, c = (term / growths[0]).as_independent(root, as_Add=False)
            time = growths[0].exp / root
            if _is_real(c, others) and _is_real(rest, roots) and _is_real(time, roots):
                angle = IM(root) * time
                wave = RE(c) * sympy.cos(angle) - IM(c) * sympy.sin(angle)
                terms = [other for other in terms if other not in (term, partner)]
                terms.append(Mul(2, rest, wave, sympy.exp(RE(root) * time)))
    return part.func(*terms)


def in_real_form(expression: Expr, variables: Sequence[Expr], roots: Collection[Expr]) -> Expr:
    """With log|P| for log(P²)/2, and an angle for complex powers of conjugates."""

    def rewritten(part: Basic) -> Basic:
        if part.func is sympy.log:
            (argument,) = part.args
            if argument.is_Pow and argument.exp == 2 and _is_real(argument.base, roots):
                return 2 * sympy.log(ABS(argument.base))
            if argument.func is sympy.exp and _is_real(argument.exp, roots):
                return argument.exp
        if part.func is sympy.exp and _is_power(part.exp, variables):
            return _with_powers(part.exp)
        if isinstance(part, sympy.hyper) and part.argument == 0:
            return S.One
        has_powers = part.is_Mul and any(map(_is_complex_power, part.args))
        if has_powers and (polar := _in_polar_form(part, variables, roots)) != part:
            return polar
        if part.is_Mul and I in part.args:
            part = _with_unit_inside(part, roots)
        if not part.has(sympy.log, I, sympy.hyper):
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
    if part.func in (RE, IM) and (inner := in_decimals(part.args[0], digits)).has(sympy.Float):
        return _parts(sympy.expand(inner))[part.func == IM]
    if part.is_Pow and part.exp.is_Rational and part.exp.q <= 4:
        return in_decimals(part.base, digits) ** part.exp
    arguments = part.args
    if part.is_Add or part.is_Mul:
        numbers = part.func(*(a for a in arguments if a.is_number and not a.has(sympy.Integral)))
        arguments = (numbers, *(a for a in arguments if not a.is_number or a.has(sympy.Integral)))
    whole = part.func(*(in_decimals(argument, digits) for argument in arguments))
    return _with_one_decimal(whole) if whole.is_Mul else whole


def _with_one_decimal(product: Expr) -> Expr:
    """A number in front of a sum goes into it, if each term there has a decimal anyway."""
    scale, rest = product.as_coeff_Mul()
    for factor in Mul.make_args(rest):
        if factor.is_Add and all(term.as_coeff_Mul()[0].is_Float for term in factor.args):
            return Add(*(scale * term for term in factor.args)) * (rest / factor)
    return product


def rounded(number: Expr | str, digits: int) -> str:
    """A decimal with no zeros at the end of its fraction, and an exponent only if it is far."""
    value = Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX).normalize(Decimal(str(number)))
    return format(value, "f" if -5 < value.adjusted() < max(digits, 6) else "e")
