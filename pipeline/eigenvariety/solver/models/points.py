"""Random points of a lift modulo a prime, at which functions are evaluated all at once."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, islice
from math import gcd, prod

import numpy as np

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields import Field, Fraction
from eigenvariety.arithmetic.fields.reductions import random_reductions
from eigenvariety.arithmetic.linear.modular import Array, zeros
from eigenvariety.errors import LimitReached
from eigenvariety.odes.lifting.lift import Lift
from eigenvariety.polynomials import Poly, convert
from eigenvariety.polynomials.terms import Exponents

MAX_DRAWN = 200_000
MAX_PRIMES = 8
MAX_TABLE = 2**14
_TOO_MANY = "the rates hold too many roots and functions"


class Points:
    """They lie on the relations of the lift. ``values`` has a row for each of its unknowns."""

    def __init__(self, lift: Lift, field: Field, count: int, budget: Budget) -> None:
        self.lift, self.field, self.budget = lift, field, budget
        self.places = [field.places[name] for name in lift.names]
        self._inverses: dict[tuple, Array] = {}
        for self.reduction in islice(random_reductions(field, field.steps()), MAX_PRIMES):
            self.prime = self.reduction.prime
            if self._has_drawn(count):
                return
        raise LimitReached(_TOO_MANY)

    def draw(self, count: int) -> None:
        """So many in place of the earlier ones, with which they begin."""
        if not any(self._has_drawn(count, surplus) for surplus in (1, 4)):
            raise LimitReached(_TOO_MANY)

    def _has_drawn(self, count: int, surplus: int = 1) -> bool:
        lift, random = self.lift, np.random.default_rng(0)
        # Half of all points lie under a square root, and a sixth under any root, as a rule.
        drawn = min(
            MAX_DRAWN, int(prod(1.3 * r.degree for r in lift.roots) * (count + 9) * surplus)
        )
        self.values = random.integers(1, self.prime, (drawn, len(self.places))).T
        self.choose(slice(None))
        for name, degree, radicand in lift.roots:
            self.budget.check()
            roots = self._roots(self.poly(convert(radicand, self.field.ring)), degree)
            self.values[lift.names.index(name)] = roots
            self.choose(np.flatnonzero(roots))
        self.choose(slice(count))
        return bool(self.values.shape[1] == count)

    def _roots(self, values: Array, degree: int) -> Array:
        """0 where none is found. Any root may come, so that every sheet has its points.

        Let p − 1 = m·s, where s is its greatest factor that is prime to the degree. A power of a
        value is its root up to an m-th root of unity, and those are few enough for a table.
        """
        prime, (odd, table) = self.prime, _roots_of_units(self.prime, degree)
        near = _power(values, pow(degree, -1, odd), prime)
        errors = values * self.inverse(_power(near, degree, prime)) % prime
        return near * np.array([table.get(error, 0) for error in errors.tolist()]) % prime

    def inverse(self, values: Array) -> Array:
        """0 for 0. Denominators recur."""
        if (key := (self.prime, values.shape, values.tobytes())) not in self._inverses:
            is_one = (values == 1).all()
            self._inverses[key] = (
                values if is_one else self._inverted(values.ravel()).reshape(values.shape)
            )
        return self._inverses[key]

    def _inverted(self, values: Array) -> Array:
        """The inverse of a product gives those of its factors, so one inversion serves all."""
        prime, factors = self.prime, np.maximum(values, 1).tolist()
        products = list(accumulate(factors, lambda a, b: a * b % prime, initial=1))
        inverse = pow(products.pop(), -1, prime)
        tails = accumulate(factors[:0:-1], lambda a, b: a * b % prime, initial=inverse)
        return np.array(products) * np.array(list(tails))[::-1] % prime * (values != 0)

    def monomial(self, exponents: Exponents) -> Array:
        if exponents not in self._monomials:
            k = next(k for k, exponent in enumerate(exponents) if exponent)
            lower = self.monomial((*exponents[:k], exponents[k] - 1, *exponents[k + 1 :]))
            self._monomials[exponents] = lower * self.values[k] % self.prime
        return self._monomials[exponents]

    def choose(self, columns: Sequence[int] | Array | slice) -> None:
        """Keep these points, in this order."""
        self.values = self.values[:, columns]
        self._monomials = {(0,) * len(self.places): np.ones(self.values.shape[1], np.int64)}

    def poly(self, poly: Poly) -> Array:
        if poly.is_constant():
            return np.full(self.values.shape[1], self.reduction.number(poly))
        total = zeros(self.values.shape[1])
        for exponents, number in self.reduction.terms(poly, self.places).items():
            total = (total + number * self.monomial(exponents)) % self.prime
        return total

    def fraction(self, value: Fraction) -> Array:
        if value.denominator.is_one():
            return self.poly(value.numerator)
        return self.poly(value.numerator) * self.inverse(self.poly(value.denominator)) % self.prime


def _power(base: Array, exponent: int, prime: int) -> Array:
    total = np.ones_like(base)
    for bit in f"{exponent:b}":
        total = total * total % prime
        total = total * base % prime if bit == "1" else total
    return total


@lru_cache(maxsize=32)
def _roots_of_units(prime: int, degree: int) -> tuple[int, dict[int, int]]:
    """The s of ``Points._roots``, and a root of each m-th root of unity that has one."""
    odd = prime - 1
    while (common := gcd(odd, degree)) > 1:
        odd //= common
    size = min(8 * (prime // odd), MAX_TABLE)
    units = _power(np.random.default_rng(0).integers(1, prime, size), odd, prime)
    return odd, dict(zip(_power(units, degree, prime).tolist(), units.tolist(), strict=True))
