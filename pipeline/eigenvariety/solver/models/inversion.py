"""Solves an equation for a variable, on the branch through a known point."""

from collections.abc import Mapping, Sequence
from functools import reduce
from math import gcd

import sympy
from sympy import Dummy, Expr, LambertW, S, Symbol

from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.odes.lifting.calculus import derivative
from eigenvariety.odes.lifting.generators import NotLiftable
from eigenvariety.odes.lifting.lift import Lift
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import coefficients_in
from eigenvariety.polynomials.sympy_parts import (
    is_finite,
    is_rational_function,
    parts_of,
    symbols_in,
)
from eigenvariety.polynomials.sympy_products import (
    applied,
    as_quotient,
    difference,
    exponential,
    free_factors,
    free_terms,
    multiplied,
    negated,
    product_of,
    quotient,
    raised,
    scaled,
    substituted,
    summed,
)
from eigenvariety.solver.models import checks
from eigenvariety.solver.models.forms import LogSum, in_factors, is_zero, tidy, writer
from eigenvariety.solver.models.search import has_angle
from eigenvariety.solver.models.start import at

MAX_POWER = 12
MAX_FACTORED_SYMBOLS = 5
_INVERSES = {
    sympy.log: sympy.exp,
    sympy.atan: sympy.tan,
    sympy.asin: sympy.sin,
    sympy.acos: sympy.cos,
    sympy.asinh: sympy.sinh,
    sympy.atanh: sympy.tanh,
}


