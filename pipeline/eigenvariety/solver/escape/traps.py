"""Proofs that an orbit cannot escape, for systems without an elementary solution."""

from collections.abc import Callable, Sequence
from itertools import combinations

from flint import arb_mat, fmpq

from eigenvariety.arithmetic.fields import Field, Fraction, irreducible_factors
from eigenvariety.arithmetic.fields.factoring import degree
from eigenvariety.arithmetic.fields.sturm import real_roots_over
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import coefficients_in, substitute
from eigenvariety.solver.numerics.taylor import Box, VectorField, around
from eigenvariety.solver.plane import X, Y, Z, cross
from eigenvariety.solver.variables import Point, at_point

Test = Callable[[Box], bool]


def stays_in_wedge(system: System, lines: Sequence[Poly], point: Point) -> bool:
    """Whether two of these invariant lines bound a wedge in which growth is at most exponential.

    In coordinates p, q > 0 a quadratic system is p' = p (k + a p + b q), q' = q (l + c p + d q).
    """
    field = system.coefficients
    sides = [(line, at_point(line, point).sign()) for line in lines if system.degree == 2]
    for p, q in combinations([side * line for line, side in sides if side], 2):
        if area := field.reduce(cross(p, q)):
            cofactors = (Fraction(field, system.derivative(v), v).in_lowest_terms() for v in (p, q))
            (a, b), (c, d) = (
                [Fraction(field, cross(*pair), area * k.denominator) for pair in pairs]
                for k in cofactors
                for pairs in [((k.numerator, q), (p, k.numerator))]
            )
            is_damped = a.sign() <= 0 and d.sign() <= 0
            if is_damped and (b.sign() <= 0 or c.sign() <= 0 or (b * c - a * d).sign() <= 0):
                return True
    return False


def basin_test(system: System, sink: Box) -> Test:
    """Whether a box lies in an ellipse about the sink on which a Lyapunov function falls."""
    jacobian = VectorField.of(system).jacobian()
    a, b, c, d = (entry.mid() for entry in jacobian(sink))
    equations = arb_mat([[2 * a, 2 * c, 0], [b, a + d, c], [0, 2 * b, 2 * d]])
    solution = equations.solve(arb_mat([[-1], [0], [-1]]), nonstop=True)
    p, q, r = (entry.mid() for entry in solution.entries())
    determinant = p * r - q * q

    def test(state: Box) -> bool:
        u, v = state[0] - sink[0], state[1] - sink[1]
        level = (p * u * u + 2 * q * u * v + r * v * v).abs_upper() / determinant
        box = [around(sink[0], (level * r).sqrt()), around(sink[1], (level * p).sqrt())]
        a, b, c, d = jacobian(box)
        first, second, mixed = p * a + q * c, q * b + r * d, p * b + q * (a + d) + r * c
        definite = 4 * first.upper() * second.upper() > mixed.abs_upper() ** 2
        return p > 0 and determinant > 0 and first < 0 and second < 0 and definite

    return test


def limit_of(field: Field, rate: Poly, start: Poly) -> tuple[int, Poly | None]:
    """The direction of u' = rate(u), and the first rest point ahead or a rational just past it.

    Here and below, the field is a number field, and a polynomial in u is written in z.
    """
    if not (direction := field.sign(field.evaluate(rate, Z, start))):
        return 0, start
    outer, origin = [], field.ball(start).real
    for factor in irreducible_factors(field, rate, with_i=False):
        for ball in (root.ball() for root, _ in real_roots_over(field, factor)):
            if direction * (ball - origin) > 0:
                bound = (ball.upper() if direction > 0 else ball.lower()).fmpq()
                outer.append(field.scratch - factor if degree(factor) == 1 else field.one * bound)
    return direction, min(outer, key=lambda u: direction * field.ball(u).real.mid(), default=None)


def _never_positive(
    field: Field, poly: Poly, start: Poly, direction: int, end: Poly | None
) -> bool:
    """Whether a polynomial is ≤ 0 from the start to the end or infinity."""
    if not (poly := field.evaluate(poly, Z, start + direction * field.scratch)):
        return True
    length = None if end is None else direction * (end - start)
    first, *_, last = [c for c in coefficients_in(poly, Z) if c] * 2
    if length is not None:
        last = field.evaluate(poly, Z, length)
    if field.sign(first) > 0 or field.sign(last) > 0:
        return False
    # It starts out negative, so it must not change sign on the way. Roots at the ends are exact.
    for edge in (field.zero,) if length is None else (field.zero, length):
        while not field.evaluate(poly, Z, edge):
            poly = field.quotient(poly, field.scratch - edge)
    changes = (root.ball() for root, power in real_roots_over(field, poly) if power % 2)
    return all(u < 0 or (length is not None and u > field.ball(length).real) for u in changes)


def _upper_barrier(field: Field, rate: Poly, fibre: list[Poly], start: Poly) -> Test:
    """For u' = rate(u) and v' = Σ fibre[k](u) v^k: whether v cannot escape upwards first."""
    direction, end = limit_of(field, rate, start)
    *_, linear, leading = fibre
    is_riccati = len(fibre) == 3 and degree(leading) == 0
    slopes = [field.zero, *(field.one * sign * 4**k for k in range(5) for sign in (1, -1))]
    if is_riccati:
        top = coefficients_in(rate, Z, 3)[2] - coefficients_in(linear, Z, 2)[1]
        slopes.insert(0, field.ratio(top, 2 * leading))

    def test(state: Box) -> bool:
        u, v = state
        behind = (
            field.one * (u.lower() if direction > 0 else u.upper()).fmpq() if direction else start
        )
        ahead, here = (behind, direction, end), field.evaluate(leading, Z, behind)
        # While the leading coefficient keeps clear below zero, every large v falls.
        if field.sign(here) < 0 and _never_positive(field, leading - here / 2**20, *ahead):
            return True
        for slope in slopes:
            least = (v - field.ball(slope).real * u).upper().fmpq()
            heights = [field.one * height for height in {least, max(least, fmpq(0))}]
            if is_riccati and end is not None:
                vertex = field.ratio(-field.evaluate(linear, Z, end), 2 * leading) - slope * end
                heights += [field.reduce(vertex)] * (field.sign(vertex - least) >= 0)
            for line in (height + slope * field.scratch for height in heights):
                flux = sum(c * line**k for k, c in enumerate(fibre)) - slope * rate
                if _never_positive(field, field.reduce(flux), *ahead):
                    return True
        return False

    return test


def barrier_test(system: System, start: Poly) -> Test:
    """For an autonomous x, and y' of degree at least 2 in y: whether y cannot escape first."""
    field = system.coefficients
    rate, other = (substitute(poly, {X: field.scratch}) for poly in system.rates)
    fibre = coefficients_in(other, Y)
    above = _upper_barrier(field, rate, fibre, start)
    below = _upper_barrier(field, rate, [-c * (-1) ** k for k, c in enumerate(fibre)], start)
    return lambda state: above(state) and below([state[0], -state[1]])
