"""Reads the arguments of ``solve``, which may be text, numbers or sympy objects."""

import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from numbers import Number
from time import monotonic
from typing import Any

import sympy
from flint import fmpq
from sympy import Derivative, Expr, Symbol
from sympy.core.function import AppliedUndef

from eigenvariety.errors import InputError, LimitReached, shorten
from eigenvariety.polynomials import declared_variables
from eigenvariety.polynomials.names import Vocabulary, natural_order, plain_name
from eigenvariety.solver.deadline import out_of_time, run_until
from eigenvariety.solver.problem import MAX_DIGITS, MAX_SEARCH_DEGREE, Problem, Question, check_size
from eigenvariety.solver.variables import Point
from eigenvariety.syntax import ParseError, odes

AUTO_SECONDS = 60
SIDE_SECONDS = 5  # for the equilibria, unless the caller chose a time limit
READING_SECONDS = 1  # at least, since there is no answer at all without the system
SHORT_DECIMAL = 12  # digits; a float with more is likely the rounded value of something else


def read_question(
    system: Any,
    variables: Any = None,
    *,
    degree: int | str = 1,
    at: Any = None,
    time: Any = None,
    values: Any = None,
    parameters: Any = None,
    time_limit: float | None = None,
    default_limit: float | None = None,
) -> Question:
    started, highest, given = monotonic(), _degree(degree), _seconds(time_limit)
    limit = given or default_limit or (None if highest else AUTO_SECONDS)

    def read() -> Problem:
        problem = read_problem(system, variables, parameters)
        return problem if values is None else problem.specialised(read_values(values, problem))

    deadline = started + max(limit, READING_SECONDS) if limit else None
    try:
        problem = run_until(deadline, read)
    except LimitReached:
        if deadline is None or monotonic() < deadline:
            raise
        raise LimitReached(f"{out_of_time(limit)} in reading the system") from None
    if time is not None:
        problem.require_numbers("the state at a time")
        if at is None:
            raise InputError("the state at a time needs an initial point: add --at=X0,Y0")
    return Question(
        problem,
        highest,
        None if at is None else read_point(at, problem),
        None if time is None else read_number(time, "the time"),
        limit,
        side_limit=None if given else SIDE_SECONDS,
        started=started,
    )


def _seconds(given: Any) -> float | None:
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


def _warn_if_rounded(value: Any) -> None:
    digits = re.sub(r"e.*|\D", "", str(value)).strip("0")
    if isinstance(value, float | sympy.Float) and len(digits) > SHORT_DECIMAL:
        warnings.warn(
            f"the float {value} is read as exactly this decimal; "
            "for a fraction, use sympy.Rational or text such as '1/3'",
            stacklevel=2,
        )


def read_number(value: Any, what: str) -> fmpq:
    """A float counts as the decimal that it prints as."""
    if isinstance(value, int) and abs(value) >= 10**MAX_DIGITS:
        raise InputError(f"{what} is past the limit of {MAX_DIGITS} digits")
    number = odes.read_number(str(value), what)
    check_size([number], what)
    _warn_if_rounded(value)
    return number


def read_point(value: Any, problem: Problem) -> Point:
    """From numbers in order, or by name: ``x=1, y=2``, where x(0) and x0 stand for x too."""
    names = problem.system.state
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
        entries = _in_order(value.items(), problem)
    elif all(isinstance(entry, str) and "=" in entry for entry in entries):
        entries = _in_order((entry.split("=", 1) for entry in entries), problem)
    return tuple(
        read_number(entry, f"the initial value of {name}")
        for entry, name in zip(entries, names, strict=True)
    )


def read_values(given: Any, problem: Problem) -> dict[str, fmpq]:
    """Numbers for parameters, from a mapping or from text such as ``mu=1/2, r=2``."""
    if isinstance(given, str):
        pairs = [entry.split("=", 1) for entry in odes.split_numbers(given)]
    else:
        pairs = [list(item) for item in given.items()] if isinstance(given, Mapping) else [[]]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError("give each parameter's value as NAME=VALUE, such as mu=1/2")
    names, values = problem.system.parameters, {}
    for key, value in pairs:
        word = str(key).strip()
        name = word if word in names else Vocabulary(names).find(plain_name(word))
        if name is None:
            known = f"the parameters are {', '.join(names)}" if names else "the system has none"
            raise InputError(f"{shorten(word)} is no parameter: {known}")
        if name in values:
            raise InputError(f"{name} is given twice")
        values[name] = read_number(value, f"the value of {name}")
    return values


def _in_order(named: Iterable[Sequence[Any]], problem: Problem) -> list[Any]:
    names = problem.system.state
    spellings: dict[Any, str] = dict(zip(problem.variables, names, strict=True))
    for name, initial in zip(names, problem.initial_symbols(), strict=True):
        primed = re.sub(r"_(t+)$", lambda order: "'" * len(order[1]), name)
        spellings |= dict.fromkeys((initial.name, name, f"{name}(0)", primed, f"{primed}(0)"), name)
    given = {spellings.get(key) or spellings.get(str(key).strip()): value for key, value in named}
    if set(given) != set(names):
        raise InputError(f"the initial point must give {' and '.join(names)}")
    return [given[name] for name in names]


