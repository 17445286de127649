"""Limits of a family along explicit curves; a limit lies in the family's closure.

A normal form is linear in some of its parameters, so it is a linear space of systems for each value
of the others. Scale x, y and those others by powers of ε: the space has a limit as ε -> 0.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations, product
from typing import Any

from eigenvariety.polynomials import Poly, convert, format_polynomial, ring, variable_names
from eigenvariety.studies.normal_forms import plane
from eigenvariety.studies.normal_forms.charts import Chart
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.search import on_chart


@dataclass(frozen=True, eq=False)
class Limit:
    """`family` is reached from `start` by putting `frame` for (x, y), then ε^k*v for each v."""

    start: Family
    frame: plane.Field
    exponents: dict[str, int]
    family: Family

    def document(self) -> dict[str, Any]:
        return {
            "start": self.start.document(),
            "frame": dict(zip("xy", map(format_polynomial, self.frame), strict=True)),
            "exponents": self.exponents,
            "limit": self.family.document(),
        }


def limits(family: Family) -> Iterator[Limit]:
    """Limits of the normal form, and then of the forms that have an equilibrium at the origin."""
    yield from _limits(family.reduced, family.origin)
    if not family.origin:
        for form in _at_equilibria(family):
            yield from _limits(form, family.origin)


@cache
def _at_equilibria(family: Family) -> list[Family]:
    context = ring(("x", "y", "e1", "e2", *family.parameters))
    field = [convert(p, context) for p in family.field]
    pairs = [[convert(p, context) for p in pair] for pair in family.pairs]
    forms = (form for form in on_chart(Chart(), field, pairs, origin=True) if form.is_valid())
    return [form.reduced for form in forms if form.dimension == family.dimension - 2]


@cache
def _limits(form: Family, origin: bool) -> list[Limit]:
    """The distinct limits along small exponents, the largest families first."""
    found: dict[str, Limit] = {}
    for frame in _frames(form):
        field = _in_frame(form.field, frame)
        for linear in _linear_parameters(field):
            for exponents, limit in _span_limits(field, linear):
                if str(limit) not in found:
                    found[str(limit)] = Limit(
                        form, frame, exponents, Family.tidy(limit, (), origin)
                    )
    return sorted(found.values(), key=lambda limit: -limit.family.dimension)


def _frames(form: Family) -> list[plane.Field]:
    """The given coordinates, and those tangent at the origin to an invariant curve y = q(x)."""
    x, y = form.field[0].context().gens()[:2]
    frames = [(x, y)]
    for curve in (p for pair in form.pairs for p in pair[1:]):
        slope, tilt = curve.derivative(1), curve.derivative(0).subs({"x": 0})
        if slope and slope.is_constant() and tilt:
            frames.append((x, y - tilt / slope * x))
    return frames


def _in_frame(field: plane.Field, frame: plane.Field) -> plane.Field:
    f, g = (p.compose(*frame, *p.context().gens()[2:]) for p in field)
    return f, g - frame[1].derivative(0) * f


def _linear_parameters(field: plane.Field) -> list[tuple[int, ...]]:
    """The largest sets of parameters in which the field has degree at most 1."""
    indices = range(2, field[0].context().nvars())
    terms = [term for poly in field for term in poly.monoms()]
    for size in range(len(indices), 0, -1):
        subsets = combinations(indices, size)
        if found := [s for s in subsets if all(sum(t[i] for i in s) <= 1 for t in terms)]:
            return found
    return [()]


def _span_limits(
    field: plane.Field, linear: Sequence[int]
) -> Iterator[tuple[dict[str, int], plane.Field]]:
    names = variable_names(field[0].context())
    scaled = [i for i in range(len(names)) if i not in linear]
    context = ring((*names, "u", "eps"))
    spanning = [[p.subs(dict.fromkeys(linear, 0)) for p in field]]
    spanning += [[p.derivative(i) for p in field] for i in linear]
    if plane.symbolic_rank([plane.field_vector(system) for system in spanning]) < len(spanning):
        return
    weights = [context.gen(i) for i in (len(names), *linear)]
    bound = 3 if len(scaled) <= 3 else 2
    curves = product(range(-bound, bound + 1), repeat=len(scaled))
    for curve in sorted(curves, key=lambda exponents: sum(map(abs, exponents))):
        exponents = dict(zip(scaled, curve, strict=True))
        rows = [_scaled(system, exponents, names) for system in spanning]
        basis = list(zip(weights, _leading_rows(rows), strict=True))
        entries = [sum(weight * row[k] for weight, row in basis) for k in range(12)]
        f, g = (
            sum(c * m for c, m in zip(half, plane.monomials(context), strict=True))
            for half in (entries[:6], entries[6:])
        )
        yield {names[i]: k for i, k in exponents.items()}, (f, g)


def _scaled(system: Sequence[Poly], exponents: dict[int, int], names: Sequence[str]) -> list[Poly]:
    """The coefficients after scaling, times the power of ε that makes them polynomials."""
    terms = [
        # Scaling x divides x' by the same factor.
        (index, term, number, sum(k * term[i] for i, k in exponents.items()) - exponents[index])
        for index, poly in enumerate(system)
        for term, number in poly.terms()
    ]
    lowest = min(order for *_, order in terms)
    context = ring((*names, "u", "eps"))
    return plane.field_vector(
        [
            context.from_dict(
                {(*t, 0, order - lowest): n for i, t, n, order in terms if i == index}
            )
            for index in (0, 1)
        ]
    )


def _leading_rows(rows: list[list[Poly]]) -> list[list[Poly]]:
    """A basis of the limit of the span of the rows, in echelon form."""
    epsilon = rows[0][0].context().gens()[-1]
    done: list[tuple[int, list[Poly]]] = []

    def at_zero(poly: Poly) -> Poly:
        return poly % epsilon

    for row in rows:
        while any(row):
            for pivot, above in done:
                if factor := at_zero(row[pivot]):
                    scale = at_zero(above[pivot])
                    row = [scale * a - factor * b for a, b in zip(row, above, strict=True)]
            if columns := [k for k, entry in enumerate(row) if at_zero(entry)]:
                done.append((columns[0], row))
                break
            row = [entry / epsilon for entry in row]
    return [plane.without_content([at_zero(entry) for entry in row]) for _, row in done]
