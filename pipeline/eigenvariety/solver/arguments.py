"""Reads the arguments of ``solve``, which may be text, numbers or sympy objects."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from numbers import Number
from time import monotonic
from typing import Any

import sympy
from sympy import Derivative, Expr, Symbol
from sympy.core.function import AppliedUndef

from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.arithmetic.fields.field import is_pi
from eigenvariety.errors import InputError, LimitReached, shorten
from eigenvariety.odes.formulas import Formula, NamedRadical
from eigenvariety.odes.locus import substitution
from eigenvariety.polynomials import declared_variables
from eigenvariety.polynomials.names import Vocabulary, plain_name
from eigenvariety.polynomials.operations import as_rational
from eigenvariety.solver import sympy_input
from eigenvariety.solver.deadline import out_of_time, run_until
from eigenvariety.solver.models import reading
from eigenvariety.solver.output.expressions import rational
from eigenvariety.solver.problem import (
    MAX_DIGITS,
    MAX_SEARCH_DEGREE,
    Problem,
    Question,
    check_size,
    problems_of,
)
from eigenvariety.solver.statement import TypedProblem
from eigenvariety.solver.variables import TIME, initial_name
from eigenvariety.syntax import odes
from eigenvariety.syntax.odes.derivatives import independent_variable
from eigenvariety.syntax.odes.layout import split_parts, without_sympy_idioms
from eigenvariety.syntax.radicals import Roots

AUTO_SECONDS = 60
SIDE_SECONDS = 5  # for the equilibria, unless the caller chose a time limit
READING_SECONDS = 1  # at least, since there is no answer at all without the system


def read_questions(
    system: Any,
    variables: Any = None,
    *,
    degree: int | str = 1,
    at: Any = None,
    time: Any = None,
    values: Any = None,
    where: Any = None,
    parameters: Any = None,
    time_limit: float | None = None,
    default_limit: float | None = None,
    is_drawn: bool = False,
) -> list[Question]:
    """One for each component of the equations ``where``."""
    started, highest, given = monotonic(), _degree(degree), read_seconds(time_limit)
    limit = given or default_limit or (None if highest else AUTO_SECONDS)

    def read() -> list[Problem]:
        statement = read_statement(system, variables, parameters)
        statement = with_formulas(statement, values=values, at=at, where=where)
        problems = problems_of(statement, needs_numbers=is_drawn or time is not None)
        return [problem.check_limits() for problem in problems]

    deadline = started + max(limit, READING_SECONDS) if limit else None
    try:
        problems = run_until(deadline, read)
    except LimitReached:
        if deadline is None or monotonic() < deadline:
            raise
        raise LimitReached(f"{out_of_time(limit)} in reading the system") from None
    for problem in problems:
        if is_drawn:
            problem.require_numbers("a plot")
        if time is not None:
            problem.require_numbers("the state at a time", is_general=at is None)
    if time is not None and at is None:
        raise InputError("the state at a time needs an initial point: add --at=X0,Y0")
    moment, side_limit = None if time is None else _time(time), None if given else SIDE_SECONDS
    return [
        Question(p, highest, moment, limit, side_limit=side_limit, started=started)
        for p in problems
    ]


def only(questions: Sequence[Question]) -> Question:
    """The one question, for an output that can hold but one answer."""
    if not questions[1:]:
        return questions[0]
    choices = (" ".join(f'--where "{e} = 0"' for e in q.problem.where) for q in questions)
    listed = "".join(f"\n  {choice.replace('**', '^')}" for choice in choices)
    raise InputError(f"the equations have {len(questions)} components. Which is meant?{listed}")


def read_question(system: Any, variables: Any = None, **options: Any) -> Question:
    return only(read_questions(system, variables, **options))


def read_seconds(given: Any) -> float | None:
    """From any real number that converts to a float, such as numpy's and sympy's."""
    if given is None:
        return None
    with suppress(TypeError, ValueError, OverflowError):
        if not isinstance(given, str | bytes) and 0 < (seconds := float(given)) <= 1e8:
            return seconds
    raise InputError("the time limit must be a positive number of seconds")


def _degree(given: int | str) -> int | None:
    word = re.sub(r"\.0+$", "", str(given).strip().lower())
    for degree in range(1, MAX_SEARCH_DEGREE + 1):
        if word == str(degree) or (isinstance(given, Number) and given == degree):
            return degree
    if word != "auto":
        raise InputError(f"the degree must be auto, or from 1 to {MAX_SEARCH_DEGREE}")
    return None


def _entries(value: Any, what: str) -> list[Any]:
    if isinstance(value, sympy.MatrixBase):
        return value.flat()
    if not isinstance(value, Iterable) or isinstance(value, bytes | set | frozenset):
        raise InputError(f"{what} must be text or a list, not {type(value).__name__}")
    return list(value)


class _Formulas:
    """Reads formulas in the parameters of a statement, and gathers their radicals and symbols."""

    def __init__(self, parameters: Sequence[str] = (), roots: Iterable[NamedRadical] = ()) -> None:
        self.parameters, self.roots = list(parameters), Roots(roots)
        self.own: dict[str, Expr] = {}

    def read(self, value: Any, what: str, **options: bool) -> Formula:
        """From text, a sympy expression, or a number. A float is the decimal that it prints as."""
        if isinstance(value, int) and abs(value) >= 10**MAX_DIGITS:
            raise InputError(f"{what} is past the limit of {MAX_DIGITS} digits")
        if isinstance(value, Expr) and not value.is_Number:
            formula = self._from_sympy(value, what, options.get("takes_symbols", False))
        elif isinstance(value, str):
            formula = odes.read_formula(value, what, self.parameters, self.roots, **options)
        else:
            formula = odes.read_number(str(value), what)
            sympy_input.warn_if_rounded(value)
        radicands = (root.radicand.numerator for root in self.roots.found)
        check_size((c for poly in (*formula, *radicands) for c in poly.coeffs()), what)
        # Later formulas must spell π alike.
        self.parameters += (n for n in formula.names() if is_pi(n) and n not in self.parameters)
        return formula

    def _from_sympy(self, expression: Expr, what: str, takes_symbols: bool) -> Formula:
        for symbol in sympy_input.symbols_in(expression):
            name = sympy_input.name_of(symbol)
            if not (takes_symbols or name in self.parameters or is_pi(name)):
                raise InputError(f"{what} holds {shorten(name)}, which is no parameter")
            self.own[name] = symbol
        return sympy_input.formula_from(expression, what, self.roots)


def with_formulas(
    statement: TypedProblem, *, values: Any = None, at: Any = None, where: Any = None
) -> TypedProblem:
    """With further values for parameters, an initial point, and equations."""
    formulas = _Formulas((*statement.parameters, *statement.start_symbols), statement.roots)
    if values is not None:
        statement = replace(statement, values=_values(values, statement, formulas))
    if at is not None:
        statement = replace(statement, start=_point(at, statement, formulas))
    statement = replace(statement, roots=tuple(formulas.roots.found))
    for name in sorted(statement.start_symbols & set(statement.system.state)):
        raise InputError(f"{name} is a variable: call its initial value {name}0 or the like")
    if where is not None:
        formulas.parameters += statement.start_symbols - set(formulas.parameters)
        statement = replace(statement, where=(*statement.where, *_equations(where, formulas)))
    own = {**formulas.own, **statement.own}
    return replace(statement, roots=tuple(formulas.roots.found), own=own)


def _time(value: Any) -> Fraction:
    formulas = _Formulas()
    try:
        formula = formulas.read(value, "the time")
        locus, unbound = substitution(formulas.parameters, (), formulas.roots.found, {})
        moment = locus.value(formula)
    except ZeroDivisionError:
        raise InputError("the time divides by zero") from None
    if unbound or not locus.field.is_embedded:
        raise InputError("the time must be a real number, in radicals and π")
    return moment


def _point(value: Any, statement: TypedProblem, formulas: _Formulas) -> tuple[Formula, ...]:
    """From entries in order, or by name: ``x=1, y=2``, where x(0) and x0 stand for x too."""
    names = statement.system.state
    if isinstance(value, str):
        value = odes.split_numbers(value)
    elif len(names) == 1 and not isinstance(value, Iterable):
        value = [value]
    entries = _entries(value, "the initial point")
    if len(entries) != len(names):
        raise InputError(
            f"the initial point needs a number for each of {', '.join(names)}, "
            f"and has {len(entries)}"
        )
    if isinstance(value, Mapping):
        entries = _in_order(value.items(), statement)
    elif all(isinstance(entry, str) and "=" in entry for entry in entries):
        entries = _in_order((entry.split("=", 1) for entry in entries), statement)
    return tuple(
        formulas.read(entry, f"the initial value of {name}", takes_symbols=True)
        for entry, name in zip(entries, names, strict=True)
    )


def _in_order(named: Iterable[Sequence[Any]], statement: TypedProblem) -> list[Any]:
    names, symbols = statement.system.state, statement.symbols()
    spellings: dict[Any, str] = {symbols[name]: name for name in names}
    for name in names:
        initial = str(symbols[initial_name(name)])
        primed = re.sub(r"_(t+)$", lambda order: "'" * len(order[1]), name)
        spellings |= dict.fromkeys((initial, name, f"{name}(0)", primed, f"{primed}(0)"), name)
    given = {spellings.get(key) or spellings.get(str(key).strip()): value for key, value in named}
    if set(given) != set(names):
        raise InputError(f"the initial point must give {' and '.join(names)}")
    return [given[name] for name in names]


def _values(given: Any, statement: TypedProblem, formulas: _Formulas) -> dict[str, Formula]:
    """From a mapping, or from text such as ``mu=1/2, b=2*s``."""
    if isinstance(given, str):
        pairs = [entry.split("=", 1) for entry in odes.split_numbers(given)]
    else:
        pairs = [list(item) for item in given.items()] if isinstance(given, Mapping) else [[]]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError("give each parameter's value as NAME=VALUE, such as mu=1/2")
    names, values = [n for n in formulas.parameters if n not in statement.values], {}
    for key, value in pairs:
        word = str(key).strip()
        name = word if word in names else Vocabulary(names).find(plain_name(word))
        if name is None:
            known = f"the parameters are {', '.join(names)}" if names else "the system has none"
            raise InputError(f"{shorten(word)} is no parameter: {known}")
        if name in values:
            raise InputError(f"{name} is given twice")
        values[name] = formulas.read(value, f"the value of {name}")
    return {**statement.values, **values}


def _equations(given: Any, formulas: _Formulas) -> Iterator[Formula]:
    """From texts, sympy equations, or expressions that are to vanish."""
    is_single = isinstance(given, str | Expr | sympy.Eq) and not hasattr(given, "shape")
    for entry in [given] if is_single else _entries(given, "the equations in the parameters"):
        if isinstance(entry, sympy.Eq | Expr):
            difference = entry.lhs - entry.rhs if isinstance(entry, sympy.Eq) else entry
            yield formulas.read(difference, "an equation")
            continue
        if not (parts := split_parts(str(entry))):
            raise InputError('an equation is empty: write it as in --where "b = 2*s"')
        yield from (formulas.read(part.text, "the equation", is_equation=True) for part in parts)


def read_statement(system: Any, variables: Any = None, parameters: Any = None) -> TypedProblem:
    """Text, sympy equations, expressions with their variables, or the paper's coefficients."""
    if isinstance(system, Mapping):
        system, variables = list(system.values()), list(system)
    is_single = isinstance(system, str | Expr | sympy.Eq) and not hasattr(system, "shape")
    sides = [system] if is_single else _entries(system, "the system")
    is_typed = all(isinstance(side, str) and "=" in side for side in sides)
    if is_typed or (isinstance(system, str) and variables is None):
        if variables is not None:
            raise InputError("typed equations name their own variables")
        return _from_text("\n".join(sides), _names(parameters))
    # As for dsolve, an expression with a derivative is an equation.
    sides = [sympy.Eq(s, 0) if isinstance(s, Expr) and s.has(Derivative) else s for s in sides]
    if all(isinstance(side, sympy.Eq) for side in sides):
        return sympy_input.from_equations(sides)
    if variables is None and len(sides) > 3:
        formulas = _Formulas()
        values = [formulas.read(side, f"coefficient {k}") for k, side in enumerate(sides, 1)]
        return TypedProblem(
            odes.from_coefficients(values), tuple(formulas.roots.found), formulas.own
        )
    return _from_rates(sides, _variables(variables, sides))


