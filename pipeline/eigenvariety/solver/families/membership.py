"""The families that a system lies in, by the equations and tests that the studies stored."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import TypeVar

from eigenvariety import resources
from eigenvariety.errors import InputError
from eigenvariety.formats.families import SOLVABLE_FILES, Families, FamilyRecord
from eigenvariety.formats.ideal_file import GeneratorsRecord
from eigenvariety.formats.records import Record
from eigenvariety.odes import System
from eigenvariety.polynomials import read_polynomial
from eigenvariety.polynomials.operations import as_rational
from eigenvariety.polynomials.rings import is_constant
from eigenvariety.solver.families.coordinates import (
    adapted_directions,
    named_coefficients,
    passes,
    with_double_root,
)

FAMILIES = ("L", "Q", "X")


@dataclass(frozen=True)
class Component:
    """A component of the quadratic-rational variety that holds a system."""

    name: str
    complete: bool  # if not, as in older results, only necessary conditions are known to hold

    @property
    def membership(self) -> str:
        return "lies in it" if self.complete else "necessary conditions hold"


@dataclass(frozen=True)
class StudyFamilies:
    """The components of a study that hold a system, and the solvable families proved to."""

    study: str
    components: tuple[str, ...]
    solvable: tuple[str, ...]


Stored = TypeVar("Stored", bound=Record)
# A generator is read when it is first needed: most systems fail the first one.
_generator = cache(read_polynomial)
# One system is put to the test of many families.
_coefficients = lru_cache(maxsize=1)(named_coefficients)


def _vanish(ideal: GeneratorsRecord | FamilyRecord, system: System, degree: int) -> bool:
    coefficients = _coefficients(system, degree)
    point = [coefficients[name] for name in ideal.variables]
    generators = (_generator(text, ideal.variables) for text in ideal.generators)
    if all(map(is_constant, point)):
        numbers = list(map(as_rational, point))
        return not any(generator(*numbers) for generator in generators)
    # Dropping terms is far cheaper than putting polynomials into them.
    zeros = {place: 0 for place, value in enumerate(point) if not value}
    values = (g.subs(zeros).compose(*point, ctx=system.ring) for g in generators)
    return not any(map(system.coefficients.reduce, values) if system.is_algebraic else values)


def _stored(kind: type[Stored], path: Path) -> Stored:
    """A study's file. A run removes the old one before it writes the new one."""
    try:
        return kind.read(path)
    except (InputError, OSError):
        if path.exists():
            raise
    study = path.parent
    command = shlex.join(["eigenvariety", "run", "--study", study.name, "--out", str(study.parent)])
    raise InputError(
        f"{path} is missing, and solve reads the families from it. "
        f"If a run is rebuilding it, wait for that; otherwise rebuild it with: {command}"
    )


@cache
def _family(path: Path) -> GeneratorsRecord:
    return _stored(GeneratorsRecord, path)


@cache
def _families(path: Path) -> tuple[FamilyRecord, ...]:
    return _stored(Families, path).components


def families_of(system: System, study: Path | None = None) -> tuple[str, ...]:
    """Which of L, Q and X hold the system; none does above degree 2.

    Moving the origin keeps each family's equations, so constant terms play no part.
    """
    if system.dimension != 2 or system.degree > 2:
        return ()
    study = study or resources.home() / "results" / "linear"
    return tuple(name for name in FAMILIES if _vanish(_family(study / f"{name}.json"), system, 2))


def components_of(system: System) -> tuple[Component, ...]:
    """The components of the quadratic-rational variety that hold a system."""
    if system.dimension != 2 or system.degree > 2:
        return ()
    entries = _families(resources.home() / "results" / "quadratic" / "components.json")
    verdicts = {entry.name: is_member(system, 2, entry) for entry in entries}
    return tuple(
        Component(name, verdict is True)
        for name, verdict in verdicts.items()
        if verdict is not False
    )


def solvable_families_of(system: System, components: Sequence[Component]) -> tuple[str, ...]:
    """The solvable families of the quadratic-rational variety that hold a system.

    Each lies in one of the components, so a system in none of those needs no test.
    """
    return _holding(system, 2, "quadratic", SOLVABLE_FILES[2]) if components else ()


def _holding(system: System, degree: int, study: str, file: str) -> tuple[str, ...]:
    families = _families(resources.home() / "results" / study / file)
    return tuple(family.name for family in families if is_member(system, degree, family))


def study_families_of(system: System) -> StudyFamilies | None:
    """For a planar cubic system, or one of degree at most 2 in three variables."""
    if system.dimension == 2 and system.degree == 3:
        study, degree = "cubic", 3
    elif system.dimension == 3 and system.degree <= 2:
        study, degree = "three-variable", 2
    else:
        return None
    components = _holding(system, degree, study, "components.json")
    file = SOLVABLE_FILES[system.dimension]
    solvable = _holding(system, degree, study, file) if components else ()
    return StudyFamilies(study, components, solvable)


def is_member(system: System, degree: int, family: FamilyRecord) -> bool | None:
    """Whether a system lies in a family of systems of this degree. None is undecided."""
    if family.adapted:
        equations = [_generator(text, family.variables) for text in family.adapted]
        return adapted_directions(system, equations) > 0
    if not _vanish(family, system, degree):
        return False
    if family.zero_set:
        moved = with_double_root(system)
        members = (replace(family, generators=part) for part in family.zero_set.members)
        return moved is None or any(_vanish(part, moved, 2) for part in members)
    if family.complete or (family.membership and passes(system, family.membership.cases)):
        return True
    return False if family.membership and family.membership.exact else None
