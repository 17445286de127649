"""The real equilibria of a system in any dimension, exactly, each with its linear stability."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from flint import acb, arb, ctx, fmpq_poly

from eigenvariety.arithmetic.fields import Tower
from eigenvariety.arithmetic.fields.roots import RealRoot, precisions, real_roots
from eigenvariety.arithmetic.fields.sturm import count_roots
from eigenvariety.arithmetic.linear import characteristic_polynomial
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly, convert, ring
from eigenvariety.polynomials.operations import from_univariate, to_univariate

if TYPE_CHECKING:
    from eigenvariety.algebra import Ideal

PRECISION = 512


@dataclass(frozen=True)
class RestPoint:
    """An isolated equilibrium."""

    point: tuple[RealRoot, ...]
    balls: list[arb]
    kind: str
    stability: str

    def attracts(self, direction: int) -> bool:
        """Whether it is a hyperbolic sink in that direction of time."""
        return self.kind in ("node", "focus") and (self.stability == "stable") == (direction > 0)


def find_equilibria(system: System) -> tuple[list[RestPoint], list[list[Poly]]]:
    """The isolated real equilibria, and the equations of each larger set of them over Q."""
    from eigenvariety.algebra import Ideal  # Solving in the plane need not load the engine.

    plain = system.over(ring(system.state))
    points: list[RestPoint] = []
    larger = []
    for prime in Ideal(plain.field, plain.state).minimal_primes():
        if prime.ideal.dimension() == 0:
            points += _real_points(plain, prime.ideal)
        else:
            equations = prime.ideal.minimal_generators() or [plain.ring.constant(0)]
            larger.append([convert(equation, system.ring) for equation in equations])
    return sorted(points, key=lambda point: [float(ball) for ball in point.balls]), larger


def _real_points(system: System, maximal: "Ideal") -> Iterator[RestPoint]:
    from eigenvariety.algebra.points import coordinates

    entries, minimal = coordinates(maximal, "primitive element")
    last = system.dimension
    for root, _ in real_roots(to_univariate(minimal, last)):
        tower = Tower()
        number = tower.real_root_alone(root.polynomial, acb(root.ball()))
        point = [tower.reduce(from_univariate(to_univariate(e, last), number)) for e in entries]
        names = tuple(_named(tower, value) for value in point)
        with ctx.workprec(PRECISION):
            balls = [name.ball() for name in names]
        yield RestPoint(names, balls, *_character(system, tower, point))


def _named(tower: Tower, number: Poly) -> RealRoot:
    minimal: fmpq_poly = tower.minimal_polynomial(number)
    for bits in precisions():
        with ctx.workprec(bits):
            value = tower.ball(number).real
            near = [root for root, _ in real_roots(minimal) if root.ball().overlaps(value)]
        if len(near) == 1:
            break
    return near[0]


def _character(system: System, tower: Tower, point: Sequence[Poly]) -> tuple[str, str]:
    """The kind and the stability, from where the eigenvalues of the Jacobian lie."""

    def at_point(poly: Poly) -> Poly:
        return tower.reduce(poly.compose(*point, ctx=tower.ring))

    jacobian = [[at_point(slope) for slope in system.gradient(rate)] for rate in system.field]
    roots = count_roots(tower, characteristic_polynomial(jacobian, tower.scratch, tower.reduce))
    if roots.imaginary and system.dimension == 1:
        # On a line, the first derivative that is not zero decides.
        order, rate = 0, system.field[0]
        while not at_point(rate):
            order, rate = order + 1, rate.derivative(0)
        attracts = order % 2 and tower.sign(at_point(rate)) < 0
        return "non-hyperbolic point", "stable" if attracts else "unstable"
    if roots.imaginary:
        return "non-hyperbolic point", "unstable" if roots.right else "undecided"
    turns = roots.real < system.dimension
    if roots.left and roots.right:
        return "saddle-focus" if turns else "saddle", "unstable"
    return "focus" if turns else "node", "unstable" if roots.right else "stable"
