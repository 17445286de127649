"""The limits of time and memory, which every long loop of the search consults."""

from dataclasses import dataclass
from time import monotonic

from eigenvariety.errors import LimitReached

# A matrix has eight bytes to an entry, and a few copies are alive at once.
MAX_ENTRIES = 16_000_000


@dataclass(frozen=True)
class Budget:
    """The deadline is a value of ``time.monotonic``."""

    deadline: float | None = None

    def check(self, entries: int = 0) -> None:
        """Stop if the time is spent, or if the next matrix would be too large."""
        if self.deadline is not None and monotonic() > self.deadline:
            raise LimitReached("the search reached its time limit")
        if entries > MAX_ENTRIES:
            raise LimitReached(f"the search needs a matrix of more than {MAX_ENTRIES:,} entries")
