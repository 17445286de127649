"""Rational functions of the unknowns over a field."""

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import TypeAlias

from flint import acb, fmpq, fmpq_mpoly

from eigenvariety.arithmetic.budget import bounded_product, check_terms
from eigenvariety.arithmetic.fields.field import Field
from eigenvariety.arithmetic.fields.gcd import gcd
from eigenvariety.polynomials import Poly, convert
from eigenvariety.polynomials.operations import (
    as_rational,
    coefficients_in,
    common_multiple,
    substitute,
)
from eigenvariety.polynomials.rings import is_constant
from eigenvariety.polynomials.terms import collect, degree_in

Operand: TypeAlias = "Fraction | Poly | fmpq | int"


class Fraction:
    """A quotient of reduced polynomials with no common factor over Q, and a monic denominator.

    A denominator that is a number is rational. One that holds unknowns may share a factor with
    the numerator over the field, which ``in_lowest_terms`` cancels.
    """

    __slots__ = ("denominator", "field", "numerator")

    def __init__(
        self, field: Field, numerator: Poly | fmpq | int, denominator: Poly | fmpq | int = 1
    ) -> None:
        if denominator == 1:  # the common case, which needs no gcd
            self.field, self.denominator = field, field.one
            is_poly = isinstance(numerator, fmpq_mpoly)
            self.numerator = field.reduce(numerator) if is_poly else field.ring.constant(numerator)
            return
        top, bottom = field.reduce(field.one * numerator), field.reduce(field.one * denominator)
        if not bottom:
            raise ZeroDivisionError("a denominator is zero")
        if is_constant(bottom):
            self.field, self.denominator = field, field.one
            self.numerator = top / bottom.leading_coefficient()
            return
        common = top.gcd(bottom)
        if not common.is_one():
            top, bottom = top / common, bottom / common
        if not field.is_rational(bottom) and field.is_number(bottom):
            partner, bottom = field.rationalise(bottom)
            top = field.reduce(top * partner)
            common = top.gcd(bottom)
            top, bottom = top / common, bottom / common
        if (scale := bottom.leading_coefficient()) != 1:
            top, bottom = top / scale, bottom / scale
        self.field, self.numerator, self.denominator = field, top, bottom

    def _lift(self, other: Operand) -> "Fraction":
        return other if isinstance(other, Fraction) else Fraction(self.field, other)

    def _with(self, numerator: Poly) -> "Fraction":
        """Another numerator, which is known to be reduced and prime to the denominator."""
        other = Fraction.__new__(Fraction)
        other.field, other.numerator, other.denominator = self.field, numerator, self.denominator
        return other

    def __repr__(self) -> str:
        return f"({self.numerator})/({self.denominator})"

    def __bool__(self) -> bool:
        return bool(self.numerator)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Fraction) and self.denominator == other.denominator:
            return bool(self.numerator == other.numerator)
        return isinstance(other, Fraction | Poly | fmpq | int) and not self - other

    def is_one(self) -> bool:
        return bool(self.numerator.is_one() and self.denominator.is_one())

    def __neg__(self) -> "Fraction":
        return self._with(-self.numerator)

    def __add__(self, other: Operand) -> "Fraction":
        if not self.numerator:
            return self._lift(other)
        if not other:
            return self
        other = self._lift(other)
        if self.denominator.is_one() and other.denominator.is_one():
            return self._with(self.numerator + other.numerator)
        if self.denominator == other.denominator:
            return Fraction(self.field, self.numerator + other.numerator, self.denominator)
        common = self.denominator.gcd(other.denominator)
        p, q = other.denominator / common, self.denominator / common
        return Fraction(self.field, self.numerator * p + other.numerator * q, self.denominator * p)

    def __sub__(self, other: Operand) -> "Fraction":
        return self + -other

    def __rsub__(self, other: Operand) -> "Fraction":
        return -self + other

    def __mul__(self, other: Operand) -> "Fraction":
        if not self.numerator:
            return self
        if not isinstance(other, Fraction):
            if isinstance(other, (int, fmpq)) and other:
                return self._with(self.numerator * other)
            other = Fraction(self.field, other)
        numerator = self.numerator * other.numerator
        if self.denominator.is_one() and other.denominator.is_one():
            return self._with(self.field.reduce(numerator))
        if numerator and other._is_rational():
            return self._with(numerator)
        return Fraction(self.field, numerator, self.denominator * other.denominator)

    def __truediv__(self, other: Operand) -> "Fraction":
        other = self._lift(other)
        if other.numerator and other._is_rational():
            return self._with(self.numerator / other.numerator.leading_coefficient())
        numerator = self.numerator * other.denominator
        return Fraction(self.field, numerator, self.denominator * other.numerator)

    def __rtruediv__(self, other: Operand) -> "Fraction":
        return self._lift(other) / self

    def __pow__(self, exponent: int) -> "Fraction":
        top, bottom = self.numerator ** abs(exponent), self.denominator ** abs(exponent)
        return Fraction(self.field, *((top, bottom) if exponent >= 0 else (bottom, top)))

    __radd__ = __add__
    __rmul__ = __mul__

    def _is_rational(self) -> bool:
        return bool(self.denominator.is_one() and is_constant(self.numerator))

    def rational(self) -> fmpq | None:
        """Its value, if that lies in Q."""
        return as_rational(self.numerator) if self._is_rational() else None

    def is_number(self) -> bool:
        """Whether no unknown is written in it."""
        return self.field.is_number(self.numerator) and self.field.is_number(self.denominator)

    def ball(self) -> acb:
        """An enclosure of a number of an embedded field."""
        top = self.field.ball(self.numerator)
        return top if self.denominator.is_one() else top / self.field.ball(self.denominator)

    def sign(self) -> int:
        """That of the real part of a number of an embedded field."""
        top = self.field.sign(self.numerator)
        return top if self.denominator.is_one() else top * self.field.sign(self.denominator)

    def real_and_imaginary(self) -> tuple["Fraction", "Fraction"]:
        """The two parts, for a real denominator."""
        real, imaginary = self.field.real_and_imaginary(self.numerator)
        if not imaginary:
            return self, Fraction(self.field, 0)
        below = self.denominator
        return Fraction(self.field, real, below), Fraction(self.field, imaginary, below)

    def coefficients_in(self, place: int, length: int = 0) -> list["Fraction"]:
        """Those of an unknown that the denominator lacks, ascending, padded to a length."""
        numerators = coefficients_in(self.numerator, place, length)
        return [Fraction(self.field, top, self.denominator) for top in numerators]

    def over(self, field: Field) -> "Fraction":
        """The same in another field, which has its variables and its generators."""
        bottom = 1 if self.denominator.is_one() else convert(self.denominator, field.ring)
        return Fraction(field, convert(self.numerator, field.ring), bottom)

    def derivative(self, name: str) -> "Fraction":
        """The derivative by an unknown."""
        p, q, place = self.numerator, self.denominator, self.field.places[name]
        return Fraction(self.field, p.derivative(place) * q - p * q.derivative(place), q * q)

    def at(self, values: Mapping[str, Operand]) -> "Fraction":
        """With values, all at once, for variables on which no relation depends."""
        field = self.field
        given = {field.places[name]: self._lift(value) for name, value in values.items()}
        if all(value.denominator.is_one() for value in given.values()):
            polys = {place: value.numerator for place, value in given.items()}
            bottom = 1 if self.denominator.is_one() else substitute(self.denominator, polys)
            return Fraction(field, substitute(self.numerator, polys), bottom)
        degrees = [
            max(degree_in(part, [place]) for part in (self.numerator, self.denominator))
            for place in given
        ]

        def cleared(poly: Poly) -> Poly:
            total = field.zero
            for exponents, term in collect(poly, list(given)).items():
                for value, k, degree in zip(given.values(), exponents, degrees, strict=True):
                    factors = [value.numerator] * k + [value.denominator] * (degree - k)
                    term = reduce(bounded_product, factors, term)
                total += term
                check_terms([total])
            return total

        return Fraction(field, cleared(self.numerator), cleared(self.denominator))

    def in_lowest_terms(self) -> "Fraction":
        """The same function without any common factor, and with a rational leading number below."""
        field = self.field
        common = gcd(field, self.numerator, self.denominator)
        partner, norm = field.rationalise(common)
        top, bottom = (
            field.reduce(part * partner) / (norm / field.parameter_content([norm]))
            for part in (self.numerator, self.denominator)
        )
        return Fraction(field, *field.scaled([top, bottom], field.leading_number(bottom)))


def cleared(field: Field, fractions: Sequence[Fraction]) -> tuple[list[Poly], Poly]:
    """The numerators over the least common denominator, and that denominator."""
    common = common_multiple([fraction.denominator for fraction in fractions], field.one)
    if common.is_one():
        return [fraction.numerator for fraction in fractions], common
    return [fraction.numerator * (common / fraction.denominator) for fraction in fractions], common
