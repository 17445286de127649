"""The shape of an elementary solution: a sum of pieces, each built from exponential sums."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from math import prod
from operator import mul

from flint import arb, fmpq

from eigenvariety.arithmetic.fields import SCRATCH, Field, Fraction
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import coefficients_in
from eigenvariety.polynomials.terms import collect
from eigenvariety.solver.exponential_sums.factors import cancel
from eigenvariety.solver.exponential_sums.sums import ExpSum, Scalar
from eigenvariety.solver.variables import InitialValueProblem


@dataclass(frozen=True)
class Quotient:
    """(numerator + surd √(radicand/radicand(0))) over the product of the denominators."""

    numerator: ExpSum
    denominators: tuple[ExpSum, ...] = ()
    surd: ExpSum | None = None
    radicand: ExpSum | None = None

    def denominator(self) -> ExpSum:
        return prod(self.denominators, start=ExpSum.of(self.numerator.field))

    def scaled(self, factor: ExpSum | Scalar) -> "Quotient":
        surd = self.surd and self.surd * factor
        return Quotient(self.numerator * factor, self.denominators, surd, self.radicand)

    def times(self, factors: Iterable[ExpSum]) -> "Quotient":
        """The product with sums. One that is among the denominators cancels there."""
        result, left = self, list(self.denominators)
        for factor in factors:
            if factor in left:
                left.remove(factor)
            else:
                result = result.scaled(factor)
        return Quotient(result.numerator, tuple(left), result.surd, result.radicand)

    def plus(self, other: "Quotient") -> "Quotient":
        """The sum with a quotient that has no square root."""
        own, added = self.times(other.denominators), other.times(self.denominators)
        denominators = self.denominators + added.denominators
        return Quotient(own.numerator + added.numerator, denominators, own.surd, own.radicand)

    def derivative(self) -> "Quotient":
        """That of a quotient without a square root."""
        total = Quotient(self.numerator.derivative(), self.denominators)
        for factor in self.denominators:
            part = self.numerator * factor.derivative() * -1
            total = total.plus(Quotient(part, (*self.denominators, factor)))
        return total

    def sums(self) -> list[ExpSum]:
        return [s for s in (self.numerator, *self.denominators, self.surd, self.radicand) if s]

    def needed(self) -> list[Poly]:
        """Polynomials that it needs to be nonzero."""
        below = (*self.denominators, *filter(None, [self.radicand]))
        starts = [total.leading_derivative()[1].numerator for total in below]
        return [*starts, *(poly for total in self.sums() for poly in total.denominators())]

    def reduced(self) -> "Quotient":
        """The same function in lowest terms. If it is real, so is every part."""
        numerator = self.numerator
        surd = self.surd or numerator * 0
        factors, unreal = [], []
        for factor in self.denominators:
            numerator, surd, factor = cancel([numerator, surd, factor])[1]
            if self.radicand:
                shared, (factor, _) = cancel([factor, self.radicand])
                factors.append(shared)
            if factor.is_real() or (factor * factor.normalising_unit).is_real():
                factors.append(factor)
            else:
                unreal.append(factor)
        result = Quotient(numerator, (), surd or None, self.radicand if surd else None)
        if unreal:
            factors.append(reduce(mul, unreal))
        for factor in factors:
            unit = factor.normalising_unit
            kept = () if factor.is_unit() else (factor * unit,)
            result = result.scaled(unit)
            result = Quotient(
                result.numerator, result.denominators + kept, result.surd, result.radicand
            )
        return result

    def norm(self) -> "Quotient":
        """The product with the numerator that has the other square root."""
        if not (self.surd and self.radicand):
            return self.scaled(self.numerator)
        start = ExpSum.of(self.numerator.field, self.radicand.at_zero())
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


@dataclass(frozen=True)
class SquareRoot:
    """factor √(square/square(0)), where the square stays positive."""

    factor: Fraction
    square: Quotient
    square_at_zero: Fraction

    def scaled(self, factor: Fraction) -> "SquareRoot":
        return replace(self, factor=self.factor * factor)

    def needed(self) -> list[Poly]:
        return [self.factor.denominator, self.square_at_zero.numerator, *self.square.needed()]


@dataclass(frozen=True)
class Antiderivative:
    """regular + Σ weight·log(base). Each base starts at 1, and is positive until an escape."""

    regular: ExpSum
    logarithms: tuple[tuple[Fraction, ExpSum], ...] = ()

    def scaled(self, factor: Fraction) -> "Antiderivative":
        logarithms = tuple((weight * factor, base) for weight, base in self.logarithms)
        return Antiderivative(self.regular * factor, logarithms)

    def derivative(self) -> Quotient:
        parts = (Quotient(base.derivative() * weight, (base,)) for weight, base in self.logarithms)
        return reduce(Quotient.plus, parts, Quotient(self.regular.derivative()))

    def needed(self) -> list[Poly]:
        sums = (self.regular, *(base for _, base in self.logarithms))
        weights = [weight.denominator for weight, _ in self.logarithms]
        return weights + [poly for total in sums for poly in total.denominators()]


@dataclass(frozen=True)
class Power:
    """factor·exp(exponent), in which the logarithms become powers."""

    factor: Quotient
    exponent: Antiderivative

    def scaled(self, factor: Fraction) -> "Power":
        return replace(self, factor=self.factor.scaled(factor))

    def needed(self) -> list[Poly]:
        return self.factor.needed() + self.exponent.needed()


@dataclass(frozen=True)
class Modes:
    """elementary + Σ residue(r) exp(r t), over the roots r of some irreducible polynomials in z."""

    elementary: ExpSum
    residues: tuple[tuple[Poly, Fraction], ...] = ()

    def needed(self) -> list[Poly]:
        norms = [minimal.resultant(c.denominator, SCRATCH) for minimal, c in self.residues]
        leading = [coefficients_in(minimal, SCRATCH)[-1] for minimal, _ in self.residues]
        return norms + leading + self.elementary.denominators()


@dataclass(frozen=True)
class ModalQuotient:
    """A quotient whose rates are too costly to adjoin to the field."""

    factor: Fraction
    top: Modes
    bottom: Modes | None = None

    def scaled(self, factor: Fraction) -> "ModalQuotient":
        return replace(self, factor=self.factor * factor)

    def needed(self) -> list[Poly]:
        below = self.bottom.needed() if self.bottom else []
        return [self.factor.denominator, *self.top.needed(), *below]


@dataclass(frozen=True)
class Retimed:
    """A piece in which the clock stands for the time."""

    inner: "Piece"
    clock: Antiderivative

    def scaled(self, factor: Fraction) -> "Retimed":
        return replace(self, inner=self.inner.scaled(factor))

    def needed(self) -> list[Poly]:
        return self.inner.needed() + self.clock.needed()


Piece = Quotient | SquareRoot | Antiderivative | Power | ModalQuotient | Retimed
Value = tuple[Piece, ...]  # their sum


@dataclass(frozen=True)
class Elementary:
    """The value of each coordinate. They are finite exactly as long as the ``poles`` all are."""

    field: Field
    description: str
    coordinates: tuple[Value, ...]
    poles: tuple[Quotient, ...] | None  # quotients with the same poles, if any are known

    def needed(self) -> Iterator[Poly]:
        """Polynomials that it needs to be nonzero."""
        return (poly for value in self.coordinates for piece in value for poly in piece.needed())

    @cached_property
    def reduced_poles(self) -> list[Quotient]:
        """In lowest terms, which only an escape time needs."""
        return [quotient.reduced() for quotient in self.poles or ()]

    @property
    def is_retimed(self) -> bool:
        return any(isinstance(piece, Retimed) for value in self.coordinates for piece in value)

    def divisors(self) -> list[Poly]:
        """The constant denominators of its pieces in a new time. They may hold the start."""
        inner = (p.inner for value in self.coordinates for p in value if isinstance(p, Retimed))
        below = (total for p in inner if isinstance(p, Quotient) for total in p.denominators)
        return [total.at_zero().numerator for total in below if not total.derivative()]

    @staticmethod
    def of(description: str, quotients: Iterable[Quotient]) -> "Elementary":
        reduced = tuple(quotient.reduced() for quotient in quotients)
        field = reduced[0].numerator.field
        return Elementary(field, description, tuple((quotient,) for quotient in reduced), reduced)


def _add(field: Field, pieces: Sequence[Piece], constant: Fraction, merge: bool) -> Value:
    total = Quotient(ExpSum.of(field, constant))
    others: list[Piece] = []
    for piece in pieces:
        if not isinstance(piece, Quotient) or piece.surd:
            others.append(piece)
        elif merge or not piece.denominators:
            total = total.plus(piece)
        else:
            others.append(piece.reduced())
    return (*others, total.reduced())


def from_observables(
    system: System,
    description: str,
    forms: Sequence[Poly],
    values: Sequence[Value],
    poles: Sequence[Quotient] | None,
) -> Elementary:
    """The solution on which n independent affine forms take the given values.

    ``poles`` tells when the real ones are finite. For complex ones, the state tells.
    """
    field = system.coefficients
    is_real = all(map(field.is_real, forms))
    merge = not (field.parameters and is_real)  # with parameters, one quotient would be long
    coordinates = []
    for relation in field.dependencies([field.one, *forms, *system.coordinates]):
        last = next(filter(None, reversed(relation)))
        constant, *weights = (Fraction(field, -entry, last) for entry in relation)
        pieces = [p.scaled(w) for row, w in zip(values, weights, strict=False) if w for p in row]
        coordinates.append(_add(field, pieces, constant, merge))
    if poles is None or not field.is_embedded:
        return Elementary(field, description, tuple(coordinates), None)
    state = [] if is_real else [p for row in coordinates for p in row if isinstance(p, Quotient)]
    return Elementary(field, description, tuple(coordinates), (*poles, *state))


def solve_at_rest(problem: InitialValueProblem) -> Elementary | None:
    if problem.is_general or any(problem.velocity):
        return None
    constants = (Quotient(ExpSum.of(value.field, value)) for value in problem.fresh().start)
    return Elementary.of("the initial point is an equilibrium", constants)


def evaluated(
    poly: Fraction, values: Mapping[int, Quotient], factors: Sequence[ExpSum] = ()
) -> Quotient:
    """A polynomial in the unknowns at these places, at quotients, and times some sums."""
    field = poly.field
    total = Quotient(ExpSum(field, []))
    for exponents, number in collect(poly.numerator, list(values)).items():
        powers = [(q, k) for q, k in zip(values.values(), exponents, strict=True) if k]
        scale = ExpSum.of(field, Fraction(field, number, poly.denominator))
        top = prod((q.numerator**k for q, k in powers), start=scale)
        below = tuple(factor for q, k in powers for factor in q.denominators * k)
        total = total.plus(Quotient(top, below).times(factors))
    return total
