"""Tells a function's name before a bracket from a factor before a bracket."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from eigenvariety.syntax.statements import ENDS_FACTOR, SIGNS, Statement

# These are functions wherever they stand.
ELEMENTARY = re.compile(r"(?i)(?:arc|a)?(?:sin|cos|tan|cot|sec|csc)h?|exp|log|ln|sqrt|cbrt|abs")
# These may also name a variable, so they are functions only before an argument.
FUNCTION_NAME = re.compile(
    r"[Oo]|lg|[sct]h|c?tg|Im|log(?:2|10)"
    r"|(?i:heav(?:iside)?|sgn|sign|floor|ceil|round|relu|max|min|step|erf)"
)
_USUAL_LETTERS = frozenset("fghFGH")


class Call(NamedTuple):
    """The places, among a statement's tokens, of a function's name and of its closing bracket."""

    name: int
    closer: int


def _is_factor(statement: Statement, call: Call) -> bool:
    """The shapes in which a name before a bracket multiplies it."""
    word, names = statement.tokens[call.name].text, statement.names
    inside = statement.tokens[call.name + 2 : call.closer]
    kinds = [token.kind for token in inside]
    if names.is_declared(word):
        return True
    if "," in kinds:
        return False
    is_spaced = bool(statement.gap(call.name + 1))
    is_one_argument = kinds in (["name"], ["number"]) and not inside[0].text.endswith("'")
    if names.stands_without_bracket(word):
        return True
    if FUNCTION_NAME.fullmatch(word):
        return False
    if word in _USUAL_LETTERS:
        return any(a in ENDS_FACTOR and b in SIGNS for a, b in pairwise(kinds))
    return is_spaced or names.is_known(word) or (names.is_symbol(word) and not is_one_argument)


def find_calls(statement: Statement) -> Iterator[Call]:
    tokens = statement.tokens
    for index, token in enumerate(tokens):
        if token.kind == "name" and tokens[index + 1].kind in ("(", "["):
            call = Call(index, statement.closer(index + 1))
            if not _is_factor(statement, call):
                yield call


def refuse_elementary_functions(statement: Statement) -> None:
    """Refuse ``sin x`` and the like by name, before they can pass for variables."""
    for index, token in enumerate(statement.tokens):
        stem = token.text.partition("_")[0] if token.kind == "name" else ""
        # The tokenizer takes log10(2) for a name with an index.
        is_call = stem in ("log2", "log10") and statement.typed(index, index).endswith(")")
        if (is_call or ELEMENTARY.fullmatch(stem)) and not statement.names.is_declared(token.text):
            reason = f"the function {stem} cannot stand in a polynomial"
            raise statement.source.error(token.offset, reason, unknown=stem)


def refuse_calls(statement: Statement) -> None:
    for call in find_calls(statement):
        word = statement.tokens[call.name].text
        reason = f"{word}(...) looks like a function, which no polynomial holds"
        if all(token.kind != "," for token in statement.tokens[call.name : call.closer]):
            reason += f"; for a product, write {word}*(...)"
        raise statement.error(call.name, reason)
