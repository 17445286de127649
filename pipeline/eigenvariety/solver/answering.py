"""From the exact analysis of a system to its answer in sympy, with escapes and the state."""

from collections.abc import Sequence
from pathlib import Path

from flint import arb, ctx, fmpq
from sympy import Expr

from eigenvariety.solver import numerics
from eigenvariety.solver.analysis import DIRECTIONS, Analysis
from eigenvariety.solver.answer import Answer, Eigenpair, Equilibrium, Escape, Pencil, State
from eigenvariety.solver.escape.verdict import Verdict
from eigenvariety.solver.output.expressions import Writer, rational, real_number
from eigenvariety.solver.output.symbols import Symbols
from eigenvariety.solver.output.values import Evaluator
from eigenvariety.solver.planar.equilibria import RestPoint
from eigenvariety.solver.planar.membership import components_of, families_of
from eigenvariety.solver.problem import Problem
from eigenvariety.solver.solutions import known_relations
from eigenvariety.solver.variables import Point, tower_for


def answer_of(
    problem: Problem, analysis: Analysis, time: fmpq | None = None, study: Path | None = None
) -> Answer:
    """``study`` replaces the shipped folder with L, Q and X."""
    system, point, degree = analysis.system, analysis.point, analysis.degree
    spectrum, form = analysis.spectrum, analysis.closed_form
    symbols = Symbols(problem.variables, problem.initial_symbols(), problem.parameters, problem.t)
    write, plain = (
        Writer(spectrum.field, symbols, spectrum.roots),
        Writer(tower_for(system), symbols),
    )
    solution = form.expressions(symbols) if form else None
    verdicts = {name: analysis.escape(sign) for name, sign in DIRECTIONS.items()} if point else {}
    state = None
    if point and time is not None:
        verdict = verdicts["forward" if time > 0 else "backward"]
        state = _state(analysis, point, verdict, solution, problem.t, time)
    # The independent ones come first.
    pairs = [*spectrum.basis, *(pair for pair in spectrum.pairs if pair not in spectrum.basis)]
    return Answer(
        variables=problem.variables,
        t=problem.t,
        system=tuple(map(plain.poly, system.field)),
        degree=degree,
        families=families_of(system, study),
        components=components_of(system) if degree == 2 else None,
        independent=spectrum.independent,
        eigenpairs=tuple(
            Eigenpair(write.fraction(p.eigenvalue), write.ratio(p.numerator, p.denominator))
            for p in pairs
        ),
        pencils=tuple(
            Pencil(
                write.fraction(space.eigenvalue),
                tuple(map(write.poly, space.numerators)),
                tuple(map(write.poly, space.denominators)),
            )
            for space in spectrum.pencils
        ),
        initial_point=tuple(map(plain.poly, analysis.start)),
        solution=dict(zip(problem.variables, solution, strict=True)) if solution else None,
        method=form.method if form else None,
        relations=() if form else tuple(known_relations(spectrum, point, symbols)),
        equilibria=tuple(map(_equilibrium, analysis.equilibria)),
        equilibrium_curves=tuple(map(plain.poly, analysis.resting_curves)),
        escape={name: _escape(v, DIRECTIONS[name], write) for name, v in verdicts.items()} or None,
        state=state,
        ode=problem.system,
    )


def _equilibrium(rest: RestPoint) -> Equilibrium:
    point, decimals = tuple(map(real_number, rest.point)), tuple(map(numerics.decimal, rest.balls))
    return Equilibrium(point, decimals, rest.kind, rest.stability)


def _escape(verdict: Verdict, direction: int, write: Writer) -> Escape:
    if verdict.time is None:
        return Escape(verdict.status, None, None, verdict.reason)
    exact = write.zero(verdict.vanishing, verdict.time) if verdict.vanishing else None
    time = ("-" if direction < 0 else "") + numerics.decimal(verdict.time)
    return Escape(
        verdict.status, time, None if exact is None else direction * exact, verdict.reason
    )


def _state(
    analysis: Analysis,
    point: Point,
    verdict: Verdict,
    solution: Sequence[Expr] | None,
    t: Expr,
    time: fmpq,
) -> State:
    def state(values: Sequence[arb], numerical: bool, note: str) -> State:
        return State(rational(time), tuple(map(numerics.decimal, values)), numerical, note)

    with ctx.workprec(512):
        if not time:
            return state([arb(value) for value in point], False, "the initial point")
        if verdict.time is not None and not verdict.time > abs(time):
            place = "past" if verdict.time < abs(time) else "at"
            escape = ("-" if time < 0 else "") + numerics.decimal(verdict.time)
            return State(rational(time), None, False, f"that is {place} the escape at t = {escape}")
    # With the escape undecided, the closed form might be read beyond a pole.
    is_valid = solution and verdict.status != "undecided"
    if is_valid and (values := Evaluator(solution or (), t, {}).at(time, numerics.BITS)):
        return state([value.real for value in values], False, "from the closed form")
    outcome = numerics.numerical_state(analysis.system, point, time)
    if isinstance(outcome, str):
        return State(rational(time), None, True, outcome)
    return state(outcome, True, "numerical, by Taylor series at two precisions")
