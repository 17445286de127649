"""One rule for solutions: solve a variable whose rate holds no other unknown, or else remove one
by a first integral. A step is linear, Bernoulli's or separable, or has a first integral itself.
"""

from collections.abc import Sequence
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.solver.models.checks import is_nonzero
from eigenvariety.solver.models.forms import LogSum, tidy
from eigenvariety.solver.models.inversion import Inversion
from eigenvariety.solver.models.primitives import primitive
from eigenvariety.solver.models.start import Started, at

MAX_OPERATIONS = 600  # in a rate, once the earlier steps are put in


class Outcome(NamedTuple):
    """A formula for each variable; or else expressions that vanish, one for each variable."""

    solution: dict[Symbol, Expr] | None
    quadratures: tuple[Expr, ...] = ()
    method: str | None = None


def _has_root(formula: Expr, t: Symbol) -> bool:
    return any(p.base.has(t) and not p.exp.is_integer for p in formula.atoms(sympy.Pow))


class Steps:
    """``integrals`` are constant along the flow, and may hold the time."""

    def __init__(self, problem: Started, integrals: Sequence[LogSum], budget: Budget) -> None:
        self.model, self.start, self.budget = problem.model, problem.start, budget
        self.t = self.model.time
        self.integrals = sorted(integrals, key=lambda f: sympy.count_ops(f.expression))
        self.rates = {x: rate for x, rate in self.model.field.items() if x != self.t}
        self.solved: dict[Symbol, Expr] = {self.t: self.t}
        self.kinds: list[str] = []

    def outcome(self, eliminates_first: bool = False) -> Outcome | None:
        moves = (self._step, self._eliminate)[:: -1 if eliminates_first else 1]
        point = {x: self.start[x] for x in self.rates}
        if all(tidy(rate.xreplace(point), [self.t]) == 0 for rate in self.rates.values()):
            self.solved, self.rates, self.kinds = self.solved | point, {}, ["at rest"]
        while self.rates:
            self.budget.check()
            if not any(move() for move in moves):
                return self._implicit()
        solution = {x: self.solved[x] for x in self.model.state}
        for x, velocity in self.model.field.items():
            # A root loses the sign of a velocity at a turning point, and a derivative keeps it.
            if x in solution and velocity in solution and _has_root(solution[velocity], self.t):
                solution[velocity] = tidy(solution[x].diff(self.t), [self.t])
        return Outcome(solution, (), ", then ".join(dict.fromkeys(self.kinds)))

    def _put(self, x: Symbol, value: Expr, kind: str) -> bool:
        def moved(part: Expr) -> Expr:
            return part.xreplace({x: value})

        del self.rates[x]
        self.solved = {y: moved(v) for y, v in self.solved.items()} | {x: value}
        self.rates = {y: moved(rate) for y, rate in self.rates.items()}
        self.integrals = [
            LogSum(tuple((c, moved(base)) for c, base in f.logs), moved(f.rest))
            for f in self.integrals
        ]
        self.kinds.append(kind)
        return True

    def _alone(self) -> list[Symbol]:
        """The variables whose rates hold no other unknown."""
        return [
            x
            for x, rate in self.rates.items()
            if not rate.has(*(self.rates.keys() - {x})) and sympy.count_ops(rate) <= MAX_OPERATIONS
        ]

    def _step(self) -> bool:
        for x in self._alone():
            if found := self._bernoulli(x):
                return self._put(x, *found)
            separated = self._separated(x)
            if separated and (value := Inversion(x, self.start).level(separated)) is not None:
                return self._put(x, value, "a separable equation")
        return False

    def _eliminate(self) -> bool:
        """By the shortest formula that a first integral gives for a variable."""
        for integral in self.integrals:
            values = {
                x: value
                for x in self.rates
                if self._depends(integral, x)
                and (value := Inversion(x, self.start).level(integral)) is not None
            }
            if values:
                x = min(
                    reversed(values),
                    key=lambda y: (values[y].has(sympy.LambertW), sympy.count_ops(values[y])),
                )
                self.integrals.remove(integral)
                return self._put(x, values[x], "a first integral")
        return False

    def _depends(self, integral: LogSum, x: Symbol) -> bool:
        """Earlier steps may have made it constant, without that showing."""
        function = integral.expression
        return bool(function.has(x)) and is_nonzero(function.diff(x), self.start)

    def _primitive(self, integrand: Expr, x: Symbol) -> LogSum:
        return primitive(tidy(integrand, [x]), x, self.start, self.budget)

    def _change(self, rate: Expr) -> LogSum:
        return self._primitive(rate, self.t).since({self.t: self.start[self.t]})

    def _bernoulli(self, x: Symbol) -> tuple[Expr, str] | None:
        """x' = a·x + b·xⁿ, which is linear for n = 0."""
        rate, first, n = self.rates[x], self.start[x], sympy.S.Zero
        if (a := tidy(rate.diff(x), [x])).has(x):
            slope = tidy((rate / x).diff(x), [x])
            n = tidy(2 + x * slope.diff(x) / slope, [x]) if slope != 0 else n
            if n.has(x, self.t) or n == 1 or first == 0:
                return None
            a = tidy(rate / x - x * slope / (n - 1), [x])
        b = tidy((rate - a * x) / x**n, [x])
        if a.has(x) or b.has(x):
            return None
        # The power 1 − n of x/x0 obeys a linear equation, and starts at 1.
        growth = self._change((1 - n) * a).exponential
        forced = self._change((1 - n) * b / growth).expression
        if n == 0:
            return growth * (first + forced), "a linear equation"
        scaled = growth * (1 + first ** (n - 1) * forced)
        return first * scaled ** (1 / (1 - n)), "Bernoulli's equation"

    def _separated(self, x: Symbol) -> LogSum | None:
        """For x' = a(t)·b(x), the integral of 1/b less that of a."""
        rate, t = self.rates[x], self.t
        a, b = tidy(rate, [x]).as_independent(x, as_Add=False)
        if b.has(t):
            if tidy(b.diff(x) / b, [x]).has(t) or at(b, self.start) == 0:
                return None
            a, b = a * b.xreplace({x: self.start[x]}) / at(b, self.start), at(b, {t: self.start[t]})
        return self._primitive(1 / b, x).plus(self._primitive(-a, t))

    def _implicit(self) -> Outcome | None:
        """The formulas so far, with first integrals and quadratures for the other variables."""
        left = [f for x in self._alone() if (f := self._separated(x))]
        if len(left) < len(self.rates):
            left = [f for f in self.integrals if any(self._depends(f, x) for x in self.rates)]
        if len(left) != len(self.rates):
            return None
        known = (x - value for x, value in self.solved.items() if x != self.t)
        return Outcome(None, (*known, *(f.since(self.start).expression for f in left)))
