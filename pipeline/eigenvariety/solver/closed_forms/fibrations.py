"""Planar systems in which a linear form obeys an equation of its own: the families Q and X."""

from dataclasses import dataclass, replace

from eigenvariety.arithmetic.fields import Field, Fraction, gcd_of, irreducible_factors
from eigenvariety.arithmetic.fields.factoring import degree
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import content, substitute
from eigenvariety.polynomials.terms import collect, degree_in
from eigenvariety.solver.closed_forms.elementary import Quotient
from eigenvariety.solver.closed_forms.projective import riccati
from eigenvariety.solver.plane import PLANE, X, Y, Z, with_rates
from eigenvariety.solver.variables import Point, at_point


@dataclass(frozen=True)
class Fibration:
    """Coordinates u and v with u' = base(u) and v' = fibre(u, v), over a number field.

    ``base`` is written in z, and ``fibre`` in z for u and y for v.
    """

    field: Field
    u: Poly
    v: Poly
    base: Poly
    fibre: Poly

    @property
    def matrix(self) -> list[Poly]:
        """The coefficients of x and y in u, then in v."""
        return [line.derivative(k) for line in (self.u, self.v) for k in PLANE]

    def base_solution(self, start: Point) -> Quotient | None:
        """u(t), if it obeys a Riccati equation."""
        if degree(self.base) > 2:
            return None
        coefficients = Fraction(self.field, self.base).coefficients_in(Z, 3)
        numerator, denominator = riccati(coefficients, at_point(self.u, start))
        return Quotient(numerator, (denominator,)).reduced()

    def reversed(self) -> "Fibration":
        return replace(self, base=-self.base, fibre=-self.fibre)

    def in_coordinates(self, system: System) -> System:
        """The system in u and v."""
        renamed = {Z: system.coordinates[0]}
        return with_rates(system, substitute(self.base, renamed), substitute(self.fibre, renamed))


def fibrations(system: System) -> list[Fibration]:
    """One for each autonomous linear form over the coefficients; x and y if all forms are so.

    The system's field has no adjoined roots. Unless it is a number field, none is sought.
    """
    field = system.coefficients
    if system.dimension != 2 or not field.is_number_field:
        return []
    (f, g), (x, y), z = system.rates, system.coordinates, field.scratch
    found = []
    if degree_in(g, [X]) <= 0:
        found.append(Fibration(field, y, x, *(substitute(p, {X: y, Y: z}) for p in (g, f))))
    # x + z y is autonomous if its derivative is constant along (z, -1).
    rate = f + z * g
    conditions = collect(z * rate.derivative(X) - rate.derivative(Y), PLANE).values()
    common = gcd_of(field, conditions) if conditions else z
    for factor in irreducible_factors(field, common, with_i=False):
        if degree(factor) == 1:
            slope = z - factor
            scale = 1 / content([x + slope * y])
            moved = {X: z / scale - slope * y}
            base, fibre = (field.reduce(substitute(p, moved)) for p in (scale * (f + slope * g), g))
            found.insert(0, Fibration(field, scale * (x + slope * y), y, base, fibre))
    return found
