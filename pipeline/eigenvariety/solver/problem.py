"""What ``solve`` is asked: a system within its limits, in the caller's own symbols."""

import time as clock
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf
from pathlib import Path

from flint import fmpq
from sympy import Expr, Pow, Rational

from eigenvariety.arithmetic.fields import Field, Fraction
from eigenvariety.arithmetic.fields.field import is_pi
from eigenvariety.errors import InputError
from eigenvariety.odes import System
from eigenvariety.odes.formulas import Formula, value_of
from eigenvariety.odes.locus import Locus, components, substitution
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.names import natural_order
from eigenvariety.polynomials.operations import content, coprime
from eigenvariety.solver.output.expressions import Writer
from eigenvariety.solver.output.symbols import Symbols
from eigenvariety.solver.statement import TypedProblem
from eigenvariety.solver.variables import (
    TIME,
    InitialValueProblem,
    Point,
    initial_name,
    unknowns_for,
)

MAX_DEGREE = 12  # of the system
MAX_SEARCH_DEGREE = 8
MAX_DIGITS = 40
# These words occur in answers, which must stay readable.
RESERVED = {
    *("t", "exp", "sin", "cos", "sinh", "asin", "acos", "asinh", "sign", "sqrt", "hyper"),
    *("Abs", "Piecewise", "CRootOf", "Symbol", "Integer", "Rational"),
}
MODEL_RESERVED = RESERVED - {"t"} | {"log", "tan", "atan", "LambertW", "Integral"}


def check_size(numbers: Iterable[fmpq], what: str) -> None:
    if any(max(abs(number.p), number.q) >= 10**MAX_DIGITS for number in numbers):
        raise InputError(f"{what} is past the limit of {MAX_DIGITS} digits")


@dataclass(frozen=True)
class Problem:
    """A statement on one locus. Its equations are written in the ``unbound`` field."""

    statement: TypedProblem
    unbound: Field
    locus: Locus
    _symbols: Symbols

    @cached_property
    def _typed_start(self) -> Point | None:
        start = self.statement.start
        return None if start is None else tuple(map(self.locus.value, start))

    @cached_property
    def _renames_general_point(self) -> bool:
        """Whether the initial point is a symbol of its own for each coordinate."""
        field, state = self.locus.field, self.statement.system.state
        free = field.unknowns[len(state) + len(unknowns_for(state)) :]
        symbols = sorted(str(Fraction(field, field.variable(name))) for name in free)
        return sorted(map(str, self._typed_start or [None])) == symbols

    @cached_property
    def given(self) -> InitialValueProblem:
        typed, locus = self.statement.system, self.locus
        scale = typed.ring.constant(1) * typed.denominator
        system = System.of(typed.state, [locus.value(Formula(r, scale)) for r in typed.rates])
        if self._typed_start is None or self._renames_general_point:
            return InitialValueProblem.of(system)
        return InitialValueProblem(system, self._typed_start)

    @property
    def system(self) -> System:
        return self.given.system

    def symbols(self) -> Symbols:
        """The caller's objects for the names of the field, with no root named yet."""
        symbols = Symbols(self._symbols.by_name)
        write = Writer(self.locus.field, symbols)
        if self._renames_general_point:
            pairs = zip(self.statement.system.state, self._typed_start or (), strict=True)
            symbols = symbols.with_names({initial_name(x): write.fraction(v) for x, v in pairs})
        return symbols

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The names of those that an answer may hold, free or bound."""
        field, statement = self.locus.field, self.statement
        own = (*field.parameters, *self._bound_names)
        held = {symbol for name in own for symbol in self._atoms(name)}
        every = (*statement.parameters, *natural_order(statement.start_symbols))
        return tuple(name for name in every if self._symbols[name] in held)

    def _atoms(self, name: str) -> set[Expr]:
        return {self._symbols[name], *self._symbols[name].free_symbols}

    @property
    def names(self) -> tuple[str, ...]:
        """Those of all the caller's symbols that an answer may hold."""
        return (*self.system.state, *self.parameters, *self.statement.start_symbols)

    def _is_shown(self, equation: Poly) -> bool:
        """Whether it says more than what a radical is."""
        return Writer(self.unbound, self._symbols).poly(equation).expand() != 0

    @cached_property
    def where(self) -> tuple[Expr, ...]:
        """Equations in the parameters that single out this locus."""
        if self.locus.bindings and self.locus.field.is_number_field:
            return tuple(symbol - value for symbol, value in self.solved.items())
        write = Writer(self.unbound, self._symbols)
        return tuple(write.poly(*coprime([e])) for e in self.locus.equations if self._is_shown(e))

    @cached_property
    def solved(self) -> dict[Expr, Expr]:
        """The parameters that the equations give by a formula."""
        write, values = Writer(self.locus.field, self.symbols()), self.locus.values
        names = (b.name for b in self.locus.bindings if b.name not in self._bound_names)
        pairs = ((self._symbols[name], write.fraction(values[name])) for name in names)
        return {symbol: value for symbol, value in pairs if (symbol - value).expand() != 0}

    @cached_property
    def _bound_names(self) -> set[str]:
        return {meaning.parameter for meaning in self.locus.field.bound().values()}

    @property
    def bound(self) -> list[Expr]:
        """The equations of the parameters that stay in the answer as roots of those."""
        write = Writer(self.unbound, self._symbols)
        own = (b.equation for b in self.locus.bindings if b.name in self._bound_names)
        equations = (value_of(equation, self.unbound, {}).numerator for equation in own)
        written = (write.poly(equation) for equation in equations if self._is_shown(equation))
        return [equation for equation in written if equation.subs(self.solved) != 0]

    def denominators(self) -> list[Poly]:
        """Polynomials in the free parameters by which the values and the initial point divide."""
        values = (v for name, v in self.locus.values.items() if name not in self._bound_names)
        bound = (meaning.denominator for meaning in self.locus.field.bound().values())
        return [*(value.denominator for value in (*values, *self.given.start)), *bound]

    def numbers(self) -> dict[Expr, Fraction]:
        """The value of each of the caller's symbols, where all are real numbers."""
        field, values = self.locus.field, self.locus.values
        lone = {name: Fraction(field, field.variable(name)) for name in field.parameters}
        return {self._symbols[n]: v for n, v in {**values, **lone}.items() if " " not in n}

    def from_point(self, start: Sequence[Formula]) -> "Problem":
        """The same from a rational point."""
        return replace(self, statement=replace(self.statement, start=tuple(start)))

    def check_limits(self) -> "Problem":
        system = self.system
        for name, rate in zip(system.state, system.rates, strict=True):
            if (degree := system.degree_of(rate)) > MAX_DEGREE:
                raise InputError(f"{name}' has degree {degree}, past the limit of {MAX_DEGREE}")
            check_size(rate.coeffs(), f"a coefficient of {name}'")
        check_size([fmpq(content(system.rates).q)], "the common denominator of the coefficients")
        return self

    def require_numbers(self, what: str, *, is_general: bool = True) -> None:
        """Refuse a symbol, or a number that is not real, in the system or in the initial point.

        ``is_general`` says whether the general point will do.
        """
        given = self.given
        if given.is_numerical or (is_general and given.is_general and given.field.is_embedded):
            return
        if symbols := natural_order(n for n in self.statement.start_symbols if not is_pi(n)):
            raise InputError(f"{what} needs numbers for the initial point, not {symbols[0]}")
        if names := [name for name in self.parameters if not is_pi(name)] or self.parameters:
            example = f"--set {names[0]}={'VALUE' if self.where else 1}"
            raise InputError(f"{what} needs a value for {', '.join(names)}, as in {example}")
        raise InputError(f"{what} needs real coefficients and a real initial point")


