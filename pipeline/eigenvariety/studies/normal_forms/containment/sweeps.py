"""A linear space of systems in unknown coordinates: a test of membership, and the whole ideal.

A system F is such a system G in the coordinates X exactly when F(Xᵢ) = Gᵢ(X) for each i. The
changes of coordinates that keep the linear space spare most of the unknowns in X.
"""

from collections.abc import Iterator, Sequence
from itertools import permutations

from eigenvariety.algebra import Ideal
from eigenvariety.arithmetic.linear.fraction_free import echelon, general_rank
from eigenvariety.formats.families import MembershipCase
from eigenvariety.odes import jacobian_minors
from eigenvariety.polynomials import Poly, convert, ring, variable_names
from eigenvariety.solver.families.coordinates import case_ideal
from eigenvariety.studies.normal_forms.pencils import Pencils
from eigenvariety.studies.normal_forms.search.charts import Substitution
from eigenvariety.studies.normal_forms.space import Space, bracket
from eigenvariety.studies.normal_forms.spans import Row, limit_of_span


def whole_ideal(pencils: Pencils) -> Ideal:
    """The ideal of the pencils' family. It is prime: it comes from a graph by elimination."""
    space = pencils.space
    graph = case_ideal(space.generic, next(cases(space, pencils.basis)))
    equations, unknowns = list(graph.generators), graph.variables[: -len(space.coordinates)]
    # Most unknowns are coefficients of G, and substituting them spares the engine most of its work.
    for place, unknown in enumerate(graph.ring.gens()[: len(unknowns)]):
        slopes = ((p, p.derivative(place)) for p in sorted(equations, key=len))
        if solved := next((p / c for p, c in slopes if c and c.is_constant()), None):
            step = Substitution(place, unknown - solved, graph.ring.constant(1))
            equations = step.apply(equations)
    return Ideal(equations, graph.variables).eliminate(*unknowns)


def closure_cases(pencils: Pencils) -> tuple[MembershipCase, ...]:
    """An exact test for the family of one pencil of degree 1, as docs/theorems.md proves.

    It joins the pencil's systems with their limits as its axis goes to the origin and to infinity.
    """
    space, spans = pencils.space, [pencils.basis]
    context = ring((*space.state, "eps"))
    x, y, *others, epsilon = context.gens()
    off_axis = [x, y + 1 if space.constants else y, *others]
    fields = [
        space.substituted(space.field([convert(c, context) for c in row]), off_axis)
        for row in pencils.basis
    ]
    degrees = [sum(exponents) for exponents in space.exponents] * space.variables
    for powers in (degrees, [space.degree - degree for degree in degrees]):
        rows = [
            [c * epsilon**k for c, k in zip(space.vector(f), powers, strict=True)] for f in fields
        ]
        limit = [
            [convert(c, ring(space.state)) for c in row] for row in limit_of_span(rows, epsilon)
        ]
        if general_rank(pencils.basis + limit) > len(limit):
            spans.append(limit)
    return tuple(case for basis in spans for case in cases(space, basis))


def cases(space: Space, basis: Sequence[Row]) -> Iterator[MembershipCase]:
    """A case for each choice of the columns in which the coordinates X have their pivots."""
    needed, rates = _general_rates(space, basis)
    keeps, size = _stabiliser(space, basis), space.variables
    entries = [(i, j) for i in needed for j in range(size + space.constants)]
    names = (*variable_names(rates[0].context()), *(f"m{i + 1}{j + 1}" for i, j in entries))
    context = ring(names)
    unknown = dict(zip(entries, context.gens()[-len(entries) :], strict=True))
    terms = [*context.gens()[:size], 1]
    for columns in permutations(range(size), len(needed)):
        pivot = dict(zip(needed, columns, strict=True)) | {size: size}
        # Adding Xⱼ to Xᵢ clears the column of j's pivot, and scaling Xᵢ makes its own pivot 1.
        fixed = [(i, j) for i, j in keeps if i in needed and j in pivot]
        entry = unknown | {(i, pivot[j]): context.constant(int(i == j)) for i, j in fixed}
        forms = {i: sum(c * terms[j] for (row, j), c in entry.items() if row == i) for i in needed}
        spare = (terms[j] for j in range(size) if j not in columns)
        images = [forms[i] if i in needed else next(spare) for i in range(size)]
        moved = space.substituted([convert(rate, context) for rate in rates], images)
        (minor,) = jacobian_minors([[entry[i, j] for j in columns] for i in needed])
        used = space.parameters_in([*forms.values(), *moved])
        yield MembershipCase(
            unknowns=tuple(names[place] for place in used),
            forms=tuple(map(str, forms.values())),
            rates=tuple(map(str, moved)),
            nonzero=str(minor),
        )


def _general_rates(space: Space, basis: Sequence[Row]) -> tuple[list[int], list[Poly]]:
    """The variables that are not free, and their rates in a general system of the linear space."""
    width, places = len(space.exponents), range(space.variables)
    rows = list(echelon(basis).values())
    free = [i for i in places if sum({j // width for j in row} == {i} for row in rows) == width]
    rows = [row for row in rows if any(j // width not in free for j in row)]
    names = tuple(f"w{k + 1}" for k in range(len(rows)))
    context = ring(variable_names(basis[0][0].context()) + names)
    vector = [context.constant(0)] * len(space.coordinates)
    for weight, row in zip(context.gens()[-len(rows) :], rows, strict=True):
        for j, entry in row.items():
            vector[j] = vector[j] + weight * convert(entry, context)
    needed = [i for i in places if i not in free]
    return needed, [space.field(vector)[i] for i in needed]


def _stabiliser(space: Space, basis: Sequence[Row]) -> list[tuple[int, int]]:
    """The (i, j) for which zᵢ -> zᵢ + c·zⱼ keeps the linear space. The last j stands for 1."""
    systems = [space.system(space.field(row)) for row in basis]
    places = range(space.variables)
    pairs = [(i, j) for j in [space.variables] * space.constants + list(places) for i in places]
    return [
        pair
        for pair, move in zip(pairs, space.symmetries(systems[0].ring), strict=True)
        if general_rank([*basis, *(space.vector(bracket(move, s)) for s in systems)]) == len(basis)
    ]
