"""A family that belongs to the answer, with what is known of its equations."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from flint import fmpq

from eigenvariety.algebra import Ideal
from eigenvariety.formats.families import MembershipCase
from eigenvariety.polynomials import Poly
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.pencils import Pencils, own_pencils


@dataclass(eq=False)
class Component:
    """`generators` has all equations through a degree, and `proof` says that they are complete.

    Complete ones have an `ideal` if its basis is within reach.
    """

    family: Family
    generators: list[Poly]
    through: int
    ideal: Ideal | None = None
    proof: str | None = None
    degree: int | None = None
    name: str = ""
    # A test of membership that takes the place of the equations.
    exact_test: tuple[MembershipCase, ...] = ()
    # The pencils of candidates that were proved to lie inside, by a deformation.
    known_inside: list[Pencils] = field(default_factory=list)

    @property
    def pencils(self) -> Pencils:
        """All systems for which these are Riccati make up the family, since it is maximal."""
        return own_pencils(self.family)

    @property
    def is_complete(self) -> bool:
        return self.proof is not None

    @property
    def is_linear_space(self) -> bool:
        return self.is_complete and all(p.total_degree() == 1 for p in self.generators)

    def failing(self, point: Sequence[fmpq | int]) -> int | None:
        """The index of the first equation that does not hold at the point."""
        return next((i for i, p in enumerate(self.generators) if p(*point)), None)

    def may_hold(self, family: Family) -> bool:
        """False if an equation fails at a member, which proves that the family is not inside."""
        return self.failing(family.general_point) is None
