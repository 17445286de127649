"""Whether a periodic orbit attracts or repels, by plain integration, which proves nothing."""

from collections.abc import Sequence
from itertools import islice, pairwise

from flint import arb, arb_poly, ctx

from eigenvariety.arithmetic.fields import SCRATCH
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import dot
from eigenvariety.solver.numerics.taylor import VectorField, plain_steps

DIGITS, BITS = 20, 128
MAX_STEPS, PARTS = 1000, 8  # Each step is searched for the return in so many parts.
TOLERANCE = 1e-9


def is_hyperbolic(system: System, cofactor: Poly, start: Sequence[arb]) -> bool:
    """For the orbit through a point of an invariant curve, which must be closed.

    The curve's polynomial is multiplied in each lap by the exponential of the cofactor's integral.
    """
    with ctx.workprec(BITS):
        start = [(+value).mid() for value in start]
        # Backward, the orbit keeps to a curve that repels.
        integrals = (_over_lap(system, cofactor, start, sign) for sign in (1, -1))
        return next((abs(share) > TOLERANCE for share in integrals if share is not None), False)


def _over_lap(system: System, cofactor: Poly, start: list[arb], sign: int) -> float | None:
    """The integral, as a share of its largest value on the way; None without a return."""
    rates = [sign * rate for rate in (*system.rates, cofactor)]
    flow = VectorField(system.coefficients, rates, (*system.places, SCRATCH))
    heading = flow([*start, arb(0)])[:-1]
    reach = largest = 0.0
    for step in islice(plain_steps(flow, [*start, arb(0)], DIGITS), MAX_STEPS):
        *state, integral = step.polynomials
        gaps = [poly - value for poly, value in zip(state, start, strict=True)]
        ahead = dot(gaps, heading)
        for early, late in pairwise(step.length * k / PARTS for k in range(PARTS + 1)):
            reach = max(reach, *(abs(float(gap(late))) for gap in gaps))
            largest = max(largest, abs(float(integral(late))))
            if ahead(early).mid() < 0 <= ahead(late).mid():
                time = _zero(ahead, early, late)
                if all(abs(float(gap(time))) < TOLERANCE**1.5 * reach for gap in gaps):
                    return float(integral(time)) / (largest or 1)
    return None


def _zero(poly: arb_poly, early: arb, late: arb) -> arb:
    for _ in range(60):
        middle = ((early + late) / 2).mid()
        early, late = (middle, late) if poly(middle).mid() < 0 else (early, middle)
    return late
