"""What ``solve`` is asked: a system within its limits, in the caller's own symbols."""

import time as clock
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from flint import fmpq
from sympy import Expr, Symbol

from eigenvariety.errors import InputError
from eigenvariety.odes import System
from eigenvariety.polynomials import ring
from eigenvariety.polynomials.operations import content

MAX_DEGREE = 12  # of the system
MAX_SEARCH_DEGREE = 8
MAX_DIGITS = 40
# These words occur in answers, which must stay readable.
RESERVED = {
    *("t", "exp", "sin", "cos", "sinh", "asin", "acos", "asinh", "sign", "sqrt", "hyper"),
    *("Abs", "Piecewise", "CRootOf", "Symbol", "Integer", "Rational"),
}


def check_size(numbers: Iterable[fmpq], what: str) -> None:
    if any(max(abs(number.p), number.q) >= 10**MAX_DIGITS for number in numbers):
        raise InputError(f"{what} is past the limit of {MAX_DIGITS} digits")


@dataclass(frozen=True)
class Problem:
    system: System
    variables: tuple[Expr, ...]
    parameters: tuple[Expr, ...]
    t: Symbol

    def __post_init__(self) -> None:
        system = self.system
        for name in sorted(RESERVED.intersection(system.state + system.parameters)):
            meaning = "time" if name == "t" else "a function in the answer"
            raise InputError(f"{name} stands for {meaning}: use another name")
        for name, rate in zip(system.state, system.field, strict=True):
            if (degree := system.degree_of(rate)) > MAX_DEGREE:
                raise InputError(f"{name}' has degree {degree}, past the limit of {MAX_DEGREE}")
            check_size(rate.coeffs(), f"a coefficient of {name}'")
        check_size([fmpq(content(system.field).q)], "the common denominator of the coefficients")

    @staticmethod
    def named(system: System) -> "Problem":
        """With a plain symbol for each name."""
        variables, parameters = (tuple(map(Symbol, n)) for n in (system.state, system.parameters))
        return Problem(system, variables, parameters, Symbol("t"))

    def initial_symbols(self) -> tuple[Symbol, ...]:
        """x0 for x, and x1_0 for x1."""
        names = self.system.state
        suffix = "_0" if any(name[-1].isdigit() for name in names) else "0"
        while any(name + suffix in names + self.system.parameters for name in names):
            suffix += "0"
        return tuple(Symbol(name + suffix) for name in names)

    def specialised(self, values: Mapping[str, fmpq]) -> "Problem":
        """With numbers for some parameters."""
        system = self.system.specialised(values)
        kept = zip(self.system.parameters, self.parameters, strict=True)
        parameters = tuple(symbol for name, symbol in kept if name not in values)
        plain = system.over(ring(system.state + system.parameters))
        return replace(self, system=plain, parameters=parameters)

    def require_numbers(self, what: str) -> None:
        if names := self.system.parameters:
            example = f"--set {names[0]}=1"
            raise InputError(f"{what} needs a value for {', '.join(names)}, as in {example}")


@dataclass(frozen=True)
class Question:
    problem: Problem
    degree: int | None  # None raises it until the system is solved
    point: tuple[fmpq, ...] | None = None
    time: fmpq | None = None
    time_limit: float | None = None
    study: Path | None = None  # replaces the shipped folder with L, Q and X
    side_limit: float | None = None  # seconds for the equilibria, within the time limit
    started: float = field(default_factory=clock.monotonic)  # when the time limit began to run
