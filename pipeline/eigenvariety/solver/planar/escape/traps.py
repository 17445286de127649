"""Proofs that an orbit cannot escape, for systems without an elementary solution."""

from collections.abc import Callable, Sequence
from itertools import combinations

from flint import arb_mat, fmpq, fmpq_poly

from eigenvariety.arithmetic.fields.roots import real_roots
from eigenvariety.odes import System
from eigenvariety.polynomials.operations import (
    as_rational,
    coefficients_in,
    dot,
    substitute,
    to_univariate,
)
from eigenvariety.polynomials.terms import collect, degree_in
from eigenvariety.solver.curves import Curve
from eigenvariety.solver.planar.plane import PLANE, X, Y, cross
from eigenvariety.solver.taylor import Vector, VectorField, around
from eigenvariety.solver.variables import Point, at_point

Test = Callable[[Vector], bool]


def grows_slowly(system: System) -> bool:
    """Whether (x² + y²)' ≤ C (1 + x² + y²) follows from the terms of degree above 2."""
    rate = dot(system.coordinates, system.field)
    terms = {e: as_rational(c) for e, c in collect(rate, PLANE).items() if sum(e) > 2}
    if all(c < 0 and a % 2 == b % 2 == 0 for (a, b), c in terms.items()):
        return True
    degree = system.degree_of(rate)
    top = fmpq_poly([terms.get((k, degree - k), 0) for k in range(degree + 1)])
    return top.degree() == degree and top[0] < 0 and not real_roots(top)


def stays_in_wedge(system: System, curves: Sequence[Curve], point: Point) -> bool:
    """Whether two invariant lines bound a wedge in which growth is at most exponential.

    In coordinates p, q > 0 a quadratic system is p' = p (k + a p + b q), q' = q (l + c p + d q).
    """
    lines = [c.polynomial for c in curves if c.degree == 1 and c.minimal.degree() == 1]
    lines = [line / at_point(line, point) for line in lines if at_point(line, point)]
    for p, q in combinations(lines if system.degree == 2 else [], 2):
        if area := as_rational(cross(p, q)):
            (a, b), (c, d) = (
                (as_rational(cross(cofactor, q)) / area, as_rational(cross(p, cofactor)) / area)
                for cofactor in (system.derivative(p) / p, system.derivative(q) / q)
            )
            if a <= 0 and d <= 0 and (b <= 0 or c <= 0 or b * c <= a * d):
                return True
    return False


def basin_test(system: System, sink: Vector) -> Test:
    """Whether a box lies in an ellipse about the sink on which a Lyapunov function falls."""
    jacobian = VectorField(system.field, PLANE).jacobian()
    a, b, c, d = (entry.mid() for entry in jacobian(sink))
    equations = arb_mat([[2 * a, 2 * c, 0], [b, a + d, c], [0, 2 * b, 2 * d]])
    solution = equations.solve(arb_mat([[-1], [0], [-1]]), nonstop=True)
    p, q, r = (entry.mid() for entry in solution.entries())
    determinant = p * r - q * q

    def test(state: Vector) -> bool:
        u, v = state[0] - sink[0], state[1] - sink[1]
        level = (p * u * u + 2 * q * u * v + r * v * v).abs_upper() / determinant
        box = [around(sink[0], (level * r).sqrt()), around(sink[1], (level * p).sqrt())]
        a, b, c, d = jacobian(box)
        first, second, mixed = p * a + q * c, q * b + r * d, p * b + q * (a + d) + r * c
        definite = 4 * first.upper() * second.upper() > mixed.abs_upper() ** 2
        return p > 0 and determinant > 0 and first < 0 and second < 0 and definite

    return test


def limit_of(rate: fmpq_poly, start: fmpq) -> tuple[int, fmpq | None]:
    """The direction of u' = rate(u), and the first rest point ahead or a rational just past it."""
    direction = (rate(start) > 0) - (rate(start) < 0)
    if not direction:
        return 0, start
    outer = []
    for root, _ in real_roots(rate):
        ball, minimal = root.ball(), root.polynomial
        if direction * (ball - start) > 0:
            bound = (ball.upper() if direction > 0 else ball.lower()).fmpq()
            outer.append(-minimal[0] / minimal[1] if minimal.degree() == 1 else bound)
    return direction, min(outer, key=lambda root: direction * root, default=None)


def _never_positive(poly: fmpq_poly, start: fmpq, direction: int, end: fmpq | None) -> bool:
    """Whether a polynomial of degree at most 2 is ≤ 0 from the start to the end or infinity."""
    poly = poly(fmpq_poly([start, direction]))
    length = None if end is None else direction * (end - start)
    if poly[0] > 0 or (poly.leading_coefficient() if length is None else poly(length)) > 0:
        return False
    peak = -poly[1] / (2 * poly[2]) if poly[2] < 0 else fmpq(0)
    return peak <= 0 or (length is not None and peak >= length) or poly(peak) <= 0


def barrier_test(system: System, start: fmpq) -> Test | None:
    """For x' = rate(x) and a Riccati equation in y: whether a line keeps y from escaping first."""
    f, g = system.field
    if system.degree != 2 or degree_in(g, [Y]) != 2:
        return None
    side = 1 if as_rational(coefficients_in(g, Y)[2]) > 0 else -1
    fibre = side * substitute(g, {Y: side * system.coordinates[1]})  # so y can only escape upwards
    rate = to_univariate(f, X)
    direction, end = limit_of(rate, start)
    constant, linear, leading = (to_univariate(c, X) for c in coefficients_in(fibre, Y))
    slopes = [(rate[2] - linear[1]) / (2 * leading[0]), fmpq(0)]
    slopes += [fmpq(sign * 4**k) for k in range(5) for sign in (1, -1)]

    def test(state: Vector) -> bool:
        u, v = state[0], side * state[1]
        behind = (u.lower() if direction > 0 else u.upper()).fmpq() if direction else start
        for slope in slopes:
            least = (v - slope * u).upper().fmpq()
            heights = [least, max(least, fmpq(0))]
            if end is not None:
                heights.append(-linear(end) / (2 * leading[0]) - slope * end)
            for line in (fmpq_poly([height, slope]) for height in heights if height >= least):
                flux = constant + line * (linear + line * leading) - slope * rate
                if _never_positive(flux, behind, direction, end):
                    return True
        return False

    return test
