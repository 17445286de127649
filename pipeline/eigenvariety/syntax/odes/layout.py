"""Cuts a text into its equations. What is left out becomes spaces, so that places stay true."""

import re
from itertools import accumulate
from typing import NamedTuple

from eigenvariety.syntax.odes.formulas import MAX_CHARACTERS

_FULL_WIDTH = str.maketrans("＝；，＇", "=;,'")
_DECORATION = re.compile(
    r"#.*|[\ufeff\u200b]|(?<!&)&(?!&)|\\left\\\{(?!.*\\right\\\})|\\right\.|\\displaystyle"
    r"|\\(?:nonumber|notag)|\\(?:begin|end|label|tag)\{[^{}]*\}(?:\{[lrc ]+\})?|(?<=t)\$(?=\d\))"
)
# $, \[ and \( open a formula, but \[Mu] is Mathematica's letter.
_FORMULA_EDGE = re.compile(r"\\\[(?![A-Za-z]+\])|\\[\]()]|\$")
# After a line break an equation may go on; after any other separator it may not.
_SEPARATOR = re.compile(r"(?P<line>\n|\\\\|\\q?quad)|[;,]|&&|\\text\{ *and *\}|\band\b")
_SYMPY_EQUATION = re.compile(r"\s*(Eq\().*(\))\s*", re.DOTALL)
_SYMPY_DERIVATIVE = re.compile(r"(?:Derivative|diff)\(")


class Part(NamedTuple):
    """A piece of a text, and the offset at which it starts."""

    offset: int
    text: str

    @property
    def start(self) -> int:
        """The offset of its first visible character."""
        return self.offset + len(self.text) - len(self.text.lstrip())


def blank(text: str, start: int, end: int) -> str:
    return text[:start] + " " * (end - start) + text[end:]


def _depths(text: str) -> list[int]:
    """How many brackets are open after each character."""
    steps = ((character in "([{") - (character in ")]}") for character in text)
    return list(accumulate(steps, lambda depth, step: max(depth + step, 0), initial=0))[1:]


def _unwrapped(text: str) -> str:
    """Without the brackets of a list round the whole."""
    whole = re.fullmatch(r"\s*([(\[{]).*([)\]}])\s*", text, re.DOTALL)
    if whole and all(_depths(text)[whole.end(1) : whole.start(2)]):
        return blank(blank(text, *whole.span(1)), *whole.span(2))
    return text


def _plain_equation(text: str) -> str:
    """``p = q`` for sympy's ``Eq(p, q)``, and no full stop at the end."""
    text = re.sub(r"\.(?=\s*\Z)", " ", text)
    if call := _SYMPY_EQUATION.fullmatch(text):
        depths = _depths(text)
        text = "".join("=" if (c, d) == (",", 1) else c for c, d in zip(text, depths, strict=True))
        return blank(blank(text, *call.span(1)), *call.span(2))
    return text


def split_parts(text: str) -> list[Part]:
    """The equations or the numbers of a text."""
    text = _DECORATION.sub(lambda found: " " * len(found[0]), text.translate(_FULL_WIDTH))
    text = _unwrapped(_FORMULA_EDGE.sub(lambda found: ";" * len(found[0]), text))
    depths = _depths(text)
    cuts = [cut for cut in _SEPARATOR.finditer(text) if cut[0] == ";" or not depths[cut.start()]]
    parts: list[Part] = []
    start, may_go_on = 0, False
    for cut in [*cuts, None]:
        piece = _plain_equation(text[start : cut.start() if cut else None])
        if piece.strip() and may_go_on and "=" not in piece:
            offset, before = parts.pop()
            parts.append(Part(offset, before.ljust(start - offset) + piece))
        elif piece.strip():
            parts.append(Part(start, piece))
            may_go_on = "=" in piece
        if cut:
            start, may_go_on = cut.end(), may_go_on and bool(cut["line"])
    return parts


def without_sympy_idioms(text: str) -> str:
    """In what ``dsolve`` takes, S(1)/2 is a number, and an expression is to vanish."""
    if not _SYMPY_DERIVATIVE.search(text):
        return text
    if not re.search(r"\bS\b(?!\([0-9]+\) */)", text):
        text = re.sub(r"\bS(?=\()", " ", text)
    if "=" not in text and len(text) <= MAX_CHARACTERS:
        for offset, piece in reversed(split_parts(text)):
            if "=" not in piece and _SYMPY_DERIVATIVE.search(piece):
                end = offset + len(piece.rstrip())
                text = f"{text[:end]} = 0{text[end:]}"
    return text
