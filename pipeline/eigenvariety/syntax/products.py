"""The shapes in which two factors make a product without ``*``. docs/formats.md lists them.

Neighbours that fit no shape get a message with their readings. So whatever stands side by side
after ``check_products`` is a product.
"""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from eigenvariety.syntax.functions import FUNCTION_NAME, refuse_calls
from eigenvariety.syntax.labels import refuse_labels
from eigenvariety.syntax.statements import (
    ENDS_FACTOR,
    OPENERS,
    SIGNS,
    STARTS_FACTOR,
    Parting,
    Statement,
)
from eigenvariety.syntax.tokens import Token

_PROSE = re.compile(
    r"(?i)and|or|where|with|when|while|for|if|then|in|over|mod(?:ulo)?|let|the|given|solve|system"
    r"|eqn?[0-9]+"
)
# Numbers of Fortran and Julia, and an x typed for a multiplication sign.
_SCALED_NUMBER = re.compile(
    r"(?:1|[0-9]*\.[0-9]*)[dDf][-+]?[0-9]+(?!\w)|[0-9]+[dD](?:[-+][0-9]+|0)(?!\w)"
    r"|[0-9.]+ [eE][-+][0-9]+(?![\w ])|[0-9.]+ ?x10(?=\^|\*\*|[⁻²³⁴-⁹])"
)

# A condition takes the place of the second factor, and gives the message if it does not hold.
Condition = Callable[[Statement, int], str | None]


def _is_coefficient(statement: Statement, index: int) -> str | None:
    """The number ends where the name begins, as it does not in ``1d-3``."""
    number, name = statement.tokens[index - 1 : index + 1]
    scaled = _SCALED_NUMBER.match(statement.text, number.offset)
    is_exponent = statement.tokens[index - 2].kind == "^"
    if not scaled or is_exponent or statement.names.has_value(name.text):
        return None
    if statement.parting is Parting.PROGRAM:
        return None
    return (
        f"{scaled[0]} may be one number, or hold the variable {name.text}: "
        f"write a number as 1e-3, or a product as {number.text}*{name.text}"
    )


def _are_values(statement: Statement, index: int) -> str | None:
    """Neither is a word of the sentence round the formula, or a function without its bracket."""
    gap, names, tokens = statement.gap(index), statement.names, statement.tokens
    for place in (index - 1, index) if gap else ():
        word = tokens[place].text
        if tokens[place].kind != "name" or names.is_declared(word):
            continue
        is_function = place < index and len(word) > 2 and FUNCTION_NAME.fullmatch(word)
        # A text that writes * has no need of a space, unless after a coefficient.
        has_coefficient = place == index and tokens[index - 1].kind == "number"
        has_coefficient = has_coefficient and tokens[index - 2].kind != "^"
        is_set_off = (statement.is_starred and not has_coefficient) or (
            place == index and _is_wide(statement, gap)
        )
        is_title = place == 0 and word.istitle() and tokens[1].text.endswith("'")
        is_stray = (is_function or is_set_off or is_title) and not names.is_symbol(word)
        if _PROSE.fullmatch(word) or (is_stray and not names.has_value(word)):
            return _word_or_factor(word)
    return None


def _word_or_factor(word: str) -> str:
    return f"'{word}' may be a word, or a variable: remove it, put a comma in its place, or use *"


def _is_wide(statement: Statement, gap: str) -> bool:
    return any(mark in gap for mark in "\t\n\u2003") or len(gap) > max(
        1, statement.space_round_signs
    )


def _are_close(statement: Statement, index: int) -> str | None:
    """The space between them cannot part two polynomials of a list."""
    gap, parting = statement.gap(index), statement.parting
    # Whether a line break ends a polynomial is settled when the list is cut.
    if not gap or "\n" in gap or parting in (Parting.NONE, Parting.PROGRAM):
        return None
    if parting is Parting.TABS:
        parts = "\t" in gap
    elif statement.tokens[index].kind in SIGNS:
        parts = _is_wide(statement, gap)
    else:
        is_only_space = statement.is_starred and not statement.space_round_signs
        parts = parting is Parting.ALL or is_only_space or _is_wide(statement, gap)
    if not parts:
        return None
    mend = "close up the space" if statement.tokens[index].kind in SIGNS else "put * for a product"
    return f"this space may part two polynomials: put a comma here, or {mend}"


