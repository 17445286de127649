"""Whether conditions on the parameters have a real solution."""

from collections.abc import Sequence
from itertools import islice

from eigenvariety.algebra import Ideal
from eigenvariety.algebra.decomposition.points import coordinates
from eigenvariety.arithmetic.fields.roots import real_roots
from eigenvariety.cases.variety import Variety, ideal_of, places_in
from eigenvariety.polynomials import Poly, convert, ring
from eigenvariety.polynomials.operations import to_univariate
from eigenvariety.solver.equilibria.real_sets import MAX_VARIABLES, real_parts
from eigenvariety.studies.elimination.points import points

_POINTS_TRIED = 4


def _is_real(point: Ideal) -> bool:
    _, minimal = coordinates(point, "primitive element")
    return bool(real_roots(to_univariate(minimal, len(point.variables))))


def _shows_real_points(prime: Ideal, units: Sequence[Poly]) -> bool:
    first, *others = prime.generators
    if not others and any(degree % 2 for degree in first.degrees()):
        return True
    return any(map(_is_real, islice(points(prime, prime.variables[::-1], units), _POINTS_TRIED)))


def has_no_real_solution(
    prime: Sequence[Poly], nonzero: Sequence[Poly], parameters: Sequence[str]
) -> bool | None:
    """Whether it is proved that a ``nonzero`` vanishes at each real zero of a Gröbner basis.

    None if it ties too many parameters for a proof to be tried, and no real zero is met.
    """
    context = ring(parameters)
    variety = Variety.whole(context).within([convert(poly, context) for poly in prime])
    if not (held := set().union(*map(places_in, variety.basis))):
        return False
    least = ring([parameters[place] for place in sorted(held)])
    units = [convert(p, least) for p in map(variety.reduce, nonzero) if places_in(p) <= held]
    ideal = ideal_of((convert(poly, least) for poly in variety.basis), least)
    if len(held) > MAX_VARIABLES and ideal.dimension():
        return False if _shows_real_points(ideal, units) else None
    return all(
        any(unit in part for unit in units) or not (part.dimension() or _is_real(part))
        for part in real_parts(ideal, _is_real)
    )
