"""A Riccati or linear coordinate u with w' = (p + q u) w, for an affine form w.

Then w is w(0) times the exponential of an integral: a power of u's denominator, or, where u obeys
a linear equation, the exponential of an exponential sum.
"""

from dataclasses import dataclass

from flint import arb, fmpq

from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import as_rational, coefficients_in
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.exponentials.sums import ExpSum
from eigenvariety.solver.forms.motion import Quotient
from eigenvariety.solver.planar.forms.triangular import Fibration
from eigenvariety.solver.planar.plane import Y, Z
from eigenvariety.solver.variables import Start, at_start


@dataclass(frozen=True)
class Separable:
    """v = offset + slope u + w0 exp(exponent) factor^power; that is positive until u escapes."""

    fibration: Fibration
    u: Quotient
    offset: Poly
    slope: Poly
    w0: Poly
    exponent: ExpSum
    factor: ExpSum
    power: Poly
    method: str = "separation of variables"

    def balls(self, time: arb | fmpq) -> list[arb]:
        """Enclosures of x and y, from a numerical initial point."""
        offset, slope, w0, power = map(as_rational, (self.offset, self.slope, self.w0, self.power))
        growth = self.exponent.ball(time).real.exp() * self.factor.ball(time).real ** arb(power)
        u = self.u.ball(time)
        v = offset + slope * u + (w0 * growth if w0 else 0)
        a, b, c, d = map(as_rational, self.fibration.matrix)
        return [(d * u - b * v) / (a * d - b * c), (a * v - c * u) / (a * d - b * c)]


def solve_separable(fibration: Fibration, start: Start) -> Separable | None:
    """The solution, if the second equation is linear and keeps a line v = offset + slope u."""
    tower = fibration.tower
    if not (fibration.is_rational and fibration.is_riccati) or degree_in(fibration.fibre, [Y]) != 1:
        return None
    forcing, growth = coefficients_in(fibration.fibre, Y, 2)
    p, q, *higher = coefficients_in(growth, Z, 2)
    relations = tower.dependencies([growth, tower.scratch * growth - fibration.base, forcing])
    if higher or not relations or not relations[-1][2]:
        return None
    offset, slope, _ = relations[-1]
    w0 = at_start(fibration.v - offset - slope * fibration.u, start)
    u, b = fibration.base_solution(start), coefficients_in(fibration.base, Z, 3)[2]
    rate = ExpSum.of(tower, p) + u.numerator * (tower.zero if b else q)
    power = -q / b if b else tower.one  # the denominator d has d'/d = -b u, and d(0) = 1
    return Separable(
        fibration, u.reduced(), offset, slope, w0, rate.integral(), u.denominator(), power
    )
