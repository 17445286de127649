"""``solve``: from a planar ODE to its eigenfunctions, closed form, escape times and state."""

from pathlib import Path
from typing import Any

from flint import fmpq

from eigenvariety.errors import InputError
from eigenvariety.solver.analysis import analyse
from eigenvariety.solver.answering import answer_of
from eigenvariety.solver.arguments import read_number, read_point, read_problem
from eigenvariety.solver.problem import Problem
from eigenvariety.solver.result import Result
from eigenvariety.solver.variables import Point


def solve(
    system: Any, variables: Any = None, *, degree: int = 1, at: Any = None, time: Any = None
) -> Result:
    """Find the rational eigenfunctions of a planar polynomial ODE, and solve it where possible.

    ``system`` is text such as ``"x' = x*y; y' = y^2 - x - 1"``, two sympy equations, two
    expressions with their ``variables``, or the ten coefficients a1..a5, b1..b5. ``degree``, 1 or
    2, bounds the eigenfunctions' numerators and denominators. ``at`` is a rational initial point,
    which adds the escape times, and ``time`` asks for the state then.

    >>> solve("x' = x^2; y' = -y", at=(1, 2)).solution
    {x: 1/(1 - t), y: 2*exp(-t)}
    """
    problem = read_problem(system, variables)
    if degree not in (1, 2):
        raise InputError("the degree of the eigenfunctions must be 1 or 2")
    if time is not None and at is None:
        raise InputError("the state at a time needs an initial point: add --at=X0,Y0")
    point = None if at is None else read_point(at, problem)
    moment = None if time is None else read_number(time, "the time")
    return solve_problem(problem, int(degree), point, moment)


def solve_problem(
    problem: Problem,
    degree: int,
    point: Point | None,
    time: fmpq | None = None,
    study: Path | None = None,
) -> Result:
    """``solve`` on parsed arguments. ``study`` replaces the shipped folder with L, Q and X."""
    analysis = analyse(problem.system, degree, point)
    return Result(**vars(answer_of(problem, analysis, time, study)))
