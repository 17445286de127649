"""Principal eigenfunctions: those that are analytic at an equilibrium, with a nonzero gradient.

Take an invariant P that vanishes at the equilibrium p, with ∇P(p) ≠ 0. Differentiating F(P) = K·P
shows that ∇P(p) is a left eigenvector of the Jacobian, for the eigenvalue K(p). The invariants
that do not vanish at p, and the exponential factors with no pole there, are units. If their
cofactors combine to K(p) − K, then P times their powers is principal.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from eigenvariety.arithmetic.fields import Field, Fraction, cleared
from eigenvariety.errors import CheckFailed
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import dot
from eigenvariety.solver.eigenfunctions import Spectrum
from eigenvariety.solver.variables import Point, at_point


class Factor(NamedTuple):
    """An invariant, or the argument of an exponential factor."""

    function: Fraction
    cofactor: Fraction
    is_exponential: bool = False

    def moved(self, move: Callable[[Fraction], Fraction]) -> "Factor":
        return Factor(move(self.function), move(self.cofactor), self.is_exponential)


class Monomial(NamedTuple):
    """The eigenfunction scale · Π base^exponent · exp(argument)."""

    eigenvalue: Fraction
    scale: Fraction
    powers: list[tuple[Fraction, Fraction]]
    argument: Fraction


class Jet:
    """Reads functions at an equilibrium, each polynomial only once."""

    def __init__(self, point: Point) -> None:
        self.point, self.field = point, point[0].field
        self._known: dict[int, tuple[Poly, Fraction]] = {}  # It keeps each key's object alive.
        numbers = [x.rational() for x in point]
        self._rationals = None if None in numbers else dict(enumerate(numbers, 1))

    def _at(self, poly: Poly) -> Fraction:
        if id(poly) not in self._known:
            if self._rationals:
                value = Fraction(self.field, poly.subs(self._rationals))
            else:
                value = at_point(poly, self.point)
            self._known[id(poly)] = poly, value
        return self._known[id(poly)][1]

    def value(self, function: Fraction) -> Fraction | None:
        """None at a pole."""
        above = self._at(function.numerator)
        if function.denominator.is_one():
            return above
        below = self._at(function.denominator)
        return above / below if below else None

    def gradient(self, invariant: Fraction) -> list[Fraction]:
        """Up to a constant factor."""
        slopes = map(invariant.numerator.derivative, range(1, len(self.point) + 1))
        return list(map(self._at, slopes))


def factors_of(spectrum: Spectrum) -> list[Factor]:
    field = spectrum.field
    invariants = (Factor(Fraction(field, i.polynomial), i.cofactor) for i in spectrum.invariants)
    exponentials = (Factor(e.argument, e.cofactor, True) for e in spectrum.exponentials)
    return [*invariants, *exponentials]


def real_factors(factors: Sequence[Factor]) -> list[Factor]:
    """The real ones, and the product of each pair of complex conjugate invariants."""
    real: list[Factor] = []
    unpaired: dict[str, Factor] = {}
    for factor in factors:
        field, poly = factor.function.field, factor.function.numerator
        if field.is_real(poly):
            real.append(factor)
        elif factor.is_exponential:
            continue
        elif partner := unpaired.get(str(field.monic(field.conjugate(poly)))):
            norm = field.monic(field.reduce(poly * partner.function.numerator))
            real.append(Factor(Fraction(field, norm), factor.cofactor + partner.cofactor))
        else:
            unpaired[str(field.monic(poly))] = factor
    return real


def cancelling(target: Fraction, cofactors: Sequence[Fraction]) -> list[Fraction] | None:
    """Numbers w with target + Σ w·cofactor = 0, which use the earliest cofactors that suffice."""
    field = target.field
    if not target:
        return [target] * len(cofactors)
    if not cofactors:
        return None
    polys = cleared(field, [*cofactors, target])[0]
    relation = next((r for r in field.dependencies(polys) if r[-1]), None)
    if relation and field.reduce(dot(relation, polys)):
        raise CheckFailed("a product of invariants failed its check by substitution")
    return relation and [Fraction(field, weight, relation[-1]) for weight in relation[:-1]]


def principal_eigenfunctions(factors: Sequence[Factor], jet: Jet) -> Iterator[Monomial]:
    """With independent gradients, in each of which one entry is 1."""
    values = [jet.value(factor.function) for factor in factors]
    vanishing, units = [], []
    for factor, value in zip(factors, values, strict=True):
        if value is not None and (value or factor.is_exponential):
            units += [factor] * value.is_number()  # A root with only a name may hide a zero.
        elif value is not None:
            vanishing.append(factor)
    if not vanishing:
        return
    # Real factors come first, so that x² + y² is not split where it need not be.
    real = real_factors(units)
    units = [*real, *(unit for unit in units if not any(unit is other for other in real))]
    gradients: list[tuple[Fraction, list[Fraction]]] = []
    for factor in vanishing:
        if (eigenvalue := jet.value(factor.cofactor)) is None:
            continue
        weights = cancelling(factor.cofactor - eigenvalue, [unit.cofactor for unit in units])
        if weights is None or not any(gradient := jet.gradient(factor.function)):
            continue
        alike = [other for value, other in gradients if value == eigenvalue]
        if alike and _are_dependent(eigenvalue.field, [*alike, gradient]):
            continue
        gradients.append((eigenvalue, gradient))
        field = eigenvalue.field
        leading, one = Fraction(field, factor.function.numerator), Fraction(field, 1)
        if not field.is_real((scale := _scale(gradient)).numerator):  # x + iy, not i(y − ix)
            leading, scale = leading * scale, one
        start = Monomial(eigenvalue, scale, [(leading, one)], Fraction(field, 0))
        yield times_units(start, units, weights, jet)


def times_units(
    start: Monomial, units: Sequence[Factor], weights: Sequence[Fraction], jet: Jet | None
) -> Monomial:
    """With a jet, each unit is made 1 at the equilibrium, and so stays off the cut of its power."""
    eigenvalue, scale, powers, argument = start
    for unit, weight in zip(units, weights, strict=True):
        if not weight:
            continue
        value = jet.value(unit.function) if jet else None
        if unit.is_exponential:
            argument += weight * (unit.function - (value or 0))
        elif value and (exponent := weight.rational()) is not None and exponent.q == 1:
            scale, powers = scale / value ** int(exponent), [*powers, (unit.function, weight)]
        else:
            powers = [*powers, (unit.function / (value or 1), weight)]
    return Monomial(eigenvalue, scale, powers, argument)


def _scale(gradient: Sequence[Fraction]) -> Fraction:
    """One over its simplest entry. None may be free of the roots that only have names."""

    def complexity(entry: Fraction) -> tuple[bool, int]:
        plain = entry.numerator.subs({entry.field.imaginary_place: 1})
        is_gaussian = plain.is_constant() and entry.denominator.is_one()
        return not is_gaussian, len(entry.numerator) + len(entry.denominator)

    one = Fraction(gradient[0].field, 1)
    return 1 / min((e for e in gradient if e and e.is_number()), key=complexity, default=one)


def _are_dependent(field: Field, vectors: Sequence[Sequence[Fraction]]) -> bool:
    forms = [
        sum(entry * field.scratch**k for k, entry in enumerate(cleared(field, vector)[0]))
        for vector in vectors
    ]
    return bool(field.dependencies(forms))
