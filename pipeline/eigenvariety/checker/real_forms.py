"""The `real_form` of a family, and the conditions under which its eigenvalues are real.

Each step towards it is linear, so a real member stays real, and no real form is missed.
"""

from collections.abc import Sequence
from math import prod

from eigenvariety.checker.polynomials import dot, minors, powers, primitive
from eigenvariety.checker.reading import Entry, Poly, ring
from eigenvariety.checker.spans import rank
from eigenvariety.checker.towers import (
    GeneralMember,
    Ratio,
    Values,
    coefficients_of,
    common_denominator,
    value,
)

EIGENVALUE = "l"


def require_real_form(member: GeneralMember, form: Entry, dimension: int) -> None:
    space, values = member.space, member.values(member.field)
    for change in form["changes"].items():
        values = _changed(member, change, values)
    known = list(values)
    field, below = _field(member, values)
    values = _solved(member, form["parameters"].items(), values)
    own = {name: values[name] for name in values if name not in known[2:]}
    rates = [form[key].poly(ring(list(own))) for key in ("x_dot", "y_dot")]
    form.require(space.field(space.coefficients(rates)) == rates, "is not in the space of systems")
    (f, g), scale = common_denominator(value(rate, own) for rate in rates)
    time = Ratio.reduced((f or g) * below, (field[0] or field[1]) * scale)
    is_number = time.top and not any(part.derivative(k) for part in time for k in (0, 1))
    form.require(is_number and f * field[1] == g * field[0], "is not reached by the changes")
    # It sweeps out an irreducible set that holds the family.
    form.require(space.dimension(rates) == dimension, "has systems outside the family")
    _require_eigenvalues(member, form["eigenvalues"], own, time)
    equations = [entry["equation"] for entry in form["eigenvalues"].items()]
    context = ring([*own, EIGENVALUE])
    found = real_where([equation.poly(context) for equation in equations])
    stored = form["real_where"]
    stored.require(stored.polys(context) == found, f"must be {found}")


def _solved(member: GeneralMember, steps: Sequence[Entry], values: Values) -> Values:
    for step in steps:
        parts = coefficients_of(step["equation"], step["name"].name(list(values)), list(values))
        step["equation"].require(len(parts) == 2, "must be linear in its name")
        (values,) = member.branches([step], values)
    return values


def _field(member: GeneralMember, values: Values) -> tuple[list[Poly], Poly]:
    """The system that has these coefficients, over one denominator."""
    tops, below = common_denominator(values[name] for name in member.space.question.parameters)
    return member.space.field(tops), below


def _changed(member: GeneralMember, change: Entry, old: Values) -> Values:
    """The coefficients in the new coordinates."""
    space, values = member.space, _solved(member, change["steps"].items(), old)
    images = [value(change[key].poly(ring(list(values))), values) for key in "xy"]
    (u, v), below = common_denominator(images)
    (a, b), (c, d) = slopes = [[image.derivative(k) for k in (0, 1)] for image in (u, v)]
    is_affine = not any(slope.derivative(k) for row in slopes for slope in row for k in (0, 1))
    change.require(is_affine and a * d - b * c, "must be affine and invertible")
    is_linear = not any(image.subs({0: 0, 1: 0}) for image in (u, v))
    change.require(space.constants or is_linear, "must keep the origin")
    moved = {**old, **dict(zip(space.question.state, images, strict=True))}
    (f, g), scale = common_denominator(value(rate, moved) for rate in space.question.field)
    field = [below * (d * f - b * g), below * (a * g - c * f)]
    return member.values(field, scale * (a * d - b * c))


def _require_eigenvalues(member: GeneralMember, entries: Entry, own: Values, time: Ratio) -> None:
    """The roots of the equations have the same span over Q as the eigenvalues."""
    context = ring([f"{EIGENVALUE}{k + 1}" for k in range(len(member.eigenvalues))])
    known = [[eigenvalue] for eigenvalue in member.eigenvalues]
    size, spanning = member.ring.nvars(), []
    for entry in entries.items():
        combination = entry["combination"].poly(context).compose(*member.eigenvalues)
        found = member.roots(entry["equation"], EIGENVALUE, own)
        roots = [Ratio.reduced(top * time.bottom, bottom * time.top) for top, bottom in found]
        entry.require(Ratio(combination, combination**0) in roots, "the combination is no root")
        is_inside = all(bottom == 1 for _, bottom in roots)
        is_inside &= rank(known + [[top] for top, _ in roots], size) == rank(known, size)
        entry["equation"].require(is_inside, "has a root that is no combination of eigenvalues")
        simple = entry["equation"].poly(ring([*own, EIGENVALUE])).degrees()[-1] == len(roots)
        entry["equation"].require(simple, "has a repeated root")
        spanning.append([combination])
    entries.require(rank(spanning, size) == rank(known, size), "leave out an eigenvalue")


def real_where(equations: Sequence[Poly]) -> list[Poly]:
    """Polynomials that, in general, are all positive exactly when all roots are real.

    The unknown is the last variable. By Hermite's theorem, the Hankel matrix of the roots' power
    sums must be positive definite. Through degree 3 its determinant, the discriminant, decides.
    """
    found: list[Poly] = []
    for equation in equations:
        *lower, lead = powers(equation, equation.context().nvars() - 1)
        # The roots times the leading coefficient have a monic equation, with these coefficients.
        monic, degree = [c * lead**k for k, c in enumerate(reversed(lower))], len(lower)
        sums = [degree * lead**0]
        for k in range(1, 2 * degree - 1):
            earlier = [*sums[:0:-1], k * lead**0][:degree]
            sums.append(-dot(monic[: len(earlier)], earlier))
        for size in range(2 if degree > 3 else degree, degree + 1):
            rows = [sums[k : k + size] for k in range(size)]
            condition = _without_squares(next(minors(rows, size), 0 * lead))
            if condition != 1 and condition not in found:
                found.append(condition)
    return found


def _without_squares(poly: Poly) -> Poly:
    """It has the same sign, wherever the polynomial is not zero."""
    if not poly:
        return poly
    constant, factors = poly.factor()
    odd = (primitive(factor) for factor, power in factors if power % 2)
    return prod(odd, start=poly**0 * (1 if constant > 0 else -1))
