"""Where the workflow and the shipped results are, in a checkout or in an installed wheel."""

import os
from functools import cache
from pathlib import Path

from eigenvariety.errors import InputError

_PACKAGE = Path(__file__).resolve().parent
# A damaged study is still the user's own, so any of these marks its folder.
_OF_A_STUDY = ("study.json", "components.json", "certificates")


@cache
def home() -> Path:
    """The folder that holds Snakefile, config.yaml, m2/, pipeline/rules/ and results/."""
    bundle = _PACKAGE / "_bundle"
    return bundle if bundle.is_dir() else _PACKAGE.parent.parent


SNAKEFILE = str(home() / "Snakefile")
CONFIG = home() / "config.yaml"


def _shipped_studies() -> dict[str, Path]:
    return {path.parent.name: path.parent for path in sorted(home().glob("results/*/study.json"))}


def find_study(source: Path | str) -> Path | None:
    """The folder of a study: the one at this path, or else the shipped one of this name."""
    if any(os.path.lexists(Path(source, name)) for name in _OF_A_STUDY):
        return Path(source)
    return _shipped_studies().get(str(source))


def study_folder(source: Path | str) -> Path:
    if folder := find_study(source):
        return folder
    names = ", ".join(_shipped_studies())
    raise InputError(
        f"{source} is neither a study's folder, such as results/linear, "
        f"nor a shipped study ({names})"
    )


def find_file(source: str) -> Path | None:
    """The file at this path, the components of this study, or ``NAME/FILE`` of a shipped study."""
    path = Path(source)
    if os.path.lexists(path) and not path.is_dir():
        return path
    if folder := find_study(source):
        return folder / "components.json"
    name, _, result = source.partition("/")
    folder = None if os.path.lexists(name) else find_study(name)
    return folder / result if folder and (folder / result).is_file() else None
