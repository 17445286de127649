"""Exponential sums Σ c(t) exp(λ t), with λ in a field and c polynomial over it.

The coefficients may also hold a symbolic initial point. Distinct rates are linearly independent,
so a sum is zero only if it has no terms.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TypeAlias

from flint import acb, arb, fmpq

from eigenvariety.arithmetic.fields import Field, Fraction, cleared
from eigenvariety.errors import CheckFailed
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import content
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.variables import TIME, Point, initial_name

Scalar: TypeAlias = Fraction | Poly | fmpq | int  # any denominator holds parameters alone


def as_fraction(field: Field, value: Scalar) -> Fraction:
    return value if isinstance(value, Fraction) else Fraction(field, value)


def require(holds: bool) -> None:
    if not holds:
        raise CheckFailed("a closed form failed its check by substitution")


class ExpSum:
    """An immutable exponential sum. ``modes`` holds each rate with its coefficient."""

    def __init__(self, field: Field, modes: Iterable[tuple[Scalar, Scalar]]) -> None:
        merged: dict[str, tuple[Fraction, Fraction]] = {}
        for mode in modes:
            rate, coefficient = as_fraction(field, mode[0]), as_fraction(field, mode[1])
            key = f"{rate.numerator} {rate.denominator}"
            merged[key] = rate, (merged[key][1] + coefficient if key in merged else coefficient)
        self.field = field
        self.modes = tuple(merged[key] for key in sorted(merged) if merged[key][1])

    @staticmethod
    def of(field: Field, coefficient: Scalar = 1, rate: Scalar = 0) -> "ExpSum":
        """A single term."""
        return ExpSum._ordered(field, [(as_fraction(field, rate), as_fraction(field, coefficient))])

    def _with(self, modes: Iterable[tuple[Fraction, Fraction]]) -> "ExpSum":
        """Other coefficients at the same rates, which need no merging or sorting."""
        return ExpSum._ordered(self.field, modes)

    @staticmethod
    def _ordered(field: Field, modes: Iterable[tuple[Fraction, Fraction]]) -> "ExpSum":
        total = ExpSum.__new__(ExpSum)
        total.field, total.modes = field, tuple([mode for mode in modes if mode[1].numerator])
        return total

    @property
    def _time(self) -> int:
        return self.field.places[TIME]

    def _lift(self, other: "ExpSum | Scalar") -> "ExpSum":
        return other if isinstance(other, ExpSum) else ExpSum.of(self.field, other)

    def __bool__(self) -> bool:
        return bool(self.modes)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ExpSum) and self._parts == other._parts

    @cached_property
    def _parts(self) -> list[tuple[Poly, Poly]]:
        return [(part.numerator, part.denominator) for mode in self.modes for part in mode]

    def __add__(self, other: "ExpSum | Scalar") -> "ExpSum":
        other = self._lift(other)
        if not (self.modes and other.modes):
            return self._with(self.modes or other.modes)
        return ExpSum(self.field, self.modes + other.modes)

    def __sub__(self, other: "ExpSum | Scalar") -> "ExpSum":
        return self + other * -1

    def __mul__(self, other: "ExpSum | Scalar") -> "ExpSum":
        if not isinstance(other, ExpSum):
            factor = as_fraction(self.field, other)
            return self if factor.is_one() else self._with((r, c * factor) for r, c in self.modes)
        if len(other.modes) == 1 and not other.modes[0][0]:
            return self * other.modes[0][1]
        products = ((r + s if s else r, c * d) for r, c in self.modes for s, d in other.modes)
        return ExpSum(self.field, products)

    def __pow__(self, exponent: int) -> "ExpSum":
        if exponent > 1:
            return self ** (exponent - 1) * self
        return self if exponent else self._lift(1)

    def _slope(self, coefficient: Fraction) -> Fraction:
        slope = coefficient.numerator.derivative(self._time)
        return Fraction(self.field, slope, coefficient.denominator)

    def derivative(self) -> "ExpSum":
        return self._with([(r, self._slope(c) + c * r) for r, c in self.modes])

    def integral(self) -> "ExpSum":
        """The integral from 0 to t, verified."""
        modes = []
        for rate, c in self.modes:
            if not rate:
                area = Fraction(self.field, c.numerator.integral(self._time), c.denominator)
                modes.append((rate, area))
                continue
            inverse = 1 / rate
            while c:  # by parts
                modes.append((rate, c := c * inverse))
                c = -self._slope(c)
        primitive = ExpSum(self.field, modes)
        require(primitive.derivative() == self)
        return primitive - primitive.at_zero()

    def conjugate(self) -> "ExpSum":
        """The complex conjugate, taking parameters and their square roots as real."""
        field = self.field

        def mirrored(part: Fraction) -> Fraction:
            return Fraction(field, field.conjugate(part.numerator), part.denominator)

        return ExpSum(field, ((mirrored(r), mirrored(c)) for r, c in self.modes))

    def reversed(self) -> "ExpSum":
        """The sum at -t."""
        backward = {TIME: -self.field.variable(TIME)}
        return ExpSum(self.field, ((-r, c.at(backward)) for r, c in self.modes))

    def starting_at(self, state: Sequence[str], start: Point) -> "ExpSum":
        """With a point in place of the general one."""
        values = dict(zip(map(initial_name, state), start, strict=True))
        return self._with((r, c.at(values)) for r, c in self.modes)

    def at_zero(self) -> Fraction:
        field, origin = self.field, {self._time: 0}
        tops, bottom = cleared(field, [c for _, c in self.modes])
        return Fraction(field, sum(tops, field.zero).subs(origin), bottom)

    def leading_derivative(self) -> tuple[int, Fraction]:
        """The order and value of the first derivative at 0 that a nonzero sum has nonzero."""
        order, current = 0, self
        while not (value := current.at_zero()):
            order, current = order + 1, current.derivative()
        return order, value

    def is_real(self) -> bool:
        return all(self.field.is_real(top) for top, _ in self._parts) or self == self.conjugate()

    def is_unit(self) -> bool:
        """Whether it is a number times one exponential."""
        return len(self.modes) == 1 and self.modes[0][1].is_number()

    def is_pure(self) -> bool:
        """Whether it is one exponential times something free of t."""
        return len(self.modes) == 1 and degree_in(self.modes[0][1].numerator, [self._time]) == 0

    def has_radicals(self) -> bool:
        """Whether a generator above the base occurs."""
        places = self.field.generator_places[self.field.base_height :]
        return any(degree_in(top, [place]) > 0 for top, _ in self._parts for place in places)

    def denominators(self) -> list[Poly]:
        """The polynomials in the parameters by which it divides."""
        return [bottom for _, bottom in self._parts]

    @cached_property
    def normalising_unit(self) -> "ExpSum":
        """The unit that makes a nonzero sum real, if any does, with least growth rate 0.

        The product has coprime integer coordinates, and starts out positive.
        """
        field = self.field
        if not field.is_embedded:
            return self._unit_without_signs()
        shift = -self.rate_bounds(0)[0]
        if not all(field.is_real(rate.numerator) for rate, _ in self.modes):
            shift -= sum(self.rate_bounds(1)) * (field.imaginary / 2)
        shifted = self * ExpSum.of(field, rate=shift)
        value = shifted.leading_derivative()[1]
        start = Fraction(field, field.leading_number(value.numerator), value.denominator)
        keep = shifted.is_real() and not self.is_unit()
        scale = Fraction(field, start.sign()) if keep else 1 / start
        tops, bottom = cleared(field, [c for _, c in (shifted * scale).modes])
        return ExpSum.of(field, scale * (bottom * field.sign(bottom) / content(tops)), shift)

    def _unit_without_signs(self) -> "ExpSum":
        """Rates have no order here: the shortest rational one becomes 0, or else their mean."""
        field, rates = self.field, [rate for rate, _ in self.modes]
        plain = [rate for rate in rates if field.is_in_base(rate.numerator)]
        mean = sum(rates[1:], rates[0]) / len(rates)
        shift = min(plain, key=lambda rate: len(rate.numerator), default=mean)
        unit = ExpSum.of(field, rate=-shift)
        if self.is_unit():
            return unit * (1 / self.modes[0][1])
        if not (self * unit).is_real():
            start = field.leading_number(self.leading_derivative()[1].numerator)
            unit = ExpSum.of(field, field.conjugate(start), -mean)
        tops, bottom = cleared(field, [c for _, c in (self * unit).modes])
        common = field.parameter_content(tops)
        return unit * Fraction(field, bottom, common * content(top / common for top in tops))

    # In an embedded field

    def rate_bounds(self, part: int) -> tuple[Fraction, Fraction]:
        """The least and the greatest real (part 0) or imaginary (part 1) part of a rate."""
        least, *others = (rate.real_and_imaginary()[part] for rate, _ in self.modes)
        greatest = least
        for value in others:
            least = value if (value - least).sign() < 0 else least
            greatest = value if (value - greatest).sign() > 0 else greatest
        return least, greatest

    def powers(self) -> Iterator[tuple[Fraction, int, Fraction]]:
        """Each term c t^k exp(λ t) as λ, k and c."""
        for rate, coefficient in self.modes:
            for power, number in enumerate(coefficient.coefficients_in(self._time)):
                if number:
                    yield rate, power, number

    def ball(self, time: arb | fmpq) -> acb:
        """An enclosure of the value, for a sum without a symbolic initial point."""
        total, time = acb(0), arb(time)
        for rate, power, number in self.powers():
            term = number.ball() * (rate.ball() * time).exp()
            total += term * time**power if power else term
        return total
