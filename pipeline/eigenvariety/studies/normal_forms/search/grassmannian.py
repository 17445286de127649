"""The Riccati pencils of given systems, found on each cell of the Grassmannian of pencils."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, combinations_with_replacement

from eigenvariety.algebra import Ideal
from eigenvariety.arithmetic.linear.fraction_free import general_rank
from eigenvariety.formats.families import RiccatiPencil
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly, ring, variable_names
from eigenvariety.polynomials.terms import Exponents, exponents_through
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.pencils import (
    Pencil,
    Pencils,
    coefficient_rows,
    is_riccati,
    relations_among,
)
from eigenvariety.studies.normal_forms.search.charts import Chart, Effort, solve
from eigenvariety.studies.normal_forms.space import Space

# The leading monomials of a pencil's two members in echelon form, the lower first.
Cell = tuple[Exponents, Exponents]


def cells(space: Space, degrees: tuple[int, int]) -> list[Cell]:
    """Those of the pencils whose two members have at most these degrees: a closed set."""
    pairs = combinations(_ascending(space.variables, degrees[1]), 2)
    return [(low, high) for low, high in pairs if sum(low) <= degrees[0]]


def _ascending(variables: int, degree: int) -> list[Exponents]:
    return sorted(exponents_through(variables, degree), key=lambda e: (sum(e), e))


def cell_equations(cell: Cell, systems: Sequence[System]) -> tuple[Pencil, list[Poly]]:
    """The cell's general pencil, and the conditions under which it is Riccati for all systems."""
    state, moduli = systems[0].state, systems[0].parameters
    lower = _ascending(len(state), sum(cell[1]))
    tails = [[e for e in lower[: lower.index(lead)] if e not in cell] for lead in cell]
    unknowns = [f"{c}{k}" for c, tail in zip("rp", tails, strict=True) for k in range(len(tail))]
    context = ring((*state, *moduli, *unknowns))
    systems = [system.over(context) for system in systems]
    free, monomial = iter(context.gens()[len(state) + len(moduli) :]), systems[0].monomial
    r, p = (
        monomial(lead) + sum(next(free) * monomial(e) for e in tail)
        for lead, tail in zip(cell, tails, strict=True)
    )
    equations: list[Poly] = []
    for system in systems:
        rest = r * system.derivative(p) - p * system.derivative(r)
        # P², PR and R² lead with different monomials, whose coefficients give α, β and γ.
        for (a, i), (b, j) in combinations_with_replacement(((p, cell[1]), (r, cell[0])), 2):
            lead = tuple(map(sum, zip(i, j, strict=True)))
            rest -= system.coefficients_of(rest).get(lead, 0) * a * b
        equations += system.coefficients_of(rest).values()
    return (p, r), equations


def _riccati_pencils(
    space: Space, systems: Sequence[System], degrees: tuple[int, int]
) -> Iterator[Pencil | None]:
    """Those that the systems share. None stands for any that are not isolated and rational."""
    moduli = systems[0].parameters
    for cell in cells(space, degrees):
        pencil, equations = cell_equations(cell, systems)
        if not moduli:
            equations = list(Ideal(equations, variable_names(pencil[0].context())).groebner())
        general, effort = space.variables + len(moduli), Effort()
        for chart in solve(equations, Chart(general=general, effort=effort)):
            curves = space.without_content(chart.pull(pencil))
            is_isolated = all(place < general for place in space.parameters_in(curves))
            is_usable = is_isolated and not chart.relations
            yield Pencils.of(space, curves, moduli).members[0] if is_usable else None
        if effort.gave_up:
            yield None


def _within_ansatz(
    space: Space, systems: Sequence[System], degrees: tuple[int, int]
) -> Iterator[Pencil]:
    """The isolated rational ones, without those whose invariant members have too high degrees."""
    for pencil in filter(None, _riccati_pencils(space, systems, degrees)):
        if space.denominator is None or all(is_riccati(space, pencil, s.rates) for s in systems):
            yield pencil


@cache
def shared_pencils(pencils: Pencils, degree: int) -> list[Pencil]:
    """Some pencils without a common factor that are Riccati for all systems of the given ones."""
    space = pencils.space
    systems = [space.system(space.field(row), pencils.moduli) for row in pencils.basis]
    found = _within_ansatz(space, systems, (degree, degree))
    return [(p, r) for p, r in found if systems[0].degree_of(p.gcd(r)) == 0]


def form_pencils(family: Family, degrees: tuple[int, int]) -> Iterator[Pencils]:
    """Some Riccati pencils of a normal form. Their moduli are its parameters."""
    for pencil in _within_ansatz(family.space, [family.system], degrees):
        yield Pencils.of(family.space, pencil, family.parameters)


@cache
def all_pencils(member: Family, degrees: tuple[int, int]) -> tuple[RiccatiPencil, ...] | None:
    """Every Riccati pencil of one system within these degrees, if they are few and rational."""
    found = []
    for pencil in _riccati_pencils(member.space, [member.system], degrees):
        if pencil is None:
            return None
        systems = len(Pencils.of(member.space, pencil).basis)
        tangents = systems + _moves(member, pencil, degrees[1], with_system=True)
        found.append(RiccatiPencil((str(pencil[0]), str(pencil[1])), systems, tangents))
    return tuple(found)


def _moves(member: Family, pencil: Pencil, degree: int, *, with_system: bool) -> int:
    """In how many directions a Riccati pencil can move to first order, alone or with its system."""
    space, system, (p, r) = member.space, member.system, pencil

    def rate(a: Poly, b: Poly) -> Poly:
        return b * system.derivative(a) - a * system.derivative(b)

    squares = [p * p, p * r, r * r]
    ((alpha, beta, gamma, scale),) = relations_among(system, [*squares, rate(p, r)])
    monomials = system.monomials(degree)
    moves = [scale * rate(m, r) + (2 * alpha * p + beta * r) * m for m in monomials]
    moves += [scale * rate(p, m) + (beta * p + 2 * gamma * r) * m for m in monomials]
    slopes = system.quotient_gradient(p, r) if with_system else []
    absorbed = squares + [s * system.monomial(e) for s in slopes for e in space.exponents]
    ranks = [
        general_rank(coefficient_rows(system, polys)[1]) for polys in (absorbed, absorbed + moves)
    ]
    # Four moves only choose other members of the same pencil.
    return len(moves) - (ranks[1] - ranks[0]) - 4


def has_one_pencil(member: Family, degree: int) -> bool:
    """Whether its eigenfunction's pencil is the only one, and simple; so it is for those nearby."""
    found = all_pencils(member, (degree, degree))
    pencil = member.eigenpairs[0][1:]
    return len(found or ()) == 1 and not _moves(member, pencil, degree, with_system=False)
