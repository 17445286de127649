"""Coefficients as users write them: quotients of polynomials in parameters and in radicals."""

from collections.abc import Mapping
from typing import NamedTuple

from eigenvariety.arithmetic.fields import Field, Fraction
from eigenvariety.polynomials import Poly, variable_names
from eigenvariety.polynomials.operations import as_rational, coefficients_in


class Formula(NamedTuple):
    """A quotient whose variables are known by their names, whatever its ring."""

    numerator: Poly
    denominator: Poly

    @staticmethod
    def of(poly: Poly) -> "Formula":
        return Formula(poly, poly**0)

    def names(self) -> set[str]:
        return names_in(self.numerator) | names_in(self.denominator)

    def at(self, field: Field, values: Mapping[str, Fraction]) -> Fraction:
        """Its value. A name that has none is a variable of the field."""
        return value_of(self.numerator, field, values) / value_of(self.denominator, field, values)


class NamedRadical(NamedTuple):
    """A name that stands in formulas for a radical, such as sqrt(2) or (k/m)^(1/3)."""

    name: str
    radicand: Formula
    degree: int


def names_in(poly: Poly) -> set[str]:
    pairs = zip(variable_names(poly.context()), poly.degrees(), strict=True)
    return {name for name, degree in pairs if degree > 0}


def value_of(poly: Poly, field: Field, values: Mapping[str, Fraction]) -> Fraction:
    """A polynomial at values for some of its names. The others are variables of the field."""
    if poly.is_constant():
        return Fraction(field, as_rational(poly))
    names = variable_names(poly.context())
    used = names_in(poly)
    quotients = {name: values[name] for name in used if name in values}
    quotients = {name: v for name, v in quotients.items() if not v.denominator.is_one()}

    def image(name: str) -> Poly:
        if name not in used:
            return field.zero
        return values[name].numerator if name in values else field.variable(name)

    if not quotients:
        return Fraction(field, poly.compose(*map(image, names), ctx=field.ring))
    name, value = quotients.popitem()
    total = Fraction(field, 0)
    for coefficient in reversed(coefficients_in(poly, names.index(name))):
        total = total * value + value_of(coefficient, field, values)
    return total
