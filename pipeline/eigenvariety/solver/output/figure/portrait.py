"""The first panel: a phase line, a phase portrait, or the orbit in its first three coordinates."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from sympy import Expr

from eigenvariety.solver.output.figure.contours import grid_of, level_curves
from eigenvariety.solver.output.figure.scene import Scene

CURVE_COLOUR, START_COLOUR, CYCLE_COLOUR = "#009E73", "#D55E00", "#E69F00"
FILLS = {"stable": "black", "unstable": "white", "neutral": "0.5", "undecided": "0.8"}


def _line(axes: Axes, scene: Scene) -> None:
    """The graph of the rate, with arrows along the axis."""
    x, name = np.linspace(*scene.window[0], 400), scene.names[0]
    at = scene.times_and_states(x[None])
    rate = scene.flow.rates(*at)[0]
    crosses_edge = np.diff(scene.flow.edges(*at) > 0).any(axis=0)
    rate[1:][crosses_edge] = np.nan
    axes.axhline(0, color="0.72", linewidth=0.8)
    axes.plot(x, rate, color=CURVE_COLOUR, label=f"{name}'")
    for place, value in zip(x[25::50], rate[25::50], strict=True):
        if abs(value) > 0:
            axes.plot(place, 0, ">" if value > 0 else "<", color="0.6", markersize=5)
    if crosses_edge.any() and (size := np.nanpercentile(np.abs(rate), 85)):
        axes.set_ylim(*np.clip(axes.get_ylim(), -2 * size, 2 * size))
    axes.set_ylabel(f"{name}'")


def _zeros(axes: Axes, scene: Scene, curves: Sequence[Expr], **style: Any) -> None:
    """Of those that are real."""
    found = [np.empty((2, 0))]
    for function in filter(None, (scene.flow.function([curve]) for curve in curves)):

        def values(points: np.ndarray, function: Any = function) -> np.ndarray:
            z = function(*scene.times_and_states(points))[0]
            return np.where(z.imag == 0, z.real, np.nan)

        found.append(level_curves(values, scene.window, [0]))
    if np.isfinite(points := np.hstack(found)).any():
        axes.plot(*points, **style)


def _plane(axes: Axes, scene: Scene) -> None:
    """Streamlines, and the curves that the answer names."""
    answer, grid = scene.flow.answer, grid_of(scene.window)
    rates = np.ma.masked_invalid(scene.flow.rates(*scene.times_and_states(grid)))
    f, g = (np.ones_like(rates[0]), rates[0]) if scene.has_time_axis else rates
    x, y = (np.linspace(row.min(), row.max(), len(row)) for row in grid)
    axes.streamplot(x, y, f, g, color="0.72", linewidth=0.6, density=0.8, arrowsize=0.7)
    invariants = [curve for curve, _ in answer.invariants]
    _zeros(axes, scene, invariants, color=CURVE_COLOUR, linewidth=1.3, label="invariant curve")
    _zeros(axes, scene, answer.singular, color="#CC79A7", linestyle="--", label="singular")
    _zeros(axes, scene, answer.equilibrium_curves, color="0.2", linestyle=":", label="at rest")


def draw_orbit(axes: Axes, scene: Scene, places: Sequence[int], is_labelled: bool = True) -> None:
    """With its start, the cycles and the equilibria, in the coordinates at these places."""
    window = [scene.window[k] for k in places]
    low, high = np.array(window).T[:, :, None]

    def plot(points: np.ndarray, label: str, *marker: str, **style: Any) -> None:
        points = points[list(places)]
        inside = ((low <= points) & (points <= high)).all(axis=0)
        if len(places) == 1:
            points = np.vstack([points, 0 * points])
        elif len(places) == 3:  # Axes in space do not clip.
            points = np.where(inside, points, np.nan)
        if inside.any():
            axes.plot(*points, *marker, label=label if is_labelled else None, **style)

    is_slice = len(places) == 2 < len(scene.names)  # which the orbit leaves
    if scene.laps and not is_slice:
        laps = np.hstack([np.insert(lap, 0, np.nan, axis=1) for lap in scene.laps])
        label = "limit cycle" if scene.flow.is_planar else "periodic orbit"
        plot(laps, label, color=CYCLE_COLOUR, linewidth=4, alpha=0.6, zorder=1.9)
    if not is_slice:
        is_tangled = scene.whole.fate == "wanders"
        plot(scene.points, "orbit", color="black", linewidth=0.6 if is_tangled else 1.4)
    plot(scene.points[:, :1], "start", "s", color=START_COLOUR, markersize=5, zorder=5)
    for stability, fill in FILLS.items():
        if (points := scene.flow.rests(stability)).size and not is_slice:
            label = "equilibrium" if stability == "undecided" else stability
            plot(points, label, "o", color="black", markerfacecolor=fill)
    for axis, k, side in zip("xyz", places, window, strict=False):
        axes.set(**{f"{axis}lim": side, f"{axis}label": scene.names[k]})
        getattr(axes, f"{axis}axis").set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))


def draw_portrait(axes: Axes, scene: Scene) -> str:
    """Returns the title."""
    size, is_field = len(scene.names), scene.has_time_axis or not scene.flow.is_driven
    if size < 3 and is_field:
        (_line if size == 1 else _plane)(axes, scene)
    draw_orbit(axes, scene, range(min(size, 3)))
    if size > 2:
        axes.set_box_aspect(None, zoom=0.88)  # type: ignore[call-arg]  # for the last label
    if size > 3:
        return f"Orbit, projected to {', '.join(scene.names[:3])}"
    if size == 3 or not is_field:
        return "Orbit"
    return "Slope field" if scene.has_time_axis else ("Phase line", "Phase portrait")[size - 1]
