"""The steps on the equations of a case. Each prints as its line of a stored tree."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from eigenvariety.cases.case import Case
from eigenvariety.cases.variety import Variety
from eigenvariety.polynomials import Poly, format_polynomial, variable_names

C = TypeVar("C", bound=Case)
T = TypeVar("T")


def format_values(values: Sequence[Poly], places: Iterable[int]) -> list[str]:
    """Such as ``a = 2*b``, for the variables at some places."""
    return [
        f"{variable_names(values[k].context())[k]} = {format_polynomial(values[k])}" for k in places
    ]


@dataclass(frozen=True)
class Split:
    """A polynomial is not zero, or else it is."""

    poly: Poly

    def __str__(self) -> str:
        return f"split {format_polynomial(self.poly)}"

    def cases(self, case: C) -> list[C]:
        return [case.where(nonzero=[self.poly]), case.where(zero=[self.poly])]


@dataclass(frozen=True)
class Solve:
    """Use an equation of the case to remove the variable at a place."""

    equation: Poly
    place: int

    def __str__(self) -> str:
        name = variable_names(self.equation.context())[self.place]
        return f"solve {name}: {format_polynomial(self.equation)}"

    def cases(self, case: C) -> list[C]:
        return [case.solved(self.place, self.equation)]


@dataclass(frozen=True)
class Cover:
    """Every point lies on one of some irreducible ``parts`` of the case's variety."""

    whole: Variety
    parts: tuple[Variety, ...]

    @staticmethod
    def of(case: Case, primes: Iterable[Sequence[Poly]]) -> "Cover":
        """Each prime is a Gröbner basis, and holds that of the variety."""
        return Cover(case.variety, tuple(map(case.variety.within, primes)))

    def __str__(self) -> str:
        return f"cover {'; '.join(map(self._text, self.parts))}".rstrip()

    def _text(self, part: Variety) -> str:
        values = format_values(part.images, part.solved[len(self.whole.solved) :])
        return ", ".join([*values, *map(format_polynomial, part.basis)])

    def cases(self, case: C) -> list[C]:
        return [case.on(part) for part in self.parts]


@dataclass(frozen=True)
class Close:
    """The case needs no more steps, for a reason such as ``inside L``."""

    reason: str

    def __str__(self) -> str:
        return self.reason

    def cases(self, case: T) -> list[T]:
        return []
