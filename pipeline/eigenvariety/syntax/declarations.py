"""Reads the variables from a ring as Macaulay2, Singular, Sage, sympy or msolve declares it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from string import ascii_letters

from eigenvariety.errors import InputError, shorten
from eigenvariety.polynomials.limits import MAX_VARIABLES
from eigenvariety.polynomials.names import declared_variables
from eigenvariety.syntax.source import Source

_LINE = r"(?m)^[ \t]*+(?:i+[0-9]+ : |sage: |>>> |> )?"
_M2_RING = r"(?P<field>QQ|ZZ(?: */ *[0-9]+)?|(?:RR|CC)\w*|GF\([0-9^, ]+\)) *\[(?P<names>[^\]]*)\]"
_WORD = r"[^\W\d_]\w*+"
# msolve's input: a line of variables, a line with the characteristic, then the polynomials.
MSOLVE_HEAD = (
    rf"\A\s*+(?P<names>{_WORD}(?:[ \t]*+,[ \t]*+{_WORD})*+),?[ \t]*+\n"
    r"\s*+(?P<field>[0-9]++)[ \t]*+\n(?=\s*+\S)"
)
# Each comes with a word that it needs, which spares long lists the search.
_PATTERNS = (
    (":", _LINE + r"(?i:var(?:iable)?s)[ \t]*+:(?P<names>.*)"),
    ("\n", MSOLVE_HEAD),
    ("[", _LINE + r"(?:\w+ *= *)?" + _M2_RING + r"(?P<more> *[\[/])? *;?"),
    ("map(", rf"\({_M2_RING}\)(?=\^)"),
    (
        "ring",
        _LINE + r"ring +\w+ *= *(?P<field>\([^)]*\)|\w+) *,\s*"
        r"(?P<names>\((?:[^()]|\([^()]*\))*\)|[\w(.)]+) *,[^;]*;",
    ),
    (".<", _LINE + r"\w+\.<(?P<names>[^>]*)> *= *(?:PolynomialRing\()?(?P<field>\w+).*"),
    (
        "Ring",
        r"of\s(?:Multi|Uni)variate\sPolynomial\sRing\sin\s(?P<names>[\w,\s]*?)\sover\s"
        r"(?P<field>Rational\sField|.*)",
    ),
    ("symbols", _LINE + r"[\w, .]+= *(?:\w+\.)?symbols\(['\"](?P<names>[^'\"]*)['\"]\)"),
    (
        "GroebnerBasis",
        r"(?<=\]),(?P<names>[\w,\s]*?),\s*domain='?(?P<field>[^',]*)'?,\s*order='?\w+'?(?=\))",
    ),
)
# Singular and msolve print their rings as comments.
_COMMENTED_PATTERNS = (
    (
        "number of vars",
        r"(?m)^[ \t]*+// +(?:coefficients|characteristic) *: *(?P<field>.*?)"
        r"(?: considered as a field)? *\n"
        r"(?P<names>(?:[ \t]*+// +(?:number of vars|block|:).*\n)*+)"
        r"(?P<more>[ \t]*+// +(?:quotient|noncommutative|[0-9]+ parameter))?",
    ),
    ("#field", r"(?m)^#field characteristic: *(?P<field>[0-9]+) *\n#variable order:(?P<names>.*)"),
)
_RATIONAL = ("QQ", "ZZ", "0", "Rational Field")
_RANGE = re.compile(
    r"\b(?P<stem>[A-Za-z]+)(?P<first>_?[0-9]{1,9}|_\([0-9, ]{1,30}\))? *\.\. *"
    r"(?P<last_stem>[A-Za-z]*)(?P<last>_?[0-9]{1,9}|_\([0-9, ]{1,30}\))?"
)
_SINGULAR_INDEX = r"\( *([0-9]{1,9})(?: *\.\. *([0-9]{1,9}))? *\)"


@dataclass(frozen=True)
class Declaration:
    variables: tuple[str, ...]
    span: tuple[int, int]


def _listed(stems: Sequence[str], joint: str, ranges: Sequence[range]) -> str:
    """Every stem with every index, the last index running fastest."""
    count = len(stems) * prod(map(len, ranges))
    if count > MAX_VARIABLES:
        raise InputError(f"{count} variables are more than the limit of {MAX_VARIABLES}")
    indices = ["_".join(map(str, index)) for index in product(*ranges)] if count else []
    return ",".join(stem + joint + index for stem in stems for index in indices)


def _macaulay2_range(match: re.Match[str]) -> str:
    """``a..d``, ``x_1..x_3``, ``a_1..b_5`` or ``x_(1,1)..x_(2,3)``. Any other stays as it is."""
    first, last = match["stem"], match["last_stem"] or match["stem"]
    lows, highs = (re.findall("[0-9]+", match[end] or "") for end in ("first", "last"))
    if len(lows) != len(highs) or (first != last and len(first + last) > 2):
        return match[0]
    letters = ascii_letters[ascii_letters.find(first) : ascii_letters.find(last) + 1]
    ranges = [range(int(low), int(high) + 1) for low, high in zip(lows, highs, strict=True)]
    stems = [first] if first == last else letters
    return _listed(stems, "_" if "_" in match[0] else "", ranges) or match[0]


def _singular_range(match: re.Match[str]) -> str:
    """``x(1..3)``, ``x(3..1)`` or ``x(1..2)(1..3)``."""
    ends = [(int(a), int(b or a)) for a, b in re.findall(_SINGULAR_INDEX, match[0])]
    ranges = [range(a, b + 1) if a <= b else range(a, b - 1, -1) for a, b in ends]
    return _listed([match[1]], "_", ranges)


def _expand_ranges(names: str) -> str:
    names = re.sub(rf"\b([A-Za-z][A-Za-z0-9]*+)(?:{_SINGULAR_INDEX})+", _singular_range, names)
    return _RANGE.sub(_macaulay2_range, names)


def _require_rational(match: re.Match[str], source: Source) -> None:
    field = " ".join(match.groupdict().get("field", "QQ").split())
    if field not in _RATIONAL:
        found = "characteristic " * field.isdigit() + shorten(field)
        reason = f"coefficients must be rational, but this ring has {found}"
        raise source.error(match.start("field"), reason)
    if match.groupdict().get("more"):
        reason = "a quotient ring or a tower is not read: give one ring with all the variables"
        raise source.error(match.start("more"), reason)


def _names(text: str) -> str:
    """The variables alone, without the orders and options that stand among them."""
    if blocks := re.findall(r"// +: names(.*)", text):
        return " ".join(blocks)
    names = re.split(r"\b\w+ *=>", text)[0].strip().replace("'", "")
    return names[1:-1] if names.startswith("(") else names


def find_declarations(code: str, commented: str, source: Source) -> Iterator[Declaration]:
    """Every ring of a text, given without and with its comments. They must agree, and be over Q."""
    first = None
    searches = [(code, *entry) for entry in _PATTERNS]
    searches += [(commented, *entry) for entry in _COMMENTED_PATTERNS]
    for text, word, pattern in searches:
        for match in re.finditer(pattern, text) if word in text else ():
            _require_rational(match, source)
            try:
                variables = declared_variables(_expand_ranges(_names(match["names"])))
            except InputError as error:
                raise source.error(match.start("names"), str(error)) from None
            first = first or variables
            if variables != first:
                raise source.error(match.start(), "this is a second ring: keep only one")
            yield Declaration(variables, match.span())
