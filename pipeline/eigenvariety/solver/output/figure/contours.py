"""Level curves of a function that may have poles and branch cuts."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np
from contourpy import contour_generator

GRID = 160
HALVINGS = 12
# From points of the plane, with the coordinate on the first axis, to real values.
Surface: TypeAlias = Callable[[np.ndarray], np.ndarray]
Window: TypeAlias = Sequence[tuple[float, float]]


def _placed(window: Window, indices: np.ndarray) -> np.ndarray:
    """The grid is a little askew of the window, so that no node lies on a line such as x = y."""
    sides = zip(window, indices, (0.37, 0.61), strict=True)
    return np.array(
        [low + (high - low) * (k - shift) / (GRID - 2) for (low, high), k, shift in sides]
    )


def grid_of(window: Window) -> np.ndarray:
    return _placed(window, np.array(np.meshgrid(np.arange(GRID), np.arange(GRID))))


def level_curves(surface: Surface, window: Window, levels: Sequence[float]) -> np.ndarray:
    """Two rows of coordinates, with NaN between the curves.

    Values also pass a level by a jump. So each crossing of the grid is bisected, and is kept only
    if the values on its two sides draw together.
    """
    generator = contour_generator(
        z=np.ma.masked_invalid(surface(grid_of(window))), corner_mask=False
    )
    lines = [
        np.vstack([np.insert(np.asarray(line), 2, level, axis=1), np.full(3, np.nan)])
        for level in levels
        for line in generator.lines(level)
    ]
    if not lines:
        return np.empty((2, 0))
    *vertices, heights = np.vstack(lines).T
    ends = np.array([np.floor(np.round(vertices, 9)), np.ceil(np.round(vertices, 9))])
    gaps = np.array([surface(_placed(window, end)) - heights for end in ends])
    jump = np.abs(gaps[0] - gaps[1])
    for _ in range(HALVINGS):
        middle = ends.mean(axis=0)
        gap = surface(_placed(window, middle)) - heights
        is_replaced = np.array([gap * gaps[0] > 0, ~(gap * gaps[0] > 0)])
        ends, gaps = np.where(is_replaced[:, None], middle, ends), np.where(is_replaced, gap, gaps)
    is_continuous = np.abs(gaps[0] - gaps[1]) < 0.05 * jump
    return np.where(is_continuous, _placed(window, ends.mean(axis=0)), np.nan)


def spread_levels(surface: Surface, window: Window, count: int) -> list[float]:
    """Levels that cut the window into parts of equal area. A constant has none."""
    values = surface(grid_of(window))
    values = values[np.isfinite(values)]
    if not values.size:
        return []
    levels = np.quantile(values, (np.arange(count) + 0.3) / count)
    if np.ptp(levels) <= 1e-9 * (1 + np.abs(levels).max()):
        return []
    # A function of one coordinate takes each quantile at whole rows of nodes.
    return list(levels + 1e-3 * np.gradient(levels))
