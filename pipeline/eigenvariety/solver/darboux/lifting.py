"""One degree of the search: from the module modulo a prime to exact generators, with a proof.

Independent exact solutions bound the length of the module over the base from below, and its
length at any reduction bounds it from above. Where the products of the known generators fall short
of the local length, the missing solutions are lifted. When the bounds meet, none is missing.

The variables z can cancel in a sum of products. So the solutions that are free of z are counted
again, against the products of the Darboux polynomials alone.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, compress, islice
from math import prod
from typing import TypeAlias

from flint import nmod_poly

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields import SCRATCH, Fraction
from eigenvariety.arithmetic.fields.reductions import MAX_TRIES, Reduction
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials.operations import dot
from eigenvariety.polynomials.terms import exponents_through
from eigenvariety.solver.darboux.cofactors import (
    Cofactor,
    Shape,
    cofactors_of_shape,
    rational_point,
    shape_of,
)
from eigenvariety.solver.darboux.interpolation import symmetric
from eigenvariety.solver.darboux.local import cofactor_module
from eigenvariety.solver.darboux.module import CofactorResidues, Module
from eigenvariety.solver.darboux.pencil import MatrixPencil
from eigenvariety.solver.darboux.products import PointValues, Products, sums_in_base
from eigenvariety.solver.darboux.solutions import Equation, Generator, solutions_at

# A monic irreducible factor of the form's characteristic polynomial, by its coefficients. It
# stands for a cofactor modulo the prime, with its conjugates there.
Factor: TypeAlias = tuple[int, ...]

_SMALL = 1 << 24  # a residue below this is first tried as the integer itself


def reduction_with_roots(
    reductions: Iterator[Reduction], wanted: dict[Cofactor, int], budget: Budget
) -> Reduction:
    """The next reduction that has at least these many conjugates of each cofactor."""
    for reduction in islice(reductions, MAX_TRIES):
        budget.check()
        if all(len(cofactor.embeddings(reduction)) >= count for cofactor, count in wanted.items()):
            return reduction
    raise LimitReached("the invariants' algebraic numbers are too many to search a higher degree")


class Lifting:
    """The search through a degree at one reduction, given the generators of lower degree."""

    def __init__(
        self,
        equation: Equation,
        known: Sequence[Generator],
        degree: int,
        reductions: Iterator[Reduction],
        budget: Budget,
    ) -> None:
        self.equation, self.reductions, self.budget = equation, reductions, budget
        self.known = known
        every_conjugate = {g.cofactor: g.cofactor.conjugates for g in known}
        self.reduction = reduction_with_roots(reductions, every_conjugate, budget)
        monomials = exponents_through(equation.system.dimension, degree)
        self.pencil = MatrixPencil(equation.system, monomials, equation.monomials, budget)
        self.module = cofactor_module(self.pencil, self.reduction)
        self.form = self.pencil.random_form(self.reduction)
        self.local_lengths = self.module.characteristic(self.form).factor()[1]
        longest = max(length for _, length in self.local_lengths)
        self.values = PointValues(equation, self.reduction, longest)
        self.products = Products(self.values, known, degree, budget)
        self.darboux = Products(self.values, [g for g in known if g.is_darboux], degree, budget)
        self.lower_length = self.products.lower_length + self.darboux.lower_length
        self.degree = degree
        self.new: list[Generator] = []
        self.unexplained: dict[Factor, Module] = {}

    @property
    def length(self) -> int:
        """After a proof, the number of all solutions plus that of the Darboux polynomials."""
        new = sum(generator.cofactor.conjugates for generator in self.new if generator.is_darboux)
        return self.module.length + self.darboux.length + new

    def run(self) -> bool:
        """Collect the ``new`` generators, and say whether the bounds meet."""
        points = {
            _factor_at(self.form, point, self.reduction): point for point in self.products.spans
        }
        short = [
            (factor, length)
            for factor, length in self.local_lengths
            if _key(factor) not in points or not self._is_spanned(points[_key(factor)], length)
        ]
        keys = (_key(factor) for factor, _ in short)
        self.unexplained = dict(zip(keys, self.module.parts(self.form, short), strict=True))
        for cofactor in self._candidates():
            self._explain(cofactor)
        return not self.unexplained

    def _is_spanned(self, point: CofactorResidues, length: int) -> bool:
        span, plain = self.products.spans[point], self.darboux.spans[point]
        return len(span) == length and span.free_of_z == len(plain)

    def _candidates(self) -> Iterator[Cofactor]:
        """Exact cofactors that may account for what is unexplained, by the cheapest way first."""
        if not self.unexplained:
            return
        sums = sums_in_base(self.equation, self.known, self.degree, self.reduction)
        tried: set[Shape] = set()
        for factor, part in list(self.unexplained.items()):
            if len(factor) == 2:
                point = rational_point(part)
                guess = sums[point] if point in sums else self._with_small_integers(point)
                if guess is not None:
                    yield Cofactor(guess)
        for factor, part in list(self.unexplained.items()):
            eigenvectors = part.eigenvectors()
            if (guess := self._of_small_polynomial(eigenvectors)) is not None:
                yield Cofactor(guess)
            shape = shape_of(self.pencil, eigenvectors, len(factor) - 1)
            if factor in self.unexplained and shape not in tried:
                tried.add(shape)
                system, known = self.equation.system, list(sums.values())
                yield from cofactors_of_shape(system, shape, known, self.reductions, self.budget)

    def _with_small_integers(self, point: CofactorResidues) -> Fraction | None:
        integers = [symmetric(residue, self.reduction.prime) for residue in point]
        if any(abs(integer) > _SMALL for integer in integers):
            return None
        return Fraction(self.equation.field, dot(integers, self.equation.cofactor_basis))

    def _of_small_polynomial(self, part: Module) -> Fraction | None:
        """An invariant is often free of the parameters where its cofactor is not."""
        if part.length != 1:
            return None
        system, prime = self.equation.system, self.reduction.prime
        residues = part.coordinates.ravel().tolist()
        scale = pow(next(filter(None, residues)), -1, prime)
        integers = [symmetric(residue * scale, prime) for residue in residues]
        if any(abs(integer) > _SMALL for integer in integers):
            return None
        poly = dot(integers, map(system.monomial, self.pencil.monomials))
        cofactor, remainder = divmod(system.derivative(poly), poly)
        return None if remainder else Fraction(self.equation.field, cofactor)

    def _factors(self, cofactor: Cofactor) -> list[Factor]:
        """Those that belong to a cofactor's conjugates; none if two conjugates meet."""
        if cofactor.conjugates == 1:
            return [
                _factor_at(self.form, self.equation.point(cofactor, self.reduction), self.reduction)
            ]
        field, value = cofactor.field, cofactor.value
        coefficients = self.equation.system.coefficients_of(value.numerator)
        terms = zip(self.form, self.equation.monomials, strict=True)
        number = sum(weight * coefficients.get(monomial, field.zero) for weight, monomial in terms)
        generator, relation = field.steps()[-1]
        equations = value.denominator * field.scratch - number, relation
        first, second = (equation.subs(self.reduction.values) for equation in equations)
        norm = first.resultant(second, generator)
        factors = [
            _key(factor) for factor, _ in self.reduction.univariate(norm, SCRATCH).factor()[1]
        ]
        return factors if sum(len(f) - 1 for f in factors) == cofactor.conjugates else []

    def _explain(self, cofactor: Cofactor) -> None:
        """Lift the solutions that a cofactor lacks, and strike out what is then accounted for."""
        factors = self._factors(cofactor)
        if not factors or not self.unexplained.keys() >= set(factors):
            return
        part, embeddings = self.unexplained[factors[0]], cofactor.embeddings(self.reduction)
        images = (self.equation.point(cofactor, embedding) for embedding in embeddings)
        points = {_factor_at(self.form, point, self.reduction): point for point in images}
        if not embeddings:
            embeddings = cofactor.embeddings(
                reduction_with_roots(self.reductions, {cofactor: 1}, self.budget)
            )
        support = list(compress(self.pencil.monomials, map(any, part.coordinates)))
        levels = solutions_at(self.equation, cofactor, support, embeddings[0], self.budget)
        solutions = next(levels, [])
        for solution in solutions:
            self._admit(Generator(cofactor, self.degree, (solution,)))

        def is_explained(factor: Factor) -> bool:
            length = self.unexplained[factor].length // (len(factor) - 1)
            if factor in points:
                return self._is_spanned(points[factor], length)
            return len(solutions) == length

        if not all(map(is_explained, factors)) and (higher := list(chain(*levels))):
            solutions += higher
            self._admit(Generator(cofactor, self.degree, tuple(solutions)))
        for factor in list(filter(is_explained, factors)):
            del self.unexplained[factor]

    def _admit(self, generator: Generator) -> None:
        """Keep it unless products give it. They give none whose cofactor has no residue here."""
        images = list(self.values.of(generator))
        grew = [self.products.add(*image) for image in images]
        if generator.is_darboux:
            grew = [self.darboux.add(*image) for image in images]
        if not images or any(grew):
            self.new.append(generator)


def _key(factor: nmod_poly) -> Factor:
    return tuple(map(int, factor.coeffs()))


def _factor_at(form: Sequence[int], point: CofactorResidues, reduction: Reduction) -> Factor:
    return -sum(map(prod, zip(form, point, strict=True))) % reduction.prime, 1
