"""Verdicts that need neither a closed form nor the orbit: from growth, and on a line."""

from flint import acb, acb_poly, ctx, fmpq, fmpq_poly

from eigenvariety.arithmetic.fields.roots import real_roots
from eigenvariety.odes import System
from eigenvariety.polynomials.operations import as_rational, dot
from eigenvariety.polynomials.terms import collect
from eigenvariety.solver.escape.verdict import Verdict

PRECISION = 256


def grows_slowly(system: System) -> bool:
    """Whether (|x|²)' ≤ C (1 + |x|²) follows from the terms of degree above 2."""
    rate = dot(system.coordinates, system.field)
    terms = {e: as_rational(c) for e, c in collect(rate, system.places).items() if sum(e) > 2}
    if all(c < 0 and not any(power % 2 for power in e) for e, c in terms.items()):
        return True
    if system.dimension != 2:
        return False
    # In the plane, it is easy to tell whether the leading form is negative definite.
    degree = system.degree_of(rate)
    top = fmpq_poly([terms.get((k, degree - k), 0) for k in range(degree + 1)])
    return top.degree() == degree and top[0] < 0 and not real_roots(top)


def on_a_line(rate: fmpq_poly, start: fmpq) -> Verdict:
    """For x' = rate(x), from a point that moves. The escape time is the integral of dx/rate."""
    direction = 1 if rate(start) > 0 else -1
    speed = direction * rate(fmpq_poly([start, direction]))  # by the distance from the start
    if speed.degree() <= 1:
        return Verdict("never", "the equation is linear")
    with ctx.workprec(PRECISION):
        # FLINT encloses each root to a relative accuracy, and none is 0, so their signs are known.
        if any(root.ball() > 0 for root, _ in real_roots(speed)):
            return Verdict("never", "the solution tends to an equilibrium")
        near, far = acb_poly(speed), acb_poly(speed.coeffs()[::-1])  # beyond 1, in 1/distance

        def slowness(s: acb, _: bool) -> acb:
            return 1 / near(s) + s ** (speed.degree() - 2) / far(s)

        time = acb.integral(slowness, 0, 1, abs_tol=0).real
    if time.rel_accuracy_bits() <= 80:
        return Verdict("undecided", "it escapes, but the time is not known to 20 digits")
    return Verdict("finite", "no equilibrium lies ahead (quadrature in interval arithmetic)", time)
