"""Systems in which a linear form obeys an equation of its own: the families Q and X."""

from dataclasses import dataclass, replace

from eigenvariety.arithmetic.fields import Tower
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import (
    content,
    substitute,
    to_univariate,
)
from eigenvariety.polynomials.terms import collect, degree_in
from eigenvariety.solver.forms.motion import Quotient
from eigenvariety.solver.forms.projective import riccati
from eigenvariety.solver.planar.plane import PLANE, X, Y, Z, with_rates
from eigenvariety.solver.variables import Start, at_start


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
