"""The paper's families that hold a system, in a modeller's words."""

from collections.abc import Iterable, Iterator, Sequence

from eigenvariety.solver.answer import Answer

_MEANINGS = {
    "L": "linear rates, plus one linear per-capita rate that both variables share",
    "Q": "a linear combination of the variables obeys an equation of its own",
    "P": "two linear combinations of the variables share their per-capita rate, up to a constant",
    "X": "those of Q with a second such eigenfunction, and so with an elementary solution",
    "A": "two invariant parabolas with parallel axes, whose quotient is the eigenfunction",
    "B": "an invariant line and parabola; the eigenfunction is the line squared over the parabola",
    "C": "two invariant lines, whose product is the eigenfunction",
    "L3": "linear rates, plus one linear per-capita rate that all variables share",
    "L2xL1": "in linear combinations of the variables, a planar system of L beside a lone equation",
    "L1xL1xL1": "in linear combinations of the variables, three separate equations",
    "D": "in linear combinations, two separate equations that set the per-capita rate of a third",
}
# What the solution of a general member is made of.
_SOLUTIONS = {
    "two exponentials and arithmetic alone": ("T1", "T2", "T4", "T5"),
    "two exponentials and a square root": ("T3", "T7", "T8"),
    "two exponentials and the root of a cubic": ("T6",),
}
_LIMITS = "  This system is a limiting case: most members have {}, but it does not."
_ONE, _TWO = "such an eigenfunction", "two such eigenfunctions"
_LINEAR = "with an eigenfunction that is linear over linear"


def _planar(answer: Answer) -> Iterator[str]:
    families = answer.families
    yield f"Families: {', '.join(families) or 'none of L, Q, X'}"
    yield f"  They are the paper's classes of systems {_LINEAR}."
    yield from _explained(families)
    typical = 2 if {"L", "X"} & set(families) else int("Q" in families)
    if answer.independent < typical and answer.complete_through_degree:
        yield _LIMITS.format(_TWO if typical == 2 else _ONE)
    if answer.components is not None:
        names = [c.name + ("" if c.complete else f" ({c.membership})") for c in answer.components]
        yield f"Families with an eigenfunction that is quadratic over quadratic: {_listed(names)}"
        yield from _explained(c.name for c in answer.components if c.name not in families)
    if answer.solvable_families:
        yield f"  Those with two, which give the solution: {_listed(answer.solvable_families)}"
        for parts, members in _SOLUTIONS.items():
            if names := [name for name in answer.solvable_families if name in members]:
                yield f"  {_listed(names)}: as a rule, the solution needs {parts}"
        # L and X were explained above.
        if answer.independent < 2 <= answer.complete_through_degree and typical < 2:
            yield _LIMITS.format(_TWO)


def _explained(names: Iterable[str]) -> Iterator[str]:
    return (f"  {name}: {_MEANINGS[name]}" for name in names if name in _MEANINGS)


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names) or "none"


def family_lines(answer: Answer) -> Iterator[str]:
    system = answer.problem.system
    if system.dimension == 2 and system.degree <= 2 and not answer.problem.statement.model:
        yield from _planar(answer)
    if not (found := answer.study_families):
        return
    yield f"Families of {found.study} systems {_LINEAR}: {_listed(found.components)}"
    yield from _explained(found.components)
    if found.solvable:
        yield f"  Those with enough of them to give the solution: {_listed(found.solvable)}"
        yield from (f"  {line}" for line in _explained(found.solvable))
    if found.components and answer.complete_through_degree and not answer.independent:
        yield _LIMITS.format(_ONE)
