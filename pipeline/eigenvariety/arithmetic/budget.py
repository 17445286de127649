"""The limits of time and memory, which every long loop of the search consults."""

from collections.abc import Iterable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from itertools import islice
from time import monotonic

from eigenvariety.errors import LimitReached
from eigenvariety.polynomials import Poly

# A matrix has eight bytes to an entry, and a few copies are alive at once.
MAX_ENTRIES = 16_000_000
# A term in fifty variables has about a hundred bytes.
MAX_TERMS = 500_000

_BOUNDS_ENGINE = ContextVar("bounds the engine", default=False)


class EngineLimit(LimitReached):
    """A Gröbner basis needs too large a matrix."""


@contextmanager
def bounded_engine() -> Iterator[None]:
    """Elsewhere the engine has only the limit of memory that its job has."""
    token = _BOUNDS_ENGINE.set(True)
    try:
        yield
    finally:
        _BOUNDS_ENGINE.reset(token)


def check_engine(entries: int) -> None:
    if entries > MAX_ENTRIES and _BOUNDS_ENGINE.get():
        raise EngineLimit(f"a matrix of more than {MAX_ENTRIES:,} entries")


def check_terms(polys: Iterable[Sized]) -> None:
    """Stop exact arithmetic whose polynomials have swollen."""
    if sum(map(len, polys)) > MAX_TERMS:
        raise LimitReached(f"the work needs polynomials of more than {MAX_TERMS:,} terms")


def bounded_product(first: Poly, second: Poly) -> Poly:
    """FLINT cannot be stopped within a product, so one that may be too long is taken in parts."""
    if len(first) * len(second) <= MAX_TERMS:
        return first * second
    shorter, longer = sorted((first, second), key=len)
    terms, step, total = iter(shorter.terms()), max(MAX_TERMS // len(longer), 1), 0 * first
    while part := dict(islice(terms, step)):
        total += shorter.context().from_dict(part) * longer
        check_terms([total])
    return total


@dataclass(frozen=True)
class Budget:
    """The deadline is a value of ``time.monotonic``."""

    deadline: float | None = None
    _held: list[int] = field(default_factory=list, init=False, compare=False)

    def check(self, entries: int = 0) -> None:
        """Stop if the time is spent, or if the next matrix would be too large."""
        if self.deadline is not None and monotonic() > self.deadline:
            raise LimitReached("the search reached its time limit")
        if entries > MAX_ENTRIES:
            raise LimitReached(f"the search needs a matrix of more than {MAX_ENTRIES:,} entries")

    @contextmanager
    def holding(self, entries: int) -> Iterator[None]:
        """For matrices that wait during other work. Together they count as one."""
        self.check(sum(self._held) + entries)
        self._held.append(entries)
        try:
            yield
        finally:
            self._held.remove(entries)
