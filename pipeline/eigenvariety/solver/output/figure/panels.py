"""The panels in time. Lines are exact formulas, and dots are taken from the numerical orbit."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import SymmetricalLogLocator
from sympy import Integral

from eigenvariety.solver.output.figure.functions import COLOURS, Shown
from eigenvariety.solver.output.figure.scene import Scene
from eigenvariety.solver.output.values import Evaluator, floats

WIDE = 1e3  # growth by more than this factor is drawn on a logarithmic scale
DEEPEST = 1e8  # nor does a logarithmic scale follow an eigenfunction further
FAINT = 0.03  # a coordinate this much smaller than the largest is magnified
_DOT: dict[str, Any] = {"marker": "o", "linestyle": "", "markersize": 3.5, "mfc": "white"}


def _limits(values: np.ndarray) -> tuple[float, float]:
    low, high = values.min(), values.max()
    low = high if high - low < 1e-9 * abs(high) else low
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


def _time_axis(axes: Axes, scene: Scene) -> None:
    axes.set_xlabel(str(scene.flow.answer.t))
    if unit := scene.fast_time:
        axes.set_xscale("symlog", linthresh=unit, linscale=0.7)
        decades = int(np.log10(scene.elapsed[-1] / unit))
        ticks = unit * 10.0 ** np.arange(1, decades + 1, 1 + decades // 5)
        axes.set_xticks(scene.times(np.append(0, ticks)))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.set_xlim(*sorted(scene.times(scene.elapsed[[0, -1]] * 1.3)))


def _along(scene: Scene, function: Shown) -> np.ndarray:
    """The logarithm at the dots, unless they are so near a zero or a pole that rounding decides."""
    times, states = scene.times(scene.dots), scene.orbit.states(scene.dots)
    shifts = 1e-7 * np.abs(states) + 1e-11 * np.abs(scene.states).max(axis=1, keepdims=True)
    values = function.logarithm(times, states)
    units = np.eye(len(states))[:, :, None]
    moved = np.array([function.logarithm(times, states + shifts * unit) for unit in units])
    return np.where((np.abs(np.exp(moved - values) - 1) < 0.1).all(axis=0), values, np.nan)


def eigenfunction_dots(scene: Scene, functions: Sequence[Shown]) -> list[tuple[Shown, np.ndarray]]:
    """Relative to the start, for each that is neither zero nor infinite there."""
    pairs = ((f, _along(scene, f)) for f in functions if f.rate)
    return [(f, np.exp(along - along[0])) for f, along in pairs if np.isfinite(along[0])]


def draw_eigenfunctions(axes: Axes, scene: Scene, dots: Sequence[tuple[Shown, np.ndarray]]) -> str:
    """exp(λ t), and φ on the orbit over φ at its start. Returns the title."""
    shown = []
    for (function, along), width in zip(dots, (2.5, 1.3, 1.3), strict=False):
        exact = np.exp(function.rate * scene.orbit.direction * scene.elapsed)
        name, colour = function.name, function.colour
        parts = [(np.real, "-", f"Re {name}"), (np.imag, "--", f"Im {name}")]
        for part, style, label in parts if function.rate.imag else [(np.real, "-", name)]:
            line = np.clip(part(exact), -1e100, 1e100)
            width = 1.1 if function.rate.imag else width
            axes.plot(scene.times(scene.elapsed), line, style, c=colour, lw=width, label=label)
            axes.plot(scene.times(scene.dots), part(along), color=colour, **_DOT)
            shown.append(line)
    values = np.clip(np.nan_to_num(np.concatenate(shown)), -DEEPEST, DEEPEST)
    if values.min() >= 0 and values.max() > 10 * values.min():
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter("")
        axes.set_ylim(max(values.min(), 1 / DEEPEST) / 2, values.max() * 2)
    else:
        _scale(axes, values, 1.0)
    _time_axis(axes, scene)
    return "Eigenfunctions, relative to their start"


def _exact(scene: Scene) -> np.ndarray | None:
    """The closed form. One that holds only near the start must keep to the orbit."""
    answer = scene.flow.answer
    solution = list((answer.solution or {}).values())
    is_local = answer.follows_orbit
    if not solution or (is_local and any(formula.has(Integral) for formula in solution)):
        return None
    evaluator = Evaluator(solution, answer.t, scene.flow.numbers)
    lines = np.array(floats(evaluator, scene.times(scene.elapsed).tolist(), len(solution))).T
    tolerance = 1e-3 * np.abs(scene.states).max()
    return lines if not is_local or np.allclose(lines, scene.states, 1e-3, tolerance) else None


def draw_solution(axes: Axes, scene: Scene) -> str:
    """Returns the title."""
    names, exact = scene.flow.names, _exact(scene)
    # What grows without bound is cut off, and must not set the scale.
    states = scene.states[:, scene.elapsed <= 0.95 * scene.end[0]] if scene.end else scene.states
    sizes = np.abs(states).max(axis=1)
    is_faint = (
        scene.orbit.is_bounded & (1e-12 * sizes.max() < sizes) & (sizes < FAINT * sizes.max())
    )
    factors = np.where(is_faint, 10 ** np.floor(np.log10(sizes.max() / sizes)), 1)[:, None]
    lines, dots = (scene.states if exact is None else exact), scene.orbit.states(scene.dots)
    rows = zip(names, factors[:, 0], factors * lines, factors * dots, cycle(COLOURS), strict=False)
    for k, (name, factor, line, numerical, colour) in enumerate(rows):
        label = name if factor == 1 else f"{factor:g} {name}"
        label *= k < len(COLOURS)  # Beyond these, the colours repeat.
        axes.plot(scene.times(scene.elapsed), line, color=colour, linewidth=1.3, label=label)
        if exact is not None:
            axes.plot(scene.times(scene.dots), numerical, color=colour, **_DOT)
    if exact is not None:
        axes.plot([], [], color="0.3", label="numerical", **_DOT)
    if scene.end:
        moment = scene.times(np.array(scene.end[0]))
        axes.axvline(
            float(moment), color="0.3", linestyle=":", label=scene.end[1].replace(", ", ",\n")
        )
    unit = sizes.max() if scene.orbit.is_bounded else scene.flow.scale
    _scale(axes, (factors * states).ravel(), 10 ** np.ceil(np.log10(unit or 1.0)))
    _time_axis(axes, scene)
    return "Numerical solution" if exact is None else "Exact and numerical solution"
