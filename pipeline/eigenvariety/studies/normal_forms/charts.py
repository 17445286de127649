"""Solve polynomial equations by case distinction, into rationally parametrised pieces.

Each step splits the solutions without losing any: a product vanishes where a factor does, and
`c*v + d = 0` gives either `v = -d/c` or `c = d = 0`. So the pieces cover every complex solution.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import gcd

from eigenvariety.polynomials import Poly


@dataclass(frozen=True)
class Substitution:
    """The variable with this index equals numerator/denominator."""

    variable: int
    numerator: Poly
    denominator: Poly

    def apply(self, vector: Sequence[Poly]) -> list[Poly]:
        """Substitute, and clear denominators by one factor common to the whole vector."""
        top = max(p.degrees()[self.variable] for p in vector)
        if top <= 0:
            return list(vector)
        weights = [self.numerator**k * self.denominator ** (top - k) for k in range(top + 1)]
        zero = 0 * self.numerator
        return [
            sum((c * w for c, w in zip(_powers(p, self.variable), weights, strict=False)), zero)
            for p in vector
        ]


@dataclass(frozen=True)
class Chart:
    """Some variables as rational functions of the others, where no `nonzero` factor vanishes.

    `relations` are the equations that no step could solve; mostly there are none.
    """

    substitutions: tuple[Substitution, ...] = ()
    nonzero: tuple[Poly, ...] = ()
    relations: tuple[Poly, ...] = ()

    def pull(self, vector: Sequence[Poly]) -> list[Poly]:
        """The vector on this chart, up to a common factor that does not vanish there."""
        pulled = list(vector)
        for substitution in self.substitutions:
            pulled = substitution.apply(pulled)
        return pulled

    def _excluding(self, factors: Iterable[Poly]) -> "Chart":
        return Chart(self.substitutions, _distinct([*self.nonzero, *factors]))

    def _solved(self, substitution: Substitution) -> "Chart | None":
        nonzero = []
        for factor in self.nonzero:
            (image,) = substitution.apply([factor])
            if image.is_zero():
                return None
            nonzero += [factor] if image == factor else _factors(image)
        return Chart((*self.substitutions, substitution), _distinct(nonzero))


Wanted = Callable[[Chart], bool]


def solve(
    equations: Sequence[Poly],
    chart: Chart | None = None,
    nonzero: Sequence[Poly] = (),
    wanted: Wanted = lambda chart: True,
) -> Iterator[Chart]:
    """Charts that cover the points of `chart` where the equations hold and `nonzero` does not fail.

    A chart that `wanted` refuses is dropped together with everything inside it.
    """
    chart = chart or Chart()
    units = [chart.pull([p])[0] for p in nonzero]
    if any(unit.is_zero() for unit in units):
        return
    pulled = [chart.pull([p])[0] for p in equations] + list(chart.relations)
    start = chart._excluding(factor for unit in units for factor in _factors(unit))
    yield from _split(start, _products(pulled), wanted)


def _split(chart: Chart, products: list[list[Poly]], wanted: Wanted) -> Iterator[Chart]:
    products = _simplified(chart, products)
    if not all(products):
        return
    if not products:
        if wanted(chart):
            yield chart
        return
    pivot = min(_pivots(chart, products), key=lambda p: p[0], default=None)
    product = min((p for p in products if len(p) > 1), key=_size, default=None)
    if pivot and not pivot[2]:
        yield from _substitute(chart, pivot[1], products, wanted)
    elif not wanted(chart):
        return
    elif product and (not pivot or _size(product) <= 2 * _size(pivot[2])):
        for index, factor in enumerate(product):
            yield from _split(chart._excluding(product[:index]), [[factor], *products], wanted)
    elif pivot:
        _, substitution, vanishing, equation = pivot
        others = [p for p in products if p != [equation]]
        yield from _substitute(chart._excluding(vanishing), substitution, others, wanted)
        yield from _split(chart, [vanishing, *_products([substitution.numerator]), *others], wanted)
    else:
        yield from _divide(chart, [p[0] for p in products], wanted)


def _substitute(
    chart: Chart, substitution: Substitution, products: list[list[Poly]], wanted: Wanted
) -> Iterator[Chart]:
    solved = chart._solved(substitution)
    if solved is None:
        return
    remaining = []
    for product in products:
        images = [(factor, substitution.apply([factor])[0]) for factor in product]
        if not any(image.is_zero() for _, image in images):
            remaining.append(
                [f for old, new in images for f in ([old] if new == old else _factors(new))]
            )
    yield from _split(solved, remaining, wanted)


def _divide(chart: Chart, equations: list[Poly], wanted: Wanted) -> Iterator[Chart]:
    """No equation factors or is linear in a variable: take a step of Euclid's algorithm."""
    for variable in reversed(range(equations[0].context().nvars())):
        holding = [p for p in equations if _last_variable(p) == variable]
        if len(holding) < 2:
            continue
        divisor = min(holding, key=lambda p: (p.degrees()[variable], len(p)))
        others = [p for p in equations if p != divisor]
        lead = _powers(divisor, variable)[-1]
        reduced = [_remainder(p, divisor, variable) if p in holding else p for p in others]
        yield from _split(chart._excluding(_factors(lead)), _products([divisor, *reduced]), wanted)
        tail = divisor - lead * lead.context().gen(variable) ** divisor.degrees()[variable]
        yield from _split(chart, _products([lead, tail, *others]), wanted)
        return
    for equation in equations:
        if steps := _cusp(equation):
            first, second = steps
            if (solved := chart._solved(first)) is not None:
                rest = _products(first.apply([p])[0] for p in equations if p != equation)
                yield from _substitute(solved, second, rest, wanted)
            return
    if wanted(final := Chart(chart.substitutions, chart.nonzero, tuple(equations))):
        yield final


