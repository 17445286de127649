"""The rule for solutions, for a polynomial system whose search is done."""

import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

import sympy
from sympy import Expr, Symbol

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.errors import LimitReached
from eigenvariety.odes import System
from eigenvariety.polynomials.sympy_parts import holds, is_finite
from eigenvariety.solver.closed_forms.integrating_factor import integrating_factor
from eigenvariety.solver.deadline import run_until
from eigenvariety.solver.eigenfunctions import Product, Spectrum
from eigenvariety.solver.models.clocks import time_function
from eigenvariety.solver.models.forms import LogSum
from eigenvariety.solver.models.outcome import Outcome
from eigenvariety.solver.models.polar import in_polar_form
from eigenvariety.solver.models.primitives import integral, potential
from eigenvariety.solver.models.solutions import Steps
from eigenvariety.solver.models.start import Started, at, in_plain_state
from eigenvariety.solver.output.expressions import Writer
from eigenvariety.solver.output.symbols import Symbols
from eigenvariety.solver.variables import InitialValueProblem

MAX_VARIABLES = 6
SECONDS = 5


class Rule:
    """Its expressions are in plain symbols for the state; ``written`` gives the caller's own."""

    def __init__(
        self,
        given: InitialValueProblem,
        spectrum: Spectrum,
        symbols: Symbols,
        deadline: float | None,
    ) -> None:
        self.given, self.spectrum, self.symbols, self.deadline = given, spectrum, symbols, deadline
        self.is_late = False  # whether it used up its own seconds

    @cached_property
    def plain(self) -> Symbols:
        return in_plain_state(self.given.system, self.symbols)

    @cached_property
    def write(self) -> Writer:
        return Writer(self.spectrum.field, self.plain)

    def written(self, expression: Expr) -> Expr:
        pairs = ((self.plain[name], self.symbols[name]) for name in self.given.system.state)
        return expression.xreplace({plain: own for plain, own in pairs if plain != own})

    @cached_property
    def problem(self) -> Started:
        return Started.of_polynomial(self.given, self.plain)

    @cached_property
    def factor(self) -> Expr | None:
        """An integrating factor, in the plane."""
        if self.given.system.dimension != 2:
            return None
        found = integrating_factor(self.spectrum, Budget(self.deadline))
        if not found:
            return None
        # An arctangent would jump on a whole line, and complex powers only on half of it.
        real = self._logarithm(found).real()
        return self.write.product(found) if holds(real.rest, sympy.atan) else real.exponential

    @cached_property
    def _functions(self) -> list[Product]:
        """The checks would take a named root for a free parameter."""

        def is_plain(function: Product) -> bool:
            bases = (base for base, _ in function.powers)
            return self.spectrum.is_explicit(*bases, function.eigenvalue.numerator)

        return list(filter(is_plain, self.spectrum.chart))

    def _constants(self) -> Iterator[LogSum]:
        """Functions of the state and the time that are constant along the orbit."""
        write, at_start = self.write, self.given.over(self.spectrum.system).at_start
        if not self.given.is_general:
            curves = (invariant.polynomial for invariant in self.spectrum.invariants)
            through = (p for p in curves if self.spectrum.is_explicit(p) and not at_start(p))
            yield from (LogSum((), write.poly(curve)) for curve in through)
        for function in self._functions:
            below = function.argument.denominator
            if not all(map(at_start, (below, *(base for base, _ in function.powers)))):
                continue
            yield self._as_constant(function)

    def _as_constant(self, function: Product) -> LogSum:
        write = self.write
        if function.is_rational and not function.eigenvalue:
            return LogSum((), write.product(function))
        decay = LogSum((), -write.fraction(function.eigenvalue) * write.t)
        return self._logarithm(function).plus(decay).real()

    def _logarithm(self, function: Product) -> LogSum:
        write = self.write
        logs = (
            (sympy.Integer(k) if isinstance(k, int) else write.fraction(k), write.poly(base))
            for base, k in function.powers
        )
        return LogSum(tuple(logs), write.fraction(function.argument))

    def eigenfunction(self) -> Expr | None:
        """For the eigenvalue 1, by a quadrature on the level sets, where those are the orbits."""
        size, chart = self.given.system.dimension, self.spectrum.chart
        if any(f.eigenvalue for f in chart) or not 0 < len(self._functions) == size - 1:
            return None
        if size > MAX_VARIABLES or self.given.field.bound():
            return None
        model, end = self.problem.model, self._end()
        integrals = list(map(self._as_constant, self._functions))
        with suppress(LimitReached):
            clock = run_until(end, lambda: time_function(model, integrals, Budget(end)))
            return clock.exponential if clock else None
        return None

    def _end(self) -> float:
        own_end = time.monotonic() + SECONDS
        return min(own_end, self.deadline or own_end)

    @cached_property
    def _rational(self) -> list[Symbol]:
        """The variables in which the factor is so. In others an antiderivative is seldom found."""
        factor = self.factor or sympy.S.One
        return [x for x in self.problem.model.state if factor.is_rational_function(x)]

    @cached_property
    def potential(self) -> LogSum | None:
        """The first integral that the factor gives, if the search has none."""
        if self.spectrum.first_integrals or self.factor is None or self.given.field.bound():
            return None
        if self.factor.has(sympy.CRootOf) and not _coupling(self.given.system):
            return None  # The steps give a shorter one.
        problem = self.problem
        field, budget = problem.model.field, Budget(self.deadline)
        if not is_finite(first := at(self.factor, problem.start)) or first == 0:
            return None
        return potential(self.factor, field, problem.start, budget, self._rational)

    @property
    def is_opaque(self) -> bool:
        """Whether the ``potential`` is an integral in both variables, which no step can invert."""
        return self.potential is not None and not self._rational

    def _for_any_parameters(self) -> Outcome | None:
        """A step would take a bound parameter for a free one, and might divide by its equation."""
        (x, rate), *others = self.problem.model.field.items()
        if others:
            return None
        relation = integral(1 / rate, x, self.problem.start) - self.write.t
        return Outcome(None, (relation,)).checked(self.problem)

    def _in_polar_form(self, budget: Budget) -> Outcome | None:
        given = self.given.over(self.spectrum.system)
        if not (polar := in_polar_form(given, self.spectrum.hyperplanes(), self.plain)):
            return None
        found = Steps(polar.problem, [], budget).outcome()
        if not (found and found.solution):
            return None
        solution = dict(zip(self.problem.model.state, polar.solution(found.solution), strict=True))
        return Outcome(solution, (), f"in polar coordinates, {found.description}").checked(
            self.problem
        )

    def outcome(self) -> Outcome | None:
        """It declines at once unless there are enough functions to leave a triangular system."""
        system = self.given.system
        if system.dimension > MAX_VARIABLES:
            return None
        end = self._end()

        def work() -> Outcome | None:
            if self.given.field.bound():
                return self._for_any_parameters()
            if system.dimension == 2 and (found := self._in_polar_form(Budget(end))):
                return found
            constants = [*self._constants(), *filter(None, [self.potential])]
            is_abel = system.dimension == 2 and self.given.is_general and self.factor is None
            if len(constants) * (not is_abel) < _coupling(system):
                return None
            steps = Steps(self.problem, constants, Budget(end))
            return steps.outcome(takes_steps=not (self.is_opaque and _coupling(system)))

        try:
            return run_until(end, work)
        except LimitReached:
            Budget(self.deadline).check()
            self.is_late = True
            return None


def _coupling(system: System) -> int:
    """How many variables depend on an earlier one that depends on them: 0 if it is triangular."""
    pairs = zip(system.places, system.rates, strict=True)
    needs = {k: {j for j in system.places if rate.degrees()[j] > 0} for k, rate in pairs}
    for middle, further in needs.items():
        for needed in needs.values():
            needed |= further if middle in needed else set()
    return sum(any(j < k and k in needs[j] for j in needed) for k, needed in needs.items())
