"""Proofs that an orbit escapes, and when, from charts at infinity.

A chart has weights p and q. One coordinate is ±1/w^p and the other is s/w^q. After rescaling
time, w' = -w A, s' = B and t' = w^k are polynomial. If A > 0 on a strip of s that B points into,
then w reaches 0 in finite time. With q = 0 the other coordinate stays finite. If then B = w C,
it moves by at most w |C|/A, and a strip that is wider than that will do.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, product
from math import gcd

from flint import arb

from eigenvariety.odes import System
from eigenvariety.polynomials.terms import collect
from eigenvariety.solver.numerics.taylor import Box, VectorField, proved_steps
from eigenvariety.solver.plane import PLANE, Z

_WEIGHTS = [(p, q) for p, q in product(range(1, 8), repeat=2) if gcd(p, q) == 1]
_WEIGHTS += [(1, 0), (0, 1)]


@dataclass(frozen=True)
class ChartAtInfinity:
    axis: int  # the coordinate that is ±1/w^p
    sign: int
    weights: tuple[int, int]  # p and q
    order: int  # k
    rates: VectorField  # A and B
    flow: VectorField  # of w, s and t
    drift: VectorField | None  # C
    slowness: arb  # the denominator of the system, by which t' exceeds w^k

    def place(self, state: Box) -> tuple[arb, arb] | None:
        """w and s, if the state is well inside the chart."""
        size = self.sign * state[self.axis]
        if not size > 0:
            return None
        w = 1 / size.root(self.weights[0])
        s = state[1 - self.axis] * w ** self.weights[1]
        return (w, s) if self.drift or abs(s) < 8 else None

    def speed(self, w: arb, s: arb) -> arb | None:
        """A positive lower bound of A on a strip that the orbit cannot leave, if one is found."""
        near = w.union(arb(0))
        if not self.rates([near, s])[0] > 0:
            return None
        for width in (arb(4) ** -k / 2 for k in range(8)):
            low, high = (s - width).lower(), (s + width).upper()
            speed = self.rates([near, low.union(high)])[0]
            if self.drift:
                stays = abs(w * self.drift([near, low.union(high)])[0]) < width * speed
            else:
                stays = self.rates([near, low])[1] > 0 and self.rates([near, high])[1] < 0
            if speed > 0 and stays:
                return speed.lower()
        return None

    def escape(self, start: Box, speed: arb, digits: int, max_steps: int) -> arb | None:
        """An enclosure of the escape time from w, s and t, if the steps reach far enough."""
        for step in islice(proved_steps(self.flow, start, digits), max_steps):
            w, _, time = step.state
            rest = self.slowness * w.abs_upper() ** self.order / (self.order * speed)
            if rest < time * arb(10) ** -23:
                return time.union(time + rest)
        return None


def charts(system: System) -> Iterator[ChartAtInfinity]:
    """The charts of equal weights, of the Newton polygon's edges, and of a finite coordinate."""
    terms = [collect(poly, PLANE) for poly in system.rates]
    (w, s), field = system.coordinates, system.coefficients
    slowness = field.one * system.denominator
    support = {(a - 1 + k, b - k) for k in (0, 1) for a, b in terms[k]}
    for weights in _WEIGHTS:
        heights = [a * weights[0] + b * weights[1] for a, b in support]
        order = max(heights)
        if order <= 0 or (heights.count(order) < 2 and max(weights) > 1):
            continue
        for axis, sign in product((0, 1), (1, -1)):
            p, q = weights[axis], weights[1 - axis]
            if not p:
                continue
            rates = [0 * w, 0 * w]
            for k in (0, 1):
                for e, c in terms[k].items():
                    height = e[0] * weights[0] + e[1] * weights[1] - weights[k]
                    rates[k] += c * sign ** e[axis] * s ** e[1 - axis] * w ** (order - height)
            a = sign * rates[axis] / p
            b = rates[1 - axis] - q * s * a
            flow = VectorField(field, [-w * a, b, slowness * w**order], (*PLANE, Z))  # z is t
            drift = None if q or b % w else VectorField(field, [b / w], PLANE)
            strip = VectorField(field, [a, b], PLANE)
            yield ChartAtInfinity(
                axis, sign, (p, q), order, strip, flow, drift, field.ball(slowness).real
            )