def problems_of(statement: TypedProblem, *, needs_numbers: bool = False) -> list[Problem]:
    """One for each component of the equations.

    One of finitely many points gives way to its real ones where numbers are needed, and to its
    only real one where they are of use.
    """
    state, free = statement.system.state, statement.free_start_symbols()
    reserved = MODEL_RESERVED if statement.model else RESERVED
    reserved = reserved - {"t"} if str(statement.symbol(TIME)) != "t" else reserved
    for name in sorted(reserved & {*state, *statement.parameters, *statement.start_symbols}):
        meaning = "time" if name == "t" else "a function in the answer"
        raise InputError(f"{name} stands for {meaning}: use another name")
    parameters = (*statement.parameters, *natural_order(statement.start_symbols - set(free)))
    unknowns, symbols = (*state, *unknowns_for(state), *free), statement.symbols()
    try:
        whole, roots = substitution(parameters, unknowns, statement.roots, statement.values)
        nonzero = [whole.value(Formula.of(poly)).numerator for poly in statement.denominators()]
        if not all(nonzero):
            raise ZeroDivisionError
    except ZeroDivisionError:
        raise InputError(f"a denominator of the system is zero{_at(statement.values)}") from None
    equations = [whole.value(equation).numerator for equation in statement.where]
    for name, formula, degree in roots:
        radicand = whole.value(formula)
        equations.append((whole.field.variable(name) ** degree - radicand).numerator)
        written = Writer(whole.field, symbols).fraction(radicand)
        symbols = symbols.with_names({name: Pow(written, Rational(1, degree))})
    most = inf if needs_numbers else int(bool(statement.start or roots))
    if not (loci := components(whole, equations, nonzero, [root.name for root in roots], most)):
        cause = ", or make a denominator zero" * any(not poly.is_constant() for poly in nonzero)
        cause = (" or the values" if statement.values else "") + cause
        raise InputError(f"the equations in the parameters contradict each other{cause}")
    return [
        Problem(statement, whole.field, _real_if_it_is(statement, part), symbols) for part in loci
    ]


def _real_if_it_is(statement: TypedProblem, locus: Locus) -> Locus:
    """Radicals that are not real may give real numbers, as in sqrt(-2)*sqrt(-3)."""
    field = locus.field
    if not field.is_complex or field.bound_unit:
        return locus
    typed = statement.system
    rates = (Formula(rate, typed.ring.constant(1) * typed.denominator) for rate in typed.rates)
    formulas = (*rates, *statement.values.values(), *(statement.start or ()))
    parts = [part for v in map(locus.value, formulas) for part in (v.numerator, v.denominator)]
    if not all(map(field.is_real, (*parts, *field.relations))):
        return locus
    real = field.copy()
    real.is_complex = False
    return replace(locus, field=real, values={n: v.over(real) for n, v in locus.values.items()})


def _at(values: Mapping[str, Formula]) -> str:
    """Where the values are rational, they are short enough to repeat."""
    if any(value.names() for value in values.values()):
        return " at these values"
    texts = (f"{name} = {value.numerator}" for name, value in values.items())
    return f" at {', '.join(texts)}" if values else ""


@dataclass(frozen=True)
class Question:
    problem: Problem
    degree: int | None  # None raises it until the system is solved
    time: Fraction | None = None  # a real number, in a field of its own
    time_limit: float | None = None
    study: Path | None = None  # replaces the shipped folder with L, Q and X
    side_limit: float | None = None  # seconds for the equilibria, within the time limit
    started: float = field(default_factory=clock.monotonic)  # when the time limit began to run
