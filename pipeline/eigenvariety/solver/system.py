"""A planar polynomial system over Q."""

from dataclasses import dataclass

from flint import fmpq

from eigenvariety.polynomials import Poly, variable_names
from eigenvariety.solver.exact.ring import RING, X, Y, as_rational, collect, plane_degree

Point = tuple[fmpq, fmpq]
# The paper's order of the monomials, with the constant in front: a0 + a1 x + a2 y + a3 x² + ...
_QUADRATIC_MONOMIALS = ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2))


@dataclass(frozen=True)
class System:
    """x' = f, y' = g, in the working ring. ``names`` are what the user calls x and y."""

    f: Poly
    g: Poly
    names: tuple[str, str] = ("x", "y")

    @staticmethod
    def of(f: Poly, g: Poly) -> "System":
        """From two polynomials of any ring with two variables."""
        first, second = variable_names(f.context())
        return System(f.compose(X, Y, ctx=RING), g.compose(X, Y, ctx=RING), (first, second))

    @property
    def degree(self) -> int:
        return max(plane_degree(self.f), plane_degree(self.g))

    def derivative(self, poly: Poly) -> Poly:
        """The derivative along the flow."""
        return self.f * poly.derivative("x") + self.g * poly.derivative("y")

    def velocity(self, point: Point) -> Point:
        place = {"x": point[0], "y": point[1]}
        return as_rational(self.f.subs(place)), as_rational(self.g.subs(place))

    def reversed(self) -> "System":
        """The system in backward time."""
        return System(-self.f, -self.g, self.names)

    def coefficients(self) -> dict[str, fmpq]:
        """a0 to a5 and b0 to b5, for a system of degree at most 2."""
        values = {}
        for letter, poly in (("a", self.f), ("b", self.g)):
            terms = collect(poly, ["x", "y"])
            for k, monomial in enumerate(_QUADRATIC_MONOMIALS):
                values[f"{letter}{k}"] = as_rational(terms.get(monomial, 0 * poly))
        return values
