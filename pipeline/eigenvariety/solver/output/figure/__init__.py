"""The figure of a result: its orbit, its level sets, and both in time."""

import io
from contextlib import suppress
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from flint import ctx, fmpq
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from eigenvariety.errors import InputError, LimitReached
from eigenvariety.formats.files import write_atomic
from eigenvariety.odes.formulas import Formula
from eigenvariety.solver.answer import Answer
from eigenvariety.solver.answering import answer_of
from eigenvariety.solver.models.answering import model_answer_of
from eigenvariety.solver.models.start import Started, at
from eigenvariety.solver.output.figure.flow import Flow
from eigenvariety.solver.output.figure.functions import short_text, shown_functions
from eigenvariety.solver.output.figure.levels import draw_levels
from eigenvariety.solver.output.figure.panels import (
    draw_eigenfunctions,
    draw_solution,
    eigenfunction_dots,
)
from eigenvariety.solver.output.figure.portrait import draw_portrait
from eigenvariety.solver.output.figure.scene import Scene
from eigenvariety.solver.output.formats import figure_format
from eigenvariety.solver.precision import sole_use_of_precision
from eigenvariety.solver.problem import Problem, Question

SECONDS, SIDE_SECONDS = 60, 5  # to solve a general problem again from a point
# Fixed, so that the same figure is the same bytes.
_STYLE: dict[Any, Any] = {
    "svg.hashsalt": "eigenvariety",
    "svg.fonttype": "none",
    "font.size": 9.5,
    "text.parse_math": False,
}
_UNDATED = {"svg": {"Date": None, "Creator": None}, "pdf": {"CreationDate": None}}


def _from_simple_point(problem: Problem) -> Problem:
    """From (1/2, 1/3, ...), or the first point like it that is regular and not at rest."""
    ring, size = problem.given.field.ring, problem.system.dimension
    small = [[fmpq(1, 2 + i + k ** (i + 1)) for i in range(size)] for k in range(8)]
    large = [[sign / x for x in point] for sign in (1, -1) for point in small]
    regular = []
    for point in (*small, *large):
        moved = problem.from_point([Formula.of(ring.constant(value)) for value in point])
        with suppress(InputError):
            started = Started.of(moved)
            if any(at(rate, started.start) != 0 for rate in started.model.field.values()):
                return moved
            regular.append(moved)
    if not regular:
        raise InputError("a plot of this system needs an initial point, as in --at=...")
    return regular[0]


def _from_a_point(answer: Answer) -> Answer:
    if not answer.problem.given.is_general:
        return answer
    degree = max(answer.complete_through_degree, answer.searched_through_degree or 1)
    problem = _from_simple_point(answer.problem)
    question = Question(problem, degree, time_limit=SECONDS, side_limit=SIDE_SECONDS)
    return (model_answer_of if problem.statement.model else answer_of)(question)


def _panels(scene: Scene) -> Figure:
    """A panel with nothing to show is left out. Those in time share the last column."""
    owner, functions = shown_functions(scene)
    dots, columns = eigenfunction_dots(scene, functions), 2 + bool(functions)
    figure = Figure(figsize=(4.5 * columns + 0.5, 5.2), layout="constrained")

    def finish(axes: Axes, title: str, **legend: Any) -> None:
        axes.set_title(f"({next(letters)}) {title}", loc="left", fontsize=10.5)
        lines = {str(line.get_label()): line for line in axes.lines}
        named = {label: line for label, line in lines.items() if not label.startswith("_child")}
        axes.legend(named.values(), named.keys(), frameon=False, **legend)

    letters = iter("abcd")
    below: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.12)}
    beside: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1), "handlelength": 1.4}
    cells = figure.add_gridspec(2, columns)
    axes = figure.add_subplot(cells[:, 0], projection="3d" if len(scene.names) > 2 else None)
    finish(axes, draw_portrait(axes, scene), ncols=3, **below)
    if functions:
        axes = figure.add_subplot(cells[:, 1])
        finish(axes, draw_levels(axes, scene, owner, functions), fontsize=9, **below)
    if dots:
        axes = figure.add_subplot(cells[0, -1])
        finish(axes, draw_eigenfunctions(axes, scene, dots), **beside)
    axes = figure.add_subplot(cells[1, -1] if dots else cells[:, -1])
    finish(axes, draw_solution(axes, scene), **beside)
    point = [short_text(scene, x) for x in scene.flow.answer.initial_point]
    rows = (scene.flow.names, point)
    names, start = (", ".join(row[:8]) + ", …" * (len(row) > 8) for row in rows)
    title = f"From ({names}) = ({start})" if point[1:] else f"From {names} = {start}"
    figure.suptitle(title, fontsize=10)
    return figure


@sole_use_of_precision()
def draw(answer: Answer) -> Figure:
    """A general solution is drawn from a simple point."""
    answer.problem.require_numbers("a plot")
    answer = _from_a_point(answer)
    with matplotlib.rc_context(_STYLE), ctx.workprec(192), np.errstate(all="ignore"):
        try:
            return _panels(Scene(Flow(answer)))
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
