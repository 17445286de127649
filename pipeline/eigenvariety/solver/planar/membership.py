"""The families that a system lies in, by the equations that the pipeline derived and stored."""

import shlex
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TypeVar

from eigenvariety import resources
from eigenvariety.errors import InputError
from eigenvariety.formats.ideal_file import ComponentsKind, GeneratorsRecord
from eigenvariety.formats.records import Record
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly, read_polynomial
from eigenvariety.polynomials.terms import exponents_through

FAMILIES = ("L", "Q", "X")


@dataclass(frozen=True)
class Component:
    """A component of the quadratic-rational variety whose stored equations a system satisfies."""

    name: str
    complete: bool  # if not, the equations are only necessary conditions

    @property
    def membership(self) -> str:
        return "lies in it" if self.complete else "necessary conditions hold"


@dataclass(frozen=True)
class _StoredComponent:
    """What is needed here of an entry in the quadratic study's components.json."""

    name: str
    complete: bool
    variables: tuple[str, ...]
    generators: tuple[str, ...]


@dataclass(frozen=True)
class _StoredComponents(ComponentsKind):
    components: tuple[_StoredComponent, ...]


Stored = TypeVar("Stored", bound=Record)
# A generator is read when it is first needed: most systems fail the first one.
_generator = cache(read_polynomial)


def _vanish(ideal: GeneratorsRecord | _StoredComponent, coefficients: dict[str, Poly]) -> bool:
    point = [coefficients[name] for name in ideal.variables]
    generators = (_generator(text, ideal.variables) for text in ideal.generators)
    return not any(g.compose(*point, ctx=point[0].context()) for g in generators)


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
def _components(path: Path) -> tuple[_StoredComponent, ...]:
    return _stored(_StoredComponents, path).components


def _coefficients(system: System) -> dict[str, Poly]:
    """The paper's a0 to a5 and b0 to b5, up to a common factor, which no equation minds."""
    return {
        f"{letter}{k}": system.coefficients_of(rate).get(exponents, 0 * rate)
        for letter, rate in zip("ab", system.field, strict=True)
        for k, exponents in enumerate(exponents_through(2, 2))
    }


def families_of(system: System, study: Path | None = None) -> tuple[str, ...]:
    """Which of L, Q and X hold the system; none does above degree 2.

    Moving the origin keeps each family's equations, so constant terms play no part.
    """
    if system.dimension != 2 or system.degree > 2:
        return ()
    study = study or resources.home() / "results" / "linear"
    point = _coefficients(system)
    return tuple(name for name in FAMILIES if _vanish(_family(study / f"{name}.json"), point))


def components_of(system: System) -> tuple[Component, ...]:
    """The components of the quadratic-rational variety whose stored equations hold."""
    if system.dimension != 2 or system.degree > 2:
        return ()
    point = _coefficients(system)
    return tuple(
        Component(entry.name, entry.complete)
        for entry in _components(resources.home() / "results" / "quadratic" / "components.json")
        if _vanish(entry, point)
    )
