"""Reads each equation as a polynomial in the variables, their derivatives and the parameters."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from eigenvariety.errors import InputError
from eigenvariety.odes import System
from eigenvariety.polynomials import convert, name_key, ring
from eigenvariety.polynomials.names import declared_variables
from eigenvariety.syntax.expression import QuotientEvaluator
from eigenvariety.syntax.functions import refuse_elementary_functions
from eigenvariety.syntax.odes import coefficients
from eigenvariety.syntax.odes.derivatives import Derivative, of_time
from eigenvariety.syntax.odes.equations import AS_ARRAY, Equation, read_equation, refuse_code
from eigenvariety.syntax.odes.first_order import derivative_names, first_order_system
from eigenvariety.syntax.odes.formulas import MAX_CHARACTERS
from eigenvariety.syntax.odes.glued import with_factors_split
from eigenvariety.syntax.odes.layout import Part, blank, split_parts
from eigenvariety.syntax.odes.parameters import infer_parameters
from eigenvariety.syntax.products import check_products
from eigenvariety.syntax.radicals import Roots, as_powers
from eigenvariety.syntax.source import Source
from eigenvariety.syntax.statements import Names, Statement
from eigenvariety.syntax.tokens import Token, tokenize
from eigenvariety.syntax.words import resolve_words

MAX_VARIABLES = 50
MAX_PARAMETERS = 200
_BRACKETED_POWER = re.compile(
    r" *\^ *(?P<brace>\{)? *(?:\\left)?\( *(?P<order>[1-9]) *(?:\\right)?\)"
)


class Tokenised(NamedTuple):
    source: Source
    listed: tuple[str, ...] | None  # the parameters, if the caller names them
    orders: dict[str, int]
    rows: list[list[Token]]


def read_system(
    text: str,
    parameters: Sequence[str] | str | None = None,
    roots: Roots | None = None,
    time: str = "t",
) -> System:
    """Equations, or the paper's coefficients. Without a list, any other symbol is a parameter.

    Radicals are read if there are ``roots`` to gather them, and become the last parameters.
    """
    source, parts = _parts(text)
    if not any("=" in part.text for part in parts):
        return coefficients.listed_coefficients(source, parts, roots)
    if system := coefficients.named_coefficients(source, parts, roots):
        return system
    _, listed, orders, rows = tokenised(text, parameters, time)
    rows = [as_powers(row, source, listed or ()) for row in rows] if roots else rows
    parameters, rows = resolved(rows, orders, listed, source, time)
    if time != "t" and time in (*parameters, *orders):
        raise InputError(f"{time} appears, but the system must not depend on the time")
    evaluator = QuotientEvaluator(derivative_names(orders), parameters, source, roots)
    polys = [evaluator.quotient(row)[0] for row in rows]
    parameters += tuple(root.name for root in roots.found) if roots else ()
    context = ring((*derivative_names(orders), *parameters))
    return first_order_system([convert(poly, context) for poly in polys], orders, parameters)


def _parts(text: str) -> tuple[Source, list[Part]]:
    if len(text) > MAX_CHARACTERS:
        limit = f"{MAX_CHARACTERS:,}"
        raise InputError(f"the system is past the limit of {limit} characters")
    source = Source(re.sub(r"\r\n?", "\n", text))
    parts = split_parts(source.text)
    refuse_code(parts, source)
    return source, parts


def tokenised(text: str, parameters: Sequence[str] | str | None, time: str) -> Tokenised:
    """A row of tokens for each equation, and the highest order of each variable."""
    return _tokenised(text, None if parameters is None else declared_variables(parameters), time)


@lru_cache(maxsize=1)  # What is not a polynomial system is read a second time, as a model.
def _tokenised(text: str, listed: tuple[str, ...] | None, time: str) -> Tokenised:
    source, parts = _parts(text)
    equations = _without_plain_words([read_equation(part, source, time) for part in parts])
    equations = with_factors_split(equations, listed, source)
    orders = _orders(equations, source)
    return Tokenised(source, listed, orders, [_tokens(e, orders, source, time) for e in equations])


def resolved(
    rows: list[list[Token]],
    orders: dict[str, int],
    listed: tuple[str, ...] | None,
    source: Source,
    time: str,
    clock: Sequence[str] = (),
) -> tuple[tuple[str, ...], list[list[Token]]]:
    """The parameters, and the rows with one name in each token. ``clock`` admits the time."""
    variables = [*orders, *clock]
    names = Names([*variables, *(listed or ())], rows)
    statements = [Statement(row, source.text, source, names) for row in rows]
    for statement in statements:
        refuse_elementary_functions(statement)
        _refuse_unclear_scripts(statement, orders)
    check_products(statements)
    words = [token for row in rows for token in row if not _is_derivative(token)]
    words = [token for token in words if token.text not in clock]
    parameters = infer_parameters(words, list(orders), source, time) if listed is None else listed
    if len(parameters) > MAX_PARAMETERS:
        raise InputError(f"{len(parameters)} parameters are past the limit of {MAX_PARAMETERS}")
    known = declared_variables([*variables, *parameters])
    return parameters, [_resolved(row, known, source) for row in rows]


def _without_plain_words(equations: list[Equation]) -> list[Equation]:
    """A word such as ``mdot`` is a derivative only if m is a variable, and the word is not."""
    names = {d.variable for part, found in equations for d in found if "=" in part.text[d.end :]}

    def counts(found: Derivative, text: str) -> bool:
        word = text[found.start : found.end]
        return not word.isidentifier() or (found.variable in names and word not in names)

    return [
        Equation(part, [d for d in found if counts(d, part.text)] or found)
        for part, found in equations
    ]


def _orders(equations: Sequence[Equation], source: Source) -> dict[str, int]:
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


def _tokens(equation: Equation, orders: dict[str, int], source: Source, time: str) -> list[Token]:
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
    for token in list(rest):
        is_variable = token.kind == "name" and name_key(token.text).endswith(endings)
        if is_variable and (argument := re.match(of_time(time), text[token.end - offset :])):
            end = token.end + argument.end()
            rest = [t for t in rest if not token.offset <= t.offset < end]
            rest.append(token._replace(end=end))
    tokens = sorted(tokens + rest, key=lambda token: token.offset)
    return [*tokens, Token("end", "", tokens[-1].end, tokens[-1].end)]


def _refuse_unclear_scripts(statement: Statement, orders: dict[str, int]) -> None:
    """Of a variable x, ``x^(4)`` may be a derivative, and ``x(1)`` is no parameter."""
    tokens = statement.tokens
    is_rate = tokens[0].text.count("'") == 1 and tokens[1].kind == "="
    for index, token in enumerate(tokens):
        if token.kind != "name":
            continue
        entry = re.fullmatch(r"(\w+)[(\[][0-9]+[)\]]", statement.typed(index, index))
        if entry and entry[1] in orders and not statement.names.is_declared(token.text):
            reason = f"{entry[0]} may be a value of {entry[1]}, a product or an entry: {AS_ARRAY}"
            raise statement.error(index, reason)
        power = _BRACKETED_POWER.match(statement.text, token.end)
        if power and token.text.endswith(tuple(orders)) and (power["brace"] or not is_rate):
            name, n = token.text, power["order"]
            reason = f"{name}^({n}) is ambiguous: write d^{n}{name}/dt^{n} or {name}^{n}"
            raise statement.error(index, reason)


def _is_derivative(token: Token) -> bool:
    return token.text.endswith("'")


def _resolved(row: Sequence[Token], known: Sequence[str], source: Source) -> list[Token]:
    runs = ((is_kept, list(run)) for is_kept, run in groupby(row, _is_derivative))
    return [
        t for is_kept, run in runs for t in (run if is_kept else resolve_words(run, known, source))
    ]
