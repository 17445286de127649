"""The type and the stability of an isolated equilibrium, also where it is not hyperbolic."""

from typing import NamedTuple

from flint import arb

from eigenvariety.arithmetic.fields import Tower
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import coefficients_in, dot, substitute
from eigenvariety.polynomials.terms import homogeneous_part
from eigenvariety.solver.planar.plane import PLANE, X, Y, with_rates
from eigenvariety.solver.taylor import VectorField

# By Bautin's theorem, a quadratic system whose first three focal values vanish has a centre.
FOCAL_VALUES = 3
# Beyond this degree over Q, the higher-order tests would be slow.
MAX_FIELD_DEGREE = 4


class Character(NamedTuple):
    kind: str
    stability: str  # "stable" attracts, "neutral" is surrounded by closed orbits


CENTRE = Character("centre", "neutral")
CENTRE_OR_FOCUS = Character("centre or weak focus", "undecided")


def _focal_sign(local: System, tower: Tower) -> int:
    """The sign of the first nonzero focal value: V' = η V2^k + ... for a series V = V2 + ...."""
    (x, y), (f, g) = local.coordinates, (homogeneous_part(rate, (X, Y), 1) for rate in local.field)
    linear = with_rates(local, f, g)
    conserved = x * g - y * f
    conserved *= tower.sign(g.derivative(X))
    rate = tower.reduce(local.derivative(conserved))
    for degree in range(3, 2 * FOCAL_VALUES + 3):
        monomials = [x**k * y ** (degree - k) for k in range(degree + 1)]
        images = [linear.derivative(monomial) for monomial in monomials]
        obstruction = tower.zero if degree % 2 else tower.reduce(conserved ** (degree // 2))
        *weights, focal, _ = tower.dependencies(
            [*images, obstruction, homogeneous_part(rate, (X, Y), degree)]
        )[-1]
        if focal:
            return -tower.sign(focal)
        rate = tower.reduce(rate + local.derivative(dot(weights, monomials)))
    return 0


def _rotating(local: System, tower: Tower) -> Character:
    if sign := _focal_sign(local, tower):
        return Character("weak focus", "stable" if sign < 0 else "unstable")
    if local.degree <= 2:
        return CENTRE
    return CENTRE_OR_FOCUS


def _semi_hyperbolic(local: System, tower: Tower) -> Character:
    """By the first term of the slow equation on the curve where the fast one vanishes."""
    a, b, c, d = (
        homogeneous_part(side, (X, Y), 1).derivative(k) for side in local.field for k in PLANE
    )
    (x, y), trace = local.coordinates, a + d
    slow = (b, -a) if a or b else (d, -c)
    fast = (a, c) if a or c else (b, d)
    place = {X: slow[0] * x + fast[0] * y, Y: slow[1] * x + fast[1] * y}
    f, g = (tower.reduce(substitute(poly, place)) for poly in local.field)
    area = slow[0] * fast[1] - slow[1] * fast[0]
    along = tower.ratio(fast[1] * f - fast[0] * g, area)
    across = tower.ratio(slow[0] * g - slow[1] * f, area * trace)
    curve = tower.zero
    for order in range(2, local.degree**2 + 1):  # Bézout bounds the multiplicity
        cut = x ** (order + 1)
        curve = (curve - tower.evaluate(across, Y, curve)) % x**order
        leading = coefficients_in(tower.evaluate(along, Y, curve) % cut, X, order + 1)[order]
        if leading and order % 2 == 0:
            return Character("saddle-node", "unstable")
        if leading:
            signs = {tower.sign(leading), tower.sign(trace)}
            kind = "weak node" if len(signs) == 1 else "weak saddle"
            return Character(kind, "stable" if signs == {-1} else "unstable")
    raise ArithmeticError("the equilibrium is not isolated")


def _hyperbolic(trace: int, determinant: int, discriminant: int) -> Character:
    if determinant < 0:
        return Character("saddle", "unstable")
    return Character("focus" if discriminant < 0 else "node", "stable" if trace < 0 else "unstable")


def _invariants(system: System) -> list[Poly]:
    """The trace, the determinant and the discriminant of the Jacobian."""
    (a, b), (c, d) = map(system.gradient, system.field)
    return [a + d, a * d - b * c, (a - d) ** 2 + 4 * b * c]


def linearisation(system: System) -> VectorField:
    """The Jacobian's invariants, ready for ball arithmetic."""
    return VectorField(_invariants(system), PLANE)


def classify_by_intervals(invariants: VectorField, point: list[arb]) -> Character | None:
    """The character of an enclosed equilibrium, if the ``linearisation`` has certain signs."""
    signs = [(v > 0) - (v < 0) for v in invariants(point)]
    if all(signs) or signs[1] < 0:
        return _hyperbolic(*signs)
    # Without divergence the system is Hamiltonian.
    return CENTRE if signs[1] and not invariants.polys[0] else None


def classify(
    system: System, tower: Tower, point: tuple[Poly, Poly], multiplicity: int
) -> Character:
    """The character of an isolated real equilibrium."""

    def moved(poly: Poly, x: Poly, y: Poly) -> Poly:
        return tower.evaluate(tower.evaluate(poly, X, point[0] + x), Y, point[1] + y)

    trace, determinant, discriminant = (
        tower.sign(moved(p, tower.zero, tower.zero)) for p in _invariants(system)
    )
    if determinant < 0 or (determinant and trace):
        return _hyperbolic(trace, determinant, discriminant)
    if tower.size() > MAX_FIELD_DEGREE or not (determinant or trace):
        if determinant:
            return CENTRE_OR_FOCUS
        # A stable point in the plane has index 1, and the index has the multiplicity's parity.
        is_unstable = trace > 0 or multiplicity % 2 == 0
        return Character("degenerate point", "unstable" if is_unstable else "undecided")
    local = with_rates(system, *(moved(rate, *system.coordinates) for rate in system.field))
    return _rotating(local, tower) if determinant else _semi_hyperbolic(local, tower)
