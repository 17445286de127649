"""What the page of text and the LaTeX decide alike."""

from collections.abc import Callable, Iterable

import sympy
from sympy import Expr

from eigenvariety.solver.answer import Answer, Equilibrium
from eigenvariety.solver.output.real_forms import parts_of, roots_in, roots_in_decimals

Show = Callable[[Expr], str]

MAX_PARTS = 200  # of the expression of a principal eigenfunction


def formulas_in(section: Callable[[Show], Iterable[object]]) -> list[Expr]:
    """Those that a section shows. They get their names together, before it is written."""
    found: list[Expr] = []

    def note(formula: Expr) -> str:
        found.append(formula)
        return "?"

    for _ in section(note):
        pass
    return found


def is_too_long(function: Expr) -> bool:
    return sum(1 for _ in parts_of(function)) > MAX_PARTS


def exact_or_decimal(number: Expr) -> Expr:
    """A root of a polynomial says less than its decimal."""
    return (
        roots_in_decimals(number, 20).evalf(30) if number.is_number and roots_in(number) else number
    )


def place_of(equilibrium: Equilibrium) -> tuple[tuple[Expr, ...], tuple[Expr, ...]]:
    """Its exact coordinates and its decimals, each only if they help."""
    point = equilibrium.point
    if not equilibrium.decimals or all(value.is_Rational for value in point):
        return point, ()
    decimals = tuple(sympy.Float(value, 30) for value in equilibrium.decimals)
    return () if any(map(roots_in, point)) else point, decimals


def stability_of(equilibrium: Equilibrium) -> str:
    """Its kind and its stability in words, or none if both are unknown."""
    kind, stability = equilibrium.kind, equilibrium.stability
    if stability == "undecided":
        return "" if kind == "equilibrium" else f"{kind}, stability undecided"
    return "neutrally stable centre" if stability == "neutral" else f"{stability} {kind}"


def first_with_same_pairs(answer: Answer, equilibrium: Equilibrium) -> Equilibrium | None:
    """An earlier equilibrium that has the same principal eigenfunctions."""
    first = next(e for e in answer.equilibria or () if e.principal == equilibrium.principal)
    return None if first is equilibrium else first
