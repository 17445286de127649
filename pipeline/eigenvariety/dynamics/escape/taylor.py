"""Taylor integration of a polynomial system, either with proved enclosures or plainly."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import mul

from flint import arb, arb_mat, arb_poly

from eigenvariety.dynamics.exact.ring import Exponents, as_rational, collect
from eigenvariety.polynomials import Poly

Vector = list[arb]


def around(value: arb, radius: arb) -> arb:
    return value + arb(0, radius.abs_upper())


class VectorField:
    """The right-hand sides of a system over Q, ready for ball arithmetic."""

    def __init__(self, polys: Sequence[Poly], names: Sequence[str]) -> None:
        self.polys, self.names = polys, names
        self.terms = [
            {exponents: arb(as_rational(c)) for exponents, c in collect(poly, names).items()}
            for poly in polys
        ]
        self.units = [tuple(int(j == k) for j in range(len(names))) for k in range(len(names))]
        # Each product is a smaller one times a variable, listed after it.
        self.products: dict[Exponents, tuple[Exponents, Exponents]] = {}
        for exponents in (e for terms in self.terms for e in terms):
            self._plan(exponents)

    def _plan(self, exponents: Exponents) -> None:
        if sum(exponents) > 1 and exponents not in self.products:
            unit = self.units[next(k for k, e in enumerate(exponents) if e)]
            smaller = tuple(a - b for a, b in zip(exponents, unit, strict=True))
            self._plan(smaller)
            self.products[exponents] = smaller, unit

    def __call__(self, point: Sequence[arb]) -> Vector:
        """Enclosures of the polynomials on a box."""
        values = {(0,) * len(point): arb(1), **dict(zip(self.units, point, strict=True))}
        for exponents, (smaller, unit) in self.products.items():
            values[exponents] = values[smaller] * values[unit]
        return [sum((c * values[e] for e, c in terms.items()), arb(0)) for terms in self.terms]

    def jacobian(self) -> "VectorField":
        """The partial derivatives, row by row."""
        return VectorField([p.derivative(n) for p in self.polys for n in self.names], self.names)

    def series(self, point: Sequence[arb], order: int) -> list[Vector]:
        """The Taylor coefficients, through an order, of the solutions from a box."""
        series: dict[Exponents, Vector] = {exponents: [] for exponents in self.products}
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
class Step:
    """The state at the end of a step, and the Taylor polynomials in the time since its start."""

    time: arb
    length: arb
    state: Vector
    polynomials: list[arb_poly]


def _length(series: Sequence[Vector], tolerance: arb, longest: arb) -> arb:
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


def plain_steps(field: VectorField, state: Vector, digits: int) -> Iterator[Step]:
    """Steps of about that many digits each, without a proof."""
    time, length = arb(0), arb(1)
    while True:
        series = field.series(state, digits + 5)
        tolerance = arb(10) ** -digits * _unit(state)
        length = _length(series, tolerance, 4 * length)
        polynomials = [arb_poly(coefficients) for coefficients in series]
        time, state = time + length, [poly(length).mid() for poly in polynomials]
        yield Step(time, length, state, polynomials)


def _enclose(
    field: VectorField, polynomials: Sequence[arb_poly], order: int, length: arb, margin: arb
) -> tuple[Vector, Vector] | None:
    """A box that holds the solution throughout the step, and the remainder at its end."""
    half = length / 2
    # Expanding about the middle of the step gives a much tighter range.
    ranges = [poly(arb_poly([half, 1]))(around(arb(0), half)) for poly in polynomials]
    box = [around(value, margin) for value in ranges]
    remainders = [series[-1] * length**order for series in field.series(box, order)]
    return (box, remainders) if all(abs(r) < margin / 2 for r in remainders) else None


def proved_steps(field: VectorField, state: Vector, digits: int) -> Iterator[Step]:
    """Steps whose states enclose the true solution. They end when the enclosure gets too wide.

    The midpoint is carried with Lagrange's remainder on an a priori box. The radii obey
    r' ≤ M r, where M bounds the Jacobian on that box and keeps the signs of its diagonal.
    """
    size, order, jacobian = len(state), digits, field.jacobian()
    time, length, damping = arb(0), arb(1), 1.0
    while True:
        series = field.series([value.mid() for value in state], order - 1)
        scale = _unit(state)
        tolerance, margin = arb(10) ** -digits * scale, scale / 10**4
        polynomials = [arb_poly(coefficients) for coefficients in series]
        length = (_length(series, tolerance, 4 * length) * damping).mid()
        damping = min(1.0, damping * 1.1)
        for _ in range(200):
            enclosure = _enclose(field, polynomials, order, length, margin)
            if enclosure and _scale(enclosure[1]) < 1000 * tolerance:
                break
            length, damping = (length * 0.7).mid(), max(damping * 0.7, 0.01)
        else:
            return
        box, remainders = enclosure
        entries = jacobian(box)
        bound = [e.upper() if k % (size + 1) == 0 else e.abs_upper() for k, e in enumerate(entries)]
        radii = arb_mat([[value.rad()] for value in state])
        widest = (arb_mat(size, size, [b.max(arb(0)) for b in bound]) * length).exp() * radii
        if not _scale(widest.entries()) < margin / 2:
            return
        radii = (arb_mat(size, size, bound) * length).exp() * radii
        state = [
            around(poly(length) + remainder, radius)
            for poly, remainder, radius in zip(
                polynomials, remainders, radii.entries(), strict=True
            )
        ]
        time += length
        yield Step(time, length, state, polynomials)
