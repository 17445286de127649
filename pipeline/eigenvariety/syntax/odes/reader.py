"""Reads each equation as a polynomial in the variables, their derivatives and the parameters."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from eigenvariety.errors import InputError, shorten
from eigenvariety.odes import System
from eigenvariety.polynomials import name_key
from eigenvariety.polynomials.names import GREEK, declared_variables
from eigenvariety.syntax.expression import QuotientEvaluator
from eigenvariety.syntax.odes import coefficients
from eigenvariety.syntax.odes.derivatives import OF_TIME, Derivative, find_derivatives
from eigenvariety.syntax.odes.first_order import derivative_names, first_order_system
from eigenvariety.syntax.odes.layout import Part, blank, split_parts
from eigenvariety.syntax.odes.parameters import infer_parameters
from eigenvariety.syntax.source import Source
from eigenvariety.syntax.tokens import Token, tokenize
from eigenvariety.syntax.words import refuse_functions, resolve_words

MAX_VARIABLES = 12
MAX_PARAMETERS = 200


class _Equation(NamedTuple):
    part: Part
    derivatives: list[Derivative]


def read_system(text: str, parameters: Sequence[str] | str | None = None) -> System:
    """Equations, or the paper's coefficients. Without a list, any other symbol is a parameter."""
    if len(text) > coefficients.MAX_CHARACTERS:
        limit = f"{coefficients.MAX_CHARACTERS:,}"
        raise InputError(f"the system is past the limit of {limit} characters")
    source = Source(re.sub(r"\r\n?", "\n", text))
    parts = split_parts(source.text)
    if not any("=" in part.text for part in parts):
        return coefficients.listed_coefficients(source, parts)
    if system := coefficients.named_coefficients(source, parts):
        return system
    equations = [_equation(part, source) for part in parts]
    equations = _with_products_split(_without_plain_words(equations))
    orders = _orders(equations, source)
    tokens = [_tokens(equation, orders, source) for equation in equations]
    words = [token for row in tokens for token in row if not _is_derivative(token)]
    if parameters is None:
        refuse_functions(words, (*orders, *GREEK), source)
        parameters = infer_parameters(words, list(orders), source)
    parameters = declared_variables(parameters)
    if len(parameters) > MAX_PARAMETERS:
        raise InputError(f"{len(parameters)} parameters are past the limit of {MAX_PARAMETERS}")
    known = declared_variables([*orders, *parameters])
    refuse_functions(words, known, source)
    evaluator = QuotientEvaluator(derivative_names(orders), parameters, source)
    polys = [
        evaluator.numerator([t for token in row for t in _resolved(token, known, source)])
        for row in tokens
    ]
    return first_order_system(polys, orders, parameters)


def _equation(part: Part, source: Source) -> _Equation:
    signs = list(re.finditer("==?", part.text))
    derivatives = list(find_derivatives(part.text))
    if not signs or not derivatives:
        hint = "expected x' = ... or dx/dt = ..., with t for the time"
        if re.search(r"\w *[(\[] *0 *[)\]] *=", part.text):
            hint = "give the initial point with --at=X0,Y0"
        elif re.fullmatch(r"\s*\w+ *= *[-\d./e]+\s*", part.text):
            hint = "give a parameter its value with --set"
        elif re.search(r"\d,\Z", source.text[: part.offset]) and part.text[0].isdigit():
            hint = "a decimal takes a point, not a comma"
        raise source.error(part.start, f"cannot read '{shorten(part.text.strip())}': {hint}")
    if signs[1:]:
        raise source.error(part.offset + signs[1].start(), "a second '=': put ; between equations")
    if not part.text[signs[0].end() :].strip():
        left = shorten(part.text[: signs[0].start()].strip())
        raise source.error(part.offset + signs[0].end(), f"{left} has no right-hand side")
    for found in derivatives:
        if argument := re.match(r"[(\[] *(\w+) *[)\]]", part.text[found.end :]):
            hint = "give the initial point with --at" if argument[1] == "0" else "the time is t"
            raise source.error(part.offset + found.end, f"cannot read {argument[0]} here: {hint}")
    return _Equation(part, derivatives)


