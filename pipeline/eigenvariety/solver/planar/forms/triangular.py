"""Systems in which a linear form obeys an equation of its own: the families Q and X."""

from dataclasses import dataclass, replace

from eigenvariety.arithmetic.fields import Tower
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import (
    as_rational,
    coefficients_in,
    content,
    substitute,
    to_univariate,
)
from eigenvariety.polynomials.terms import collect, degree_in
from eigenvariety.solver.exponentials.sums import ExpSum
from eigenvariety.solver.forms.motion import Motion, Quotient, from_observables
from eigenvariety.solver.forms.projective import homogenised, riccati
from eigenvariety.solver.planar.plane import PLANE, X, Y, Z, with_rates
from eigenvariety.solver.variables import Start, at_start

MAX_POWER = 12


@dataclass(frozen=True)
class Fibration:
    """Coordinates u and v with u' = base(u) and v' = fibre(u, v).

    ``base`` is written in z, and ``fibre`` in z for u and y for v.
    """

    tower: Tower
    u: Poly
    v: Poly
    base: Poly
    fibre: Poly

    @property
    def is_riccati(self) -> bool:
        return degree_in(self.base, [Z]) <= 2

    @property
    def is_rational(self) -> bool:
        return self.tower.is_rational(self.u)

    @property
    def matrix(self) -> list[Poly]:
        """The coefficients of x and y in u, then in v."""
        return [line.derivative(k) for line in (self.u, self.v) for k in PLANE]

    def base_solution(self, start: Start) -> Quotient:
        """u(t), if it obeys a Riccati equation."""
        numerator, denominator = riccati(self.tower, self.base, at_start(self.u, start))
        return Quotient(numerator, (denominator,))

    def reversed(self) -> "Fibration":
        return replace(self, base=-self.base, fibre=-self.fibre)

    def in_coordinates(self, system: System) -> System:
        """The system in u and v, for a rational fibration."""
        renamed = {Z: system.coordinates[0]}
        return with_rates(system, substitute(self.base, renamed), substitute(self.fibre, renamed))


def fibrations(system: System, tower: Tower) -> list[Fibration]:
    """One for each linear form over C that is autonomous; x and y if all are."""
    (f, g), (x, y), z = system.field, system.coordinates, tower.scratch
    found = []
    if degree_in(g, [X]) <= 0:
        found.append(Fibration(tower, y, x, at_start(g, (y, z)), at_start(f, (y, z))))
    # x + z y is autonomous if its derivative is constant along (z, -1).
    rate = f + z * g
    common = tower.zero
    for condition in collect(z * rate.derivative(X) - rate.derivative(Y), PLANE).values():
        common = common.gcd(condition)
    for factor, _ in to_univariate(common or z, Z).factor()[1]:
        for slope in tower.roots(factor):
            scale = 1 / content([x + slope * y])
            place = {X: z / scale - slope * y}
            base = tower.reduce(substitute(scale * (f + slope * g), place))
            fibre = tower.reduce(substitute(g, place))
            found.insert(0, Fibration(tower, scale * (x + slope * y), y, base, fibre))
    return found


def solve_split(
    system: System, tower: Tower, options: list[Fibration], start: Start
) -> Motion | None:
    """The part of X that splits over C into two Riccati equations."""
    if len(options) < 2 or not all(option.is_riccati for option in options):
        return None
    forms = [option.u for option in options]
    values = [option.base_solution(start) for option in options]
    return from_observables(system, tower, "two Riccati equations", forms, values)


def solve_linear_fibre(system: System, fibration: Fibration, start: Start) -> Motion | None:
    """A Riccati equation for u, and v' = e(u) + (p + q u) v, where the integral is elementary.

    That covers the rest of X, where q = 2b, and a linear equation for u with q = 0.
    """
    tower = fibration.tower
    if not fibration.is_riccati or degree_in(fibration.fibre, [Y]) > 1:
        return None
    forcing, growth = coefficients_in(fibration.fibre, Y, 2)
    p, q, *higher = coefficients_in(growth, Z, 2)
    b = coefficients_in(fibration.base, Z, 3)[2]
    if higher or (q and not b) or not fibration.is_rational:
        return None
    # With u = n/d, the integrating factor is exp(-p t) d^(q/b); without b, d is 1.
    power = as_rational(q / b if b else tower.one * max(degree_in(forcing, [Z]), 0))
    if power.q != 1 or abs(power) > MAX_POWER or (forcing and power < degree_in(forcing, [Z])):
        return None
    u = fibration.base_solution(start)
    d = u.denominator()
    total = ExpSum.of(tower, at_start(fibration.v, start))
    if forcing:
        integrand = homogenised(forcing, u.numerator, d, int(power))
        total += (integrand * ExpSum.of(tower, rate=-p)).integral()
    total *= ExpSum.of(tower, rate=p) * d ** max(-int(power), 0)
    v = Quotient(total, (d,) * int(power))
    method = "a Riccati equation" if b else "a linear equation"
    forms = [fibration.u, fibration.v]
    return from_observables(system, tower, f"{method} that drives a linear one", forms, [u, v])
