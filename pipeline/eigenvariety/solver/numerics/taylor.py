"""Taylor integration of a polynomial system, either with proved enclosures or plainly."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import mul

from flint import arb, arb_mat, arb_poly

from eigenvariety.arithmetic.fields import Field, Fraction
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.terms import Exponents, collect

MAX_HALVINGS = 100
Box = list[arb]


def around(value: arb, radius: arb) -> arb:
    return value + arb(0, radius.abs_upper())


class VectorField:
    """Polynomials over an embedded field, and over a number of it, ready for ball arithmetic."""

    def __init__(
        self,
        field: Field,
        polys: Sequence[Poly],
        places: Sequence[int],
        denominator: Poly | int = 1,
    ) -> None:
        self.field, self.polys, self.places, self.denominator = field, polys, places, denominator
        self.terms = [
            {e: Fraction(field, c, denominator).ball().real for e, c in collect(p, places).items()}
            for p in polys
        ]
        self.units = [tuple(int(j == k) for j in range(len(places))) for k in range(len(places))]
        # Each product is a smaller one times a variable, listed after it.
        self.products: dict[Exponents, tuple[Exponents, Exponents]] = {}
        for exponents in (e for terms in self.terms for e in terms):
            self._plan(exponents)

    @staticmethod
    def of(system: System) -> "VectorField":
        return VectorField(system.coefficients, system.rates, system.places, system.denominator)

    def _plan(self, exponents: Exponents) -> None:
        if sum(exponents) > 1 and exponents not in self.products:
            unit = self.units[next(k for k, e in enumerate(exponents) if e)]
            smaller = tuple(a - b for a, b in zip(exponents, unit, strict=True))
            self._plan(smaller)
            self.products[exponents] = smaller, unit

    def __call__(self, point: Sequence[arb]) -> Box:
        """Enclosures of the polynomials on a box, or along polynomials in time."""
        values = {(0,) * len(point): arb(1), **dict(zip(self.units, point, strict=True))}
        for exponents, (smaller, unit) in self.products.items():
            values[exponents] = values[smaller] * values[unit]
        return [sum((c * values[e] for e, c in terms.items()), arb(0)) for terms in self.terms]

    def jacobian(self) -> "VectorField":
        """The partial derivatives, row by row."""
        slopes = [poly.derivative(k) for poly in self.polys for k in self.places]
        return VectorField(self.field, slopes, self.places, self.denominator)

    def series(self, point: Sequence[arb], order: int) -> list[Box]:
        """The Taylor coefficients, through an order, of the solutions from a box."""
        series: dict[Exponents, Box] = {exponents: [] for exponents in self.products}
        series[(0,) * len(point)] = [arb(1)] + [arb(0)] * order
        series.update((unit, [value]) for unit, value in zip(self.units, point, strict=True))
        for k in range(order):
            for exponents, (smaller, unit) in self.products.items():
                series[exponents].append(sum(map(mul, series[smaller], reversed(series[unit]))))
            rates = [sum((c * series[e][k] for e, c in t.items()), arb(0)) for t in self.terms]
            for unit, rate in zip(self.units, rates, strict=True):
                series[unit].append(rate / (k + 1))
        return [series[unit] for unit in self.units]


@dataclass(frozen=True)
class TaylorStep:
    """The state at the end of a step, and the Taylor polynomials in the time since its start."""

    time: arb
    length: arb
    state: Box
    polynomials: list[arb_poly]


def _length(series: Sequence[Box], tolerance: arb, longest: arb) -> arb:
    """A step on which the last terms stay under the tolerance."""
    order, length = len(series[0]) - 1, longest
    for coefficients in series:
        for k in range(order - 3, order + 1):
            if (size := coefficients[k].abs_upper()) > 0:
                length = length.min((tolerance / size).root(k))
    return length.mid()


def _scale(state: Sequence[arb]) -> arb:
    return max(value.abs_upper() for value in state)


def _unit(state: Sequence[arb]) -> arb:
    """What errors are measured against."""
    return arb(1) if _scale(state).is_zero() else _scale(state)


def plain_steps(flow: VectorField, state: Box, digits: int) -> Iterator[TaylorStep]:
    """Steps of about that many digits each, without a proof."""
    time, length = arb(0), arb(1)
    while True:
        series = flow.series(state, digits + 5)
        tolerance = arb(10) ** -digits * _unit(state)
        length = _length(series, tolerance, 4 * length)
        polynomials = [arb_poly(coefficients) for coefficients in series]
        time, state = time + length, [poly(length).mid() for poly in polynomials]
        yield TaylorStep(time, length, state, polynomials)


def _range(poly: arb_poly, length: arb) -> arb:
    """An enclosure on the step; expanding about its middle makes it much tighter."""
    half = length / 2
    return poly(arb_poly([half, 1]))(around(arb(0), half))


def proved_steps(flow: VectorField, state: Box, digits: int) -> Iterator[TaylorStep]:
    """Steps whose states enclose the true solution. They end when the enclosure gets too wide.

    Let p be the Taylor polynomials from the midpoint. While the solution z stays in a box about
    p, |z - p|' ≤ M |z - p| + |F(p) - p'|, where M bounds the Jacobian on the box and keeps the
    signs of its diagonal. The bound that follows must show that z did stay in the box.
    """
    size, jacobian = len(state), flow.jacobian()
    time, length = arb(0), arb(1)
    while True:
        series = flow.series([value.mid() for value in state], digits)
        scale = _unit(state)
        tolerance, margin = arb(10) ** -digits * scale, scale / 10**4
        polynomials = [arb_poly(coefficients) for coefficients in series]
        rates = zip(flow(polynomials), polynomials, strict=True)
        defects = [rate - poly.derivative() for rate, poly in rates]
        length = _length(series, tolerance, 4 * length)
        for _ in range(MAX_HALVINGS):
            entries = jacobian([around(_range(poly, length), margin) for poly in polynomials])
            bound = [e.abs_upper() if k % (size + 1) else e.upper() for k, e in enumerate(entries)]
            growth = (arb_mat(size, size, [b.max(arb(0)) for b in bound]) * length).exp()
            added = growth * arb_mat([[abs(d(around(arb(0), length))) * length] for d in defects])
            if _scale(added.entries()) < 1000 * tolerance and _scale(growth.entries()) < 100:
                break
            length = (length / 2).mid()
        else:
            return
        radii = arb_mat([[value.rad()] for value in state])
        if not _scale((growth * radii + added).entries()) < margin:
            return
        radii = (arb_mat(size, size, bound) * length).exp() * radii + added
        state = [around(p(length), r) for p, r in zip(polynomials, radii.entries(), strict=True)]
        time += length
        yield TaylorStep(time, length, state, polynomials)
