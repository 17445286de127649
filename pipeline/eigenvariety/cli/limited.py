"""Stops a computation at a time limit or at Ctrl-C, even inside a call to FLINT.

Python handles signals only between bytecodes, and one FLINT call can take hours. So the
computation runs in a child process, which can be killed.
"""

import argparse
import math
import multiprocessing
import signal
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any, TypeAlias, TypeVar

from eigenvariety.errors import CheckFailed, EigenvarietyError, InputError, LimitReached

T = TypeVar("T")
# A computation that may hand over what it has so far, before it returns the whole.
Staged: TypeAlias = Callable[[Callable[[T], None]], T]

_LONGEST_LIMIT = 10**6


def _seconds(text: str) -> float:
    try:
        if (seconds := float(text)) > 0:
            return min(seconds, _LONGEST_LIMIT)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a positive number of seconds")


def add_time_limit(parser: argparse.ArgumentParser, default: float | None = None) -> None:
    summary = "stop then, with exit code 3" + (f" (default {default:g})" if default else "")
    parser.add_argument(
        "--time-limit", type=_seconds, default=default, metavar="SECONDS", help=summary
    )


def can_fork() -> bool:
    return hasattr(signal, "SIGALRM") and "fork" in multiprocessing.get_all_start_methods()


def _child(compute: Staged[T], seconds: float, sender: Connection) -> None:
    import resource  # not on Windows

    # The kernel enforces both, so the child also ends in time if its parent is killed.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if resource.getrlimit(resource.RLIMIT_CPU)[1] == resource.RLIM_INFINITY:
        resource.setrlimit(resource.RLIMIT_CPU, (math.ceil(seconds) + 2,) * 2)
    try:
        sender.send(("whole", compute(lambda part: sender.send(("part", part)))))
    except (EigenvarietyError, MemoryError, OSError) as error:
        sender.send(("error", error))


def run_staged(
    compute: Staged[T],
    seconds: float,
    late: str | None = None,
    on_part: Callable[[T], None] = lambda _: None,
    on_wait: Callable[[], None] = lambda: None,
) -> T:
    """What ``compute`` returns within ``seconds``, or else the last part that it handed over.

    ``late`` is the message if there is none. ``on_part`` sees each part as it arrives, and
    ``on_wait`` is called at least once a second.
    """
    context, deadline = multiprocessing.get_context("fork"), time.monotonic() + seconds
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_child, args=(compute, seconds, sender))
    child.start()
    sender.close()
    kind = "error"
    outcome: Any = LimitReached(late or f"stopped at the time limit of {seconds:g} s")
    try:
        while kind != "whole":
            left = max(deadline - time.monotonic(), 0)
            on_wait()
            if not receiver.poll(min(left, 1)):
                if left <= 1:
                    break
                continue
            kind, outcome = receiver.recv()
            if kind == "error":
                break
            if kind == "part":
                on_part(outcome)
    except EOFError:
        child.join()
        raise CheckFailed(f"the computation died with status {child.exitcode}") from None
    finally:
        child.kill()
        child.join()
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def run_limited(compute: Callable[[], str], seconds: float | None) -> str:
    """The text that ``compute`` returns, unless it takes longer than ``seconds``."""
    if seconds is None:
        return _run_interruptibly(compute)
    if not can_fork():
        raise InputError("--time-limit needs Linux or macOS: on Windows use WSL, or leave it out")
    return run_staged(lambda _: compute(), seconds)


def _run_interruptibly(compute: Callable[[], str]) -> str:
    # Nothing is written before the result, so Ctrl-C may simply end the process.
    handler = signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        return compute()
    finally:
        signal.signal(signal.SIGINT, handler)
