"""Random points of a lift modulo a prime, at which functions are evaluated all at once."""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import islice
from math import gcd, prod
from typing import TypeAlias

import numpy as np

from eigenvariety.arithmetic.fields import Field, Fraction
from eigenvariety.arithmetic.fields.reductions import random_reductions
from eigenvariety.arithmetic.linear.modular import Array
from eigenvariety.errors import LimitReached
from eigenvariety.odes.lifting.lift import Lift
from eigenvariety.polynomials import Poly, convert
from eigenvariety.polynomials.terms import Exponents

MAX_DRAWN = 200_000
MAX_PRIMES = 8
MAX_TABLE = 2**14
Terms: TypeAlias = tuple[tuple[Exponents, int], ...]
Relation: TypeAlias = tuple[int, int, Terms]  # the number of a root, its degree, and its radicand


class Sample:
    """Points modulo a prime. ``values`` has a row for each unknown."""

    def __init__(self, prime: int, values: Array) -> None:
        self.prime, self.values, self.size = prime, values, values.shape[1]
        self._monomials = {(0,) * len(values): np.ones(self.size, np.int64)}

    @cached_property
    def reciprocals(self) -> Array:
        return np.array(list(map(self.inverse, self.values)))

    def monomial(self, exponents: Exponents) -> Array:
        if exponents not in self._monomials:
            k = next(k for k, exponent in enumerate(exponents) if exponent)
            lower = self.monomial((*exponents[:k], exponents[k] - 1, *exponents[k + 1 :]))
            self._monomials[exponents] = lower * self.values[k] % self.prime
        return self._monomials[exponents]

    def terms(self, terms: Terms) -> Array:
        """A row for each."""
        rows = [self.monomial(exponents) * number for exponents, number in terms]
        return np.array(rows, np.int64).reshape(-1, self.size) % self.prime

    def total(self, terms: Terms) -> Array:
        if len(terms) == 1:
            return self.monomial(terms[0][0]) * terms[0][1] % self.prime
        return self.terms(terms).sum(axis=0) % self.prime

    def inverse(self, values: Array) -> Array:
        """0 for 0. The inverse of a product gives those of its factors, so one serves all."""
        prime, factors, product = self.prime, np.maximum(values, 1).tolist(), 1
        heads = [1] + [product := product * factor % prime for factor in factors]
        product = pow(heads.pop(), -1, prime)
        tails = [product] + [product := product * factor % prime for factor in factors[:0:-1]]
        return np.array(heads) * np.array(tails[::-1]) % prime * (values != 0)

    def roots(self, values: Array, degree: int) -> Array:
        """0 where none is found. Any root may come, so that every sheet has its points.

        Let p − 1 = m·s, where s is its greatest factor that is prime to the degree. A power of a
        value is its root up to an m-th root of unity, and those are few enough for a table.
        """
        prime, (odd, table) = self.prime, _roots_of_units(self.prime, degree)
        near = _power(values, pow(degree, -1, odd), prime)
        errors = values * self.inverse(_power(near, degree, prime)) % prime
        return near * np.array([table.get(error, 0) for error in errors.tolist()]) % prime


@lru_cache(maxsize=48)
def _drawn(
    prime: int, unknowns: int, relations: tuple[Relation, ...], count: int, repeats: int
) -> Sample | None:
    """A greater count begins with the same points. Lifts of one shape share theirs."""
    for surplus in (1, 4):
        # Half of all points lie under a square root, and a sixth under any root, as a rule.
        drawn = int(prod(1.3 * degree for _, degree, _ in relations) * (count + 9) * surplus)
        values = np.random.default_rng(0).integers(1, prime, (min(MAX_DRAWN, drawn), unknowns)).T
        for k, degree, radicand in relations:
            sample = Sample(prime, values)
            values[k] = sample.roots(sample.total(radicand), degree)
            values = values[:, values[k] != 0]
            if values.shape[1] < count:
                break
        else:
            return Sample(prime, values[:, [0] * repeats + list(range(count))])
    return None


class Points:
    """They lie on the relations of the lift. The first comes once more for each coordinate."""

    def __init__(self, lift: Lift, field: Field, count: int) -> None:
        self.lift, self.field = lift, field
        self.places = [field.places[name] for name in lift.names]
        steps = [] if field is lift.field else field.steps()
        for self.reduction in islice(random_reductions(field, steps), MAX_PRIMES):
            self.prime = self.reduction.prime
            if self._has_drawn(count):
                return
        self.draw(count)

    def draw(self, count: int) -> None:
        """So many in place of the earlier ones, with which they begin."""
        if not self._has_drawn(count):
            raise LimitReached("the rates hold too many roots and functions")

    def _has_drawn(self, count: int) -> bool:
        lift = self.lift
        relations = tuple(
            (lift.names.index(name), degree, self.terms(convert(radicand, self.field.ring)))
            for name, degree, radicand in lift.roots
        )
        if sample := _drawn(self.prime, len(self.places), relations, count, lift.dimension):
            self.sample, self.count = sample, count
            self._inverses: dict[Terms, Array] = {}
        return sample is not None

    def terms(self, poly: Poly) -> Terms:
        return tuple(self.reduction.terms(poly, self.places).items())

    def inverse(self, terms: Terms) -> Array:
        """That of their sum. Denominators recur."""
        if terms not in self._inverses:
            self._inverses[terms] = self.sample.inverse(self.sample.total(terms))
        return self._inverses[terms]

    def monomials(self, exponents: Sequence[Exponents]) -> Array:
        return np.array(list(map(self.sample.monomial, exponents)))

    def fraction(self, value: Fraction) -> Array:
        above = self.sample.total(self.terms(value.numerator))
        if value.denominator.is_one():
            return above
        return above * self.inverse(self.terms(value.denominator)) % self.prime


def _power(base: Array, exponent: int, prime: int) -> Array:
    total = np.ones_like(base)
    for bit in f"{exponent:b}":
        total = total * total % prime
        total = total * base % prime if bit == "1" else total
    return total


@lru_cache(maxsize=32)
def _roots_of_units(prime: int, degree: int) -> tuple[int, dict[int, int]]:
    """The s of ``Sample.roots``, and a root of each m-th root of unity that has one."""
    odd = prime - 1
    while (common := gcd(odd, degree)) > 1:
        odd //= common
    size = min(8 * (prime // odd), MAX_TABLE)
    units = _power(np.random.default_rng(0).integers(1, prime, size), odd, prime)
    return odd, dict(zip(_power(units, degree, prime).tolist(), units.tolist(), strict=True))
