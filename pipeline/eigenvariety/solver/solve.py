"""``solve``: from an ODE to its invariants, eigenfunctions, closed form, escapes and state."""

from collections.abc import Callable
from typing import Any

from eigenvariety.solver.answering import answer_of
from eigenvariety.solver.arguments import read_question
from eigenvariety.solver.models.answering import model_answer_of
from eigenvariety.solver.precision import sole_use_of_precision
from eigenvariety.solver.problem import Question
from eigenvariety.solver.result import Result


def solve(
    system: Any,
    variables: Any = None,
    *,
    degree: int | str = 1,
    at: Any = None,
    time: Any = None,
    values: Any = None,
    where: Any = None,
    parameters: Any = None,
    time_limit: float | None = None,
) -> Result:
    """Find the Koopman eigenfunctions of an ODE, and solve it where possible.

    ``system`` is text such as ``"x' = a*x*y; y' = y^2 - x"``, sympy equations, expressions with
    their ``variables``, or the paper's ten coefficients. ``degree``, 1 to 8 or ``"auto"``, bounds
    the invariants. ``at`` is an initial point: numbers add the escape times, and ``time`` asks for
    the state then. ``values`` maps parameters to numbers or formulas, ``where`` holds equations
    in them, and ``parameters`` lists those of a text. Every number may be in radicals.

    After ``time_limit`` seconds the result holds what was found, and ``stopped`` says
    so; there is no limit unless the degree is ``"auto"``, which gets 60 s. Without a
    limit of the caller's, the equilibria are left out if they take more than 5 s.

    >>> solve("x' = x^2; y' = -y", at=(1, 2)).solution
    {x: 1/(1 - t), y: 2*exp(-t)}
    """
    with sole_use_of_precision():  # before the time limit begins to run
        question = read_question(
            system,
            variables,
            degree=degree,
            at=at,
            time=time,
            values=values,
            where=where,
            parameters=parameters,
            time_limit=time_limit,
        )
        return solve_question(question)


def solve_question(
    question: Question, hand_over: Callable[[Result, bool], None] | None = None
) -> Result:
    """``solve`` on parsed arguments. ``hand_over`` is as for ``answer_of``."""
    report = (lambda part, done: hand_over(Result(**vars(part)), done)) if hand_over else None
    answer = model_answer_of if question.problem.statement.model else answer_of
    return Result(**vars(answer(question, report)))
