"""The figure of a result: its orbit, its eigenfunctions in time, and its solution in time."""

import io
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import sympy
from flint import acb, ctx, fmpq
from matplotlib.figure import Figure

from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.errors import LimitReached
from eigenvariety.formats.files import write_atomic
from eigenvariety.odes.formulas import Formula
from eigenvariety.polynomials.operations import dot
from eigenvariety.solver.answer import Answer
from eigenvariety.solver.answering import answer_of
from eigenvariety.solver.models.figure import model_panels
from eigenvariety.solver.output.expressions import rational
from eigenvariety.solver.output.figure.orbit import trace
from eigenvariety.solver.output.figure.panels import draw_eigenfunctions, draw_solution
from eigenvariety.solver.output.figure.portrait import draw_portrait
from eigenvariety.solver.output.formats import figure_format
from eigenvariety.solver.output.values import with_roots
from eigenvariety.solver.precision import sole_use_of_precision
from eigenvariety.solver.problem import Problem, Question

SECONDS = 60  # to solve a general problem again from a point
# Fixed, so that the same figure is the same bytes.
_STYLE: dict[Any, Any] = {
    "svg.hashsalt": "eigenvariety",
    "svg.fonttype": "none",
    "font.size": 9.5,
    "text.parse_math": False,
}
_UNDATED = {"svg": {"Date": None, "Creator": None}, "pdf": {"CreationDate": None}}


def _from_simple_point(problem: Problem) -> Problem:
    """From (1/2, 1/3, ...), or the first point like it that is not at rest."""
    field, size = problem.given.field, problem.system.dimension
    for k in count():
        point = [fmpq(1, 2 + i + k ** (i + 1)) for i in range(size)]
        moved = replace(problem.given, start=tuple(Fraction(field, value) for value in point))
        if problem.system.degree < 0 or any(moved.velocity):
            break
    return problem.from_point([Formula.of(field.ring.constant(value)) for value in point])


def _in_numbers(answer: Answer) -> Answer:
    """With π for the parameter pi, and decimals for the roots that have only names."""
    symbols = dict.fromkeys(answer.parameters, sympy.pi)
    for name, ball in with_roots(answer, answer.problem.numbers()).items():
        if isinstance(ball, acb):
            parts = (part.mid().fmpq() for part in (ball.real, ball.imag))
            symbols[name] = dot(map(rational, parts), (1, sympy.I))
    if not symbols:
        return answer

    def filled(rows: Any) -> Any:
        return tuple(type(row)(*(part.xreplace(symbols) for part in row)) for row in rows)

    return replace(
        answer,
        system=tuple(rate.xreplace(symbols) for rate in answer.system),
        invariants=filled(answer.invariants),
        eigenpairs=filled(answer.eigenpairs),
        products=filled(answer.products),
        solution=answer.solution and {x: v.xreplace(symbols) for x, v in answer.solution.items()},
    )


def _panels(answer: Answer) -> Figure:
    figure, is_spatial = Figure(figsize=(13, 4.6), layout="constrained"), len(answer.variables) > 2
    portrait = figure.add_subplot(1, 3, 1, projection="3d" if is_spatial else None)
    eigenfunctions, solution = figure.add_subplot(1, 3, 2), figure.add_subplot(1, 3, 3)
    orbit = trace(answer)
    draw_portrait(portrait, answer, orbit)
    draw_eigenfunctions(eigenfunctions, answer, orbit)
    draw_solution(solution, answer, orbit)
    for axes in figure.axes:
        if labels := axes.get_legend_handles_labels()[1]:
            columns = 3 if axes is portrait else 2 if len(labels) <= 4 else 4
            axes.legend(
                loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=columns, frameon=False
            )
    names, start = answer.problem.system.state, map(str, answer.initial_point)
    figure.suptitle(f"From ({', '.join(names)}) = ({', '.join(start)})", fontsize=10)
    return figure


@sole_use_of_precision()
def draw(answer: Answer) -> Figure:
    """A general solution is drawn from a simple point."""
    problem = answer.problem
    problem.require_numbers("a plot")
    if problem.statement.model:
        with matplotlib.rc_context(_STYLE):
            return model_panels(answer)
    if problem.given.is_general:
        degree = max(answer.complete_through_degree, 1)
        answer = answer_of(Question(_from_simple_point(problem), degree, time_limit=SECONDS))
    if answer.is_local:
        answer = replace(answer, solution=None)
    with matplotlib.rc_context(_STYLE), ctx.workprec(192), np.errstate(all="ignore"):
        try:
            return _panels(_in_numbers(answer))
        except (OverflowError, ValueError) as error:
            raise LimitReached(f"the orbit is out of floating-point range: {error}") from None


def save_figure(answer: Answer, path: Path) -> None:
    """Write the figure in the format that the file's name asks for."""
    kind, buffer, figure = figure_format(path), io.BytesIO(), draw(answer)
    with matplotlib.rc_context(_STYLE), np.errstate(all="ignore"):
        try:
            figure.savefig(buffer, format=kind, dpi=130, metadata=_UNDATED.get(kind))
        except (OverflowError, ValueError) as error:
            raise LimitReached(f"the orbit is out of floating-point range: {error}") from None
    write_atomic(path, buffer.getvalue())
