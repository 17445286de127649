"""The layout of an output folder, and the lock that keeps two runs apart."""

import errno
import os
import shutil
import time
from dataclasses import dataclass
from pathlib import Path

from eigenvariety.errors import InputError

# Long enough for a run that was just killed to let go.
LOCK_PATIENCE_SECONDS = 2.0
PROVENANCE = "provenance.json"
IGNORE_EVERYTHING = b"*\n"


@dataclass(frozen=True)
class OutputFolder:
    """Results lie in ``root``, and the state of the run in ``root/.work``."""

    root: Path

    @property
    def work(self) -> Path:
        return self.root / ".work"

    @property
    def intermediates(self) -> Path:
        return self.work / "studies"

    @property
    def receipts(self) -> Path:
        return self.work / "receipts"

    @property
    def failures(self) -> Path:
        return self.work / "failures"

    @property
    def staging(self) -> Path:
        return self.work / "staging"

    @property
    def lock_file(self) -> Path:
        return self.work / "lock"

    def receipt(self, job: str) -> Path:
        return self.receipts / f"{job}.done"

    def name_of(self, path: Path) -> str:
        """A path as receipts store it: relative if it is inside, so that the folder can move."""
        root, path = self.root.absolute(), path.absolute()
        return (path.relative_to(root) if path.is_relative_to(root) else path).as_posix()

    def lock(self) -> int:
        """Create the folder and take its lock, which lasts while the descriptor is open.

        The kernel drops the lock when its holder dies, so it can never be stale.
        """
        self.work.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(self.lock_file, os.O_RDWR | os.O_CREAT, 0o666)
        deadline = time.monotonic() + LOCK_PATIENCE_SECONDS
        while not _try_lock(descriptor, self.lock_file):
            if time.monotonic() > deadline:
                holder = os.read(descriptor, 32).decode(errors="replace")
                os.close(descriptor)
                raise InputError(
                    f"another run (process {holder}) has locked {self.root.resolve()}; "
                    "wait for it to end, or choose another output folder"
                )
            time.sleep(0.05)
        os.ftruncate(descriptor, 0)
        os.write(descriptor, str(os.getpid()).encode())
        hide_from_git(self.work)
        for leftovers in (self.failures, self.staging):
            shutil.rmtree(leftovers, ignore_errors=True)
        return descriptor


def require_posix() -> None:
    """A run forks its jobs and takes an ``flock``."""
    try:
        import fcntl  # noqa: F401
        from os import fork  # noqa: F401
    except ImportError:
        raise InputError("a run needs a POSIX system such as Linux; on Windows, use WSL") from None


def job_of(log: Path) -> str:
    """A job is named ``GROUP/JOB`` after its log. The group is a study or a part of the audit."""
    return f"{log.parent.name}/{log.stem}"


def hide_from_git(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    ignore = folder / ".gitignore"
    if not os.path.lexists(ignore) or not ignore.lstat().st_size:
        ignore.write_bytes(IGNORE_EVERYTHING)


def _try_lock(descriptor: int, path: Path) -> bool:
    import fcntl  # Not at the top, so that Windows gets as far as require_posix.

    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EAGAIN, errno.EACCES):
            return False
        os.close(descriptor)
        raise InputError(
            f"{path}: this file system cannot lock the file ({error.strerror}); choose an output "
            "folder on another one, or have it mounted with locks, as by Lustre's option `flock`"
        ) from None
    return True
