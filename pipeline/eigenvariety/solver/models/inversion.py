"""Solves an equation for a variable, on the branch through a known point."""

from collections.abc import Mapping, Sequence
from functools import reduce
from math import gcd

import sympy
from sympy import Add, Dummy, Expr, LambertW, Symbol

from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.odes.lifting.calculus import derivative
from eigenvariety.odes.lifting.generators import NotLiftable
from eigenvariety.odes.lifting.lift import Lift
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import coefficients_in
from eigenvariety.polynomials.sympy_products import (
    is_finite,
    multiplied,
    product_of,
    quotient,
    raised,
)
from eigenvariety.solver.models import checks
from eigenvariety.solver.models.forms import LogSum, is_zero, tidy, writer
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
        own = LogSum(tuple(term for term in function.logs if term[1].has(x)))
        others = tuple(term for term in function.logs if not term[1].has(x))
        outer, rest = function.rest.as_independent(x, as_Add=True)
        change = LogSum(others, outer).since(self.start).times(-1)
        if not own.logs:
            found = self.solve(rest, at(rest, self.start) + change.expression)
        else:
            # The logarithms are scale·log m, with m a product of whole powers.
            logs = own.times(1 / (scale := own.scale)).logs
            if not all(k.is_Integer and abs(k) <= MAX_POWER for k, _ in logs):
                return None
            m = product_of((base, k) for k, base in logs)
            growth = change.times(1 / scale).exponential
            if rest == 0:
                found = self.solve(m, multiplied(at(m, self.start), growth))
            else:
                found = self._by_lambert(m, rest / scale, growth)
        return found if found is not None and is_finite(found) else None

    def _by_lambert(self, m: Expr, rest: Expr, growth: Expr) -> Expr | None:
        """m·exp(rest) grows by a known factor. With rest = b·m + c, b·m is a value of W."""
        x = self.x
        for sign in (1, -1):
            base = m**sign
            b = tidy(sign * derivative(rest, x) / derivative(base, x), [x])
            c = tidy(sign * rest - b * base, [x])
            if not (b.has(x) or c.has(x)):
                first, b0, c0 = (at(part, self.start) for part in (b * base, b, c))
                if is_zero(first + 1):  # The two branches of W meet there.
                    return None
                z = first * b / b0 * sympy.exp(first + c0 - c) * growth**sign
                w = sympy.Piecewise((LambertW(z), first >= -1), (LambertW(z, -1), True))
                return self.solve(base, w / b)
        return None

    def solve(self, side: Expr, value: Expr) -> Expr | None:
        """x from side = value, where the value is free of x."""
        if side == self.x:
            return value
        if side.is_Add or side.is_Mul:
            outer, inner = side.as_independent(self.x, as_Add=side.is_Add)
            if inner != side:
                return self.solve(inner, value - outer if side.is_Add else quotient(value, outer))
        if side.func in _INVERSES:
            return self.solve(side.args[0], _INVERSES[side.func](value))
        if side.is_Pow and not side.exp.has(self.x) and (found := self._root(side, value)):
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
            return sympy.log(value)
        if isinstance(call, sympy.tan):
            return angle + sympy.atan(value) - sympy.atan(first)
        inverse = sympy.asin if isinstance(call, sympy.sin) else sympy.acos
        slope = sympy.cos(angle) if isinstance(call, sympy.sin) else sympy.sin(angle)
        if is_zero(slope):
            return None
        return angle + sympy.sign(slope) * (inverse(value) - inverse(first))

    def _by_lift(self, side: Expr, value: Expr) -> Expr | None:
        """A quotient that is linear or quadratic in a power of one generator."""
        if len(tangents := [call for call in side.atoms(sympy.tan) if call.has(self.x)]) == 1:
            # A lift would make two generators of it, or halve its angle again.
            name, (tangent,) = Dummy(), tangents
            if not (outer := side.xreplace({tangent: name})).has(self.x):
                inner = Inversion(name, self.start | {name: at(tangent, self.start)})
                found = inner.solve(outer, value)
                return None if found is None else self.solve(tangent, found)
        for half_angles in (False, True)[: 1 + has_angle(side)]:
            try:
                lift = Lift([self.x], [side], half_angles=half_angles)
            except NotLiftable:
                return None
            parts = [lift.values[0].numerator, lift.values[0].denominator]
            names = lift.names_in(lift.values[0])
            if len(names) == 1:
                return self._quadratic(lift, names[0], parts, side, value)
        return self._past_root(lift, side, value)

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
        above, below = sympy.fraction(-value)
        weights = [product_of([(above, j), (below, len(parts) - 1 - j)]) for j in range(len(parts))]
        c, b, *higher = (
            Add(*(multiplied(write.factored(p), w) for p, w in zip(row, weights, strict=True) if p))
            for row in rows[::step]
        )
        if (u := lift.meanings[name] ** step) == side:
            return None
        if higher in ([], [0]):
            return self.solve(u, _together(quotient(-c, b)))
        # 2au + b is a root of the discriminant, and its initial value says which.
        (a,) = higher
        first = tidy(at(2 * multiplied(a, u) + b, self.start), ())
        if first == 0 or (first.is_number and not checks.is_nonzero(first, {})):
            return None
        square = quotient(_as_quotient(raised(b, 2) - 4 * multiplied(a, c)), raised(first, 2))
        root = multiplied(first, raised(square, sympy.S.Half))
        if is_zero(at(a, self.start)):
            return self.solve(u, quotient(-2 * c, b + root))
        return self.solve(u, quotient(root - b, 2 * a))


def _as_quotient(discriminant: Expr) -> Expr:
    """With functions or many symbols in it, it seldom factors, and expanding makes it grow."""
    is_small = len(discriminant.free_symbols) <= MAX_FACTORED_SYMBOLS
    if is_small and discriminant.is_rational_function():
        return tidy(discriminant, ())
    return _together(discriminant)


def _together(expression: Expr) -> Expr:
    """sympy's is slow, so it is spared where no sum holds a quotient."""
    terms = (term for total in expression.atoms(Add) for term in total.args)
    is_flat = all(sympy.fraction(term)[1] == 1 for term in terms)
    return expression if is_flat else sympy.together(expression)
