"""The tokenizer: the many spellings of each symbol become one kind of token."""

import re
import unicodedata
from functools import cache
from typing import NamedTuple

from eigenvariety.errors import shorten
from eigenvariety.polynomials import limits
from eigenvariety.polynomials.names import (
    FRACTIONS,
    GREEK,
    NAME,
    SUPERSCRIPTS,
    greek_name,
    plain_name,
)
from eigenvariety.syntax.source import Source


class Token(NamedTuple):
    """``kind`` is number, name, frac, newline, end, or the symbol itself in ASCII."""

    kind: str
    text: str
    offset: int
    end: int


CLOSERS = {"(": ")", "[": "]", "{": "}", "<": ">"}

_SYMBOLS = {
    "^": ["**", "^"],
    "*": ["*", "×", "·", "⋅", "∗", "∙", r"\cdot", r"\times"],
    "-": ["-", "−", "–", "—", "‐", "‑", "－"],
    "+": ["+", "＋"],
    "/": ["/", "÷", "∕", "⁄"],
    "=": ["==", "="],
    ",": [",", "，", "&&"],
    "<": ["<", "⟨", "〈", r"\langle"],
    ">": [">", "⟩", "〉", r"\rangle"],
    "{": ["{", r"\{"],
    "}": ["}", r"\}"],
    "frac": [r"\frac", r"\tfrac", r"\dfrac"],
    **{symbol: [symbol] for symbol in "()[];"},
}
_KINDS = {spelling: kind for kind, spellings in _SYMBOLS.items() for spelling in spellings}
_ROOT_SIGNS = {"√": "sqrt", r"\sqrt": "sqrt", "∛": "cbrt"}
_SPACE = (
    r"[^\S\n]+|[\ufeff\u200b-\u200f\u2060\u2062]|\\[,;:! ]|\\(?=\r?\n)|~|&(?!&)"
    r"|\\(?:left|right)\.|\\(?:left|right|[bB]igg?[lr]?|q?quad)(?![A-Za-z])"
)
# Each is matched where the unexpected character stands.
_HINTS = {
    "'": "a derivative cannot stand in a polynomial",
    r"\|[^|\n]*[^|\s]\||\|[^|\n]*\\right": "an absolute value cannot stand in a polynomial",
    r"\|": "it may be an absolute value, which no polynomial holds, or a Macaulay2 matrix, "
    "which toString prints readably",
    r"\.[*/^]": "write *, / and ^ without a dot",
    r"_\{? *[-+]": "a subscript takes letters and digits, as in k_m1",
    "⁽": "write a derivative with primes, or as d^4x/dt^4",
}


@cache
def _pattern() -> re.Pattern[str]:
    symbols = "|".join(
        re.escape(spelling) + ("(?![A-Za-z])" if spelling[-1].isalpha() else "")
        for spelling in sorted(_KINDS, key=len, reverse=True)
    )
    return re.compile(
        rf"(?P<space>{_SPACE})|(?P<newline>\n\s*)|(?P<symbol>{symbols})"
        r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)"
        r"|(?P<root>[√∛]|\\sqrt(?![A-Za-z])|(?:[Ss]qrt|cbrt)(?=[(\[]))"
        r"|(?P<rational>(?:Rational|Fraction)[(\[](?P<p>-?[0-9]+), *(?P<q>[0-9]+)[)\]])"
        rf"|(?P<power>⁻?[{SUPERSCRIPTS}]+)|(?P<fraction>[{FRACTIONS}])|(?P<name>{NAME})|(?P<other>.)"
    )


def _unexpected(text: str, offset: int) -> str:
    hints = [hint for start, hint in _HINTS.items() if re.match(start, text[offset:])]
    return ": ".join([f"unexpected character '{shorten(text[offset])}'", *hints[:1]])


def _name(match: re.Match[str], source: Source) -> str:
    spelling = match[0]
    if len(spelling) > limits.MAX_NAME_LENGTH:
        reason = f"a name is longer than the limit of {limits.MAX_NAME_LENGTH} characters"
        raise source.error(match.start(), reason)
    command = re.match(r"\\([A-Za-z]+)(?![A-Za-z]*\{)", spelling)
    if command and greek_name(command[1]) not in GREEK:
        raise source.error(match.start(), f"{command[0]} cannot stand in a polynomial")
    return plain_name(spelling)


def tokenize(text: str, source: Source) -> list[Token]:
    """The tokens of the text, closed by one of kind ``end``."""
    tokens: list[Token] = []
    for match in _pattern().finditer(text):
        group, spelling, span = match.lastgroup, match[0], match.span()
        if group == "space":
            continue
        if len(tokens) > limits.MAX_TOKENS:
            raise source.error(span[0], f"past the limit of {limits.MAX_TOKENS:,} symbols")
        if group == "symbol":
            tokens.append(Token(_KINDS[spelling], spelling, *span))
        elif group == "name":
            tokens.append(Token("name", _name(match, source), *span))
        elif group in ("number", "newline"):
            tokens.append(Token(group, spelling.replace("−", "-"), *span))
        elif group == "root":
            tokens.append(Token("name", _ROOT_SIGNS.get(spelling, spelling), *span))
        elif group == "rational":
            tokens.append(Token("number", f"{match['p']}/{match['q']}", *span))
        elif group == "fraction":
            value = unicodedata.normalize("NFKC", spelling).replace("⁄", "/")
            tokens.append(Token("number", value, *span))
        elif group == "power":
            value = unicodedata.normalize("NFKC", spelling).replace("−", "-")
            tokens += [Token("^", "^", *span), Token("number", value, *span)]
        else:
            raise source.error(span[0], _unexpected(text, span[0]))
    end = len(text.rstrip())
    return [*tokens, Token("end", "", end, end)]
