"""The span of the products of known solutions, modulo a prime.

Solutions multiply, and their cofactors add, so a few generators give the rest. A solution is seen
here by its values at random points (x, z), and at the same points with z = 0. The rank of values
is never above the rank of the solutions themselves.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import prod
from operator import add
from random import Random

import numpy as np

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.arithmetic.fields.reductions import Reduction
from eigenvariety.arithmetic.linear.modular import Array, times, zeros
from eigenvariety.polynomials.terms import Exponents
from eigenvariety.solver.darboux.module import CofactorResidues
from eigenvariety.solver.darboux.solutions import Equation, Generator


class PointValues:
    """Evaluation at a number of random points. Row 0 of a result is at z, and row 1 at z = 0."""

    def __init__(self, equation: Equation, reduction: Reduction, count: int) -> None:
        self.equation, self.reduction = equation, reduction
        random, dimension = Random(reduction.prime + 1), equation.system.dimension

        def residues(*shape: int) -> Array:  # numpy's own generators are slow to import
            words = np.frombuffer(random.randbytes(8 * prod(shape)), "<i8")
            return (words % reduction.prime).reshape(shape)

        self._x, self._z = residues(dimension, count), residues(len(equation.monomials), count, 1)
        self._monomials = {(0,) * dimension: zeros(count) + 1}
        self.one = zeros(2, count) + 1

    def _monomial(self, exponents: Exponents) -> Array:
        if exponents not in self._monomials:
            k = next(k for k, power in enumerate(exponents) if power)
            lower = self._monomial(tuple(power - (j == k) for j, power in enumerate(exponents)))
            self._monomials[exponents] = lower * self._x[k] % self.reduction.prime
        return self._monomials[exponents]

    def of(self, generator: Generator) -> Iterator[tuple[CofactorResidues, Array]]:
        """The cofactor and the values of each solution, for each conjugate that has residues."""
        prime, size = self.reduction.prime, len(generator.solutions)
        for embedding in generator.cofactor.embeddings(self.reduction):
            start, derivatives = zeros(self._x.shape[1], size), zeros(len(self._z), size, size)
            for k, solution in enumerate(generator.solutions):
                terms = embedding.terms(solution.polynomial, self.equation.system.places).items()
                start[:, k] = sum(c * self._monomial(e) % prime for e, c in terms) % prime
                for (j, s), weight in solution.derivatives.items():
                    derivatives[s, j, k] = embedding.number(weight)
            total = term = start
            for order in range(1, size):  # Taylor's series in z
                term = (self._z * times(term, derivatives, prime) % prime).sum(axis=0) % prime
                term = term * embedding.inverse(order) % prime
                total = (total + term) % prime
            point = self.equation.point(generator.cofactor, embedding)
            yield from ((point, values) for values in np.array([total, start]).transpose(2, 0, 1))


class Span:
    """A space of values, in an echelon form that leads with the part that depends on z."""

    def __init__(self) -> None:
        self._basis: dict[int, Array] = {}

    def __len__(self) -> int:
        return len(self._basis)

    @property
    def free_of_z(self) -> int:
        """The dimension of the part that does not depend on z."""
        return sum(2 * pivot >= len(row) for pivot, row in self._basis.items())

    def add(self, values: Array, prime: int) -> bool:
        """Take in a solution, and say whether the space grew."""
        row = np.concatenate([(values[0] - values[1]) % prime, values[1]])
        for pivot, earlier in self._basis.items():
            row = (row - row[pivot] * earlier) % prime
        if (support := row.nonzero()[0]).size:
            self._basis[int(support[0])] = row * pow(int(row[support[0]]), -1, prime) % prime
        return bool(support.size)


class Products:
    """For each cofactor, the span of the products of generators through a degree."""

    def __init__(
        self, values: PointValues, generators: Sequence[Generator], degree: int, budget: Budget
    ) -> None:
        self.prime = prime = values.reduction.prime
        self.spans: dict[CofactorResidues, Span] = defaultdict(Span)
        origin = (0,) * len(values.equation.monomials)
        self.add(origin, values.one)
        factors: list[tuple[int, CofactorResidues, Array]] = []
        # Layer d has the products that are new at degree d, by the numbers of their factors.
        layers: list[dict[tuple[int, ...], tuple[CofactorResidues, Array]]] = [
            {(): (origin, values.one)}
        ]
        for total in range(1, degree + 1):
            recipes = {
                tuple(sorted((*used, k))): (lower, (step, factor))
                for k, (size, step, factor) in enumerate(factors)
                for used, lower in layers[total - size].items()
            }
            layers.append({})
            for used, ((point, lower), (step, factor)) in recipes.items():
                budget.check()
                point = tuple(residue % prime for residue in map(add, point, step))
                if self.add(point, product := lower * factor % prime):
                    layers[-1][used] = point, product
            for generator in (g for g in generators if g.degree == total):
                for point, factor in values.of(generator):
                    if self.add(point, factor):
                        layers[-1][(len(factors),)] = point, factor
                        factors.append((total, point, factor))
        self.length = sum(map(len, layers))
        self.lower_length = self.length - len(layers[-1])

    def add(self, point: CofactorResidues, values: Array) -> bool:
        return self.spans[point].add(values, self.prime)


def sums_in_base(
    equation: Equation, generators: Sequence[Generator], degree: int, reduction: Reduction
) -> dict[CofactorResidues, Fraction]:
    """The cofactors of the products of generators over the base, by their residues."""
    steps = [
        (g.degree, equation.point(g.cofactor, reduction), g.cofactor.value)
        for g in generators
        if g.is_darboux and g.cofactor.conjugates == 1
    ]
    layers = [{(0,) * len(equation.monomials): Fraction(equation.field, 0)}]
    for total in range(1, degree + 1):
        layers.append(dict(layers[-1]))
        for size, step, cofactor in (step for step in steps if step[0] <= total):
            for point, lower in layers[total - size].items():
                higher = tuple(residue % reduction.prime for residue in map(add, point, step))
                if higher not in layers[-1]:
                    layers[-1][higher] = lower + cofactor
    return layers[-1]
