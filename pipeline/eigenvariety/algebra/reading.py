"""Turns what a caller gives as generators into polynomials of one ring."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from types import ModuleType
from typing import TypeAlias

import flint

from eigenvariety.errors import InputError
from eigenvariety.polynomials import (
    Poly,
    convert,
    declared_variables,
    format_polynomial,
    ring,
    variable_names,
)
from eigenvariety.polynomials.canonical import canonical_polynomial

Element: TypeAlias = Poly | str | int | Fraction


def _text(item: object) -> str:
    if isinstance(item, flint.fmpq_mpoly):
        return format_polynomial(item)
    if isinstance(item, str | int | Fraction | flint.fmpz | flint.fmpq):
        return str(item)
    # A sympy expression prints in a syntax that the parser reads.
    if hasattr(item, "free_symbols") and hasattr(item, "as_expr"):
        return str(item.as_expr())
    raise InputError(f"expected a polynomial or its text, but got {type(item).__name__} {item!r}")


def _syntax() -> ModuleType:
    """The forgiving reader loads on demand, so that a job's results do not depend on it."""
    from eigenvariety import syntax

    return syntax


def read_element(item: Element, variables: Sequence[str], where: str = "") -> Poly:
    """One polynomial in the given variables."""
    if isinstance(item, flint.fmpq_mpoly):
        return convert(item, ring(variables))
    if isinstance(item, int | flint.fmpz | flint.fmpq):
        return ring(variables).constant(item)
    text = _text(item)
    if (poly := canonical_polynomial(text, ring(variables))) is not None:
        return poly
    return _syntax().parse_polynomial(text, variables, where=where)


def read_generators(
    generators: Iterable[Element] | str, variables: Sequence[str] | str | None
) -> tuple[tuple[str, ...], tuple[Poly, ...]]:
    """The variables, inferred if need be, and the generators in their ring."""
    if isinstance(variables, str):
        variables = variables.replace(",", " ").split()
    names = None if variables is None else tuple(map(str, variables))
    if isinstance(generators, str):
        names, polys = _syntax().parse_polynomials(generators, names)
        return names, tuple(polys)
    items = list(generators) if isinstance(generators, Iterable) else [generators]
    all_polys = all(isinstance(item, flint.fmpq_mpoly) for item in items)
    if names is None and all_polys:
        contexts = (item.context() for item in items if isinstance(item, flint.fmpq_mpoly))
        names = tuple(dict.fromkeys(name for ctx in contexts for name in variable_names(ctx)))
    elif names is None:
        names = _syntax().parse_polynomials(",\n".join(map(_text, items)))[0]
    elif any(isinstance(item, str) for item in items):
        names = declared_variables(names)
    ring(names)
    polys = [read_element(item, names, f"generator {n}") for n, item in enumerate(items, 1)]
    return names, tuple(polys)
