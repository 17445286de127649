"""What the panels share: the stretch of the orbit, the limit cycles and the window."""

from functools import cached_property
from itertools import islice

import numpy as np

from eigenvariety.solver.answer import LimitCycle
from eigenvariety.solver.output.figure.flow import Flow
from eigenvariety.solver.output.figure.orbit import SETTLED, lasting, survey

DOTS = 25
REACH = 5  # in units of the scale: how far the window follows an orbit that runs off
MANY_SCALES = 150  # a change this much faster than the whole makes the time logarithmic


class Scene:
    """The time is the first coordinate of a single equation that holds it."""

    def __init__(self, flow: Flow) -> None:
        self.flow, answer = flow, flow.answer
        asked = flow.number(answer.state.time).real - flow.initial_time if answer.state else 0.0
        self.whole = orbit = survey(flow, -1 if asked < 0 else 1)
        proved = answer.escape and answer.escape["backward" if asked < 0 else "forward"].time
        end = abs(float(proved)) if proved else orbit.end if orbit.fate == "ends" else np.inf
        self.end: tuple[float, str] | None = None  # with its label
        if end <= (abs(asked) or np.inf) and end < np.inf:
            moment = flow.initial_time + orbit.direction * end
            label = f"escape, t = {moment:.6g}" if proved else f"end, {answer.t} ≈ {moment:.4g}"
            self.end, orbit = (end, label), lasting(flow, orbit, 0.995 * end)
        elif asked:
            orbit = lasting(flow, orbit, abs(asked))
        self.orbit, self.elapsed = orbit, orbit.samples(0, orbit.duration)
        self.states = np.hstack([flow.start[:, None], orbit.states(self.elapsed[1:])])
        self.has_time_axis = flow.is_driven and len(flow.names) == 1
        self.names = (str(answer.t), *flow.names) if self.has_time_axis else flow.names
        self.coordinates = (*[answer.t] * self.has_time_axis, *answer.variables)
        times = self.times(self.elapsed)
        self.points = np.vstack([times, self.states]) if self.has_time_axis else self.states

    def times(self, elapsed: np.ndarray) -> np.ndarray:
        return self.flow.initial_time + self.orbit.direction * elapsed

    def times_and_states(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if self.has_time_axis:
            return points[0], points[1:]
        return np.full(points.shape[1:], self.flow.initial_time), points

    @cached_property
    def fast_time(self) -> float | None:
        """Where time is drawn logarithmically: the power of ten up to which it is linear."""
        ranges = np.ptp(self.states, axis=1, keepdims=True)
        is_large = ranges > 1e-9 * np.abs(self.states).max()
        has_moved = (is_large & (np.abs(self.states - self.states[:, :1]) > ranges / 3)).any(axis=0)
        first = self.elapsed[has_moved.argmax()]
        moves = zip(np.diff(self.states), 1e-5 * ranges, strict=True)
        turns = max(np.count_nonzero(np.diff(row[abs(row) > least] > 0)) for row, least in moves)
        if self.flow.initial_time or turns > 3 or not 0 < MANY_SCALES * first < self.elapsed[-1]:
            return None
        return float(10 ** np.floor(np.log10(first)))

    @cached_property
    def dots(self) -> np.ndarray:
        """Times since the start that are evenly spread along their axis."""
        if unit := self.fast_time:
            return np.append(0, np.geomspace(unit, self.elapsed[-1], DOTS))
        return np.linspace(0, self.elapsed[-1], DOTS + 1)

    @cached_property
    def ovals(self) -> list[tuple[LimitCycle, np.ndarray]]:
        """One lap of each known oval. Backward, an orbit keeps to one that repels."""
        found = []
        for cycle in self.flow.answer.limit_cycles:
            for point in cycle.points:
                orbits = (survey(self.flow.moved(point), direction) for direction in (1, -1))
                laps = (orbit.last_lap() for orbit in orbits if orbit.fate == "repeats")
                own = (lap for lap in laps if passes(lap, np.array(point)))
                found += [(cycle, lap) for lap in islice(own, 1)]
        return found

    @cached_property
    def laps(self) -> list[np.ndarray]:
        """The ovals, and what this orbit approaches; in the plane, in both directions of time."""
        orbits = [self.whole]
        if self.flow.is_planar:
            orbits.append(survey(self.flow, -self.whole.direction))
        laps = [orbit.last_lap() for orbit in orbits if orbit.fate == "repeats"]
        if self.has_time_axis:
            return []
        ovals = [lap for _, lap in self.ovals]
        others = (lap for lap in laps if not any(passes(oval, lap[:, 0]) for oval in ovals))
        return [*ovals, *(lap for lap in others if not passes(lap, self.flow.start))]

    @cached_property
    def window(self) -> list[tuple[float, float]]:
        """A bounded orbit, or another until it runs off; the cycles; and equilibria not far off."""
        flow, whole = self.flow, self.whole
        start, points, rests = flow.start[:, None], self.states, flow.rests()
        if self.has_time_axis:
            middle = np.percentile(points, [0, 100] if not self.end else [2, 80])
            return [_side(self.points[0], 0, 0.5), _side(np.append(middle, start), 0, 0.75)]
        if whole.is_bounded:
            points = np.hstack([points, whole.states(whole.samples(0, whole.end))])
        reach = max(REACH * flow.scale, np.abs(points - start).max() * whole.is_bounded)
        near = [p[:, np.abs(p - start).max(axis=0) <= reach] for p in (points, rests)]
        points = np.hstack([*near, *self.laps, *[rests] * (len(start) == 1)])
        widths = np.ptp(points, axis=1)
        widest = widths.max() if widths.max() > 1e-9 * flow.scale else flow.scale
        # Sides of like size get like lengths. A far smaller coordinate is in units of its own.
        is_own = (1e-9 * widest < widths) & (widths < widest / 20)
        return [
            _side(row, 0 if own else widest / 2) for row, own in zip(points, is_own, strict=True)
        ]


def _side(values: np.ndarray, least: float, half: float = 0.65) -> tuple[float, float]:
    centre, width = (values.min() + values.max()) / 2, max(np.ptp(values), least) or 1.0
    return centre - half * width, centre + half * width


def passes(path: np.ndarray, point: np.ndarray) -> bool:
    """Whether a path comes as close to a point as the eye can tell."""
    units = np.ptp(path, axis=1, keepdims=True) + 1e-9 * np.abs(path).max()
    distances = np.abs((path - point[:, None]) / units).max(axis=0)
    return bool(distances.min() <= max(SETTLED, np.abs(np.diff(path) / units).max()))
