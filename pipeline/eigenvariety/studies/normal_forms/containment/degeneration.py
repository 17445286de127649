"""Deform pencils without losing any of their systems.

Where the dimension of the linear space of systems stays the same, that space moves continuously.
So the systems of the given pencils are limits of those of the deformed ones.
"""

from collections.abc import Iterator, Sequence
from functools import cache

from eigenvariety.arithmetic.linear.fraction_free import echelon
from eigenvariety.polynomials import Poly, convert, ring
from eigenvariety.polynomials.terms import exponents_through
from eigenvariety.studies.normal_forms.pencils import Pencils, riccati_rows
from eigenvariety.studies.normal_forms.search.charts import MAX_TERMS, Chart, Effort, solve
from eigenvariety.studies.normal_forms.spans import rank_conditions


@cache
def deformations(pencils: Pencils, degree: int) -> list[Pencils]:
    """Some pencils with as many systems, which become the given ones where new moduli are 0."""
    directions = list(_directions(pencils, degree))
    # All directions together can be too much for the solver, where one alone is not.
    singly = (moved for direction in directions for moved in _along(pencils, [direction]))
    return _along(pencils, directions) or list(singly)


def _along(pencils: Pencils, directions: Sequence[tuple[int, Poly]]) -> list[Pencils]:
    space = pencils.space
    steps = tuple(f"u{k + 1}" for k in range(len(directions)))
    context = ring(space.state + pencils.moduli + steps)
    at_rest = dict.fromkeys(steps, 0)
    given = [convert(p, context) for pencil in pencils.members for p in pencil]
    moved = list(given)
    for step, (index, monomial) in zip(context.gens()[-len(steps) :], directions, strict=False):
        moved[index] += step * convert(monomial, context)
    members = list(zip(moved[::2], moved[1::2], strict=True))
    equations = rank_conditions(riccati_rows(space, members), at_rest, MAX_TERMS)
    if equations is None:
        return []

    def may_arrive(chart: Chart) -> bool:
        return not any(step.numerator.subs(at_rest) for step in chart.substitutions)

    found = []
    start = Chart(general=space.variables + len(pencils.moduli), effort=Effort())
    for chart in solve(equations, start, (), may_arrive):
        one, *pulled = space.without_content(chart.pull([context.constant(1), *moved]))
        scale = one.subs(at_rest)
        arrives = scale and [p.subs(at_rest) for p in pulled] == [scale * p for p in given]
        if arrives and not chart.relations and pulled != [one * p for p in given]:
            used = tuple(step for step in steps if any(p.derivative(step) for p in pulled))
            found.append(Pencils.of(space, pulled, pencils.moduli + used))
    return found


def _directions(pencils: Pencils, degree: int) -> Iterator[tuple[int, Poly]]:
    """Monomials to add to members, which complete the moves that keep the family the same."""
    space, members = pencils.space, [p for pencil in pencils.members for p in pencil]
    system, zero = space.system(members), 0 * members[0]
    exponents = exponents_through(space.variables, degree)[::-1]
    moves = [list(map(move.derivative, members)) for move in space.symmetries(system.ring)]
    moves += [[p.derivative(name) for p in members] for name in pencils.moduli]
    for i in range(len(members)):
        for member in pencils.members[i // 2]:
            moves.append([member if j == i else zero for j in range(len(members))])
    terms = (map(system.coefficients_of, move) for move in moves)
    pivots = echelon([found.get(e, zero) for found in move for e in exponents] for move in terms)
    for column in sorted(set(range(len(members) * len(exponents))) - set(pivots)):
        yield column // len(exponents), system.monomial(exponents[column % len(exponents)])
