"""A closed form on a numpy array of times."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from flint import fmpq

from eigenvariety.errors import InputError
from eigenvariety.solver.answer import Answer, Escape
from eigenvariety.solver.answering import escapes_of
from eigenvariety.solver.arguments import with_formulas
from eigenvariety.solver.models.arrays import in_numbers, orbit_values
from eigenvariety.solver.output.ensembles import ensemble_values
from eigenvariety.solver.output.grids import as_array
from eigenvariety.solver.output.values import Evaluator, floats, numbers_for, with_roots
from eigenvariety.solver.precision import sole_use_of_precision
from eigenvariety.solver.problem import Problem, Question, problems_of
from eigenvariety.solver.sympy_input import RoundedFloat

ESCAPE_SECONDS = 10
MAX_REMEMBERED = 64
_remembered: dict[str, dict[str, Escape]] = {}


def _special(problem: Problem, at: Any, values: Any) -> Problem:
    """The problem with a number for each symbol."""
    statement, is_general = problem.statement, problem.given.is_general
    if at is not None and not is_general:
        hint = ": give its symbols with values=..." if problem.given.symbols else ""
        raise InputError(f"the solution already has its initial point{hint}")
    given = with_formulas(statement, values=values, at=at)
    # On one of several components, the values must lie on that one.
    if problem.where:
        given = with_formulas(given, where=problem.where)
    special, *others = problems_of(given, needs_numbers=True)
    missing = [name for name in problem.parameters if name not in given.values]
    if missing and (others or not special.given.field.is_embedded):
        example = f"values={{'{missing[0]}': 1}}"
        raise InputError(f"give a number for {', '.join(missing)}, as in {example}")
    if special.given.is_general:
        raise InputError("the solution is general: give the initial point with at=...")
    special.require_numbers("evaluating")
    return special


def _escapes(special: Problem, degree: int) -> dict[str, Escape]:
    """A general formula runs on past its poles, so the system is solved again with the numbers."""
    given = special.given
    key = f"{given.system} {given.start} {given.field.meanings} {degree}"
    if key not in _remembered:
        if len(_remembered) == MAX_REMEMBERED:
            _remembered.clear()
        try:
            question = Question(special.check_limits(), degree, time_limit=ESCAPE_SECONDS)
        except InputError:  # The coefficients have grown past the limit of digits.
            return {}
        _remembered[key] = escapes_of(question)
    return _remembered[key]


@sole_use_of_precision()
def solution_values(answer: Answer, times: Any, at: Any, values: Any) -> np.ndarray:
    if answer.solution is None and not answer.follows_orbit:
        raise InputError("there is no closed form to evaluate")
    try:
        if np.iscomplexobj(times):
            raise TypeError
        grid = np.asarray(times, dtype=float)
    except (TypeError, ValueError):
        raise InputError("the times must be real numbers") from None
    with warnings.catch_warnings():  # The values are floats, so floats are what is meant.
        warnings.simplefilter("ignore", RoundedFloat)
        if (points := _rows(answer, at)) is None:
            return _from_one_point(answer, grid, at, values)
        # Where the time is a variable, each point has a start of its own.
        if answer.problem.given.is_general and answer.t not in answer.variables:
            states, left = ensemble_values(answer, grid, points, _read(answer, values))
        else:
            states, left = np.empty((*points.shape, *grid.shape)), np.arange(len(points))
        for place in left:
            states[place] = _from_one_point(answer, grid, points[place].tolist(), values)
        return states


def _read(answer: Answer, values: Any) -> Any:
    """Values that hold text, such as "1/2", mean what they do for a single point."""
    entries = values.values() if isinstance(values, Mapping) else [values]
    if not any(isinstance(entry, str) for entry in entries):
        return values
    given = with_formulas(answer.problem.statement, values=values)
    special, *_ = problems_of(given, needs_numbers=True)
    special.require_numbers("evaluating")
    return {name: complex(value.ball()) for name, value in special.numbers().items()}


def _rows(answer: Answer, at: Any) -> np.ndarray | None:
    """The initial points, if there is a row for each."""
    is_nested = isinstance(at, list | tuple) and any(map(np.ndim, at[:1]))
    if not (is_nested or (isinstance(at, np.ndarray) and at.ndim > 1)):
        return None
    points = as_array(at)
    if points.shape[1:] != (len(answer.variables),) or np.iscomplexobj(points):
        names = ", ".join(map(str, answer.variables))
        raise InputError(f"each row of the initial points must have real numbers for {names}")
    return points


def _from_one_point(answer: Answer, grid: np.ndarray, at: Any, values: Any) -> np.ndarray:
    """Correctly rounded floats. From a known escape on, they are not numbers."""
    if answer.follows_orbit:
        return orbit_values(answer, in_numbers(answer, at, values), grid)
    solution, special = list((answer.solution or {}).values()), _special(answer.problem, at, values)
    numbers = numbers_for(answer.problem, special)
    for condition in answer.nonzero:
        balls = Evaluator([condition], answer.t, numbers).at(fmpq(0), 1)
        if balls and balls[0].contains(0):
            raise InputError(f"the solution needs {condition} ≠ 0: solve again with these values")
    evaluator = Evaluator(solution, answer.t, with_roots(answer, numbers))
    is_own = at is None and values is None
    if not is_own and np.isnan(floats(evaluator, [0.0], len(solution))).any():
        raise InputError("the general solution fails at this initial point: solve again from it")
    escapes = answer.escape if is_own else _escapes(special, max(answer.complete_through_degree, 1))
    ends = {name: float(e.time) for name, e in (escapes or {}).items() if e.time}
    inside = (ends.get("backward", -np.inf) < grid) & (grid < ends.get("forward", np.inf))
    rows = floats(evaluator, np.where(inside, grid, np.nan).ravel().tolist(), len(solution))
    return np.array(rows).T.reshape(len(solution), *grid.shape)
