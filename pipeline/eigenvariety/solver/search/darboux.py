"""All Darboux polynomials of a system, degree by degree.

P is a Darboux polynomial if F(P) = K·P for a polynomial K, its cofactor. The answer is a list of
generators: they are irreducible over C, and every Darboux polynomial through the degree is a
linear combination of their products.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from eigenvariety.odes import System
from eigenvariety.solver.search.budget import Budget
from eigenvariety.solver.search.generators import Extension, Generator
from eigenvariety.solver.search.lifting import Lifting
from eigenvariety.solver.search.places import Place, Unlucky, random_places

ATTEMPTS = 4  # places that are tried at one degree before it is left unproved


@dataclass(frozen=True)
class Darboux:
    """The generators through a degree, each over its own field."""

    generators: tuple[Generator, ...]
    degree: int
    is_complete: bool


def darboux_polynomials(system: System, degree: int, budget: Budget) -> Iterator[Darboux]:
    """The answers for the degrees 1, 2, ... They end early with one that is not proved."""
    extension = Extension(system, budget)
    places = random_places(extension.field)
    generators: list[Generator] = []
    length: int | None = 1
    for current in range(1, degree + 1):
        if length is None:
            return
        if not _is_projectively_diagonal(extension, generators):
            new, length = _next_degree(extension, generators, current, length, places, budget)
            generators += new
        found = map(extension.in_true_time, filter(extension.is_darboux, generators))
        yield Darboux(tuple(found), current, is_complete=length is not None)


def _next_degree(
    extension: Extension,
    known: Sequence[Generator],
    degree: int,
    lower_length: int,
    places: Iterator[Place],
    budget: Budget,
) -> tuple[list[Generator], int | None]:
    """The new generators, and the length of the module if they are proved to be all."""
    found: list[list[Generator]] = [[]]
    for _ in range(ATTEMPTS):
        with suppress(Unlucky):
            lifting = Lifting(extension, known, degree, places, budget)
            # If lower products became dependent here, a reducible polynomial could seem new.
            if lifting.products.lower_length == lower_length:
                found.append(lifting.new)
                if lifting.run():
                    return lifting.new, lifting.module.length
    return max(found, key=len), None


def _is_projectively_diagonal(extension: Extension, generators: Sequence[Generator]) -> bool:
    """Whether n + 1 linear Darboux polynomials, 1 among the candidates, have cofactors that
    differ by constants.

    They are then homogeneous coordinates in which the flow is diagonal, so their products span
    the Darboux polynomials of every degree.
    """
    origin = dict.fromkeys(extension.system.places, 0)
    counts = Counter({"0": 1})
    for generator in filter(extension.is_darboux, generators):
        cofactor = generator.cofactor.value
        varying = cofactor.numerator - cofactor.numerator.subs(origin)
        if generator.degree == 1 and cofactor.field.is_rational(varying):
            counts[str(varying / cofactor.denominator)] += generator.cofactor.conjugates
    return max(counts.values()) > extension.system.dimension
