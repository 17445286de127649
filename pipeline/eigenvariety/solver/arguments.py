"""Reads the arguments of ``solve``, which may be text, numbers or sympy objects."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import sympy
from flint import fmpq
from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef

from eigenvariety.errors import InputError, shorten
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly, declared_variables
from eigenvariety.solver import reading
from eigenvariety.solver.variables import Point
from eigenvariety.syntax import ParseError, parse_polynomial

_PLANE = sympy.symbols("x y")


@dataclass(frozen=True)
class Problem:
    """A system, with the caller's own sympy objects for its variables and for time."""

    system: System
    variables: tuple[Expr, ...]
    t: Symbol

    def initial_symbols(self) -> tuple[Symbol, Symbol]:
        """x0 for x, and x1_0 for x1."""
        names = self.system.state
        suffix = "_0" if any(name[-1].isdigit() for name in names) else "0"
        while any(name + suffix in names for name in names):
            suffix += "0"
        return Symbol(names[0] + suffix), Symbol(names[1] + suffix)


def _entries(value: Any, what: str) -> list[Any]:
    if isinstance(value, sympy.MatrixBase):
        return value.flat()
    if not isinstance(value, Iterable) or isinstance(value, bytes | set | frozenset):
        raise InputError(f"{what} must be text or a list, not {type(value).__name__}")
    return list(value)


def read_number(value: Any, what: str) -> fmpq:
    """A float counts as the decimal that it prints as."""
    if isinstance(value, int) and abs(value) >= 10**reading.MAX_DIGITS:
        raise InputError(f"{what} is past the limit of {reading.MAX_DIGITS} digits")
    return reading.read_number(str(value), what)


def _named_values(text: str, problem: Problem) -> dict[str, str]:
    """From ``x=1, y=2``; x(0) and x0 stand for x too."""
    spellings = {
        spelling: name
        for name, symbol in zip(problem.system.state, problem.initial_symbols(), strict=True)
        for spelling in (name, f"{name}(0)", symbol.name)
    }
    parts = [entry.partition("=") for entry in reading.split_numbers(text)]
    if len(parts) != 2:
        raise InputError(f"the initial point needs two numbers, not {len(parts)}")
    return {spellings.get(left.strip(), left): right for left, _, right in parts}


def read_point(value: Any, problem: Problem) -> Point:
    if isinstance(value, str) and "=" in value:
        value = _named_values(value, problem)
    if isinstance(value, Mapping):
        given = {_name(key): entry for key, entry in value.items()}
        if set(given) != set(problem.system.state):
            raise InputError(f"the initial point must give {' and '.join(problem.system.state)}")
        value = [given[name] for name in problem.system.state]
    is_text = isinstance(value, str)
    entries = reading.split_numbers(value) if is_text else _entries(value, "the initial point")
    if len(entries) != 2:
        raise InputError(f"the initial point needs two numbers, as in 1,-1/2, not {len(entries)}")
    first, second = (
        read_number(entry, f"the initial value of {name}")
        for entry, name in zip(entries, problem.system.state, strict=True)
    )
    return first, second


def _name(variable: Any) -> str:
    if not isinstance(variable, str | Symbol | AppliedUndef):
        raise InputError(f"{shorten(str(variable))} is not a symbol or a function of time")
    return variable if isinstance(variable, str) else variable.name


def _polynomial(side: Any, variables: Sequence[Expr], names: Sequence[str], t: Symbol) -> Poly:
    if not isinstance(side, sympy.Basic):
        return parse_polynomial(str(side), names)
    side = side.as_expr() if isinstance(side, sympy.Poly) else side
    neutral = [sympy.Dummy(), sympy.Dummy()]
    side = side.xreplace(dict(zip(variables, neutral, strict=True)))
    for symbol in sorted(side.free_symbols - set(neutral), key=str):
        if symbol == t:
            raise InputError(f"{t} appears on a right-hand side, but the system must be autonomous")
        raise InputError(
            reading.explain_unknown(str(symbol), names)
            or f"{symbol} is not the same symbol as {' or '.join(names)}"
        )
    for part in sympy.preorder_traversal(side):
        is_power = part.is_Pow and part.exp.is_Integer and part.exp >= 0
        if not (
            is_power
            or part.is_Add
            or part.is_Mul
            or part.is_Rational
            or part.is_Float
            or part in neutral
        ):
            shown = shorten(str(part.xreplace(dict(zip(neutral, variables, strict=True)))))
            raise InputError(f"{shown} cannot stand in a polynomial with rational coefficients")
    try:
        return parse_polynomial(str(side.xreplace(dict(zip(neutral, _PLANE, strict=True)))), "xy")
    except ParseError as error:
        raise InputError(error.reason) from None


def _from_equations(equations: Sequence[sympy.Eq]) -> tuple[list[Expr], list[Expr], Symbol]:
    for equation in equations:
        left = equation.lhs
        if not (isinstance(left, sympy.Derivative) and left.variables == left.expr.args):
            raise InputError(f"{shorten(str(left))} is not the first derivative of a function")
    times = {time for equation in equations for time in equation.lhs.variables}
    if len(times) != 1:
        raise InputError("the derivatives must all be with respect to one symbol")
    return [e.lhs.expr for e in equations], [e.rhs for e in equations], times.pop()


def _variables(variables: Any, sides: Sequence[Any]) -> list[Any]:
    """The given variables, with names replaced by the expressions' own symbols."""
    used = {str(s): s for side in sides if isinstance(side, sympy.Basic) for s in side.free_symbols}
    if variables is None:
        if not set(used) <= {"x", "y"}:
            raise InputError(
                "say which variable each expression is the derivative of: solve([f, g], [u, v])"
            )
        variables = ["x", "y"]
    entries = (
        declared_variables(variables)
        if isinstance(variables, str)
        else _entries(variables, "the variables")
    )
    return [used.get(v, Symbol(v)) if isinstance(v, str) else v for v in entries]


def _named(system: System) -> Problem:
    return Problem(system, (Symbol(system.state[0]), Symbol(system.state[1])), Symbol("t"))


def read_problem(system: Any, variables: Any = None) -> Problem:
    """Text, two sympy equations, two expressions with their variables, or ten coefficients."""
    if isinstance(system, Mapping):
        system, variables = list(system.values()), list(system)
    sides = [system] if isinstance(system, str) else _entries(system, "the system")
    t = Symbol("t")
    if isinstance(system, str) or all(isinstance(s, str) and "=" in s for s in sides):
        if variables is not None:
            raise InputError("typed equations name their own variables")
        return _named(reading.read_system("\n".join(sides)))
    if all(isinstance(side, sympy.Eq) for side in sides):
        variables, sides, t = _from_equations(sides)
    elif variables is None and len(sides) > 3:
        values = [read_number(side, f"coefficient {k}") for k, side in enumerate(sides, 1)]
        return _named(reading.from_coefficients(values))
    if len(sides) != 2:
        raise InputError(f"only systems of two equations are solved, and this has {len(sides)}")
    variables = _variables(variables, sides)
    if len(variables) != 2:
        raise InputError(f"two equations need two variables, not {len(variables)}")
    names = [_name(variable) for variable in variables]
    reading.check_names(names)
    if isinstance(variables[0], AppliedUndef) and isinstance(variables[0].args[0], Symbol):
        t = variables[0].args[0]
    polys = [_polynomial(side, variables, names, t) for side in sides]
    return Problem(reading.checked_system(polys, names), (variables[0], variables[1]), t)
