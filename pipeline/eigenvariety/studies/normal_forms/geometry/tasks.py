"""The jobs on the geometry of a variety of planar quadratic systems, as functions of paths."""

from pathlib import Path

from eigenvariety.formats.families import Additions, Families
from eigenvariety.polynomials import format_polynomial
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.geometry.adapted import Adapted
from eigenvariety.studies.normal_forms.space import Space
from eigenvariety.studies.study import read_study


def adapt(*, study: Path, components: Path, additions: Path) -> None:
    """The adapted equations of each component that is no linear space."""
    space, found = Space.of(read_study(study).family), {}
    for entry in Families.read(components).components:
        if not (entry.complete and entry.degree == 1):
            ideal = Adapted.of(Family.read(space, entry.normal_form)).ideal
            found[entry.name] = {"adapted": list(map(format_polynomial, ideal.generators))}
    Additions(found).write(additions)
