"""Finds the labels and the numbering that a paper puts beside its equations."""

import re
from collections.abc import Sequence

from eigenvariety.syntax.source import ParseError
from eigenvariety.syntax.statements import ENDS_FACTOR, Statement

_NUMBERED = r"(?:[A-Z]\.?|[Ee]q[a-z]*\.? ?)?[0-9]+(?:[-–.][0-9]+)*\.?[a-h]?"
_LETTERED = r"[a-hA-H]|i{1,3}|iv|I{1,3}|IV"
_LABEL = rf"[(\[] *(?:{_NUMBERED}|{_LETTERED}) *[)\]]"
_ALONE = re.compile(_LABEL)
_NUMBER = re.compile(r"\([1-9][0-9.]*[a-h]?\)")
_OPENING = re.compile(rf"{_LABEL}|[0-9]+(?:\.[0-9]+)*\.(?![0-9eE])")


def _doubt(statement: Statement, first: int, label: str) -> ParseError:
    reason = f"{label} may be a label, or part of the polynomial: remove it, or join it with *"
    return statement.error(first, reason)


def _refuse_opening_label(statement: Statement) -> None:
    """``(1) x``, ``(a) -x`` and ``1. x``, but not ``(2)*x``, ``(2)x`` or ``{2. x}``."""
    tokens, text = statement.tokens, statement.text
    label = _OPENING.match(text, tokens[0].offset)
    if not label:
        return
    after = next((k for k, token in enumerate(tokens) if token.offset >= label.end()), -1)
    if tokens[after].kind in ("*", "/", "^", "=", "end"):
        return
    if label[0].endswith("."):
        is_label = not re.match(r"\s*\{", text)  # Mathematica's reals end in a point.
    else:
        is_label = label[0][1:-1] in ("1", "i", "a") or bool(statement.gap(after))
    if is_label:
        raise _doubt(statement, 0, label[0])


def _refuse_closing_labels(statement: Statement) -> None:
    """A label ends a line or a statement. Only a number may lose the space before it."""
    tokens = statement.tokens
    for index, token in enumerate(tokens):
        if token.kind not in ("(", "[") or tokens[index - 1].kind not in ENDS_FACTOR:
            continue
        closer = statement.closer(index)
        if tokens[closer].kind == "end":
            continue
        is_last = tokens[closer + 1].kind == "end" or "\n" in statement.gap(closer + 1)
        inside = tokens[index + 1 : closer]
        # A remark such as (prey) is made of words that are nowhere a value.
        is_remark = all(
            t.kind == "name" and not statement.names.is_symbol(t.text) for t in inside[:1]
        ) and all(t.kind in ("name", "number") for t in inside)
        typed = statement.typed(index, closer)
        if statement.gap(index):
            is_label = is_remark or bool(_ALONE.fullmatch(typed))
        else:
            is_label = tokens[index - 1].kind in ("name", "number") and bool(
                _NUMBER.fullmatch(typed)
            )
        if is_last and is_label:
            raise _doubt(statement, index, statement.quoted(index, closer))


def refuse_labels(statements: Sequence[Statement]) -> None:
    for statement in statements:
        tokens = statement.tokens
        if len(tokens) == 1:
            continue
        _refuse_opening_label(statement)
        _refuse_closing_labels(statement)
        is_alone = _ALONE.fullmatch(statement.text, tokens[0].offset, tokens[-1].end)
        if is_alone and len(statements) > 1 and not statement.names.is_declared(tokens[1].text):
            raise _doubt(statement, 0, statement.quoted(0, -2))
    if len(statements) > 1 and all(
        statement.tokens[0].text == str(number)
        and statement.tokens[1].kind in ("name", "number", "frac", "(", "-")
        and statement.gap(1)
        and not (statement.tokens[1].kind == "-" and statement.gap(2))
        for number, statement in enumerate(statements, start=1)
    ):
        raise _doubt(statements[0], 0, "1")
