"""The linear equation w' = a(t)·w + b(t), to which Bernoulli's and Riccati's are brought."""

from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.solver.models.forms import LogSum, tidy
from eigenvariety.solver.models.primitives import primitive
from eigenvariety.solver.models.start import at


class Step(NamedTuple):
    """The formula for a variable, its method, and the first integral that this passed through."""

    value: Expr
    kind: str
    integral: LogSum | None = None


class LinearEquation:
    """Its solution is w = growth·(w0 + forced)."""

    def __init__(
        self, a: Expr, b: Expr, t: Symbol, start: dict[Symbol, Expr], budget: Budget
    ) -> None:
        first = {t: start[t]}
        exponent = primitive(tidy(a, [t]), t, start, budget)
        self.growth = exponent.since(first).exponential
        # Only a power that has branches must be taken relative to the start.
        self._has_branches = has_branches = not all(c.is_Integer for c, _ in exponent.logs)
        self._free = self.growth if has_branches else exponent.exponential
        self._particular = primitive(tidy(b / self._free, [t]), t, start, budget)
        unit = sympy.S.One if has_branches else at(self._free, first)
        self.forced = self._particular.since(first).times(unit).expression

    def integral(self, w: Expr) -> LogSum | None:
        """The first integral, for an expression that obeys the equation.

        With branches it would hold near the start only, so it is left to the search.
        """
        if self._has_branches:
            return None
        return LogSum((), w / self._free).plus(self._particular.times(-1))
