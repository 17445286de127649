"""A change of coordinates that takes one list of pencils to another."""

from collections.abc import Iterator, Sequence
from itertools import permutations

from eigenvariety.algebra import Ideal
from eigenvariety.formats.families import Change
from eigenvariety.odes import jacobian_minors
from eigenvariety.polynomials import Poly, convert, format_polynomial, ring, variable_names
from eigenvariety.polynomials.operations import primitive_row
from eigenvariety.studies.normal_forms.pencils import Pencils
from eigenvariety.studies.normal_forms.search.charts import Chart, Effort, solve


def change_of_coordinates(inner: Pencils, outer: Pencils) -> Change | None:
    """At Mz + e, each member of `inner` is a combination of a pencil of `outer` at z.

    The unknowns are M by rows, e, the moduli r of `outer`, and two weights w for each member. They
    are solved for over the field of the moduli of `inner`.
    """
    space, size = inner.space, inner.space.variables
    counts = (size**2, size * space.constants, len(outer.moduli), 2 * len(outer.curves))
    groups = [[f"{c}{k + 1}" for k in range(n)] for c, n in zip("merw", counts, strict=True)]
    unknowns = [name for group in groups for name in group]
    context = ring([*space.state, *inner.moduli, *unknowns])
    named = dict(zip(variable_names(context), context.gens(), strict=True))
    state, entries, shift, moduli, weights = ([named[n] for n in g] for g in (space.state, *groups))
    matrix = [entries[i * size : (i + 1) * size] for i in range(size)]
    images = [sum(m * z for m, z in zip(row, state, strict=True)) for row in matrix]
    for place, entry in enumerate(shift):
        images[place] += entry
    moved = space.substituted([convert(curve, context) for curve in inner.curves], images)
    targets = [curve.compose(*state, *moduli, ctx=context) for curve in outer.curves]
    for order in permutations(range(len(inner.members))):
        equations: list[Poly] = []
        for k, member in enumerate(moved[2 * source + i] for source in order for i in (0, 1)):
            p, r = targets[k - k % 2], targets[k - k % 2 + 1]
            rest = member - weights[2 * k] * p - weights[2 * k + 1] * r
            equations += space.system(state).coefficients_of(rest).values()
        start = Chart(general=size + len(inner.moduli), effort=Effort())
        for chart in _with_points(equations, start, jacobian_minors(matrix)):
            wanted = [context.constant(1), *map(named.get, unknowns)]
            point = _one_point(chart, wanted[1:])
            denominator, *values = map(format_polynomial, primitive_row(point.pull(wanted)))
            relations = tuple(map(format_polynomial, point.relations))
            return Change(dict(zip(unknowns, values, strict=True)), denominator, relations, order)
    return None


def _with_points(
    equations: Sequence[Poly], start: Chart, nonzero: Sequence[Poly] = ()
) -> Iterator[Chart]:
    """Charts that provably are not empty."""
    for chart in solve(equations, start, nonzero):
        if chart.has_points():
            yield chart
            continue
        # Some zeros of the relations are excluded, as when two unknowns are different roots.
        ideal = Ideal(chart.relations, variable_names(chart.relations[0].context()))
        for factor in chart.nonzero:
            ideal = ideal.saturate(factor)
        yield from (part for part in solve(ideal.groebner(), chart) if part.has_points())


def _one_point(chart: Chart, unknowns: Sequence[Poly]) -> Chart:
    """The chart with small numbers for the unknowns that it leaves free."""
    for unknown in unknowns:
        parts = (p for value in (0, 1, -1, 2, 3) for p in solve([unknown - value], chart))
        chart = next((part for part in parts if part.has_points()), chart)
    return chart
