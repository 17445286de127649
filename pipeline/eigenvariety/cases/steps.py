"""The steps on the equations of a case. Each prints as its line of a stored tree."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol, Self, TypeVar

from eigenvariety.cases.case import Case
from eigenvariety.polynomials import Poly, format_polynomial, variable_names


class Divisible(Protocol):
    """What ``Split`` and ``Solve`` need. The checker's triangular cases have it too."""

    def where(self, zero: Iterable[Poly] = (), nonzero: Iterable[Poly] = ()) -> Self: ...

    def solved(self, place: int, equation: Poly) -> Self: ...


D = TypeVar("D", bound=Divisible)
C = TypeVar("C", bound=Case)
T = TypeVar("T")


@dataclass(frozen=True)
class Split:
    """A polynomial is not zero, or else it is."""

    poly: Poly

    def __str__(self) -> str:
        return f"split {format_polynomial(self.poly)}"

    def cases(self, case: D) -> list[D]:
        return [case.where(nonzero=[self.poly]), case.where(zero=[self.poly])]


@dataclass(frozen=True)
class Solve:
    """Use an equation of the case to remove the variable at a place."""

    equation: Poly
    place: int

    def __str__(self) -> str:
        name = variable_names(self.equation.context())[self.place]
        return f"solve {name}: {format_polynomial(self.equation)}"

    def cases(self, case: D) -> list[D]:
        return [case.solved(self.place, self.equation)]


@dataclass(frozen=True)
class Cover:
    """Every point lies on one of some irreducible varieties, given by their Gröbner bases."""

    primes: tuple[tuple[Poly, ...], ...]

    def __str__(self) -> str:
        bases = (", ".join(map(format_polynomial, basis)) for basis in self.primes)
        return f"cover {'; '.join(bases)}".rstrip()

    def cases(self, case: C) -> list[C]:
        return [case.within(basis) for basis in self.primes]


@dataclass(frozen=True)
class Close:
    """The case needs no more steps, for a reason such as ``inside L``."""

    reason: str

    def __str__(self) -> str:
        return self.reason

    def cases(self, case: T) -> list[T]:
        return []
