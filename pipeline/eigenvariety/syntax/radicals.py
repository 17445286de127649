"""Radicals in coefficients: sqrt(2), √2, \\sqrt[3]{2} and 2^(1/3). Each is read as a name."""

import re
from collections.abc import Collection, Iterable, Mapping

from eigenvariety.odes.formulas import Formula, NamedRadical, names_in
from eigenvariety.polynomials import Poly, convert, ring, variable_names
from eigenvariety.polynomials.rings import renamed
from eigenvariety.syntax.source import Source
from eigenvariety.syntax.tokens import CLOSERS, Token

MAX_ROOTS = 12
MAX_ROOT_DEGREE = 64
ROOT_NAMES = tuple(f"root {k}" for k in range(1, MAX_ROOTS + 1))
_OTHER_ROOTS = re.compile(r"(?i)(?:sqrt|cbrt)[0-9]+\w*|(?:(?:nth|real_)?root|surd)[(\[].*")
_DEGREES = {"sqrt": "2", "Sqrt": "2", "cbrt": "3"}


class Roots:
    """The radicals of some texts. ``aliases`` has the true names, where a text uses others."""

    def __init__(self, found: Iterable[NamedRadical] = ()) -> None:
        self.found = list(found)
        self.aliases: Mapping[str, str] = {}

    def formula(self, numerator: Poly, denominator: Poly) -> Formula:
        """In lowest terms, under the true names, and in a ring of those alone."""
        common = numerator.gcd(denominator)
        common *= (denominator / common).leading_coefficient()
        parts = [numerator / common, denominator / common]
        used = ring(sorted(set().union(*map(names_in, parts))))
        names = [self.aliases.get(name, name) for name in variable_names(used)]
        return Formula(
            *(convert(renamed(convert(p, used), names), ring(sorted(names))) for p in parts)
        )

    def name(self, radicand: Formula, degree: int) -> str | None:
        """That of a radical; None if there are too many."""
        for root in self.found:
            if (str(root.radicand), root.degree) == (str(radicand), degree):
                return root.name
        if len(self.found) == MAX_ROOTS:
            return None
        self.found.append(NamedRadical(ROOT_NAMES[len(self.found)], radicand, degree))
        return self.found[-1].name


def as_powers(tokens: list[Token], source: Source, declared: Collection[str]) -> list[Token]:
    """The same tokens, with each sqrt(a) written as ((a)^(1/2))."""
    tokens = list(tokens)
    for index in reversed(range(len(tokens))):
        sign = tokens[index]
        typed = source.text[sign.offset : sign.end]
        if sign.kind == "name" and _OTHER_ROOTS.fullmatch(typed) and sign.text not in declared:
            raise source.error(sign.offset, f"{typed} may be a root: write sqrt(2) or 2^(1/3)")
        if sign.kind != "name" or sign.text not in _DEGREES:
            continue
        degree, kinds = _DEGREES[sign.text], [token.kind for token in tokens[index + 1 : index + 5]]
        if kinds == ["[", "number", "]", "{"]:
            degree = tokens[index + 2].text
            del tokens[index + 1 : index + 4]
        last = _end_of_radicand(tokens, index, source)
        end = tokens[last].end
        exponent = [("^", "^"), ("(", "("), ("number", "1"), ("/", "/"), ("number", degree)]
        closing = [Token(*token, end, end) for token in (*exponent, (")", ")"), (")", ")"))]
        opener = Token("(", "(", sign.offset, tokens[index + 1].offset)
        tokens[index : last + 1] = [opener, *tokens[index + 1 : last + 1], *closing]
    return tokens


def _end_of_radicand(tokens: list[Token], sign: int, source: Source) -> int:
    first = tokens[sign + 1]
    if first.kind in CLOSERS:
        depth = 0
        for index, token in enumerate(tokens[sign + 1 :], sign + 1):
            depth += (token.kind in CLOSERS) - (token.kind in CLOSERS.values())
            if not depth:
                return index
        raise source.error(first.offset, f"this '{first.text}' is never closed")
    # √2 and √k stand alone, but √2x may be the root of 2 or of 2x.
    is_short = first.kind == "number" or (first.kind == "name" and len(first.text) == 1)
    if is_short and tokens[sign + 2].kind not in ("name", "number", "^", *CLOSERS):
        return sign + 1
    raise source.error(tokens[sign].offset, "the reach of this root is unclear: write sqrt(...)")
