"""Breaks a polynomial in LaTeX into lines that fit the page of the article class."""

import re
from collections.abc import Iterator, Sequence

from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.printing import latex_terms

# Widths are estimates, in points at a type size of 10.
_LINE_WIDTH = 300
_DIGITS_PER_LINE = 40
_SYMBOL = re.compile(
    r"\\frac\{(?P<top>\d+)\}\{(?P<bottom>\d+)\}|[_^]\{(?P<script>[\d,]+)\}"
    r"|\\math(?:it|rm)|[{} ]|(?P<operator>[-+/]|\\cdot)|(?P<digit>\d)|(?P<letter>\\[A-Za-z]+|\\?.)"
)


def _width(latex: str) -> float:
    width = 0.0
    for symbol in _SYMBOL.finditer(latex):
        if symbol["top"]:
            width += 3 + 5 * max(len(symbol["top"]), len(symbol["bottom"]))
        elif symbol["script"]:
            width += 0.5 + 4 * len(symbol["script"])
        elif symbol["letter"]:
            width += 10 if symbol[0] in "mw" or not symbol[0].islower() else 6.5
        else:
            width += 12.5 if symbol["operator"] else 5 if symbol["digit"] else 0
    return width


def _number_pieces(digits: str) -> list[str]:
    """A number too long for a line is a sum of multiples of powers of ten."""
    if len(digits) <= _DIGITS_PER_LINE:
        return [digits]
    pieces = []
    for start in range(0, len(digits), _DIGITS_PER_LINE):
        chunk = digits[start : start + _DIGITS_PER_LINE]
        if int(chunk):
            scale = len(digits) - start - len(chunk)
            pieces.append(f"+ {int(chunk)}" + (rf" \cdot 10^{{{scale}}}" if scale else ""))
    pieces[0] = "(" + pieces[0].removeprefix("+ ")
    pieces[-1] += ")"
    return pieces


def _term_pieces(term: str) -> Iterator[str]:
    """The parts of a term that is too long for a line. Each but the first has an operator."""
    parts = re.fullmatch(r"([-+]? ?)(?:\\frac\{(\d+)\}\{(\d+)\}|(\d*))(.*)", term)
    assert parts is not None
    sign, top, bottom, whole, monomial = parts.groups("")
    groups = [(sign, _number_pieces(top or whole))] if top or whole else []
    groups += [("/ ", _number_pieces(bottom))] if bottom else []
    for factor in monomial.split():
        groups.append((r"\cdot " if groups else sign, [factor]))
    for operator, (first, *rest) in groups:
        yield from (operator + first, *rest)


def latex_lines(poly: Poly, names: Sequence[str]) -> list[str]:
    lines: list[str] = []
    room = 0.0
    for term in latex_terms(poly, names):
        for piece in [term] if _width(term) <= _LINE_WIDTH else _term_pieces(term):
            if (width := _width(piece)) > room:
                lines.append(piece)
                room = _LINE_WIDTH - width
            else:
                lines[-1] += " " + piece
                room -= width
    return lines
