"""The first panel: a phase line, a phase portrait, or the orbit in its first three coordinates."""

from collections.abc import Sequence

import numpy as np
import sympy
from matplotlib.axes import Axes
from sympy import Expr

from eigenvariety.solver.answer import Answer
from eigenvariety.solver.output.figure.orbit import Orbit

CURVE_COLOUR, START_COLOUR = "#009E73", "#D55E00"
FILLS = {"stable": "black", "unstable": "white", "neutral": "0.5", "undecided": "0.8"}


def _values(polynomial: Expr, variables: Sequence[Expr], grid: Sequence[np.ndarray]) -> np.ndarray:
    total = np.zeros_like(grid[0], dtype=complex)
    for powers, number in sympy.Poly(polynomial, *variables, domain="EX").terms():
        total += complex(number) * np.prod(
            [x**k for x, k in zip(grid, powers, strict=True)], axis=0
        )
    return total


def _rests(answer: Answer, stability: str | None = None) -> np.ndarray:
    """The equilibria, one row a coordinate."""
    chosen = [p.decimals for p in answer.equilibria or () if stability in (None, p.stability)]
    return np.array(chosen, dtype=float).reshape(-1, len(answer.variables)).T


def _window(answer: Answer, orbit: Orbit) -> list[tuple[float, float]]:
    """A bounded orbit, or another until it runs off, with the equilibria that are not far."""
    start, rests = orbit.states[:, :1], _rests(answer)
    distances = np.abs(rests - start).max(axis=0)
    pick = np.max if len(start) == 1 else np.min  # a phase line shows every equilibrium
    scale = max(np.abs(start).max(), pick(distances) if distances.size else 0) or 1.0
    points = np.hstack([orbit.states, rests])
    reach = max(5 * scale, np.abs(orbit.states - start).max() if orbit.is_bounded else 0)
    points = points[:, np.abs(points - start).max(axis=0) <= reach]
    widths = np.ptp(points, axis=1)
    halves = 0.65 * np.maximum(widths, max(0.5 * widths.max(), 0.5 * scale))
    centres = (points.max(axis=1) + points.min(axis=1)) / 2
    return [(c - h, c + h) for c, h in zip(centres, halves, strict=True)]


def _line(axes: Axes, answer: Answer, window: Sequence[tuple[float, float]]) -> None:
    """The graph of the rate, with arrows along the axis."""
    x, name = np.linspace(*window[0], 200), answer.problem.system.state[0]
    rate = _values(answer.system[0], answer.variables, [x]).real
    axes.axhline(0, color="0.72", linewidth=0.8)
    axes.plot(x, rate, color=CURVE_COLOUR, label=f"{name}'")
    for place, value in zip(x[12::25], rate[12::25], strict=True):
        if value:
            axes.plot(place, 0, ">" if value > 0 else "<", color="0.6", markersize=5)
    axes.set_ylabel(f"{name}'")


def _plane(axes: Axes, answer: Answer, window: Sequence[tuple[float, float]]) -> None:
    """Streamlines, and the real invariant curves."""
    grid = np.meshgrid(*(np.linspace(*side, 120) for side in window))
    f, g = (_values(rate, answer.variables, grid).real for rate in answer.system)
    axes.streamplot(grid[0], grid[1], f, g, color="0.72", linewidth=0.6, density=0.8, arrowsize=0.7)
    curves = (_values(curve, answer.variables, grid) for curve, _ in answer.invariants)
    shown = [z.real for z in curves if not z.imag.any() and z.real.min() < 0 < z.real.max()]
    for values in shown:
        axes.contour(*grid, values, [0], colors=CURVE_COLOUR, linewidths=1.3)
    if shown:
        axes.plot([], [], color=CURVE_COLOUR, label="invariant curve")


def draw_portrait(axes: Axes, answer: Answer, orbit: Orbit) -> None:
    names, window = answer.problem.system.state, _window(answer, orbit)[:3]
    low, high = np.array(window).T[:, :, None]

    def placed(points: np.ndarray) -> np.ndarray:
        if len(names) < 3:
            return points if len(names) == 2 else np.vstack([points, 0 * points])
        inside = ((low <= points[:3]) & (points[:3] <= high)).all(axis=0)
        return np.where(inside, points[:3], np.nan)  # axes in space do not clip

    if len(names) < 3:
        (_line if len(names) == 1 else _plane)(axes, answer, window)
    width = 1.6 if len(names) < 3 else 0.7
    axes.plot(*placed(orbit.states), color="black", linewidth=width, label="orbit")
    start = placed(orbit.states[:, :1])
    axes.plot(*start, "s", color=START_COLOUR, markersize=5, label="start", zorder=5)
    for stability, fill in FILLS.items():
        if (points := _rests(answer, stability)).size:
            label = "equilibrium" if stability == "undecided" else stability
            axes.plot(*placed(points), "o", color="black", markerfacecolor=fill, label=label)
    for axis, name, side in zip("xyz", names, window, strict=False):
        axes.set(**{f"{axis}lim": side, f"{axis}label": name})
    titles = {1: "Phase line", 2: "Phase portrait", 3: "Orbit"}
    title = titles.get(len(names), f"Orbit, projected to {', '.join(names[:3])}")
    axes.set_title(f"(a) {title}", loc="left")
