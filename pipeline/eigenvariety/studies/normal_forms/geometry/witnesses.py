"""Small systems that show what a general member of a family shows."""

from collections.abc import Callable, Iterator
from itertools import islice, product

from eigenvariety.formats.geometry import Witness
from eigenvariety.odes import Eigenpair
from eigenvariety.polynomials import convert, primitive
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.geometry.loci import Locus

_VALUES = (1, -1, 2, -2, 3, -3, 4, -4, 5, 6, 7, 12)
_MOST_TRIES = 24


def witness(locus: Locus, accept: Callable[[Locus], bool] = lambda member: True) -> Witness | None:
    """An acceptable member in no further family, with the usual number of eigenpairs, over Q."""
    space, usual = locus.family.space, (locus.inside, locus.spectrum.independent)
    for family in islice(_members(locus.family), _MOST_TRIES):
        member = Locus(locus.variety, family)
        if (member.inside, member.spectrum.independent) != usual or not accept(member):
            continue
        found = [
            (pair.eigenvalue.numerator, pair.numerator, pair.denominator)
            for pair in member.spectrum.basis
        ]
        if all(member.spectrum.field.is_rational(poly) for pair in found for poly in pair):
            pairs = [[convert(poly, family.system.ring) for poly in pair] for pair in found]
            whole = (Eigenpair(e, *map(primitive, curves)) for e, *curves in pairs)
            return Witness(member.inside, Family(space, family.system, tuple(whole)).record())
    return None


def _members(family: Family) -> Iterator[Family]:
    """With small parameters, the smallest first."""
    bare = Family(family.space, family.system)
    points = product(_VALUES, repeat=len(family.parameters))
    for point in sorted(points, key=lambda point: sum(map(abs, point))):
        yield bare.specialised(dict(zip(family.parameters, point, strict=True)))