class Inversion:
    """For x. Each equation holds at the ``start``, which has a value for every variable."""

    def __init__(self, x: Symbol, start: Mapping[Symbol, Expr]) -> None:
        self.x, self.start = x, dict(start)

    def level(self, function: LogSum) -> Expr | None:
        """x where the function keeps its initial value."""
        x = self.x
        own = LogSum(tuple(term for term in function.logs if x in symbols_in(term[1])))
        others = tuple(term for term in function.logs if term not in own.logs)
        outer, rest = free_terms(function.rest, x)
        change = LogSum(others, outer).since(self.start).times(S.NegativeOne)
        if not own.logs:
            found = self.solve(rest, summed([at(rest, self.start), change.expression]))
        else:
            # The logarithms are scale·log m, with m a product of whole powers.
            logs = own.times(shrink := raised(own.scale, -1)).logs
            if not all(k.is_Integer and abs(k.p) <= MAX_POWER for k, _ in logs):
                return None
            m = product_of((base, k) for k, base in logs)
            change = change.times(shrink)
            if rest == 0:
                found = self.solve(m, multiplied(at(m, self.start), change.exponential))
            else:
                found = self._by_lambert(m, multiplied(rest, shrink), change)
        return found if found is not None and is_finite(found) else None

    def _by_lambert(self, m: Expr, rest: Expr, change: LogSum) -> Expr | None:
        """log m + rest makes a known change. With rest = b·m + c, b·m is a value of W."""
        x = self.x
        for sign in (S.One, S.NegativeOne):
            base, signed = raised(m, sign), scaled(sign, rest)
            b = quotient(derivative(signed, x), derivative(base, x))
            if checks.varies(b, x, self.start) or x in symbols_in(b := tidy(b, [x])):
                continue
            if x in symbols_in(c := tidy(difference(signed, multiplied(b, base)), [x])):
                continue
            base0, b0, c0 = (at(part, self.start) for part in (base, b, c))
            first, change = multiplied(b0, base0), change.times(sign)
            if is_zero(gap := tidy(summed([first, S.One]), ())):  # The two branches meet there.
                return None
            exponent = summed([first, c0, negated(c), change.rest])
            ratio = multiplied(base0, change._replace(rest=exponent).exponential)
            w = _lambert(multiplied(ratio, b), gap)
            # W(z)/z is exp(−W(z)), which has a value at z = 0.
            value = multiplied(ratio, exponential(negated(w))) if b0 == 0 else quotient(w, b)
            return self.solve(base, value)
        return None

    def solve(self, side: Expr, value: Expr) -> Expr | None:
        """x from side = value, where the value is free of x."""
        if side == self.x:
            return value
        if side.is_Add or side.is_Mul:
            outer, inner = (free_terms if side.is_Add else free_factors)(side, self.x)
            if inner != side:
                return self.solve(inner, (difference if side.is_Add else quotient)(value, outer))
        if side.func in _INVERSES:
            return self.solve(side.args[0], applied(_INVERSES[side.func], value))
        if (
            side.is_Pow
            and self.x not in symbols_in(side.exp)
            and (found := self._root(side, value))
        ):
            return self.solve(side.base, found)
        if isinstance(side, sympy.exp | sympy.tan | sympy.sin | sympy.cos):
            angle = self._angle(side, value)
            return None if angle is None else self.solve(side.args[0], angle)
        return self._by_lift(side, value)

    def _root(self, power: Expr, value: Expr) -> Expr | None:
        if (inverse := 1 / power.exp).is_Integer:
            return raised(value, inverse)
        base, first = at(power.base, self.start), at(power, self.start)
        return None if base == 0 else multiplied(base, raised(quotient(value, first), inverse))

    def _angle(self, call: Expr, value: Expr) -> Expr | None:
        """The argument, continued from its initial value, unless two branches meet there."""
        angle, first = at(call.args[0], self.start), at(call, self.start)
        if isinstance(call, sympy.exp):
            return applied(sympy.log, value)
        if isinstance(call, sympy.tan):
            return summed([angle, applied(sympy.atan, value), negated(applied(sympy.atan, first))])
        inverse = sympy.asin if isinstance(call, sympy.sin) else sympy.acos
        slope = sympy.cos(angle) if isinstance(call, sympy.sin) else sympy.sin(angle)
        if is_zero(slope):
            return None
        return angle + sympy.sign(slope) * (inverse(value) - inverse(first))

    def _by_lift(self, side: Expr, value: Expr) -> Expr | None:
        """A quotient that is linear or quadratic in a power of one generator."""
        tangents = {part for part in parts_of(side) if type(part) is sympy.tan and part.has(self.x)}
        if len(tangents) == 1:
            # A lift would make two generators of it, or halve its angle again.
            name, (tangent,) = Dummy(), tangents
            if self.x not in symbols_in(outer := substituted(side, {tangent: name})):
                return self._through(tangent, name, outer, value)
        for half_angles in (False, True)[: 1 + has_angle(side)]:
            try:
                lift = Lift([self.x], [side], half_angles=half_angles)
            except NotLiftable:
                return None
            parts = [lift.values[0].numerator, lift.values[0].denominator]
            names = lift.names_in(lift.values[0])
            if len(names) == 1:
                return self._quadratic(lift, names[0], parts, side, value)
            meanings = [lift.meanings[name] for name in names]
            if self.x in meanings:
                break
            if list(map(type, meanings)) == [sympy.cos, sympy.sin] and _is_homogeneous(lift):
                name, (cos, sin) = Dummy(), meanings
                outer = substituted(in_factors(lift, lift.values[0]), {cos: S.One, sin: name})
                if cos.args == sin.args and self.x not in symbols_in(outer):
                    return self._through(sympy.tan(*sin.args), name, outer, value)
        return self._past_root(lift, side, value)

    def _through(self, inner: Expr, name: Symbol, outer: Expr, value: Expr) -> Expr | None:
        """For a side that is ``outer``, where the name stands for ``inner``."""
        found = Inversion(name, self.start | {name: at(inner, self.start)}).solve(outer, value)
        return None if found is None else self.solve(inner, found)

    def _past_root(self, lift: Lift, side: Expr, value: Expr) -> Expr | None:
        """If the quotient is linear in a square root, the norm of the equation is free of that."""
        if len(lift.roots) != 1 or (root := lift.roots[0]).degree != 2:
            return None
        fraction, place = lift.values[0], lift.field.places[root.name]
        (a, b), (c, d) = (
            coefficients_in(lift.reduced(part, lift.field), place, 2)
            for part in (fraction.numerator, fraction.denominator)
        )
        radicand = root.radicand
        norm = [a * a - b * b * radicand, 2 * (a * c - b * d * radicand), c * c - d * d * radicand]
        names = {name for p in norm for name in lift.names_in(Fraction(lift.field, p))}
        common = reduce(Poly.gcd, norm)
        parts = [part / common for part in norm]
        return self._quadratic(lift, names.pop(), parts, side, value) if len(names) == 1 else None

    def _quadratic(
        self, lift: Lift, name: str, parts: Sequence[Poly], side: Expr, value: Expr
    ) -> Expr | None:
        """From Σ parts[j]·(−value)ʲ = 0."""
        place, write = lift.field.places[name], writer(lift)
        length = max(part.degrees()[place] for part in parts) + 1
        rows = list(zip(*(coefficients_in(p, place, length) for p in parts), strict=True))
        step = reduce(gcd, (k for k, row in enumerate(rows) if any(row)))
        if not step or length > 2 * step + 1:
            return None
        above, below = as_quotient(negated(value))
        weights = [product_of([(above, j), (below, len(parts) - 1 - j)]) for j in range(len(parts))]
        c, b, *higher = (
            summed(multiplied(write.factored(p), w) for p, w in zip(row, weights, strict=True) if p)
            for row in rows[::step]
        )
        if (u := raised(lift.meanings[name], step)) == side:
            return None
        if higher in ([], [0]):
            return self.solve(u, _together(quotient(negated(c), b)))
        # 2au + b is a root of the discriminant, and its initial value says which.
        (a,) = higher
        first = tidy(at(summed([multiplied(S(2), a, u), b]), self.start), ())
        if first == 0 or (first.is_number and not checks.is_nonzero(first, {})):
            return None
        square = quotient(
            _compact(summed([raised(b, 2), multiplied(S(-4), a, c)])), raised(first, 2)
        )
        root = multiplied(first, raised(square, sympy.S.Half))
        if is_zero(at(a, self.start)):
            return self.solve(u, quotient(scaled(S(-2), c), summed([b, root])))
        return self.solve(u, quotient(difference(root, b), scaled(S(2), a)))


