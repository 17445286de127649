"""Escape without an elementary solution: follow the orbit with proved steps into a trap."""

from collections.abc import Sequence

from flint import arb, ctx

from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import as_rational, to_univariate
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.escape.verdict import Verdict
from eigenvariety.solver.planar.escape import traps
from eigenvariety.solver.planar.escape.horizon import charts
from eigenvariety.solver.planar.fibrations import Fibration
from eigenvariety.solver.planar.plane import PLANE, Y, Z
from eigenvariety.solver.taylor import Vector, VectorField, proved_steps
from eigenvariety.solver.variables import Point

DIGITS = (30, 50)
PRECISION = 256
MAX_STEPS = 300


def _value(form: Poly, point: Sequence) -> arb:
    return sum(as_rational(form.derivative(k)) * c for k, c in zip(PLANE, point, strict=True))


def _base_verdict(fibration: Fibration, point: Point) -> Verdict | None:
    """No escape, if the autonomous coordinate is linear or runs into a rest point."""
    base = to_univariate(fibration.base, Z)
    if base.degree() <= 1 or traps.limit_of(base, _value(fibration.u, point))[1] is not None:
        return Verdict("never", "the autonomous coordinate stays finite")
    return None


def _because(of_base: Verdict, why: str) -> Verdict:
    lead = of_base.reason if of_base.status == "never" else "the autonomous coordinate has its pole"
    return Verdict(of_base.status, f"{lead}, and {why}", of_base.time, of_base.vanishing)


def _follow(
    system: System, point: Point, safe: Sequence[tuple[traps.Test, Verdict]], digits: int
) -> Verdict | None:
    """The verdict of the first trap that the orbit enters; None asks for more digits."""
    horizon, field = list(charts(system)), VectorField(system.field, PLANE)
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
    reason = f"no proof either way; the orbit was followed to |t| = {bound} and had not escaped"
    return Verdict("undecided", reason)


def general_escape(
    system: System,
    point: Point,
    lines: Sequence[Poly],
    sinks: Sequence[Vector],
    fibrations: Sequence[tuple[Fibration, Verdict | None]],
) -> Verdict:
    """The forward verdict. ``fibrations`` are the rational ones, with any verdict on u."""
    with ctx.workprec(PRECISION):
        if traps.stays_in_wedge(system, lines, point):
            reason = "between two invariant lines, no growth is fast enough to escape"
            return Verdict("never", reason)
        verdicts = [(option, _base_verdict(option, point) or known) for option, known in fibrations]
        settled = [(option, v) for option, v in verdicts if v and v.status != "undecided"]
        if [verdict.status for _, verdict in settled] == ["never", "never"]:
            return Verdict("never", "two autonomous coordinates both stay finite")
        safe = []
        for option, of_base in settled:
            if degree_in(option.fibre, [Y]) <= 1:
                return _because(of_base, "the other obeys a linear equation")
        if settled:  # enclosures stay much tighter in triangular coordinates
            option, of_base = settled[0]
            system, point = (
                option.in_coordinates(system),
                (_value(option.u, point), _value(option.v, point)),
            )
            sinks = [[_value(option.u, sink), _value(option.v, sink)] for sink in sinks]
            why = "a line holds the other back (interval arithmetic)"
            safe.append((traps.barrier_test(system, point[0]), _because(of_base, why)))
        basin = Verdict("never", "the orbit enters the basin of a sink (interval arithmetic)")
        safe += [(traps.basin_test(system, sink), basin) for sink in sinks]
        return next(filter(None, (_follow(system, point, safe, digits) for digits in DIGITS)))
