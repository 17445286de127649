"""Decimal values: of an elementary solution, with proof, and by integration, without."""

from collections.abc import Iterator
from typing import Protocol, runtime_checkable

from flint import arb, ctx, fmpq

from eigenvariety.odes import System
from eigenvariety.solver.taylor import Step, VectorField, plain_steps
from eigenvariety.solver.variables import Point

DIGITS = 20
MAX_STEPS = 2500
_BITS = 80  # enough for DIGITS, with a margin


@runtime_checkable
class Enclosable(Protocol):
    """A closed form that interval arithmetic can evaluate."""

    def balls(self, time: arb | fmpq) -> list[arb]: ...


def decimal(value: arb, digits: int = DIGITS) -> str:
    return "0" if value.contains(0) else value.mid().str(digits, radius=False)


def exact_state(motion: Enclosable, time: fmpq) -> list[arb] | None:
    """The state at a time before any escape, unless the formula is 0/0 just then.

    A value that 8,192 bits cannot tell from zero comes back as a ball about zero.
    """
    for bits in (256, 1024, 8192):
        with ctx.workprec(bits):
            state = motion.balls(time)
        if all(value.is_finite() and value.rel_accuracy_bits() >= _BITS for value in state):
            break
    return state if all(value.is_finite() for value in state) else None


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


def agree(first: list[arb], second: list[arb]) -> bool:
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
            if previous and agree(state, previous):
                return state
        previous = state
    return f"numerical integration could not reach {DIGITS} digits"
