"""Families of polynomial ODEs: generic ones, and ones typed with symbolic parameters."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement, groupby

from eigenvariety.errors import InputError
from eigenvariety.polynomials import (
    convert,
    declared_variables,
    format_polynomial,
    names_in,
    parse_polynomial,
    ring,
)
from eigenvariety.polynomials.names import GREEK, Vocabulary, greek_name, natural_order
from eigenvariety.polynomials.source import Source
from eigenvariety.polynomials.tokens import tokenize
from eigenvariety.polynomials.words import refuse_functions

_NAME = r"[^\W\d]\w*"
_LEFT_SIDES = [
    re.compile(pattern)
    for pattern in (
        rf"({_NAME})['′’](?:\(t\))?",
        rf"d({_NAME})(?:\(t\))?/dt",
        rf"({_NAME}?)_?dot",
    )
]


@dataclass(frozen=True)
class Family:
    """``state[i]' = field[i]``, a polynomial in the state and the parameters."""

    state: tuple[str, ...]
    parameters: tuple[str, ...]
    field: tuple[str, ...]

    def __str__(self) -> str:
        return format_system(self.state, self.field)


def format_system(state: Sequence[str], field: Sequence[str]) -> str:
    return "; ".join(f"{name}' = {rate}" for name, rate in zip(state, field, strict=True))


def monomials(state: Sequence[str], degree: int) -> list[str]:
    """The monomials up to a degree, in the paper's order: 1, x, y, x^2, x*y, y^2."""

    def written(factors: tuple[str, ...]) -> str:
        powers = [(name, len(list(run))) for name, run in groupby(factors)]
        return "*".join(name if n == 1 else f"{name}^{n}" for name, n in powers) or "1"

    return [
        written(factors)
        for total in range(degree + 1)
        for factors in combinations_with_replacement(state, total)
    ]


def combination(coefficients: Sequence[str], terms: Sequence[str]) -> str:
    pairs = zip(coefficients, terms, strict=True)
    return " + ".join(name if term == "1" else f"{name}*{term}" for name, term in pairs)


@cache
def generic_family(variables: int, degree: int, *, constants: bool) -> Family:
    """All systems up to a degree. The third equation uses e, since c and d are the ansatz's."""
    state = ("x", "y", "z")[:variables]
    terms = monomials(state, degree)
    first = 0 if constants else 1
    rows = [[f"{letter}{i}" for i in range(first, len(terms))] for letter in "abe"[:variables]]
    return Family(
        state=state,
        parameters=tuple(name for row in rows for name in row),
        field=tuple(combination(row, terms[first:]) for row in rows),
    )


def typed_family(text: str, parameters: Sequence[str] | None = None) -> Family:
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
    parameters = names[len(state) :]
    for constants in (False, True):
        # Typed out, the paper's family is still the paper's.
        generic = generic_family(2, 2, constants=constants)
        same_names = (generic.state, generic.parameters) == (state, parameters)
        if same_names and field == [parse_polynomial(rate, names) for rate in generic.field]:
            return generic
    written = (format_polynomial(convert(rate, ring(parameters + state))) for rate in field)
    return Family(state, parameters, tuple(written))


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
