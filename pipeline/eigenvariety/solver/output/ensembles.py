"""A general solution from many initial points at once, in floats.

The formula serves wherever it can be trusted: in real numbers, or else in complex ones. The other
orbits are integrated together.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import pairwise
from math import ceil
from typing import Any, TypeAlias

import numpy as np
import sympy
from sympy import Expr

from eigenvariety.errors import InputError
from eigenvariety.polynomials.sympy_products import substituted
from eigenvariety.solver.answer import Answer, Frame
from eigenvariety.solver.numerics.collocation import Field
from eigenvariety.solver.numerics.crossings import gaps_with_zeros
from eigenvariety.solver.numerics.extrapolation import follow
from eigenvariety.solver.output.grids import BLOCK, given_numbers, numpy_function, stacked
from eigenvariety.solver.output.watching import ELAPSED, Part, Watch, watch_of

TOLERANCE = 1e-6  # of a formula at its start, and of the imaginary part of a real value
MAX_TURN = 2000  # radians over which a part that oscillates is still watched
FEWEST = 256  # points in a block, however many the times are
# From initial points in columns: each variable by time and point, and the points that failed.
Method: TypeAlias = Callable[[np.ndarray], tuple[Sequence[np.ndarray] | np.ndarray, np.ndarray]]


def ensemble_values(
    answer: Answer, times: np.ndarray, points: np.ndarray, values: Any
) -> tuple[np.ndarray, np.ndarray]:
    """By point, variable and time, and NaN from each solution's end on.

    Also the places of the points that were given up, as too stiff for floats.
    """
    compile_ = partial(_compiled, answer, values)
    moment = answer.initial_time or sympy.S.Zero
    elapsed = times.ravel() - compile_([moment], ())(0)[0].real if moment else times.ravel()
    states = np.empty((points.shape[1], times.size, len(points)))
    states[:, ~np.isfinite(elapsed)] = np.nan
    left = [np.empty(0, int)]
    for side, is_ahead in ((1, elapsed >= 0), (-1, elapsed < 0)):
        if (rows := np.flatnonzero(is_ahead & np.isfinite(elapsed))).size:
            rows = rows[np.argsort(side * elapsed[rows])]
            methods = _methods(answer, compile_, moment, side, side * elapsed[rows])
            with np.errstate(all="ignore"):
                left.append(_fill(states, rows, points.T, methods))
    return states.transpose(2, 0, 1).reshape(*points.shape, *times.shape), np.unique(
        np.hstack(left)
    )


def _compiled(
    answer: Answer, values: Any, expressions: Sequence[Expr], variables: Sequence[Expr]
) -> Any:
    """A function of the elapsed time and these variables; None if numpy lacks a part of it."""
    variables, frame = (ELAPSED, *variables), Frame((), answer.t, answer.roots)
    numbers = given_numbers(expressions, frame, variables, values)
    return numpy_function(expressions, variables, numbers)


def _methods(
    answer: Answer, compile_: Callable[..., Any], moment: Expr, side: int, times: np.ndarray
) -> Iterator[Method]:
    """The fastest first, for one direction of time."""
    shift, start = {answer.t: moment + side * ELAPSED}, answer.initial_point
    if answer.solution and all(x.is_Symbol for x in start):
        solution = {x: substituted(f, shift) for x, f in answer.solution.items()}
        singular = tuple(substituted(edge, shift | solution) for edge in answer.singular)
        if watch := watch_of(tuple(solution.values()), singular, start):
            # A formula that holds only near the start may jump at a branch cut.
            is_real = answer.follows_orbit and watch.has_branches
            formula = _Formula(watch, cache(partial(compile_, variables=start)), times, is_real)
            if formula.compiled:
                yield formula.values
                yield from [lambda starts: formula.values(starts.astype(complex))] * (not is_real)

    def field(expressions: Sequence[Expr], sign: int) -> Field:
        fixed = {x: x for x in answer.variables}  # The caller's may be functions of the time.
        moved = [sign * e.xreplace(shift | fixed) for e in expressions]
        function = compile_(moved, answer.variables)
        if any(map(np.iscomplexobj, function(*np.ones(1 + len(start))))):
            raise InputError("the system is not real at these values")
        return lambda now, states: stacked(function(now, *states), now.shape)

    yield partial(follow, field(answer.system, side), field(answer.singular, 1), times=times)


def _fill(
    states: np.ndarray, rows: np.ndarray, starts: np.ndarray, methods: Iterator[Method]
) -> np.ndarray:
    """Each method gets the points at which the last one failed. Returns those that are left."""
    size, total = max(BLOCK // len(rows), FEWEST), starts.shape[1]
    left: Any = range(total)
    while len(left) and (method := next(methods, None)):
        is_whole, failures = len(left) == total, []  # Slices are far faster than lists of places.
        for k in range(0, len(left), size):
            block = slice(k, k + size) if is_whole else left[k : k + size]
            found, has_failed = method(np.ascontiguousarray(starts[:, block]))
            for state, own in zip(states, found, strict=True):
                state[rows if is_whole else rows[:, None], block] = own
            failures.append(k + np.flatnonzero(has_failed))
        left = np.hstack(failures) if is_whole else left[np.hstack(failures)]
    return np.asarray(left, int)


class _Formula:
    """A watched solution at times that ascend from 0."""

    def __init__(
        self, watch: Watch, compile_: Callable[..., Any], times: np.ndarray, is_real: bool
    ) -> None:
        self.watch, self.compile, self.times, self.is_real = watch, compile_, times, is_real
        watched = (function for part in watch.parts for function in part.watched)
        self.compiled = compile_((*watch.state, *watch.restarts.values(), *watched, *watch.firsts))

    def values(self, starts: np.ndarray) -> tuple[Sequence[np.ndarray] | np.ndarray, np.ndarray]:
        """Times are put between the given ones, until no part turns by more than a radian."""
        times, turns = self.times, np.zeros(1)
        if self.watch.exponents:
            spread = np.linspace(0, times[-1], 5)[:, None]
            for exponent in self.compile(tuple(self.watch.exponents))(spread, *starts):
                turns = np.fmax(turns, np.atleast_2d(abs(exponent.imag)).max(axis=0) * times[-1])
        if turns.max() <= 1:
            return self._at(times, starts)
        count = ceil(turns[turns <= MAX_TURN].max(initial=1))
        finer = np.union1d(times, np.linspace(0, times[-1], count + 1)[1:])
        rows, size = np.searchsorted(finer, times), max(BLOCK // len(finer), FEWEST)
        found, has_failed = np.empty((len(starts), len(times), starts.shape[1])), []
        for k in range(0, starts.shape[1], size):
            states, failed = self._at(finer, starts[:, k : k + size])
            found[..., k : k + size] = [state[rows] for state in states]
            has_failed.append(failed)
        return found, np.hstack(has_failed) | (turns > MAX_TURN)

    def _at(self, times: np.ndarray, starts: np.ndarray) -> tuple[list[np.ndarray], np.ndarray]:
        watch, shape = self.watch, (len(times), starts.shape[1])
        found = self.compiled(times[:, None], *starts)
        has_failed = np.full(shape[1], self.is_real and any(map(np.iscomplexobj, found)))
        states = [np.broadcast_to(state, shape) for state in found[: len(starts)]]
        others = found[len(starts) :]
        for k, first in zip(watch.restarts, others, strict=False):
            has_failed |= ~(abs(first - starts[k]) <= TOLERANCE * abs(starts[k]) + TOLERANCE**2)
        has_ended = self._ends(times, starts, others[len(watch.restarts) :])
        is_fine = np.ones(shape, bool)
        for state in states:
            is_fine &= np.isfinite(state)
            if np.iscomplexobj(state):
                is_fine &= abs(state.imag) <= TOLERANCE * abs(state.real) + TOLERANCE**2
        if not has_ended.any():
            return [state.real for state in states], has_failed | ~is_fine.all(axis=0)
        is_fine = is_fine | has_ended if watch.ends_at_zeros else is_fine & ~has_ended
        mask = np.where(has_ended, np.nan, 1)
        return [state.real * mask for state in states], has_failed | ~is_fine.all(axis=0)

    def _ends(self, times: np.ndarray, starts: np.ndarray, found: list[Any]) -> np.ndarray:
        """By time and point, whether a part has vanished, from what is watched of each."""
        has_ended = np.zeros((len(times), starts.shape[1]), bool)
        pairs = zip(found[len(found) // 2 :], found, strict=False)

        def along(first: Any, later: Any) -> np.ndarray:
            rows = np.empty((len(times) + 1, starts.shape[1]), np.result_type(first, later, float))
            rows[0], rows[1:] = first, later
            return rows

        for part in self.watch.parts:
            first, later = next(pairs)
            if part.is_monotone and np.isrealobj(later):
                has_ended |= later * np.real(first) < 0
                continue
            slopes = None if part.is_monotone else along(*next(pairs))
            probe = partial(self._probe, part, starts)
            has_ended |= gaps_with_zeros(np.append(0, times), along(first, later), slopes, probe)
        for earlier, later in pairwise(has_ended if has_ended.any() else ()):
            later |= earlier
        return has_ended

    def _probe(
        self, part: Part, starts: np.ndarray, times: np.ndarray, places: np.ndarray
    ) -> list[np.ndarray]:
        return list(stacked(self.compile(part[:2])(times, *starts[:, places]), times.shape))
