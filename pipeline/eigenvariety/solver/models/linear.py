"""The linear equation w' = a(t)·w + b(t), to which Bernoulli's and Riccati's are brought."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from sympy import Expr, S, Symbol

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.odes.lifting.calculus import derivative
from eigenvariety.odes.lifting.generators import NotLiftable
from eigenvariety.odes.lifting.lift import Lift
from eigenvariety.polynomials.sympy_parts import is_finite, symbols_in
from eigenvariety.polynomials.sympy_products import difference, multiplied, quotient, raised, summed
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.models.combinations import Combinations
from eigenvariety.solver.models.forms import LogSum, in_factors, reduced, tidy
from eigenvariety.solver.models.primitives import is_small, primitive
from eigenvariety.solver.models.start import at


class Step(NamedTuple):
    """The formula for a variable, and its method.

    ``integral`` gives the first integral that this passed through, and its integrating factor.
    """

    value: Expr
    kind: str
    integral: Callable[[], tuple[LogSum, Expr]] | None = None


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
    if x in symbols_in(other := multiplied(other, raised(x, -power))):
        other = tidy(other, [x])
    return None if x in symbols_in(linear) | symbols_in(other) else (linear, other, power)


def _particular_solution(a: Expr, b: Expr, t: Symbol, budget: Budget) -> Expr | None:
    """One that is rational in the functions of a and b, with no poles but those of b."""
    try:
        lift = Lift([t], [a, b])
    except NotLiftable:
        return None
    (cofactor, source), field = lift.values, lift.field
    if not is_small(lift):
        return None
    rates = [lift.gradients[name].get(0, source * 0) for name in lift.names]
    solver = Combinations(lift, field, rates, [source], budget)
    above, below = (degree_in(p, solver.places) for p in (source.numerator, source.denominator))
    for ansatz in solver.ansatzes((), source.denominator, max(above - below, 0) + 1):
        if found := solver.for_target(ansatz._replace(cofactor=cofactor), 0):
            return solver.written(found).rest
    return None


class LinearEquation:
    def __init__(
        self, a: Expr, b: Expr, t: Symbol, start: dict[Symbol, Expr], budget: Budget
    ) -> None:
        self._b, self._first = b, {t: start[t]}
        self._primitive = cache(lambda f: primitive(tidy(f, [t]), t, start, budget))
        self._exponent = exponent = self._primitive(a)
        self._growth, self._free = exponent.since(self._first).exponential, exponent.exponential
        # Where the growth is rational, the quadrature needs no larger lift, and finds more.
        is_sought = b != 0 and not exponent.is_rational
        found = _particular_solution(a, b, t, budget) if is_sought else None
        self._particular = found if found and is_finite(at(found, self._first)) else None

    def solution(self, first: Expr, weight: Expr) -> Expr:
        """From the value ``first``, with b times the weight."""
        if (particular := self._particular) is not None:
            gap = difference(first, multiplied(weight, at(particular, self._first)))
            return summed([multiplied(weight, particular), multiplied(gap, self._growth)])
        # Only a power that has branches must be taken relative to the start.
        has_branches = not all(c.is_Integer for c, _ in self._exponent.logs)
        free = self._growth if has_branches else self._free
        forced = self._primitive(quotient(self._b, free)).since(self._first)
        forced = forced if has_branches else forced.times(at(free, self._first))
        return multiplied(self._growth, summed([first, multiplied(weight, forced.expression)]))

    def integral(self, w: Expr, x: Symbol) -> tuple[LogSum, Expr]:
        """That of a ``Step``, for a function of x that obeys the equation."""
        factor = quotient(derivative(w, x), self._free)
        if self._particular is not None:
            gap = difference(w, self._particular)
            return LogSum(((S.One, gap),)).plus(self._exponent.times(S.NegativeOne)), factor
        forced = self._primitive(quotient(self._b, self._free))
        return LogSum((), quotient(w, self._free)).plus(forced.times(S.NegativeOne)), factor
