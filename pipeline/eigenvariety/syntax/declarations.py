"""Reads the variables from a ring as Macaulay2, Singular, Sage or sympy declares it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from eigenvariety.errors import InputError, shorten
from eigenvariety.polynomials.limits import MAX_VARIABLES
from eigenvariety.polynomials.names import declared_variables
from eigenvariety.syntax.source import Source

_LINE = r"(?m)^[ \t]*+(?:i+[0-9]+ : |sage: |>>> |> )?"
# Each comes with a word that it needs, which spares long lists the search.
_PATTERNS = (
    (":", _LINE + r"(?i:var(?:iable)?s)[ \t]*+:(?P<names>.*)"),
    (
        "[",
        _LINE + r"\w+ *= *(?P<field>QQ|ZZ(?: */ *[0-9]+)?|RR|CC|GF\([0-9^, ]+\))"
        r" *\[(?P<names>[^\]]*)\] *;?",
    ),
    (
        "ring",
        _LINE + r"ring +\w+ *= *(?P<field>\([^)]*\)|\w+) *,\s*"
        r"(?P<names>\((?:[^()]|\([^()]*\))*\)|[\w(.)]+) *,[^;]*;",
    ),
    (".<", _LINE + r"\w+\.<(?P<names>[^>]*)> *= *(?:PolynomialRing\()?(?P<field>\w+).*"),
    ("Ring", r"of Multivariate Polynomial Ring in (?P<names>[\w,\s]*?)\sover\s(?P<field>.*)"),
    ("symbols", _LINE + r"[\w, .]+= *(?:\w+\.)?symbols\(['\"](?P<names>[^'\"]*)['\"]\)"),
    (
        "GroebnerBasis",
        r"(?<=\]),(?P<names>[\w,\s]*?),\s*domain='?(?P<field>[^',]*)'?,\s*order='?\w+'?(?=\))",
    ),
)
_RATIONAL = ("QQ", "ZZ", "0", "Rational Field")


@dataclass(frozen=True)
class Declaration:
    variables: tuple[str, ...]
    span: tuple[int, int]


def _numbered(match: re.Match[str]) -> str:
    first, last = int(match["first"]), int(match["last"])
    numbers = range(first, min(last, first + MAX_VARIABLES) + 1)
    stem = match["stem"].replace("(", "_")
    return ",".join(f"{stem}{number}" for number in numbers)


def _expand_ranges(names: str) -> str:
    """``x_1..x_3``, ``x(1..3)`` and ``a..d`` written out."""
    names = re.sub(
        r"\b(?P<stem>[A-Za-z]+[_(]?)(?P<first>[0-9]{1,9}) *\.\. *(?P=stem)?(?P<last>[0-9]{1,9})\)?",
        _numbered,
        names,
    )
    return re.sub(
        r"\b([A-Za-z]) *\.\. *([A-Za-z])\b",
        lambda match: ",".join(map(chr, range(ord(match[1]), ord(match[2]) + 1))),
        names,
    )


def find_declarations(text: str, source: Source) -> Iterator[Declaration]:
    """Every ring in the text. They must agree, and have rational coefficients."""
    first = None
    for word, pattern in _PATTERNS:
        for match in re.finditer(pattern, text) if word in text else ():
            field = match.groupdict().get("field", "QQ").strip()
            if field not in _RATIONAL:
                reason = f"coefficients must be rational, but this ring has {shorten(field)}"
                raise source.error(match.start("field"), reason)
            # Macaulay2's options follow the variables.
            names = re.split(r"\b\w+ *=>", match["names"])[0].strip().replace("'", "")
            if names.startswith("("):
                names = names[1:-1]
            try:
                variables = declared_variables(_expand_ranges(names))
            except InputError as error:
                raise source.error(match.start("names"), str(error)) from None
            first = first or variables
            if variables != first:
                raise source.error(match.start(), "this is a second ring: keep only one")
            yield Declaration(variables, match.span())
