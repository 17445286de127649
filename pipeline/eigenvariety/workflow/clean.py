"""``make clean``: forgets which jobs are done. The results stay, and so does every user's file."""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from eigenvariety.errors import InputError
from eigenvariety.workflow.folder import IGNORE_EVERYTHING, OutputFolder
from eigenvariety.workflow.ownership import has_our_state, is_log, is_state


def _sweep(top: Path, is_ours: Callable[[Path], bool], *markers: Path) -> None:
    """Remove our files and the folders that this empties. The markers go if nothing else stays."""
    for path in [path for path in top.rglob("*") if is_ours(path)]:
        path.unlink()
        with suppress(OSError):
            for parent in path.relative_to(top).parents[:-1]:
                (top / parent).rmdir()
    if set(top.iterdir()) == set(markers) and not top.is_symlink():
        for marker in markers:
            marker.unlink()
        top.rmdir()


def clean(folder: OutputFolder) -> None:
    lock = folder.lock() if has_our_state(folder) else None
    for logs in (folder.root / "logs", folder.work / "logs"):
        ignore = logs / ".gitignore"
        hidden = ignore.is_file() and ignore.read_bytes() == IGNORE_EVERYTHING
        if hidden and any(is_log(path) and path.stat().st_size for path in logs.rglob("*")):
            _sweep(logs, is_log, ignore)
    if lock is not None:
        _sweep(folder.work, is_state, folder.work / ".gitignore", folder.lock_file)
        os.close(lock)


if __name__ == "__main__":
    try:
        clean(OutputFolder(Path(sys.argv[1])))
    except (InputError, OSError) as error:
        print(f"eigenvariety: {error}", file=sys.stderr)
        sys.exit(InputError.exit_code)
