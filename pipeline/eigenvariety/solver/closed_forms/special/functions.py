"""The special functions of z, each with the differential equation that defines it."""

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple, TypeAlias

from flint import fmpq

from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.solver.closed_forms.special.charts import slope
from eigenvariety.solver.plane import Z

Pair: TypeAlias = tuple[Fraction, Fraction]


class Span(NamedTuple):
    """A function in terms of two others, and the derivative of each of those by z."""

    function: Pair
    derivatives: tuple[Pair, Pair]


def _solving(operator: list[Fraction], argument: Fraction) -> Span:
    """f and θf, where θ is w·d/dw for the argument w, and c0 f + c1 θf + c2 θ²f = 0."""
    (c0, c1, c2), field = operator, argument.field
    rate, zero = slope(argument) / argument, Fraction(field, 0)
    return Span((zero + 1, zero), ((zero, rate), (-rate * c0 / c2, -rate * c1 / c2)))


def integer(number: Fraction) -> int | None:
    """The number, if it is an integer whatever the parameters are."""
    value = number.rational()
    return int(value) if value is not None and value.q == 1 else None


def terminates(parameter: Fraction) -> bool:
    """Whether a series with this parameter above is a polynomial."""
    return (value := integer(parameter)) is not None and value <= 0


@dataclass(frozen=True)
class Series:
    """z^power·pFq(above; below; argument), of the second order. 2F0 is Tricomi's function."""

    power: Fraction
    above: tuple[Fraction, ...]
    below: tuple[Fraction, ...]
    argument: Fraction

    def span(self) -> Span:
        """θ Π(θ + b - 1) f = w Π(θ + a) f."""
        field = self.power.field
        left, right = Fraction(field, field.scratch), Fraction(field, 1)
        for b in self.below:
            left *= b + field.scratch - 1
        for a in self.above:
            right *= a + field.scratch
        sides = zip(left.coefficients_in(Z, 3), right.coefficients_in(Z, 3), strict=True)
        return _solving([p - self.argument * q for p, q in sides], self.argument)

    def numbers(self) -> list[Fraction]:
        return [self.power, *self.above, *self.below, self.argument]


class Equation(Enum):
    """An equation in ξ whose two solutions have names, and are always independent."""

    HARMONIC = "harmonic"  # f'' + f = 0
    AIRY = "Airy"  # f'' = ξ f
    BESSEL = "Bessel"  # ξ² f'' + ξ f' + (ξ² - order²) f = 0

    @property
    def index(self) -> int:
        """The power of ξ on which the equation depends."""
        return 3 if self is Equation.AIRY else 2


@dataclass(frozen=True)
class Named:
    """z^power times the first or second solution of an equation, where ξ^index = scale·z^degree."""

    power: Fraction
    equation: Equation
    is_second: bool
    order: Fraction
    scale: Fraction
    degree: int

    def span(self) -> Span:
        one, w = self.scale**0, self.scale * self.scale.field.scratch**self.degree
        operator = {
            Equation.HARMONIC: [w, -2 * one, 4 * one],
            Equation.AIRY: [-w, -3 * one, 9 * one],
            Equation.BESSEL: [w - self.order**2, 0 * one, 4 * one],
        }
        return _solving(operator[self.equation], w)

    def numbers(self) -> list[Fraction]:
        return [self.power, self.order, self.scale]


@dataclass(frozen=True)
class Logarithmic:
    """z^power times the sum of (p·log(z/z0) + q)·z^k over the terms (k, p, q)."""

    power: Fraction
    terms: tuple[tuple[int, fmpq, fmpq], ...]

    def span(self) -> Span:
        """In 1 and the logarithm."""
        field = self.power.field
        z, zero = Fraction(field, field.scratch), Fraction(field, 0)
        plain = sum((z**k * q for k, _, q in self.terms), zero)
        factor = sum((z**k * p for k, p, _ in self.terms), zero)
        return Span((plain, factor), ((zero, zero), (1 / z, zero)))

    def numbers(self) -> list[Fraction]:
        return [self.power]


Function: TypeAlias = Series | Named | Logarithmic


@dataclass(frozen=True)
class Basis:
    """Two functions that solve φ'' + I(z) φ = 0 once they are multiplied by a common factor.

    They are independent if none of ``nonzero`` vanishes, and ``fractional`` is not an integer.
    """

    description: str
    gauge: Fraction  # the logarithmic derivative of that factor by z
    functions: tuple[Function, Function]
    nonzero: tuple[Fraction, ...] = ()
    fractional: Fraction | None = None
