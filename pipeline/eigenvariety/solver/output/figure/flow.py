"""An answer from one point in floats, alike for a polynomial system and a model."""

from collections.abc import Sequence
from copy import copy
from functools import cached_property

import numpy as np
from sympy import Expr

from eigenvariety.errors import LimitReached
from eigenvariety.solver.answer import Answer
from eigenvariety.solver.numerics.collocation import Field
from eigenvariety.solver.output.grids import numpy_function, on_arrays, stacked
from eigenvariety.solver.output.values import root_values


class Flow:
    def __init__(self, answer: Answer) -> None:
        self.answer, self.names = answer, answer.problem.system.state
        self.numbers = root_values(answer.roots, answer.problem.numbers())
        self.start = np.array([self.number(x).real for x in answer.initial_point])
        self.initial_time = self.number(answer.initial_time).real if answer.initial_time else 0.0
        model = answer.problem.statement.model
        self.is_driven = bool(model and model.is_driven)
        self.is_planar = len(self.names) == 2 and not self.is_driven
        self.rates, self.edges = self._real(answer.system), self._real(answer.singular)
        at_start = self.rates(np.array([self.initial_time]), self.start[:, None])
        if not np.isfinite([self.start, at_start[:, 0]]).all():
            raise LimitReached("the orbit is out of floating-point range")

    def moved(self, start: Sequence[float]) -> "Flow":
        other = copy(self)
        other.start = np.array(start)
        return other

    def number(self, constant: Expr) -> complex:
        return complex(on_arrays([constant], {}, self.numbers)[0])

    def function(self, expressions: Sequence[Expr]) -> Field | None:
        """None where numpy lacks a function. The time may be one of the variables."""
        variables, t = self.answer.variables, self.answer.t
        is_clock = t in variables
        compiled = numpy_function(expressions, (*variables, *[t] * (not is_clock)), self.numbers)
        if compiled is None:
            return None

        def values(times: np.ndarray, states: np.ndarray) -> np.ndarray:
            rows = compiled(*states) if is_clock else compiled(*states, times)
            return stacked(rows, states.shape[1:])

        return values

    def _real(self, expressions: Sequence[Expr]) -> Field:
        if not (function := self.function(expressions)):
            raise LimitReached("the system holds a function that cannot be drawn")
        return lambda times, states: function(times, states).real

    def rests(self, stability: str | None = None) -> np.ndarray:
        """The equilibria, one row a coordinate."""
        points = (p for p in self.answer.equilibria or () if stability in (None, p.stability))
        rows = [
            [self.number(x).real for x in p.point] if not p.decimals else p.decimals for p in points
        ]
        return np.array(rows, dtype=float).reshape(-1, len(self.names)).T

    @cached_property
    def scale(self) -> float:
        """The size of the start, or the distance to the nearest other equilibrium."""
        distances = np.abs(self.rests() - self.start[:, None]).max(axis=0)
        nearest = min(distances[distances > 0], default=0.0)
        return float(max(np.abs(self.start).max(), nearest)) or 1.0
