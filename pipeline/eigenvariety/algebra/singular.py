"""The singular points of a variety, by the Jacobian criterion on each component."""

from itertools import combinations

from eigenvariety.algebra.base import BaseIdeal
from eigenvariety.algebra.primes import components
from eigenvariety.arithmetic.linear import minors


def _jacobian_ideal(prime: BaseIdeal) -> BaseIdeal:
    """The prime, and the minors of its Jacobian whose size is the codimension."""
    count = len(prime.variables)
    # A linear element only removes its lead, which occurs nowhere else.
    curved = [g for g in prime.minimal_generators() if g.total_degree() > 1]
    linear_count = len(prime.minimal_generators()) - len(curved)
    jacobian = [[g.derivative(index) for index in range(count)] for g in curved]
    size = count - prime.dimension() - linear_count
    return prime + minors(jacobian, size, prime.ring.constant(1))


def singular_components(ideal: BaseIdeal) -> list[BaseIdeal]:
    """Primes that cover the points that are singular on one component, or lie on two."""
    # An isolated point is smooth, and lies on no other component.
    primes = [prime for prime in components(ideal) if prime.dimension() > 0]
    pieces = [_jacobian_ideal(prime) for prime in primes]
    pieces += [first + second for first, second in combinations(primes, 2)]
    return [prime for piece in pieces for prime in components(piece)]