def _never(statement: Statement, index: int) -> str:
    return f"an operator is missing before {statement.quoted(index, index)}"


_SIDES = dict.fromkeys((*OPENERS, "frac", ")", "]", "}"), "bracket") | {
    "name": "name",
    "number": "number",
}
# A power counts as its exponent. A name before a bracket may be a call, which functions.py decides.
_SHAPES: dict[tuple[str, str], tuple[Condition, ...]] = {
    ("number", "name"): (_is_coefficient, _are_values, _are_close),  # 2x, x^2 y
    ("name", "name"): (_are_values, _are_close),  # x y
    ("bracket", "name"): (_are_values, _are_close),  # (x + 1)y
    ("number", "bracket"): (_are_close,),  # 2(x + 1)
    ("name", "bracket"): (_are_values, _are_close),  # s(y - x)
    ("bracket", "bracket"): (_are_close,),  # (x + 1)(x - 1)
}


def _is_operator(statement: Statement, index: int) -> str | None:
    """A sign or a star might instead decorate the name before it, as in ``k_-1`` and ``x* - x``."""
    name, mark, after = statement.tokens[index - 1 : index + 2]
    if name.kind != "name" or name.end < mark.offset:
        return None
    if (
        mark.kind in SIGNS
        and name.text.endswith("_")
        and not statement.names.is_declared(name.text)
    ):
        return (
            f"{name.text}{mark.text} may start a subscript: use a name such as {name.text}m1, "
            f"or put a space before the {mark.text}"
        )
    is_loose_sign = after.kind == "+" or (
        after.kind == "-" and (statement.gap(index + 1) or statement.gap(index + 2))
    )
    if mark.text in ("*", "∗") and is_loose_sign:
        return (
            f"{name.text}* may be a name, or start a product: use a name such as "
            f"{name.text}_star, or write {name.text}*({after.text}...)"
        )
    return None


def _conditions(statement: Statement, index: int, is_outermost: bool) -> list[Condition]:
    """What must hold of a token that follows a factor."""
    before, token = statement.tokens[index - 1 : index + 1]
    conditions: Sequence[Condition] = ()
    if token.kind in (*STARTS_FACTOR, "number"):
        conditions = _SHAPES.get((_SIDES[before.kind], _SIDES[token.kind]), (_never,))
    elif token.kind in (*SIGNS, "*"):
        starts_term = token.kind in SIGNS and token.end == statement.tokens[index + 1].offset
        conditions = (_is_operator, _are_close) if starts_term else (_is_operator,)
    return [condition for condition in conditions if is_outermost or condition is not _are_close]


def check_products(statements: Sequence[Statement]) -> None:
    """Refuse whatever stands beside a factor in none of the shapes."""
    refuse_labels(statements)
    for statement in statements:
        refuse_calls(statement)
        first = statement.tokens[0].text
        if first in ("and", "or") and not statement.names.is_declared(first):
            raise statement.error(0, _word_or_factor(first))
        depth = 0
        for index, before in enumerate(statement.tokens[:-1], start=1):
            depth += (before.kind in OPENERS) - (before.kind in (")", "]", "}"))
            if before.kind in ENDS_FACTOR:
                for condition in _conditions(statement, index, not depth):
                    if reason := condition(statement, index):
                        raise statement.error(index, reason)


def has_unwritten_product(tokens: Sequence[Token]) -> bool:
    """Whether two factors stand side by side, once every word is resolved."""
    fractions = sum(token.kind == "frac" for token in tokens)
    pairs = [(a.kind, b.kind) for a, b in pairwise(tokens) if a.kind in ENDS_FACTOR]
    beside = [pair for pair in pairs if pair[1] in STARTS_FACTOR]
    # The two parts of \frac{a}{b} are no factors.
    return len(beside) > min(fractions, beside.count(("}", "{")))
