"""Stops a computation at a time limit or at Ctrl-C, even inside a call to FLINT.

Python handles signals only between bytecodes, and one FLINT call can take hours.
"""

import argparse
import multiprocessing
import signal
from collections.abc import Callable
from multiprocessing.connection import Connection

from eigenvariety.errors import CheckFailed, EigenvarietyError, InputError, LimitReached

_LONGEST_LIMIT = 10**8


def _seconds(text: str) -> float:
    try:
        if 0 < (seconds := float(text)) <= _LONGEST_LIMIT:
            return seconds
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a positive number of seconds")


def add_time_limit(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit", type=_seconds, metavar="SECONDS", help="stop then, with exit code 3"
    )


def _child(compute: Callable[[], str], seconds: float, sender: Connection) -> None:
    # The kernel enforces both, so the child also ends in time if its parent is killed.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    outcome: str | Exception
    try:
        outcome = compute()
    except (EigenvarietyError, MemoryError) as error:
        outcome = error
    signal.setitimer(signal.ITIMER_REAL, 0)
    sender.send(outcome)


def run_limited(compute: Callable[[], str], seconds: float | None) -> str:
    """The text that ``compute`` returns, unless it takes longer than ``seconds``."""
    if seconds is None:
        return _run_interruptibly(compute)
    if not hasattr(signal, "SIGALRM") or "fork" not in multiprocessing.get_all_start_methods():
        raise InputError("--time-limit needs Linux or macOS: on Windows use WSL, or leave it out")
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_child, args=(compute, seconds, sender))
    child.start()
    sender.close()
    try:
        outcome = receiver.recv()
    except EOFError:
        child.join()
        if child.exitcode == -signal.SIGALRM:
            raise LimitReached(f"stopped at the time limit of {seconds:g} s") from None
        raise CheckFailed(f"the computation died with status {child.exitcode}") from None
    finally:
        child.kill()
        child.join()
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _run_interruptibly(compute: Callable[[], str]) -> str:
    # Nothing is written before the result, so Ctrl-C may simply end the process.
    handler = signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        return compute()
    finally:
        signal.signal(signal.SIGINT, handler)
