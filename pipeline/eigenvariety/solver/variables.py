"""The ring of one problem.

Its unknowns are, in this order: the scratch variable z, the state, a symbolic initial point, the
time, and a few that stand for exponentials.
"""

from collections.abc import Sequence

from flint import fmpq

from eigenvariety.arithmetic.fields import Tower
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import as_rational, substitute

TIME = "time t"
EXPONENTIALS = tuple(f"exponential {k}" for k in range(1, 5))

Point = tuple[fmpq, ...]
Start = tuple[Poly, ...]  # a point, or the symbols for one


def unknowns_for(system: System) -> tuple[str, ...]:
    """The unknowns after the state, which closed forms need in the field of the search."""
    return (*(f"initial {name}" for name in system.state), TIME, *EXPONENTIALS)


def tower_for(system: System) -> Tower:
    """The rationals, in a ring for this system. Move the system there with ``over``."""
    return Tower((*system.state, *unknowns_for(system)))


def initial_places(dimension: int) -> range:
    return range(1 + dimension, 1 + 2 * dimension)


def start_of(system: System, point: Point | None) -> Start:
    if point is None:
        return tuple(map(system.ring.gen, initial_places(system.dimension)))
    return tuple(map(system.ring.constant, point))


def at_start(poly: Poly, start: Sequence[Poly]) -> Poly:
    """A polynomial in the state at the initial point. The result is not reduced."""
    return substitute(poly, dict(enumerate(start, 1)))


def at_point(poly: Poly, point: Point) -> Poly:
    return poly.subs(dict(enumerate(point, 1)))


def velocity(system: System, point: Point) -> Point:
    return tuple(as_rational(at_point(rate, point)) for rate in system.field)
