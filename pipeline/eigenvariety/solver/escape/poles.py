"""The escape time of an elementary solution: its first real pole or branch point.

Section 6.1 of the paper gives such a time for its example on L.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

from flint import arb, ctx

from eigenvariety.solver.closed_forms.elementary import Quotient
from eigenvariety.solver.escape.verdict import Verdict
from eigenvariety.solver.exponential_sums.factors import cancel
from eigenvariety.solver.exponential_sums.sums import ExpSum
from eigenvariety.solver.exponential_sums.zeros import Undecided, positive_zeros

MAX_CANCELLED = 50


def reversed_quotient(quotient: Quotient) -> Quotient:
    return Quotient(
        quotient.numerator.reversed(),
        tuple(factor.reversed() for factor in quotient.denominators),
        quotient.surd and quotient.surd.reversed(),
        quotient.radicand and quotient.radicand.reversed(),
    )


def _is_cancelled(quotient: Quotient, time: arb) -> bool:
    """Whether a zero of the denominator is a pole only of the other branch of the root.

    Multiplied through by the other numerator, the quotient has an exact denominator to test.
    """
    if not (quotient.surd and quotient.radicand and quotient.numerators(time)[1] != 0):
        return False
    return cancel([quotient.norm().numerator, quotient.denominator()])[1][1].ball(time) != 0


def _first_pole(quotient: Quotient, factor: ExpSum) -> arb | None:
    zeros = positive_zeros(factor)
    for time in islice(zeros, MAX_CANCELLED):
        if quotient.numerators(time)[0] != 0:
            return time
        if not _is_cancelled(quotient, time):
            raise Undecided(time)
    if (time := next(zeros, None)) is not None:
        raise Undecided(time)
    return None


def _events(quotient: Quotient) -> Iterator[tuple[arb, ExpSum | None, str]]:
    """The first singular time of each factor; without a sum, the time where a proof gave out."""
    radicand = quotient.radicand
    if radicand:
        # A bounded solution is analytic, and a square root at a simple zero is not.
        try:
            if (time := next(positive_zeros(radicand), None)) is not None:
                yield time, radicand, "the first zero of the radicand"
        except Undecided as stop:
            yield stop.reached, None, ""
    for place, factor in enumerate(quotient.denominators):
        if factor in quotient.denominators[:place]:
            continue
        while radicand and not (split := cancel([factor, radicand]))[0].is_unit():
            factor = split[1][0]
        try:
            if (time := _first_pole(quotient, factor)) is not None:
                yield time, factor, "the first real pole"
        except Undecided as stop:
            yield stop.reached, None, ""


def _bits(quotients: Sequence[Quotient]) -> int:
    sums = [s for q in quotients for s in (q.numerator, *q.denominators, q.radicand) if s]
    numbers = [
        c for s in sums for mode in s.modes for part in mode for c in part.numerator.coeffs()
    ]
    return 320 + 4 * max((int(c.height_bits()) for c in numbers), default=0)


def first_singularity(quotients: Sequence[Quotient]) -> Verdict:
    """When the first of some real, reduced quotients stops being finite, for t > 0."""
    with ctx.workprec(_bits(quotients)):
        events = [event for quotient in quotients for event in _events(quotient)]
        doubts = [time for time, vanishing, _ in events if vanishing is None]
        proved = sorted((e for e in events if e[1] is not None), key=lambda e: e[0].mid())
        # A doubt at the very time of a proved pole changes nothing, to the digits that are given.
        if proved and not any(doubt < proved[0][0] for doubt in doubts):
            time, vanishing, what = proved[0]
            for other in (*doubts, *(event[0] for event in proved[1:])):
                time = time.min(other)
            if time.rel_accuracy_bits() > 80:
                return Verdict(
                    "finite", f"{what}, isolated by interval arithmetic", time, vanishing
                )
        if events:
            return Verdict("undecided", "interval arithmetic could not settle a possible pole")
    if not any(quotient.denominators or quotient.radicand for quotient in quotients):
        return Verdict("never", "the solution has no denominator")
    return Verdict(
        "never",
        "the solution has no pole on this side, by interval arithmetic up to a time after which "
        "the leading terms dominate or repeat",
    )
