"""Numbers, and a planar quadratic system given by the paper's coefficients a1..a5, b1..b5."""

import re
from collections.abc import Sequence

from flint import fmpq

from eigenvariety.errors import InputError, shorten
from eigenvariety.odes import System, generic_system
from eigenvariety.polynomials import ring
from eigenvariety.syntax.odes.layout import Part, split_parts
from eigenvariety.syntax.parser import parse_polynomial
from eigenvariety.syntax.source import ParseError, Source

MAX_CHARACTERS = 10_000
EXPECTED = "expected equations, such as \"x' = x*y; y' = y^2 - x - 1\", or ten coefficients"
_COEFFICIENT = re.compile(r"([ab])_?([0-5])", re.IGNORECASE)


def read_number(text: str, what: str) -> fmpq:
    """An integer, fraction or decimal, exactly."""
    try:
        poly = parse_polynomial(text, ["x"]) if len(text) <= MAX_CHARACTERS else None
    except ParseError:
        poly = None
    if poly is None or not poly.is_constant() or "=" in text:
        raise InputError(
            f"{what} must be an integer, a fraction or a decimal, not '{shorten(text.strip())}'"
        )
    return poly.leading_coefficient()


def split_numbers(text: str) -> list[str]:
    """The entries of a list such as ``1, 2``, ``(1, 2)`` or ``1 2``."""
    entries = [part.text for part in split_parts(text)]
    return re.sub(r"\s*=\s*", "=", entries[0]).split() if len(entries) == 1 else entries


def from_coefficients(values: Sequence[fmpq]) -> System:
    """From a1..a5, b1..b5, or from twelve numbers with a0 and b0 in front of each half."""
    if len(values) not in (10, 12):
        raise InputError(f"{EXPECTED} a1..a5, b1..b5, but got {len(values)} numbers")
    family = generic_system(2, 2, constants=len(values) == 12)
    system = family.specialised(dict(zip(family.parameters, values, strict=True)))
    return system.over(ring(system.state))


def listed_coefficients(source: Source, parts: Sequence[Part]) -> System:
    """From one list of numbers, or from a row for each equation."""
    if not parts or any(re.search(r"[^\W\d_eE]", part.text) for part in parts):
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
        [read_number(entry, f"coefficient {k}") for k, entry in enumerate(entries, 1)]
    )


def named_coefficients(source: Source, parts: Sequence[Part]) -> System | None:
    """From ``a1 = 1, b2 = -3``, with zero for the others; None if the text is something else."""
    sides = [part.text.partition("=") for part in parts]
    matches = [match for left, _, _ in sides if (match := _COEFFICIENT.fullmatch(left.strip()))]
    if len(matches) < len(parts):
        return None
    values: dict[str, fmpq] = {}
    for part, (_, _, right), match in zip(parts, sides, matches, strict=True):
        if (name := match[1].lower() + match[2]) in values:
            raise source.error(part.start, f"{name} is given twice")
        values[name] = read_number(right, name)
    return from_coefficients([values.get(f"{c}{k}", fmpq(0)) for c in "ab" for k in range(6)])
