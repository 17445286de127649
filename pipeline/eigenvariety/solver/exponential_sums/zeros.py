"""The positive zeros of a real exponential sum, in order, by interval arithmetic.

The sum is cleared of repeated factors exactly, so that a double zero becomes a change of sign.
The search ends with a proof: the leading terms outweigh the rest, or a whole period is covered.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from flint import acb, arb, fmpq

from eigenvariety.polynomials.operations import content
from eigenvariety.solver.exponential_sums.factors import without_repeats
from eigenvariety.solver.exponential_sums.sums import ExpSum

MAX_STEPS = 6000


class Undecided(Exception):
    """The search stopped without a proof. There is no further zero before ``reached``."""

    def __init__(self, reached: arb) -> None:
        super().__init__()
        self.reached = reached


@dataclass(frozen=True)
class _Wave:
    """amplitude t^power exp(growth t) cos(frequency t + phase)."""

    amplitude: arb
    power: int
    growth: arb
    frequency: arb
    phase: arb

    def __call__(self, time: arb) -> arb:
        value = self.amplitude * (self.growth * time).exp()
        for _ in range(self.power):
            value *= time
        return value * (self.frequency * time + self.phase).cos()


def _waves(total: ExpSum) -> list[_Wave]:
    waves = []
    for rate, power, number in total.powers():
        exponent, size = rate.ball(), number.ball()
        side = rate.real_and_imaginary()[1].sign()
        if side == 0:
            waves.append(_Wave(size.real, power, exponent.real, arb(0), arb(0)))
        elif side > 0:
            sign = number.sign() or 1  # keeps the phase away from the cut of arg
            phase = acb(sign * size).arg()
            waves.append(_Wave(2 * sign * abs(size), power, exponent.real, exponent.imag, phase))
    return waves


def _value(waves: list[_Wave], time: arb) -> arb:
    return sum((wave(time) for wave in waves), arb(0))


def _dominated(waves: list[_Wave], time: arb) -> bool:
    """Whether a steady leading term outweighs all the others from this time on."""
    power = max(wave.power for wave in waves if wave.growth.is_zero())
    balance = arb(0)
    for wave in waves:
        higher = wave.power - power
        if higher > 0 and not wave.growth * time + higher < 0:
            return False  # still rising
        size = abs(wave.amplitude) * time**higher * (wave.growth * time).exp()
        steady = not higher and wave.growth.is_zero() and wave.frequency.is_zero()
        balance += size if steady else -size
    return balance > 0


def _levelled(total: ExpSum) -> ExpSum:
    """The sum over its fastest growing exponential."""
    return total * ExpSum.of(total.field, rate=-total.rate_bounds(0)[1])


def _tail(total: ExpSum) -> list[_Wave]:
    """The waves whose dominance keeps a levelled sum from zero.

    If it leads with c + |c| cos(...), which touches zero, the rest must dominate with c's sign.
    """
    leading = ExpSum(total.field, (mode for mode in total.modes if not mode[0].sign()))
    steady, others = ([c for r, c in leading.modes if bool(r) == moves] for moves in (False, True))
    rest = total - leading
    if (
        rest
        and len(steady) == 1
        and len(others) == 2
        and all(c.is_number() for c in steady + others)
    ):
        following = _levelled(rest)
        signs = {c.sign() for rate, _, c in following.powers() if not rate}
        touches = steady[0] ** 2 == 4 * others[0] * others[1]
        if touches and signs == {steady[0].sign()}:
            return _waves(following)
    return _waves(total)


def _period(total: ExpSum) -> arb | None:
    if any(power or rate.sign() for rate, power, _ in total.powers()):
        return None
    top = total.rate_bounds(1)[1]
    ratios = [rate.real_and_imaginary()[1] / top for rate, _ in total.modes]
    if any(ratio.rational() is None for ratio in ratios):
        return None
    return 2 * arb.pi() / (top.ball().real * content(ratio.numerator for ratio in ratios))


def _refine(waves: list[_Wave], slopes: list[_Wave], box: arb, slope: arb) -> arb:
    """Interval Newton steps, for a box with one zero on which ``slope`` encloses the slope."""
    while True:
        slope = slope.intersection(local) if (local := _value(slopes, box)) != 0 else slope
        value = _value(waves, box.mid())
        if slope.contains(0):
            return box
        narrower = box.intersection(box.mid() - value / slope)
        if not narrower.rad() < box.rad() * fmpq(9, 10):
            return narrower
        box = narrower


def positive_zeros(total: ExpSum) -> Iterator[arb]:
    """Enclosures of the zeros with t > 0, at the working precision. May raise Undecided."""
    total = without_repeats(total)
    if total.is_unit():
        return
    total = _levelled(total * total.normalising_unit)
    waves, slopes, tail = _waves(total), _waves(total.derivative()), _tail(total)
    period, found = _period(total), False
    # A step that is not a round number keeps the zeros away from the ends.
    time, step = arb(0), (arb(1) / arb.pi()).mid()
    sign = total.at_zero().sign()
    for _ in range(MAX_STEPS):
        end = (time + step).mid()
        box = time.union(end)
        slope, last = _value(slopes, box), _value(waves, end)
        centred = _value(waves, box.mid()) + slope * (box - box.mid())
        clear = centred != 0 or _value(waves, box) != 0
        if last != 0 and (clear or abs(slope.mid()) > 2 * slope.rad()):
            if sign * last < 0:
                found = True
                yield _refine(waves, slopes, box, slope)
            time, step, sign = end, step * 2, (1 if last > 0 else -1)
            if _dominated(tail, time) or (period is not None and time > period and not found):
                return
        else:
            step = (step / 3).mid()
    raise Undecided(time)
