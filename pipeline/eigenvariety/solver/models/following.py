"""What the numerical orbit of a model says: where it ends, and its state at a time."""

from typing import Any

import sympy
from flint import arb, ctx
from sympy import Expr

from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.solver.answer import Answer, State
from eigenvariety.solver.models.arrays import formulas_of
from eigenvariety.solver.models.orbit import Orbit
from eigenvariety.solver.models.start import Started
from eigenvariety.solver.numerics.orbits import DIGITS, decimal
from eigenvariety.solver.output.expressions import Writer
from eigenvariety.solver.output.symbols import Symbols

END_STEPS, END_DIGITS = 120, 9


def end_of(problem: Started, direction: int, t: Expr) -> str | None:
    """In words, if the first steps show one."""
    orbit = Orbit(problem, direction, END_DIGITS)
    orbit.seek_end(END_STEPS)
    return f"numerically, {orbit.end.description(t)}" if orbit.end else None


def time_of(moment: Fraction) -> Expr:
    pi: dict[str, Any] = dict.fromkeys(moment.field.parameters, sympy.pi)
    return Writer(moment.field, Symbols(pi)).fraction(moment)


def state_at(problem: Started, answer: Answer, moment: Fraction) -> State:
    time, formulas = time_of(moment), formulas_of(answer, answer.problem)
    direction = 1 if time >= problem.start[problem.model.time] else -1
    states: list[list[arb]] = []
    with ctx.workprec(512):
        for digits in (DIGITS + 5, DIGITS + 12):
            orbit = Orbit(problem, direction, digits)
            states += orbit.states([moment.ball().real.mid()], formulas)
            if orbit.end:
                return State(time, None, True, orbit.end.description(answer.t))
        balls = [fine + arb(0, 2 * abs(fine - rough)) for rough, fine in zip(*states, strict=True)]
        if not all(b.rel_accuracy_bits() > 3.3 * DIGITS or abs(b) < 10.0**-DIGITS for b in balls):
            return State(time, None, True, "two precisions disagree: the orbit is too sensitive")
        note = "numerical, by Taylor series at two precisions"
        if orbit.is_stalled:
            note = "from the formula, which agrees with the numerical orbit until that turns stiff"
        return State(time, tuple(map(decimal, balls)), True, note)
