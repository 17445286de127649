"""The equilibria, as the fields of an answer."""

from functools import partial
from math import prod
from typing import Any

import sympy
from flint import acb, ctx
from sympy import Expr

from eigenvariety.arithmetic.fields import Field, Fraction
from eigenvariety.odes import System
from eigenvariety.polynomials.operations import substitute
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.answer import Eigenpair, Equilibrium, LimitCycle
from eigenvariety.solver.eigenfunctions import Spectrum
from eigenvariety.solver.equilibria.cycles import limit_cycles
from eigenvariety.solver.equilibria.finder import Equilibria, Sets
from eigenvariety.solver.equilibria.jacobian import (
    enclosed_eigenvalues,
    exact_eigenvalues,
    jacobian_at,
)
from eigenvariety.solver.equilibria.local import exact_point, in_one_field, jet_at, may_vanish
from eigenvariety.solver.equilibria.points import RestPoint
from eigenvariety.solver.equilibria.principal import (
    Factor,
    Jet,
    Monomial,
    factors_of,
    principal_eigenfunctions,
)
from eigenvariety.solver.numerics.orbits import DIGITS, decimal
from eigenvariety.solver.output.expressions import Writer, power, product_of, real_number
from eigenvariety.solver.output.symbols import Symbols
from eigenvariety.solver.variables import Point

MAX_EXACT_DEGREE = 4  # the product of the coordinates' degrees, for eigenvalues in square roots
PRECISION = 256
MAX_EIGENVALUE_TERMS = 20


def equilibrium_fields(
    finder: Equilibria, symbols: Symbols, spectrum: Spectrum | None = None
) -> dict[str, Any]:
    """With a spectrum, they get principal eigenfunctions, and limit cycles are sought."""
    system, principal = finder.system, _Principal(spectrum, symbols)
    if system.coefficients.is_number_field:
        found, larger = finder.among_the_reals()
        points = [_in_numbers(system, rest, principal) for rest in found]
    else:
        points, larger = _with_parameters(system, principal)
    write = Writer(system.coefficients, symbols)
    sets = [tuple(map(write.poly, equations)) for equations in larger]
    return {
        "equilibria": tuple(points),
        "equilibrium_curves": tuple(first for first, *others in sets if not others),
        "equilibrium_sets": tuple(equations for equations in sets if equations[1:]),
        "limit_cycles": () if larger else principal.limit_cycles(),
    }


class _Principal:
    """Finds and writes them point by point, and notes which invariants pass through each."""

    def __init__(self, spectrum: Spectrum | None, symbols: Symbols) -> None:
        self.spectrum, self.symbols = spectrum, symbols
        self.factors = factors_of(spectrum) if spectrum and spectrum.invariants else []
        self._write: Writer | None = None  # It remembers what it has written.
        # For each factor, the equilibria that may lie on it: True for a focus that it winds about.
        self.met: list[list[bool]] = [[] for _ in self.factors]

    def at_rest(self, rest: RestPoint, system: System) -> list[Monomial]:
        if not (spectrum := self.spectrum):
            return []
        if not spectrum.field.is_number_field:  # as when the initial point has parameters
            return self.at(exact_point(rest, system.coefficients))
        if rest.is_rational or any(may_vanish(factor, rest, spectrum) for factor in self.factors):
            return self.at(exact_point(rest, spectrum.field))
        return []

    def at(self, point: Point) -> list[Monomial]:
        if not (self.spectrum and self.factors):
            return []
        point, factors = in_one_field(point, self.factors)
        jet = jet_at(point)
        for met, factor in zip(self.met, factors, strict=True):
            if factor is None or not (factor.is_exponential or jet.value(factor.function)):
                rate = factor and jet.value(factor.cofactor)
                met.append(bool(factor and rate and _winds(rate, jet, factor)))
        return list(principal_eigenfunctions(list(filter(None, factors)), jet))

    def written(
        self, monomial: Monomial, values: dict[int, Expr] | None = None, *, on_cycle: bool = False
    ) -> Eigenpair:
        """On a cycle, the base of a fractional power has one sign, but that is not known."""
        field = monomial.eigenvalue.field
        roots = self.spectrum.roots if self.spectrum else ()
        if not self._write or self._write.field is not field or values:
            named = [root for root in roots if root.name in field.places]
            self._write = Writer(field, self.symbols, named, values)
        write = self._write
        powers = []
        for base, exponent in monomial.powers:
            if (k := exponent.rational()) is not None and k.q == 1:
                powers.append((write.fraction(base), int(k)))
                continue
            shown = write.fraction(base)
            if on_cycle and not _is_sum_of_squares(base):
                shown = sympy.Abs(shown, evaluate=False)
            powers.append((power(shown, write.fraction(exponent)), 1))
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
        clear = [factor for factor, met in explicit if not (met or factor.is_exponential)]
        winding = [factor for factor, met in explicit if met == [True]]
        write, written = Writer(spectrum.field, self.symbols), partial(self.written, on_cycle=True)
        return tuple(
            LimitCycle(write.fraction(curve), written(amplitude), phase and written(phase))
            for curve, amplitude, phase in limit_cycles([f for f, _ in explicit], clear, winding)
        )


