"""A closed form on a numpy array of times."""

from functools import lru_cache
from typing import Any

import numpy as np
from flint import acb, ctx, fmpq, fmpq_poly
from sympy import Expr, Poly

from eigenvariety.arithmetic.fields.roots import root_balls
from eigenvariety.errors import InputError
from eigenvariety.solver.answer import Answer, Escape
from eigenvariety.solver.answering import escapes_of
from eigenvariety.solver.arguments import read_point, read_values
from eigenvariety.solver.output.expressions import rational
from eigenvariety.solver.output.values import Evaluator, floats
from eigenvariety.solver.precision import sole_use_of_precision
from eigenvariety.solver.problem import Problem, Question
from eigenvariety.solver.variables import Point

ROOT_BITS = 1024
ESCAPE_SECONDS = 10


def _numbers(answer: Answer, at: Any, values: Any) -> dict[Expr, fmpq]:
    """A number for each symbol of the solution but the time."""
    problem, is_general = answer.problem, answer.initial_point[0].is_Symbol
    given = {} if values is None else read_values(values, problem)
    if missing := [name for name in problem.system.parameters if name not in given]:
        raise InputError(
            f"give a number for {', '.join(missing)}, as in values={{'{missing[0]}': 1}}"
        )
    if is_general == (at is None):
        raise InputError(
            "the solution is general: give the initial point with at=..."
            if is_general
            else "the solution already has its initial point"
        )
    numbers = dict(zip(problem.parameters, map(given.get, problem.system.parameters), strict=True))
    if is_general:
        numbers |= dict(zip(answer.initial_point, read_point(at, problem), strict=True))
    return numbers


def _roots(answer: Answer, numbers: dict[Expr, fmpq]) -> dict[Expr, acb]:
    """A ball for each named root, once the parameters are numbers."""
    values = {symbol: rational(number) for symbol, number in numbers.items()}
    balls: dict[Expr, acb] = {}
    for names, polynomial in answer.roots:
        coefficients = Poly(polynomial.xreplace(values), names[0]).all_coeffs()
        with ctx.workprec(ROOT_BITS):
            roots = root_balls(fmpq_poly([fmpq(c.p, c.q) for c in reversed(coefficients)]))
        if len(roots) < len(names):
            raise InputError("two roots meet at these values: solve again with them")
        balls |= dict(zip(names, roots, strict=True))
    return balls


def _escapes(answer: Answer, numbers: dict[Expr, fmpq]) -> dict[str, Escape]:
    """A general formula runs on past its poles, so the system is solved again with the numbers."""
    problem = answer.problem
    values = tuple(numbers[symbol] for symbol in problem.parameters)
    point = tuple(numbers[x] if x.is_Symbol else fmpq(x.p, x.q) for x in answer.initial_point)
    return _escapes_from(problem, values, point, max(answer.complete_through_degree, 1))


@lru_cache(maxsize=64)
def _escapes_from(problem: Problem, values: Point, point: Point, degree: int) -> dict[str, Escape]:
    try:
        special = problem.specialised(dict(zip(problem.system.parameters, values, strict=True)))
    except InputError:  # The coefficients have grown past the limit of digits.
        return {}
    return escapes_of(Question(special, degree, point, time_limit=ESCAPE_SECONDS))


@sole_use_of_precision()
def solution_values(answer: Answer, times: Any, at: Any, values: Any) -> np.ndarray:
    """Correctly rounded floats. From a known escape on, they are not numbers."""
    if answer.solution is None:
        raise InputError("there is no closed form to evaluate")
    try:
        if np.iscomplexobj(times):
            raise TypeError
        grid = np.asarray(times, dtype=float)
    except (TypeError, ValueError):
        raise InputError("the times must be real numbers") from None
    solution, numbers = list(answer.solution.values()), _numbers(answer, at, values)
    for condition in answer.nonzero:
        balls = Evaluator([condition], answer.t, numbers).at(fmpq(0), 1)
        if balls and balls[0].contains(0):
            raise InputError(f"the solution needs {condition} ≠ 0: solve again with these values")
    evaluator = Evaluator(solution, answer.t, numbers | _roots(answer, numbers))
    if at is not None and np.isnan(floats(evaluator, [0.0], len(solution))).any():
        raise InputError("the general solution fails at this initial point: solve again from it")
    escapes = answer.escape or _escapes(answer, numbers)
    ends = {name: float(e.time) for name, e in escapes.items() if e.time}
    inside = (ends.get("backward", -np.inf) < grid) & (grid < ends.get("forward", np.inf))
    rows = floats(evaluator, np.where(inside, grid, np.nan).ravel().tolist(), len(solution))
    return np.array(rows).T.reshape(len(solution), *grid.shape)
