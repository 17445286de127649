"""Exponential factors: exp(g/h), where h is a Darboux polynomial and F(g/h) is a polynomial L.

With K for the cofactor of h, that reads F(g) − K·g = L·h, and is linear in g and L. A factor with
h = 1 comes from the hyperplane at infinity, and any other from a multiple invariant. Only an L of
lower degree than F can cancel a cofactor.

We try every product h of invariants through the degree. In a pencil h may also be a special
member, which is found for L = 1, where the equation is linear in g and h. Each system is solved
modulo a prime, and then exactly in the monomials that its solution has there.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from operator import le

import numpy as np
from flint import nmod_mpoly, nmod_mpoly_ctx

from eigenvariety.arithmetic.fields import Field, Fraction
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import dot
from eigenvariety.polynomials.terms import Exponents, exponents_through
from eigenvariety.solver.search.budget import Budget
from eigenvariety.solver.search.darboux import ATTEMPTS
from eigenvariety.solver.search.lattices import Vector
from eigenvariety.solver.search.matrices import Array, kernel, zeros
from eigenvariety.solver.search.places import Place, Unlucky, random_places
from eigenvariety.solver.search.results import Exponential
from eigenvariety.solver.search.solutions import null_vectors
from eigenvariety.solver.search.spaces import Monomial, Spaces
from eigenvariety.solver.search.splitting import Splitting


def exponential_factors(
    splitting: Splitting, spaces: Spaces, degree: int, budget: Budget
) -> list[Exponential]:
    """Those with g and h through a degree, but for what the factors of h already give."""
    for _ in range(degree):
        spaces.grow()
    found: list[list[Exponential]] = []
    for place, _ in zip(_embeddings(splitting.field, budget), range(ATTEMPTS), strict=False):
        with suppress(Unlucky):
            found.append([])
            for factor in _Equations(splitting, degree, place, budget).factors(spaces):
                found[-1].append(factor)
            return found[-1]
    return max(found, key=len)


def _embeddings(field: Field, budget: Budget) -> Iterator[Place]:
    """Places with a residue for each generator of the field."""
    for place in random_places(field):
        budget.check()
        with suppress(Unlucky, IndexError):
            for generator, relation in field.steps():
                place = place.with_value(generator, place.roots(relation, generator)[0])
            yield place


class _Span:
    """A space of polynomials modulo a prime, with one basis member for each leading monomial."""

    def __init__(self, polys: Iterable[nmod_mpoly]) -> None:
        self._basis: dict[Exponents, nmod_mpoly] = {}
        for poly in polys:
            self.add(poly)

    def add(self, poly: nmod_mpoly) -> bool:
        """Take in a polynomial, and say whether the space grew."""
        while poly and (leading := poly.monomial(0)) in self._basis:
            poly -= poly.leading_coefficient() * self._basis[leading]
        if poly:
            self._basis[leading] = poly * poly.leading_coefficient() ** -1
        return bool(poly)


class _Equations:
    """F(g) − K·g = L·h at one place."""

    def __init__(self, splitting: Splitting, degree: int, place: Place, budget: Budget) -> None:
        self.splitting, self.place, self.budget = splitting, place, budget
        self.system = system = splitting.system
        budget.check(len(exponents := exponents_through(system.dimension, degree)) ** 2)
        self.ring = nmod_mpoly_ctx.get(("x", system.dimension), place.prime, "deglex")
        self.exponents = exponents
        self.monomials = [self.ring.from_dict({monomial: 1}) for monomial in exponents]
        rates = [self._image(rate, system.denominator) for rate in system.field]
        self.derivatives = [
            sum(rate * monomial.derivative(k) for k, rate in enumerate(rates))
            for monomial in self.monomials
        ]

    def _image(self, poly: Poly, denominator: Poly | int = 1) -> nmod_mpoly:
        scale = self.place.inverse(self.place.number(self.splitting.field.one * denominator))
        return self.ring.from_dict(self.place.terms(poly, self.system.places)) * scale

    def factors(self, spaces: Spaces) -> Iterator[Exponential]:
        found: list[tuple[Vector, nmod_mpoly]] = []  # the h and the L of each
        for product in (product for layer in spaces.layers for product in layer):
            inherited = _Span(k for h, k in found if all(map(le, h, product.exponents)))
            for cofactor, factor in self._over_product(product, inherited):
                found.append((product.exponents, cofactor))
                yield factor
        if _Span(cofactor for _, cofactor in found).add(self.ring.constant(1)):
            pencils = (basis for basis in spaces.bases.values() if len(basis) > 1)
            yield from next(filter(None, map(self._over_pencil, pencils)), ())

    def _images(self, cofactor: Fraction) -> list[nmod_mpoly]:
        """F(g) − K·g, for each monomial g."""
        k = self._image(cofactor.numerator, cofactor.denominator)
        return [d - k * g for d, g in zip(self.derivatives, self.monomials, strict=True)]

    def _over_product(
        self, product: Monomial, inherited: _Span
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
        for vector in kernel(conditions, self.place.prime, self.budget)[0].T:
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

    def _over_pencil(self, basis: Sequence[Monomial]) -> list[Exponential]:
        field, size = self.splitting.field, len(self.monomials)
        cofactor = self.splitting.cofactor(basis[0].exponents)
        members = [self.splitting.expanded(product.exponents) for product in basis]
        matrix = self._matrix([*self._images(cofactor), *map(self._image, members)])
        found = []
        for vector in kernel(matrix, self.place.prime, self.budget)[0].T:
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
        vector = next(null_vectors(field, columns, self.place, self.budget), {})
        weights = [vector.get(k, field.zero) for k in columns]
        if not any(weights[len(support) :]):
            raise Unlucky
        return dot(weights[: len(support)], monomials), weights[len(support) :]
