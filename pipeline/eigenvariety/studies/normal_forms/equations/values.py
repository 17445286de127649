"""The values of many monomials at many points, modulo a prime below 2³¹."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Residues = NDArray[np.int64]
# A row of exponents for each monomial.
Monomials = NDArray[np.int8]

PRIME_LIMIT = 2**31
# Twelve exponents up to this fit into one integer.
HIGHEST_DEGREE = 31
# So many monomials are evaluated at once. Their values stay in the cache, and a sum of so many
# products of 31 bits by 16 is exact as a float.
_CHUNK = 64


def codes(monomials: Monomials) -> NDArray[np.int64]:
    """A number for each monomial. That of a product is the sum of its factors'."""
    return monomials @ (HIGHEST_DEGREE + 1) ** np.arange(monomials.shape[1])


class Table:
    """Some monomials at some points, which are columns.

    Monomials share few halves, so that each costs one product.
    """

    def __init__(self, monomials: Monomials, points: Residues, prime: int) -> None:
        self._prime, self._halves, middle = prime, [], len(points) // 2
        for half in (slice(middle), slice(middle, None)):
            _, firsts, rows = np.unique(codes(monomials[:, half]), True, True)
            self._halves.append((values(monomials[firsts, half], points[half], prime), rows))

    def rows(self, chosen: slice) -> Residues:
        first, second = (table[rows[chosen]] for table, rows in self._halves)
        first *= second
        return _reduced(first, self._prime)

    def combined(self, weights: Residues, start: int) -> Residues:
        """Each row of weights combines the monomials from this place on."""
        count, length = weights.shape
        halves = np.vstack([weights >> 16, weights & 0xFFFF]).astype(float)
        total = np.zeros((2 * count, self._halves[0][0].shape[1]), np.int64)
        for low in range(0, length, _CHUNK):
            high = min(low + _CHUNK, length)
            part = halves[:, low:high] @ self.rows(slice(start + low, start + high)).astype(float)
            total += part.astype(np.int64)
        total = _reduced(total, self._prime)
        return _reduced((total[:count] << 16) + total[count:], self._prime)


def values(monomials: Monomials, points: Residues, prime: int) -> Residues:
    """A row for each monomial and a column for each point."""
    if len(points) > 1:
        return Table(monomials, points, prime).rows(slice(None))
    powers = [np.ones_like(points[0])]
    while len(powers) <= monomials.max():
        powers.append(powers[-1] * points[0] % prime)
    return np.array(powers)[monomials[:, 0]]


def combinations(
    groups: Sequence[Monomials], weights: Sequence[Residues], points: Residues, prime: int
) -> Residues:
    """The values of polynomials: each group of monomials has a row of weights for each."""
    table = Table(np.vstack(groups), points, prime)
    starts = np.cumsum([0, *map(len, groups[:-1])]).tolist()
    return np.vstack([table.combined(w, start) for w, start in zip(weights, starts, strict=True)])


def _reduced(numbers: Residues, prime: int) -> Residues:
    # numpy vectorises a division, but not a remainder.
    multiples = numbers // prime
    multiples *= prime
    numbers -= multiples
    return numbers
