"""Word of long work, on standard error."""

import sys
from dataclasses import dataclass, field
from time import monotonic

PROGRESS_SECONDS = 3


@dataclass
class Progress:
    """Prints a line every few seconds, however often it is called."""

    started: float = field(default_factory=monotonic)
    shown: float = 0

    def __call__(self, doing: str) -> None:
        if (seconds := monotonic() - self.started) >= self.shown + PROGRESS_SECONDS:
            self.shown = seconds
            print(f"[{seconds:.0f} s] {doing}", file=sys.stderr, flush=True)
