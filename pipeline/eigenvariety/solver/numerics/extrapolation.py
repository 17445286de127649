"""Many orbits at once in floats, each with its own steps, by Gragg's extrapolated midpoint rule."""

from itertools import count
from typing import Any

import numpy as np

from eigenvariety.solver.numerics.collocation import SHORTEST, Field

SUBSTEPS = (2, 4, 6, 8, 10)
TOLERANCE = 1e-12  # within a step
AT_EDGE = 1e-7  # An orbit that touches an edge is within rounding of it for this share of its time.
FREE_STEPS, MAX_STEPS = 500, 100_000


def follow(
    rates: Field, edges: Field, starts: np.ndarray, times: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """By variable, time and orbit, for times that ascend from 0; NaN from an orbit's end on.

    Also which orbits were given up, since their steps are too short ever to arrive.
    """
    found = np.full((len(starts), len(times), starts.shape[1]), np.nan)
    is_stalled, now = np.zeros(starts.shape[1], bool), np.zeros(starts.shape[1])
    sides, lengths = np.sign(edges(now, starts)), now + 0.1
    is_going = np.isfinite(rates(now, starts)).all(axis=0) & (abs(sides) == 1).all(axis=0)
    states, orbits, goals = starts, np.arange(len(now)), np.zeros(len(now), int)
    for taken in count():
        if not is_going.all():
            rows: tuple[Any, ...] = (states, orbits, goals, now, lengths, sides)
            states, orbits, goals, now, lengths, sides = (row[..., is_going] for row in rows)
        if not orbits.size:
            break
        then = np.minimum(now + lengths, times[goals])
        moved, errors = _step(rates, now, then - now, states)
        is_regular = np.isfinite(errors) & (np.sign(edges(then, moved)) == sides).all(axis=0)
        is_taken = is_regular & (errors <= 1)
        has_arrived = is_taken & (then == times[goals])
        growth = np.where(
            is_regular, np.clip(0.8 * errors ** (-1 / (SUBSTEPS[-1] - 1)), 0.2, 4), 0.3
        )
        lengths = np.maximum((then - now) * growth, lengths * has_arrived)
        now, states = np.where(is_taken, then, now), np.where(is_taken, moved, states)
        found[:, goals[has_arrived], orbits[has_arrived]] = states[:, has_arrived]
        goals = goals + has_arrived
        is_going = (goals < len(times)) & (lengths > np.where(is_regular, SHORTEST, AT_EDGE) * now)
        if taken > FREE_STEPS + len(times):
            is_slow = is_going & ((taken - len(times)) * times[-1] > MAX_STEPS * now)
            is_stalled[orbits[is_slow]] = True
            is_going &= ~is_slow
    return found, is_stalled


def _step(
    rates: Field, times: np.ndarray, lengths: np.ndarray, states: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The new states, and each one's error as a share of the tolerance."""
    slopes = rates(times, states)
    row: list[np.ndarray] = []  # the last of Neville's table, for the change of the state
    for k, size in enumerate(SUBSTEPS):
        short = lengths / size
        before, change = 0 * slopes, short * slopes
        for j in range(1, size):
            before, change = change, before + 2 * short * rates(times + j * short, states + change)
        above, row = row, [change]
        for rough, fewer in zip(above, SUBSTEPS[:k][::-1], strict=True):
            row.append(row[-1] + (row[-1] - rough) / ((size / fewer) ** 2 - 1))
    sizes = abs(states) + abs(row[-1])
    sizes += 1e-6 * sizes.max(axis=0) + 1e-280
    return states + row[-1], (abs(row[-1] - row[-2]) / sizes).max(axis=0) / TOLERANCE
