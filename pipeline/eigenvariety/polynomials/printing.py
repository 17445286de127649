"""Polynomials as canonical text and as LaTeX."""

import re
from collections.abc import Sequence

from eigenvariety.polynomials.names import GREEK, greek_name
from eigenvariety.polynomials.rings import Poly, decode_names, variable_names

_INDEXED = re.compile(r"(.+?)_?([0-9]+(?:_[0-9]+)*)")
_LATEX_ESCAPES = {character: "\\" + character for character in "_#$%&{}"} | {
    "\\": r"\backslash ",
    "^": r"\wedge ",
    "~": r"\sim ",
}


def format_polynomial(poly: Poly) -> str:
    """The canonical text, such as ``3*x^2*y - 1/2``, which the parser and sympy both read."""
    return decode_names(str(poly))


def format_quotient(numerator: Poly, denominator: Poly) -> str:
    """The quotient with no more brackets than it needs."""
    if denominator.leading_coefficient() < 0:
        numerator, denominator = -numerator, -denominator
    top, bottom = format_polynomial(numerator), format_polynomial(denominator)
    if bottom == "1":
        return top
    top = f"({top})" if len(numerator) > 1 else top
    return f"{top}/{bottom}" if bottom.isalnum() else f"{top}/({bottom})"


def latex_fraction(top: str, bottom: str) -> str:
    return top if bottom == "1" else rf"\frac{{{top}}}{{{bottom}}}"


def format_in_order(poly: Poly, order: str, first: Sequence[str]) -> str:
    """The text with its terms in lex or grevlex order, by blocks if ``first`` names variables."""
    names = variable_names(poly.context())
    blocks = [[i for i, name in enumerate(names) if (name in first) == b] for b in (True, False)]

    def key(term: tuple[tuple[int, ...], object]) -> list[list[int]]:
        parts = [[term[0][index] for index in block] for block in blocks]
        return parts if order == "lex" else [[sum(p), *(-e for e in p[::-1])] for p in parts]

    terms = sorted(poly.terms(), key=key, reverse=True)
    text = " + ".join(format_polynomial(poly.context().term(c, powers)) for powers, c in terms)
    return text.replace("+ -", "- ") or "0"


def latex_name(name: str) -> str:
    """``a1`` and ``a_1`` become ``a_{1}``; ``lam`` and ``λ`` become ``\\lambda``."""
    indexed = _INDEXED.fullmatch(name)
    stem, index = (indexed[1], indexed[2].replace("_", ",")) if indexed else (name, "")
    if (spelled := greek_name(stem)) in GREEK:
        stem = "\\" + spelled
    elif len(stem) > 1 or stem in _LATEX_ESCAPES:
        stem = r"\mathit{" + "".join(_LATEX_ESCAPES.get(letter, letter) for letter in stem) + "}"
    return f"{stem}_{{{index}}}" if index else stem


def latex_terms(poly: Poly, names: Sequence[str] | None = None) -> list[str]:
    """The terms in LaTeX, each with its sign, so that a caller can break lines between them."""
    names = names or [latex_name(name) for name in variable_names(poly.context())]
    terms: list[str] = []
    for exponents, coefficient in poly.terms():
        factors = [
            name if exponent == 1 else f"{name}^{{{exponent}}}"
            for name, exponent in zip(names, exponents, strict=True)
            if exponent
        ]
        size = abs(coefficient)
        if size.q != 1:
            factors.insert(0, rf"\frac{{{size.p}}}{{{size.q}}}")
        elif size != 1 or not factors:
            factors.insert(0, str(size))
        plus, minus = ("+ ", "- ") if terms else ("", "-")
        terms.append((minus if coefficient < 0 else plus) + " ".join(factors))
    return terms or ["0"]


def latex_polynomial(poly: Poly) -> str:
    return " ".join(latex_terms(poly))
