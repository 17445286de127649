"""Radau collocation in floats: accurate enough to draw, and with long steps on a stiff orbit."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.polynomial import legendre

STAGES = 7
TOLERANCE = 1e-7  # within a step. At its end the method has the order 13, and is far closer.
ITERATIONS = 12
SHORTEST = 1e-13  # beside the time that has passed
# From times, and states in columns, to values in columns.
Field: TypeAlias = Callable[[np.ndarray, np.ndarray], np.ndarray]

_NODES = np.append(-1, np.sort(legendre.legroots([0] * (STAGES - 1) + [-1, 1]).real))
_TO_LEGENDRE = np.linalg.inv(legendre.legvander(_NODES, STAGES))
_SLOPES = 2 * legendre.legval(_NODES, legendre.legder(_TO_LEGENDRE)).T
_BUTCHER = np.linalg.inv(_SLOPES[1:, 1:])


class Step(NamedTuple):
    """Times count from the start of the orbit."""

    time: float
    length: float
    coefficients: np.ndarray  # of the state, in Legendre's polynomials

    def states(self, times: np.ndarray) -> np.ndarray:
        return np.asarray(
            legendre.legval(2 * (times - self.time) / self.length - 1, self.coefficients)
        )


def collocation_steps(rates: Field, edges: Field, state: np.ndarray) -> Iterator[Step]:
    """They end where they shrink to nothing: at an escape, or where an edge would change sign."""
    time, length, largest = 0.0, 1e-3, np.abs(state)
    sides = np.sign(edges(np.zeros(1), state[:, None]))
    while length > max(SHORTEST * time, 1e-200):
        times = time + length * (_NODES[1:] + 1) / 2
        floor = 1e-5 * largest + 1e-12 * (largest.max() or 1.0)
        stages = _stages(rates, times, length, state, np.abs(state) + floor)
        if stages is None or (np.sign(edges(times, stages)) != sides).any():
            length /= 3
            continue
        coefficients = _TO_LEGENDRE @ np.vstack([state, stages.T])
        sizes = np.abs(stages).max(axis=1)
        error = (np.abs(coefficients[-1]) / (sizes + floor)).max() / TOLERANCE
        if error <= 1:
            yield Step(time, length, coefficients)
            time, state, largest = time + length, stages[:, -1], np.maximum(largest, sizes)
        length *= float(np.clip(0.85 * (error + 1e-30) ** (-1 / STAGES), 0.2, 3))


def _stages(
    rates: Field, times: np.ndarray, length: float, state: np.ndarray, scale: np.ndarray
) -> np.ndarray | None:
    """The state at the nodes, if Newton's iteration with one Jacobian converges."""
    start, size, shifts = state[:, None], len(state), 1e-7 * scale
    near = rates(np.full(size + 1, times[0]), np.hstack([start, start + np.diag(shifts)]))
    jacobian = np.nan_to_num((near[:, 1:] - near[:, :1]) / shifts)
    try:
        inverse = np.linalg.inv(np.eye(size * STAGES) - length * np.kron(jacobian, _BUTCHER))
    except np.linalg.LinAlgError:
        return None
    moves = np.zeros((size, STAGES))
    for _ in range(ITERATIONS):
        defect = length * rates(times, start + moves) @ _BUTCHER.T - moves
        change = (inverse @ defect.ravel()).reshape(moves.shape)
        moves += change
        if (np.abs(change) < 1e-3 * TOLERANCE * (scale[:, None] + np.abs(moves))).all():
            return np.asarray(start + moves)
    return None