def _from_text(text: str, parameters: list[str] | str | None = None) -> TypedProblem:
    text = without_sympy_idioms(text)
    roots, time = Roots(), independent_variable(text)
    try:
        system = odes.read_system(text, parameters, roots, time)
        if time not in (*system.state, *system.parameters):
            return TypedProblem(system, tuple(roots.found), {TIME: Symbol(time)})
        refusal = InputError(f"{time} stands for time: use another name")
    except InputError as error:
        refusal = error
    statement = reading.from_text(text, parameters, time, refusal)
    if (model := statement.model) and model.is_polynomial:
        return _from_rates(model.rates, model.state, model.time)
    return statement


def _names(parameters: Any) -> list[str] | str | None:
    if parameters is None or isinstance(parameters, str):
        return parameters
    return [str(name) for name in _entries(parameters, "the parameters")]


def _variables(variables: Any, sides: Sequence[Any]) -> list[Expr]:
    """The given variables, with names replaced by the expressions' own symbols."""
    used = {str(s): s for side in sides if isinstance(side, sympy.Basic) for s in side.free_symbols}
    if variables is None:
        variables = list("xyz"[: len(sides)])
        if not set(used) <= set(variables):
            raise InputError(
                "say which variable each expression is the derivative of: solve([f, g], [u, v])"
            )
    elif isinstance(variables, str | Symbol | AppliedUndef):
        variables = declared_variables(variables) if isinstance(variables, str) else [variables]
    entries = _entries(variables, "the variables")
    if len(entries) != len(sides):
        raise InputError(f"there are {len(sides)} expressions, but {len(entries)} variables")
    for entry in entries:
        if not isinstance(entry, str | Symbol | AppliedUndef):
            raise InputError(f"{shorten(str(entry))} is not a symbol or a function of time")
    return [used.get(v, Symbol(v)) if isinstance(v, str) else v for v in entries]


def _from_rates(
    sides: Sequence[Any], variables: Sequence[Expr], t: Symbol | None = None
) -> TypedProblem:
    times = [v.args[0] for v in variables if isinstance(v, AppliedUndef) and v.args[0].is_Symbol]
    t = times[0] if times else t or Symbol("t")
    sides = [side.as_expr() if isinstance(side, sympy.Poly) else side for side in sides]
    if any(isinstance(side, str) for side in sides):
        text = (f"{v.name}' = {side}" for v, side in zip(variables, sides, strict=True))
        typed = _from_text(";\n".join(text))
        own = dict(zip(typed.system.state, variables, strict=False))
        return replace(typed, own=own | {TIME: t})
    rates = [
        side if isinstance(side, sympy.Basic) else _rational(side, f"{v.name}'")
        for v, side in zip(variables, sides, strict=True)
    ]
    pairs = zip(variables, rates, strict=True)
    return sympy_input.from_sides([(Derivative(v, t), rate) for v, rate in pairs], variables, t)


def _rational(value: Any, what: str) -> Expr:
    return rational(as_rational(_Formulas().read(value, what).numerator))
