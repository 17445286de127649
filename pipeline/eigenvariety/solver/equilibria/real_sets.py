"""The real points of a variety, which may be far fewer than its complex ones, as for x² + y².

Where a minor g of the Jacobian is not zero, the variety is smooth. With u g = 1 that part is also
closed, so it has a real point only if it has one that is nearest to a given centre. If there is
none, every real point lies in the smaller variety on which g = 0.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from flint import fmpq

from eigenvariety.algebra import Ideal
from eigenvariety.odes import jacobian_minors
from eigenvariety.polynomials import Poly, convert, ring

RealPointTest = Callable[[Ideal], bool]

MAX_VARIABLES = 4  # with more, the nearest points would take long


def real_parts(ideal: Ideal, is_real: RealPointTest) -> Iterator[Ideal]:
    """Components that hold all real zeros. One with no smooth real point gives way to smaller.

    ``is_real`` says whether a maximal ideal has a real zero that counts.
    """
    for prime in ideal.minimal_primes():
        part = prime.ideal
        is_curved = part.dimension() > 0 and part.degree() > 1
        if is_curved and (minor := _vanishing_minor(part, is_real)) is not None:
            yield from real_parts(part + [minor], is_real)
        else:
            yield part


def _vanishing_minor(prime: Ideal, is_real: RealPointTest) -> Poly | None:
    """A polynomial outside the ideal that is proved to vanish at all its real zeros."""
    size, generators = len(prime.variables), prime.minimal_generators()
    if len({k for g in generators for k, d in enumerate(g.degrees()) if d}) > MAX_VARIABLES:
        return None
    if any(_may_have_real_point(_slice(prime, shift), is_real) for shift in (1, -2)):
        return None
    for chosen in combinations(generators, size - prime.dimension()):
        minors = jacobian_minors([[g.derivative(k) for k in range(size)] for g in chosen])
        if outside := [minor for minor in minors if minor not in prime]:
            minor = min(outside, key=lambda minor: (minor.total_degree(), len(minor)))
            return None if _may_have_real_point(_nearest(prime, chosen, minor), is_real) else minor
    return None


def _slice(prime: Ideal, shift: int) -> Ideal:
    """Some points of the variety: a quick way to find a real one."""
    planes = (
        sum(x * fmpq(shift, k + j + 2) ** k for k, x in enumerate(prime.ring.gens()))
        - fmpq(j + 1, 7)
        for j in range(prime.dimension())
    )
    return prime + list(planes)


def _nearest(prime: Ideal, chosen: Sequence[Poly], minor: Poly) -> Ideal:
    """The critical points of the distance from a centre, on the part where the minor is not 0."""
    names = (*prime.variables, "inverse of the minor")
    context = ring(names)
    inverse = context.gens()[-1] * convert(minor, context) - 1
    local = [*(convert(g, context) for g in chosen), inverse]
    rows = [[g.derivative(k) for k in range(len(names))] for g in local]
    rows.append([x - fmpq(k + 1, k + 4) for k, x in enumerate(context.gens())])
    equations = [convert(g, context) for g in prime.generators]
    return Ideal([*equations, inverse, *jacobian_minors(rows)], names)


def _may_have_real_point(ideal: Ideal, is_real: RealPointTest) -> bool:
    """Exact for finitely many points."""
    return ideal.dimension() > 0 or any(is_real(prime.ideal) for prime in ideal.minimal_primes())
