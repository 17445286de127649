"""Cuts the tokens of a list into its polynomials, and takes off ``ideal(...)`` and the like."""

import re
from itertools import pairwise

from eigenvariety.polynomials.limits import MAX_NESTING
from eigenvariety.syntax.pastes import Dialect
from eigenvariety.syntax.source import Source
from eigenvariety.syntax.statements import Parting
from eigenvariety.syntax.tokens import CLOSERS, Token

_WRAPPERS = frozenset(["ideal", "monomialideal", "matrix", "list", "groebnerbasis"])
_NEEDS_OPERAND = frozenset(["+", "-", "*", "/", "^", "=", "frac"])
_CONTINUES = frozenset(["+", "*", "/", "^", "="])
_SEPARATORS = frozenset([",", ";"])
_UNMATCHED = {">": "; inequalities are not read", ")": "; if it ends a label, remove the label"}


def _depths(tokens: list[Token], source: Source) -> list[int]:
    """How many brackets enclose each token. A bracket does not enclose itself."""
    stack: list[Token] = []
    depths = []
    for token in tokens:
        if token.kind in ")]}>" and (not stack or CLOSERS[stack.pop().kind] != token.kind):
            hint = _UNMATCHED.get(token.text, "")
            raise source.error(
                token.offset, f"this '{token.text}' closes no matching bracket{hint}"
            )
        depths.append(len(stack))
        if token.kind in CLOSERS:
            stack.append(token)
            if len(stack) > MAX_NESTING:
                raise source.error(token.offset, f"brackets nest past the limit of {MAX_NESTING}")
    if stack:
        raise source.error(stack[-1].offset, f"this '{stack[-1].text}' is never closed")
    return depths


def _unwrap(tokens: list[Token], depths: list[int]) -> tuple[int, int, str]:
    """The range of tokens inside the brackets that enclose everything, and the innermost one."""
    start, stop, bracket = 0, len(tokens), ""
    while True:
        while start < stop and tokens[start].kind == "newline":
            start += 1
        while start < stop and tokens[stop - 1].kind in ("newline", ";"):
            stop -= 1
        if stop - start > 1 and tokens[start].text.lower() in _WRAPPERS:
            if tokens[start + 1].kind not in (*CLOSERS, "name", "number"):
                return start, stop, bracket
            start += 1
        elif (
            stop - start > 1
            and tokens[start].kind in CLOSERS
            and depths.index(depths[start], start + 1) == stop - 1
        ):
            start, stop, bracket = start + 1, stop - 1, tokens[start].kind
        else:
            return start, stop, bracket


class _Layout:
    """Decides whether a line break ends a polynomial, from how the whole list is laid out."""

    def __init__(self, kinds: list[str], bracket: str, dialect: Dialect, source: Source) -> None:
        """``kinds`` are those of the tokens that stand outside the polynomials' own brackets."""
        self._bracket, self._source = bracket, source
        pairs = set(pairwise(kinds))
        self._punctuated = not _SEPARATORS.isdisjoint(kinds)
        self._only_commas = dialect is Dialect.MSOLVE or bool(bracket and self._punctuated)
        self._lines_end_in_commas = (",", "newline") in pairs or (";", "newline") in pairs
        self._wraps_before_signs = ("newline", "+") in pairs

    def ends_polynomial(self, before: Token, newline: Token, after: Token, indent: int) -> bool:
        if before.kind in _NEEDS_OPERAND or after.kind in _CONTINUES:
            return False
        # Mathematica breaks a line at the space between two factors.
        if self._bracket == "{" and self._punctuated:
            return False
        if after.kind == "-" and (self._lines_end_in_commas or self._only_commas):
            return False
        wrapped = self._punctuated or self._wraps_before_signs or _indent(newline) > indent + 1
        if wrapped if after.kind == "-" else self._only_commas:
            reason = "does this line continue the last one? End each polynomial with a comma"
            raise self._source.error(after.offset, reason)
        return True


def _indent(newline: Token) -> int:
    return len(newline.text.rpartition("\n")[2])


def _refuse_decimal_commas(tokens: list[Token], cuts: list[int], source: Source) -> None:
    """``1,5`` parts two polynomials only in a list as programs print it: ``x^2-1,2*y-3``."""
    typed = any(a.end < b.offset or a.kind in ("newline", "=") for a, b in pairwise(tokens))
    edges = {-1, *cuts, len(tokens)}
    for index in cuts:
        if not 0 < index < len(tokens) - 1:
            continue
        before, comma, after = tokens[index - 1 : index + 2]
        glued = before.kind == after.kind == "number" and before.end + 1 == after.offset
        leading = [token.kind for token in tokens[max(index - 3, 0) : index - 1]]
        must_be_whole = leading[-1:] == ["^"] or leading == ["number", "/"]
        # A generator is seldom a bare number, and no program prints 05.
        first = index - 2 if leading[-1:] == ["-"] else index - 1
        bare = first - 1 in edges or index + 2 in edges
        zero = before.text == "0" or re.match("0[0-9]", after.text)
        if comma.kind == "," and glued and not must_be_whole and (typed or bare or zero):
            reason = "is this a decimal comma? Write a point, or put a space after the comma"
            raise source.error(comma.offset, reason)


def _parting(kinds: list[str], bracket: str, dialect: Dialect, source: Source) -> Parting:
    # A flattened display of Macaulay2 keeps the spaces under its exponents.
    if dialect is not Dialect.OTHER or source.origins:
        return Parting.PROGRAM
    if "," in kinds:
        return Parting.TABS
    return Parting.ALL if bracket == "[" else Parting.WIDE


def split_list(
    tokens: list[Token], dialect: Dialect, source: Source
) -> tuple[list[list[Token]], Parting]:
    """The tokens of each polynomial, without line breaks and closed by one of kind ``end``.

    With them comes which spaces might still part two polynomials.
    """
    depths = _depths(tokens, source)
    start, stop, bracket = _unwrap(tokens[:-1], depths)
    from_program = dialect is not Dialect.OTHER or any(t.kind == "name" for t in tokens[:start])
    outer = [depth == depths[start] for depth in depths[start:stop]]
    tokens = tokens[start:stop]
    kinds = [token.kind for token, top in zip(tokens, outer, strict=True) if top]
    layout = _Layout(kinds, bracket, dialect, source)
    items: list[list[Token]] = [[]]
    cuts: list[int] = []
    indent = len(source.text) - len(source.text.lstrip(" \t"))
    for index, token in enumerate(tokens):
        item = items[-1]
        if outer[index] and token.kind in _SEPARATORS:
            if not item and token.kind == "," and not cuts:
                raise source.error(token.offset, "a polynomial is missing before this comma")
        elif token.kind != "newline":
            item.append(token)
            continue
        elif not item:
            indent = _indent(token)
            continue
        elif (
            not outer[index]
            or tokens[index + 1].kind in ("newline", *_SEPARATORS)
            or not layout.ends_polynomial(item[-1], token, tokens[index + 1], indent)
        ):
            continue
        else:
            indent = _indent(token)
        cuts.append(index)
        items.append([])
    if not from_program:
        _refuse_decimal_commas(tokens, cuts, source)
    closed = [[*item, Token("end", "", item[-1].end, item[-1].end)] for item in items if item]
    return closed, _parting(kinds, bracket, dialect, source)
