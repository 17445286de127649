"""Where many functions of the time, real or complex, have a zero between two given times.

A zero turns the sign, or lies in a dip of the modulus. Either is bisected until the tangents at
both ends keep clear of 0. The times must be so close that no gap holds a peak beside its dip.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

NARROW = 1e-6  # A double zero is within rounding of 0 for about this share of its time.
# From times and the places of some functions, to their values and their slopes.
Probe: TypeAlias = Callable[[np.ndarray, np.ndarray], list[np.ndarray]]


def gaps_with_zeros(
    times: np.ndarray, values: np.ndarray, slopes: np.ndarray | None, probe: Probe
) -> np.ndarray:
    """By gap and function, from a row for each time. Those without slopes have no dips."""
    has_zero = _dot(values[:-1], values[1:]) < 0
    is_suspect = has_zero & np.iscomplexobj(values)  # It may turn without passing through 0.
    if slopes is not None:
        growth = _dot(values, slopes)
        is_suspect |= (growth[:-1] < 0) & (growth[1:] > 0) & ~has_zero
    gaps, places = np.divmod(np.flatnonzero(is_suspect), values.shape[1])
    if gaps.size:
        has_zero[gaps, places] = _bisected(probe, times[gaps], times[gaps + 1], places)
    return has_zero


def _dot(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.asarray((first * second.conj()).real)


def _bisected(probe: Probe, early: np.ndarray, late: np.ndarray, places: np.ndarray) -> np.ndarray:
    has_zero, pending = np.zeros(len(places), bool), np.arange(len(places))
    left, right = ([times, *probe(times, places)] for times in (early, late))
    while True:
        width, turns = right[0] - left[0], _dot(left[1], right[1]) < 0
        is_clear = ~turns & ~(abs(left[1]) <= width * abs(left[2]))
        is_clear &= ~(abs(right[1]) <= width * abs(right[2]))
        is_zero = (width <= NARROW * np.maximum(right[0], NARROW * late[pending])) & ~is_clear
        is_zero |= turns & np.isrealobj(left[1])
        has_zero[pending[is_zero]] = True
        if not (kept := np.flatnonzero(~(is_clear | is_zero))).size:
            return has_zero
        pending, turns = pending[kept], turns[kept]
        left, right = ([row[kept] for row in end] for end in (left, right))
        middle = [times := (left[0] + right[0]) / 2, *probe(times, places[pending])]
        is_earlier = (_dot(left[1], middle[1]) < 0) | (~turns & (_dot(middle[1], middle[2]) > 0))
        left = [np.where(is_earlier, *pair) for pair in zip(left, middle, strict=True)]
        right = [np.where(is_earlier, *pair) for pair in zip(middle, right, strict=True)]
