"""The panels in time. Lines are exact formulas, and dots are taken from the numerical orbit."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from flint import arb, fmpq
from matplotlib.axes import Axes
from matplotlib.ticker import SymmetricalLogLocator
from sympy import Expr

from eigenvariety.solver.answer import Answer
from eigenvariety.solver.output.figure.orbit import Orbit, shown_eigenpairs
from eigenvariety.solver.output.values import Evaluator, Number, floats

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")
DOTS = 25
WIDE = 1e3  # growth by more than this factor is drawn on a logarithmic scale
_DOT: dict[str, Any] = {"marker": "o", "linestyle": "", "markersize": 3.5, "mfc": "white"}


def _dots(orbit: Orbit) -> slice:
    return slice(None, None, len(orbit.times) // DOTS)


def _limits(values: np.ndarray, keep: int = 100) -> tuple[float, float]:
    """A range that shows the values, less the extremes that lead up to an escape."""
    values = values[np.isfinite(values)]
    low, high = np.percentile(values, [100 - keep, keep]) if values.size else (0.0, 0.0)
    margin = 0.12 * (high - low) or 0.5 * abs(high) or 1.0
    return float(low - margin), float(high + margin)


def _scale(axes: Axes, values: np.ndarray, unit: float) -> None:
    """Show all the values: on a scale that is logarithmic beyond the unit, if they outgrow it."""
    values = values[np.isfinite(values)]
    if np.abs(values).max() <= WIDE * unit:
        axes.set_ylim(_limits(values))
        return
    decades = np.log10(np.abs(values).max() / unit)
    axes.set_yscale("symlog", linthresh=unit, linscale=max(1, decades / 6))
    locator = SymmetricalLogLocator(linthresh=unit, base=10)
    locator.set_params(numticks=7)
    axes.yaxis.set_major_locator(locator)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.set_ylim(min(2 * values.min(), -0.3 * unit), max(2 * values.max(), 0.3 * unit))


def _value(answer: Answer, function: Expr, state: Sequence[Number]) -> complex:
    """Not a number at a pole, or where cancellation has left the value to rounding."""
    values = dict(zip(answer.variables, state, strict=True))
    balls = Evaluator([function], answer.t, values).at(fmpq(0), 5)
    return complex(balls[0]) if balls else np.nan


def draw_eigenfunctions(axes: Axes, answer: Answer, orbit: Orbit) -> None:
    """exp(λ t), and φ on the orbit over φ at its start; or φ or 1/φ itself, if that stays 0."""
    start = answer.problem.given.start
    states = [[arb(x, 1e-15 * abs(x)) for x in z] for z in orbit.states.T[_dots(orbit)].tolist()]
    curves = []
    for (eigenvalue, function), index in zip(shown_eigenpairs(answer), "₁₂₃₄", strict=False):
        name, first, rate = f"φ{index}", _value(answer, function, start), complex(eigenvalue)
        if np.isnan(first) or not first:
            curves.append((f"1/{name}" if first else name, 0 * orbit.times, np.zeros(len(states))))
            continue
        exact = np.exp(rate * orbit.times)
        along = np.array([_value(answer, function, state) for state in states]) / first
        curves.append((name, exact, along) if rate.imag else (name, exact.real, along.real))
    axes.set_title("(b) Eigenfunctions, relative to their start", loc="left")
    if not curves:
        axes.text(0.5, 0.5, "no eigenfunction found", ha="center", transform=axes.transAxes)
        axes.set(xticks=[], yticks=[])
        return
    shown = []
    for (name, exact, along), colour, width in zip(
        curves, COLOURS, (3, 1.3, 1.3, 1.3), strict=False
    ):
        parts = [(np.real, "-", f"Re {name}"), (np.imag, "--", f"Im {name}")]
        for part, style, label in parts if np.iscomplexobj(exact) else [(np.real, "-", name)]:
            axes.plot(orbit.times, part(exact), style, color=colour, linewidth=width, label=label)
            axes.plot(orbit.times[_dots(orbit)], part(along), color=colour, **_DOT)
            shown.append(part(exact))
    values = np.concatenate(shown)
    axes.set_xlabel("t")
    if values.min() > 0:
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter("{x:g}" if values.max() < 10 * values.min() else "")
        axes.set_ylim(values.min() / 1.5, min(values.max(), 1e100) * 1.5)
    else:
        _scale(axes, values, 1.0)


def draw_solution(axes: Axes, answer: Answer, orbit: Orbit) -> None:
    names, solution = answer.problem.system.state, list((answer.solution or {}).values())
    rows = floats(Evaluator(solution, answer.t, {}), orbit.times.tolist(), len(solution))
    lines = np.array(rows).T if solution else orbit.states
    for name, line, numerical, colour in zip(names, lines, orbit.states, cycle(COLOURS)):
        labels = (f"{name}, exact", f"{name}, numerical") if len(names) <= 2 else (name, None)
        axes.plot(orbit.times, line, color=colour, label=labels[0 if solution else 1] or name)
        if solution:
            dots = _dots(orbit)
            axes.plot(orbit.times[dots], numerical[dots], color=colour, label=labels[1], **_DOT)
    if orbit.escape is not None:
        axes.axvline(
            orbit.escape, color="0.3", linestyle=":", label=f"escape, t = {orbit.escape:.6g}"
        )
        axes.set_ylim(_limits(orbit.states.ravel(), 97))
    else:
        size = np.abs(orbit.states if orbit.is_bounded else orbit.states[:, 0]).max() or 1.0
        _scale(axes, orbit.states.ravel(), 10 ** np.ceil(np.log10(size)))
    axes.set_xlabel("t")
    title = "Exact and numerical solution" if solution else "Numerical solution (no closed form)"
    axes.set_title(f"(c) {title}", loc="left")
