"""Short notation, in which Singular and Macaulay2's matrices print ``2x2y`` for 2*x^2*y."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise

from eigenvariety.errors import shorten
from eigenvariety.polynomials.names import GREEK, greek_name
from eigenvariety.syntax.pastes import Dialect
from eigenvariety.syntax.source import ParseError, Source
from eigenvariety.syntax.tokens import Token
from eigenvariety.syntax.words import COORDINATES, DECLARE, first_uses

_SHORT = re.compile(r"(?:[A-Za-z](?:[2-9]|[1-9][0-9]+)?)+")
# A number that may be a coefficient and an e. No program prints the coefficient 1.
_SCALED = re.compile(r"(?!1[eE])([0-9]+)(?:([eE][0-9]+)|([eE])([-+])([0-9]+))")


def _without_scales(tokens: Sequence[Token], declared: Collection[str] | None) -> Iterator[Token]:
    """``2e2`` as 2 and ``e2``, and ``2e-3`` as 2e - 3, if e can be a variable."""
    for token in tokens:
        parts = _SCALED.fullmatch(token.text) if token.kind == "number" else None
        if not parts or (declared is not None and (parts[2] or parts[3])[0] not in declared):
            yield token
            continue
        for group, kind in enumerate(("number", "name", "name", parts[4], "number"), start=1):
            if parts[group]:
                start, end = parts.span(group)
                yield Token(kind, parts[group], token.offset + start, token.offset + end)


def _from_display(
    tokens: Sequence[Token], declared: Collection[str] | None, source: Source
) -> Iterator[Token]:
    """Macaulay2 displays 10 times the variable e2 as ``10e2``."""
    for token in tokens:
        parts = _SCALED.fullmatch(token.text) if token.kind == "number" else None
        if parts and parts[2] and declared is None:
            raise _unclear_scale(token, source)
        is_product = parts and parts[2] in (declared or ())
        yield from _without_scales([token], None) if is_product else [token]


def _unclear_scale(number: Token, source: Source) -> ParseError:
    reason = f"{shorten(number.text)} is ambiguous: write 10^ for a number, or {DECLARE}"
    return source.error(number.offset, reason)


def _expanded(tokens: Sequence[Token]) -> Iterator[Token]:
    for token in tokens:
        if token.kind != "name":
            yield token
            continue
        for match in re.finditer(r"([A-Za-z])([0-9]*)", token.text):
            span = token.offset + match.start(), token.offset + match.end()
            yield Token("name", match[1], *span)
            if match[2]:
                yield from (Token("^", "^", *span), Token("number", match[2], *span))


def _could_be_short(tokens: Sequence[Token], declared: Collection[str] | None) -> bool:
    words = first_uses(tokens)
    if any(token.kind in ("*", "^") for token in tokens) or not all(map(_SHORT.fullmatch, words)):
        return False
    if declared is None:
        return not any(greek_name(word) in GREEK for word in words)
    letters = set(declared)
    greek = [word for word in words if greek_name(word) in GREEK]
    return all(len(name) == 1 for name in letters) and all(set(word) <= letters for word in greek)


def _refuse_long_words(words: Mapping[str, Token], source: Source) -> None:
    """``rate`` may be one variable, which ``abc`` and ``xyzw`` hardly are."""
    for word, token in words.items():
        if len(word) > 2 and list(word) != sorted(word) and not set(word) <= set("tuvwxyz"):
            reason = f"{word} is ambiguous: write {'*'.join(word)} for a product, or {DECLARE}"
            raise source.error(token.offset, reason)


def _is_spaced(tokens: Sequence[Token]) -> bool:
    """Singular prints no space inside a polynomial."""
    return any(a.end < b.offset for a, b in pairwise(tokens) if a.kind != "end")


def _looks_short(tokens: Sequence[Token], from_program: bool, source: Source) -> bool:
    """Whether a text that declares no variables shows that it is in short notation."""
    words = first_uses(tokens)
    numbered = [word for word in words if not word.isalpha()]
    if any(re.search(r"[0-9][A-Za-z]$|[A-Za-z]{2}", word) for word in numbered):
        return from_program or not any(re.search("[A-Za-z]{3}", word) for word in numbered)
    # The long form would have put * in 2x.
    glued = any(a.kind == "number" and b.kind == "name" for a, b in pairwise(tokens))
    if from_program and not glued and not numbered:
        _refuse_long_words(words, source)
    if from_program and (glued or any(word.isalpha() or len(word) > 3 for word in words)):
        return True
    for word in numbered:
        is_stem = word[0] in words or (word[0] in COORDINATES and not _is_spaced(tokens))
        if from_program or is_stem or len(re.findall("[A-Za-z]", word)) > 1:
            raise _unclear_power(words[word], source)
    return False


def _unclear_power(word: Token, source: Source) -> ParseError:
    power = re.sub("[0-9]+", r"^\g<0>", word.text)
    reason = f"{word.text} is ambiguous: write {power} for a power, or {DECLARE}"
    return source.error(word.offset, reason)


def _refuse_bracketed_coefficients(tokens: Sequence[Token], source: Source) -> None:
    """Over parameters or reals, Singular keeps short notation beside a *, as in ``(a2+1)*x2``."""
    words = first_uses(tokens)
    kinds = [token.kind for token in tokens]
    if (")", "*") in pairwise(kinds) and "^" not in kinds and all(map(_SHORT.fullmatch, words)):
        for word, token in words.items():
            if not word.isalpha():
                raise _unclear_power(token, source)


def _refuse_scales(tokens: Sequence[Token], source: Source) -> None:
    """Without variables, ``2e2f`` and ``x-2e3`` may be a program's output that has an e in it."""
    spaced = _is_spaced(tokens)
    for token, following in pairwise(tokens):
        parts = _SCALED.fullmatch(token.text) if token.kind == "number" else None
        glued = following.kind == "name" and following.offset == token.end
        if parts and (not spaced or (parts[2] and glued)):
            raise _unclear_scale(token, source)


def refuse_powers_of_monomials(tokens: Sequence[Token], source: Source) -> None:
    """Singular takes ``2x`` for one symbol, so to it ``2x^2`` is 4*x^2."""
    for before, base, caret in zip(tokens, tokens[1:], tokens[2:], strict=False):
        touching = before.kind in ("number", "name") and before.end >= base.offset
        if caret.kind == "^" and base.kind == "name" and touching:
            reason = "this power is ambiguous: Singular raises all of 2x in 2x^2, so put * here"
            raise source.error(base.offset, reason)


def in_long_notation(
    tokens: list[Token], declared: Collection[str] | None, dialect: Dialect, source: Source
) -> list[Token]:
    """The tokens with ``x2y`` written as x^2 y, if the text is in short notation."""
    if dialect is Dialect.MACAULAY2:
        tokens = list(_from_display(tokens, declared, source))
    if dialect is Dialect.SINGULAR and declared is None:
        _refuse_bracketed_coefficients(tokens, source)
    if not _could_be_short(tokens, declared):
        return tokens
    from_program = dialect in (Dialect.SINGULAR, Dialect.MATRIX)
    shows_powers = not all(map(str.isalpha, first_uses(tokens)))
    if from_program or (declared is not None and shows_powers):
        tokens = list(_without_scales(tokens, declared))
    if declared is None:
        _refuse_scales(tokens, source)
        if not _looks_short(tokens, from_program, source):
            return tokens
    return list(_expanded(tokens))
