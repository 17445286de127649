"""Exact points of a variety, with small coordinates where they can be chosen."""

import random
from collections.abc import Iterator, Sequence

from eigenvariety.algebra import Ideal
from eigenvariety.polynomials import Poly
from eigenvariety.studies.elimination.decomposition import size_order

ATTEMPTS = 60
# Among values up to this size, a special point is rarely met.
SAMPLE_BOUND = 1000


def points(
    ideal: Ideal, order: Sequence[str], nonzero: Sequence[Poly], bound: int = 3
) -> Iterator[Ideal]:
    """Maximal ideals of points at which no given polynomial vanishes, the same in every run.

    The variables are given values in this order, as far as they are free. The bound on the
    values grows slowly.
    """
    # Only Random.random is promised to give the same numbers in every Python version.
    chance = random.Random(0)
    for attempt in range(ATTEMPTS):
        if ideal.is_unit():
            return
        finite = _cut(ideal, order, chance, bound + attempt // 2)
        found = [prime.ideal for prime in finite.minimal_primes()] if finite else []
        found.sort(key=size_order)
        good = [point for point in found if not any(map(point.contains, nonzero))]
        if ideal.dimension() == 0:
            yield from good
            return
        yield from good[:1]
        # A miss may be bad luck, or a whole component on which a polynomial vanishes.
        if found and not good and attempt % 2:
            ideal = ideal.saturate(next(filter(found[0].contains, nonzero)))


def _cut(ideal: Ideal, order: Sequence[str], chance: random.Random, bound: int) -> Ideal | None:
    """Give nonzero values to free variables, until finitely many points are left."""
    for name in order:
        if ideal.dimension() == 0:
            break
        value = (1 + int(chance.random() * bound)) * (1 if chance.random() < 0.6 else -1)
        variable = ideal.ring.gens()[ideal.variables.index(name)]
        cut = ideal.reduced + [variable - value]
        if cut.dimension() == ideal.dimension() - 1:
            ideal = cut
    return ideal if ideal.dimension() == 0 else None
