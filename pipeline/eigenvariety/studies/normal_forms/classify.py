"""From candidates that cover a variety to its irreducible components, with a proof of each step."""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from flint import fmpq

from eigenvariety.algebra import Ideal
from eigenvariety.errors import CheckFailed
from eigenvariety.formats.families import Proof
from eigenvariety.polynomials import Poly, format_polynomial
from eigenvariety.studies.normal_forms.completeness import prove_complete
from eigenvariety.studies.normal_forms.conjugacy import change_of_coordinates
from eigenvariety.studies.normal_forms.degeneration import limits
from eigenvariety.studies.normal_forms.equations import Equations, vanish
from eigenvariety.studies.normal_forms.family import Family

LAST_DEGREE = 9
# A proof of completeness takes seconds for equations through this degree, and far longer above.
PROVABLE_DEGREE = 6


@dataclass(eq=False)
class Component:
    """A family with all its equations through a degree; `ideal` is set if those are complete."""

    family: Family
    generators: list[Poly]
    through: int
    ideal: Ideal | None = None
    proof: str | None = None
    name: str = ""

    def failing(self, point: Sequence[fmpq | int]) -> int | None:
        """The index of the first equation that does not hold at the point."""
        return next((i for i, p in enumerate(self.generators) if p(*point)), None)

    def may_hold(self, family: Family) -> bool:
        """False if an equation fails at a member, which proves that the family is not inside."""
        return self.failing(next(family.reduced.points())) is None


@dataclass
class Classification:
    """Each candidate is a component, or is removed with a proof, or is undecided."""

    components: list[Component] = field(default_factory=list)
    removed: list[tuple[str, Family, Component, Proof]] = field(default_factory=list)
    undecided: list[tuple[str, Family, list[Component]]] = field(default_factory=list)


def classify(candidates: Iterable[tuple[str, Family]]) -> Classification:
    """Sort out candidates, each given with the name of its slice, by descending dimension."""
    result, seen = Classification(), set()
    ordered = sorted(candidates, key=lambda c: (-c[1].dimension, c[1].reduced.size(), c[1].size()))
    for number, (source, family) in enumerate(ordered, start=1):
        if not family.is_valid():
            raise CheckFailed(f"a family of the slice {source} lacks its eigenfunction")
        if (key := str(family.reduced.field)) in seen:
            continue
        seen.add(key)
        logging.getLogger(__name__).info("candidate %d of %d", number, len(ordered))
        suspects = [c for c in result.components if c.may_hold(family)]
        if not suspects:
            result.components.append(with_equations(family))
        elif found := prove_inside(family, suspects):
            result.removed.append((source, family, *found))
        else:
            result.undecided.append((source, family, suspects))
    return result


def with_equations(family: Family) -> Component:
    """Raise the degree until the equations are proved complete, or the last degree is reached.

    The proof is tried whenever a degree is the first to add nothing.
    """
    equations, newest = Equations(family), 0
    while equations.through < LAST_DEGREE:
        if equations.extend():
            newest = equations.through
        elif 0 < newest == equations.through - 1 <= PROVABLE_DEGREE:
            ideal = Ideal(equations.generators, family.space.coordinates)
            if proof := prove_complete(ideal, family.dimension):
                generators = list(ideal.minimal_generators())
                return Component(family, generators, equations.through, ideal, proof)
    return Component(family, equations.generators, equations.through)


def prove_inside(family: Family, suspects: Sequence[Component]) -> tuple[Component, Proof] | None:
    """A component that holds the family, by the simplest kind of proof that works."""
    large = [c for c in suspects if c.family.dimension >= family.dimension]
    for component in large:
        if component.ideal is not None and vanish(component.generators, family):
            return component, Proof(by="equations")
    for component in large:
        if change := change_of_coordinates(family, component.family):
            return component, Proof(by="coordinates", form=component.family.record(), change=change)
    for component in large:
        for limit in limits(component.family):
            if limit.family.dimension < family.dimension:
                continue
            if change := change_of_coordinates(family, limit.family):
                return component, Proof(
                    by="degeneration",
                    start=limit.start.record(),
                    frame=dict(zip("xy", map(format_polynomial, limit.frame), strict=True)),
                    exponents=limit.exponents,
                    limit=limit.family.record(),
                    change=change,
                )
    return None
