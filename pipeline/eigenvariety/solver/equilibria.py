"""The real equilibria of a system in any dimension, exactly, each with its linear stability."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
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
    return _in_order(points), larger


def _in_order(points: Sequence[RestPoint]) -> list[RestPoint]:
    return sorted(points, key=lambda point: [float(ball) for ball in point.balls])


def among_the_reals(
    system: System,
    points: Sequence[RestPoint],
    larger: Sequence[Sequence[Poly]],
    isolated: Callable[[System], Sequence[RestPoint]],
) -> tuple[list[RestPoint], list[list[Poly]]]:
    """Replaces each larger set that has no smooth real point by its real part, such as a point.

    ``isolated`` finds and classifies the isolated equilibria of another system.
    """
    if all(system.degree_of(poly) <= 1 for equations in larger for poly in equations):
        return list(points), list(map(list, larger))
    from eigenvariety.algebra import Ideal
    from eigenvariety.solver.real_sets import real_parts

    plain = slowed = system.over(ring(system.state))
    parts: dict[Ideal, Sequence[Poly]] = {}
    for equations in larger:
        whole = Ideal([convert(poly, plain.ring) for poly in equations], plain.state)
        found = list(real_parts(whole))
        parts |= {p: equations if p == whole else p.minimal_generators() for p in found}
        if len(equations) == 1 and whole not in found:
            slowed = _without_factor(slowed, whole.generators[0])
    kept = [part for part in parts if not any(p != part and part.contains(p) for p in parts)]
    new = [part for part in kept if part.dimension() == 0]
    known = isolated(slowed) if new and slowed is not plain else []
    extra = [point for part in new for point in _degenerate_points(slowed, part, known)]
    sets = [[convert(poly, system.ring) for poly in parts[p]] for p in kept if p not in new]
    return _in_order([*points, *extra]), sets


def _without_factor(system: System, factor: Poly) -> System:
    """The same orbits in a new time. The factor's real zeros are too few for it to change sign."""
    positive = factor / factor.leading_coefficient()  # That term dominates somewhere.
    while not any(rate % positive for rate in system.field):
        system = replace(system, field=tuple(rate / positive for rate in system.field))
    return system


def _degenerate_points(
    slowed: System, maximal: "Ideal", known: Sequence[RestPoint]
) -> Iterator[RestPoint]:
    """Each is as stable as it is for the slowed system; if that moves there, orbits pass by."""

    def names(rest: RestPoint) -> list[tuple[fmpq_poly, int]]:
        return [(r.polynomial / r.polynomial.leading_coefficient(), r.index) for r in rest.point]

    is_at_rest = all(rate in maximal for rate in slowed.field)
    for rest in _real_points(slowed, maximal):
        twin = next((other for other in known if names(other) == names(rest)), rest)
        stability = twin.stability if is_at_rest else "unstable"
        kind = "degenerate point" if slowed.dimension == 2 else "non-hyperbolic point"
        yield replace(rest, kind="centre" if stability == "neutral" else kind, stability=stability)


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
