"""``solve``: from a planar ODE to its eigenfunctions, closed form, escape times and state."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from flint import arb, ctx, fmpq
from sympy import Expr

from eigenvariety.errors import InputError
from eigenvariety.solver import numerics
from eigenvariety.solver.analysis import DIRECTIONS, Analysis, analyse
from eigenvariety.solver.arguments import Problem, read_number, read_point, read_problem
from eigenvariety.solver.escape.verdict import Verdict
from eigenvariety.solver.forms.motion import Motion, at_start
from eigenvariety.solver.forms.separable import Separable
from eigenvariety.solver.membership import components_of, families_of
from eigenvariety.solver.output.expressions import Writer, rational, real_number
from eigenvariety.solver.output.solutions import real_value, write_solution
from eigenvariety.solver.result import Eigenpair, Equilibrium, Escape, Pencil, Result, State
from eigenvariety.solver.system import Point


def solve(
    system: Any, variables: Any = None, *, degree: int = 1, at: Any = None, time: Any = None
) -> Result:
    """Find the rational eigenfunctions of a planar polynomial ODE, and solve it where possible.

    ``system`` is text such as ``"x' = x*y; y' = y^2 - x - 1"``, two sympy equations, two
    expressions with their ``variables``, or the ten coefficients a1..a5, b1..b5. ``degree``, 1 or
    2, bounds the eigenfunctions' numerators and denominators. ``at`` is a rational initial point,
    which adds the escape times, and ``time`` asks for the state then.

    >>> solve("x' = x^2; y' = -y", at=(1, 2)).solution
    {x: 1/(1 - t), y: 2*exp(-t)}
    """
    problem = read_problem(system, variables)
    if degree not in (1, 2):
        raise InputError("the degree of the eigenfunctions must be 1 or 2")
    if time is not None and at is None:
        raise InputError("the state at a time needs an initial point: add --at=X0,Y0")
    point = None if at is None else read_point(at, problem)
    moment = None if time is None else read_number(time, "the time")
    return solve_problem(problem, int(degree), point, moment)


def solve_problem(
    problem: Problem,
    degree: int,
    point: Point | None,
    time: fmpq | None = None,
    study: Path | None = None,
) -> Result:
    """``solve`` on parsed arguments. ``study`` replaces the shipped folder with L, Q and X."""
    system = problem.system
    families = families_of(system, study)
    components = components_of(system) if degree == 2 else None
    analysis = analyse(system, degree, point)
    spectrum, form = analysis.spectrum, analysis.closed_form
    unknowns = (*problem.variables, *problem.initial_symbols(), problem.t)
    write = Writer(spectrum.tower, dict(zip(("x", "y", "x0", "y0", "t"), unknowns, strict=True)))
    solution = write_solution(write, form) if form else None
    verdicts = {name: analysis.escape(sign) for name, sign in DIRECTIONS.items()} if point else {}
    state = None
    if point and time is not None:
        verdict = verdicts["forward" if time > 0 else "backward"]
        state = _state(analysis, point, verdict, solution, problem.t, time)
    # The independent ones come first.
    pairs = [*spectrum.basis, *(pair for pair in spectrum.pairs if pair not in spectrum.basis)]
    return Result(
        variables=problem.variables,
        t=problem.t,
        system=(write.poly(system.f), write.poly(system.g)),
        degree=degree,
        families=families,
        components=components,
        independent=spectrum.independent,
        eigenpairs=tuple(
            Eigenpair(write.poly(p.eigenvalue), write.fraction(p.numerator, p.denominator))
            for p in pairs
        ),
        pencils=tuple(
            Pencil(
                write.poly(space.eigenvalue),
                tuple(map(write.poly, space.numerators)),
                tuple(map(write.poly, space.denominators)),
            )
            for space in spectrum.pencils
        ),
        initial_point=(write.poly(analysis.start[0]), write.poly(analysis.start[1])),
        solution=dict(zip(problem.variables, solution, strict=True)) if solution else None,
        method=form.method if form else None,
        relations=() if form else _relations(analysis, write),
        equilibria=_equilibria(analysis),
        equilibrium_curves=tuple(map(write.poly, analysis.resting_curves)),
        escape={name: _escape(v, DIRECTIONS[name], write) for name, v in verdicts.items()} or None,
        state=state,
        _analysis=analysis,
    )


def _relations(analysis: Analysis, write: Writer) -> tuple[tuple[Expr, Expr], ...]:
    """What is still known in closed form: an autonomous coordinate, or the eigenfunctions."""
    known = [(write.poly(option.u), write.quotient(u)) for option, u in analysis.coordinates if u]
    if known and analysis.spectrum.independent < 2:
        return tuple(known)
    for pair in analysis.spectrum.basis:
        top, bottom, rate = pair.numerator, pair.denominator, pair.eigenvalue
        if not at_start(bottom, analysis.start):
            top, bottom, rate = bottom, top, -rate
        value = write.fraction(at_start(top, analysis.start), at_start(bottom, analysis.start))
        known.append((write.fraction(top, bottom), value * write.exponential(rate)))
    return tuple(known)


def _equilibria(analysis: Analysis) -> tuple[Equilibrium, ...]:
    found = []
    for rest in analysis.equilibria:
        x, y = map(real_number, rest.point)
        first, second = map(numerics.decimal, rest.balls)
        found.append(Equilibrium((x, y), (first, second), rest.kind, rest.stability))
    return tuple(found)


def _escape(verdict: Verdict, direction: int, write: Writer) -> Escape:
    if verdict.time is None:
        return Escape(verdict.status, None, None, verdict.reason)
    exact = write.zero(verdict.vanishing, verdict.time) if verdict.vanishing else None
    time = ("-" if direction < 0 else "") + numerics.decimal(verdict.time)
    return Escape(
        verdict.status, time, None if exact is None else direction * exact, verdict.reason
    )


def _evaluated(solution: Sequence[Expr], t: Expr, time: fmpq) -> list[arb] | None:
    """Values of the expressions on which two precisions agree."""
    previous = None
    for digits in (30, 50, 120, 160):  # an argument near a singular point takes many
        run = [real_value(e, t, rational(time), digits) for e in solution]
        with ctx.workprec(256):
            values = None if None in run else [arb(str(value)) for value in run]
            if values and previous and numerics.agree(values, previous):
                return values
        previous = values
    return None


def _state(
    analysis: Analysis,
    point: Point,
    verdict: Verdict,
    solution: Sequence[Expr] | None,
    t: Expr,
    time: fmpq,
) -> State:
    def state(values: Sequence[arb], numerical: bool, note: str) -> State:
        first, second = map(numerics.decimal, values)
        return State(rational(time), (first, second), numerical, note)

    with ctx.workprec(512):
        if not time:
            return state([arb(value) for value in point], False, "the initial point")
        if verdict.time is not None and not verdict.time > abs(time):
            place = "past" if verdict.time < abs(time) else "at"
            escape = ("-" if time < 0 else "") + numerics.decimal(verdict.time)
            return State(rational(time), None, False, f"that is {place} the escape at t = {escape}")
    # With the escape undecided, the closed form might be read beyond a pole.
    if solution and verdict.status != "undecided":
        form = analysis.closed_form
        if isinstance(form, Motion | Separable):
            values = numerics.exact_state(form, time)
        else:
            values = _evaluated(solution, t, time)
        if values:
            return state(values, False, "from the closed form")
    outcome = numerics.numerical_state(analysis.system, point, time)
    if isinstance(outcome, str):
        return State(rational(time), None, True, outcome)
    return state(outcome, True, "numerical, by Taylor series at two precisions")
