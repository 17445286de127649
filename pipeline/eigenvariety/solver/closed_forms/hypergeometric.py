"""The generic system on Q, in Gauss's hypergeometric functions.

Let u' = b (u - u1)(u - u2) and v' = e0(u) + e1(u) v + e v². Then v = -ψ'/(e ψ), where
ψ'' - e1 ψ' + e e0 ψ = 0. In z = (u - u1)/(u - u2), which is z0 exp(k t), that equation has three
regular singular points, so Kummer's solutions of Riemann's equation solve it.
"""

from dataclasses import dataclass, replace

from flint import fmpq, fmpq_poly

from eigenvariety.arithmetic.fields import Field
from eigenvariety.arithmetic.fields.embedded import quadratic_roots
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import as_rational, coefficients_in
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.closed_forms.elementary import Quotient
from eigenvariety.solver.closed_forms.fibrations import Fibration, fibrations
from eigenvariety.solver.plane import Y, Z
from eigenvariety.solver.variables import InitialValueProblem, Point, at_point

MAX_LOGARITHMIC_TERMS = 200


@dataclass(frozen=True)
class Kummer:
    """exp(rate t) 2F1(a, b; c; argument), where the argument is z, 1 - z or 1/z."""

    rate: Poly
    a: Poly
    b: Poly
    c: Poly
    centre: str  # "zero", "one" or "infinity": where the argument is 0


@dataclass(frozen=True)
class Logarithmic:
    """exp(rate t) times the sum of (p log(z/z0) + q) z^k over the terms (k, p, q)."""

    rate: Poly
    terms: tuple[tuple[int, fmpq, fmpq], ...]


@dataclass(frozen=True)
class Hypergeometric:
    """ψ is (1 - z)^exponent times a combination of the two solutions."""

    fibration: Fibration
    u: Quotient
    rate: Poly  # k
    z0: tuple[Poly, Poly]  # numerator and denominator
    exponent: Poly
    solutions: tuple[Kummer, Kummer | Logarithmic]
    leading: Poly  # e
    v0: Poly
    description: str = "hypergeometric functions"

    @property
    def field(self) -> Field:
        return self.fibration.field

    @property
    def has_symbolic_base(self) -> bool:
        """Whether u starts at a symbol, which might stand for a point at rest."""
        return not self.field.is_number(self.z0[0])


def _is_integer(number: Poly) -> bool:
    return number.is_constant() and as_rational(number).q == 1


def _terminates(parameter: Poly) -> bool:
    return _is_integer(parameter) and as_rational(parameter) <= 0


def _larger_first(field: Field, pair: list[Poly]) -> list[Poly]:
    return pair if field.sign(pair[0] - pair[1]) >= 0 else pair[::-1]


def _basis(
    rate: Poly, at_zero: list[Poly], at_infinity: list[Poly], at_one: list[Poly], path: str
) -> tuple[Kummer, Kummer] | None:
    """Two independent solutions that z's path allows; the rates are left unreduced.

    Each pair of exponents has the larger first. The solutions that belong to the larger ones
    always exist. By Gauss's connection formula two of them are dependent only if a series
    terminates, and by Fuchs's relation that cannot make all three dependent.

    The path is "positive", "negative" or "circle". The solution about 1 has its cut at negative z:
    a real z may run along it, but the unit circle would cross it.
    """
    (s, s2), (t, t2), (r, r2) = at_zero, at_infinity, at_one
    zero = Kummer(rate * s, s + r + t, s + r + t2, 1 + s - s2, "zero")
    if not _is_integer(s - s2):
        return zero, Kummer(rate * s2, s2 + r + t, s2 + r + t2, 1 + s2 - s, "zero")
    one = Kummer(rate * s, s + r + t, s + r + t2, 1 + r - r2, "one")
    infinity = Kummer(-rate * (t + r), s + r + t, s2 + r + t, 1 + t - t2, "infinity")
    near, far = ((zero, one), s + r + t2), ((zero, infinity), s + r2 + t)
    last = (one, infinity), s2 + r + t
    options = {"positive": [near, far, last], "negative": [far, near, last], "circle": [far]}[path]
    return next((pair for pair, parameter in options if not _terminates(parameter)), None)


