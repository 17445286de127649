"""An ODE in any number of variables, over its field of coefficients (Section 2.2 of the paper)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from math import prod

from flint import fmpq

from eigenvariety.arithmetic.fields import Field, Fraction, cleared, rational_functions
from eigenvariety.arithmetic.fields.field import Bound
from eigenvariety.errors import InputError
from eigenvariety.polynomials import Poly, Ring, convert, format_polynomial, ring
from eigenvariety.polynomials.operations import common_factor, dot
from eigenvariety.polynomials.terms import (
    Exponents,
    collect,
    degree_in,
    exponents_through,
    places_of,
)


@lru_cache(maxsize=4096)
def _monomial(context: Ring, places: tuple[int, ...], exponents: Exponents) -> Poly:
    return prod(context.gen(k) ** power for k, power in zip(places, exponents, strict=True))


@dataclass(frozen=True)
class System:
    """``state[i]' = rates[i] / denominator``, with numbers from the base of ``coefficients``.

    The polynomials share one ring. It may have further variables, such as the unknowns of a
    problem, which are constant along the flow. With algebraic coefficients it is the field's own.
    """

    state: tuple[str, ...]
    rates: tuple[Poly, ...]
    coefficients: Field = field(default_factory=rational_functions)
    denominator: Poly | int = 1

    def __hash__(self) -> int:
        return hash((self.state, *map(str, self.rates)))  # FLINT's polynomials have no hash.

    def __str__(self) -> str:
        rates = [format_polynomial(rate) for rate in self.rates]
        if self.denominator != 1:
            rates = [f"({rate})/({format_polynomial(self.denominator)})" for rate in rates]
        return "; ".join(f"{name}' = {rate}" for name, rate in zip(self.state, rates, strict=True))

    @property
    def ring(self) -> Ring:
        return self.rates[0].context()

    @property
    def dimension(self) -> int:
        return len(self.state)

    @property
    def parameters(self) -> tuple[str, ...]:
        """The free ones."""
        return self.coefficients.parameters

    @cached_property
    def is_algebraic(self) -> bool:
        """Whether the field of coefficients is more than Q(parameters)."""
        return bool(self.coefficients.base_steps())

    @property
    def is_polynomial(self) -> bool:
        """Whether the denominator is free of the state. Most methods ask for that."""
        return self.denominator == 1 or self.degree_of(self.denominator) == 0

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
        return max(map(self.degree_of, self.rates))

    @cached_property
    def terms(self) -> tuple[Mapping[Exponents, Poly], ...]:
        """The coefficients of each right-hand side."""
        return tuple(map(self.coefficients_of, self.rates))

    def degree_of(self, poly: Poly) -> int:
        """The degree in the state; -1 for zero."""
        return degree_in(poly, self.places)

    def coefficients_of(self, poly: Poly) -> dict[Exponents, Poly]:
        """The nonzero coefficient of each monomial in the state."""
        return collect(poly, self.places)

    def monomial(self, exponents: Exponents) -> Poly:
        return _monomial(self.ring, self.places, exponents)

    def monomials(self, degree: int) -> list[Poly]:
        """Those in the state up to a degree, in the paper's order: 1, x, y, x², xy, y², ..."""
        return [self.monomial(exponents) for exponents in exponents_through(self.dimension, degree)]

    def derivative(self, poly: Poly) -> Poly:
        """F·∇P: the derivative along the flow, times the system's denominator."""
        total = dot(self.rates, self.gradient(poly))
        return self.coefficients.reduce(total) if self.is_algebraic else total

    def rate_of(self, poly: Poly) -> Fraction:
        """The derivative along the flow, for a system in the ring of its field."""
        return Fraction(self.coefficients, self.derivative(poly), self.denominator)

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
        rates = tuple(convert(rate, context) for rate in self.rates)
        scale = 1 if self.denominator == 1 else convert(self.denominator, context)
        return System(self.state, rates, self.coefficients, scale)

    def in_field(self, unknowns: Sequence[str] = ()) -> "System":
        """The same system in the ring of a fresh copy of its field, which may grow.

        The unknowns of that are the scratch variable, the state, and then these.
        """
        return self.over_field(self.coefficients.base((*self.state, *unknowns)))

    def over_field(self, field: Field) -> "System":
        """The same system in the ring of another field, which holds its coefficients."""
        moved = self.over(field.ring)
        return System(self.state, moved.rates, field, moved.denominator)

    def over_least_field(self) -> "System":
        """Without the parameters and the last generators that its coefficients do not need."""
        own = self.in_field()
        if not (self.parameters or self.is_algebraic or self.coefficients.is_complex):
            return own
        field, used = own.coefficients.copy(), [*own.rates, own.coefficients.one * own.denominator]

        def occurs(place: int) -> bool:
            return any(poly.degrees()[place] > 0 for poly in used)

        if field.bound_unit:  # i then needs all the parameters in which it is written
            return own
        heights = (k + 1 for k, place in enumerate(field.generator_places) if occurs(place))
        field.base_height = max(heights, default=0)
        used += field.relations[: field.base_height]
        bound = (m for m in field.meanings[: field.base_height] if isinstance(m, Bound))
        used += (part for meaning in bound for part in (meaning.numerator, meaning.denominator))
        field.is_complex = occurs(field.imaginary_place)
        parameters = [name for name in self.parameters if occurs(field.places[name])]
        return own.over_field(field.base(parameters=parameters))

    def with_generators_as_parameters(self) -> tuple["System", list[Poly]]:
        """A system over Q(parameters), and the relations that bind its first parameters."""
        names = list(self.coefficients.places)
        steps = self.coefficients.base_steps()
        parameters = (*(names[place] for place, _ in reversed(steps)), *self.parameters)
        plain = self.over(ring(self.state + parameters))
        relations = [convert(relation, plain.ring) for _, relation in steps]
        return replace(plain, coefficients=rational_functions(parameters)), relations

    def renamed(self, state: tuple[str, ...], parameters: tuple[str, ...]) -> "System":
        """A system over Q(parameters) under other names, in the ring of those alone."""
        plain, target = self.over(ring(self.state + self.parameters)), ring(state + parameters)
        *rates, denominator = (
            (plain.ring.constant(1) * poly).compose(*target.gens(), ctx=target)
            for poly in (*plain.rates, plain.denominator)
        )
        return System.in_lowest_terms(state, rates, rational_functions(parameters), denominator)

    def reversed(self) -> "System":
        """The system in backward time."""
        return replace(self, rates=tuple(-rate for rate in self.rates))

    def with_positive_denominator(self) -> "System":
        """For a polynomial system over an embedded field."""
        if self.denominator == 1 or self.coefficients.sign(self.denominator) > 0:
            return self
        return replace(self.reversed(), denominator=-self.denominator)

    def specialised(self, values: Mapping[str, fmpq | int]) -> "System":
        """A system over Q(parameters), with numbers for some of those."""
        by_place = dict(zip(places_of(self.ring, values), values.values(), strict=True))
        scale = (self.ring.constant(1) * self.denominator).subs(by_place)
        if not scale:
            given = ", ".join(f"{name} = {value}" for name, value in values.items())
            raise InputError(f"a denominator of the system is zero at {given}")
        rates = [rate.subs(by_place) for rate in self.rates]
        left = tuple(name for name in self.parameters if name not in values)
        return System.in_lowest_terms(self.state, rates, rational_functions(left), scale)

    @staticmethod
    def in_lowest_terms(
        state: tuple[str, ...], rates: Sequence[Poly], coefficients: Field, denominator: Poly
    ) -> "System":
        """The system whose denominator is monic and shares no factor over Q with all the rates."""
        common = common_factor([denominator, *rates])
        common *= (denominator / common).leading_coefficient()
        scale = 1 if denominator == common else denominator / common
        return System(state, tuple(rate / common for rate in rates), coefficients, scale)

    @staticmethod
    def of(state: tuple[str, ...], rates: Sequence[Fraction]) -> "System":
        """The system with these derivatives, in the ring of their field."""
        numerators, denominator = cleared(rates[0].field, rates)
        return System.in_lowest_terms(state, numerators, rates[0].field, denominator)
