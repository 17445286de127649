"""Finds the derivatives in an equation, however they are spelled."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from eigenvariety.polynomials.names import LETTER, plain_name

# In the patterns, @ stands for the name of the time.
_TIME = r"(?:\\left *)?[(\[] *@ *(?:\\right *)?[)\]]"
_OF_TIME = rf"(?: *{_TIME}|\{{{_TIME}\}})"

_INDEX = r"(?:_\{ *\w+ *\}|_\w|[0-9]+|[₀-₉]+)"
_NAME = rf"(?P<name>\\\[[A-Za-z]+\]|\\?{LETTER}(?:{LETTER}|[0-9₀-₉_]|(?<=_)\{{\w+\}})*?)"
_WHOLE_NAME = rf"{_NAME}(?!\w|\{{(?!\\left)){_OF_TIME}?"
_D = r"(?:[dD∂]|\\partial|\\(?:mathrm|text|operatorname)\{d\}|\{\\rm +d\})"
_ORDER = r"\^\{?[2-9]\}?|[²³⁴]|[2-9]"
_ABOVE = rf"{_D} *(?P<order>{_ORDER})? *"
_BELOW = rf"{_D} *(?i:@) *(?(order)(?:{_ORDER}))(?!\w)"
_FRAC = r"\\[dt]?frac *"
_TIMES = r"(?P<times>@(?: *, *@)*|[({]?@[, ]+[1-9][)}]?)"
_DOTS = {"\u0307": 1, "˙": 1, "\u0308": 2, "¨": 2}
_PRIMES = dict.fromkeys("'′’‘´`ʹ", 1) | {"″": 2, '"': 2, "”": 2, "‴": 3}
_ACCENTED = "[À-žȦ-ȯḂ-ẘ]"
# Only a command or a dotted letter may begin in the middle of a word.
_START = rf"(?:(?<![^\W\d])(?<!\\)|(?=\\|{_ACCENTED}))"
_SPELLINGS = [
    rf"{_START}{spelling}{_OF_TIME}?"
    for spelling in (
        # \frac{dx}{dt}, also in the double braces of an equation editor, and \frac{d}{dt} x
        rf"{_FRAC}\{{(\{{)? *{_ABOVE}{_WHOLE_NAME} *(?(1)\}})\}} *\{{\{{?+ *{_BELOW} *\}}\}}?+",
        rf"{_FRAC}\{{ *{_ABOVE}\}} *\{{ *{_BELOW} *\}} *(?P<open>\()? *{_WHOLE_NAME}(?(open) *\))",
        # d/dt x, dx/dt and dxdt
        rf"(\()?{_ABOVE}/ *{_BELOW}(?(1) *\)) *(?P<open>\()? *{_WHOLE_NAME}(?(open) *\))",
        rf"{_ABOVE}{_WHOLE_NAME} */ *{_BELOW}",
        rf"d{_NAME}_?d@(?!\w)",
        # Maple, sympy and Mathematica
        rf"(?:diff|Derivative|D)[(\[] *{_WHOLE_NAME} *, *{_TIMES} *[)\]]",
        rf"(?:diff|Derivative|dot|D(?=[^=]*=))[(\[] *{_WHOLE_NAME} *[)\]]",
        rf"{_WHOLE_NAME}\.diff\( *{_TIMES}? *\)",
        rf"Derivative\[(?P<order>[1-9])\]\[{_WHOLE_NAME}\]",
        # Newton's dots and Lagrange's primes
        rf"\\(?P<dots>d+)ot *(?P<open>\{{)? *{_WHOLE_NAME} *(?(open)\}})(?P<index>{_INDEX})?",
        rf"{_NAME}(?P<mark>[{''.join(_DOTS)}])(?P<index>{_INDEX})?(?!\w)",
        rf"(?P<accented>{_ACCENTED})(?P<index>{_INDEX})?(?!\w)",
        rf"{_NAME}[_ ]?(?i:(?P<dots>d+)ot|prime)(?!\w)",
        rf"{_WHOLE_NAME} *(?P<primes>[{''.join(_PRIMES)}]+|\^\{{(?:\\prime *)+\}}|\^\\prime)",
    )
]
_WORD = rf"({LETTER}+)"
_INDEPENDENT = (
    rf"(?<!\w)[d∂](?:{_ORDER})? *\w*(?:\(\w+\))? */ *[d∂] *{_WORD}(?:{_ORDER})?[^=;\n]*=",
    rf"{_FRAC}\{{ *{_D}[^=;]*?\}} *\{{ *{_D} *{_WORD}[^=;\n]*=",
    rf"'[(\[]{_WORD}[)\]]",
    rf"(?:diff|Derivative|D)[(\[] *\w+(?:[(\[]\w+[)\]])? *, *[({{]?{_WORD}",
    rf"\.diff\( *{_WORD}",
)


class Derivative(NamedTuple):
    variable: str
    order: int
    start: int
    end: int


def _derivative(match: re.Match[str]) -> Derivative | None:
    parts = {key: text for key, text in match.groupdict().items() if text}
    if "accented" in parts:
        apart = unicodedata.normalize("NFD", parts["accented"])
        parts |= {"name": apart[0], "mark": apart[1:]}
    if "mark" in parts:
        order = _DOTS.get(parts["mark"], 0)
    elif primes := parts.get("primes"):
        order = primes.count("prime") or sum(_PRIMES[mark] for mark in primes)
    elif written := parts.get("order") or parts.get("times"):
        digit = re.search("[0-9]", unicodedata.normalize("NFKC", written))
        order = int(digit[0]) if digit else written.count(",") + 1
    else:
        order = len(parts.get("dots", "d"))
    variable = plain_name(parts["name"] + parts.get("index", ""))
    return Derivative(variable, order, *match.span()) if order else None


def of_time(time: str) -> str:
    """A pattern for the argument in x(t)."""
    return _OF_TIME.replace("@", re.escape(time))


def independent_variable(text: str) -> str:
    """The x of dy/dx, y'(x) or diff(y(x), x), if nothing is a derivative by t."""
    names = {found[1] for pattern in _INDEPENDENT for found in re.finditer(pattern, text)}
    return names.pop() if len(names) == 1 and names.isdisjoint("tT") else "t"


@cache
def _spellings(time: str) -> list[re.Pattern[str]]:
    return [re.compile(spelling.replace("@", re.escape(time))) for spelling in _SPELLINGS]


@lru_cache(maxsize=64)
def find_derivatives(equation: str, time: str = "t") -> tuple[Derivative, ...]:
    """From left to right. Of two spellings that start at one place, the longer counts."""
    matches = [m for s in _spellings(time) for m in s.finditer(equation.replace("\t", " "))]
    chosen: list[Derivative] = []
    for found in sorted(filter(None, map(_derivative, matches)), key=lambda d: (d.start, -d.end)):
        if not chosen or found.start >= chosen[-1].end:
            chosen.append(found)
    return tuple(chosen)
