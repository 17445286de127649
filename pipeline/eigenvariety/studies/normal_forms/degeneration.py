"""Limits of a family along explicit curves; a limit lies in the family's closure.

A normal form is linear in some of its parameters, so it is a linear space of systems for each value
of the others. Scale x, y and those others by powers of ε: the space has a limit as ε -> 0.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations, product

from eigenvariety.odes import Eigenpair
from eigenvariety.polynomials import convert, ring, variable_names
from eigenvariety.studies.normal_forms.charts import Chart
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.search import equilibrium_names, on_chart
from eigenvariety.studies.normal_forms.space import Space
from eigenvariety.studies.normal_forms.spans import Row, general_rank, limit_of_span


@dataclass(frozen=True, eq=False)
class Limit:
    """`family` is reached from `start` by putting `frame` for (x, y), then ε^k*v for each v."""

    start: Family
    frame: Row
    exponents: dict[str, int]
    family: Family


def limits(family: Family) -> Iterator[Limit]:
    """Limits of the normal form, and then of the forms that have an equilibrium at the origin."""
    yield from limits_of_form(family.reduced, family.space)
    if family.space.constants:
        for form in _at_equilibria(family):
            yield from limits_of_form(form, family.space)


@cache
def limits_of_form(form: Family, space: Space) -> list[Limit]:
    """The distinct limits along small exponents, the largest families first."""
    found: dict[str, Limit] = {}
    for frame in _frames(form):
        f, g = space.substituted(form.field, frame)
        field = [f, g - frame[1].derivative(0) * f]
        for linear in _linear_parameters(space, field):
            for exponents, limit in _span_limits(space, field, linear):
                if str(limit) not in found:
                    found[str(limit)] = Limit(
                        form, frame, exponents, Family.normalised(space, limit)
                    )
    return sorted(found.values(), key=lambda limit: -limit.family.dimension)


@cache
def _at_equilibria(family: Family) -> list[Family]:
    space = replace(family.space, constants=False)
    context = ring((*space.state, *equilibrium_names(space), *family.parameters))
    pairs = [Eigenpair(*(convert(p, context) for p in pair)) for pair in family.eigenpairs]
    forms = on_chart(space, Chart(), family.system.over(context).field, pairs)
    dimension = family.dimension - space.variables
    return [form.reduced for form in forms if form.is_valid() and form.dimension == dimension]


def _frames(form: Family) -> list[Row]:
    """The given coordinates, and those tangent at the origin to an invariant curve y = q(x)."""
    x, y = form.system.coordinates
    frames = [[x, y]]
    for curve in form.curves:
        slope, tilt = curve.derivative(1), curve.derivative(0).subs({"x": 0})
        if slope and slope.is_constant() and tilt:
            frames.append([x, y - tilt / slope * x])
    return frames


def _linear_parameters(space: Space, field: Row) -> list[tuple[int, ...]]:
    """The largest sets of parameters in which the field has degree at most 1."""
    places = range(space.variables, field[0].context().nvars())
    terms = [term for poly in field for term in poly.monoms()]
    for size in range(len(places), 0, -1):
        subsets = combinations(places, size)
        if found := [s for s in subsets if all(sum(t[i] for i in s) <= 1 for t in terms)]:
            return found
    return [()]


def _span_limits(
    space: Space, field: Row, linear: Sequence[int]
) -> Iterator[tuple[dict[str, int], Row]]:
    names = variable_names(field[0].context())
    scaled = [i for i in range(len(names)) if i not in linear]
    context = ring((*names, "u", "eps"))
    spanning = [[rate.subs(dict.fromkeys(linear, 0)) for rate in field]]
    spanning += [[rate.derivative(i) for rate in field] for i in linear]
    if general_rank(list(map(space.vector, spanning))) < len(spanning):
        return
    weights = [context.gen(i) for i in (len(names), *linear)]
    bound = 3 if len(scaled) <= 3 else 2
    curves = product(range(-bound, bound + 1), repeat=len(scaled))
    for curve in sorted(curves, key=lambda exponents: sum(map(abs, exponents))):
        exponents = dict(zip(scaled, curve, strict=True))
        rows = [space.vector(_scaled(system, exponents, names)) for system in spanning]
        columns = zip(*limit_of_span(rows, context.gens()[-1]), strict=True)
        vector = [sum(w * c for w, c in zip(weights, column, strict=True)) for column in columns]
        yield {names[i]: k for i, k in exponents.items()}, space.field(vector)


def _scaled(field: Row, exponents: dict[int, int], names: Sequence[str]) -> Row:
    """The system after scaling, times the power of ε that makes it polynomial."""
    terms = [
        # Scaling x divides x' by the same factor.
        (index, term, number, sum(k * term[i] for i, k in exponents.items()) - exponents[index])
        for index, rate in enumerate(field)
        for term, number in rate.terms()
    ]
    lowest = min(order for *_, order in terms)
    context = ring((*names, "u", "eps"))
    return [
        context.from_dict({(*t, 0, order - lowest): n for i, t, n, order in terms if i == index})
        for index in range(len(field))
    ]
