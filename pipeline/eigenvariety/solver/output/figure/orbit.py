"""The numerical orbit that all three panels show."""

from dataclasses import dataclass
from itertools import islice, takewhile

import numpy as np
from flint import arb

from eigenvariety.solver.answer import Answer, Eigenpair
from eigenvariety.solver.numerics import orbits
from eigenvariety.solver.numerics.taylor import TaylorStep

SAMPLES = 401
SAMPLES_PER_STEP = 6  # for a long orbit, such as one on an attractor
MAX_STEPS = 1500
FURTHER_STEPS = 150
FAR = 1e8  # where the drawn orbit is given up


@dataclass(frozen=True)
class Orbit:
    times: np.ndarray
    states: np.ndarray  # one row a coordinate
    escape: float | None
    is_bounded: bool  # as far as further steps show


def shown_eigenpairs(answer: Answer) -> tuple[Eigenpair, ...]:
    return answer.eigenpairs[: min(answer.independent, 4)] or answer.products


def _duration(answer: Answer) -> tuple[float, float | None]:
    """A few times the slowest scale, or the asked time; and the escape, if that comes first."""
    rates = [complex(pair.eigenvalue) for pair in shown_eigenpairs(answer)]
    span = max((max(4.0, 8 * abs(r.imag / abs(r))) / abs(r) for r in rates), default=15.0)
    span = min([span, *(20 / abs(r.real) for r in rates if r.real)])  # beyond, rounding shows
    asked = float(answer.state.time) if answer.state else 0.0
    escape = answer.escape and answer.escape["backward" if asked < 0 else "forward"].time
    if escape and abs(float(escape)) <= (abs(asked) or 3 * span):
        return float(escape) * 0.99, float(escape)
    return asked or span, None


def trace(answer: Answer) -> Orbit:
    span, escape = _duration(answer)
    direction, given = 1 if span > 0 else -1, answer.problem.given
    limit = FAR * (1 + max(float(abs(value.ball())) for value in given.start))
    steps, following = [], orbits.orbit(given, direction, 16)

    def is_near(step: TaylorStep) -> bool:
        return not any(abs(value) > limit for value in step.state)

    for step in islice(following, MAX_STEPS):
        steps.append(step)
        if step.time >= abs(span) or not is_near(step):
            break
    further = takewhile(is_near, islice(following, FURTHER_STEPS))
    is_bounded = escape is None and len(list(further)) == FURTHER_STEPS
    ends = [float(step.time) for step in steps]
    times = np.linspace(0, min(abs(span), ends[-1]), max(SAMPLES, SAMPLES_PER_STEP * len(steps)))
    states = [
        [float(v) for v in orbits.state_within(steps[np.searchsorted(ends, time)], arb(time))]
        for time in times.tolist()
    ]
    return Orbit(direction * times, np.array(states).T, escape, is_bounded)
