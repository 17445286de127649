"""What is known about one direction of time."""

from dataclasses import dataclass
from typing import Literal

from flint import arb

from eigenvariety.solver.exponential_sums.sums import ExpSum

Status = Literal["finite", "never", "undecided"]


@dataclass(frozen=True)
class Verdict:
    """For a run in forward time; a backward one is judged on the reversed system."""

    status: Status
    reason: str
    time: arb | None = None  # an enclosure of the escape time
    vanishing: ExpSum | None = None  # a sum that is zero then
