"""Shorter forms through the identities of circular and hyperbolic functions.

A rational function of exp(u), or of sin(u) and cos(u), is one of the tangent of u/2. There it has
lowest terms, from which it comes back as a quotient of sums of sines and cosines.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import reduce
from typing import NamedTuple

import sympy
from flint import fmpz_poly
from sympy import Add, Dummy, Expr, Mul, Pow, S

from eigenvariety.polynomials.sympy_parts import in_real_symbols
from eigenvariety.solver.output.coefficients import Coefficients, TooLong

MAX_MULTIPLE = 6  # of the smallest angle
_TANGENT, _ROOT = Dummy(), Dummy()


class Family(NamedTuple):
    """The functions that obey cos² + sign·sin² = 1."""

    sign: int
    cos: type
    sin: type
    tan: type
    cot: type


CIRCULAR = Family(1, sympy.cos, sympy.sin, sympy.tan, sympy.cot)
HYPERBOLIC = Family(-1, sympy.cosh, sympy.sinh, sympy.tanh, sympy.coth)
_FAMILIES = {f: family for family in (CIRCULAR, HYPERBOLIC) for f in family[1:]}
_FAMILIES[sympy.exp] = HYPERBOLIC


def with_tangent(factors: Sequence[Expr]) -> Expr:
    """The product, with a tangent or a cotangent for a quotient of a sine and its cosine."""
    for factor in factors:
        family = _FAMILIES.get(factor.func)
        if not family:
            continue
        (angle,) = factor.args
        if factor.func is family.sin and 1 / family.cos(angle) in factors:
            return Mul(*factors, family.cos(angle) / factor, family.tan(angle))
        if factor.func is sympy.cos and 1 / sympy.sin(angle) in factors:
            return Mul(*factors, sympy.sin(angle) / factor, sympy.cot(angle))
    return Mul(*factors)


def _calls(part: Expr) -> Iterator[Expr]:
    """The functions of an angle in which it is rational, as often as they occur."""
    if part.func in _FAMILIES:
        yield part
    elif part.is_Add or part.is_Mul:
        yield from (call for argument in part.args for call in _calls(argument))
    elif part.is_Pow and part.exp.is_Integer:
        yield from list(_calls(part.base)) * min(abs(part.exp.p), 2)


def _substituted(part: Expr, rule: Mapping[Expr, Expr]) -> Expr:
    """Only where ``_calls`` looks."""
    if part.is_Add or part.is_Mul or (part.is_Pow and part.exp.is_Integer):
        return part.func(*(_substituted(argument, rule) for argument in part.args), evaluate=False)
    return rule.get(part, part)


def _in_tangent(function: type, halves: int, family: Family) -> Expr:
    """The function of so many half angles, through the tangent of one."""
    if function is sympy.exp:
        return ((1 + _TANGENT) / (1 - _TANGENT)) ** (halves // 2)
    cos, sin = S.One, S.Zero
    for _ in range(abs(halves)):
        cos, sin = cos - family.sign * sin * _TANGENT, sin + cos * _TANGENT
    sin *= 1 if halves > 0 else -1
    size = (1 + family.sign * _TANGENT**2) ** (abs(halves) // 2)
    quotients = cos / size, sin / size, sin / cos, cos / sin
    return quotients[family[1:].index(function)]


def _fourier(coefficients: Sequence[Expr], half: Expr, family: Family) -> list[Expr]:
    """The factors of cosⁿ(h)·P(tan h), as a sum over multiples of h."""
    degree = len(coefficients) - 1
    waves: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
    for j, coefficient in enumerate(coefficients):
        weights = fmpz_poly([1, 1]) ** (degree - j) * fmpz_poly([-1, 1]) ** j
        function, sign = family.sin if j % 2 else family.cos, (-family.sign) ** (j // 2)
        for m, weight in enumerate(weights.coeffs()):
            scale, wave = function((2 * m - degree) * half).as_coeff_Mul()
            waves[wave] += sign * int(weight) * scale * coefficient
    shared, others = Coefficients(list(waves.values()), {}).with_common_factor()
    total = Add(*(Mul(*factors, wave) for wave, factors in zip(waves, others, strict=True)))
    return [*shared, *Mul.make_args(total)]


def _in_lowest_terms(part: Expr, calls: Sequence[Expr], angle: Expr, family: Family) -> Expr:
    multiples = {call: call.args[0].as_coeff_Mul()[0] for call in calls}
    # A tangent has half the period of the others.
    periods = (k * (2 if c.func in (family.tan, family.cot) else 1) for c, k in multiples.items())
    half = reduce(sympy.Rational.gcd, map(abs, periods)) / 2
    if max(map(abs, multiples.values())) > 2 * MAX_MULTIPLE * half:
        raise TooLong
    rule = {call: _in_tangent(call.func, int(k / half), family) for call, k in multiples.items()}
    sides = Coefficients([_substituted(part, rule)], {}).in_powers_of(_TANGENT)
    top, bottom = (_fourier(side, half * angle, family) for side in sides)
    return with_tangent([*top, *(1 / factor for factor in bottom)])


def _is_positive(factors: Sequence[Expr]) -> bool:
    """Wherever it is finite and not zero, for real symbols."""
    return bool(in_real_symbols(Mul(*factors)).is_positive)


def _as_asinh(argument: Expr) -> Expr | None:
    """The A with log(argument) = asinh(A), if the argument is A + B·sqrt(Q) and B²Q = A² + 1."""
    roots = [power for power in argument.atoms(Pow) if power.exp == S.Half and power.free_symbols]
    if len(roots) != 1:
        return None
    linear = argument.xreplace({roots[0]: _ROOT})
    a, b = linear.xreplace({_ROOT: S.Zero}), linear.diff(_ROOT)
    if b.has(_ROOT):
        return None
    gap, *factors = Coefficients([b**2 * roots[0].base - a**2 - 1, a, b], {}).factored()
    return Mul(*factors[0]) if gap == [0] and _is_positive(factors[1]) else None


class Angles:
    """Works from the inside out. Exponentials of the ``time`` are rates, and are left alone."""

    def __init__(self, length: Callable[[Expr], int], time: Expr) -> None:
        self._length, self._time = length, time
        self._shortest: dict[Expr, Expr] = {}

    def shortest(self, part: Expr) -> Expr:
        if part not in self._shortest:
            self._shortest[part] = self._found(part) if part.has(sympy.Function) else part
        return self._shortest[part]

    def _found(self, part: Expr) -> Expr:
        if part.func is sympy.log:
            with suppress(TooLong):
                if (inner := _as_asinh(part.args[0])) is not None:
                    return sympy.asinh(self.shortest(inner))
        arguments = tuple(map(self.shortest, part.args))
        part = part if arguments == part.args else part.func(*arguments)
        if not (part.is_Add or part.is_Mul):
            return part
        for family, angle in self._angles(part):
            calls = self._angles(part).get((family, angle), [])
            # Sines and cosines that are only added up have no shorter form.
            is_linear = family is CIRCULAR and not self._multiplies(part, calls)
            if len(calls) > 1 and not is_linear:
                with suppress(TooLong):
                    held = [a for a in part.args if a.is_Rational or set(_calls(a)) & set(calls)]
                    form = _in_lowest_terms(part.func(*held), calls, angle, family)
                    # 5·cosh u + sinh u says less than 3·exp(u) + 2·exp(−u).
                    if family is CIRCULAR or len(self._angles(form)[family, angle]) < len(calls):
                        form = part.func(form, *(a for a in part.args if a not in held))
                        part = min(part, form, key=self._length)
        return part

    def _multiplies(self, part: Expr, calls: Sequence[Expr]) -> bool:
        holding = [argument for argument in part.args if argument.has(*calls)]
        if part.is_Pow or (part.is_Mul and holding[1:]):
            return True
        return any(self._multiplies(argument, calls) for argument in holding)

    def _angles(self, part: Expr) -> dict[tuple[Family, Expr], list[Expr]]:
        found = defaultdict(list)
        for call in _calls(part):
            multiple, angle = call.args[0].as_coeff_Mul()
            is_rate = call.func is sympy.exp and angle.has(self._time)
            if multiple.is_Rational and not (is_rate or angle.is_number):
                found[_FAMILIES[call.func], angle].append(call)
        return found
