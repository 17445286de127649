"""The linear equation w' = a(t)·w + b(t), to which Bernoulli's and Riccati's are brought."""

from functools import cached_property
from typing import NamedTuple

from sympy import Expr, Symbol

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.odes.lifting.generators import NotLiftable
from eigenvariety.odes.lifting.lift import Lift
from eigenvariety.polynomials.sympy_products import multiplied, quotient, raised
from eigenvariety.solver.models.forms import LogSum, in_factors, reduced, tidy
from eigenvariety.solver.models.primitives import primitive
from eigenvariety.solver.models.start import at


class Step(NamedTuple):
    """The formula for a variable, its method, and the first integral that this passed through."""

    value: Expr
    kind: str
    integral: LogSum | None = None


def bernoulli_form(rate: Expr, x: Symbol) -> tuple[Expr, Expr, Expr] | None:
    """a, b and n, all free of x, such that the rate is a·x + b·xⁿ."""
    try:
        lift = Lift([x], [rate, x])
    except NotLiftable:
        return None
    (f, unknown), zero = lift.values, Fraction(lift.field, 0)

    def slope_of(value: Fraction) -> Fraction:
        return reduced(lift, lift.gradient(value).get(0, zero))

    a, n = slope_of(f), zero
    if lift.names_in(a):
        if not (slope := slope_of(f / unknown)):
            return None
        n = reduced(lift, 2 + unknown * slope_of(slope) / slope)
        if lift.names_in(n) or n.is_one():
            return None
        a = f / unknown - unknown * slope / (n - 1)
    linear, other, power = (in_factors(lift, part) for part in (a, f - a * unknown, n))
    if (other := multiplied(other, raised(x, -power))).has(x):
        other = tidy(other, [x])
    return None if linear.has(x) or other.has(x) else (linear, other, power)


class LinearEquation:
    """Its solution is w = growth·(w0 + forced)."""

    def __init__(
        self, a: Expr, b: Expr, t: Symbol, start: dict[Symbol, Expr], budget: Budget
    ) -> None:
        first = {t: start[t]}
        self._primitive = lambda f: primitive(tidy(f, [t]), t, start, budget)
        exponent = self._primitive(a)
        self.growth, self._free = exponent.since(first).exponential, exponent.exponential
        self._source = quotient(b, self._free)
        # Only a power that has branches must be taken relative to the start.
        if all(c.is_Integer for c, _ in exponent.logs):
            self.forced = self._particular.since(first).times(at(self._free, first)).expression
        else:
            self.forced = self._primitive(quotient(b, self.growth)).since(first).expression

    @cached_property
    def _particular(self) -> LogSum:
        return self._primitive(self._source)

    def integral(self, w: Expr) -> LogSum:
        """The first integral, for an expression that obeys the equation."""
        return LogSum((), quotient(w, self._free)).plus(self._particular.times(-1))
