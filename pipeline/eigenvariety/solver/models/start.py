"""A model with values for its parameters, and the point from which it starts."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import chain

import sympy
from sympy import Expr, Integral, Symbol

from eigenvariety.arithmetic.fields.field import is_pi
from eigenvariety.errors import InputError
from eigenvariety.odes import System
from eigenvariety.odes.formulas import Formula
from eigenvariety.odes.lifting.model import Model
from eigenvariety.polynomials.sympy_parts import holds, is_finite, symbols_in
from eigenvariety.polynomials.sympy_products import substituted
from eigenvariety.solver.output.expressions import Writer
from eigenvariety.solver.output.symbols import Symbols
from eigenvariety.solver.problem import Problem
from eigenvariety.solver.statement import initial_time
from eigenvariety.solver.variables import InitialValueProblem


@dataclass(frozen=True)
class Started:
    """``start`` has the initial value of each variable, and of the time."""

    model: Model
    start: dict[Symbol, Expr]

    @staticmethod
    def of_polynomial(given: InitialValueProblem, symbols: Symbols) -> "Started":
        system, write = given.system, Writer(given.field, symbols)
        state = tuple(symbols[name] for name in system.state)
        rates = tuple(write.poly(rate, system.denominator) for rate in system.rates)
        point = dict(zip(state, map(write.fraction, given.start), strict=True))
        return Started(Model(state, rates, write.t), {write.t: sympy.S.Zero} | point)

    @staticmethod
    def of(problem: Problem) -> "Started":
        model, typed = problem.statement.model, problem.statement.system
        if model is None:
            pi = dict.fromkeys(filter(is_pi, problem.parameters), sympy.pi)
            symbols = in_plain_state(typed, problem.symbols()).with_names(pi)
            return Started.of_polynomial(problem.given, symbols)
        if problem.bound:
            raise InputError("for a system that is not polynomial, give formulas with --set")
        symbols, names = problem.symbols(), typed.parameters
        pi = {symbols[name]: sympy.pi for name in problem.parameters if is_pi(name)}
        write = Writer(problem.locus.field, symbols)
        formulas = map(Formula.of, typed.ring.gens()[typed.dimension :])
        values = {
            Symbol(name): write.fraction(problem.locus.value(formula)).xreplace(pi)
            for name, formula in zip(names, formulas, strict=True)
        }
        write = Writer(problem.given.field, symbols)  # A point of symbols has a field of its own.
        point = (write.fraction(value).xreplace(pi) for value in problem.given.start)
        moment = values[initial_time(model)] if model.is_singular_at_zero else sympy.S.Zero
        start = {model.time: moment} | dict(zip(model.state, point, strict=True))
        started = Started(model.with_values(values), start)
        started._check()
        return started

    def _check(self) -> None:
        if not all(map(is_finite, self.model.rates)):
            raise InputError("a denominator of the system is zero at these values")
        for edge in self.model.edges:
            value = at(edge, self.start)
            if any(holds(term, sympy.Add) for term in sympy.Add.make_args(value)):
                value = value.expand()
            if value == 0 or not is_finite(value):
                shown = str(edge).replace("**", "^")
                raise InputError(f"the system is singular at the initial point, where {shown} = 0")
        for x, rate in zip(self.model.state, self.model.rates, strict=True):
            if self._has_number(rate) and at(rate, self.start).evalf(30).is_real is False:
                raise InputError(f"{x}' is not real at the initial point")

    def _has_number(self, function: Expr) -> bool:
        """At the start."""
        return all(self.start.get(s, s).is_number for s in symbols_in(function))

    @cached_property
    def is_numerical(self) -> bool:
        if not all(map(self._has_number, self.model.rates)):
            return False
        values = chain(self.start.values(), (at(rate, self.start) for rate in self.model.rates))
        return all(value.is_number and value.is_real is not False for value in values)


def in_plain_state(system: System, symbols: Symbols) -> Symbols:
    """The caller's variables may be functions of the time, which a lift does not take."""
    functions = (name for name in system.state if not symbols[name].is_Symbol)
    return symbols.with_names({name: Symbol(name) for name in functions})


def at(expression: Expr, point: dict[Symbol, Expr]) -> Expr:
    """The value at a point, where an integral from that point is zero."""
    return expression if expression.is_Rational else _at(expression, tuple(point.items()))


@lru_cache(maxsize=1024)
def _at(expression: Expr, point: tuple[tuple[Symbol, Expr], ...]) -> Expr:
    def is_empty(part: Expr) -> bool:
        return isinstance(part, Integral) and part.limits[-1][1] == part.limits[-1][2]

    value = substituted(expression, dict(point))
    return value.replace(is_empty, lambda _: sympy.S.Zero) if holds(value, Integral) else value
