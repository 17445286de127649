"""Escape without an elementary solution: follow the orbit with proved steps into a trap."""

from collections.abc import Sequence
from itertools import islice

from flint import arb, ctx

from eigenvariety.dynamics.darboux import Curve
from eigenvariety.dynamics.escape import traps
from eigenvariety.dynamics.escape.taylor import Vector, VectorField, proved_steps
from eigenvariety.dynamics.escape.verdict import Verdict
from eigenvariety.dynamics.exact.ring import as_rational, degree_in, to_univariate
from eigenvariety.dynamics.forms.triangular import Fibration
from eigenvariety.dynamics.system import Point, System
from eigenvariety.polynomials import Poly

DIGITS = 30
PRECISION = 192
MAX_STEPS = 400


def _value(form: Poly, point: Sequence) -> arb:
    return sum(as_rational(form.derivative(name)) * c for name, c in zip("xy", point, strict=True))


def _driver_verdict(fibration: Fibration, point: Point) -> Verdict | None:
    """No escape, if the autonomous coordinate is linear or runs into a rest point."""
    drive = to_univariate(fibration.drive, "z")
    if drive.degree() <= 1 or traps.limit_of(drive, _value(fibration.u, point))[1] is not None:
        return Verdict("never", "the autonomous coordinate stays finite")
    return None


def _because(driver: Verdict, why: str) -> Verdict:
    lead = driver.reason if driver.status == "never" else "the autonomous coordinate has its pole"
    return Verdict(driver.status, f"{lead}, and {why}", driver.time, driver.vanishing)


def general_escape(
    system: System,
    point: Point,
    curves: Sequence[Curve],
    sinks: Sequence[Vector],
    drivers: Sequence[tuple[Fibration, Verdict | None]],
) -> Verdict:
    """The forward verdict. ``drivers`` are the rational fibrations, with any verdict on their u."""
    with ctx.workprec(PRECISION):
        if traps.grows_slowly(system):
            return Verdict("never", "the distance from the origin grows at most exponentially")
        if traps.stays_in_wedge(system, curves, point):
            reason = "between two invariant lines, no growth is fast enough to escape"
            return Verdict("never", reason)
        verdicts = [(option, _driver_verdict(option, point) or known) for option, known in drivers]
        settled = [(option, v) for option, v in verdicts if v and v.status != "undecided"]
        if [verdict.status for _, verdict in settled] == ["never", "never"]:
            return Verdict("never", "two autonomous coordinates both stay finite")
        barriers = []
        for option, driver in settled:
            if degree_in(option.fibre, "y") <= 1:
                return _because(driver, "the other obeys a linear equation")
            if barrier := traps.barrier_test(option.system(), _value(option.u, point)):
                barriers.append((option, driver, barrier))
        basins = [traps.basin_test(system, sink) for sink in sinks]
        horizon, tries = traps.Horizon(system), 0
        field = VectorField([system.f, system.g], traps.PLANE)
        reached = arb(0)
        steps = proved_steps(field, [arb(value) for value in point], DIGITS)
        for step in islice(steps, MAX_STEPS):
            reached = step.time
            if any(inside(step.state) for inside in basins):
                reason = "the orbit enters the basin of an equilibrium (interval arithmetic)"
                return Verdict("never", reason)
            for option, driver, barrier in barriers:
                if barrier([_value(form, step.state) for form in (option.u, option.v)]):
                    return _because(driver, "a line holds the other back (interval arithmetic)")
            if tries < 2 and (cone := horizon.cone(step.state)):
                tries += 1
                time = horizon.escape(cone, step.time, DIGITS, MAX_STEPS)
                if time is not None and time.rel_accuracy_bits() > 70:
                    reason = "the orbit enters a cone that forces escape (interval arithmetic)"
                    return Verdict("finite", reason, time)
    bound = reached.lower().str(6, radius=False)
    return Verdict("undecided", f"no proof either way; it stays finite for about {bound} in time")
