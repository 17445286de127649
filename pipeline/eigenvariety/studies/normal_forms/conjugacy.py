"""Prove that a general member of one family is a member of another, in other coordinates."""

from collections.abc import Sequence

from eigenvariety.formats.families import Change
from eigenvariety.polynomials import Poly, convert, format_polynomial, ring, variable_names
from eigenvariety.studies.normal_forms.charts import Chart, solve
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.spans import without_content

# Giving up leaves a containment undecided. Steps are counted, so every machine agrees.
MAX_STEPS = 60
MAX_TERMS = 300
_CHANGE = ("m1", "m2", "m3", "m4", "e1", "e2", "h")


class _GaveUp(Exception):
    pass


def change_of_coordinates(inner: Family, outer: Family) -> Change | None:
    """Values with F(Mz + e; t) = h*M*G(z; s), for F dense in `inner` and G the form of `outer`."""
    inner, space = inner.reduced, inner.space
    others = tuple(f"s{k + 1}" for k in range(len(outer.parameters)))
    context = ring((*space.state, *inner.parameters, *_CHANGE, *others))
    x, y, *unknowns = context.gens()
    named = dict(zip(variable_names(context)[2:], unknowns, strict=True))
    m1, m2, m3, m4, e1, e2, h = (named[name] for name in _CHANGE)
    source = [convert(rate, context) for rate in inner.field]
    f, g = space.substituted(source, (m1 * x + m2 * y + e1, m3 * x + m4 * y + e2))
    u, v = (h * rate.compose(x, y, *map(named.get, others), ctx=context) for rate in outer.field)
    equations = space.affine.vector((f - m1 * u - m2 * v, g - m3 * u - m4 * v))
    steps = iter(range(MAX_STEPS))

    def stays_dense(chart: Chart) -> bool:
        sizes = [len(p) for p in (*chart.nonzero, *(s.numerator for s in chart.substitutions))]
        if next(steps, None) is None or max(sizes) > MAX_TERMS:
            raise _GaveUp
        return not inner.parameters or space.rank(chart.pull(source)) == inner.dimension

    fixed = [] if space.constants else [e1, e2]
    try:
        for chart in solve([*fixed, *equations], None, [m1 * m4 - m2 * m3, h], stays_dense):
            if _projects_densely(chart, without_content(chart.pull(source), inner.system.places)):
                one, *values = without_content(chart.pull([context.constant(1), *unknowns]))
                return Change(
                    values=dict(zip(named, map(format_polynomial, values), strict=True)),
                    denominator=format_polynomial(one),
                    relations=tuple(map(format_polynomial, chart.relations)),
                )
    except _GaveUp:
        pass
    return None


def _projects_densely(chart: Chart, field: Sequence[Poly]) -> bool:
    """One irreducible relation is no restriction if it holds a variable that the systems lack."""
    if len(chart.relations) != 1:
        return not chart.relations
    degrees = zip(chart.relations[0].degrees(), *(p.degrees() for p in field), strict=True)
    return any(own > 0 and max(others) <= 0 for own, *others in degrees)