def read_problem(system: Any, variables: Any = None, parameters: Any = None) -> Problem:
    """Text, sympy equations, expressions with their variables, or the paper's coefficients."""
    if isinstance(system, Mapping):
        system, variables = list(system.values()), list(system)
    is_single = isinstance(system, str | Expr | sympy.Eq) and not hasattr(system, "shape")
    sides = [system] if is_single else _entries(system, "the system")
    is_typed = all(isinstance(side, str) and "=" in side for side in sides)
    if is_typed or (isinstance(system, str) and variables is None):
        if variables is not None:
            raise InputError("typed equations name their own variables")
        return Problem.named(odes.read_system("\n".join(sides), _names(parameters)))
    if all(isinstance(side, sympy.Eq) for side in sides):
        return _from_equations(sides)
    if variables is None and len(sides) > 3:
        values = [read_number(side, f"coefficient {k}") for k, side in enumerate(sides, 1)]
        return Problem.named(odes.from_coefficients(values))
    return _from_rates(sides, _variables(variables, sides))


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


def _from_rates(sides: Sequence[Any], variables: Sequence[Expr]) -> Problem:
    times = [v.args[0] for v in variables if isinstance(v, AppliedUndef) and v.args[0].is_Symbol]
    t = times[0] if times else Symbol("t")
    sides = [side.as_expr() if isinstance(side, sympy.Poly) else side for side in sides]
    if any(isinstance(side, str) for side in sides):
        text = (f"{v.name}' = {side}" for v, side in zip(variables, sides, strict=True))
        typed = Problem.named(odes.read_system(";\n".join(text)))
        return replace(typed, variables=tuple(variables), t=t)
    rates = [
        side if isinstance(side, sympy.Basic) else _rational(read_number(side, f"{v.name}'"))
        for v, side in zip(variables, sides, strict=True)
    ]
    pairs = zip(variables, rates, strict=True)
    return _from_sympy([(Derivative(v, t), rate) for v, rate in pairs], variables, t)


def _rational(number: fmpq) -> Expr:
    return sympy.Rational(int(number.p), int(number.q))


def _from_equations(equations: Sequence[sympy.Eq]) -> Problem:
    derivatives = []
    for equation in equations:
        found = [part for part in sympy.preorder_traversal(equation) if part.is_Derivative]
        if not found or not all(d.expr.args == d.variables[:1] for d in found):
            raise InputError(f"{shorten(str(equation))} has no derivative of a function of time")
        derivatives += found
    times = {time for derivative in derivatives for time in derivative.variables}
    if len(times) != 1:
        raise InputError("the derivatives must all be with respect to one symbol")
    functions = list(dict.fromkeys(derivative.expr for derivative in derivatives))
    return _from_sympy([equation.args for equation in equations], functions, times.pop())


def _from_sympy(sides: Sequence[Sequence[Expr]], variables: Sequence[Expr], t: Symbol) -> Problem:
    """Hands the equations to the reader under neutral names, since a symbol's may be anything."""
    everything = sympy.Tuple(*(side for pair in sides for side in pair))
    others = everything.free_symbols - {t, *variables}
    names = [symbol.name for symbol in (*variables, *others)]
    for name in {name for name in names if names.count(name) > 1}:
        raise InputError(f"two different symbols are called {name}, or it has two equations")
    order = natural_order(names[len(variables) :])
    parameters = sorted(others, key=lambda symbol: order.index(symbol.name))
    neutral = {symbol: Symbol(f"v{k}") for k, symbol in enumerate((*variables, *parameters))}
    for part in everything.atoms(Derivative):
        if part.expr in variables:
            neutral[part] = Symbol(neutral[part.expr].name + "'" * len(part.variables))
    for side in everything:
        _require_polynomial(side, neutral, set(parameters), t)
    text = ";".join(
        f"{left.xreplace(neutral)} = {right.xreplace(neutral)}" for left, right in sides
    )
    try:
        system = odes.read_system(text, [neutral[symbol].name for symbol in parameters])
    except InputError as error:
        reason = error.reason if isinstance(error, ParseError) else str(error)
        original = {new.name: old for old, new in neutral.items()}
        raise InputError(re.sub(r"\bv\d+\b", lambda m: original[m[0]].name, reason)) from None
    # The reader calls the derivatives of v0 v0_t, v0_tt and so on.
    parts = [name.partition("_") for name in system.state]
    own = [(variables[int(stem[1:])], mark + dots) for stem, mark, dots in parts]
    state = tuple(v.name + suffix for v, suffix in own)
    return Problem(
        system.renamed(state, order),
        tuple(Derivative(v, (t, len(suffix) - 1)) if suffix else v for v, suffix in own),
        tuple(parameters),
        t,
    )


def _require_polynomial(part: Expr, known: Mapping[Expr, Expr], parameters: set, t: Symbol) -> None:
    if part == t:
        raise InputError(f"{t} appears, but the system must not depend on the time")
    if part in known or part.is_Rational or part.is_Float:
        return _warn_if_rounded(part)
    is_power = part.is_Pow and part.exp.is_Integer
    is_power = is_power and (part.exp >= 0 or part.free_symbols <= parameters)
    if not (is_power or part.is_Add or part.is_Mul):
        shown = shorten(str(part))
        raise InputError(f"{shown} cannot stand in a polynomial with rational coefficients")
    for argument in part.args:
        _require_polynomial(argument, known, parameters, t)
    return None
