"""Reads a family of polynomial ODEs, typed with symbolic parameters."""

import re
from collections.abc import Sequence

from eigenvariety.errors import InputError
from eigenvariety.odes import System
from eigenvariety.polynomials import declared_variables
from eigenvariety.polynomials.names import GREEK, Vocabulary, greek_name, natural_order
from eigenvariety.syntax import names_in, parse_polynomial
from eigenvariety.syntax.source import Source
from eigenvariety.syntax.tokens import tokenize
from eigenvariety.syntax.words import refuse_functions

_NAME = r"[^\W\d]\w*"
_LEFT_SIDES = [
    re.compile(pattern)
    for pattern in (
        rf"({_NAME})['′’](?:\(t\))?",
        rf"d({_NAME})(?:\(t\))?/dt",
        rf"({_NAME}?)_?dot",
    )
]


def typed_family(text: str, parameters: Sequence[str] | None = None) -> System:
    """Read ``x' = ...; y' = ...``. Without a list, every other symbol is a parameter."""
    equations = [part.strip() for part in re.split(r"[;\n]|,(?=[^,=]*=)", text) if part.strip()]
    sides = [_sides(equation) for equation in equations]
    state = declared_variables([name for name, _ in sides])
    if len(state) not in (2, 3):
        raise InputError(f"a family has two or three equations, and this one has {len(state)}")
    rates = {f"the right side of {name}'": rate for name, rate in sides}
    if parameters is None:
        parameters = _infer_parameters(rates, state)
    names = declared_variables([*state, *parameters])
    if not parameters:
        raise InputError("the family has no parameter; `eigenvariety solve` takes a single ODE")
    field = [parse_polynomial(rate, names, where=where) for where, rate in rates.items()]
    return System(state, tuple(field), names[len(state) :])


def _sides(equation: str) -> tuple[str, str]:
    left, _, right = equation.partition("=")
    for pattern in _LEFT_SIDES:
        if match := pattern.fullmatch("".join(left.split())):
            if not right.strip() or "=" in right:
                break
            return match[1], right.strip()
    raise InputError(f"`{equation[:60]}` is not an equation of the form x' = ... or dx/dt = ...")


def _infer_parameters(rates: dict[str, str], state: tuple[str, ...]) -> tuple[str, ...]:
    for where, rate in rates.items():
        source = Source(rate, where)
        refuse_functions(tokenize(rate, source), (*state, *GREEK), source)
    words = {word for where, rate in rates.items() for word in names_in(rate, where=where)}
    found = {_parameter_in(word, Vocabulary(state)) for word in sorted(words)} - {""}
    if "t" in found:
        raise InputError(
            "the family must not depend on the time t; if t is a parameter, "
            "list it under `parameters`"
        )
    for name in sorted(found):
        if name.swapcase() in state:
            raise InputError(
                f"`{name}` differs from the variable {name.swapcase()} only in case; "
                "if it is a parameter, list it under `parameters`"
            )
    return natural_order(found)


def _parameter_in(word: str, state: Vocabulary) -> str:
    """The parameter that a word holds: none in ``xy``, and ``a3`` in ``a3xy``."""
    cuts = (i for i in range(len(word)) if state.find(word[i:]) or state.splits(word[i:]))
    cut = next(cuts, None)
    if cut == 0:
        return ""
    if cut is None or greek_name(word) in GREEK or word[cut - 1] == "_":
        return word
    stem = word[:cut]
    if stem[-1].isdigit() or stem in GREEK.values():
        return stem
    raise InputError(
        f"`{word}` may be one parameter, or {stem} times {word[cut:]}; "
        "write the product with *, or list the names under `parameters`"
    )
