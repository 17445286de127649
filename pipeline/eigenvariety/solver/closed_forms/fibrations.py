"""Planar systems in which a linear form obeys an equation of its own: the families Q and X."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from eigenvariety.arithmetic.fields import Field, Fraction, gcd_of, irreducible_factors
from eigenvariety.arithmetic.fields.factoring import degree
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import coefficients_in, content, substitute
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


def autonomous_forms(system: System) -> list[tuple[Poly, Poly]]:
    """Each linear form that obeys an equation of its own, with a coordinate that completes it.

    If all forms do, they are x and y. The planar system's field has no adjoined roots.
    """
    field = system.coefficients
    (f, g), (x, y), z = system.rates, system.coordinates, field.scratch
    found = [(y, x)] if degree_in(g, [X]) <= 0 else []
    # x + z y is autonomous if its derivative is constant along (z, -1).
    rate = f + z * g
    conditions = collect(z * rate.derivative(X) - rate.derivative(Y), PLANE).values()
    common = gcd_of(field, conditions) if conditions else z
    for factor in irreducible_factors(field, common, with_i=field.is_complex):
        if degree(factor) == 1:
            constant, lead = coefficients_in(factor, Z)
            form = lead * x - constant * y
            found.insert(0, (form / content([form]), y))
    return found


def in_forms(system: System, forms: Sequence[Poly]) -> tuple[Fraction, Fraction]:
    """x and y in two independent affine forms, which take their places."""
    field = system.coefficients
    (a, b), (c, d) = map(system.gradient, forms)
    origin = dict.fromkeys(PLANE, 0)
    u, v = (x - form.subs(origin) for x, form in zip(system.coordinates, forms, strict=True))
    scale = 1 / Fraction(field, a * d - b * c)
    return scale * (d * u - b * v), scale * (a * v - c * u)


def fibrations(system: System) -> list[Fibration]:
    """One for each of the ``autonomous_forms``. Unless the field is a number field, none."""
    field = system.coefficients
    if system.dimension != 2 or not field.is_number_field:
        return []
    found = []
    for forms in autonomous_forms(system):
        state = (substitute(x.numerator, {X: field.scratch}) for x in in_forms(system, forms))
        moved = dict(zip(PLANE, state, strict=True))
        base, fibre = (field.reduce(substitute(system.derivative(p), moved)) for p in forms)
        found.append(Fibration(field, forms[0], forms[1], base, fibre))
    return found
