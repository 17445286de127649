"""Systems and formulas that are given as sympy objects.

They go to the reader of text under neutral names, since a symbol's own may be anything.
"""

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import sympy
from sympy import Derivative, Expr, Symbol
from sympy.core.function import AppliedUndef

from eigenvariety.errors import InputError, shorten
from eigenvariety.odes.formulas import Formula
from eigenvariety.polynomials.names import natural_order
from eigenvariety.solver.models import reading
from eigenvariety.solver.statement import TypedProblem
from eigenvariety.solver.variables import TIME
from eigenvariety.syntax import ParseError, odes
from eigenvariety.syntax.radicals import Roots

SHORT_DECIMAL = 12  # digits; a float with more is likely the rounded value of something else
_SPELLED = {sympy.I: Symbol("sqrt(-1)"), sympy.GoldenRatio: Symbol("((1 + sqrt(5))/2)")}


class RoundedFloat(UserWarning):
    """A float has so many digits that it likely stands for another number."""


def warn_if_rounded(value: Any) -> None:
    digits = re.sub(r"e.*|\D", "", str(value)).strip("0")
    if isinstance(value, float | sympy.Float) and len(digits) > SHORT_DECIMAL:
        warnings.warn(
            f"the float {value} is read as exactly this decimal; "
            "for a fraction, use sympy.Rational or text such as '1/3'",
            RoundedFloat,
            stacklevel=2,
        )


def name_of(symbol: Expr) -> str:
    return "pi" if symbol is sympy.pi else str(symbol.name)


def symbols_in(expression: sympy.Basic) -> set[Expr]:
    """π counts as a symbol."""
    return {*expression.free_symbols, *expression.atoms(type(sympy.pi))}


@contextmanager
def _under_neutral_names(symbols: Sequence[Expr], roots: Roots) -> Iterator[dict[Expr, Expr]]:
    """The neutral symbol for each. Messages and formulas get the true names back."""
    names = list(map(name_of, symbols))
    for name in {name for name in names if names.count(name) > 1}:
        raise InputError(f"two different symbols are called {name}, or it has two equations")
    roots.aliases = aliases = {f"v{k}": name for k, name in enumerate(names)}
    try:
        yield dict(zip(symbols, map(Symbol, aliases), strict=True)) | _SPELLED
    except InputError as error:
        reason = error.reason if isinstance(error, ParseError) else str(error)
        raise InputError(re.sub(r"\bv\d+\b", lambda m: aliases.get(m[0], m[0]), reason)) from None
    finally:
        roots.aliases = {}


def formula_from(expression: Expr, what: str, roots: Roots) -> Formula:
    symbols = sorted(symbols_in(expression), key=str)
    with _under_neutral_names(symbols, roots) as neutral:
        _require_algebraic(expression, neutral, set(symbols), None)
        text = str(expression.xreplace(neutral))
        return odes.read_formula(text, what, [str(neutral[symbol]) for symbol in symbols], roots)


def from_equations(equations: Sequence[sympy.Eq]) -> TypedProblem:
    def is_compound(part: Expr) -> bool:
        return bool(part.is_Derivative and not isinstance(part.expr, AppliedUndef | Symbol))

    equations = [e.replace(is_compound, lambda part: part.doit()) for e in equations]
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
    return from_sides([equation.args for equation in equations], functions, times.pop())


def from_sides(
    sides: Sequence[Sequence[Expr]], variables: Sequence[Expr], t: Symbol
) -> TypedProblem:
    """From the two sides of each equation."""
    try:
        return _polynomial(sides, variables, t)
    except InputError:
        statement = reading.from_sides(sides, variables, t)
        if statement.model and statement.model.is_polynomial:
            raise
        return statement


def _polynomial(
    sides: Sequence[Sequence[Expr]], variables: Sequence[Expr], t: Symbol
) -> TypedProblem:
    everything, roots = sympy.Tuple(*(side for pair in sides for side in pair)), Roots()
    others = symbols_in(everything) - {t, *variables}
    order = natural_order(map(name_of, others))
    parameters = sorted(others, key=lambda symbol: order.index(name_of(symbol)))
    with _under_neutral_names([*variables, *parameters], roots) as neutral:
        for part in everything.atoms(Derivative):
            if part.expr in variables:
                neutral[part] = Symbol(neutral[part.expr].name + "'" * len(part.variables))
        for side in everything:
            _require_algebraic(side, neutral, set(parameters), t)
        text = ";".join(f"{a.xreplace(neutral)} = {b.xreplace(neutral)}" for a, b in sides)
        system = odes.read_system(text, [neutral[symbol].name for symbol in parameters], roots)
    # The reader calls the derivatives of v0 v0_t, v0_tt and so on.
    own: dict[str, Expr] = {}
    for stem, mark, dots in (name.partition("_") for name in system.state):
        variable = variables[int(stem[1:])]
        own[variable.name + mark + dots] = (
            Derivative(variable, (t, len(dots))) if mark else variable
        )
    renamed = system.renamed(tuple(own), order + system.parameters[len(order) :])
    own |= dict(zip(order, parameters, strict=True)) | {TIME: t}
    return TypedProblem(renamed, tuple(roots.found), own)


def _require_algebraic(
    part: Expr, known: Mapping[Expr, Expr], parameters: set[Expr], t: Symbol | None
) -> None:
    if part == t:
        raise InputError(f"{t} appears, but the system must not depend on the time")
    if part in known or part.is_Rational or part.is_Float:
        return warn_if_rounded(part)
    is_power = part.is_Pow and part.exp.is_Rational
    is_whole = is_power and part.exp.is_Integer and part.exp >= 0
    if not (
        is_whole or (is_power and part.free_symbols <= parameters) or part.is_Add or part.is_Mul
    ):
        shown = shorten(str(part))
        if isinstance(part, sympy.CRootOf):
            raise InputError(
                f"{shown} is no radical: put a symbol for it, and its equation in where="
            )
        raise InputError(f"{shown} cannot stand in a polynomial with algebraic coefficients")
    for argument in part.args:
        _require_algebraic(argument, known, parameters, t)
    return None
