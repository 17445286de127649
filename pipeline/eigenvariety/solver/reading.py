"""Reads a planar system as people type it. The right-hand sides go to the polynomial parser."""

import re
import unicodedata
from collections.abc import Sequence

from flint import fmpq

from eigenvariety.errors import InputError, shorten
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly, declared_variables, name_key, ring
from eigenvariety.polynomials.operations import as_rational, content, dot
from eigenvariety.polynomials.terms import exponents_through
from eigenvariety.syntax import ParseError, UnknownVariable, parse_polynomial
from eigenvariety.syntax.source import Source

MAX_DEGREE = 6
MAX_DIGITS = 40
MAX_CHARACTERS = 10_000
# These words occur in answers, which must stay readable.
RESERVED = {
    *("t", "exp", "sin", "cos", "sinh", "asin", "acos", "asinh", "sign", "sqrt", "hyper"),
    *("Abs", "Piecewise", "CRootOf", "Symbol", "Integer", "Rational"),
}
EXAMPLE = "\"x' = x*y; y' = y^2 - x - 1\""

_NAME = r"\\?[^\W\d_](?:\w|(?<=_)\{\w+\})*?"
_OF_TIME = r"(?: *[(\[] *t *[)\]])"
_DERIVATIVES = (
    rf"(?P<a>{_NAME}){_OF_TIME}? *['′’‘´`ʹ]",
    rf"[dD∂] *(?P<b>{_NAME}){_OF_TIME}? */ *[dD∂] *[tT]",
    rf"\(?[dD∂] */ *[dD∂] *[tT]\)? *\(? *(?P<c>{_NAME}){_OF_TIME}? *\)?",
    rf"\\[dt]?frac\{{ *d *(?P<d>{_NAME}) *\}}\{{ *d *t *\}}",
    rf"\\dot *\{{? *(?P<e>{_NAME}) *\}}?",
    rf"(?:diff|Derivative|D|dot)[(\[] *(?P<f>{_NAME}){_OF_TIME}? *(?:, *t *)?[)\]]",
    rf"(?P<g>{_NAME}){_OF_TIME}?\.diff\( *t? *\)",
    rf"(?P<h>{_NAME})(?:[_ ]?(?i:dot|prime)|[\u0307˙])",
    rf"d(?P<i>{_NAME})_?dt",
)
_LEFT_SIDE = re.compile(rf"(?:{'|'.join(_DERIVATIVES)}){_OF_TIME}?")
_SEPARATOR = re.compile(r"[;,\n]|\\\\|&&|\band\b")
_COEFFICIENT = re.compile(r"([ab])_?([0-5])", re.IGNORECASE)
_FULL_WIDTH = str.maketrans("＝；，＇", "=;,'")


def _check_size(numbers: Sequence[fmpq], what: str) -> None:
    if any(max(abs(number.p), number.q) >= 10**MAX_DIGITS for number in numbers):
        raise InputError(f"{what} is past the limit of {MAX_DIGITS} digits")


def _check_denominators(polys: Sequence[Poly]) -> None:
    _check_size([fmpq(content(polys).q)], "the common denominator of the coefficients")


def read_number(text: str, what: str) -> fmpq:
    """An integer, fraction or decimal, exactly."""
    try:
        poly = parse_polynomial(text[: MAX_CHARACTERS + 1], ["x"])
    except ParseError:
        poly = None
    if poly is None or not poly.is_constant() or "=" in text or len(text) > MAX_CHARACTERS:
        raise InputError(
            f"{what} must be an integer, a fraction or a decimal, not '{shorten(text.strip())}'"
        )
    _check_size([as_rational(poly)], what)
    return as_rational(poly)


def _blank(text: str, start: int, end: int) -> str:
    return text[:start] + " " * (end - start) + text[end:]


