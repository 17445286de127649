"""The singular points of a variety, by the Jacobian criterion on each component."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import TYPE_CHECKING

from eigenvariety.algebra.primes import components
from eigenvariety.polynomials import Poly

if TYPE_CHECKING:
    from eigenvariety.algebra.ideal import Ideal


def minors(matrix: Sequence[Sequence[Poly]], size: int, one: Poly) -> list[Poly]:
    """The nonzero minors of a size, each expanded along its last row into shared smaller ones."""
    layer: dict[tuple[tuple[int, ...], tuple[int, ...]], Poly] = {((), ()): one}
    for missing in range(size, 0, -1):
        larger: dict[tuple[tuple[int, ...], tuple[int, ...]], Poly] = {}
        for (rows, columns), minor in layer.items():
            for row in range(max(rows, default=-1) + 1, len(matrix) - missing + 1):
                for column, entry in enumerate(matrix[row]):
                    if column not in columns and not entry.is_zero():
                        key = (*rows, row), tuple(sorted((*columns, column)))
                        sign = (-1) ** sum(other > column for other in columns)
                        larger[key] = larger.get(key, 0) + sign * entry * minor
        layer = {key: minor for key, minor in larger.items() if not minor.is_zero()}
    return list(layer.values())


def _jacobian_ideal(prime: Ideal) -> Ideal:
    """The prime, and the minors of its Jacobian whose size is the codimension."""
    count = len(prime.variables)
    # A linear element only removes its lead, which occurs nowhere else.
    curved = [g for g in prime.minimal_generators() if g.total_degree() > 1]
    linear_count = len(prime.minimal_generators()) - len(curved)
    jacobian = [[g.derivative(index) for index in range(count)] for g in curved]
    size = count - prime.dimension() - linear_count
    return prime + minors(jacobian, size, prime.ring.constant(1))


def singular_locus(ideal: Ideal) -> Ideal:
    """A point is singular if it is singular on one component, or lies on two."""
    # An isolated point is smooth, and lies on no other component.
    primes = [prime for prime in components(ideal) if prime.dimension() > 0]
    pieces = [_jacobian_ideal(prime) for prime in primes]
    pieces += [first + second for first, second in combinations(primes, 2)]
    return ideal._spawn([1]).intersect(*(prime for piece in pieces for prime in components(piece)))
