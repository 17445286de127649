"""Where the components meet, and their singular points. docs/quadratic-proofs.md has the argument.

The pairs of a system and a choice of x that adapts it map onto a component, birationally. So a
system with finitely many choices is smooth exactly when it has one, of multiplicity 1, at which the
adapted equations are smooth. That needs no equations of the component itself.
"""

import math
from collections.abc import Sequence

from eigenvariety.algebra import Ideal
from eigenvariety.arithmetic.linear.determinants import minors
from eigenvariety.errors import CheckFailed
from eigenvariety.formats.families import FamilyRecord
from eigenvariety.polynomials import Poly, convert
from eigenvariety.polynomials.operations import coefficients_in
from eigenvariety.solver.families.coordinates import adapted_directions
from eigenvariety.studies.normal_forms.geometry.adapted import SWAP, TILT, pulled_back
from eigenvariety.studies.normal_forms.geometry.loci import Locus, Variety, largest
from eigenvariety.studies.normal_forms.space import Space


def intersection(variety: Variety, first: FamilyRecord, second: FamilyRecord) -> list[Locus]:
    """A common member is adapted to both by the same x, or to one by x and to the other by y."""
    one, other = _adapted(first), _adapted(second)
    return variety.loci([one + other, one + _swapped(variety.space, other)])


def singular_locus(variety: Variety, component: FamilyRecord) -> list[Locus]:
    if component.complete and component.degree == 1:
        return []
    space, ideal = variety.space, _adapted(component)

    def directions(locus: Locus) -> float:
        return adapted_directions(locus.family.system, ideal.generators)

    if directions(variety.locus(component)) != 1 or "a5" not in ideal:
        raise CheckFailed(f"a general member of {component.name} singles out no direction")
    tilted = pulled_back(space, ideal, TILT).generators
    expansions = [[convert(c, ideal.ring) for c in coefficients_in(g, 0, 2)] for g in tilted]
    two_choices = ideal + _swapped(space, ideal)
    double_choice = ideal + [terms[1] for terms in expansions]
    every_choice = ideal + [term for terms in expansions for term in terms]
    found = variety.loci([two_choices, double_choice, *_singular_slices(space, ideal)])
    # Over a smooth point, by van der Waerden's purity theorem, a line of choices lies in a divisor.
    if every_choice.dimension() + 1 < component.dimension - 1:
        return found
    if not component.complete:
        raise CheckFailed(f"the singular locus of {component.name} needs its complete equations")
    whole = Ideal(component.generators, component.variables).generators
    rank = len(space.coordinates) - component.dimension
    parts = (_lower_rank(whole, rank, prime.ideal) for prime in every_choice.minimal_primes())
    return largest([*(f for f in found if directions(f) < math.inf), *variety.loci(parts)])


def _adapted(component: FamilyRecord) -> Ideal:
    """A linear space has none stored, as its own equations hold in all coordinates."""
    return Ideal(component.adapted or component.generators, component.variables)


def _swapped(space: Space, ideal: Ideal) -> list[Poly]:
    return [convert(g, ideal.ring) for g in pulled_back(space, ideal, SWAP).generators]


def _singular_slices(space: Space, ideal: Ideal) -> list[Ideal]:
    """A triangular change takes each singular point of the adapted equations into one of these."""
    linear = ideal.spawn(g for g in ideal.generators if g.total_degree() == 1)
    curved = [rest for g in ideal.generators if (rest := linear.reduce(g))]
    if not curved:
        return []
    # With a5 = 0 and a4 = 1, a shear removes a3, and the translations remove a1 and a2.
    normalised = ["a4 - 1", "a3", *(["a1", "a2"] if space.constants else [])]
    rank = linear.dimension() - ideal.dimension()
    return [ideal + _lower_rank(curved, rank, linear + part) for part in (normalised, ["a4"])]


def _lower_rank(equations: Sequence[Poly], rank: int, where: Ideal) -> Ideal:
    """The zeros of an ideal at which the Jacobian of the equations has less than this rank."""
    places = range(len(where.variables))
    jacobian = [[where.reduce(g.derivative(k)) for k in places] for g in equations]
    return where + minors(jacobian, rank, where.ring.constant(1))
