"""Steps that each name a root of an equation, followed at the general member of a planar family.

Its coefficients are polynomials in the normal form's parameters, a change of coordinates and a
unit of time. So what holds there holds on the family, wherever no denominator vanishes.
"""

from collections.abc import Iterable, Mapping, Sequence
from math import prod
from typing import NamedTuple, Self

from eigenvariety.checker.forms import Form
from eigenvariety.checker.polynomials import dot, powers
from eigenvariety.checker.reading import Entry, Poly, ring
from eigenvariety.checker.sweeps import extended

MOST_BRANCHES = 100


class Ratio(NamedTuple):
    top: Poly
    bottom: Poly

    @classmethod
    def reduced(cls, top: Poly, bottom: Poly) -> Self:
        common = top.gcd(bottom)
        common *= bottom.leading_coefficient()
        return cls(top / common, bottom / common)


Values = Mapping[str, Ratio]


def common_denominator(ratios: Iterable[Ratio]) -> tuple[list[Poly], Poly]:
    """The numerators over the least one, and that denominator."""
    first, *others = ratios = list(ratios)
    common = first.bottom
    for _, bottom in others:
        common = common * (bottom / common.gcd(bottom))
    return [top * (common / bottom) for top, bottom in ratios], common


def value(poly: Poly, values: Values) -> Ratio:
    """The variables of the polynomial's ring are the keys of ``values``, in order."""
    ratios = list(values.values())
    one = ratios[0].bottom ** 0
    terms = [Ratio(0 * one, one)]
    for exponents, coefficient in poly.terms():
        factors = [(ratio, k) for ratio, k in zip(ratios, exponents, strict=False) if k]
        top = prod((ratio.top**k for ratio, k in factors), start=one * coefficient)
        terms.append(Ratio(top, prod((ratio.bottom**k for ratio, k in factors), start=one)))
    tops, bottom = common_denominator(terms)
    return Ratio.reduced(sum(tops), bottom)


class GeneralMember:
    """The normal form in general coordinates and a general unit of time."""

    def __init__(self, form: Form) -> None:
        self.space = space = form.space
        form.entry.require(space.size == 2, "must be planar to have formulas")
        self.ring, (self._root, time, p, q, m, n, e, f) = extended(form.field[0].context(), "g", 8)
        x, y, *parameters = self.ring.gens()[:-8]
        u = p * x + m * y
        images = [u + e * space.constants, q * y + n * u + f * space.constants, *parameters]
        a, b = (time * rate.compose(*images) for rate in form.field)
        # The matrix of the change has the determinant p·q, which goes into the unit of time.
        self.field = [q * a - m * (b - n * a), p * (b - n * a)]
        self.eigenvalues = [time * p * q * pair[0].compose(*images) for pair in form.pairs]

    def values(self, field: Sequence[Poly], denominator: Poly | None = None) -> Values:
        """The state, and the coefficients of a system."""
        question, one = self.space.question, self.ring.constant(1)
        state = [Ratio(x, one) for x in self.ring.gens()[:2]]
        ratios = (Ratio.reduced(c, denominator or one) for c in self.space.coefficients(field))
        return dict(zip(question.state + question.parameters, [*state, *ratios], strict=True))

    def branches(self, steps: Sequence[Entry], start: Values) -> list[Values]:
        """The values of the names for every choice of the roots."""
        found = [start]
        for step in steps:
            name = step["name"].name(list(found[0]))
            equation = step["equation"]
            found = [{**old, name: r} for old in found for r in self.roots(equation, name, old)]
            equation.require(len(found) <= MOST_BRANCHES, "has too many roots")
        return found

    def roots(self, equation: Entry, name: str, values: Values) -> list[Ratio]:
        """All of them. They must be rational in the member's parameters, as its curves are."""
        parts = [value(part, values) for part in coefficients_of(equation, name, list(values))]
        equation.require(parts[-1].top, "its leading coefficient vanishes on the family")
        tops, _ = common_denominator(parts)
        if len(tops) == 2:
            return [Ratio.reduced(-tops[0], tops[1])]
        whole = dot(tops, [self._root**k for k in range(len(tops))])
        factors = (powers(factor, self.ring.nvars() - 8) for factor, _ in whole.factor()[1])
        found = [factor for factor in factors if len(factor) > 1]
        equation.require(max(map(len, found)) == 2, "has a root that is foreign to the family")
        return [Ratio.reduced(-constant, slope) for constant, slope in found]


def coefficients_of(equation: Entry, name: str, known: Sequence[str]) -> list[Poly]:
    """Those of the powers of its name. ``known`` starts with the state, which must not occur."""
    poly = equation.poly(ring([*known, name]))
    equation.require(not any(map(poly.derivative, (0, 1))), "must not hold the state")
    equation.require(poly.derivative(len(known)), f"does not hold {name}")
    return powers(poly, len(known))