def _cusp(equation: Poly) -> tuple[Substitution, Substitution] | None:
    """Parametrise u^m = c*v^n, for coprime m and n, by v = c^j*t^m and u = c^i*t^n."""
    powers = [[(v, int(e)) for v, e in enumerate(term) if e] for term in equation.monoms()]
    if [len(term) for term in powers] != [1, 1]:
        return None
    [(u, m)], [(v, n)] = powers
    if gcd(m, n) != 1:
        return None
    context = equation.context()
    c = -equation.coeffs()[1] / equation.coeffs()[0]
    i = pow(m, -1, n)
    t, one = context.gen(v), context.constant(1)
    return Substitution(v, c ** ((i * m - 1) // n) * t**m, one), Substitution(u, c**i * t**n, one)


def _remainder(poly: Poly, divisor: Poly, variable: int) -> Poly:
    """The pseudo-remainder in one variable."""
    generator = poly.context().gen(variable)
    lead = _powers(divisor, variable)[-1]
    while (excess := poly.degrees()[variable] - divisor.degrees()[variable]) >= 0:
        poly = lead * poly - _powers(poly, variable)[-1] * generator**excess * divisor
    return poly


def _last_variable(poly: Poly) -> int:
    return max(index for index, degree in enumerate(poly.degrees()) if degree > 0)


def _products(equations: Iterable[Poly]) -> list[list[Poly]]:
    return [_factors(p) for p in equations if not p.is_zero()]


def _pivots(
    chart: Chart, products: list[list[Poly]]
) -> Iterator[tuple[tuple[int, ...], Substitution, list[Poly], Poly]]:
    """Each way to solve for a variable: its cost, and the factors that might make it fail."""
    singles = sorted((p[0] for p in products if len(p) == 1), key=len)
    for equation in singles:
        for variable, degree in enumerate(equation.degrees()):
            if degree != 1:
                continue
            rest, slope = _powers(equation, variable)
            if slope.is_constant():
                one = slope / slope
                yield (
                    (0, 0, len(rest), -variable),
                    Substitution(variable, -rest / slope, one),
                    [],
                    equation,
                )
                if len(rest) <= 2:
                    return
                continue
            vanishing = [f for f in _factors(slope) if f not in chart.nonzero]
            cost = (_size(vanishing), len(slope), len(rest), -variable)
            yield cost, Substitution(variable, -rest, slope), vanishing, equation


def _simplified(chart: Chart, products: list[list[Poly]]) -> list[list[Poly]]:
    """Drop the factors that cannot vanish, and the products that a shorter one implies."""
    kept: list[list[Poly]] = []
    reduced = ([f for f in _distinct(p) if f not in chart.nonzero] for p in products)
    for product in sorted(reduced, key=len):
        if not any(all(factor in product for factor in shorter) for shorter in kept):
            kept.append(product)
    return kept


def _size(factors: Sequence[Poly]) -> int:
    return sum(len(factor) * int(factor.total_degree()) for factor in factors)


def _factors(poly: Poly) -> list[Poly]:
    return [factor for factor, _ in poly.factor()[1]]


def _distinct(polys: Iterable[Poly]) -> tuple[Poly, ...]:
    kept: list[Poly] = []
    for poly in polys:
        if poly not in kept:
            kept.append(poly)
    return tuple(kept)


def _powers(poly: Poly, variable: int) -> list[Poly]:
    """The coefficients of 1, v, v^2, ... for one variable v."""
    generator = poly.context().gen(variable)
    coefficients = []
    while not poly.is_zero():
        poly, constant = divmod(poly, generator)
        coefficients.append(constant)
    return coefficients
