"""The search on a lift: candidates for the P and the h of the one linear system."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import islice
from math import prod

from flint.utils.flint_exceptions import DomainError
from sympy import Expr, Symbol

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields import Field, Fraction, adjoin, cleared
from eigenvariety.arithmetic.linear.modular import Array
from eigenvariety.errors import LimitReached
from eigenvariety.odes import System
from eigenvariety.odes.lifting.lift import Lift, Root
from eigenvariety.odes.lifting.model import CIRCULAR
from eigenvariety.polynomials import Poly, convert
from eigenvariety.polynomials.operations import substitute
from eigenvariety.polynomials.sympy_parts import holds
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.darboux.cofactors import Cofactor
from eigenvariety.solver.darboux.search import darboux_polynomials
from eigenvariety.solver.darboux.solutions import Generator, Solution
from eigenvariety.solver.eigenfunctions.splitting import Splitting
from eigenvariety.solver.models.combinations import Ansatz, Combinations
from eigenvariety.solver.models.forms import LogSum, logarithm_of

MAX_CLEARED_TERMS = 2000  # of the common denominator
MAX_CONJUGATES = 2  # beyond square roots, only the product of the conjugates is used
MAX_FACTORS = 5  # of h
POLYNOMIAL_DEGREE = 4  # of g, where h is 1
# For each power of the product of the invariants as h, how far g may pass h in degree.
LADDER = {1: 2, 2: 4, 3: 8}
FIRST_RUNGS = 2  # those that are tried before the search


class Flow:
    """A vector field on its lift."""

    def __init__(
        self, field: Mapping[Symbol, Expr], budget: Budget, half_angles: bool = False
    ) -> None:
        self.lift = lift = Lift(list(field), field.values(), half_angles=half_angles)
        self.budget, self.zero = budget, Fraction(lift.field, 0)
        gradients = (lift.gradients[name].items() for name in lift.names)
        self.rates = [sum((d * lift.values[j] for j, d in row), self.zero) for row in gradients]

    @cached_property
    def divergence(self) -> Fraction:
        rates = self.lift.values[: self.lift.dimension]
        slopes = (self.lift.gradient(f).get(j, self.zero) for j, f in enumerate(rates))
        return sum(slopes, self.zero)

    @cached_property
    def seeds(self) -> list[Poly]:
        """The factors that the lift itself suggests: where it is singular, its generators, the
        asymptotes of its relations, and the coordinates that divide their rates.
        """
        lift, field = self.lift, self.lift.field
        polys = [value.denominator for value in (*self.rates, *lift.values)]
        polys += (root.radicand for root in lift.roots)
        polys += (poly for root in lift.roots for poly in _asymptotes(lift, root))
        for name, rate in zip(lift.names, self.rates, strict=True):
            unknown = field.variable(name)
            if not (lift.meanings[name].is_Symbol and rate.numerator % unknown):
                polys.append(unknown)
        polys += [lift.values[0].numerator] if lift.dimension == 1 else []
        distinct = {str(poly): poly for poly in polys if not poly.is_constant()}
        factors = (factor for poly in distinct.values() for factor, _ in poly.factor()[1])
        return list({str(f): f for f in factors if not field.is_number(f)}.values())

    def combinations(self, field: Field) -> Combinations:
        """Stages in the lift's own field share theirs, with all that it has evaluated."""
        return self._own_combinations if field is self.lift.field else self._combinations(field)

    @cached_property
    def _own_combinations(self) -> Combinations:
        return self._combinations(self.lift.field)

    def _combinations(self, field: Field) -> Combinations:
        lift, values = self.lift, [*self.rates, self.zero + 1]
        values += [-self.divergence] if lift.dimension == 2 else []
        values = values if field is lift.field else [value.over(field) for value in values]
        size = len(self.rates)
        return Combinations(lift, field, values[:size], values[size:], self.budget)

    def stages(self, degree: int) -> Iterator[tuple[int, "Stage | None"]]:
        """Before the search, and after each degree. A degree that brings nothing has no stage."""
        yield 0, Stage(self, self.lift.field, [], [], FIRST_RUNGS)
        if degree == 1 and self._has_only_seeds():
            yield 1, Stage(self, self.lift.field, [], [])
            return
        system, count = self._system(), -1
        if system.dimension == 1:
            yield 1, self._stage(system, *_on_line(system))
            yield from ((higher, None) for higher in range(2, degree + 1))
            return
        for darboux in darboux_polynomials(system, degree, self.budget):
            found = darboux.generators
            is_new = len(found) > count
            yield darboux.degree, self._stage(system, *_by_conjugates(found)) if is_new else None
            count = len(found)

    def _has_only_seeds(self) -> bool:
        """Whether a search on a line can add nothing, by Liouville's theorem.

        Without relations, a logarithm there is that of a factor of some rate. A factor that is
        linear in an unknown does not split.
        """
        lift = self.lift
        if lift.dimension > 1 or lift.roots or len(lift.names) == 1:
            return False
        places = [lift.field.places[name] for name in lift.names]
        others = (factor for rate in self.rates for factor, _ in rate.numerator.factor()[1])
        degrees = ([factor.degrees()[k] for k in places] for factor in (*self.seeds, *others))
        return all(1 in row or not any(row) for row in degrees)

    def _system(self) -> System:
        """The orbits, without denominators, in the unknowns on which some rate depends."""
        lift = self.lift
        used = {name for rate in self.rates for name in lift.names_in(rate)} or {lift.names[0]}
        rates = {name: r for name, r in zip(lift.names, self.rates, strict=True) if name in used}
        below = {str(f): len(f) for r in rates.values() for f, _ in r.denominator.factor()[1]}
        if prod(below.values()) > MAX_CLEARED_TERMS and len(below) > MAX_FACTORS:
            raise LimitReached(f"the denominators may pass {MAX_CLEARED_TERMS:,} terms")
        return System(tuple(rates), tuple(cleared(lift.field, list(rates.values()))[0]), lift.field)

    def _stage(self, system: System, few: Sequence[Generator], whole: Sequence[Poly]) -> "Stage":
        """The generators are split into their conjugates, and the other invariants are not."""
        split = Splitting(system, few, self.budget)
        groups = [group for group in split.conjugates if not split.is_named(group[0])]
        norms = [split.powers(dict.fromkeys(group, 1))[0][0] for group in groups]
        factors = [split.invariants[k].polynomial for group in groups for k in group]
        whole = [split.primitive(convert(poly, split.field.ring)) for poly in whole]
        is_complex = not all(map(split.field.is_real, factors))
        is_larger = split.field.relations or split.roots or is_complex
        field = split.field if is_larger else self.lift.field
        norms, factors = (
            [convert(p, field.ring) for p in (*ps, *whole)] for ps in (norms, factors)
        )
        return Stage(self, field, norms, factors)


