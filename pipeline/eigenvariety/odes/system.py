"""A polynomial ODE in any number of variables, with parameters (Section 2.2 of the paper)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import prod

from flint import fmpq

from eigenvariety.errors import InputError
from eigenvariety.polynomials import Poly, Ring, convert, format_polynomial, ring
from eigenvariety.polynomials.terms import (
    Exponents,
    collect,
    degree_in,
    exponents_through,
    places_of,
)


@dataclass(frozen=True)
class System:
    """``state[i]' = field[i] / denominator``, where the denominator holds parameters alone.

    The polynomials share one ring. It may have further variables, such as the unknowns of a
    problem or the generators of a number field, which are constant along the flow.
    """

    state: tuple[str, ...]
    field: tuple[Poly, ...]
    parameters: tuple[str, ...] = ()
    denominator: Poly | int = 1

    def __hash__(self) -> int:
        return hash(str(self))  # FLINT's polynomials have no hash.

    def __str__(self) -> str:
        rates = [format_polynomial(rate) for rate in self.field]
        if self.denominator != 1:
            rates = [f"({rate})/({format_polynomial(self.denominator)})" for rate in rates]
        return "; ".join(f"{name}' = {rate}" for name, rate in zip(self.state, rates, strict=True))

    @property
    def ring(self) -> Ring:
        return self.field[0].context()

    @property
    def dimension(self) -> int:
        return len(self.state)

    @cached_property
    def places(self) -> tuple[int, ...]:
        """Where the state variables stand in the ring."""
        return places_of(self.ring, self.state)

    @cached_property
    def coordinates(self) -> tuple[Poly, ...]:
        """The state variables, as polynomials."""
        return tuple(map(self.ring.gen, self.places))

    @cached_property
    def degree(self) -> int:
        return max(map(self.degree_of, self.field))

    @cached_property
    def terms(self) -> tuple[Mapping[Exponents, Poly], ...]:
        """The coefficients of each right-hand side."""
        return tuple(map(self.coefficients_of, self.field))

    def degree_of(self, poly: Poly) -> int:
        """The degree in the state; -1 for zero."""
        return degree_in(poly, self.places)

    def coefficients_of(self, poly: Poly) -> dict[Exponents, Poly]:
        """The nonzero coefficient of each monomial in the state."""
        return collect(poly, self.places)

    def monomial(self, exponents: Exponents) -> Poly:
        return prod(x**power for x, power in zip(self.coordinates, exponents, strict=True))

    def monomials(self, degree: int) -> list[Poly]:
        """Those in the state up to a degree, in the paper's order: 1, x, y, x², xy, y², ..."""
        return [self.monomial(exponents) for exponents in exponents_through(self.dimension, degree)]

    def derivative(self, poly: Poly) -> Poly:
        """F·∇P: the derivative along the flow, times the system's denominator."""
        return sum(
            rate * slope for rate, slope in zip(self.field, self.gradient(poly), strict=True)
        )

    def gradient(self, poly: Poly) -> list[Poly]:
        return [poly.derivative(place) for place in self.places]

    def quotient_gradient(self, numerator: Poly, denominator: Poly) -> list[Poly]:
        """R∇P − P∇R: the gradient of P/R, times R²."""
        slopes = zip(self.gradient(numerator), self.gradient(denominator), strict=True)
        return [denominator * above - numerator * below for above, below in slopes]

    def over(self, context: Ring) -> "System":
        """The same system in another ring, which has its state and its parameters."""
        if context is self.ring:
            return self
        field = tuple(convert(rate, context) for rate in self.field)
        scale = 1 if self.denominator == 1 else convert(self.denominator, context)
        return replace(self, field=field, denominator=scale)

    def renamed(self, state: tuple[str, ...], parameters: tuple[str, ...]) -> "System":
        """The same system under other names, in the ring of those alone."""
        plain, target = self.over(ring(self.state + self.parameters)), ring(state + parameters)
        *field, denominator = (
            (plain.ring.constant(1) * poly).compose(*target.gens(), ctx=target)
            for poly in (*plain.field, plain.denominator)
        )
        return System.in_lowest_terms(state, field, parameters, denominator)

    def reversed(self) -> "System":
        """The system in backward time."""
        return replace(self, field=tuple(-rate for rate in self.field))

    def specialised(self, values: Mapping[str, fmpq | int]) -> "System":
        """The system with numbers for some of its parameters."""
        by_place = dict(zip(places_of(self.ring, values), values.values(), strict=True))
        scale = (self.ring.constant(1) * self.denominator).subs(by_place)
        if not scale:
            given = ", ".join(f"{name} = {value}" for name, value in values.items())
            raise InputError(f"a denominator of the system is zero at {given}")
        field = [rate.subs(by_place) for rate in self.field]
        left = tuple(name for name in self.parameters if name not in values)
        return System.in_lowest_terms(self.state, field, left, scale)

    @staticmethod
    def in_lowest_terms(
        state: tuple[str, ...], field: list[Poly], parameters: tuple[str, ...], denominator: Poly
    ) -> "System":
        """The system whose denominator is monic and shares no factor with the whole field."""
        common = denominator
        for rate in field:
            common = common.gcd(rate)
        common *= (denominator / common).leading_coefficient()
        scale = 1 if denominator == common else denominator / common
        return System(state, tuple(rate / common for rate in field), parameters, scale)
