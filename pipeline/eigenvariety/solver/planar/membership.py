"""The families that a system lies in, by the equations that the pipeline derived and stored."""

import shlex
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from flint import fmpq

from eigenvariety import resources
from eigenvariety.errors import InputError
from eigenvariety.formats.files import read_json
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly, read_polynomial

FAMILIES = ("L", "Q", "X")


@dataclass(frozen=True)
class Component:
    """A component of the quadratic-rational variety whose stored equations a system satisfies."""

    name: str
    complete: bool  # if not, the equations are only necessary conditions

    @property
    def membership(self) -> str:
        return "lies in it" if self.complete else "necessary conditions hold"


class _Equations:
    """Parses each generator when it is first needed: most systems fail the first one."""

    def __init__(self, document: dict[str, Any]) -> None:
        self.document = document
        self._parsed: list[Poly] = []

    def hold_at(self, coefficients: dict[str, fmpq]) -> bool:
        variables = self.document["variables"]
        point = [coefficients[name] for name in variables]
        for place, text in enumerate(self.document["generators"]):
            if place == len(self._parsed):
                self._parsed.append(read_polynomial(text, variables))
            if self._parsed[place](*point):
                return False
        return True


def _stored(path: Path, kind: str) -> dict[str, Any]:
    """A study's file. A run removes the old one before it writes the new one."""
    try:
        return read_json(path, kind)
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
def _family(path: Path) -> _Equations:
    return _Equations(_stored(path, "ideal"))


@cache
def _components(path: Path) -> list[_Equations]:
    return [_Equations(entry) for entry in _stored(path, "components")["components"]]


def _coefficients(system: System) -> dict[str, fmpq]:
    """The paper's a0 to a5 and b0 to b5, for a system of degree at most 2."""
    return {
        f"{letter}{k}": rate[monomial.monomial(0)]
        for letter, rate in zip("ab", system.field, strict=True)
        for k, monomial in enumerate(system.monomials(2))
    }


def families_of(system: System, study: Path | None = None) -> tuple[str, ...]:
    """Which of L, Q and X hold the system; none does above degree 2.

    Moving the origin keeps each family's equations, so constant terms play no part.
    """
    if system.degree > 2:
        return ()
    study = study or resources.home() / "results" / "linear"
    point = _coefficients(system)
    return tuple(name for name in FAMILIES if _family(study / f"{name}.json").hold_at(point))


def components_of(system: System) -> tuple[Component, ...]:
    """The components of the quadratic-rational variety whose stored equations hold."""
    if system.degree > 2:
        return ()
    point = _coefficients(system)
    return tuple(
        Component(equations.document["name"], equations.document["complete"])
        for equations in _components(resources.home() / "results" / "quadratic" / "components.json")
        if equations.hold_at(point)
    )
