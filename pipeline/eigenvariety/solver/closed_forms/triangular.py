"""Systems that fall into a cascade of equations, each in affine forms that are solved before it.

A step is a block that is linear up to a common factor, one linear or Bernoulli equation that the
earlier forms drive, a coordinate in a finite Koopman-invariant space, or a block whose speed alone
the earlier forms set. A linear equation may also run in logarithmic time. That covers the family X,
products of Riccati equations, and polynomial chains.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from math import prod
from typing import NamedTuple

from flint import fmpq

from eigenvariety.arithmetic.fields import Field, Fraction, cleared
from eigenvariety.arithmetic.linear.matrices import rank
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import content, dot
from eigenvariety.polynomials.terms import collect, degree_in
from eigenvariety.solver.closed_forms.descriptions import describe
from eigenvariety.solver.closed_forms.elementary import (
    Antiderivative,
    Elementary,
    Power,
    Quotient,
    Retimed,
    Value,
    evaluated,
    from_observables,
)
from eigenvariety.solver.closed_forms.linear import koopman_flow
from eigenvariety.solver.closed_forms.logarithmic import LogarithmicTime
from eigenvariety.solver.closed_forms.projective import (
    Block,
    EquationKind,
    Logarithm,
    modal_value,
    over_root,
    solve_projective,
)
from eigenvariety.solver.exponential_sums.sums import ExpSum, require
from eigenvariety.solver.variables import InitialValueProblem, composed, value_places

MAX_POWER = 12


class _IntegratingFactor(NamedTuple):
    """exp(rate·t) times the product of the sums above, over that of the sums below."""

    rate: Fraction
    above: list[ExpSum]
    below: list[ExpSum]


def _closure(system: System, place: int) -> list[int]:
    """The coordinates on which one depends, itself included."""
    found, rates = [place], dict(zip(system.places, system.rates, strict=True))
    for k in found:
        found += [other for other in rates if other not in found and rates[k].derivative(other)]
    return sorted(found)


def _is_incompressible(system: System, places: Sequence[int]) -> bool:
    """Whether the divergence is constant, as it is for every polynomial flow (Bass, Meisters)."""
    rates = dict(zip(system.places, system.rates, strict=True))
    return system.degree_of(sum(rates[k].derivative(k) for k in places)) <= 0


class _Cascade:
    """The forms that are solved so far. Form k is written as the unknown at ``places[k]``."""

    def __init__(self, problem: InitialValueProblem) -> None:
        self.problem, self.system, self.field = problem, problem.system, problem.field
        self.places = value_places(self.field)
        self.forms: list[Poly] = []
        self.blocks: list[Block] = []
        self.quotients: dict[int, Quotient] = {}  # the values that can drive an equation
        self.has_real_logarithms = True

    def add(self, forms: Sequence[Poly], block: Block) -> None:
        for place, (first, *others) in zip(
            self.places[len(self.forms) :], block.values, strict=False
        ):
            if isinstance(first, Quotient) and not others:
                self.quotients[place] = first
        if block.logarithm and not all(map(self.field.is_surely_real, forms)):
            self.has_real_logarithms = False
        self.forms += forms
        self.blocks.append(block)

    def _needs_more(self, forms: Sequence[Poly], rates: Iterable[Poly]) -> bool:
        """Whether the gradients at one point prove that the rates are no functions of the forms.

        Rewriting a rate in the forms shows that too, but with many parameters it may swell.
        """
        if len(forms) == self.system.dimension or not self.field.parameters:
            return False
        point = [fmpq(k * k + 2) for k in range(len(self.field.places))]
        polys = filter(self.field.is_rational, (*forms, *rates))
        rows = [[slope(*point) for slope in self.system.gradient(poly)] for poly in polys]
        return rank(rows) > len(forms)

    def rates(self, forms: Sequence[Poly]) -> dict[int, Fraction] | None:
        """The derivatives of new forms, if those and the earlier ones suffice to write them."""
        system, field, every = self.system, self.field, [*self.forms, *forms]
        if self._needs_more(every, map(system.derivative, forms)):
            return None
        symbols = [field.one, *map(field.ring.gen, self.places[: len(every)]), *system.coordinates]
        written = {}
        for relation in field.dependencies([field.one, *every, *system.coordinates]):
            last = max(k for k, entry in enumerate(relation) if entry)
            if last <= len(every):
                return None
            rest = dot(relation[:last], symbols[:last])
            written[system.places[last - len(every) - 1]] = Fraction(field, -rest, relation[last])
        rates = [composed(system.rate_of(form), written) for form in forms]
        if any(system.degree_of(rate.numerator) > 0 for rate in rates):
            return None
        return dict(zip(self.places[len(self.forms) :], rates, strict=False))

    def autonomous(self, forms: Sequence[Poly], rates: dict[int, Fraction]) -> Block | None:
        earlier = self.places[: len(self.forms)]
        if any(degree_in(rate.numerator, earlier) > 0 for rate in rates.values()):
            return None
        return solve_projective(rates, list(map(self.problem.at_start, forms)))

    def value_of(self, poly: Fraction, factors: Sequence[ExpSum] = ()) -> Quotient | None:
        used = [place for place in self.places if poly.numerator.derivative(place)]
        if not set(used) <= set(self.quotients):
            return None
        return evaluated(poly, {place: self.quotients[place] for place in used}, factors)

    def as_sum(
        self, poly: Fraction, above: Sequence[ExpSum], below: Sequence[ExpSum]
    ) -> ExpSum | None:
        """A polynomial in the forms, times and over some sums, if that has no denominator."""
        if (value := self.value_of(poly, above)) is None:
            return None
        value = Quotient(value.numerator, (*value.denominators, *below))
        value = value.reduced() if value.denominators else value
        return None if value.denominators else value.numerator

    def antiderivative(self, poly: Fraction) -> Antiderivative | None:
        """The integral of a polynomial in the forms, as far as known logarithms give it."""
        field = self.field
        known = [block.logarithm for block in self.blocks if block.logarithm]
        regular = {place for place, value in self.quotients.items() if not value.denominators}
        origin = dict.fromkeys(set(self.places) - regular, 0)
        polys = cleared(field, [*(slope for slope, _ in known), poly])[0]
        for *weights, last in field.dependencies([p - p.subs(origin) for p in polys]):
            if last:
                pairs = [
                    (Fraction(field, -w, last), k) for w, k in zip(weights, known, strict=True) if w
                ]
                rest = poly - sum(weight * slope for weight, (slope, _) in pairs)
                if (value := self.as_sum(rest, (), ())) is not None:
                    return Antiderivative(value.integral(), tuple((w, d) for w, (_, d) in pairs))
        return None

    def driven(self, forms: Sequence[Poly], rates: dict[int, Fraction]) -> Block | None:
        """v' = g v + e v^k, with k = 0 or k > 1, where the integrals are elementary."""
        if len(forms) > 1:
            return None
        ((place, rate),) = rates.items()
        coefficients = rate.coefficients_in(place, 2)
        growth, powers = coefficients[1], [k for k, c in enumerate(coefficients) if c and k != 1]
        if len(powers) > 1 or (exponent := self.antiderivative(growth)) is None:
            return None
        initial, power = ExpSum.of(self.field, self.problem.at_start(forms[0])), sum(powers)
        term, block = coefficients[power], None
        if (factor := _integrating_factor(exponent)) and power:
            block = self._bernoulli(factor, initial, term, power - 1, place)
        elif factor:
            block = self._variation_of_constants(factor, initial, term)
        if block:
            (value,) = block.values[0]
            if isinstance(value, Quotient):
                self._verify(place, rate, growth, exponent, value, initial)
            return block
        if not powers:
            return Block(EquationKind.SEPARABLE, [(Power(Quotient(initial), exponent),)], [])
        if not power and not growth and (area := self.antiderivative(term)):
            return Block(EquationKind.QUADRATURE, [(area, Quotient(initial))], [])
        return None

    def _variation_of_constants(
        self, factor: _IntegratingFactor, initial: ExpSum, source: Fraction
    ) -> Block | None:
        """v' = (h'/h) v + source has the solution h·(v0 + ∫ source/h), for the factor h."""
        field, (rate, above, below) = self.field, factor
        if (integrand := self.as_sum(source, below, above if source else ())) is None:
            return None
        area = (integrand * ExpSum.of(field, rate=-rate)).integral()
        top = prod(above, start=ExpSum.of(field, rate=rate)) * (initial + area)
        return Block(EquationKind.LINEAR, [(Quotient(top, tuple(below)),)], [])

    def _bernoulli(
        self, factor: _IntegratingFactor, initial: ExpSum, term: Fraction, index: int, place: int
    ) -> Block | None:
        """v' = (h'/h) v + term·v^(m + 1) has v0·h/d^(1/m), where d = 1 - m·v0^m ∫ term·h^m."""
        field, (rate, above, below) = self.field, factor
        if (integrand := self.as_sum(term, above * index, below * index)) is None:
            return None
        area = (integrand * ExpSum.of(field, rate=rate * index)).integral()
        d = area * initial**index * -index + 1
        top = Quotient(prod(above, start=ExpSum.of(field, rate=rate)) * initial, tuple(below))
        piece = over_root(top, d, index) if index > 1 else Quotient(top.numerator, (*below, d))
        logarithm = Logarithm(term * field.ring.gen(place) ** index * -index, d)
        return Block(
            EquationKind.BERNOULLI, [(piece,)], [Quotient(ExpSum.of(field), (d,))], logarithm
        )

    def retimed(self, forms: Sequence[Poly], rates: dict[int, Fraction]) -> Block | None:
        """v' = a f(v), with a in the earlier forms: the flow of f, at the integral of a."""
        field, places = self.field, list(rates)
        parts = (c for rate in rates.values() for c in collect(rate.numerator, places).values())
        speed = reduce(Poly.gcd, parts, field.zero)
        if degree_in(speed, self.places) <= 0:
            return None
        if (clock := self.antiderivative(Fraction(field, speed))) is None:
            return None
        own = {k: Fraction(field, r.numerator / speed, r.denominator) for k, r in rates.items()}
        if (block := self.autonomous(forms, own)) is None:
            return None
        values: list[Value] = [tuple(Retimed(p, clock) for p in value) for value in block.values]
        return Block(block.kind, values, [] if block.poles == [] else None, is_retimed=True)

    def logarithmic(self, forms: Sequence[Poly], rates: dict[int, Fraction]) -> Block | None:
        """v' = g v + e, driven by powers and logarithms of an earlier denominator 1 + b t."""
        field, ((place, rate), *others) = self.field, rates.items()
        if others or degree_in(rate.numerator, [place]) > 1:
            return None
        term, growth = rate.coefficients_in(place, 2)
        solved = (value for block in self.blocks for value in block.values)
        values = dict(zip(self.places, solved, strict=False))
        initial = ExpSum.of(field, self.problem.at_start(forms[0]))
        for block in self.blocks:
            time = block.logarithm and LogarithmicTime.of(block.logarithm.argument)
            if time and (piece := time.solve(growth, term, values, initial)):
                return Block(EquationKind.LOGARITHMIC, [(piece,)], [])
        return None

    def _verify(
        self,
        place: int,
        rate: Fraction,
        growth: Fraction,
        exponent: Antiderivative,
        value: Quotient,
        initial: ExpSum,
    ) -> None:
        """Substitution in v' = growth·v + ..., where ``exponent`` is the integral of the growth."""
        residual = value.derivative()
        if self.value_of(growth) is None:
            # It holds a root, as x² does for x = h/√d, and is known only through its logarithms.
            rate -= growth * self.field.ring.gen(place)
            slope = exponent.derivative().scaled(value.numerator * -1)
            below = (*slope.denominators, *value.denominators)
            residual = residual.plus(Quotient(slope.numerator, below))
        expected = evaluated(-rate, {**self.quotients, place: value})
        require(not residual.plus(expected).numerator)
        require(value.numerator.at_zero() == initial.at_zero() * value.denominator().at_zero())

    def steps(self, groups: Sequence[Sequence[Poly]]) -> Iterator[tuple[Sequence[Poly], Block]]:
        """The ways to go on, the plainest first."""
        closed = []
        for forms in groups:
            if len(self.forms) + len(forms) <= self.system.dimension and (
                rates := self.rates(forms)
            ):
                closed.append((forms, rates))
                if block := self.autonomous(forms, rates):
                    yield forms, block
        later = []
        for forms, rates in closed:
            if block := self.driven(forms, rates):
                if all(map(_is_quotient, block.values)):
                    yield forms, block
                else:
                    later.append((forms, block))
        yield from later
        system, field = self.system, self.field
        for place, x in zip(system.places, system.coordinates, strict=True):
            is_new = not field.dependencies([field.one, *self.forms, x])
            if is_new and _is_incompressible(system, _closure(system, place)):
                if modes := koopman_flow(self.problem, x):
                    yield [x], Block(EquationKind.KOOPMAN, [modal_value(modes)], [])
                elif len(_closure(system, place)) == system.dimension:
                    break
        for forms, rates in closed:
            if block := self.retimed(forms, rates) or self.logarithmic(forms, rates):
                yield forms, block


