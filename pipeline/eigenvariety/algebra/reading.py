"""Turns what a caller gives as generators into polynomials of one ring."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from types import ModuleType
from typing import Any, TypeAlias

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
    if isinstance(item, str | flint.fmpz | flint.fmpq):
        return str(item)
    if isinstance(item, int | Fraction):
        return str(flint.fmpq(item.numerator, item.denominator))
    if hasattr(item, "free_symbols") and hasattr(item, "as_expr"):
        from eigenvariety.algebra.expressions import expression_text  # It loads sympy.

        return expression_text(item)
    raise InputError(f"expected a polynomial or its text, but got {type(item).__name__} {item!r}")


def listed(items: Any) -> list[Any]:
    """The items of a collection, or else the one item. A text or a polynomial is one item."""
    is_one = isinstance(items, str | flint.fmpq_mpoly) or not isinstance(items, Iterable)
    return [items] if is_one else list(items)


def read_names(variables: Any) -> list[str]:
    """The names of variables: in one text, or each as a text, a symbol or a polynomial."""
    if isinstance(variables, str):
        return variables.replace(",", " ").split()
    items = listed(variables)
    return [format_polynomial(v) if isinstance(v, flint.fmpq_mpoly) else str(v) for v in items]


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
    names = None if variables is None else tuple(read_names(variables))
    if isinstance(generators, str):
        names, polys = _syntax().parse_polynomials(generators, names)
        return names, tuple(polys)
    items = listed(generators)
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
