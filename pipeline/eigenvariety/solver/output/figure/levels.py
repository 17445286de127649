"""The panel of level sets: isostables, isochrons, and the levels of first integrals."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from matplotlib.axes import Axes

from eigenvariety.solver.output.figure.contours import Surface, level_curves, spread_levels
from eigenvariety.solver.output.figure.functions import Shown
from eigenvariety.solver.output.figure.portrait import draw_orbit
from eigenvariety.solver.output.figure.scene import Scene

LEVELS, ISOCHRONS = 9, 12
ISOCHRON_COLOUR = "#CC79A7"


def _plane(scene: Scene, functions: Sequence[Shown]) -> tuple[int, ...]:
    """The two coordinates on which most of the functions depend."""
    held = [[f.formula.has(x) for x in scene.coordinates] for f in functions]

    def merit(pair: tuple[int, ...]) -> tuple[int, int]:
        counts = [sum(row[k] for k in pair) for row in held]
        return sum(map(bool, counts)), sum(counts)

    return max(combinations(range(len(scene.names)), 2), key=merit)


def _on_plane(scene: Scene, function: Shown, plane: Sequence[int]) -> Surface:
    """The logarithm, on the plane through the start. It has no value where the system has none."""

    def values(places: np.ndarray) -> np.ndarray:
        points = np.multiply.outer(scene.points[:, 0], np.ones(places.shape[1:]))
        points[list(plane)] = places
        times, states = scene.times_and_states(points)
        is_defined = np.isfinite(scene.flow.rates(times, states)).all(axis=0)
        return np.where(is_defined, function.logarithm(times, states), np.nan)

    return values


def _draw_function(axes: Axes, scene: Scene, function: Shown, plane: Sequence[int]) -> None:
    values, window = _on_plane(scene, function, plane), [scene.window[k] for k in plane]

    def height(places: np.ndarray) -> np.ndarray:
        """Any real function of a first integral has its level sets."""
        z = values(places)
        return z.real if function.rate else z.real + np.sin(z.imag)

    def isochron(angle: float) -> np.ndarray:
        """With the opposite one."""
        return level_curves(lambda places: np.sin(values(places).imag - angle), window, [0])

    curves = level_curves(height, window, spread_levels(height, window, LEVELS))
    if curves.size:
        axes.plot(*curves, c=function.colour, lw=0.9, label=function.label("isostables"))
    elif not function.rate.imag:
        axes.plot([], [], " ", label=f"{function.label('')}, constant here")
    if function.rate.imag:
        label = f"isochrons of {function.name}" if curves.size else function.label("isochrons")
        angles = np.linspace(0, np.pi, ISOCHRONS // 2, endpoint=False)
        curves = np.hstack([isochron(angle) for angle in angles])
        axes.plot(*curves, "--", c=ISOCHRON_COLOUR, lw=0.9, label=label)


def _draw_graph(axes: Axes, scene: Scene, function: Shown) -> None:
    """On a line the level sets are points, so the graph stands for them."""
    x = np.linspace(*scene.window[0], 600)[None]
    values = np.exp(function.logarithm(*scene.times_and_states(x)))
    is_real = np.abs(values.imag) <= 1e-9 * np.abs(values)
    y = np.where(is_real, values.real, np.nan) if is_real.mean() > 0.2 else np.abs(values)
    low, high = np.percentile(np.append(y[np.isfinite(y)], 0), [15, 85])
    low, high = min(low, 0), max(high, 0)
    margin = 0.6 * (high - low) or 1.0
    y[(y < low - 2 * margin) | (y > high + 2 * margin)] = np.nan  # Nothing joins across a pole.
    axes.axhline(0, color="0.72", linewidth=0.8)
    axes.plot(x[0], y, color=function.colour, label=function.label(""))
    name = function.name if is_real.mean() > 0.2 else f"|{function.name}|"
    axes.set(ylim=(low - margin, high + margin), ylabel=name)


def draw_levels(axes: Axes, scene: Scene, owner: str, functions: Sequence[Shown]) -> str:
    """Returns the title."""
    of_owner = f" of {owner}" if owner else ""
    if len(scene.names) == 1:
        _draw_graph(axes, scene, functions[0])
        draw_orbit(axes, scene, (0,), is_labelled=False)
        return f"Eigenfunction{of_owner}" if functions[0].rate else "First integral"
    plane = _plane(scene, functions)
    for function in functions:
        _draw_function(axes, scene, function, plane)
    draw_orbit(axes, scene, plane, is_labelled=False)
    others = [k for k in range(len(scene.names)) if k not in plane]
    fixed = [f"{scene.names[k]} = {scene.points[k, 0]:.3g}" for k in others]
    if scene.flow.is_driven and not scene.has_time_axis:
        fixed.append(f"{scene.flow.answer.t} = {scene.flow.initial_time:.3g}")
    where = f"\nat {', '.join(fixed)}" if len(fixed) < 3 else "\non a plane through the start"
    return f"Level sets{f' for {owner}' * bool(owner)}{where * bool(fixed)}"
