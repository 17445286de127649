"""A system within the limits of ``solve``, with the caller's own symbols for its names."""

from collections.abc import Iterable
from dataclasses import dataclass

from flint import fmpq
from sympy import Expr, Symbol

from eigenvariety.errors import InputError
from eigenvariety.odes import System
from eigenvariety.polynomials.operations import content

MAX_DEGREE = 6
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
        if system.dimension != 2 or system.parameters:
            raise InputError("solve takes two variables, and a number for each parameter")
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
