"""The ring of one problem.

Its unknowns are, in this order: the scratch variable z, the state, a symbolic initial point, the
time, and some that stand for values: of exponentials, or of functions of the state.
"""

from collections.abc import Mapping, Sequence

from flint import fmpq

from eigenvariety.arithmetic.fields import Field, Fraction, Tower
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import as_rational, substitute

TIME = "time t"
MIN_VALUES = 4

Point = tuple[fmpq, ...]
Start = tuple[Poly, ...]  # a point, or the symbols for one


def unknowns_for(system: System) -> tuple[str, ...]:
    """The unknowns after the state, which closed forms need in the field of the search."""
    values = (f"value {k}" for k in range(max(MIN_VALUES, system.dimension)))
    return (*(f"initial {name}" for name in system.state), TIME, *values)


def value_places(field: Field) -> list[int]:
    return [place for name, place in field.places.items() if name.startswith("value ")]


def field_for(system: System) -> Field:
    """The field of the system's coefficients. Move the system there with ``over``."""
    if not system.parameters:
        return tower_for(system)
    return Field((*system.state, *unknowns_for(system)), system.parameters)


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


def composed(fraction: Fraction, values: Mapping[int, Fraction | Poly | int]) -> Fraction:
    """With values for the unknowns at these places."""
    names = list(fraction.field.places)
    return fraction.at({names[place]: value for place, value in values.items()})


def rate_of(system: System, field: Field, poly: Poly) -> Fraction:
    """The derivative along the flow."""
    return Fraction(field, system.derivative(poly), system.denominator)


def at_point(poly: Poly, point: Point) -> Poly:
    return poly.subs(dict(enumerate(point, 1)))


def velocity(system: System, point: Point) -> Point:
    return tuple(as_rational(at_point(rate, point)) for rate in system.field)
