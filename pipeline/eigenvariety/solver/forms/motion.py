"""The shape of an elementary solution: quotients of exponential sums, and their square roots."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import prod

from flint import arb, fmpq

from eigenvariety.arithmetic.fields import Tower
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.solver.exponentials.factors import cancel
from eigenvariety.solver.exponentials.sums import ExpSum
from eigenvariety.solver.variables import Start


@dataclass(frozen=True)
class Quotient:
    """(numerator + surd √(radicand/radicand(0))) over the product of the denominators."""

    numerator: ExpSum
    denominators: tuple[ExpSum, ...] = ()
    surd: ExpSum | None = None
    radicand: ExpSum | None = None

    def denominator(self) -> ExpSum:
        return prod(self.denominators, start=ExpSum.of(self.numerator.tower))

    def scaled(self, factor: ExpSum | Poly) -> "Quotient":
        surd = self.surd and self.surd * factor
        return replace(self, numerator=self.numerator * factor, surd=surd)

    def plus(self, other: "Quotient") -> "Quotient":
        """The sum with a quotient that has no square root."""
        own = self.scaled(other.denominator())
        numerator = own.numerator + other.numerator * self.denominator()
        denominators = self.denominators + other.denominators
        return replace(own, numerator=numerator, denominators=denominators)

    def reduced(self) -> "Quotient":
        """The same function in lowest terms. If it is real, so is every part."""
        numerator = self.numerator
        surd = self.surd or numerator * 0
        factors, unreal = [], ExpSum.of(numerator.tower)
        for factor in self.denominators:
            numerator, surd, factor = cancel([numerator, surd, factor])[1]
            if self.radicand:
                shared, (factor, _) = cancel([factor, self.radicand])
                factors.append(shared)
            if (factor * factor.normalising_unit()).is_real():
                factors.append(factor)
            else:
                unreal *= factor
        result = Quotient(numerator, (), surd or None, self.radicand if surd else None)
        for factor in (*factors, unreal):
            unit = factor.normalising_unit()
            kept = () if factor.is_unit() else (factor * unit,)
            result = replace(result.scaled(unit), denominators=result.denominators + kept)
        return result

    def norm(self) -> "Quotient":
        """The product with the numerator that has the other square root."""
        if not (self.surd and self.radicand):
            return self.scaled(self.numerator)
        start = ExpSum.of(self.numerator.tower, self.radicand.at_zero())
        product = self.numerator**2 * start - self.surd**2 * self.radicand
        return Quotient(product, (*self.denominators, start))

    def numerators(self, time: arb | fmpq) -> tuple[arb, arb]:
        """Enclosures of the numerator, and of the one with the other square root."""
        plain = self.numerator.ball(time).real
        if not (self.surd and self.radicand):
            return plain, plain
        root = (self.radicand.ball(time).real / self.radicand.ball(0).real).sqrt()
        part = self.surd.ball(time).real * root
        return plain + part, plain - part

    def ball(self, time: arb | fmpq) -> arb:
        return self.numerators(time)[0] / prod(d.ball(time).real for d in self.denominators)


@dataclass(frozen=True)
class Root:
    """factor √(square/square(0)), where the square stays positive."""

    factor: Poly
    square: Quotient
    square_at_zero: Poly

    def scaled(self, factor: Poly) -> "Root":
        return replace(self, factor=self.square.numerator.tower.reduce(self.factor * factor))

    def ball(self, time: arb | fmpq) -> arb:
        enclose = self.square.numerator.tower.ball
        ratio = self.square.ball(time) / enclose(self.square_at_zero).real
        return enclose(self.factor).real * ratio.sqrt()


Piece = Quotient | Root


@dataclass(frozen=True)
class Motion:
    """Each coordinate as a sum of pieces. They are finite as long as ``watched`` all are."""

    method: str
    coordinates: tuple[tuple[Piece, ...], ...]
    watched: tuple[Quotient, ...]

    @staticmethod
    def of(method: str, quotients: Iterable[Quotient]) -> "Motion":
        reduced = tuple(quotient.reduced() for quotient in quotients)
        return Motion(method, tuple((quotient,) for quotient in reduced), reduced)

    def balls(self, time: arb | fmpq) -> list[arb]:
        """Enclosures of the state, from a numerical initial point."""
        return [sum((piece.ball(time) for piece in row), arb(0)) for row in self.coordinates]


def _add(tower: Tower, pieces: Sequence[Piece], constant: Poly) -> tuple[Piece, ...]:
    total = Quotient(ExpSum.of(tower, constant))
    others: list[Piece] = []
    for piece in pieces:
        if isinstance(piece, Quotient) and not piece.surd:
            total = total.plus(piece)
        else:
            others.append(piece)
    return (*others, total.reduced())


def from_observables(
    system: System, tower: Tower, method: str, forms: Sequence[Poly], values: Sequence[Piece]
) -> Motion:
    """The motion on which n independent affine forms take the given values."""
    coordinates = []
    for constant, *weights in tower.dependencies([tower.one, *forms, *system.coordinates]):
        pieces = [value.scaled(-w) for value, w in zip(values, weights, strict=False) if w]
        coordinates.append(_add(tower, pieces, -constant))
    watched = [value.square if isinstance(value, Root) else value for value in values]
    if not all(map(tower.is_real, forms)):  # complex values are watched through the state
        watched = [piece for row in coordinates for piece in row if isinstance(piece, Quotient)]
    return Motion(method, tuple(coordinates), tuple(value.reduced() for value in watched))


def at_rest(tower: Tower, start: Start) -> Motion:
    constants = (Quotient(ExpSum.of(tower, value)) for value in start)
    return Motion.of("the initial point is an equilibrium", constants)
