"""One orbit that lies on a line or a conic, along which the motion is a Riccati equation."""

from eigenvariety.polynomials import Poly
from eigenvariety.solver.darboux import orbit_curve
from eigenvariety.solver.exact.ring import (
    ONE,
    ZERO,
    T,
    Z,
    coefficients_in,
    collect,
    degree_in,
    dot,
    plane_degree,
    substitute,
)
from eigenvariety.solver.exact.tower import Tower
from eigenvariety.solver.forms.motion import Motion, Quotient
from eigenvariety.solver.forms.projective import homogenised, riccati
from eigenvariety.solver.system import Point, System


def _parametrise(curve: Poly, point: Point, velocity: Point) -> tuple[Poly, Poly, Poly]:
    """Homogeneous coordinates of the curve's points as polynomials in z, with the point at 0."""
    (x, y), (p, q) = point, velocity
    if plane_degree(curve) == 1:
        return x + p * Z, y + q * Z, ONE
    # The second point of the conic on the line whose slope against the velocity is z.
    dx, dy = p - q * Z, q + p * Z
    chord = substitute(curve, x=x + T * dx, y=y + T * dy)
    _, linear, quadratic = coefficients_in(chord, "t", 3)
    return x * quadratic - linear * dx, y * quadratic - linear * dy, quadratic


def solve_on_orbit(system: System, tower: Tower, point: Point) -> Motion | None:
    """The solution through a point that is not an equilibrium."""
    curve = orbit_curve(system, point, 2)
    if curve is None:
        return None
    x, y, scale = _parametrise(curve, point, system.velocity(point))
    position, velocity = (x, system.f) if system.velocity(point)[0] else (y, system.g)
    terms = collect(velocity, ["x", "y"])
    degree = system.degree
    moved = dot(terms.values(), (x**a * y**b * scale ** (degree - a - b) for a, b in terms))
    speed = position.derivative("z") * scale - position * scale.derivative("z")
    rate, remainder = divmod(moved * scale**2, speed * scale**degree)
    if remainder or degree_in(rate, "z") > 2:
        return None
    n, d = riccati(tower, rate, ZERO)
    order = plane_degree(curve)
    first, second, bottom = (homogenised(poly, "z", n, d, order) for poly in (x, y, scale))
    method = f"the orbit lies on an invariant {'line' if order == 1 else 'conic'}"
    return Motion.of(method, Quotient(first, (bottom,)), Quotient(second, (bottom,)))
