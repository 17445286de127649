"""All Darboux polynomials of a system, degree by degree.

P is a Darboux polynomial if F(P) = K·P for a polynomial K, its cofactor. The answer is a list of
generators: they are irreducible over C, and every Darboux polynomial through the degree is a
linear combination of their products.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.arithmetic.fields.reductions import Reduction, Unlucky, random_reductions
from eigenvariety.odes import System
from eigenvariety.solver.darboux.cofactors import Cofactor
from eigenvariety.solver.darboux.lifting import Lifting
from eigenvariety.solver.darboux.solutions import Equation, Generator

ATTEMPTS = 4  # reductions that are tried at one degree before it is left unproved


@dataclass(frozen=True)
class Darboux:
    """The generators through a degree, each over its own field."""

    generators: tuple[Generator, ...]
    degree: int
    is_complete: bool


def darboux_polynomials(system: System, degree: int, budget: Budget) -> Iterator[Darboux]:
    """The answers for the degrees 1, 2, ... They end early with one that is not proved."""
    if not system.is_polynomial:
        raise ValueError("the search for invariants needs polynomial rates")
    equation = Equation(system, budget)
    reductions = random_reductions(equation.field)
    generators: list[Generator] = []
    length: int | None = 2  # the constants, counted as solutions and as Darboux polynomials
    for current in range(1, degree + 1):
        if length is None:
            return
        if current == 1 or not _are_all_linear(equation, generators):
            new, length = _next_degree(equation, generators, current, length, reductions, budget)
            generators += new
        found = (
            replace(g, cofactor=Cofactor(g.cofactor.value / equation.time_scale))
            for g in generators
            if g.is_darboux
        )
        yield Darboux(tuple(found), current, is_complete=length is not None)


def _next_degree(
    equation: Equation,
    known: Sequence[Generator],
    degree: int,
    lower_length: int,
    reductions: Iterator[Reduction],
    budget: Budget,
) -> tuple[list[Generator], int | None]:
    """The new generators, and the number of independent solutions if they are proved to be all."""
    found: list[list[Generator]] = [[]]
    for _ in range(ATTEMPTS):
        with suppress(Unlucky):
            lifting = Lifting(equation, known, degree, reductions, budget)
            # If lower products became dependent here, a reducible polynomial could seem new.
            if lifting.lower_length == lower_length:
                found.append(lifting.new)
                if lifting.run():
                    return lifting.new, lifting.length
    return max(found, key=len), None


def _are_all_linear(equation: Equation, generators: Sequence[Generator]) -> bool:
    """Whether the generators of degree 1 are known to serve for every degree.

    They do in one variable. They also do if n + 1 linear polynomials, of which 1 may be one, have
    cofactors that differ by constants: in these homogeneous coordinates the flow is diagonal.
    """
    if equation.system.dimension == 1:
        return True
    origin = dict.fromkeys(equation.system.places, 0)
    counts = Counter({str(Fraction(equation.field, 0)): 1})
    for generator in (g for g in generators if g.is_darboux and g.degree == 1):
        cofactor = generator.cofactor.value
        varying = cofactor.numerator - cofactor.numerator.subs(origin)
        if cofactor.field.is_in_base(varying):
            key = str(Fraction(cofactor.field, varying, cofactor.denominator))
            counts[key] += generator.cofactor.conjugates
    return max(counts.values()) > equation.system.dimension
