"""Exponential sums Σ c(t) exp(λ t), with algebraic λ and polynomial c.

The coefficients may also hold a symbolic initial point. Distinct rates are linearly independent,
so a sum is zero only if it has no terms.
"""

from collections.abc import Iterable, Iterator

from flint import acb, arb, fmpq

from eigenvariety.arithmetic.fields import Tower
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import coefficients_in, content, substitute
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.variables import TIME, Start, initial_places

Term = tuple[Poly, Poly]  # the rate and the coefficient


class ExpSum:
    """An immutable exponential sum over a tower."""

    def __init__(self, tower: Tower, terms: Iterable[Term]) -> None:
        merged: dict[str, Term] = {}
        for rate, coefficient in terms:
            key = str(rate)
            merged[key] = rate, (merged[key][1] + coefficient if key in merged else coefficient)
        reduced = ((merged[key][0], tower.reduce(merged[key][1])) for key in sorted(merged))
        self.tower, self._time = tower, tower.places[TIME]
        self.terms = tuple(term for term in reduced if term[1])

    @staticmethod
    def of(tower: Tower, coefficient: Poly | int = 1, rate: Poly | int = 0) -> "ExpSum":
        """A single term."""
        return ExpSum(tower, [(tower.one * rate, tower.one * coefficient)])

    def _lift(self, other: "ExpSum | Poly | int") -> "ExpSum":
        return other if isinstance(other, ExpSum) else ExpSum.of(self.tower, other)

    def __iter__(self) -> Iterator[Term]:
        return iter(self.terms)

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ExpSum) and self.terms == other.terms

    def __add__(self, other: "ExpSum | Poly | int") -> "ExpSum":
        return ExpSum(self.tower, [*self, *self._lift(other)])

    def __sub__(self, other: "ExpSum | Poly | int") -> "ExpSum":
        return self + other * -1

    def __mul__(self, other: "ExpSum | Poly | int") -> "ExpSum":
        other = self._lift(other)
        return ExpSum(self.tower, ((r + s, c * d) for r, c in self for s, d in other))

    def __pow__(self, exponent: int) -> "ExpSum":
        return self ** (exponent - 1) * self if exponent else self._lift(1)

    def derivative(self) -> "ExpSum":
        return ExpSum(self.tower, ((r, c.derivative(self._time) + r * c) for r, c in self))

    def integral(self) -> "ExpSum":
        """The integral from 0 to t."""
        terms = []
        for rate, coefficient in self:
            if not rate:
                terms.append((rate, coefficient.integral(self._time)))
                continue
            inverse = self.tower.inverse(rate)
            while coefficient:  # by parts
                coefficient = self.tower.reduce(coefficient * inverse)
                terms.append((rate, coefficient))
                coefficient = -coefficient.derivative(self._time)
        primitive = ExpSum(self.tower, terms)
        return primitive - primitive.at_zero()

    def conjugate(self) -> "ExpSum":
        return ExpSum(
            self.tower, ((self.tower.conjugate(r), self.tower.conjugate(c)) for r, c in self)
        )

    def reversed(self) -> "ExpSum":
        """The sum at -t."""
        backward = {self._time: -self.tower.variable(TIME)}
        return ExpSum(self.tower, ((-r, substitute(c, backward)) for r, c in self))

    def starting_at(self, start: Start) -> "ExpSum":
        values = dict(zip(initial_places(len(start)), start, strict=True))
        return ExpSum(self.tower, ((r, substitute(c, values)) for r, c in self))

    def at_zero(self) -> Poly:
        return sum((c.subs({self._time: 0}) for _, c in self), self.tower.zero)

    def leading_derivative(self) -> tuple[int, Poly]:
        """The order and value of the first derivative at 0 that a nonzero sum has nonzero."""
        order, current = 0, self
        while not current.at_zero():
            order, current = order + 1, current.derivative()
        return order, current.at_zero()

    def is_real(self) -> bool:
        return self == self.conjugate()

    def is_unit(self) -> bool:
        """Whether it is a number times one exponential."""
        return len(self.terms) == 1 and self.tower.is_number(self.terms[0][1])

    def is_pure(self) -> bool:
        """Whether it is one exponential times something free of t."""
        return len(self.terms) == 1 and degree_in(self.terms[0][1], [self._time]) == 0

    def rate_bounds(self, part: int) -> tuple[Poly, Poly]:
        """The least and the greatest real (part 0) or imaginary (part 1) part of a rate."""
        least = greatest = self.tower.real_and_imaginary(self.terms[0][0])[part]
        for value in (self.tower.real_and_imaginary(rate)[part] for rate, _ in self.terms[1:]):
            least = value if self.tower.sign(value - least) < 0 else least
            greatest = value if self.tower.sign(value - greatest) > 0 else greatest
        return least, greatest

    def normalising_unit(self) -> "ExpSum":
        """The unit that makes a nonzero sum real, if any does, with least growth rate 0.

        The product has coprime integer coordinates, and starts out positive.
        """
        tower = self.tower
        shift = -self.rate_bounds(0)[0] - tower.imaginary * sum(self.rate_bounds(1)) / 2
        shifted = self * ExpSum.of(tower, rate=shift)
        start = tower.leading_number(shifted.leading_derivative()[1])
        keep = shifted.is_real() and not self.is_unit()
        scale = tower.one * tower.sign(start) if keep else tower.inverse(start)
        return ExpSum.of(tower, scale / content(c for _, c in shifted * scale), shift)

    def powers(self) -> Iterator[tuple[Poly, int, Poly]]:
        """Each term c t^k exp(λ t) as λ, k and c."""
        for rate, coefficient in self:
            for power, number in enumerate(coefficients_in(coefficient, self._time)):
                if number:
                    yield rate, power, number

    def ball(self, time: arb | fmpq) -> acb:
        """An enclosure of the value, for a sum without a symbolic initial point."""
        total, time = acb(0), arb(time)
        for rate, power, number in self.powers():
            term = self.tower.ball(number) * (self.tower.ball(rate) * time).exp()
            total += term * time**power if power else term
        return total
