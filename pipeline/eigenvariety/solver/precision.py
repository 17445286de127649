"""FLINT has one working precision for the whole process, so threads must take turns."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

_TURN = threading.RLock()


@contextmanager
def sole_use_of_precision() -> Iterator[None]:
    """Wait for the other threads that solve, and leave the precision as it was."""
    with _TURN, ctx.workprec(ctx.prec):
        yield
