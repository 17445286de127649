"""Numbers, and a planar quadratic system given by the paper's coefficients a1..a5, b1..b5."""

import re
from collections.abc import Sequence

from eigenvariety.arithmetic.fields import rational_functions
from eigenvariety.errors import InputError, shorten
from eigenvariety.odes import System
from eigenvariety.odes.formulas import Formula
from eigenvariety.polynomials import convert, ring
from eigenvariety.polynomials.operations import common_multiple, dot
from eigenvariety.polynomials.terms import exponents_through
from eigenvariety.syntax.odes.formulas import MAX_CHARACTERS, read_formula
from eigenvariety.syntax.odes.layout import Part, split_parts
from eigenvariety.syntax.parser import parse_polynomial
from eigenvariety.syntax.radicals import Roots
from eigenvariety.syntax.source import ParseError, Source

EXPECTED = "expected equations, such as \"x' = x*y; y' = y^2 - x - 1\", or ten coefficients"
_RADICAL = re.compile(r"(?i)sqrt|cbrt|[√∛]")
# A space parts two entries, unless an operator or a bracket joins its sides.
_GAP = re.compile(r"(?<![-+*/^({\s])\s+(?![*/^)}\s]|[-+]\s)")
_COEFFICIENT = re.compile(r"([ab])_?([0-5])", re.IGNORECASE)


def read_number(text: str, what: str, roots: Roots | None = None) -> Formula:
    """An integer, fraction or decimal, exactly; or one in radicals, if ``roots`` gathers those."""
    if roots and (_RADICAL.search(text) or re.search(r"\^|\*\*", text)):
        return read_formula(text, what, (), roots)
    try:
        poly = parse_polynomial(text, ["x"]) if len(text) <= MAX_CHARACTERS else None
    except ParseError:
        poly = None
    if poly is None or not poly.is_constant() or "=" in text:
        raise InputError(
            f"{what} must be an integer, a fraction or a decimal, not '{shorten(text.strip())}'"
        )
    return Formula.of(poly)


def split_numbers(text: str) -> list[str]:
    """The entries of a list such as ``1, 2``, ``(1, 2)`` or ``1 2``."""
    entries = [part.text for part in split_parts(text)]
    return _GAP.split(re.sub(r"\s*=\s*", "=", entries[0].strip())) if len(entries) == 1 else entries


def from_coefficients(values: Sequence[Formula]) -> System:
    """From a1..a5, b1..b5, or from twelve numbers with a0 and b0 in front of each half."""
    if len(values) not in (10, 12):
        raise InputError(f"{EXPECTED} a1..a5, b1..b5, but got {len(values)} numbers")
    names = tuple(sorted(set().union(*(value.names() for value in values))))
    context = ring(("x", "y", *names))
    tops, bottoms = ([convert(p, context) for p in parts] for parts in zip(*values, strict=True))
    common, half = common_multiple(bottoms, context.constant(1)), len(values) // 2
    numbers = [top * (common / bottom) for top, bottom in zip(tops, bottoms, strict=True)]
    monomials = [context.term(1, e + (0,) * len(names)) for e in exponents_through(2, 2)[-half:]]
    rates = [dot(row, monomials) for row in (numbers[:half], numbers[half:])]
    return System.in_lowest_terms(("x", "y"), rates, rational_functions(names), common)


def listed_coefficients(source: Source, parts: Sequence[Part], roots: Roots | None) -> System:
    """From one list of numbers, or from a row for each equation."""
    if not parts or any(re.search(r"[^\W\d_eE]", _RADICAL.sub("", part.text)) for part in parts):
        raise InputError(EXPECTED)
    entries = split_numbers(source.text)
    if len(parts) == 2:
        first, second = (split_numbers(part.text) for part in parts)
        if len(first) != len(second):
            raise InputError(
                f"the rows of coefficients have {len(first)} and {len(second)} entries, "
                "but each needs five"
            )
        entries = first + second
    return from_coefficients(
        [read_number(entry, f"coefficient {k}", roots) for k, entry in enumerate(entries, 1)]
    )


def named_coefficients(source: Source, parts: Sequence[Part], roots: Roots | None) -> System | None:
    """From ``a1 = 1, b2 = -3``, with zero for the others; None if the text is something else."""
    sides = [part.text.partition("=") for part in parts]
    matches = [match for left, _, _ in sides if (match := _COEFFICIENT.fullmatch(left.strip()))]
    if len(matches) < len(parts):
        return None
    values: dict[str, Formula] = {}
    for part, (_, _, right), match in zip(parts, sides, matches, strict=True):
        if (name := match[1].lower() + match[2]) in values:
            raise source.error(part.start, f"{name} is given twice")
        values[name] = read_number(right, name, roots)
    zero = read_number("0", "zero")
    return from_coefficients([values.get(f"{c}{k}", zero) for c in "ab" for k in range(6)])
