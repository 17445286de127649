"""Principal eigenfunctions and limit cycles, in sympy."""

from functools import partial
from itertools import permutations

import sympy
from sympy import Expr

from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.errors import LimitReached
from eigenvariety.odes import System
from eigenvariety.polynomials.sympy_parts import in_real_symbols
from eigenvariety.polynomials.sympy_products import product_of
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.answer import Eigenpair, LimitCycle
from eigenvariety.solver.eigenfunctions import Spectrum
from eigenvariety.solver.equilibria.cycles import limit_cycles
from eigenvariety.solver.equilibria.local import exact_point, in_one_field, may_meet
from eigenvariety.solver.equilibria.ovals import Place
from eigenvariety.solver.equilibria.points import RestPoint
from eigenvariety.solver.equilibria.principal import (
    Factor,
    Jet,
    Monomial,
    factors_of,
    principal_eigenfunctions,
)
from eigenvariety.solver.output.expressions import Writer, power
from eigenvariety.solver.output.symbols import Symbols
from eigenvariety.solver.plane import PLANE
from eigenvariety.solver.variables import Point

MAX_FIELD_DEGREE = 32  # over Q, of a point and of the invariants, multiplied


class Principal:
    """Finds and writes them point by point, and notes which invariants pass through each."""

    def __init__(self, spectrum: Spectrum | None, symbols: Symbols) -> None:
        self.spectrum, self.symbols = spectrum, symbols
        self.factors = factors_of(spectrum) if spectrum and spectrum.invariants else []
        self._write: Writer | None = None  # It remembers what it has written.
        # For each factor, the equilibria that may lie on it: True for a focus that it winds about.
        self.met: list[list[bool]] = [[] for _ in self.factors]
        self.rests: list[Place] = []  # all of them, if the field is a number field

    def at_rest(self, rest: RestPoint, system: System) -> list[Monomial]:
        if not (spectrum := self.spectrum):
            return []
        if not spectrum.field.is_number_field:  # as when the initial point has parameters
            return self.at(exact_point(rest, system.coefficients))
        self.rests.append(rest.balls)
        if rest.is_rational or any(may_meet(factor, rest, spectrum) for factor in self.factors):
            degree = max(root.polynomial.degree() for root in rest.point)
            if degree > 1 and degree * spectrum.field.size() > MAX_FIELD_DEGREE:
                raise LimitReached("the point and the invariants need too large a field")
            return self.at(exact_point(rest, spectrum.field))
        return []

    def at(self, point: Point) -> list[Monomial]:
        if not (self.spectrum and self.factors):
            return []
        point, factors = in_one_field(point, self.factors)
        jet = Jet(point)
        for met, factor in zip(self.met, factors, strict=True):
            if factor is None or not (factor.is_exponential or jet.value(factor.function)):
                rate = factor and jet.value(factor.cofactor)
                met.append(bool(factor and rate and _winds(rate, jet, factor)))
        return list(principal_eigenfunctions(list(filter(None, factors)), jet))

    def written(
        self, monomial: Monomial, values: dict[int, Expr] | None = None, *, on_cycle: bool = False
    ) -> Eigenpair:
        field = monomial.eigenvalue.field
        roots = self.spectrum.roots if self.spectrum else ()
        if not self._write or self._write.field is not field or values:
            named = [root for root in roots if root.name in field.places]
            self._write = Writer(field, self.symbols, named, values)
        write = self._write
        (leading, _), *units = monomial.powers
        is_plain = monomial.scale.rational() is not None and not field.parameters
        if is_plain and not (units or monomial.argument):  # sympy would multiply it out, slowly.
            function = write.fraction(leading * monomial.scale)
            return Eigenpair(write.fraction(monomial.eigenvalue), function)
        powers = []
        for base, exponent in _in_lowest_terms(monomial.powers):
            if (k := exponent.rational()) is not None and k.q == 1:
                powers.append((write.fraction(base), int(k)))
                continue
            raise_ = power_on_cycle if on_cycle else power
            powers.append((raise_(write.fraction(base), write.fraction(exponent)), 1))
        growth = [(sympy.exp(write.fraction(monomial.argument)), 1)] if monomial.argument else []
        function = product_of([(write.fraction(monomial.scale), 1), *powers, *growth])
        return Eigenpair(write.fraction(monomial.eigenvalue), function)

    def limit_cycles(self) -> tuple[LimitCycle, ...]:
        spectrum = self.spectrum
        if not spectrum or spectrum.system.dimension != 2 or spectrum.field.is_complex:
            return ()
        explicit = [
            (factor, met)
            for factor, met in zip(self.factors, self.met, strict=True)
            if spectrum.is_explicit(factor.function.numerator)
        ]
        # A conic that holds an equilibrium has no other oval.
        curves = [
            factor
            for factor, met in explicit
            if not factor.is_exponential
            and (not met or (self.rests and degree_in(factor.function.numerator, PLANE) > 2))
        ]
        winding = [factor for factor, met in explicit if met == [True]]
        found = limit_cycles(spectrum.system, [f for f, _ in explicit], curves, winding, self.rests)
        write, written = Writer(spectrum.field, self.symbols), partial(self.written, on_cycle=True)
        return tuple(
            LimitCycle(write.fraction(curve), *(p and written(p) for p in pairs)).through(points)
            for curve, *pairs, points in found
        )


def _in_lowest_terms(powers: list[tuple[Fraction, Fraction]]) -> list[tuple[Fraction, Fraction]]:
    """With 1/P̄ for P/(P·P̄). The real product of conjugates is a factor beside both of them."""
    for (i, (norm, k)), (j, (base, other)) in permutations(enumerate(powers), 2):
        field = base.field
        if field.is_real(base.numerator) or (whole := k.rational()) is None:
            continue
        if whole.q != 1 or other.rational() != -whole:
            continue
        mirror = field.conjugate(base.numerator)
        product = field.reduce(base.numerator * mirror)
        if field.monic(product) == field.monic(norm.numerator):
            above, below = map(field.leading_number, (norm.numerator, product))
            rest = Fraction(field, above * mirror * base.denominator, below * norm.denominator)
            others = (pair for place, pair in enumerate(powers) if place not in (i, j))
            return _in_lowest_terms([*others, (rest, k)])
    return powers


def power_on_cycle(base: Expr, exponent: Expr) -> Expr:
    """The base has one sign there, but that is not known."""
    is_plain = exponent.is_Integer or in_real_symbols(base).is_nonnegative
    return power(base if is_plain else sympy.Abs(base, evaluate=False), exponent)


def _winds(rate: Fraction, jet: Jet, factor: Factor) -> bool:
    """An eigenvector for a complex eigenvalue has independent real and imaginary parts."""
    if rate.field.is_real(rate.numerator):
        return False
    turning = rate.real_and_imaginary()[1]
    is_real = rate.field.is_surely_real(turning.numerator)
    return is_real and any(jet.gradient(factor.function))
