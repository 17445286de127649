"""Runs a function in a process group of its own, within limits, and leaves no process behind."""

import os
import select
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import NoReturn

POLL_SECONDS = 0.2
MIB = 1 << 20
_MAXRSS_UNIT = 1 if sys.platform == "darwin" else 1024


@dataclass(frozen=True)
class Outcome:
    """How the worker ended. ``stopped`` is "time", "memory" or "abandoned" if it was stopped."""

    exit_code: int
    stopped: str | None
    seconds: float
    cpu_seconds: float
    peak_mib: float


def exit_after(function: Callable[[], int]) -> NoReturn:
    """End a forked child with the function's exit code, never returning into the parent's code."""
    exit_code = 1
    try:
        exit_code = function()
    except Exception:
        sys.excepthook(*sys.exc_info())
    finally:
        with suppress(OSError, ValueError):
            sys.stdout.flush()
            sys.stderr.flush()
        os._exit(exit_code)


def _die_with_supervisor(lifeline: int, finished: int) -> None:
    """Fork a watcher that kills this process group once the supervisor is gone.

    A thread could not do it: FLINT holds the interpreter lock through long calls.
    """
    if os.fork() == 0:
        try:
            os.close(finished)
            os.read(lifeline, 1)
        finally:
            os.killpg(0, signal.SIGKILL)


def _resident_mib(pid: int) -> float:
    import psutil  # Short jobs end before the first poll, and never pay for this import.

    total = 0
    with suppress(psutil.Error):
        worker = psutil.Process(pid)
        total = worker.memory_info().rss
        for child in worker.children(recursive=True):
            with suppress(psutil.Error):
                total += child.memory_info().rss
    return total / MIB


def supervise(
    work: Callable[[], int],
    *,
    seconds: float,
    memory_mib: float,
    parent: int,
    tick: Callable[[float], None],
) -> Outcome:
    """Run ``work`` in a child, calling ``tick(elapsed)`` at each poll.

    The child and all that it starts are killed at a limit, when the process ``parent`` is no
    longer our parent, and when this process ends in any way.
    """
    started = time.monotonic()
    lifeline, lifeline_end = os.pipe()
    finished_end, finished = os.pipe()
    worker = os.fork()
    if worker == 0:

        def guarded() -> int:
            os.setsid()
            os.close(lifeline_end)
            _die_with_supervisor(lifeline, finished)
            return work()

        exit_after(guarded)
    os.close(lifeline)
    os.close(finished)
    stopped, peak_mib = None, 0.0
    try:
        while not stopped and not select.select([finished_end], [], [], POLL_SECONDS)[0]:
            elapsed = time.monotonic() - started
            peak_mib = max(peak_mib, _resident_mib(worker))
            if os.getppid() != parent:
                stopped = "abandoned"
            elif elapsed > seconds:
                stopped = "time"
            elif peak_mib > memory_mib:
                stopped = "memory"
            else:
                tick(elapsed)
    finally:
        # This also reaches whatever a finished worker left running.
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(worker, signal.SIGKILL)
        os.close(lifeline_end)
        os.close(finished_end)
        _, status, usage = os.wait4(worker, 0)
    elapsed = time.monotonic() - started
    peak_mib = max(peak_mib, usage.ru_maxrss * _MAXRSS_UNIT / MIB)
    # A job that passed a limit between two polls fails too, so that the verdict is not luck.
    stopped = stopped or ("time" if elapsed > seconds else None)
    stopped = stopped or ("memory" if peak_mib > memory_mib else None)
    return Outcome(
        exit_code=os.waitstatus_to_exitcode(status),
        stopped=stopped,
        seconds=elapsed,
        cpu_seconds=usage.ru_utime + usage.ru_stime,
        peak_mib=peak_mib,
    )
