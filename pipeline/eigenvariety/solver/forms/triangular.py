"""Systems in which a linear form obeys an equation of its own: the families Q and X."""

from dataclasses import dataclass

from eigenvariety.polynomials import Poly
from eigenvariety.solver.exact.ring import (
    ONE,
    ZERO,
    X,
    Y,
    Z,
    as_rational,
    coefficients_in,
    collect,
    content,
    degree_in,
    is_rational_poly,
    substitute,
    to_univariate,
)
from eigenvariety.solver.exact.sums import ExpSum
from eigenvariety.solver.exact.tower import Tower
from eigenvariety.solver.forms.motion import Motion, Quotient, Start, at_start, from_observables
from eigenvariety.solver.forms.projective import homogenised, riccati
from eigenvariety.solver.system import System

MAX_POWER = 12


@dataclass(frozen=True)
class Fibration:
    """Coordinates u and v with u' = drive(u) and v' = fibre(u, v).

    ``drive`` is written in z, and ``fibre`` in z for u and y for v.
    """

    u: Poly
    v: Poly
    drive: Poly
    fibre: Poly

    @property
    def is_riccati(self) -> bool:
        return degree_in(self.drive, "z") <= 2

    @property
    def is_rational(self) -> bool:
        return is_rational_poly(self.u)

    @property
    def matrix(self) -> list[Poly]:
        """The coefficients of x and y in u, then in v."""
        return [line.derivative(name) for line in (self.u, self.v) for name in "xy"]

    def driver(self, tower: Tower, start: Start) -> Quotient:
        """u(t), for a Riccati drive."""
        numerator, denominator = riccati(tower, self.drive, at_start(self.u, start))
        return Quotient(numerator, (denominator,))

    def reversed(self) -> "Fibration":
        return Fibration(self.u, self.v, -self.drive, -self.fibre)

    def system(self) -> System:
        """The system in u and v, for a rational fibration."""
        return System(substitute(self.drive, z=X), substitute(self.fibre, z=X))


def fibrations(system: System, tower: Tower) -> list[Fibration]:
    """One for each linear form over C that is autonomous; x and y if all are."""
    f, g = system.f, system.g
    found = []
    if degree_in(g, "x") <= 0:
        found.append(Fibration(Y, X, substitute(g, y=Z), substitute(f, x=Y, y=Z)))
    # x + z y is autonomous if its derivative is constant along (z, -1).
    rate = f + Z * g
    common = ZERO
    for condition in collect(Z * rate.derivative("x") - rate.derivative("y"), ["x", "y"]).values():
        common = common.gcd(condition)
    for factor, _ in to_univariate(common or Z, "z").factor()[1]:
        for slope in tower.roots(factor):
            scale = 1 / content([X + slope * Y])
            place = {"x": Z / scale - slope * Y}
            drive = tower.reduce(substitute(scale * (f + slope * g), **place))
            fibre = tower.reduce(substitute(g, **place))
            found.insert(0, Fibration(scale * (X + slope * Y), Y, drive, fibre))
    return found


def solve_split(options: list[Fibration], tower: Tower, start: Start) -> Motion | None:
    """The part of X that splits over C into two Riccati equations."""
    if len(options) < 2 or not all(option.is_riccati for option in options):
        return None
    forms = [option.u for option in options]
    values = [option.driver(tower, start) for option in options]
    return from_observables(tower, "two Riccati equations", forms, values)


def solve_linear_fibre(fibration: Fibration, tower: Tower, start: Start) -> Motion | None:
    """A Riccati equation that drives v' = e(u) + (p + q u) v, where the integral is elementary.

    That covers the rest of X, where q = 2b, and the linear drives with q = 0.
    """
    if not fibration.is_riccati or degree_in(fibration.fibre, "y") > 1:
        return None
    forcing, growth = coefficients_in(fibration.fibre, "y", 2)
    p, q, *higher = coefficients_in(growth, "z", 2)
    b = coefficients_in(fibration.drive, "z", 3)[2]
    if higher or (q and not b) or not fibration.is_rational:
        return None
    # With u = n/d, the integrating factor is exp(-p t) d^(q/b); without b, d is 1.
    power = as_rational(q / b if b else ONE * max(degree_in(forcing, "z"), 0))
    if power.q != 1 or abs(power) > MAX_POWER or (forcing and power < degree_in(forcing, "z")):
        return None
    u = fibration.driver(tower, start)
    d = u.denominator()
    total = ExpSum.of(tower, at_start(fibration.v, start))
    if forcing:
        integrand = homogenised(forcing, "z", u.numerator, d, int(power))
        total += (integrand * ExpSum.of(tower, rate=-p)).integral()
    total *= ExpSum.of(tower, rate=p) * d ** max(-int(power), 0)
    v = Quotient(total, (d,) * int(power))
    method = "a Riccati equation" if b else "a linear equation"
    forms = [fibration.u, fibration.v]
    return from_observables(tower, f"{method} that drives a linear one", forms, [u, v])
