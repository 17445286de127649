"""A tree of cases. It is stored as the text of its steps, depth first.

Each step applies to the first case that is still open. A search is a function that chooses the
step for a case, so it holds no loop and no stack of its own.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol, TypeVar


class MayBeEmpty(Protocol):
    @property
    def is_empty(self) -> bool: ...


C = TypeVar("C", bound=MayBeEmpty)


class Step(Protocol[C]):
    def cases(self, case: C) -> Sequence[C]:
        """Those that are left to treat. Together they hold every point that is not yet settled."""


def walk(start: C, choose: Callable[[C], Step[C] | None]) -> Iterator[tuple[C, Step[C] | None]]:
    """Each case with its step. One that is seen to be empty has none, nor has one left open."""
    pending = [start]
    while pending:
        case = pending.pop()
        yield case, (step := None if case.is_empty else choose(case))
        pending += reversed(step.cases(case) if step else ())


def grow(start: C, choose: Callable[[C], Step[C]]) -> list[Step[C]]:
    """The steps of a tree in which every case is closed."""
    return [step for _, step in walk(start, choose) if step]


def open_cases(start: C, choose: Callable[[C], Step[C] | None]) -> Iterator[C]:
    return (case for case, step in walk(start, choose) if step is None and not case.is_empty)
