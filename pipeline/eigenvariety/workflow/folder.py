"""The layout of an output folder, and the lock that keeps two runs apart."""

import errno
import fcntl
import os
import time
from dataclasses import dataclass
from pathlib import Path

from eigenvariety.errors import InputError

# Long enough for a run that was just killed to let go.
LOCK_PATIENCE_SECONDS = 2.0


@dataclass(frozen=True)
class OutputFolder:
    """Results lie in ``root``, logs in ``root/logs`` and the state of the run in ``root/.work``."""

    root: Path

    @property
    def work(self) -> Path:
        return self.root / ".work"

    @property
    def logs(self) -> Path:
        return self.root / "logs"

    @property
    def receipts(self) -> Path:
        return self.work / "receipts"

    @property
    def failures(self) -> Path:
        return self.work / "failures"

    @property
    def staging(self) -> Path:
        return self.work / "staging"

    def receipt(self, job: str) -> Path:
        return self.receipts / f"{job}.done"

    def job_of(self, receipt: Path) -> str:
        return receipt.relative_to(self.receipts).with_suffix("").as_posix()

    def lock(self) -> int:
        """Create the folder and take its lock, which lasts while the descriptor is open.

        The kernel drops the lock when its holder dies, so it can never be stale.
        """
        for private in (self.work, self.logs):
            private.mkdir(parents=True, exist_ok=True)
            if not (private / ".gitignore").exists():
                (private / ".gitignore").write_text("*\n", encoding="utf-8")
        descriptor = os.open(self.work / "lock", os.O_RDWR | os.O_CREAT, 0o666)
        deadline = time.monotonic() + LOCK_PATIENCE_SECONDS
        while not _try_lock(descriptor):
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
        return descriptor


def _try_lock(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno not in (errno.EAGAIN, errno.EACCES):
            raise
        return False
    return True
