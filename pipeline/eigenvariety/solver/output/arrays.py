"""A closed form on a numpy array of times."""

from typing import Any

import numpy as np
from flint import acb, ctx, fmpq, fmpq_poly
from sympy import Expr, Poly

from eigenvariety.arithmetic.fields.roots import root_balls
from eigenvariety.errors import InputError
from eigenvariety.solver.answer import Answer
from eigenvariety.solver.arguments import read_point, read_values
from eigenvariety.solver.output.expressions import rational
from eigenvariety.solver.output.values import Evaluator, floats

ROOT_BITS = 1024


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
    ends = {name: float(e.time) for name, e in (answer.escape or {}).items() if e.time}
    inside = (ends.get("backward", -np.inf) < grid) & (grid < ends.get("forward", np.inf))
    solution, numbers = list(answer.solution.values()), _numbers(answer, at, values)
    for condition in answer.nonzero:
        balls = Evaluator([condition], answer.t, numbers).at(fmpq(0), 1)
        if balls and balls[0].contains(0):
            raise InputError(f"the solution needs {condition} ≠ 0: solve again with these values")
    evaluator = Evaluator(solution, answer.t, numbers | _roots(answer, numbers))
    if at is not None and np.isnan(floats(evaluator, [0.0], len(solution))).any():
        raise InputError("the general solution fails at this initial point: solve again from it")
    rows = floats(evaluator, np.where(inside, grid, np.nan).ravel().tolist(), len(solution))
    return np.array(rows).T.reshape(len(solution), *grid.shape)
