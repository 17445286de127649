"""ODEs as points and as families in the space of the ten coefficients."""

import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations, product

from flint import fmpq, fmpq_mat

from eigenvariety.algebra import Ideal
from eigenvariety.checker.ansatz import COEFFICIENTS
from eigenvariety.paper.claims.exact import RING, Field, Value, used_names
from eigenvariety.paper.claims.model import Item, Kind, Refuted, formula, ode_item, witness
from eigenvariety.polynomials import Poly, convert, format_polynomial, ring
from eigenvariety.solver.eigenfunctions import find_spectrum
from eigenvariety.solver.system import System

POWERS = ((1, 0), (0, 1), (2, 0), (1, 1), (0, 2))
Point = tuple[int, ...]


def coefficients_of(ode: Sequence[Value]) -> dict[str, Value]:
    """a1 to b5, of an ODE that must be quadratic and without constants."""
    values = []
    for side in ode:
        parts = side.coefficients()
        if set(parts) - set(POWERS) or {"x", "y"} & set(used_names(side.denominator)):
            raise Refuted(
                "This is not of the form of Eq. (1).", formula("counterexample", "Side", side)
            )
        values += [parts.get(power, side.field("0")) for power in POWERS]
    return dict(zip(COEFFICIENTS, values, strict=True))


def failing_generator(ideal: Ideal, coefficients: Mapping[str, Value]) -> tuple[str, Value] | None:
    """A generator that does not vanish on these coefficients, with its value."""
    field = coefficients["a1"].field
    for text in map(format_polynomial, ideal.minimal_generators()):
        if value := field(text, **coefficients):
            return text, value
    return None


def require_inside(ideal: Ideal, name: str, coefficients: Mapping[str, Value]) -> None:
    if failure := failing_generator(ideal, coefficients):
        raise Refuted(f"The equation {failure[0]} of {name} fails.", *witness(failure[1]))


def rank_at_a_point(coefficients: Mapping[str, Value]) -> int:
    """The Jacobian's rank at one exact point: a lower bound on the dimension of the family."""
    names = sorted({name for value in coefficients.values() for name in value.variables()})
    generator = random.Random(0)
    point = {name: generator.randint(2, 10**6) for name in names}
    rows = [
        [value.derivative(name).at(**point).numerator.leading_coefficient() for name in names]
        for value in coefficients.values()
    ]
    return fmpq_mat(rows).rank() if names else 0


def contains(ideal: Ideal, point: Point) -> bool:
    values = [fmpq(number) for number in point]
    return not any(g(*values) for g in ideal.minimal_generators())


def _sides(point: Point) -> list[Poly]:
    plane = ring(("x", "y"))
    return [plane.from_dict(dict(zip(POWERS, h, strict=True))) for h in (point[:5], point[5:])]


@cache
def independent_eigenfunctions(point: Point) -> int:
    """Decided over C from the invariant lines, so 0 is a proof that there is none."""
    return find_spectrum(System.of(*_sides(point))).independent


def point_item(kind: Kind, label: str, point: Point) -> Item:
    field = Field()
    return ode_item(kind, label, [field.quotient(convert(side, RING)) for side in _sides(point)])


def _small_points() -> Iterator[Point]:
    for size in range(3, 6):
        for values in product((1, 2), repeat=size):
            for support in combinations(range(len(COEFFICIENTS)), size):
                chosen = dict(zip(support, values, strict=True))
                yield tuple(chosen.get(k, 0) for k in range(len(COEFFICIENTS)))


def simplest_ode(wanted: Callable[[Point], bool]) -> Point | None:
    """The first sparse ODE that is wanted, of those with a linear part and two nonlinear sides."""
    for point in _small_points():
        if any(point[2:5]) and any(point[7:]) and any(point[:2] + point[5:7]) and wanted(point):
            return point
    return None
