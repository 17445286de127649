"""The `formulas` of a family: its eigenpairs in the coefficients of the system.

They are checked at the general member, for every choice of the roots. That proves them at each
member at which no `nonzero` vanishes: no leading coefficient vanishes there, so its roots are
limits of those of general members.
"""

from collections.abc import Sequence

from eigenvariety.checker.formulas import Formula
from eigenvariety.checker.polynomials import along, coefficients, degree_in_first
from eigenvariety.checker.question import dependence
from eigenvariety.checker.reading import Entry, Poly, ring
from eigenvariety.checker.towers import GeneralMember, Values, coefficients_of, value

_PARTS = ("eigenvalue", "numerator", "denominator")


def require_formulas(member: GeneralMember, formulas: Entry) -> None:
    steps, start = formulas["steps"].items(), member.values(member.field)
    branches = member.branches(steps, start)
    names = list(branches[0])
    context = ring(names)
    entries = formulas["eigenpairs"].items(len(member.eigenvalues))
    pairs = [[entry[key].poly(context) for key in _PARTS] for entry in entries]
    for entry, pair in zip(entries, pairs, strict=True):
        _require_shape(entry, pair, max(member.space.question.degrees))
    needed = [
        coefficients_of(step["equation"], names[k], names[:k])[-1].project_to_context(context)
        for k, step in enumerate(steps, start=len(start))
    ]
    nonzero = formulas["nonzero"].polys(context)
    listed = [factor for poly in nonzero for factor, _ in poly.factor()[1]]
    for poly in needed + [eigenvalue for eigenvalue, *_ in pairs]:
        for factor, _ in poly.factor()[1]:
            formulas["nonzero"].require(factor in listed, f"lacks {factor}")
    for values in branches:
        for entry, poly in zip(formulas["nonzero"].items(), nonzero, strict=True):
            entry.require(value(poly, values).top, "vanishes on the family")
        quotients = [_quotient(member, *both, values) for both in zip(entries, pairs, strict=True)]
        formulas["eigenpairs"].require(_are_independent(quotients), "are not independent")


def _require_shape(entry: Entry, pair: Sequence[Poly], degree: int) -> None:
    """With a number among its coefficients, a curve is zero at no member."""
    eigenvalue, p, r = pair
    entry.require(degree_in_first(eigenvalue, 2) == 0, "λ must be a nonzero constant")
    for curve in (p, r):
        entry.require(degree_in_first(curve, 2) <= degree, "has a higher degree than the ansatz")
        entry.require(any(c.is_constant() for c in coefficients(curve, 2).values()), "may be zero")
    Formula(entry["eigenfunction"], p.context(), Poly.is_zero).require_equal(p, r, bool)


def _quotient(
    member: GeneralMember, entry: Entry, pair: Sequence[Poly], values: Values
) -> tuple[Poly, Poly]:
    """F(P) = K·P and F(R) = (K − λ)·R, which hold for an eigenfunction P/R in lowest terms."""
    eigenvalue, (p, _), (r, _) = (value(part, values) for part in pair)
    (first, rest), (second, other) = (divmod(along(member.field, c), c) for c in (p, r))
    holds = not rest and not other and (first - second) * eigenvalue.bottom == eigenvalue.top
    entry.require(holds, "is no eigenpair")
    return p, r


def _are_independent(quotients: Sequence[tuple[Poly, Poly]]) -> bool:
    """If they are so at one member, they are so at a general one."""
    places = range(2, quotients[0][0].context().nvars())
    point = {place: pow(48271, place, 2**31 - 1) for place in places}
    return any(dependence([(p.subs(point), r.subs(point)) for p, r in quotients], 2))