def _elementary_basis(
    field: Field, rate: Poly, n: int, m: int
) -> tuple[Kummer, Logarithmic] | None:
    """The polynomial 2F1(-n, -n - m; 1 + m; z), and Frobenius's second solution.

    That is the derivative at ε = 0 of the series in z^(k + ε), which is finite here.
    """
    if n + 2 * m >= MAX_LOGARITHMIC_TERMS:
        return None
    terms = {0: (fmpq(1), fmpq(0))}
    for k in (*range(1, n + m + 1), *range(-1, -m - 1, -1)):
        known = k - 1 if k > 0 else k + 1
        index = fmpq_poly([min(k, known), 1])
        ratio = (index - n) * (index - n - m), (index + 1 + m) * (index + 1)
        top, bottom = ratio if k > 0 else ratio[::-1]
        top *= fmpq_poly(list(terms[known]))
        value = top[0] / bottom[0]
        terms[k] = value, (top[1] - value * bottom[1]) / bottom[0]
    return (
        Kummer(rate, field.one * -n, field.one * (-n - m), field.one * (1 + m), "zero"),
        Logarithmic(rate, tuple((k, *terms[k]) for k in sorted(terms))),
    )


def solve_hypergeometric(given: InitialValueProblem) -> Hypergeometric | None:
    """For a planar system over a number field."""
    problem = given.fresh()
    solutions = (_solution(option, problem.start) for option in fibrations(problem.system))
    return next(filter(None, solutions), None)


def _solution(fibration: Fibration, start: Point) -> Hypergeometric | None:
    """The solution, unless the equation is confluent or u starts at rest."""
    field = fibration.field
    if degree_in(fibration.base, [Z]) != 2:
        return None
    fibre = coefficients_in(fibration.fibre, Y)
    if len(fibre) != 3 or any(degree_in(e, [Z]) > 2 - k for k, e in enumerate(fibre)):
        return None
    e0, e1, leading = fibre
    c, a, b = coefficients_in(fibration.base, Z)
    u0 = at_point(fibration.u, start).numerator
    u1, u2 = quadratic_roots(field, b, a, c)
    if u1 == u2 or u0 in (u1, u2):
        return None
    outer = not field.is_number(u0) or field.sign((u0 - u1) * (u0 - u2)) > 0
    # Keep z off the cut beyond 1; where the choice is free, expand about u = 0 if possible.
    beyond_one = field.is_number(u0) and field.sign((u2 - u1) * (u0 - u2)) > 0
    is_forced = outer and field.is_number(u0)
    if (is_forced and beyond_one and field.is_real(u1)) or not (is_forced or u2):
        u1, u2 = u2, u1
    rate = field.reduce(b * (u1 - u2))

    def exponents(u: Poly, scale: Poly) -> list[Poly]:
        linear, constant = (field.evaluate(e, Z, u) for e in (e1, e0))
        roots = quadratic_roots(field, field.one, -linear, leading * constant)
        return _larger_first(field, [field.ratio(root, scale) for root in roots])

    slope, curvature = coefficients_in(e1, Z, 2)[1], coefficients_in(e0, Z, 3)[2]
    at_one = quadratic_roots(
        field, field.one, field.ratio(slope - b, b), field.ratio(leading * curvature, b**2)
    )
    at_zero, at_infinity = exponents(u1, rate), exponents(u2, -rate)
    path = "circle" if not field.is_real(u1) else "positive" if outer else "negative"
    exponent = at_one[0]
    basis: tuple[Kummer, Kummer | Logarithmic] | None
    basis = _basis(rate, at_zero, at_infinity, at_one, path)
    if basis is None:  # on the circle, the exponents at 0 and at infinity differ by the same m
        exponent = at_one[1]
        n, m = -(at_zero[0] + exponent + at_infinity[0]), at_zero[0] - at_zero[1]
        basis = _elementary_basis(
            field, rate * at_zero[0], int(as_rational(n)), int(as_rational(m))
        )
    if basis is None or (u := fibration.base_solution(start)) is None:
        return None
    first, second = basis
    return Hypergeometric(
        fibration,
        u,
        rate,
        (u0 - u1, u0 - u2),
        exponent,
        (
            replace(first, rate=field.reduce(first.rate)),
            replace(second, rate=field.reduce(second.rate)),
        ),
        leading,
        at_point(fibration.v, start).numerator,
    )