def _without_plain_words(equations: list[_Equation]) -> list[_Equation]:
    """A word such as ``mdot`` is a derivative only if m is a variable, and the word is not."""
    names = {d.variable for part, found in equations for d in found if "=" in part.text[d.end :]}

    def counts(found: Derivative, text: str) -> bool:
        word = text[found.start : found.end]
        return not word.isidentifier() or (found.variable in names and word not in names)

    return [
        _Equation(part, [d for d in found if counts(d, part.text)] or found)
        for part, found in equations
    ]


def _with_products_split(equations: list[_Equation]) -> list[_Equation]:
    """``xx'`` is x times x', if otherwise there would be more variables than equations."""
    names = {found.variable for equation in equations for found in equation.derivatives}

    def split(found: Derivative, text: str) -> Derivative:
        endings = [name for name in names if found.variable.endswith(name)]
        last = min(endings, key=len)
        if not text.startswith(found.variable, found.start):
            return found
        return found._replace(variable=last, start=found.start + len(found.variable) - len(last))

    if len(names) <= len(equations):
        return equations
    return [_Equation(part, [split(d, part.text) for d in found]) for part, found in equations]


def _orders(equations: Sequence[_Equation], source: Source) -> dict[str, int]:
    """The highest order of each variable, in the order in which the equations take them up."""
    everywhere = [(part, found) for part, derivatives in equations for found in derivatives]
    leading = [max(derivatives, key=lambda d: d.order).variable for _, derivatives in equations]
    spellings: dict[str, str] = {}
    for name in leading + [found.variable for _, found in everywhere]:
        if (other := spellings.setdefault(name_key(name), name)) != name:
            raise InputError(f"{other} and {name} may be one variable: use one spelling")
    orders = dict.fromkeys(declared_variables(list(spellings.values())), 0)
    for _, found in everywhere:
        orders[found.variable] = max(orders[found.variable], found.order)
    if len(orders) < len(equations):
        place = next(k for k, name in enumerate(leading) if name in leading[:k])
        reason = f"there are two equations for {leading[place]}"
        raise source.error(equations[place].part.start, reason)
    if len(orders) > len(equations):
        part, found = next(pair for pair in everywhere if pair[1].variable not in leading)
        reason = f"{found.variable} has a derivative but no equation; for a product, put * in it"
        raise source.error(part.offset + found.start, reason)
    if (count := sum(orders.values())) > MAX_VARIABLES:
        raise InputError(f"the system has {count} variables, past the limit of {MAX_VARIABLES}")
    return orders


def _tokens(equation: _Equation, orders: dict[str, int], source: Source) -> list[Token]:
    """Each derivative becomes one name, such as x'', and x(t) becomes x."""
    (offset, text), derivatives = equation
    tokens = []
    for found in derivatives:
        text = blank(text, found.start, found.end)
        name = found.variable + "'" * found.order
        tokens.append(Token("name", name, offset + found.start, offset + found.end))
    *rest, _ = tokenize(" " * offset + text, source)
    rest = [token for token in rest if token.kind != "newline"]
    endings = tuple(name_key(name) for name in orders)
    for token in rest:
        is_variable = token.kind == "name" and name_key(token.text).endswith(endings)
        if is_variable and (time := re.match(OF_TIME, text[token.end - offset :])):
            rest = [t for t in rest if not token.end <= t.offset < token.end + time.end()]
    tokens = sorted(tokens + rest, key=lambda token: token.offset)
    return [*tokens, Token("end", "", tokens[-1].end, tokens[-1].end)]


def _is_derivative(token: Token) -> bool:
    return token.text.endswith("'")


def _resolved(token: Token, known: Sequence[str], source: Source) -> list[Token]:
    return [token] if _is_derivative(token) else resolve_words([token], known, source)
