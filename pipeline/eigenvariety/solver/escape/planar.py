"""Escape without an elementary solution: follow the orbit with proved steps into a trap."""

from collections.abc import Sequence

from flint import arb, ctx

from eigenvariety.arithmetic.fields.factoring import degree
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.closed_forms.fibrations import Fibration
from eigenvariety.solver.escape import traps
from eigenvariety.solver.escape.horizon import charts
from eigenvariety.solver.escape.verdict import Verdict
from eigenvariety.solver.numerics.taylor import Box, VectorField, proved_steps
from eigenvariety.solver.plane import Y
from eigenvariety.solver.variables import InitialValueProblem, Point, at_point

DIGITS = (30, 50)
PRECISION = 256
MAX_STEPS = 300


def _in_coordinates(fibration: Fibration, point: Box) -> Box:
    a, b, c, d = (fibration.field.ball(entry).real for entry in fibration.matrix)
    return [a * point[0] + b * point[1], c * point[0] + d * point[1]]


def _base_verdict(fibration: Fibration, point: Point) -> Verdict | None:
    """No escape, if the autonomous coordinate is linear or runs into a rest point."""
    field, base, start = fibration.field, fibration.base, at_point(fibration.u, point).numerator
    if degree(base) <= 1 or traps.limit_of(field, base, start)[1] is not None:
        return Verdict("never", "the autonomous coordinate stays finite")
    return None


def _because(of_base: Verdict, why: str) -> Verdict:
    lead = of_base.reason if of_base.status == "never" else "the autonomous coordinate has its pole"
    return Verdict(of_base.status, f"{lead}, and {why}", of_base.time, of_base.vanishing)


def _follow(
    problem: InitialValueProblem, safe: Sequence[tuple[traps.Test, Verdict]], digits: int
) -> Verdict | None:
    """The verdict of the first trap that the orbit enters; None asks for more digits."""
    horizon, flow = list(charts(problem.system)), VectorField.of(problem.system)
    reached, start = arb(0), [value.ball().real for value in problem.start]
    for count, step in enumerate(proved_steps(flow, start, digits), 1):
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


def planar_escape(
    problem: InitialValueProblem,
    lines: Sequence[Poly],
    sinks: Sequence[Box],
    fibrations: Sequence[tuple[Fibration, Verdict | None]],
) -> Verdict:
    """The forward verdict. Each of the ``fibrations`` comes with any verdict on its u."""
    system, point = problem.system, problem.start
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
            system = option.in_coordinates(system)
            point = tuple(at_point(form, point) for form in (option.u, option.v))
            problem = InitialValueProblem(system, point)
            sinks = [_in_coordinates(option, sink) for sink in sinks]
            why = "a line holds the other back (interval arithmetic)"
            safe.append((traps.barrier_test(system, point[0].numerator), _because(of_base, why)))
        basin = Verdict("never", "the orbit enters the basin of a sink (interval arithmetic)")
        safe += [(traps.basin_test(system, sink), basin) for sink in sinks]
        return next(filter(None, (_follow(problem, safe, digits) for digits in DIGITS)))
