"""An initial value problem, and the ring in which it is solved.

The unknowns of that are, in this order: the scratch variable z, the state, a general initial
point, the time, some that stand for values (of exponentials, or of functions of the state), and
any symbols in the given initial point.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from eigenvariety.arithmetic.fields import Field, Fraction
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly

TIME = "time t"
MIN_VALUES = 4

Point: TypeAlias = tuple[Fraction, ...]  # any denominator holds parameters alone


def initial_name(variable: str) -> str:
    return f"initial {variable}"


def unknowns_for(state: Sequence[str]) -> tuple[str, ...]:
    """The unknowns after the state that closed forms need."""
    values = (f"value {k}" for k in range(max(MIN_VALUES, len(state))))
    return (*map(initial_name, state), TIME, *values)


def value_places(field: Field) -> list[int]:
    return [place for name, place in field.places.items() if name.startswith("value ")]


def general_point(system: System) -> Point:
    field = system.coefficients
    return tuple(Fraction(field, field.variable(initial_name(x))) for x in system.state)


@dataclass(frozen=True)
class InitialValueProblem:
    """A system in the ring of its field, which grows as it is solved, and a point of its base."""

    system: System
    start: Point

    @staticmethod
    def of(system: System, start: Point | None = None) -> "InitialValueProblem":
        """In a fresh field, by default from a general point."""
        own = system.in_field(unknowns_for(system.state))
        moved = start and tuple(value.over(own.coefficients) for value in start)
        return InitialValueProblem(own, moved or general_point(own))

    @property
    def field(self) -> Field:
        return self.system.coefficients

    @property
    def symbols(self) -> tuple[str, ...]:
        """The names of those in a point that is not general."""
        return self.field.unknowns[self.system.dimension + len(unknowns_for(self.system.state)) :]

    @cached_property
    def is_general(self) -> bool:
        return self.start == general_point(self.system)

    @property
    def is_numerical(self) -> bool:
        """Whether the coefficients and the point are all real numbers."""
        return self.field.is_embedded and all(value.is_number() for value in self.start)

    def over(self, system: System) -> "InitialValueProblem":
        """From the same point, for the same system in another field or a reversed one."""
        return InitialValueProblem(system, tuple(v.over(system.coefficients) for v in self.start))

    def fresh(self) -> "InitialValueProblem":
        """Without the roots that were adjoined."""
        return self.over(self.system.in_field(self.field.unknowns[self.system.dimension :]))

    def with_parameters(self, further: Sequence[str] = ()) -> "InitialValueProblem":
        """In a fresh field, where the point's symbols and these further names are parameters."""
        system, parameters = self.system, (*self.field.parameters, *self.symbols, *further)
        return self.over(
            system.over_field(
                self.field.base((*system.state, *unknowns_for(system.state)), parameters)
            )
        )

    def at_start(self, poly: Poly) -> Fraction:
        return at_point(poly, self.start)

    @cached_property
    def velocity(self) -> Point:
        return tuple(self.at_start(rate) / self.system.denominator for rate in self.system.rates)


def at_point(poly: Poly, point: Point) -> Fraction:
    """A polynomial in the state at a point."""
    return composed(Fraction(point[0].field, poly), dict(enumerate(point, 1)))


def composed(fraction: Fraction, values: Mapping[int, Fraction | Poly | int]) -> Fraction:
    """With values for the unknowns at these places."""
    names = list(fraction.field.places)
    return fraction.at({names[place]: value for place, value in values.items()})
