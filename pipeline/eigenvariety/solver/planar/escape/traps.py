"""Proofs that an orbit cannot escape, for systems without an elementary solution."""

from collections.abc import Callable, Sequence
from itertools import combinations

from flint import arb, arb_mat, fmpq, fmpq_poly

from eigenvariety.arithmetic.fields.roots import RealRoot, real_roots
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import as_rational, coefficients_in, to_univariate
from eigenvariety.solver.planar.plane import PLANE, X, Y, cross
from eigenvariety.solver.taylor import Vector, VectorField, around
from eigenvariety.solver.variables import Point, at_point

Test = Callable[[Vector], bool]


def stays_in_wedge(system: System, lines: Sequence[Poly], point: Point) -> bool:
    """Whether two of these invariant lines bound a wedge in which growth is at most exponential.

    In coordinates p, q > 0 a quadratic system is p' = p (k + a p + b q), q' = q (l + c p + d q).
    """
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


def _exact_or_ball(root: RealRoot) -> fmpq | arb:
    minimal = root.polynomial
    return -minimal[0] / minimal[1] if minimal.degree() == 1 else root.ball()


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
    """Whether a polynomial is ≤ 0 from the start to the end or infinity."""
    poly = poly(fmpq_poly([start, direction]))
    length = None if end is None else direction * (end - start)
    first = next((c for c in poly.coeffs() if c), 0)
    if first > 0 or (poly.leading_coefficient() if length is None else poly(length)) > 0:
        return False
    # It starts out negative, so it must not change sign on the way.
    changes = (
        (_exact_or_ball(root) for root, power in real_roots(poly) if power % 2) if poly else ()
    )
    return all(root <= 0 or (length is not None and root >= length) for root in changes)


def _upper_barrier(rate: fmpq_poly, fibre: list[fmpq_poly], start: fmpq) -> Test:
    """For u' = rate(u) and v' = Σ fibre[k](u) v^k: whether v cannot escape upwards first."""
    direction, end = limit_of(rate, start)
    *_, linear, leading = fibre
    is_riccati = len(fibre) == 3 and leading.degree() == 0
    slopes = [(rate[2] - linear[1]) / (2 * leading[0])] if is_riccati else []
    slopes += [fmpq(0), *(fmpq(sign * 4**k) for k in range(5) for sign in (1, -1))]

    def test(state: Vector) -> bool:
        u, v = state
        behind = (u.lower() if direction > 0 else u.upper()).fmpq() if direction else start
        ahead = behind, direction, end
        # While the leading coefficient keeps clear below zero, every large v falls.
        if leading(behind) < 0 and _never_positive(leading - leading(behind) / 2**20, *ahead):
            return True
        for slope in slopes:
            least = (v - slope * u).upper().fmpq()
            heights = [least, max(least, fmpq(0))]
            if is_riccati and end is not None:
                heights.append(-linear(end) / (2 * leading[0]) - slope * end)
            for line in (fmpq_poly([height, slope]) for height in heights if height >= least):
                flux = sum(c * line**k for k, c in enumerate(fibre)) - slope * rate
                if _never_positive(flux, *ahead):
                    return True
        return False

    return test


def barrier_test(system: System, start: fmpq) -> Test:
    """For an autonomous x, and y' of degree at least 2 in y: whether y cannot escape first."""
    rate = to_univariate(system.field[0], X)
    fibre = [to_univariate(c, X) for c in coefficients_in(system.field[1], Y)]
    above = _upper_barrier(rate, fibre, start)
    below = _upper_barrier(rate, [-c * (-1) ** k for k, c in enumerate(fibre)], start)
    return lambda state: above(state) and below([state[0], -state[1]])
