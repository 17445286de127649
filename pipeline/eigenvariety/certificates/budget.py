"""What the search for a certificate may spend."""

from dataclasses import dataclass
from math import inf
from time import process_time

from eigenvariety.errors import LimitReached

MAX_STEPS = 50_000


@dataclass
class Budget:
    """What a search may spend. The limit on steps ends it alike on every machine."""

    steps: int
    deadline: float = inf
    used: int = 0

    @classmethod
    def within(cls, seconds: float) -> "Budget":
        """For a job with this limit, which must stop searching in time to write what it has."""
        return cls(MAX_STEPS, process_time() + seconds / 2)

    def part(self, steps: int) -> "Budget":
        return Budget(steps, self.deadline)

    def passed(self) -> list[str]:
        """The limits that were passed, in words."""
        if self.used > self.steps:
            return [f"the search passed its limit of {self.steps:,} steps"]
        return ["the search used half the time of `limits: certify`"] * (
            process_time() > self.deadline
        )

    def spend(self) -> None:
        self.used += 1
        for reason in self.passed():
            raise LimitReached(reason)
