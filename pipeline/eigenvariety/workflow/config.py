"""The config, parsed once into studies and limits."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eigenvariety import resources
from eigenvariety.errors import InputError, suggestion
from eigenvariety.odes import Ansatz, System, generic_system
from eigenvariety.studies.methods import Saturation, method_of
from eigenvariety.studies.study import Study
from eigenvariety.syntax.odes import read_system
from eigenvariety.workflow.config_file import (
    ConfigFile,
    KeyPath,
    merged,
    read_config_file,
)

# Folders of the output that are not studies.
RESERVED_NAMES = ("audit", "examples", "formulas", "logs", "report", "report.html", "studies.html")
MAX_VARIABLES = 4
# The excluded locus walks through every stratum of the parameters, so it is costly for many.
EXCLUDED_LOCUS_PARAMETERS = 4
# The answer does not need its certificates, so a run waits longer only if the config says so.
CERTIFY_SECONDS = 120.0
_BUILT_IN_LIMITS = {"time": 3600.0, "memory": 8192.0}
_SECONDS = {"": 1, "ms": 1e-3, "s": 1, "sec": 1, "second": 1, "m": 60, "min": 60, "minute": 60}
_SECONDS |= {"h": 3600, "hr": 3600, "hour": 3600, "d": 86400, "day": 86400}
_MIB: dict[str, float] = {"m": 1, "mib": 1, "g": 2**10, "gib": 2**10, "tib": 2**20}
_MIB |= {"mb": 1e6 / 2**20, "gb": 1e9 / 2**20, "tb": 1e12 / 2**20}
_QUANTITIES: dict[str, tuple[dict[str, float], str]] = {
    "time": (_SECONDS, "a time above zero, such as 30 s, 10 min or 2 h"),
    "memory": (_MIB, "a size above zero, such as 512 MiB or 4 GiB"),
}


@dataclass(frozen=True)
class Config:
    # The files that it was read from.
    name: str
    backend: str
    default: tuple[str, ...]
    studies: dict[str, Study]
    limits: dict[tuple[str | None, str, str], float]

    def limit(self, study: str | None, stage: str, kind: str) -> float:
        """A job's "time" in seconds or "memory" in MiB; the study's own limits come first."""
        keys = [(owner, key, kind) for owner in (study, None) for key in (stage, "default")]
        key = next((key for key in keys if key in self.limits), None)
        limit = self.limits[key] if key else _BUILT_IN_LIMITS[kind]
        is_capped = (stage, kind) == ("certify", "time") and not (key and key[1] == stage)
        return min(limit, CERTIFY_SECONDS) if is_capped else limit


def default_config_path() -> Path:
    """``config.yaml`` in the current folder, or else the one that ships with the package."""
    here = Path("config.yaml")
    return here if here.is_file() else resources.CONFIG


def load_config(path: Path) -> Config:
    return config_of(read_config_file(path))


def config_of(*layers: ConfigFile) -> Config:
    source = merged(layers)
    data = source.data
    studies = {name: _study(source, name) for name in data["studies"]}
    for name in data.get("default", []):
        if name not in studies:
            raise source.error(["default"], f"no study `{name}`; {suggestion(name, studies)}")
    limits = _limits(source, None, (), data)
    for name, entry in data["studies"].items():
        limits |= _limits(source, name, ("studies", name), entry)
    default = tuple(data.get("default", studies))
    return Config(source.name, data.get("backend", "auto"), default, studies, limits)


def _limits(
    source: ConfigFile, study: str | None, place: KeyPath, entry: dict[str, Any]
) -> dict[tuple[str | None, str, str], float]:
    limits = {}
    for stage, values in entry.get("limits", {}).items():
        for kind, value in values.items():
            units, expected = _QUANTITIES[kind]
            match = re.fullmatch(r"(\d{1,9}(?:\.\d+)?) *([a-z]*)", str(value).strip().lower())
            unit = match and (units.get(match[2]) or units.get(match[2].removesuffix("s")))
            if not match or not unit or not float(match[1]):
                message = f"`{value}` is not allowed; give {expected}"
                raise source.error((*place, "limits", stage, kind), message)
            limits[study, stage, kind] = float(match[1]) * unit
    return limits


def _typed_family(text: str, parameters: list[str] | None) -> System:
    try:
        return read_system(text, parameters)
    except InputError as refusal:
        # These load sympy, which a polynomial family can do without.
        from eigenvariety.solver.models.reading import from_text
        from eigenvariety.studies.darboux.rational import rational_system

        typed = from_text(text, parameters, "t", refusal)
        assert typed.model, "a text that is no model is refused"
        return rational_system(typed.model, typed.system.parameters)


def _family(source: ConfigFile, place: KeyPath, entry: dict[str, Any]) -> System:
    family = entry["family"]
    if isinstance(family, dict):
        if "parameters" in entry:
            message = "a generic family names its own parameters; remove this key"
            raise source.error((*place, "parameters"), message)
        variables, degree = int(family.get("variables", 2)), int(family["degree"])
        return generic_system(variables, degree, constants=family.get("constants", False))
    try:
        text = family if isinstance(family, str) else ";\n".join(family)
        system = _typed_family(text, entry.get("parameters"))
        if system.dimension > MAX_VARIABLES:
            count = system.dimension
            raise InputError(f"a family has at most {MAX_VARIABLES} variables, not {count}")
        if not system.parameters:
            raise InputError("the family has no parameter; `eigenvariety solve` takes a single ODE")
    except InputError as error:
        raise source.error((*place, "family"), str(error)) from None
    return system


def _study(source: ConfigFile, name: str) -> Study:
    place, entry = ("studies", name), source.data["studies"][name]
    if not re.fullmatch(r"\w[\w.-]{0,63}", name):
        message = "a study's name is a folder's name: use letters, digits, `-` and `_`"
        raise source.error(place, message)
    others = [other.lower() for other in source.data["studies"] if other != name]
    if name.lower() in (*RESERVED_NAMES, *others):
        raise source.error(place, f"the folder `{name}` holds other results; choose another name")
    family, ansatz = _family(source, place, entry), entry["ansatz"]
    degrees = ansatz if isinstance(ansatz, list) else [ansatz["numerator"], ansatz["denominator"]]
    if not any(degrees):
        message = "a constant is never an eigenfunction; raise one of the degrees"
        raise source.error((*place, "ansatz"), message)
    count = int(entry.get("eigenfunctions", 1))
    if count > family.dimension:
        message = f"no more can be independent than the family has variables: {family.dimension}"
        raise source.error((*place, "eigenfunctions"), message)
    few = len(family.parameters) <= EXCLUDED_LOCUS_PARAMETERS
    study = Study(
        name=name,
        ansatz=Ansatz(family, int(degrees[0]), int(degrees[1]), count),
        method=entry.get("method", Saturation.name),
        singular=entry.get("singular", True),
        excluded_locus=entry.get("excluded_locus", few),
        first_integrals=entry.get("find") == "first-integrals",
    )
    if refusal := method_of(study).refusal():
        raise source.error((*place, refusal.key), refusal.reason)
    return study
