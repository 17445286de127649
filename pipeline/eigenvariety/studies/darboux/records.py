"""invariants.json: the generators that the search of a study found."""

from collections.abc import Sequence
from dataclasses import dataclass

from eigenvariety.cases.variety import Variety
from eigenvariety.formats.records import Record
from eigenvariety.odes import System
from eigenvariety.polynomials import (
    Poly,
    convert,
    format_polynomial,
    read_polynomial,
    variable_names,
)
from eigenvariety.polynomials.terms import collect
from eigenvariety.studies.darboux.equation import DarbouxEquation
from eigenvariety.studies.darboux.generators import Generator
from eigenvariety.studies.darboux.strata import polynomial


@dataclass(frozen=True)
class Invariant:
    """It holds where some variables have these ``values``, and the ``relations`` vanish."""

    conditions: tuple[str, ...]  # what that means for the parameters alone
    polynomial: str
    cofactor: str
    values: dict[str, str]
    relations: tuple[str, ...]

    @staticmethod
    def of(generator: Generator, equation: DarbouxEquation) -> "Invariant":
        variety, names = generator.variety, variable_names(equation.ring)
        cofactor = dict(zip(equation.cofactor_monomials, generator.cofactor, strict=True))
        return Invariant(
            tuple(map(format_polynomial, generator.conditions)),
            format_polynomial(polynomial(generator.terms, equation.system.state)),
            format_polynomial(polynomial(cofactor, equation.system.state)),
            {names[place]: format_polynomial(variety.images[place]) for place in variety.solved},
            tuple(map(format_polynomial, variety.basis)),
        )

    def generator(self, equation: DarbouxEquation) -> Generator:
        state, names = equation.system.state, variable_names(equation.ring)

        def read(texts: Sequence[str]) -> tuple[Poly, ...]:
            return tuple(read_polynomial(text, names) for text in texts)

        images = read([self.values.get(name, name) for name in names])
        solved = tuple(map(names.index, self.values))
        variety = Variety(equation.ring, images, solved, read(self.relations))
        terms = collect(read_polynomial(self.polynomial, state + names), range(len(state)))
        monomials = sorted(terms, key=equation.order, reverse=True)
        return Generator(
            read(self.conditions),
            variety,
            {monomial: convert(terms[monomial], equation.ring) for monomial in monomials},
            tuple(variety.remainder(images[place]) for place in equation.cofactor_places),
        )


@dataclass(frozen=True)
class Invariants(Record):
    """The ``variables`` are the coefficients of the ``cofactor_monomials``, then the parameters."""

    KIND = "invariants"
    VERSION = 1

    degree: int
    weights: tuple[int, ...]
    cofactor_monomials: tuple[str, ...]
    variables: tuple[str, ...]
    invariants: tuple[Invariant, ...]

    @staticmethod
    def of(generators: Sequence[Generator], equation: DarbouxEquation, degree: int) -> "Invariants":
        monomials = map(equation.system.monomial, equation.cofactor_monomials)
        return Invariants(
            degree,
            equation.weights,
            tuple(map(format_polynomial, monomials)),
            variable_names(equation.ring),
            tuple(Invariant.of(generator, equation) for generator in generators),
        )

    def generators(self, family: System) -> tuple[DarbouxEquation, list[Generator]]:
        equation = DarbouxEquation(family, self.weights)
        return equation, [invariant.generator(equation) for invariant in self.invariants]
