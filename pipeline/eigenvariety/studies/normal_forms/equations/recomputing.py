"""The whole ideal of one family, beyond the degree at which a study stops."""

from eigenvariety.errors import CheckFailed
from eigenvariety.polynomials import Poly
from eigenvariety.studies.normal_forms.equations.completeness import Completeness, prove_by_sections
from eigenvariety.studies.normal_forms.equations.interpolation import Equations
from eigenvariety.studies.normal_forms.family import Family

# Each degree costs several times as much as the one before.
LAST_DEGREE = 12


def whole_ideal(family: Family, degree: int | None = None) -> tuple[list[Poly], Completeness]:
    """Its minimal generators and their proof, which is tried only at the `degree` if given."""
    equations, last = Equations(family), degree or LAST_DEGREE
    while equations.through < last:
        has_grown = equations.extend() > 0
        is_due = equations.through == degree if degree else has_grown
        generators = equations.generators if is_due else []
        if generators and (found := prove_by_sections(generators, family.dimension)):
            return generators, found
    count = len(equations.generators)
    raise CheckFailed(f"the {count} equations through degree {last} are not proved complete")
