"""Escape without an elementary solution: follow the orbit with proved steps into a trap."""

from collections.abc import Sequence

from flint import arb, ctx

from eigenvariety.polynomials import Poly
from eigenvariety.solver.darboux import Curve
from eigenvariety.solver.escape import traps
from eigenvariety.solver.escape.horizon import charts
from eigenvariety.solver.escape.verdict import Verdict
from eigenvariety.solver.exact.ring import as_rational, degree_in, to_univariate
from eigenvariety.solver.forms.triangular import Fibration
from eigenvariety.solver.system import Point, System
from eigenvariety.solver.taylor import Vector, VectorField, proved_steps

DIGITS = (30, 50)
PRECISION = 256
MAX_STEPS = 300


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


def _follow(
    system: System, point: Point, safe: Sequence[tuple[traps.Test, Verdict]], digits: int
) -> Verdict | None:
    """The verdict of the first trap that the orbit enters; None asks for more digits."""
    horizon, field = list(charts(system)), VectorField([system.f, system.g], traps.PLANE)
    reached = arb(0)
    for count, step in enumerate(proved_steps(field, [arb(v) for v in point], digits), 1):
        reached = step.time
        for inside, verdict in safe:
            if inside(step.state):
                return verdict
        for chart in horizon:
            if (place := chart.place(step.state)) and (speed := chart.speed(*place)) is not None:
                time = chart.escape([*place, step.time], speed, digits, MAX_STEPS)
                if time is not None and time.rel_accuracy_bits() > 72:
                    reason = "the orbit enters a region that forces escape (interval arithmetic)"
                    return Verdict("finite", reason, time)
                if digits < DIGITS[-1]:
                    return None
                return Verdict("undecided", "it escapes, but the time is not known to 20 digits")
        if count == MAX_STEPS:
            break
    bound = reached.lower().str(6, radius=False)
    return Verdict("undecided", f"no proof either way; it is finite for a time of about {bound}")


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
        safe = []
        for option, driver in settled:
            if degree_in(option.fibre, "y") <= 1:
                return _because(driver, "the other obeys a linear equation")
        if settled:  # enclosures stay much tighter in triangular coordinates
            option, driver = settled[0]
            system, point = option.system(), (_value(option.u, point), _value(option.v, point))
            sinks = [[_value(option.u, sink), _value(option.v, sink)] for sink in sinks]
            if barrier := traps.barrier_test(system, point[0]):
                why = "a line holds the other back (interval arithmetic)"
                safe.append((barrier, _because(driver, why)))
        basin = Verdict("never", "the orbit enters the basin of a sink (interval arithmetic)")
        safe += [(traps.basin_test(system, sink), basin) for sink in sinks]
        return next(filter(None, (_follow(system, point, safe, digits) for digits in DIGITS)))
