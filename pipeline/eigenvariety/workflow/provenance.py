"""Writes how a study was computed, and keeps the account in its folder true.

Every run writes its own provenance among its intermediate files. The one in the study's folder
stays while the results are the bytes that it lists, so a run that agrees changes no committed file.
"""

import os
import platform
import sys
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path

from eigenvariety import __version__
from eigenvariety.errors import InputError
from eigenvariety.formats.files import write_atomic
from eigenvariety.formats.provenance import Hardware, Provenance
from eigenvariety.studies.study import read_study
from eigenvariety.workflow.folder import PROVENANCE, OutputFolder
from eigenvariety.workflow.receipts import Receipt, checksum
from eigenvariety.workflow.supervisor import MIB


def _versions(receipts: Sequence[Receipt]) -> dict[str, str]:
    from importlib.metadata import distributions

    versions = {"eigenvariety": __version__, "python": platform.python_version()}
    for receipt in receipts:
        versions |= receipt.versions
    for library in ("numpy", "snakemake"):
        if installed := next(iter(distributions(name=library)), None):
            versions[library] = installed.version
    return versions


def _processor() -> str:
    if sys.platform == "linux":
        with Path("/proc/cpuinfo").open(encoding="utf-8") as lines:
            for line in lines:
                if line.startswith("model name"):
                    return line.partition(":")[2].strip()
    return platform.machine()


def _hardware() -> Hardware:
    return Hardware(
        system=f"{platform.system()} {platform.machine()}",
        processor=_processor(),
        cores=os.cpu_count(),
        memory_mib=os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") // MIB,
    )


def _receipts_behind(folder: OutputFolder, study: str, results: Sequence[Path]) -> list[Receipt]:
    """The receipts of the study's jobs that led to the results, each after those it read from."""
    writer: dict[str, Receipt] = {}
    for path in sorted((folder.receipts / study).glob("*.done"), key=os.path.getmtime):
        try:
            receipt = Receipt.read(path)
        except InputError:
            continue  # Left by another release, for a job that the study no longer has.
        if all(checksum(folder.root / name) == sum_ for name, sum_ in receipt.outputs.items()):
            writer |= dict.fromkeys(receipt.outputs, receipt)
    found: list[Receipt] = []

    def visit(name: str) -> None:
        if (receipt := writer.get(name)) and receipt not in found:
            for earlier in receipt.inputs:
                visit(earlier)
            found.append(receipt)

    for path in results:
        visit(folder.name_of(path))
    return found


def _read(path: Path) -> Provenance | None:
    try:
        return None if path.is_symlink() else Provenance.read(path)
    except InputError:
        return None


def record(*, study: Path, results: Sequence[Path], latest: Path, kept: Path) -> None:
    """The job. ``kept`` gets the provenance of the first run that produced these very bytes."""
    question, folder = read_study(study), OutputFolder(study.parent.parent)
    receipts = _receipts_behind(folder, question.name, results)
    versions = _versions(receipts)
    provenance = Provenance(
        study=question.name,
        method=question.method,
        backend="macaulay2" if "macaulay2" in versions else "flint",
        finished=datetime.now(UTC).isoformat(timespec="seconds"),
        versions=versions,
        hardware=_hardware(),
        jobs=tuple(receipt.cost for receipt in receipts),
        results={path.relative_to(study.parent).as_posix(): checksum(path) for path in results},
    )
    provenance.write(latest)
    stored = study.with_name(PROVENANCE)
    earlier = _read(stored)
    still_true = earlier and earlier.results == provenance.results
    write_atomic(kept, (stored if still_true else latest).read_bytes())


def withdraw_outdated(folder: OutputFolder, arriving: Mapping[str, str]) -> None:
    """Remove each provenance that does not list these new results, given with their checksums."""
    for name, written in arriving.items():
        study, _, result = name.partition("/")
        if not result or result == PROVENANCE or study == folder.work.name:
            continue
        for path in (folder.root / study / PROVENANCE, folder.intermediates / study / PROVENANCE):
            if (provenance := _read(path)) and (provenance.results or {}).get(result) != written:
                path.unlink(missing_ok=True)