def _asymptotes(lift: Lift, root: Root) -> Iterator[Poly]:
    """One for each unknown in which the relation is a hyperbola, as in Euler's substitution."""
    for name in lift.names if root.degree == 2 else ():
        place = lift.field.places[name]
        if root.radicand.degrees()[place] == 2:
            slope = root.radicand.derivative(place)
            with suppress(DomainError):  # unless the leading coefficient is a square
                yield (2 * slope.derivative(place)).sqrt() * lift.field.variable(root.name) + slope


def _by_conjugates(generators: Sequence[Generator]) -> tuple[list[Generator], list[Poly]]:
    """Those with few, and the norms of the others."""
    few = [g for g in generators if g.cofactor.conjugates <= MAX_CONJUGATES]
    many = (g for g in generators if g.cofactor.conjugates > MAX_CONJUGATES)
    return few, [g.cofactor.field.rationalise(g.polynomial)[1] for g in many]


def _on_line(system: System) -> tuple[list[Generator], list[Poly]]:
    """The same in one variable, where the invariants are the factors of the rate."""
    system, few, whole = system.in_field(), [], []
    (rate,), (x,) = system.rates, system.coordinates
    for factor in [factor for factor, _ in rate.factor()[1]] if rate else [x]:
        if 1 < system.degree_of(factor) <= MAX_CONJUGATES:
            field = system.coefficients.copy()
            root = adjoin(field, substitute(factor, {system.places[0]: field.scratch}))
            line = Solution(root.denominator * x - root.numerator, {})
            cofactor = (Fraction(field, rate) / (x - root)).in_lowest_terms()
            few.append(Generator(Cofactor(cofactor), 1, (line,)))
        elif system.degree_of(factor):
            whole.append(factor)
    return few, whole


