"""A Riccati or linear coordinate u that drives w' = (p + q u) w, for an affine form w.

Then w is w(0) times the exponential of an integral: a power of u's denominator, or, where u obeys
a linear equation, the exponential of an exponential sum.
"""

from dataclasses import dataclass

from flint import arb, fmpq

from eigenvariety.polynomials import Poly
from eigenvariety.solver.exact.ring import ONE, ZERO, Z, as_rational, coefficients_in, degree_in
from eigenvariety.solver.exact.sums import ExpSum
from eigenvariety.solver.exact.tower import Tower
from eigenvariety.solver.forms.motion import Quotient, Start, at_start
from eigenvariety.solver.forms.triangular import Fibration


@dataclass(frozen=True)
class Separable:
    """v = offset + slope u + w0 exp(exponent) base^power; the base is positive until u escapes."""

    fibration: Fibration
    driver: Quotient
    offset: Poly
    slope: Poly
    w0: Poly
    exponent: ExpSum
    base: ExpSum
    power: Poly
    method: str = "separation of variables"

    def balls(self, time: arb | fmpq) -> list[arb]:
        """Enclosures of x and y, from a numerical initial point."""
        offset, slope, w0, power = map(as_rational, (self.offset, self.slope, self.w0, self.power))
        growth = self.exponent.ball(time).real.exp() * self.base.ball(time).real ** arb(power)
        u = self.driver.ball(time)
        v = offset + slope * u + (w0 * growth if w0 else 0)
        a, b, c, d = map(as_rational, self.fibration.matrix)
        return [(d * u - b * v) / (a * d - b * c), (a * v - c * u) / (a * d - b * c)]


def solve_separable(fibration: Fibration, tower: Tower, start: Start) -> Separable | None:
    """The solution, if the second equation is linear and keeps a line v = offset + slope u."""
    if not (fibration.is_rational and fibration.is_riccati) or degree_in(fibration.fibre, "y") != 1:
        return None
    forcing, growth = coefficients_in(fibration.fibre, "y", 2)
    p, q, *higher = coefficients_in(growth, "z", 2)
    relations = tower.dependencies([growth, Z * growth - fibration.drive, forcing])
    if higher or not relations or not relations[-1][2]:
        return None
    offset, slope, _ = relations[-1]
    w0 = at_start(fibration.v - offset - slope * fibration.u, start)
    u, b = fibration.driver(tower, start), coefficients_in(fibration.drive, "z", 3)[2]
    rate = ExpSum.of(tower, p) + u.numerator * (ZERO if b else q)
    power = -q / b if b else ONE  # the denominator d has d'/d = -b u, and d(0) = 1
    return Separable(
        fibration, u.reduced(), offset, slope, w0, rate.integral(), u.denominator(), power
    )
