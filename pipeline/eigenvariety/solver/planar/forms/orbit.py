"""One orbit that lies on a line or a conic, along which the motion is a Riccati equation."""

from eigenvariety.arithmetic.fields import Tower
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import coefficients_in, dot
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.forms.motion import Motion, Quotient
from eigenvariety.solver.forms.projective import homogenised, riccati
from eigenvariety.solver.planar.plane import Z
from eigenvariety.solver.variables import TIME, Point, at_point, at_start, velocity


def _derivatives(system: System, poly: Poly, number: int) -> list[Poly]:
    found = [poly]
    for _ in range(number):
        found.append(system.derivative(found[-1]))
    return found


def _orbit_curve(system: System, tower: Tower, point: Point) -> Poly | None:
    """The line or conic that holds the orbit of a moving point."""
    t = tower.variable(TIME)
    for monomials in (system.monomials(n) for n in (1, 2)):
        jets = [
            dot(
                (at_point(d, point) for d in _derivatives(system, monomial, len(monomials) - 1)),
                (t**k for k in range(len(monomials))),
            )
            for monomial in monomials
        ]
        for relation in tower.dependencies(jets):
            curve = dot(relation, monomials)
            if not system.derivative(curve) % curve:
                return curve
    return None


def _parametrise(
    system: System, tower: Tower, curve: Poly, point: Point
) -> tuple[Poly, Poly, Poly]:
    """Homogeneous coordinates of the curve's points as polynomials in z, with the point at 0."""
    (x, y), (p, q) = point, velocity(system, point)
    z, t = tower.scratch, tower.variable(TIME)
    if system.degree_of(curve) == 1:
        return x + p * z, y + q * z, tower.one
    # The second point of the conic on the line whose slope against the velocity is z.
    dx, dy = p - q * z, q + p * z
    chord = at_start(curve, (x + t * dx, y + t * dy))
    _, linear, quadratic = coefficients_in(chord, tower.places[TIME], 3)
    return x * quadratic - linear * dx, y * quadratic - linear * dy, quadratic


def solve_on_orbit(system: System, tower: Tower, point: Point) -> Motion | None:
    """The solution through a point that is not an equilibrium."""
    curve = _orbit_curve(system, tower, point)
    if curve is None:
        return None
    x, y, scale = _parametrise(system, tower, curve, point)
    moving = 0 if velocity(system, point)[0] else 1
    position, terms = (x, y)[moving], system.coefficients_of(system.field[moving])
    degree = system.degree
    moved = dot(terms.values(), (x**a * y**b * scale ** (degree - a - b) for a, b in terms))
    speed = position.derivative(Z) * scale - position * scale.derivative(Z)
    rate, remainder = divmod(moved * scale**2, speed * scale**degree)
    if remainder or degree_in(rate, [Z]) > 2:
        return None
    n, d = riccati(tower, rate, tower.zero)
    order = system.degree_of(curve)
    first, second, bottom = (homogenised(poly, n, d, order) for poly in (x, y, scale))
    method = f"the orbit lies on an invariant {'line' if order == 1 else 'conic'}"
    return Motion.of(method, [Quotient(first, (bottom,)), Quotient(second, (bottom,))])
