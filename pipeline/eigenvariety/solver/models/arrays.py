"""The orbit of a model on an array of times."""

from typing import Any

import numpy as np
from flint import arb, ctx
from sympy import Integral

from eigenvariety.errors import InputError
from eigenvariety.solver.answer import Answer
from eigenvariety.solver.arguments import with_formulas
from eigenvariety.solver.models.orbit import Orbit
from eigenvariety.solver.models.start import Started
from eigenvariety.solver.output.values import Evaluator, numbers_for
from eigenvariety.solver.problem import Problem, problems_of

DIGITS = 20


def in_numbers(answer: Answer, at: Any, values: Any) -> Problem:
    problem = answer.problem
    if at is not None and not problem.given.is_general:
        raise InputError("the solution already has its initial point")
    special, *_ = problems_of(
        with_formulas(problem.statement, values=values, at=at), needs_numbers=True
    )
    special.require_numbers("evaluating")
    if special.given.is_general:
        raise InputError("the solution is general: give the initial point with at=...")
    return special


def formulas_of(answer: Answer, special: Problem) -> Evaluator | None:
    """The solution with the numbers of a special problem, unless it holds an integral."""
    formulas = list((answer.solution or {}).values())
    if not formulas or answer.roots or any(formula.has(Integral) for formula in formulas):
        return None
    return Evaluator(formulas, answer.t, numbers_for(answer.problem, special))


def orbit_values(answer: Answer, special: Problem, grid: np.ndarray) -> np.ndarray:
    """A row for each variable. From an end of the solution on, they are not numbers."""
    problem, formulas = Started.of(special), formulas_of(answer, special)
    times, first = grid.ravel(), float(problem.start[problem.model.time])
    rows = np.full((len(times), len(problem.model.state)), np.nan)
    for direction in (1, -1):
        ahead = np.flatnonzero(np.isfinite(times) & (direction * (times - first) >= 0))
        order = ahead[np.argsort(direction * times[ahead])]
        with ctx.workprec(192):
            moments = list(map(arb, times[order].tolist()))
            states = Orbit(problem, direction, DIGITS).states(moments, formulas)
            for k, state in zip(order, states, strict=False):
                rows[k] = list(map(float, state))
    return rows.T.reshape(-1, *grid.shape)
