"""Receipts: the record that a job ran, on exactly which inputs, source code and libraries.

File times cannot tell a finished run from a fresh clone, and Snakemake does not see imported
modules. So each job ends by writing a receipt with checksums, and a job whose receipt no longer
holds is run again.
"""

import hashlib
import subprocess
import sys
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import flint

from eigenvariety import resources
from eigenvariety.errors import InputError
from eigenvariety.formats.provenance import Cost
from eigenvariety.formats.records import Record
from eigenvariety.workflow.folder import OutputFolder

PACKAGE = Path(resources.__file__).resolve().parent
_STARTED = time.time()


@dataclass(frozen=True, kw_only=True)
class Receipt(Record):
    KIND = "receipt"
    VERSION = 1

    # A checksum of the job's function and parameters. The next three hold one for each file.
    task: str
    inputs: dict[str, str]
    outputs: dict[str, str]
    sources: dict[str, str]
    versions: dict[str, str]
    cost: Cost


def checksum(path: Path) -> str:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except OSError:
        return "missing"


def checksums(folder: OutputFolder, paths: Iterable[Path]) -> dict[str, str]:
    return {folder.name_of(path): checksum(path) for path in paths}


@cache
def versions(backend: object) -> dict[str, str]:
    """The versions of the programs that do a job's algebra."""
    found = {"python-flint": flint.__version__, "flint": flint.__FLINT_VERSION__}
    if backend == "macaulay2":
        answer = subprocess.run(["M2", "--version"], capture_output=True, text=True, check=False)
        found["macaulay2"] = answer.stdout.strip()
    return found


def _data_files(folder: Path) -> Iterator[Path]:
    """The templates and tables that lie beside the modules of one package."""
    for path in folder.iterdir():
        if path.suffix == ".py" or path.name.startswith((".", "_")):
            continue
        if path.is_file():
            yield path
        elif path.is_dir() and not (path / "__init__.py").exists():
            yield from _data_files(path)


def _source_path(source: str) -> Path:
    """A source is a file of the package, or else a shipped one such as ``m2/saturate.m2``."""
    return (PACKAGE.parent if source.startswith(f"{PACKAGE.name}/") else resources.home()) / source


def sources_used(declared: Iterable[str]) -> dict[str, str]:
    """Checksums of the declared sources, the modules imported so far, and the data beside those."""
    modules = {
        PACKAGE / Path(module.__file__).relative_to(Path(resources.__file__).parent)
        for name, module in list(sys.modules.items())
        if name.partition(".")[0] == PACKAGE.name and module.__file__
    }
    files = modules.union(*map(_data_files, {module.parent for module in modules}))
    sources = {path.relative_to(PACKAGE.parent).as_posix() for path in files}.union(declared)
    return {
        source: "edited during the job"
        if _STARTED < _source_path(source).stat().st_mtime <= time.time()
        else checksum(_source_path(source))
        for source in sorted(sources)
    }


class Receipts:
    """The receipts of a folder, checked against its files as they are when first read."""

    def __init__(self, folder: OutputFolder) -> None:
        self._folder = folder
        self._checksum = cache(checksum)

    def holding(self, job: str) -> Receipt | None:
        """The job's receipt, if none of its files and sources has changed."""
        try:
            receipt = Receipt.read(self._folder.receipt(job))
        except InputError:
            return None
        files = receipt.inputs | receipt.outputs
        expected = {self._folder.root / name: written for name, written in files.items()}
        expected |= {_source_path(name): written for name, written in receipt.sources.items()}
        holds = all(self._checksum(path) == written for path, written in expected.items())
        return receipt if holds else None
