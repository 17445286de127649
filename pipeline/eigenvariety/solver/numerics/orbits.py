"""Decimal values, and the state by numerical integration, which proves nothing."""

from collections.abc import Iterator

from flint import arb, ctx

from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.solver.numerics.taylor import TaylorStep, VectorField, plain_steps
from eigenvariety.solver.variables import InitialValueProblem

DIGITS = 20
MAX_STEPS = 2500
BITS = 80  # enough for DIGITS, with a margin


def decimal(value: arb, digits: int = DIGITS) -> str:
    return "0" if value.contains(0) else value.mid().str(digits, radius=False)


def orbit(problem: InitialValueProblem, direction: int, digits: int) -> Iterator[TaylorStep]:
    """Plain Taylor steps at the working precision. They end where the orbit seems to escape."""
    flow = VectorField.of(problem.system if direction > 0 else problem.system.reversed())
    for step in plain_steps(flow, [value.ball().real.mid() for value in problem.start], digits):
        yield step
        if step.length < step.time * arb(10) ** (5 - digits):
            return


def state_within(step: TaylorStep, time: arb) -> list[arb]:
    return [poly(time - step.time + step.length).mid() for poly in step.polynomials]


def _integrate(problem: InitialValueProblem, time: Fraction, digits: int) -> list[arb] | str:
    direction, length = time.sign(), abs(time.ball()).mid()
    for count, step in enumerate(orbit(problem, direction, digits), 1):
        if step.time >= length:
            return state_within(step, length)
        if count == MAX_STEPS:
            reached = decimal(direction * step.time, 6)
            return f"numerical integration stopped at t = {reached}, after {MAX_STEPS:,} steps"
    reached = decimal(direction * step.time, 12)
    return f"the numerical solution blows up near t = {reached}, which is not proved"


def _agree(first: list[arb], second: list[arb]) -> bool:
    """Whether two states have the same DIGITS digits."""
    return all(a.union(b).rel_accuracy_bits() >= 72 for a, b in zip(first, second, strict=True))


def numerical_state(problem: InitialValueProblem, time: Fraction) -> list[arb] | str:
    """The state on which two runs of different accuracy agree, or else what went wrong."""
    previous = None
    for digits in (28, 36, 60):
        with ctx.workprec(4 * digits + 64):
            state = _integrate(problem, time, digits)
            if isinstance(state, str):
                return state
            if previous and _agree(state, previous):
                return state
        previous = state
    return f"numerical integration could not reach {DIGITS} digits"
