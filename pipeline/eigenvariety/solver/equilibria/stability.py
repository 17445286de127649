"""The type and the stability of an isolated equilibrium, also where it is not hyperbolic."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from flint import arb

from eigenvariety.arithmetic.fields import Field
from eigenvariety.arithmetic.fields.sturm import RootCount, count_roots
from eigenvariety.arithmetic.linear.determinants import characteristic_polynomial
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import coefficients_in, dot, substitute
from eigenvariety.polynomials.terms import homogeneous_part
from eigenvariety.solver.numerics.taylor import VectorField
from eigenvariety.solver.plane import PLANE, X, Y, with_rates

# By Bautin's theorem, a quadratic system whose first three focal values vanish has a centre.
FOCAL_VALUES = 3
# Beyond this degree over Q, the higher-order tests would be slow.
MAX_FIELD_DEGREE = 4


class Character(NamedTuple):
    kind: str
    stability: str  # "stable" attracts, "neutral" is surrounded by closed orbits


CENTRE = Character("centre", "neutral")
CENTRE_OR_FOCUS = Character("centre or weak focus", "undecided")


def _focal_sign(local: System, field: Field) -> int:
    """The sign of the first nonzero focal value: V' = η V2^k + ... for a series V = V2 + ...."""
    (x, y), (f, g) = local.coordinates, (homogeneous_part(rate, (X, Y), 1) for rate in local.rates)
    linear = with_rates(local, f, g)
    conserved = x * g - y * f
    conserved *= field.sign(g.derivative(X))
    rate = field.reduce(local.derivative(conserved))
    for degree in range(3, 2 * FOCAL_VALUES + 3):
        monomials = [x**k * y ** (degree - k) for k in range(degree + 1)]
        images = [linear.derivative(monomial) for monomial in monomials]
        obstruction = field.zero if degree % 2 else field.reduce(conserved ** (degree // 2))
        *weights, focal, _ = field.dependencies(
            [*images, obstruction, homogeneous_part(rate, (X, Y), degree)]
        )[-1]
        if focal:
            return -field.sign(focal)
        rate = field.reduce(rate + local.derivative(dot(weights, monomials)))
    return 0


def _rotating(local: System, field: Field) -> Character:
    if sign := _focal_sign(local, field):
        return Character("weak focus", "stable" if sign < 0 else "unstable")
    if local.degree <= 2:
        return CENTRE
    return CENTRE_OR_FOCUS


def _semi_hyperbolic(local: System, field: Field) -> Character:
    """By the first term of the slow equation on the curve where the fast one vanishes."""
    a, b, c, d = (
        homogeneous_part(side, (X, Y), 1).derivative(k) for side in local.rates for k in PLANE
    )
    (x, y), trace = local.coordinates, a + d
    slow = (b, -a) if a or b else (d, -c)
    fast = (a, c) if a or c else (b, d)
    place = {X: slow[0] * x + fast[0] * y, Y: slow[1] * x + fast[1] * y}
    f, g = (field.reduce(substitute(poly, place)) for poly in local.rates)
    area = slow[0] * fast[1] - slow[1] * fast[0]
    along = field.ratio(fast[1] * f - fast[0] * g, area)
    across = field.ratio(slow[0] * g - slow[1] * f, area * trace)
    curve = field.zero
    for order in range(2, local.degree**2 + 1):  # Bézout bounds the multiplicity
        cut = x ** (order + 1)
        curve = (curve - field.evaluate(across, Y, curve)) % x**order
        leading = coefficients_in(field.evaluate(along, Y, curve) % cut, X, order + 1)[order]
        if leading and order % 2 == 0:
            return Character("saddle-node", "unstable")
        if leading:
            signs = {field.sign(leading), field.sign(trace)}
            kind = "weak node" if len(signs) == 1 else "weak saddle"
            return Character(kind, "stable" if signs == {-1} else "unstable")
    raise ArithmeticError("the equilibrium is not isolated")


def _hyperbolic(trace: int, determinant: int, discriminant: int) -> Character:
    if determinant < 0:
        return Character("saddle", "unstable")
    return Character("focus" if discriminant < 0 else "node", "stable" if trace < 0 else "unstable")


def _invariants(system: System) -> list[Poly]:
    """The trace, the determinant and the discriminant of the Jacobian."""
    (a, b), (c, d) = map(system.gradient, system.rates)
    return [a + d, a * d - b * c, (a - d) ** 2 + 4 * b * c]


def linearisation(system: System) -> VectorField:
    """The Jacobian's invariants, ready for ball arithmetic."""
    return VectorField(system.coefficients, _invariants(system), PLANE)


def classify_by_intervals(invariants: VectorField, point: list[arb]) -> Character | None:
    """The character of an enclosed equilibrium, if the ``linearisation`` has certain signs."""
    signs = [(v > 0) - (v < 0) for v in invariants(point)]
    if all(signs) or signs[1] < 0:
        return _hyperbolic(*signs)
    # Without divergence the system is Hamiltonian.
    return CENTRE if signs[1] and not invariants.polys[0] else None


def by_eigenvalues(roots: RootCount) -> Character:
    """From where those of the Jacobian lie."""
    if roots.imaginary:
        return Character("non-hyperbolic point", "unstable" if roots.right else "undecided")
    turns = roots.real < roots.left + roots.right
    if roots.left and roots.right:
        return Character("saddle-focus" if turns else "saddle", "unstable")
    return Character("focus" if turns else "node", "unstable" if roots.right else "stable")


def character(
    system: System,
    point: Sequence[Poly],
    multiplicity: Callable[[], int] | None,
    is_centre: Callable[[], bool],
) -> Character:
    """That of a real equilibrium in the system's number field.

    The last two are asked only where they decide. One that is not isolated has no multiplicity.
    """
    field = system.coefficients

    def at_point(poly: Poly) -> Poly:
        for place, value in zip(system.places, point, strict=True):
            poly = field.evaluate(poly, place, value)
        return poly

    if system.dimension == 2 and multiplicity:
        signs = [field.sign(at_point(poly)) for poly in _invariants(system)]
        found = _in_the_plane(system, point, signs, multiplicity)
        return CENTRE if found == CENTRE_OR_FOCUS and is_centre() else found
    jacobian = [list(map(at_point, system.gradient(rate))) for rate in system.rates]
    roots = count_roots(field, characteristic_polynomial(jacobian, field.scratch, field.reduce))
    if not (roots.imaginary and system.dimension == 1):
        return by_eigenvalues(roots)
    # On a line, the first derivative that is not zero decides.
    order, rate = 0, system.rates[0]
    while not at_point(rate):
        order, rate = order + 1, rate.derivative(X)
    attracts = order % 2 and field.sign(at_point(rate)) < 0
    return Character("non-hyperbolic point", "stable" if attracts else "unstable")


def _in_the_plane(
    system: System, point: Sequence[Poly], signs: Sequence[int], multiplicity: Callable[[], int]
) -> Character:
    field, (trace, determinant, discriminant) = system.coefficients, signs
    if determinant < 0 or (determinant and trace):
        return _hyperbolic(trace, determinant, discriminant)
    if determinant and not _invariants(system)[0]:
        return CENTRE  # of a Hamiltonian system
    if field.size() > MAX_FIELD_DEGREE or not (determinant or trace):
        if determinant:
            return CENTRE_OR_FOCUS
        # A stable point in the plane has index 1, and the index has the multiplicity's parity.
        is_unstable = trace > 0 or multiplicity() % 2 == 0
        return Character("degenerate point", "unstable" if is_unstable else "undecided")
    x, y = (value + variable for value, variable in zip(point, system.coordinates, strict=True))
    rates = (field.evaluate(field.evaluate(rate, X, x), Y, y) for rate in system.rates)
    local = with_rates(system, *rates)
    return _rotating(local, field) if determinant else _semi_hyperbolic(local, field)
