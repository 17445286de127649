"""Linear equations that are driven by powers and logarithms of one base d = 1 + b t.

In the time s = log d, those are exponential sums, and so are their integrals. Every quotient in
s here has denominators that are free of s.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.polynomials import Poly
from eigenvariety.solver.closed_forms.elementary import (
    Antiderivative,
    Piece,
    Power,
    Quotient,
    Retimed,
    Value,
    evaluated,
)
from eigenvariety.solver.exponential_sums.sums import ExpSum, require
from eigenvariety.solver.variables import TIME


def _rate(total: ExpSum) -> Fraction:
    """That of the first term."""
    return total.modes[0][0] if total else Fraction(total.field, 0)


def _shifted(total: ExpSum, rate: Fraction) -> ExpSum:
    return total * ExpSum.of(total.field, rate=rate)


def _lowest(quotient: Quotient) -> Quotient:
    """Lowest terms, with one denominator at most, and none that is a number."""
    top, field = quotient.numerator, quotient.numerator.field
    bottom = quotient.denominator().at_zero()
    common = reduce(Poly.gcd, (c.numerator for _, c in top.modes), bottom.numerator)
    top = ExpSum(
        field, ((r, Fraction(field, c.numerator / common, c.denominator)) for r, c in top.modes)
    )
    bottom = Fraction(field, bottom.numerator / common, bottom.denominator)
    if bottom.is_number():
        return Quotient(top * (1 / bottom))
    return Quotient(top, (ExpSum.of(field, bottom),))


@dataclass(frozen=True)
class LogarithmicTime:
    base: ExpSum

    @staticmethod
    def of(total: ExpSum) -> "LogarithmicTime | None":
        """For a sum that starts at 1, if it is an exponential times 1 + b t."""
        base = _shifted(total, -_rate(total))
        slope = base.derivative()
        return LogarithmicTime(base) if slope and not slope.derivative() else None

    def _polynomial(self, total: ExpSum) -> Quotient | None:
        """A polynomial in t, at t = (exp(s) - 1)/b."""
        if any(rate for rate, _ in total.modes):
            return None
        field = total.field
        time = Quotient(ExpSum.of(field, rate=1) - 1, (self.base.derivative(),))
        return (
            evaluated(total.modes[0][1], {field.places[TIME]: time}) if total else Quotient(total)
        )

    def _quotient(self, quotient: Quotient) -> Quotient | None:
        shift = -_rate(denominator := quotient.denominator())
        top, bottom = (
            self._polynomial(_shifted(part, shift)) for part in (quotient.numerator, denominator)
        )
        if quotient.surd or not (top and bottom and bottom.numerator.is_pure()):
            return None
        ((rate, constant),) = bottom.numerator.modes
        below = (*top.denominators, ExpSum.of(denominator.field, constant))
        return Quotient(_shifted(top.numerator, -rate), below).times(bottom.denominators)

    def _antiderivative(self, integral: Antiderivative) -> tuple[ExpSum, Fraction] | None:
        """It as a sum in t, plus a weight times s."""
        field = self.base.field
        regular, weight = integral.regular, Fraction(field, 0)
        for own, total in integral.logarithms:
            if LogarithmicTime.of(total) != self:
                return None
            regular += ExpSum.of(field, own * _rate(total)).integral()
            weight += own
        return regular, weight

    def _piece(self, piece: Piece) -> Quotient | None:
        match piece:
            case Quotient():
                return self._quotient(piece)
            case Antiderivative() if parts := self._antiderivative(piece):
                logarithm = Quotient(ExpSum.of(self.base.field, parts[1]).integral())
                return (rest := self._polynomial(parts[0])) and rest.plus(logarithm)
            case Power(factor, exponent) if (parts := self._antiderivative(exponent)) and not parts[
                0
            ]:
                power = ExpSum.of(self.base.field, rate=parts[1])
                return (outer := self._quotient(factor)) and outer.scaled(power)
            case Retimed(Quotient() as inner, clock) if clock == self.clock:
                return None if any(total.derivative() for total in inner.denominators) else inner
        return None

    @property
    def clock(self) -> Antiderivative:
        field = self.base.field
        return Antiderivative(ExpSum(field, []), ((Fraction(field, 1), self.base),))

    def solve(
        self, growth: Fraction, term: Fraction, values: Mapping[int, Value], initial: ExpSum
    ) -> Retimed | None:
        """v' = growth·v + term, in the unknowns with these values, if growth is a number over d."""
        known = {}
        for place, value in values.items():
            if growth.numerator.derivative(place) or term.numerator.derivative(place):
                pieces = list(filter(None, map(self._piece, value)))
                if len(pieces) < len(value):
                    return None
                known[place] = _lowest(reduce(Quotient.plus, pieces))
        slope, source = (self._per_unit(evaluated(part, known)) for part in (growth, term))
        rate = (slope := _lowest(slope)).numerator.at_zero()
        if slope.denominators or slope.numerator.derivative() or not rate.is_number():
            return None
        start = initial * source.denominator()
        top = _shifted(_shifted(source.numerator, -rate).integral() + start, rate)
        require(top.derivative() == top * rate + source.numerator)
        require(top.at_zero() == start.at_zero())
        return Retimed(_lowest(Quotient(top, source.denominators)), self.clock)

    def _per_unit(self, rate: Quotient) -> Quotient:
        """A derivative by t as one by s: dt/ds = exp(s)/b."""
        top = _shifted(rate.numerator, Fraction(self.base.field, 1))
        return Quotient(top, (*rate.denominators, self.base.derivative()))
