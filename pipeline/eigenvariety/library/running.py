"""``run_study``: ``eigenvariety run`` for one study, from Python."""

import re
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import yaml

from eigenvariety.errors import CheckFailed, InputError, LimitReached
from eigenvariety.formats.files import write_atomic
from eigenvariety.library.results import StudyResult, load_study
from eigenvariety.studies.methods import Cells, Darboux
from eigenvariety.workflow.config import config_of, load_config
from eigenvariety.workflow.config_file import ConfigFile, given_config


def run_study(
    family: str | Sequence[str] | Mapping[str, Any] | None = None,
    ansatz: Sequence[int] | Mapping[str, int] | None = None,
    *,
    config: Path | str | None = None,
    name: str | None = None,
    out: Path | str | None = None,
    backend: str = "flint",
    cores: int | None = None,
    **options: Any,
) -> StudyResult:
    """Run a study and load its results: of a family and an ansatz, or ``name`` from a config.

    The ``options`` are the other keys of a study in a config, but the method defaults to darboux,
    or to cells for an ansatz within (2, 1). If only one of those two takes the study, it is
    that one. With ``out``, the files are kept in that folder, and a second call resumes from them.
    """
    with TemporaryDirectory() as scratch:
        if config is None:
            if family is None or ansatz is None:
                raise InputError("give a family and an ansatz, such as (2, 0), or a config")
            name, config = name or "family", Path(scratch) / "config.yaml"
            entry = {"family": family, "ansatz": ansatz, **options}
            _write_config(config, name, entry)
        elif family is not None or ansatz is not None or options:
            raise InputError("a config describes its studies; give no family or option beside it")
        name = name or _only_study(Path(config))
        folder = Path(scratch) / "results" if out is None else Path(out)
        flags = {"config": config, "study": name, "out": folder, "backend": backend, "cores": cores}
        _run([f"--{flag}={value}" for flag, value in flags.items() if value is not None])
        return load_study(folder / name)


def _write_config(path: Path, name: str, entry: Mapping[str, Any]) -> None:
    """A fault is reported without its place in a file that nobody sees."""
    try:
        source = _source(name, {"method": _default_method(name, entry), **entry})
        config_of(source)
    except InputError as error:
        place = rf"^studies\.{re.escape(name)}[.:] ?"
        raise InputError(re.sub(place, "", str(error))) from None
    write_atomic(path, yaml.safe_dump(source.data, allow_unicode=True))


def _default_method(name: str, entry: Mapping[str, Any]) -> str:
    """Darboux lists the invariants of every cofactor. A small ansatz needs few of them."""
    taken = {}
    for method in (Cells.name, Darboux.name):
        with suppress(InputError):
            taken[method] = config_of(_source(name, {**entry, "method": method})).studies[name]
    if Darboux.name not in taken:
        return Cells.name
    ansatz = taken[Darboux.name].ansatz
    is_low = sorted([ansatz.numerator, ansatz.denominator], reverse=True) < [2, 2]
    return Cells.name if is_low and Cells.name in taken else Darboux.name


def _source(name: str, entry: Mapping[str, Any]) -> ConfigFile:
    return given_config("", {"studies": {name: entry}})


def _only_study(config: Path) -> str:
    name, *others = load_config(config).default
    if others:
        raise InputError(f"{config} has several studies; name one of {', '.join([name, *others])}")
    return name


def _run(flags: Sequence[str]) -> None:
    """In a process of its own: a run forks, which is not safe among a notebook's threads."""
    command = [sys.executable, "-m", "eigenvariety", "run", *flags]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if done.returncode:
        kinds = {kind.exit_code: kind for kind in (InputError, LimitReached)}
        message = done.stderr.strip().removeprefix("eigenvariety: ")
        raise kinds.get(done.returncode, CheckFailed)(message)