def _items(text: str) -> list[tuple[int, str]]:
    """The parts between separators, each with its offset, without brackets round the whole."""
    text = re.sub(r"#.*|[$\ufeff\u200b]|(?<!&)&(?!&)|\.\s*\Z", lambda m: " " * len(m[0]), text)
    if whole := re.fullmatch(r"\s*([(\[{]).*([)\]}])\s*", text, re.DOTALL):
        depths = _depths(text)
        if all(depths[whole.end(1) : whole.start(2)]):
            text = _blank(_blank(text, *whole.span(1)), *whole.span(2))
    depths = _depths(text)
    cuts = [m.span() for m in _SEPARATOR.finditer(text) if m[0] == ";" or not depths[m.start()]]
    starts, ends = [0, *(end for _, end in cuts)], [*(start for start, _ in cuts), len(text)]
    items: list[tuple[int, str]] = []
    for start, end in zip(starts, ends, strict=True):
        part = text[start:end]
        if items and "=" in items[-1][1] and "=" not in part and text[start - 1] == "\n":
            items[-1] = items[-1][0], text[items[-1][0] : end]  # an equation on several lines
        elif part.strip():
            items.append((start, part))
    return items


def _depths(text: str) -> list[int]:
    depths, depth = [], 0
    for character in text:
        depth = max(depth + (character in "([{") - (character in ")]}"), 0)
        depths.append(depth)
    return depths


def split_numbers(text: str) -> list[str]:
    """The entries of a list such as ``1, 2``, ``(1, 2)`` or ``1 2``."""
    items = [part for _, part in _items(text)]
    return items[0].split() if len(items) == 1 else items


def _coefficient_entries(text: str) -> list[str]:
    """The entries of one list, or of a row for each equation."""
    items = [part for _, part in _items(text)]
    if len(items) != 2:
        return split_numbers(text)
    first, second = map(split_numbers, items)
    if len(first) != len(second):
        raise InputError(
            f"the rows of coefficients have {len(first)} and {len(second)} entries, "
            "but each needs five"
        )
    return first + second


def from_coefficients(values: Sequence[fmpq]) -> System:
    """From a1..a5, b1..b5, or from twelve numbers with a0 and b0 in front of each half."""
    if len(values) not in (10, 12):
        raise InputError(
            f"expected two equations, such as {EXAMPLE}, or the ten coefficients a1..a5, b1..b5, "
            f"but got {len(values)} numbers"
        )
    half = len(values) // 2
    monomials = [ring("xy").term(1, exponents) for exponents in exponents_through(2, 2)[-half:]]
    f, g = (dot(monomials, row) for row in (values[:half], values[half:]))
    _check_denominators([f, g])
    return System(("x", "y"), (f, g))


def _named_coefficients(items: Sequence[tuple[int, str]], source: Source) -> System | None:
    parts = [part.partition("=") for _, part in items]
    matches = [_COEFFICIENT.fullmatch(left.strip()) for left, _, _ in parts]
    if not all(matches):
        return None
    values: dict[str, fmpq] = {}
    for (offset, _), (_, _, right), match in zip(items, parts, filter(None, matches), strict=True):
        if (name := match[1].lower() + match[2]) in values:
            raise source.error(offset, f"{name} is given twice")
        values[name] = read_number(right, name)
    return from_coefficients([values.get(f"{c}{k}", fmpq(0)) for c in "ab" for k in range(6)])


def _variable(offset: int, part: str, source: Source) -> str:
    left, equals, _ = part.partition("=")
    offset += len(left) - len(left.lstrip())
    spelled = unicodedata.normalize("NFD", " ".join(left.split()))
    match = _LEFT_SIDE.fullmatch(spelled) if equals and len(spelled) < 200 else None
    if match is None:
        higher = re.search(r"''|″|′′|ddot|d\^?[2²]", left)
        hint = "only first derivatives are read" if higher else "expected x' = ... or dx/dt = ..."
        if re.search(r"[(\[] *0 *[)\]]", left):
            hint = "give the initial point with --at=X0,Y0"
        raise source.error(offset, f"cannot read '{shorten(part.strip())}': {hint}")
    return declared_variables([unicodedata.normalize("NFC", match[match.lastgroup or 0])])[0]


