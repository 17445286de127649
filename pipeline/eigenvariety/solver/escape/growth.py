"""Verdicts that need neither a closed form nor the orbit: from growth, and on a line.

The system lies over an embedded field, and its denominator is positive.
"""

from flint import acb, acb_poly, ctx

from eigenvariety.arithmetic.fields import SCRATCH
from eigenvariety.arithmetic.fields.factoring import degree
from eigenvariety.arithmetic.fields.sturm import real_roots_over
from eigenvariety.odes import System
from eigenvariety.polynomials.operations import dot, substitute
from eigenvariety.polynomials.terms import homogeneous_part
from eigenvariety.solver.escape.verdict import Verdict
from eigenvariety.solver.plane import PLANE, X, Y
from eigenvariety.solver.variables import InitialValueProblem, at_point

PRECISION = 256


def grows_slowly(system: System) -> bool:
    """Whether (|x|²)' ≤ C (1 + |x|²) follows from the terms of degree above 2."""
    field, rate = system.coefficients, dot(system.coordinates, system.rates)
    terms = {e: c for e, c in system.coefficients_of(rate).items() if sum(e) > 2}
    if all(field.sign(c) < 0 and not any(power % 2 for power in e) for e, c in terms.items()):
        return True
    if system.dimension != 2:
        return False
    # In the plane, it is easy to tell whether the leading form is negative definite.
    highest = system.degree_of(rate)
    top = substitute(homogeneous_part(rate, PLANE, highest), {X: field.scratch, Y: field.one})
    is_negative = degree(top) == highest and field.sign(field.leading_number(top)) < 0
    return is_negative and not real_roots_over(field, top)


def on_a_line(problem: InitialValueProblem) -> Verdict:
    """For x' = f(x), from a point that moves. The escape time is the integral of dx/f."""
    system, field, direction = problem.system, problem.field, problem.velocity[0].sign()
    ahead = (problem.start[0] + direction * field.scratch,)  # by the distance from the start
    speed = direction * at_point(system.rates[0], ahead) / system.denominator
    if (highest := degree(speed.numerator)) <= 1:
        return Verdict("never", "the equation is linear")
    with ctx.workprec(PRECISION):
        roots = [root.ball() for root, _ in real_roots_over(field, speed.numerator)]
        if any(root > 0 for root in roots):
            return Verdict("never", "the solution tends to an equilibrium")
        if not all(root < 0 for root in roots):
            return Verdict("undecided", "it starts too near an equilibrium to tell on which side")
        coefficients = [c.ball() for c in speed.coefficients_in(SCRATCH)]
        near, far = acb_poly(coefficients), acb_poly(coefficients[::-1])  # beyond 1, in 1/distance

        def slowness(s: acb, _: bool) -> acb:
            return 1 / near(s) + s ** (highest - 2) / far(s)

        time = acb.integral(slowness, 0, 1, abs_tol=0).real
    if time.rel_accuracy_bits() <= 80:
        return Verdict("undecided", "it escapes, but the time is not known to 20 digits")
    return Verdict("finite", "no equilibrium lies ahead (quadrature in interval arithmetic)", time)
