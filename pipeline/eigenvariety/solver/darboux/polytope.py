"""The monomials that a cofactor can have.

The term x^e ∂/∂x_i of F shifts exponents by e − e_i. Newton polytopes add under products, so
F(P) = K·P puts the exponents of K in the convex hull of these shifts.
"""

from collections.abc import Iterator, Sequence

from flint import fmpq

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.odes import System
from eigenvariety.polynomials.terms import Exponents


def shifted(exponents: Exponents, variable: int) -> Exponents:
    """The shift of the term with these exponents in the equation of a variable."""
    return tuple(power - (k == variable) for k, power in enumerate(exponents))


def shifts_of(system: System) -> set[Exponents]:
    return {
        shifted(exponents, variable)
        for variable, terms in enumerate(system.terms)
        for exponents in terms
    }


def cofactor_monomials(system: System, budget: Budget) -> list[Exponents]:
    """The lattice points of the hull that have no negative exponent, lowest first."""
    if not (shifts := shifts_of(system)):
        return []
    found, corners = [], sorted(shifts)
    for point in _box([max(powers) for powers in zip(*shifts, strict=True)], system.degree - 1):
        budget.check()
        if point in shifts or in_hull(point, corners):
            found.append(point)
    return sorted(found, key=sum)


def _box(bounds: Sequence[int], degree: int) -> Iterator[Exponents]:
    """The exponents within these bounds, through a total degree."""
    if not bounds:
        yield ()
        return
    for first in range(min(bounds[0], degree) + 1):
        yield from ((first, *rest) for rest in _box(bounds[1:], degree - first))


def in_hull(point: Exponents, corners: Sequence[Exponents]) -> bool:
    """Whether a point with no negative coordinate is a convex combination of the corners.

    This is the first phase of the simplex method, with Bland's rule.
    """
    rows = [[*column, value] for *column, value in zip(*corners, point, strict=True)]
    rows = [list(map(fmpq, row)) for row in (*rows, [1] * (len(corners) + 1))]
    basic = [len(corners) + k for k in range(len(rows))]  # the artificial variables
    shortfall = [sum(column) for column in zip(*rows, strict=True)]
    while (entering := next((k for k, c in enumerate(shortfall[:-1]) if c > 0), None)) is not None:
        usable = (k for k, row in enumerate(rows) if row[entering] > 0)
        leaving = min(usable, key=lambda k: (rows[k][-1] / rows[k][entering], basic[k]))
        pivot = [entry / rows[leaving][entering] for entry in rows[leaving]]
        nonzero = [(k, entry) for k, entry in enumerate(pivot) if entry]
        for row in (*rows, shortfall):
            if factor := row[entering]:
                for k, entry in nonzero:
                    row[k] -= factor * entry
        rows[leaving], basic[leaving] = pivot, entering
    return not shortfall[-1]
