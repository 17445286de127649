"""Takes a part of a text for one equation, or says what it is instead."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from eigenvariety.errors import shorten
from eigenvariety.syntax.odes.derivatives import Derivative, find_derivatives
from eigenvariety.syntax.odes.layout import Part
from eigenvariety.syntax.source import ParseError, Source

AS_ARRAY = "give each entry of an array a name and an equation, as in x1' = x2; x2' = -x1"
_ALONE = "give the equations alone, as in x' = y; y' = -x"
_INITIAL_POINT = "give the initial point with --at=X0,Y0"
# Code round the equations, which may hold derivatives as an equation does.
_CODE = {
    r"[\w.]*(?i:solve|\bode)\w*[(\[](?! *t *[)\]])": f"leave out the command, and {_ALONE}",
    r"\w+ *:=|(?i:(?:ode|d?eqn?|sys(?:tem)?)s?_?[0-9]*) *=|\w+ *= *(?:[(\[{] *)?Eq\("
    r"|\w+ *= *[\[{][^=]*=": f"leave out the name, and {_ALONE}",
    r"(?:function|def) |\w+ *= *(?:@|lambda \w+ *[,:])": f"code is not run; {_ALONE}",
    r"(?:d\w+|\w+dot|\w+prime) *(?:[(\[] *[0-9]+ *[)\]] *="
    r"|= *(?:\[[^\]]*(?:[,;]|\Z)|zeros))": AS_ARRAY,
}
# What a part without a derivative or without an = may be.
_OTHER_PARTS = {
    r".*\w *[(\[] *0 *[)\]] *=|init ": _INITIAL_POINT,
    r"(?:par\w* +)?\w+ *= *[-\d./e]+\s*\Z": "give a parameter its value with --set",
    r".*(?:\^\{?\([0-9iv]+\)|⁽)": "write a derivative with primes, as in x'''', or as d^4x/dt^4",
    r"[(\[][\w.]+[)\]]\s*\Z": "remove the label",
}


class Equation(NamedTuple):
    part: Part
    derivatives: list[Derivative]


def _hint(hints: dict[str, str], part: Part) -> str | None:
    return next((hints[start] for start in hints if re.match(start, part.text.lstrip())), None)


def _unreadable(part: Part, hint: str, source: Source) -> ParseError:
    return source.error(part.start, f"cannot read '{shorten(part.text.strip())}': {hint}")


def refuse_code(parts: Iterable[Part], source: Source) -> None:
    for part in parts:
        if hint := _hint(_CODE, part):
            raise _unreadable(part, hint, source)


def read_equation(part: Part, source: Source, time: str = "t") -> Equation:
    signs = list(re.finditer("==?", part.text))
    derivatives = list(find_derivatives(part.text, time))
    if not signs or not derivatives:
        hint = _hint(_OTHER_PARTS, part) or "expected x' = ... or dx/dt = ..., with t for the time"
        if re.search(r"\d,\Z", source.text[: part.offset]) and part.text[0].isdigit():
            hint = "a decimal takes a point, not a comma"
        raise _unreadable(part, hint, source)
    if signs[1:]:
        raise source.error(part.offset + signs[1].start(), "a second '=': put ; between equations")
    if not part.text[signs[0].end() :].strip():
        left = shorten(part.text[: signs[0].start()].strip())
        raise source.error(part.offset + signs[0].end(), f"{left} has no right-hand side")
    for found in derivatives:
        if argument := re.match(r"[(\[] *(\w+) *[)\]]", part.text[found.end :]):
            hint = AS_ARRAY if argument[1].isdigit() else f"the time is {time}"
            hint = _INITIAL_POINT if argument[1] == "0" else hint
            raise source.error(part.offset + found.end, f"cannot read {argument[0]} here: {hint}")
    return Equation(part, derivatives)
