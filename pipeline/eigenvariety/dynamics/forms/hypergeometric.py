"""The generic system on Q, in Gauss's hypergeometric functions.

Let u' = b (u - u1)(u - u2) and v' = e0(u) + e1(u) v + e v². Then v = -ψ'/(e ψ), where
ψ'' - e1 ψ' + e e0 ψ = 0. In z = (u - u1)/(u - u2), which is z0 exp(k t), that equation has three
regular singular points, so Kummer's solutions of Riemann's equation solve it.
"""

from dataclasses import dataclass

from eigenvariety.dynamics.exact.ring import ONE, as_rational, coefficients_in, degree_in, is_number
from eigenvariety.dynamics.exact.tower import Tower
from eigenvariety.dynamics.forms.motion import Quotient, Start, at_start
from eigenvariety.dynamics.forms.triangular import Fibration
from eigenvariety.polynomials import Poly


@dataclass(frozen=True)
class Kummer:
    """exp(rate t) 2F1(a, b; c; argument), where the argument is z, 1 - z or 1/z."""

    rate: Poly
    a: Poly
    b: Poly
    c: Poly
    centre: str  # "zero", "one" or "infinity": where the argument is 0


@dataclass(frozen=True)
class Hypergeometric:
    """ψ is (1 - z)^exponent times a combination of the two solutions."""

    fibration: Fibration
    driver: Quotient
    rate: Poly  # k
    z0: tuple[Poly, Poly]  # numerator and denominator
    exponent: Poly
    solutions: tuple[Kummer, Kummer]
    leading: Poly  # e
    v0: Poly
    method: str = "hypergeometric functions"


def _is_integer(number: Poly) -> bool:
    return number.is_constant() and as_rational(number).q == 1


def _terminates(*numbers: Poly) -> bool:
    return any(_is_integer(number) and as_rational(number) <= 0 for number in numbers)


def _larger_first(tower: Tower, pair: list[Poly]) -> list[Poly]:
    return pair if tower.sign(pair[0] - pair[1]) >= 0 else pair[::-1]


def _basis(
    rate: Poly, at_zero: list[Poly], at_infinity: list[Poly], at_one: list[Poly], outer: bool
) -> list[Kummer]:
    """Two independent solutions; the rates are left unreduced.

    Each pair of exponents has the larger first. The solutions that belong to the larger ones
    always exist. By Gauss's connection formula two of them are dependent only if a series
    terminates, and by Fuchs's relation that cannot make all three dependent.
    """
    (s, s2), (t, t2), (r, r2) = at_zero, at_infinity, at_one
    zero = Kummer(rate * s, s + r + t, s + r + t2, 1 + s - s2, "zero")
    if not _is_integer(s - s2):
        return [zero, Kummer(rate * s2, s2 + r + t, s2 + r + t2, 1 + s2 - s, "zero")]
    one = Kummer(rate * s, s + r + t, s + r + t2, 1 + r - r2, "one")
    infinity = Kummer(-rate * (t + r), s + r + t, s2 + r + t, 1 + t - t2, "infinity")
    options = [
        ([zero, one], s + r + t2),
        ([zero, infinity], s + r2 + t),
        ([one, infinity], s2 + r + t),
    ]
    if not outer:  # z is negative, where 1 - z lies on the cut and 1/z does not
        options[:2] = options[1::-1]
    return next(pair for pair, parameter in options if not _terminates(parameter, s + r + t))


def solve_hypergeometric(fibration: Fibration, tower: Tower, start: Start) -> Hypergeometric | None:
    """The solution, unless the equation is confluent or u starts at rest."""
    if not fibration.is_rational or degree_in(fibration.drive, "z") != 2:
        return None
    fibre = coefficients_in(fibration.fibre, "y")
    if len(fibre) != 3 or any(degree_in(e, "z") > 2 - k for k, e in enumerate(fibre)):
        return None
    e0, e1, leading = fibre
    c, a, b = coefficients_in(fibration.drive, "z")
    u0 = at_start(fibration.u, start)
    u1, u2 = tower.quadratic_roots(b, a, c)
    if u1 == u2 or u0 in (u1, u2):
        return None
    outer = not is_number(u0) or tower.sign((u0 - u1) * (u0 - u2)) > 0
    # Keep z off the cut beyond 1; where the choice is free, expand about u = 0 if possible.
    beyond_one = is_number(u0) and tower.sign((u2 - u1) * (u0 - u2)) > 0
    if (beyond_one and not u1.derivative("i")) if outer and is_number(u0) else not u2:
        u1, u2 = u2, u1
    rate = b * (u1 - u2)

    def exponents(u: Poly, scale: Poly) -> list[Poly]:
        linear, constant = (tower.evaluate(e, "z", u) for e in (e1, e0))
        roots = tower.quadratic_roots(ONE, -linear, leading * constant)
        return _larger_first(tower, [tower.ratio(root, scale) for root in roots])

    slope, curvature = coefficients_in(e1, "z", 2)[1], coefficients_in(e0, "z", 3)[2]
    at_one = tower.quadratic_roots(ONE, slope / b - 1, leading * curvature / b**2)
    first, second = (
        Kummer(tower.reduce(s.rate), s.a, s.b, s.c, s.centre)
        for s in _basis(rate, exponents(u1, rate), exponents(u2, -rate), at_one, outer)
    )
    return Hypergeometric(
        fibration,
        fibration.driver(tower, start).reduced(),
        rate,
        (u0 - u1, u0 - u2),
        at_one[0],
        (first, second),
        leading,
        at_start(fibration.v, start),
    )
