"""Exponential factors: exp(g/h), where h is a Darboux polynomial and F(g/h) is a polynomial L.

With K for the cofactor of h, that reads F(g) − K·g = L·h, and is linear in g and L. A factor with
h = 1 comes from the hyperplane at infinity, and any other from a multiple invariant. Only an L of
lower degree than F can cancel a cofactor.

We try every product h of invariants through the degree. In a pencil h may also be a special
member, which is found for L = 1, where the equation is linear in g and h. Each system is solved
modulo a prime, and then exactly in the monomials that its solution has there.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from operator import le

import numpy as np
from flint import nmod_mpoly

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.arithmetic.fields.reductions import (
    Reduction,
    ResidueSpan,
    Unlucky,
    random_reductions,
)
from eigenvariety.arithmetic.linear.modular import Array, kernel, zeros
from eigenvariety.odes.residues import ResidueSystem
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import dot
from eigenvariety.polynomials.terms import exponents_through
from eigenvariety.solver.darboux.search import ATTEMPTS
from eigenvariety.solver.darboux.solutions import null_vectors
from eigenvariety.solver.eigenfunctions.lattices import IntegerVector
from eigenvariety.solver.eigenfunctions.results import Exponential
from eigenvariety.solver.eigenfunctions.spaces import InvariantProduct, Spaces
from eigenvariety.solver.eigenfunctions.splitting import Splitting


def exponential_factors(
    splitting: Splitting, spaces: Spaces, degree: int, budget: Budget
) -> list[Exponential]:
    """Those with g and h through a degree, but for what the factors of h already give."""
    for _ in range(degree):
        spaces.grow()
    found: list[list[Exponential]] = []
    field = splitting.field
    for reduction in islice(random_reductions(field, field.steps()), ATTEMPTS):
        with suppress(Unlucky):
            found.append([])
            for factor in _Equations(splitting, degree, reduction, budget).factors(spaces):
                found[-1].append(factor)
            return found[-1]
    return max(found, key=len)


class _Equations:
    """F(g) − K·g = L·h at one reduction."""

    def __init__(
        self, splitting: Splitting, degree: int, reduction: Reduction, budget: Budget
    ) -> None:
        self.splitting, self.reduction, self.budget = splitting, reduction, budget
        self.system = system = splitting.system
        budget.check(len(exponents := exponents_through(system.dimension, degree)) ** 2)
        modular = ResidueSystem(system, reduction)
        self._image, self.ring = modular.image, modular.rates[0].context()
        self.exponents = exponents
        self.monomials = [self.ring.from_dict({monomial: 1}) for monomial in exponents]
        self.derivatives = list(map(modular.derivative, self.monomials))

    def factors(self, spaces: Spaces) -> Iterator[Exponential]:
        found: list[tuple[IntegerVector, nmod_mpoly]] = []  # the h and the L of each
        for product in (product for layer in spaces.layers for product in layer):
            inherited = ResidueSpan(k for h, k in found if all(map(le, h, product.exponents)))
            for cofactor, factor in self._over_product(product, inherited):
                found.append((product.exponents, cofactor))
                yield factor
        if ResidueSpan(cofactor for _, cofactor in found).add(self.ring.constant(1)):
            pencils = (basis for basis in spaces.bases.values() if len(basis) > 1)
            yield from next(filter(None, map(self._over_pencil, pencils)), ())

    def _images(self, cofactor: Fraction) -> list[nmod_mpoly]:
        """F(g) − K·g, for each monomial g."""
        k = self._image(cofactor.numerator, cofactor.denominator)
        return [d - k * g for d, g in zip(self.derivatives, self.monomials, strict=True)]

    def _over_product(
        self, product: InvariantProduct, inherited: ResidueSpan
    ) -> Iterator[tuple[nmod_mpoly, Exponential]]:
        cofactor, h = (
            f(product.exponents) for f in (self.splitting.cofactor, self.splitting.expanded)
        )
        divisor, bound = self._image(h), max(self.system.degree - 1, 0)
        if not divisor:
            raise Unlucky
        images = self._images(cofactor)
        # The remainder must vanish, and so must the high terms of the quotient.
        quotients, remainders = zip(*(divmod(image, divisor) for image in images), strict=True)
        conditions = np.vstack([self._matrix(remainders), self._matrix(quotients, bound + 1)])
        for vector in kernel(conditions, self.reduction.prime, self.budget)[0].T:
            support = np.flatnonzero(vector).tolist()
            quotient: nmod_mpoly = sum(int(vector[k]) * quotients[k] for k in support)
            if inherited.add(quotient):
                terms = [self.system.monomial(tuple(map(int, m))) for m in quotient.monoms()]
                g, multiple = self._solution(cofactor, support, [term * h for term in terms])
                field = self.splitting.field
                yield (
                    quotient,
                    Exponential(Fraction(field, g, h), Fraction(field, dot(multiple, terms))),
                )

    def _over_pencil(self, basis: Sequence[InvariantProduct]) -> list[Exponential]:
        field, size = self.splitting.field, len(self.monomials)
        cofactor = self.splitting.cofactor(basis[0].exponents)
        members = [self.splitting.expanded(product.exponents) for product in basis]
        matrix = self._matrix([*self._images(cofactor), *map(self._image, members)])
        found = []
        for vector in kernel(matrix, self.reduction.prime, self.budget)[0].T:
            if used := [members[k] for k in np.flatnonzero(vector[size:])]:
                g, weights = self._solution(cofactor, np.flatnonzero(vector[:size]).tolist(), used)
                argument = Fraction(field, g, dot(weights, used))
                found.append(Exponential(argument, Fraction(field, 1)))
        return found

    def _matrix(self, polys: Sequence[nmod_mpoly], lowest: int = 0) -> Array:
        """The coefficients in columns, from a degree up."""
        rows: dict[tuple, int] = {}
        entries = [
            (rows.setdefault(monomial, len(rows)), column, int(coefficient))
            for column, poly in enumerate(polys)
            for monomial, coefficient in poly.terms()
            if not lowest or sum(monomial) >= lowest
        ]
        self.budget.check(len(rows) * len(polys))
        matrix = zeros(len(rows), len(polys))
        where, columns, values = np.array(entries, np.int64).reshape(-1, 3).T
        matrix[where, columns] = values
        return matrix

    def _solution(
        self, cofactor: Fraction, support: Sequence[int], targets: Sequence[Poly]
    ) -> tuple[Poly, list[Poly]]:
        """The g with these monomials and the c for which F(g) − K·g = Σ c·target, verified."""
        field, system = self.splitting.field, self.system
        monomials = [system.monomial(self.exponents[k]) for k in support]
        above, below = cofactor.numerator * system.denominator, cofactor.denominator
        polys = [field.reduce(below * system.derivative(g) - above * g) for g in monomials]
        polys += (-below * system.denominator * target for target in targets)
        columns = dict(enumerate(map(system.coefficients_of, polys)))
        vector = next(null_vectors(field, columns, self.reduction, self.budget), {})
        weights = [vector.get(k, field.zero) for k in columns]
        if not any(weights[len(support) :]):
            raise Unlucky
        return dot(weights[: len(support)], monomials), weights[len(support) :]
