"""From candidates that cover a variety to its irreducible components, with a proof of each step."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from eigenvariety.algebra import Ideal
from eigenvariety.errors import CheckFailed
from eigenvariety.formats.families import Proof
from eigenvariety.studies.normal_forms.component import Component
from eigenvariety.studies.normal_forms.containment.proofs import prove_inside, prove_outside
from eigenvariety.studies.normal_forms.containment.separation import linear_equations
from eigenvariety.studies.normal_forms.containment.sweeps import closure_cases, whole_ideal
from eigenvariety.studies.normal_forms.equations.completeness import (
    prove_by_basis,
    prove_by_sections,
    proved_degree,
)
from eigenvariety.studies.normal_forms.equations.interpolation import Equations
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.pencils import own_pencils

# Only B needs more: degree 11, which would take minutes and 20 MB.
LAST_DEGREE = 9
# A Groebner basis over Q takes seconds for equations through this degree and with so many terms in
# all, and far longer beyond either.
BASIS_DEGREE, BASIS_TERMS = 6, 3000
# Eliminating for a family of planar quartic systems needs more than 3 GiB.
ELIMINATION_DEGREE = 3


class Piece(NamedTuple):
    """A candidate, and its place among those of a slice, such as "line/one/0"."""

    place: str
    family: Family
    fixed_values: tuple[tuple[str, int], ...] = ()

    @property
    def slice(self) -> str:
        return self.place.partition("/")[0]

    @property
    def reduced(self) -> "Piece":
        """The same family. Its pencils can be more special, as on a line of equilibria."""
        return Piece(self.place, self.family.reduced, self.family.fixed_values)


@dataclass
class Classification:
    """Each candidate is a component, or is removed with a proof, or is undecided."""

    degree: int
    kept: list[tuple[Piece, Component]] = field(default_factory=list)
    removed: list[tuple[Piece, Component, Proof]] = field(default_factory=list)
    undecided: list[tuple[Piece, list[Component]]] = field(default_factory=list)

    @property
    def components(self) -> list[Component]:
        return [component for _, component in self.kept]

    def remove(self, piece: Piece) -> bool:
        """Whether the candidate is proved to lie in a component."""
        if not (found := prove_inside(piece.family, self.components, self.degree)):
            return False
        component, proof = found
        self.removed.append((piece, component, proof))
        if proof.deformation and own_pencils(piece.family) not in component.known_inside:
            component.known_inside.append(own_pencils(piece.family))
        return True

    def admit(self, piece: Piece) -> None:
        """Make the candidate a component, if it is proved to lie in no other."""
        if suspects := [c for c in self.components if not _is_outside(piece.family, c)]:
            self.undecided.append((piece, suspects))
        else:
            self.kept.append((piece, _component(piece.family, self.degree)))


def classify(candidates: Iterable[Piece], degree: int) -> Classification:
    """Sort out the candidates of an ansatz whose P has this degree, by descending dimension."""
    result = Classification(degree)
    ordered = sorted(candidates, key=lambda piece: (-piece.family.dimension, piece.family.size()))
    if invalid := [piece.slice for piece in ordered if not piece.family.is_valid()]:
        raise CheckFailed(f"a family of the slice {invalid[0]} lacks its eigenfunction")
    for dimension, level in groupby(ordered, key=lambda piece: piece.family.dimension):
        logging.getLogger(__name__).info("the candidates of dimension %d", dimension)
        left = [piece for piece in level if not result.remove(piece)]
        for piece in sorted(left, key=lambda piece: piece.family.reduced.size()):
            if not result.remove(piece):
                result.admit(piece)
    # A candidate may be a later one in awkward coordinates.
    result.undecided = [
        (piece, suspects)
        for piece, suspects in result.undecided
        if not (result.remove(piece) or result.remove(piece.reduced))
    ]
    return result


def _is_outside(family: Family, component: Component) -> bool:
    """Of two irreducible families of one dimension, neither holds the other unless they agree."""
    if not component.may_hold(family) or prove_outside(family.general_member, component):
        return True
    same_dimension = family.dimension == component.family.dimension
    return same_dimension and bool(prove_outside(component.family.general_member, _bare(family)))


def _bare(family: Family) -> Component:
    """Without equations. The family of one pencil of degree 1 has an exact test in their place."""
    has_test = len(family.eigenpairs) == 1 == family.eigenfunction_degree
    return Component(
        family, [], 0, exact_test=closure_cases(own_pencils(family)) if has_test else ()
    )


def _component(family: Family, degree: int) -> Component:
    """With all its equations, where that is within reach."""
    space, equations = family.space, linear_equations(family.reduced)
    if space.is_planar_quadratic:
        return with_equations(family)
    if len(equations) + family.dimension == len(space.coordinates):
        ideal, proof = Ideal(equations, space.coordinates), "the equations are linear"
    elif space.variables == 2 and degree == 1 and family.system.degree <= ELIMINATION_DEGREE:
        ideal = whole_ideal(own_pencils(family))
        proof = "it comes by elimination from the graph of a parametrisation"
    else:
        return _bare(family)
    return Component(family, list(ideal.minimal_generators()), 0, ideal, proof, ideal.degree())


def with_equations(family: Family) -> Component:
    """Raise the degree until the equations are proved complete, or the last degree is reached.

    A proof is tried whenever a degree is the first to add nothing, by a basis if that is in reach.
    Above BASIS_DEGREE a further degree costs more than the proof from sections, which is therefore
    tried at once.
    """
    equations, newest = Equations(family), 0
    while equations.through < LAST_DEGREE:
        if equations.extend():
            newest = equations.through
        generators, through = equations.generators, equations.through
        has_paused = 0 < newest == through - 1 <= BASIS_DEGREE
        is_long = sum(map(len, generators)) > BASIS_TERMS
        if BASIS_DEGREE < newest == through or (has_paused and is_long):
            if found := prove_by_sections(generators, family.dimension):
                return Component(family, generators, through, None, found.proof, found.degree)
        elif has_paused:
            ideal = Ideal(generators, family.space.coordinates)
            if found := prove_by_basis(ideal, family.dimension):
                generators = list(ideal.minimal_generators())
                return Component(family, generators, through, ideal, found.proof, found.degree)
    component = Component(family, equations.generators, equations.through)
    if component.generators and (degree := proved_degree(component.generators, family.dimension)):
        component.degree = degree
    return component