def _is_homogeneous(lift: Lift) -> bool:
    """Whether all terms of its quotient have one degree in the unknowns."""
    value, size = lift.values[0], len(lift.field.unknown_places)
    return (
        len({sum(m[:size]) for p in (value.numerator, value.denominator) for m in p.monoms()}) == 1
    )


def _lambert(z: Expr, gap: Expr) -> Expr:
    """W(z) on the branch where W + 1 has the sign of the gap."""
    is_plain = not symbols_in(z)  # Otherwise sympy's tests would find nothing, and slowly.
    upper, lower = LambertW(z, evaluate=is_plain), LambertW(z, -1, evaluate=is_plain)
    if not symbols_in(gap):
        return upper if gap >= 0 else lower
    condition = sympy.Ge(gap.as_content_primitive()[1], 0, evaluate=False)
    return sympy.Piecewise((upper, condition), (lower, True))


def _compact(discriminant: Expr) -> Expr:
    """With functions or many symbols in it, it seldom factors, and expanding makes it grow."""
    is_small = len(symbols_in(discriminant)) <= MAX_FACTORED_SYMBOLS
    if is_small and is_rational_function(discriminant):
        return tidy(discriminant, ())
    return discriminant


def _together(expression: Expr) -> Expr:
    """sympy's is slow, so it is spared where no sum holds a quotient."""
    terms = (term for total in parts_of(expression) if total.is_Add for term in total.args)
    is_flat = all(as_quotient(term)[1] == 1 for term in terms)
    return expression if is_flat else sympy.together(expression)