def check_names(names: Sequence[str]) -> None:
    """Two different names that the answer does not need for itself."""
    if name_key(names[0]) == name_key(names[1]):
        raise InputError(f"there are two equations for {names[0]}, and none for a second variable")
    for name in RESERVED.intersection(names):
        meaning = "time" if name == "t" else "a function in the answer"
        raise InputError(f"{name} stands for {meaning}: give the variable another name")


def explain_unknown(name: str, names: Sequence[str]) -> str | None:
    """What is wrong with a word that is neither variable, unless the parser has said it."""
    rest = name.replace(names[0], "").replace(names[1], "")
    if len(rest) == 1 and rest.isalpha():  # ax is a times x
        name = rest
    if name == "t":
        return "t appears on a right-hand side, but the system must be autonomous"
    if name.lower() in (known.lower() for known in names) or name.rstrip("0123456789") in names:
        return None
    return (
        f"{name} is neither {names[0]} nor {names[1]}: "
        "give each parameter an integer, fraction or decimal value"
    )


def _right_side(offset: int, part: str, names: Sequence[str], source: Source) -> Poly:
    left, right = re.split("==?", part, maxsplit=1)
    offset += len(part) - len(right)
    if "=" in right:
        raise source.error(offset + right.index("="), "a second '=': put ; between the equations")
    for name in names:
        ending = re.escape(name[-1])
        right = re.sub(rf"(?<={ending}){_OF_TIME}", lambda m: " " * len(m[0]), right)
    if not right.strip():
        raise source.error(offset, f"{shorten(left.strip())} has no right-hand side")
    place = source.error(offset, "")
    try:
        return parse_polynomial(right, names, line=place.line, column=place.column)
    except UnknownVariable as error:
        reason = explain_unknown(error.name, names)
        if reason is None or "function" in error.reason:
            raise
        raise InputError(f"line {error.line}, column {error.column}: {reason}") from None


def checked_system(polys: Sequence[Poly], names: Sequence[str]) -> System:
    """The system, if it is within the limits."""
    for poly, name in zip(polys, names, strict=True):
        if (degree := poly.total_degree()) > MAX_DEGREE:
            raise InputError(f"{name}' has degree {degree}, past the limit of {MAX_DEGREE}")
        _check_size(poly.coeffs(), f"a coefficient of {name}'")
    _check_denominators(polys)
    context = ring(names)
    return System(tuple(names), tuple(p.compose(*context.gens(), ctx=context) for p in polys))


def read_system(text: str) -> System:
    """Two equations, or the paper's coefficients."""
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"the system is past the limit of {MAX_CHARACTERS:,} characters")
    text = re.sub(r"\r\n?", "\n", text).translate(_FULL_WIDTH)
    source, items = Source(text), _items(text)
    if not any("=" in part for _, part in items):
        if not items or any(re.search(r"[^\W\d_eE]", part) for _, part in items):
            raise InputError(f"expected two equations, such as {EXAMPLE}, or ten coefficients")
        entries = _coefficient_entries(text)
        return from_coefficients(
            [read_number(entry, f"coefficient {k}") for k, entry in enumerate(entries, 1)]
        )
    if system := _named_coefficients(items, source):
        return system
    names = [_variable(offset, part, source) for offset, part in items]
    if len(names) > 2:
        offset, part = items[2]
        reason = f"a third equation, for {names[2]}: only systems of two equations are solved"
        raise source.error(offset + len(part) - len(part.lstrip()), reason)
    if len(names) == 1:
        if items[0][1].replace("==", "=").count("=") > 1:
            _right_side(*items[0], names, source)
        raise InputError(f"there is only an equation for {names[0]}: add a second one, after a ;")
    check_names(names)
    return checked_system([_right_side(*item, names, source) for item in items], names)