def _is_quotient(value: Value) -> bool:
    return all(isinstance(piece, Quotient) for piece in value)


def _integrating_factor(exponent: Antiderivative) -> _IntegratingFactor | None:
    """The exponential, if it is a quotient."""
    slope = exponent.regular.derivative()
    rate, above, below = slope.at_zero(), [], []
    if slope.derivative() or not rate.is_number():
        return None
    for weight, base in exponent.logarithms:
        if (power := weight.rational()) is None or power.q != 1 or abs(power) > MAX_POWER:
            return None
        above += [base] * int(power)
        below += [base] * -int(power)
    return _IntegratingFactor(rate, above, below)


def _linear_part(system: System, field: Field) -> list[Poly]:
    """A basis of the most linear forms that obey a linear system. No plane need show them."""
    forms = list(system.coordinates)
    while forms:
        relations = field.dependencies([field.one, *forms, *map(system.derivative, forms)])
        if len(relations) == len(forms):
            break
        forms = [field.reduce(dot(relation[-len(forms) :], forms)) for relation in relations]
    return [form / content([form]) for form in forms]


def _groups(system: System, field: Field, planes: Sequence[Poly]) -> list[list[Poly]]:
    """The forms to try: coordinates and the linear part, alone or together, and those of planes."""
    origin = dict.fromkeys(system.places, 0)
    normals = [field.monic(plane - plane.subs(origin)) for plane in planes]
    singles = [*system.coordinates, *(form / content([form]) for form in normals), *planes]
    singles += (linear := _linear_part(system, field))
    closures = sorted({tuple(_closure(system, place)) for place in system.places}, key=len)
    groups = [[form] for form in {str(form): form for form in singles}.values()]
    together = [*(list(map(field.ring.gen, places)) for places in closures), linear]
    return groups + [forms for forms in together if forms[1:]]


def solve_triangular(problem: InitialValueProblem, planes: Sequence[Poly]) -> Elementary | None:
    """``planes`` are invariant hyperplanes, which show the forms that may obey an equation."""
    system, field = problem.system, problem.field
    cascade, groups = _Cascade(problem), _groups(system, field, planes)
    poles: list[Quotient] | None = []
    while len(cascade.forms) < system.dimension:
        for forms, block in cascade.steps(groups):
            is_real = cascade.has_real_logarithms and all(map(field.is_surely_real, forms))
            if is_real or all(map(_is_quotient, block.values)):
                break
        else:
            return None
        cascade.add(forms, block)
        rest = ([form for form in group if form not in forms] for group in groups)
        groups = list({str(group): group for group in rest if group}.values())
        if block.poles is None or poles is None:
            poles = None
        elif all(map(field.is_real, cascade.forms)):
            poles += block.poles
    values = [value for block in cascade.blocks for value in block.values]
    return from_observables(system, describe(cascade.blocks), cascade.forms, values, poles)
