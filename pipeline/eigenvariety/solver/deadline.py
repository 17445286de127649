"""Interrupts a computation in this process at its time limit."""

import signal
import threading
import time
from collections.abc import Callable
from typing import NoReturn, TypeVar

from eigenvariety.errors import LimitReached

T = TypeVar("T")
MARGIN = 0.01  # seconds, within which two deadlines are one


class _OutOfTime(BaseException):
    """No ``Exception``, so that no method takes it for a failure of its own and carries on."""


def _interrupt(*_: object) -> NoReturn:
    raise _OutOfTime


def _alarm_is_free(seconds: float) -> bool:
    """Whether none is set, or only a later one of ours."""
    if threading.current_thread() is not threading.main_thread() or not hasattr(signal, "SIGALRM"):
        return False
    left = signal.getitimer(signal.ITIMER_REAL)[0]
    return not left or (left > seconds + MARGIN and signal.getsignal(signal.SIGALRM) is _interrupt)


def out_of_time(limit: float | None) -> str:
    return f"the time limit of {limit or 0:g} s was reached"


def run_until(deadline: float | None, work: Callable[[], T]) -> T:
    """Raise ``LimitReached`` at this ``time.monotonic()``, as soon as FLINT gives control back.

    Without an alarm signal to spare, as in a thread or on Windows, work that has begun runs on.
    """
    try:
        if deadline is not None and (seconds := deadline - time.monotonic()) <= 0:
            raise _OutOfTime
        if deadline is None or not _alarm_is_free(seconds):
            return work()
        handler = signal.signal(signal.SIGALRM, _interrupt)
        outer = signal.getitimer(signal.ITIMER_REAL)[0]
        try:
            signal.setitimer(signal.ITIMER_REAL, seconds)
            return work()
        finally:
            left = outer and max(outer - seconds + deadline - time.monotonic(), MARGIN)
            signal.setitimer(signal.ITIMER_REAL, left)
            signal.signal(signal.SIGALRM, handler or signal.SIG_DFL)
    except _OutOfTime:
        raise LimitReached("the time limit was reached") from None