class Stage:
    """The linear system with the invariants found so far: over the base, and in their factors."""

    def __init__(
        self,
        flow: Flow,
        field: Field,
        norms: list[Poly],
        factors: list[Poly],
        rungs: int | None = None,
    ) -> None:
        self.rungs = rungs
        self.flow, self.field, lift = flow, field, flow.lift
        norms, factors = ([p for p in ps if lift.reduced(p, field)] for ps in (norms, factors))
        seeds = [convert(seed, field.ring) for seed in flow.seeds]
        seeds = [seed for seed in seeds if all(norm % seed for norm in norms)]
        self.choices = [sorted(seeds + norms, key=len)]
        self.choices += [sorted(seeds + factors, key=len)] if len(factors) > len(norms) else []
        self.solver = flow.combinations(field)
        self._norms, self._seeds = norms, seeds
        self.gradients: list[Array] = []

    @cached_property
    def poles(self) -> list[Poly]:
        """The invariants, with any seed that may be one modulo the relations."""
        seeds = (s for s in self._seeds if self.flow.lift.roots or self.solver.is_invariant(s))
        return sorted([*self._norms, *seeds], key=lambda poly: degree_in(poly, self.solver.places))

    def ladder(self) -> Iterator[Ansatz]:
        """From the plainest to the largest."""
        for h, excess in islice(self._rungs(), self.rungs):
            for bases in self.choices:
                yield from self.solver.ansatzes(bases, h, excess)

    def _rungs(self) -> Iterator[tuple[Poly, int]]:
        """Each h, and how far g may pass it in degree."""
        lift, field = self.flow.lift, self.field
        yield field.one, POLYNOMIAL_DEGREE
        product = prod(self.poles[:MAX_FACTORS], start=field.one)
        if lift.dimension == 1:
            # The poles of an integral are those of its integrand, each of one order less.
            rate = lift.values[0].over(field)
            h = rate.numerator / field.parameter_content([rate.numerator])
            yield h, max(2, degree_in(rate.denominator, self.solver.places) + 2)
        if self.poles:
            powers = [2] if lift.dimension == 1 else LADDER
            yield from ((product**power, LADDER[power]) for power in powers)
        if lift.dimension > 1 and len(self.poles) > 1:
            yield from ((pole**2, 4) for pole in self.poles[:MAX_FACTORS])

    def first_integrals(self, ansatz: Ansatz) -> Iterator[LogSum]:
        """Those that are independent of the ones that this stage has given."""
        return self.solver.first_integrals(ansatz, self.gradients)

    def _with_derivative(self, ansatz: Ansatz, target: int) -> LogSum | None:
        found = self.solver.for_target(ansatz, target)
        return self.solver.written(found).real() if found else None

    def time_function(self) -> LogSum | None:
        """One whose derivative along the flow is 1."""
        return next(filter(None, (self._with_derivative(a, 0) for a in self.ladder())), None)

    def log_of_factor(self, ansatz: Ansatz) -> LogSum | None:
        """That of an integrating factor, in the plane."""
        return self._with_derivative(ansatz, 1)

    def integral_from(self, log_of_factor: LogSum) -> LogSum | None:
        """An integrating factor over a rational one, whose zeros are the poles of the rates."""
        flow, lift = self.flow, self.flow.lift
        solver, (rates, h) = flow.combinations(lift.field), cleared(lift.field, lift.values)
        degree = max(degree_in(rate, solver.places) for rate in rates)
        for ansatz in solver.ansatzes((), h, degree + 1 - degree_in(h, solver.places)):
            if found := solver.in_kernel(ansatz._replace(cofactor=flow.divergence)):
                function = logarithm_of(lift, found.rest).plus(log_of_factor)
                # Modulo relations, factors that should cancel need not be seen to.
                return None if lift.roots and function.logs[1:] else function
        return None


def has_angle(expression: Expr) -> bool:
    return holds(expression, *CIRCULAR)
