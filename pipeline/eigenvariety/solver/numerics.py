"""Decimal values, and the state by numerical integration, which proves nothing."""

from collections.abc import Iterator

from flint import arb, ctx, fmpq

from eigenvariety.odes import System
from eigenvariety.solver.taylor import Step, VectorField, plain_steps
from eigenvariety.solver.variables import Point

DIGITS = 20
MAX_STEPS = 2500
BITS = 80  # enough for DIGITS, with a margin


def decimal(value: arb, digits: int = DIGITS) -> str:
    return "0" if value.contains(0) else value.mid().str(digits, radius=False)


def orbit(system: System, point: Point, direction: int, digits: int) -> Iterator[Step]:
    """Plain Taylor steps at the working precision. They end where the orbit seems to escape."""
    field = VectorField([direction * rate for rate in system.field], system.places)
    for step in plain_steps(field, [arb(value) for value in point], digits):
        yield step
        if step.length < step.time * arb(10) ** (5 - digits):
            return


def state_within(step: Step, time: arb) -> list[arb]:
    return [poly(time - step.time + step.length).mid() for poly in step.polynomials]


def _integrate(system: System, point: Point, time: fmpq, digits: int) -> list[arb] | str:
    direction = 1 if time > 0 else -1
    for count, step in enumerate(orbit(system, point, direction, digits), 1):
        if step.time >= abs(time):
            return state_within(step, arb(abs(time)))
        if count == MAX_STEPS:
            reached = decimal(direction * step.time, 6)
            return f"numerical integration stopped at t = {reached}, after {MAX_STEPS:,} steps"
    reached = decimal(direction * step.time, 12)
    return f"the numerical solution blows up near t = {reached}, which is not proved"


def _agree(first: list[arb], second: list[arb]) -> bool:
    """Whether two states have the same DIGITS digits."""
    return all(a.union(b).rel_accuracy_bits() >= 72 for a, b in zip(first, second, strict=True))


def numerical_state(system: System, point: Point, time: fmpq) -> list[arb] | str:
    """The state on which two runs of different accuracy agree, or else what went wrong."""
    previous = None
    for digits in (28, 36, 60):
        with ctx.workprec(4 * digits + 64):
            state = _integrate(system, point, time, digits)
            if isinstance(state, str):
                return state
            if previous and _agree(state, previous):
                return state
        previous = state
    return f"numerical integration could not reach {DIGITS} digits"
