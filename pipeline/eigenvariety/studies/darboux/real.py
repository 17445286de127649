"""Whether conditions on the parameters have a real solution."""

from collections.abc import Sequence

from eigenvariety.algebra import Ideal
from eigenvariety.algebra.decomposition.points import coordinates
from eigenvariety.arithmetic.fields.roots import real_roots
from eigenvariety.cases.variety import Variety, ideal_of, places_in
from eigenvariety.polynomials import Poly, convert, ring
from eigenvariety.polynomials.operations import to_univariate
from eigenvariety.solver.equilibria.real_sets import real_parts


def _is_real(point: Ideal) -> bool:
    _, minimal = coordinates(point, "primitive element")
    return bool(real_roots(to_univariate(minimal, len(point.variables))))


def has_no_real_solution(
    prime: Sequence[Poly], nonzero: Sequence[Poly], parameters: Sequence[str]
) -> bool:
    """Whether it is proved that a ``nonzero`` vanishes at each real zero of a Gröbner basis."""
    context = ring(parameters)
    variety = Variety.whole(context).within([convert(poly, context) for poly in prime])
    if not (held := set().union(*map(places_in, variety.basis))):
        return False
    least = ring([parameters[place] for place in sorted(held)])
    units = [convert(p, least) for p in map(variety.reduce, nonzero) if places_in(p) <= held]
    parts = real_parts(ideal_of((convert(p, least) for p in variety.basis), least), _is_real)
    return all(
        any(unit in part for unit in units) or not (part.dimension() or _is_real(part))
        for part in parts
    )
