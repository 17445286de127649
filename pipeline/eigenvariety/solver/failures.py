"""Keeps a fault in one step or method from costing the rest of the answer."""

from collections.abc import Callable
from typing import TypeAlias, TypeVar

from eigenvariety.errors import CheckFailed, InputError, LimitReached, shorten

T = TypeVar("T")
Report: TypeAlias = Callable[[str], None]


def attempt(name: str, work: Callable[[], T], report: Report | None) -> T | None:
    """What the work returns, or None if it fails. With nowhere to report that, it is raised."""
    if report is None:
        return work()
    try:
        return work()
    except (InputError, LimitReached, MemoryError):
        raise
    except CheckFailed as error:
        report(f"{name}: {error}")
    except Exception as error:
        # FLINT wraps what interrupts one of its callbacks, as the time limit does.
        if error.__cause__ and not isinstance(error.__cause__, Exception):
            raise error.__cause__ from None
        report(f"{name}: {type(error).__name__}: {shorten(str(error), 200)}")
    return None
