"""Which files of an output folder a run wrote. No other file is ever removed or overwritten.

The evidence is a recorded checksum, or else the way the file starts, which survives a fresh clone
and a deleted ``.work``.
``make clean`` runs this module before anything is installed, so it needs only the standard library.
"""

import hashlib
import json
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from eigenvariety.errors import InputError
from eigenvariety.formats.seal import is_sealed
from eigenvariety.workflow.folder import IGNORE_EVERYTHING, PROVENANCE, OutputFolder

_STAMP = rb'\s*\{\s*"format":\s*"eigenvariety\.'
_OWN_REPORT = rb"<!DOCTYPE html>.*<title>Rational Koopman eigenfunctions: your studies</title>"
# How the files start that nothing but a run writes.
_ONLY_A_RUNS = re.compile(
    _STAMP + rb'(study|provenance|claims|formulas|examples)"'
    rb"|# Study `[^`]+`\s+Written by `eigenvariety run "
    # Release 0.1.0 did not seal these two.
    rb"|# The paper's five examples\s+## "
    rb"|# General eigenpairs\s+Derived from the ideals in "
    rb"|<!DOCTYPE html>.*<title>Rational Koopman eigenfunctions: an audit</title>|" + _OWN_REPORT,
    re.DOTALL,
)
# Other commands write such documents and figures too, and a damaged file may have no text left.
_PERHAPS_A_RUNS = re.compile(
    _STAMP + rb"|<\?xml .*<dc:format>image/svg\+xml</dc:format>\s*</cc:Work>|[\s{}]*\Z", re.DOTALL
)
_WITNESSES = ("study.json", "README.md", PROVENANCE, "examples.json")
_LOG = re.compile(rb"\S+: eigenvariety\.\S+\n|Using workflow specific profile |\Z")
_LOCK = re.compile(rb"\d*\Z")
# What file browsers, editors and NFS leave in any folder. No file of a run has such a name.
_LITTER = re.compile(r"\.DS_Store|\._.*|\.directory|Thumbs\.db|desktop\.ini|\.nfs\w+|\..*\.sw.|.*~")
_HEAD_BYTES = 4096
_WAY_OUT = "move it away, or choose another output folder"


def _head(path: Path) -> bytes | None:
    """The start of a plain file. A run makes no links, so a link has none."""
    if path.is_symlink() or not path.is_file():
        return None
    with suppress(OSError), path.open("rb") as file:
        return file.read(_HEAD_BYTES)
    return None


def _without_litter(paths: Iterable[Path]) -> list[Path]:
    return [path for path in paths if not _LITTER.fullmatch(path.name)]


def _starts_like(pattern: re.Pattern[bytes], path: Path) -> bool:
    head = _head(path)
    return head is not None and bool(pattern.match(head))


def _listed(record: Path, key: str, name: str) -> str | None:
    """The checksum that a receipt or a provenance gives for a file."""
    try:
        return json.loads(record.read_bytes())[key][name]
    except (OSError, ValueError, KeyError, TypeError):
        return None


def _bears_our_mark(folder: OutputFolder, path: Path, top: str) -> bool:
    return _starts_like(_ONLY_A_RUNS, path) or (
        _starts_like(_PERHAPS_A_RUNS, path)
        and (
            top == folder.work.name
            or (folder.receipts / top).is_dir()
            or any(_starts_like(_ONLY_A_RUNS, folder.root / top / name) for name in _WITNESSES)
        )
    )


def is_ours(folder: OutputFolder, path: Path) -> bool:
    """Whether a run wrote the file that stands in the place of a result."""
    if _head(path) is None:
        return False
    name = folder.name_of(path)
    top, _, result = name.partition("/")
    described = _listed(folder.root / top / PROVENANCE, "results", result)
    # People add notes to a README, so its mark counts only where no checksum is known.
    if _bears_our_mark(folder, path, top) and not (described and result == "README.md"):
        return True
    known = {described, *(_listed(r, "outputs", name) for r in folder.receipts.glob("*/*.done"))}
    data = path.read_bytes()
    if is_sealed(data):
        return True
    # Git may have changed the ends of the lines.
    return any(hashlib.sha256(d).hexdigest() in known for d in (data, data.replace(b"\r", b"")))


def is_own_report(path: Path) -> bool:
    """Whether the file is a report on a user's studies, without the paper's audit."""
    return _starts_like(re.compile(_OWN_REPORT, re.DOTALL), path)


def has_our_state(folder: OutputFolder) -> bool:
    """Whether ``.work`` is a run's. A run makes the lock first, and the .gitignore next."""
    if not os.path.lexists(folder.lock_file):
        return any(map(is_state, folder.receipts.glob("*/*.done")))
    ignore = _head(folder.work / ".gitignore")
    return _starts_like(_LOCK, folder.lock_file) and (
        ignore in (IGNORE_EVERYTHING, b"")
        or _without_litter(folder.work.iterdir()) == [folder.lock_file]
    )


def require_folder(path: Path) -> None:
    """Raise if something else stands where this folder, or one above it, must go."""
    for place in (path, *path.parents):
        if os.path.lexists(place) and not place.is_dir():
            raise InputError(f"{place} is not a folder, and the run needs one; {_WAY_OUT}")


def require_ours(folder: OutputFolder, paths: Iterable[Path]) -> None:
    """Raise unless a run can write each path, and keep its state, with no loss to the user."""
    require_folder(folder.work)
    if (
        folder.work.exists()
        and _without_litter(folder.work.iterdir())
        and not has_our_state(folder)
    ):
        raise InputError(f"{folder.work} was not made by a run of eigenvariety; {_WAY_OUT}")
    for path in paths:
        require_folder(path.parent)
        if os.path.lexists(path) and not is_ours(folder, path):
            raise InputError(
                f"{path} is not as a run of eigenvariety wrote it, and the run would replace it; "
                f"{_WAY_OUT}"
            )


def is_log(path: Path) -> bool:
    return path.suffix == ".log" and _starts_like(_LOG, path)


def is_state(path: Path) -> bool:
    """Whether a file of ``.work`` is a receipt, an intermediate document or a log."""
    return is_log(path) or _starts_like(re.compile(_STAMP), path)


def logs_folder(folder: OutputFolder) -> Path:
    """``logs``, unless anything there is the user's. Then the logs go into ``.work``."""
    logs = folder.root / "logs"
    ignore = logs / ".gitignore"
    ours = not os.path.lexists(logs) or (
        _head(ignore) == IGNORE_EVERYTHING
        and all(
            path == ignore or is_log(path) or (path.is_dir() and not path.is_symlink())
            for path in _without_litter(logs.rglob("*"))
        )
    )
    return logs if ours else folder.work / "logs"
