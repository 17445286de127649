"""Receipts: the record that a job ran, and on exactly which inputs and source code.

File times cannot tell a finished run from a fresh clone, and Snakemake does not see imported
modules. So each job ends by writing a receipt with checksums, and each run starts by setting aside
the receipts that no longer hold. Snakemake then reruns the jobs whose receipt is missing.
"""

import hashlib
import os
import sys
import time
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from eigenvariety import resources
from eigenvariety.errors import InputError
from eigenvariety.formats.files import read_json
from eigenvariety.workflow.folder import OutputFolder

KIND = "receipt"
PACKAGE = Path(resources.__file__).resolve().parent
_STARTED = time.time()


def checksum(path: Path) -> str | None:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except OSError:
        return None


def checksums(folder: OutputFolder, paths: Iterable[Path]) -> dict[str, str | None]:
    """Checksums by path relative to the folder, so that the folder can be moved."""
    root = folder.root.resolve()
    return {os.path.relpath(path.resolve(), root): checksum(path) for path in paths}


def _source_files(source: str) -> Iterator[Path]:
    """The files of a part of the package (``eigenvariety.algebra``) or of a shipped path."""
    package, _, part = source.partition(".")
    if package != PACKAGE.name:
        place = resources.home() / source
    else:
        place = PACKAGE / part if (PACKAGE / part).is_dir() else PACKAGE / f"{part}.py"
    for path in sorted(place.rglob("*")) if place.is_dir() else [place]:
        if path.is_file() and path.parent.name != "__pycache__" and not path.name.startswith("."):
            yield path


def _source_checksum(source: str) -> str:
    listing = "".join(f"{path.name} {checksum(path)}\n" for path in _source_files(source))
    return hashlib.sha256(listing.encode()).hexdigest()


def sources_used(declared: Iterable[str]) -> dict[str, str]:
    """Checksums of the declared sources, and of each part of the package imported so far."""
    imported = {
        ".".join(name.split(".")[:2]) for name in sys.modules if name.startswith(f"{PACKAGE.name}.")
    }
    return {
        source: "edited during the job"
        if any(_STARTED < path.stat().st_mtime <= time.time() for path in _source_files(source))
        else _source_checksum(source)
        for source in sorted(imported.union(declared))
    }


def read_receipt(path: Path) -> dict[str, Any]:
    return read_json(path, KIND)


def set_aside_stale(folder: OutputFolder) -> None:
    """Rename each receipt that no longer holds, and restore each that holds again."""
    of_file, of_source = cache(checksum), cache(_source_checksum)

    def holds(path: Path) -> bool:
        try:
            receipt = read_receipt(path)
            files = {**receipt["inputs"], **receipt["outputs"]}
            return all(of_file(folder.root / name) == sum_ for name, sum_ in files.items()) and all(
                of_source(name) == sum_ for name, sum_ in receipt["sources"].items()
            )
        except (InputError, KeyError):
            return False

    for path in sorted(folder.receipts.rglob("*.stale")):
        if not path.with_suffix(".done").exists():
            path.replace(path.with_suffix(".done"))
    for path in sorted(folder.receipts.rglob("*.done")):
        if not holds(path):
            path.replace(path.with_suffix(".stale"))
