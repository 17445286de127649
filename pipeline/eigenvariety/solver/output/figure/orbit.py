"""The numerical orbit that the panels show, and how long it takes to show its fate."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal

import numpy as np

from eigenvariety.errors import LimitReached
from eigenvariety.solver.numerics.collocation import Step, collocation_steps
from eigenvariety.solver.output.figure.flow import Flow

SAMPLES, SAMPLES_PER_STEP = 400, 8
SURVEY_STEPS, MAX_STEPS = 1500, 20_000  # to find the fate, and to reach a time that was asked for
FAR, LATE = 1e12, 1e15  # beyond these multiples of the scale and the first step, it is given up
SETTLED = 0.005  # of the range of each coordinate
SHOWN_GROWTH, SHOWN_TURNS = 50, 30  # of an orbit that runs off, or that wanders
AT_REST = 10.0  # the time shown if nothing moves
Fate = Literal["settles", "repeats", "wanders", "runs off", "ends"]


@dataclass(frozen=True)
class Orbit:
    """Nothing about it is proved. Times count from the start, in the ``direction`` of time."""

    direction: int
    steps: list[Step]
    fate: Fate
    duration: float  # that shows the fate
    period: float = 0.0

    @property
    def end(self) -> float:
        return self.steps[-1].time + self.steps[-1].length

    @property
    def is_bounded(self) -> bool:
        return self.fate in ("settles", "repeats", "wanders")

    def states(self, times: np.ndarray) -> np.ndarray:
        """One row a coordinate, at increasing times."""
        groups = np.split(times, np.searchsorted(times, [step.time for step in self.steps[1:]]))
        pairs = zip(self.steps, groups, strict=True)
        return np.hstack([step.states(group) for step, group in pairs if group.size])

    def samples(self, first: float, last: float) -> np.ndarray:
        """Times that are close wherever the orbit is fast."""
        shares = np.arange(SAMPLES_PER_STEP) / SAMPLES_PER_STEP
        times = np.concatenate([step.time + step.length * shares for step in self.steps])
        return np.union1d(
            times[(first < times) & (times < last)], np.linspace(first, last, SAMPLES)
        )

    def last_lap(self) -> np.ndarray:
        return self.states(self.samples(self.end - self.period, self.end))


def _steps(flow: Flow, direction: int) -> Iterator[Step]:
    def rates(times: np.ndarray, states: np.ndarray) -> np.ndarray:
        return direction * flow.rates(flow.initial_time + direction * times, states)

    def edges(times: np.ndarray, states: np.ndarray) -> np.ndarray:
        return flow.edges(flow.initial_time + direction * times, states)

    return collocation_steps(rates, edges, flow.start)


class _Survey:
    """Follows an orbit until its fate is plain."""

    def __init__(self, flow: Flow, direction: int) -> None:
        self.flow, self.direction = flow, direction
        self.steps: list[Step] = []
        self.times, self.points = [0.0], [flow.start]  # where the steps meet
        self.low = self.high = flow.start
        # For each coordinate, the step, time and state of each of its maxima.
        self.peaks: list[list[tuple[int, float, np.ndarray]]] = [[] for _ in flow.start]
        self.rising = np.zeros(len(flow.start), bool)

    def orbit(self) -> Orbit:
        far = FAR * max(self.flow.scale, np.abs(self.flow.rests()).max(initial=1.0))
        for step in islice(_steps(self.flow, self.direction), SURVEY_STEPS):
            period = self.take(step)
            if period:
                return self.ended("repeats", self.times[-1], period)
            if self.is_at_rest():
                return self.settled()
            if np.abs(self.points[-1]).max() > far or step.time > LATE * self.steps[0].length:
                return self.unbounded()
        if not self.steps:
            raise LimitReached("the numerical orbit is lost")
        if len(self.steps) < SURVEY_STEPS:
            return self.ended("ends", self.times[-1])
        sizes = np.abs(self.points).max(axis=1)
        if sizes.max() > 1.3 * sizes[: len(sizes) // 2].max():
            return self.unbounded()
        return self.ended("wanders", self.after(SHOWN_TURNS))

    def ended(self, fate: Fate, duration: float, period: float = 0.0) -> Orbit:
        return Orbit(self.direction, self.steps, fate, duration, period)

    def take(self, step: Step) -> float:
        """The period, once the state at a maximum has come back twice."""
        self.steps.append(step)
        self.times.append(step.time + step.length)
        self.points.append(step.coefficients.sum(axis=0))
        self.low = np.minimum(self.low, self.points[-1])
        self.high = np.maximum(self.high, self.points[-1])
        degrees = np.arange(len(step.coefficients))
        was_rising, self.rising = self.rising, degrees * (degrees + 1) @ step.coefficients > 0
        for k in np.flatnonzero(was_rising & ~self.rising):
            times = np.linspace(step.time, self.times[-1], 1000)
            states = step.states(times)
            top = states[k].argmax()
            self.peaks[k].append((len(self.steps), times[top], states[:, top]))
            if period := self.period(int(k)):
                return period
        return 0.0

    def period(self, k: int) -> float:
        peaks = self.peaks[k]
        for lap in range(1, min(4, (len(peaks) - 1) // 2) + 1):
            (place, _, first), (_, then, second), (_, now, third) = peaks[-1 - 2 * lap :: lap]
            allowed = SETTLED * np.ptp(self.points[place:], axis=0)
            allowed += 1e-6 * (self.high - self.low) * (allowed > 0).any()
            is_moving = (allowed > 1e-5 * (self.high - self.low)).any()
            # A weak focus comes back nearly too, but its gaps do not add up to little.
            before, gap = abs(first[k] - second[k]), abs(second[k] - third[k])
            converges = gap <= 1e-3 * allowed[k] or gap**2 <= (before - gap) * allowed[k]
            if (
                is_moving
                and converges
                and (np.abs([first - third, second - third]) <= allowed).all()
            ):
                return now - then
        return 0.0

    def is_at_rest(self) -> bool:
        """Whether nothing would move in as long a time again, at the pace of the last step."""
        step, ranges = self.steps[-1], self.high - self.low
        drift = np.abs(step.coefficients[1:]).sum(axis=0) * self.times[-1] / step.length
        is_still = (drift <= 1e-5 * ranges + 1e-13 * np.abs(self.points[-1]).max()).all()
        has_moved = ranges.max() > 1e-10 * self.flow.scale
        is_still &= 10 * len(self.steps) * step.length > self.times[-1]  # They shrink at an end.
        return bool(is_still and (has_moved or self.times[-1] > AT_REST))

    def settled(self) -> Orbit:
        allowed = SETTLED * (self.high - self.low) + 1e-11 * np.abs(self.points[-1]).max()
        orbit = self.ended("settles", AT_REST)
        times = orbit.samples(0, orbit.end)
        away = (np.abs(orbit.states(times).T - self.points[-1]) > allowed).any(axis=1)
        duration = 1.15 * times[away][-1] if away.any() else orbit.duration
        return replace(orbit, duration=min(duration, orbit.end))

    def unbounded(self) -> Orbit:
        """It seems to escape if most of its growth takes no time."""
        orbit = self.ended("runs off", self.times[-1])
        times = orbit.samples(0, orbit.end)
        sizes = np.abs(orbit.states(times)).max(axis=0)
        if times[np.argmax(sizes > 1e-4 * sizes.max())] > (1 - 1e-4) * orbit.end:
            return replace(orbit, fate="ends")
        beyond = times[sizes > min(SHOWN_GROWTH * self.flow.scale, 0.2 * sizes.max())]
        beyond = beyond[beyond > 0]
        return replace(orbit, duration=min(beyond[0], self.after(SHOWN_TURNS // 3)))

    def after(self, turns: int) -> float:
        return min((row[turns][1] for row in self.peaks if row[turns:]), default=self.times[-1])


def survey(flow: Flow, direction: int) -> Orbit:
    return _Survey(flow, direction).orbit()


def lasting(flow: Flow, orbit: Orbit, duration: float) -> Orbit:
    """The same for a given time, or as far as it can be followed."""
    if duration > orbit.end and orbit.fate != "ends":
        steps = []
        for step in islice(_steps(flow, orbit.direction), MAX_STEPS):
            steps.append(step)
            if step.time + step.length >= duration or np.abs(step.coefficients).max() > 1e100:
                break
        orbit = replace(orbit, steps=steps)
    return replace(orbit, duration=min(duration, orbit.end))
