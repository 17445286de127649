"""Forms that are equal for real variables and parameters: moduli and angles."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations
from typing import NamedTuple

import sympy
from sympy import Add, Basic, CRootOf, Expr, I, Mul, S

ABS = sympy.Function("abs")  # sympy's own would rewrite its argument
RE, IM = sympy.Function("re"), sympy.Function("im")


class RealRoot(NamedTuple):
    decimal: Expr
    polynomial: Expr  # in its name


Roots = Mapping[Expr, RealRoot | None]  # by their names; None for one that need not be real


def parts_of(whole: Basic) -> Iterator[Basic]:
    """All of them, as often as they occur. A root of a polynomial has none."""
    yield whole
    if not isinstance(whole, CRootOf):
        for argument in whole.args:
            yield from parts_of(argument)


def roots_in(expression: Expr) -> set[Expr]:
    return {part for part in parts_of(expression) if isinstance(part, CRootOf)}


def conjugate_pairs(roots: Sequence[Expr]) -> Iterator[tuple[Expr, Expr]]:
    """Of roots that are not real. sympy numbers each just after its conjugate below the axis."""
    for below, above in permutations(roots, 2):
        is_next = above.poly == below.poly and above.index == below.index + 1
        if is_next and (above.poly.degree() - above.index) % 2:
            yield above, below


def _is_real(part: Expr, roots: Roots) -> bool:
    if part.is_Add or part.is_Mul:
        return all(_is_real(argument, roots) for argument in part.args)
    if part.is_Pow and part.exp.is_Integer:
        return _is_real(part.base, roots)
    if part.is_Symbol and part not in roots:
        return True
    value = part.xreplace(decimals_of(roots))
    return bool(value.is_number and value.is_real)


def decimals_of(roots: Roots) -> dict[Expr, Expr]:
    return {name: root.decimal for name, root in roots.items() if root}


def _reduced(part: Expr, roots: Roots) -> Expr:
    """A polynomial in real roots, in the one form that its equals have too."""
    for name, root in roots.items():
        if root and part.has(name) and (whole := sympy.expand(part)).is_polynomial(name):
            part = sympy.expand(sympy.rem(whole, root.polynomial, name))
    return part


def real_and_imaginary(number: Expr) -> tuple[Expr, Expr]:
    """a and b of a + ib, where it is linear in i."""
    real = number.xreplace({I: S.Zero})
    return real, sympy.expand_mul(number.xreplace({I: S.One}) - real)


def _with_unit_inside(product: Expr, roots: Roots) -> Expr:
    """x + i·y for i·(y − i·x)."""
    for factor in product.args:
        base, k = factor.args if factor.is_Pow else (factor, S.One)
        if base.is_Add and k in (1, -1) and base.has(I) and base.is_polynomial():
            u, v = real_and_imaginary(base)
            if u != 0 and _is_real(u + v, roots) and sympy.expand(u + I * v - base) == 0:
                others = (f for f in product.args if f not in (factor, I))
                sign = -1 if (-k * v).could_extract_minus_sign() else 1
                turned = Add(*(sign * k * I * term for term in Add.make_args(u)), -sign * k * v)
                return Mul(sign, turned**k, *others)
    return product


def _is_zero(part: Expr) -> bool:
    """Over one denominator, since sympy keeps 1/(2a + 2b) apart from 1/(a + b)."""
    return bool(sympy.expand(sympy.together(part).as_numer_denom()[0]) == 0)


def _in_polar_form(product: Expr, roots: Roots) -> Expr:
    """With |P|^c·exp(ic·arg P) for each P^c, if that is real, or has a constant modulus."""
    exponents: dict[Expr, Expr] = {}
    argument = S.Zero
    scale = Mul(*(factor for factor in product.args if factor.is_number))
    for factor in (factor for factor in product.args if not factor.is_number):
        base, c = factor.args if factor.is_Pow else (factor, S.One)
        if base.has(I):
            if base.is_number:
                return product
            u, v = real_and_imaginary(base)
            if not (_is_real(u, roots) and _is_real(v, roots)):
                return product
            if sympy.expand(u + I * v - base) != 0:
                return product
            # The conjugate has the opposite angle, except on the cut.
            sign = -1 if v.could_extract_minus_sign() else 1
            size = sympy.expand(base).primitive()[0]
            sides = (sympy.expand_mul(side / size) for side in (sign * v, u))
            argument += I * sign * c * sympy.atan2(*sides, evaluate=False)
            base, c = sympy.expand(u * u + v * v), c / 2
        base = _reduced(base, roots)
        exponents[base] = exponents.get(base, S.Zero) + c
    powers = {base: real_and_imaginary(c) for base, c in exponents.items()}
    if not all(_is_zero(a + I * b - exponents[base]) for base, (a, b) in powers.items()):
        return product
    argument += Add(*(I * b * sympy.log(base) for base, (_, b) in powers.items() if b != 0))
    growth, phase = real_and_imaginary(
        sympy.expand_mul(argument, deep=False).expand(mul=True, log=False)
    )
    modulus = Mul(*(base**a for base, (a, _) in powers.items()), sympy.exp(growth))
    if _is_zero(phase):
        return scale * modulus
    turn = sympy.exp(Mul(I, phase, evaluate=False), evaluate=False)
    return scale * turn if modulus == 1 else product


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


def with_pairs_joined(part: Expr, mirrors: Mapping[Expr, Expr], roots: Roots) -> Expr:
    """With a cosine and a sine for c(r)·exp(r·t) and its conjugate. ``mirrors`` maps r to that."""
    if part.is_Atom or not part.has(*mirrors):
        return part
    terms = [with_pairs_joined(argument, mirrors, roots) for argument in part.args]
    for root, mirror in mirrors.items() if part.is_Add else ():
        others = {name: value for name, value in roots.items() if name != root}
        for term in [term for term in terms if term.has(root) and term.has(sympy.exp)]:
            growths = [f for f in Mul.make_args(term) if f.func is sympy.exp and f.has(root)]
            partner = term.xreplace({root: mirror})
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


def in_real_form(expression: Expr, variables: Sequence[Expr], roots: Roots) -> Expr:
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
        if has_powers and (polar := _in_polar_form(part, roots)) != part:
            return polar
        if part.is_Mul and I in part.args:
            part = _with_unit_inside(part, roots)
        if not part.has(sympy.log, I, sympy.hyper):
            return part
        arguments = tuple(map(rewritten, part.args))
        return part if arguments == part.args else part.func(*arguments)

    return rewritten(expression)
