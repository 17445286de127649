"""Sums of logarithms and a remainder, and the way from a lift back to the caller's variables."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import chain
from math import lcm
from typing import NamedTuple

import sympy
from sympy import Add, Expr, I, Mul, Symbol

from eigenvariety.arithmetic.fields import Field, Fraction
from eigenvariety.odes.lifting.generators import NotLiftable
from eigenvariety.odes.lifting.lift import Lift
from eigenvariety.polynomials.sympy_parts import holds, parts_of, symbols_in
from eigenvariety.polynomials.sympy_products import (
    applied,
    difference,
    exponential,
    multiplied,
    multiplied_out,
    negated,
    product_of,
    quotient,
    raised,
    substituted,
    summed,
)
from eigenvariety.solver.models.checks import is_plainly_nonzero
from eigenvariety.solver.models.start import at
from eigenvariety.solver.output.expressions import Writer
from eigenvariety.solver.output.integrals import MAX_EXPONENT
from eigenvariety.solver.output.symbols import Symbols


class LogSum(NamedTuple):
    """Σ c·log P + rest, for the pairs (c, P) of ``logs``."""

    logs: tuple[tuple[Expr, Expr], ...] = ()
    rest: Expr = sympy.S.Zero

    @property
    def expression(self) -> Expr:
        return _as_sum(self) if self.logs else self.rest

    @property
    def exponential(self) -> Expr:
        return product_of([*((base, c) for c, base in self.logs), (exponential(self.rest), 1)])

    @property
    def is_rational(self) -> bool:
        """Whether its exponential is a product of whole powers."""
        return self.rest == 0 and all(c.is_Integer for c, _ in self.logs)

    @property
    def scale(self) -> Expr:
        """A constant by which to divide, so that the logarithms get simple coefficients."""
        if not self.logs:
            return sympy.S.One
        first = self.logs[0][0]
        ratios = [quotient(c, first) for c, _ in self.logs[1:]]
        ratios = [tidy(ratio, ()) if holds(ratio, Add) else ratio for ratio in ratios]
        common = lcm(*(r.q for r in ratios if r.is_Rational))
        return first / common if 1 < common <= 12 else first

    @property
    def presented(self) -> Expr:
        """A first integral as a product, if its exponents are then small and whole, or as a sum."""
        if not self.logs:
            return self.rest.as_coeff_Add()[1]
        scaled = self.times(raised(self.scale, -1))
        if any(c.is_Integer and abs(c.p) > MAX_EXPONENT for c, _ in scaled.logs):
            # The squares keep it real where a base is negative, as the product would be.
            logs = (c / 2 * sympy.log(base**2, evaluate=False) for c, base in scaled.logs)
            return Add(*logs, scaled.rest)
        is_whole = all(c.is_Integer for c, _ in scaled.logs)
        if is_whole or scaled.rest == 0:
            return scaled.exponential
        common = Add(*(c * sympy.Dummy() for c, _ in self.logs)).primitive()[0]
        return self.times(1 / common).expression if common > 1 else self.expression

    def times(self, factor: Expr) -> "LogSum":
        if factor == 1:
            return self
        logs = tuple((_factored(multiplied(c, factor)), base) for c, base in self.logs)
        return LogSum(logs, multiplied(self.rest, factor))

    def plus(self, other: "LogSum") -> "LogSum":
        weights: dict[Expr, Expr] = {}
        for c, base in self.logs + other.logs:
            weights[base] = summed([weights[base], c]) if base in weights else c
        logs = tuple((c, base) for base, c in weights.items() if c != 0)
        return LogSum(logs, summed([self.rest, other.rest]))

    def since(self, start: dict[Symbol, Expr]) -> "LogSum":
        """The change from a point. Each logarithm starts at 1, and so on its principal branch."""
        logs = tuple((c, quotient(base, at(base, start))) for c, base in self.logs)
        return LogSum(logs, difference(self.rest, at(self.rest, start)))

    def real(self) -> "LogSum":
        """With a logarithm and an arctangent for each pair of conjugate terms."""
        if I not in parts_of(*chain(*self.logs)):
            return self
        logs, rest, waiting = [], self.rest, list(self.logs)
        while waiting:
            c, base = waiting.pop(0)
            mirrored = (_same(p, _mirrored(base)) and _same(d, _mirrored(c)) for d, p in waiting)
            partner = next((k for k, is_mirror in enumerate(mirrored) if is_mirror), None)
            if partner is None:
                logs.append((c, base))
                continue
            del waiting[partner]
            (a, b), (u, v) = _parts(c), _parts(base)
            sides = (negated(side) if side.could_extract_minus_sign() else side for side in (u, v))
            logs += [(a, summed(raised(side, 2) for side in sides))] if a else []
            rest = summed([rest, multiplied(sympy.S(2), b, _angle(u, v))])
        return LogSum(tuple(logs), rest)

    def real_part(self, turn: Expr = sympy.S.One) -> "LogSum":
        """That of the function times the turn, where all symbols are real."""
        plain, half = self._with_plain_units(), turn / 2
        logs = tuple((multiplied_out(multiplied(half, c)), base) for c, base in plain.logs)
        turned = LogSum(logs, multiplied_out(multiplied(half, plain.rest)))
        return turned.plus(turned.with_values({I: -I})).real()

    @property
    def is_complex(self) -> bool:
        parts = parts_of(*chain(*self.logs), self.rest)
        return any(part is I or _is_imaginary_root(part) for part in parts)

    def _with_plain_units(self) -> "LogSum":
        roots = filter(_is_imaginary_root, parts_of(self.expression))
        return self.with_values({p: I ** (2 * p.exp) * (-p.base) ** p.exp for p in roots})

    def with_values(self, values: Mapping[Expr, Expr]) -> "LogSum":
        if not values:
            return self
        logs = tuple((substituted(c, values), substituted(p, values)) for c, p in self.logs)
        return LogSum(logs, substituted(self.rest, values))


def _is_imaginary_root(part: Expr) -> bool:
    is_root = part.is_Pow and part.exp.is_Rational and part.exp.q == 2
    return bool(is_root and not symbols_in(part.base) and part.base.is_negative)


def _angle(u: Expr, v: Expr) -> Expr:
    """atan(u/v), up to a constant. Of the two quotients, it is the one that jumps less often."""
    for sign, above, below in ((1, u, v), (-1, v, u)):
        scale, root = below.as_coeff_Mul()
        if root.is_Pow and root.exp is sympy.S.Half and symbols_in(root):
            side = quotient(above, scale)
            norm = sympy.expand(side**2 + root.base)
            if symbols_in(side) <= symbols_in(norm) or norm.is_negative:
                return sign * applied(sympy.atan, quotient(side, root))
            return sign * sympy.asin(quotient(side, raised(norm, sympy.S.Half)))
    is_plainer = len(symbols_in(v)) <= len(symbols_in(u))
    return applied(sympy.atan, quotient(u, v) if is_plainer else negated(quotient(v, u)))


@lru_cache(maxsize=64)
def _as_sum(function: LogSum) -> Expr:
    terms = (multiplied(c, applied(sympy.log, p)) for c, p in function.logs)
    return summed([*terms, function.rest])


def _factored(constant: Expr) -> Expr:
    if not holds(constant, Add):
        return constant
    # A lift is quicker, but would take a radical for a parameter.
    is_plain = all(power.exp.is_Integer for power in constant.atoms(sympy.Pow))
    return tidy(constant, ()) if is_plain and not constant.has(I) else sympy.factor(constant)


def _mirrored(number: Expr) -> Expr:
    return substituted(number, {I: -I})


def _same(first: Expr, second: Expr) -> bool:
    return bool(multiplied_out(difference(first, second)) == 0)


def _parts(number: Expr) -> tuple[Expr, Expr]:
    """a and b of a + ib, which is linear in i."""
    real = substituted(number, {I: sympy.S.Zero})
    return real, multiplied_out(difference(substituted(number, {I: sympy.S.One}), real))


def writer(lift: Lift, field: Field | None = None) -> Writer:
    """It writes each generator as the function that it stands for."""
    return Writer(field or lift.field, Symbols(lift.meanings))


def logarithm_of(lift: Lift, value: Fraction) -> LogSum:
    """Up to a constant, with a term for each factor."""
    write, total = writer(lift), LogSum()
    for side, part in ((1, value.numerator), (-1, value.denominator)):
        factors = ((f, side * int(k)) for f, k in part.factor()[1] if not lift.field.is_number(f))
        total = total.plus(LogSum(tuple((sympy.Integer(k), write.poly(f)) for f, k in factors)))
    return total


def reduced(lift: Lift, value: Fraction) -> Fraction:
    """Modulo the relations, unless that makes it longer."""
    if not lift.roots:
        return value
    field, parts = value.field, (value.numerator, value.denominator)
    forms = [Fraction(field, *(lift.reduced(p, field) for p in parts)), value]
    # A common factor may show only once the denominator is free of a square root.
    for name, degree, _ in lift.roots:
        below, place = forms[0].denominator, field.places[name]
        if degree == 2 and (slope := below.derivative(place)):
            partner = below - 2 * slope * field.variable(name)
            top, norm = (
                lift.reduced(part * partner, field) for part in (forms[0].numerator, below)
            )
            forms += [Fraction(field, top, norm)] if norm else []
    return min(forms, key=lambda f: len(f.numerator) + len(f.denominator))


def is_zero(expression: Expr, coordinates: Iterable[Symbol] = ()) -> bool:
    if expression.is_Atom or (expression.is_Mul and all(f.is_Atom for f in expression.args)):
        return bool(expression == 0)
    if is_plainly_nonzero(expression, {}):
        return False
    try:
        lift = Lift([x for x in coordinates if expression.has(x)], [expression])
    except NotLiftable:
        return False
    return not lift.reduced(lift.values[0].numerator, lift.field)


def tidy(expression: Expr, coordinates: Iterable[Symbol]) -> Expr:
    """As one quotient in lowest terms, and in its factors."""
    if expression.is_Atom or _is_monomial(expression):
        return expression
    return _tidy(expression, tuple(x for x in coordinates if x in symbols_in(expression)))


def without_scale(expression: Expr) -> Expr:
    """Without a rational factor, which a sum may hold in each term."""
    return expression.primitive()[1] if expression.is_Add else expression.as_coeff_Mul()[1]


def _is_monomial(expression: Expr) -> bool:
    powers = (f.as_base_exp() for f in Mul.make_args(expression) if not f.is_Rational)
    return all(base.is_Symbol and exponent.is_Integer for base, exponent in powers)


@lru_cache(maxsize=512)
def _tidy(expression: Expr, variables: tuple[Symbol, ...]) -> Expr:
    try:
        lift = Lift(variables, [expression])
    except NotLiftable:
        return expression
    return in_factors(lift, lift.values[0])


def in_factors(lift: Lift, value: Fraction) -> Expr:
    value, write = reduced(lift, value), writer(lift)
    return quotient(write.factored(value.numerator), write.factored(value.denominator))