def _is_sum_of_squares(base: Fraction) -> bool:
    terms = base.numerator.terms()
    return all(c > 0 and not any(k % 2 for k in exponents) for exponents, c in terms)


def _winds(rate: Fraction, jet: Jet, factor: Factor) -> bool:
    """An eigenvector for a complex eigenvalue has independent real and imaginary parts."""
    turning = rate.real_and_imaginary()[1]
    is_real = rate.field.is_surely_real(turning.numerator)
    return bool(turning) and is_real and any(jet.gradient(factor.function))


def _in_numbers(system: System, rest: RestPoint, principal: _Principal) -> Equilibrium:
    """The eigenvalues are exact where that is short. The slowest to decay come first."""
    monomials, exact = principal.at_rest(rest, system), None
    is_placed = all(m.eigenvalue.field.is_embedded and m.eigenvalue.is_number() for m in monomials)
    if is_placed:
        monomials.sort(key=lambda monomial: _by_growth(monomial.eigenvalue.ball()))
    pairs = tuple(map(principal.written, monomials))
    if is_placed and len(pairs) == system.dimension:
        eigenvalues = tuple(pair.eigenvalue for pair in pairs)
    elif prod(root.polynomial.degree() for root in rest.point) <= MAX_EXACT_DEGREE and (
        (exact := exact_eigenvalues(jacobian_at(system, exact_point(rest, system.coefficients))))
        and are_short(exact)
    ):
        exact.sort(key=lambda value: _by_growth(value.ball()))
        eigenvalues = tuple(map(Writer(exact[0].field, principal.symbols).fraction, exact))
    else:
        with ctx.workprec(PRECISION):
            balls = sorted(enclosed_eigenvalues(system, rest.balls), key=_by_growth)
            eigenvalues = tuple(map(_in_decimals, balls))
    place, decimals = tuple(map(real_number, rest.point)), tuple(map(decimal, rest.balls))
    equilibrium = Equilibrium(place, decimals, rest.kind, rest.stability)
    return equilibrium.with_eigenvalues(eigenvalues, pairs)


def _by_growth(value: acb) -> tuple[float, float]:
    return -float(value.real), -float(value.imag)


def _in_decimals(ball: acb) -> Expr:
    real, imaginary = (sympy.Float(decimal(part), DIGITS) for part in (ball.real, ball.imag))
    return real + sympy.I * imaginary


def _with_parameters(system: System, principal: _Principal) -> tuple[list[Equilibrium], Sets]:
    from eigenvariety.solver.equilibria.general import general_equilibria  # It loads the engine.

    found, larger = general_equilibria(system)
    points, symbols = [], principal.symbols
    for point, eigenvalues, (kind, stability) in found:
        field = point[0].field
        with ctx.workprec(PRECISION):
            decimals = tuple(decimal(x.ball().real) for x in point if field.is_embedded)
        short = eigenvalues if eigenvalues and are_short(eigenvalues) else []
        monomials = principal.at(point)
        for values in each_root(field, symbols):
            coordinates = tuple(map(Writer(field, symbols, values=values).fraction, point))
            written = tuple(Writer(v.field, symbols, values=values).fraction(v) for v in short)
            pairs = tuple(principal.written(monomial, values) for monomial in monomials)
            equilibrium = Equilibrium(coordinates, decimals, kind, stability)
            points.append(equilibrium.with_eigenvalues(written or None, pairs))
    return points, larger


def each_root(field: Field, symbols: Symbols) -> list[dict[int, Expr]]:
    """The values of a point's one generator of degree above 2, if it has one."""
    for place, relation in field.steps()[field.base_height + 1 :]:
        if (size := degree_in(relation, [place])) > 2:
            minimal = substitute(relation, {place: field.scratch})
            return [{place: Writer(field, symbols).root(minimal, k)} for k in range(size)]
    return [{}]


def are_short(eigenvalues: list[Fraction]) -> bool:
    field = eigenvalues[0].field
    radicands = field.relations[field.base_height :]
    parts = [*radicands, *(part for v in eigenvalues for part in (v.numerator, v.denominator))]
    return max(map(len, parts)) <= MAX_EIGENVALUE_TERMS
