"""Why a job failed, left in a file for whichever command started the run."""

import errno
from dataclasses import dataclass

from eigenvariety.errors import CheckFailed, EigenvarietyError, InputError, LimitReached
from eigenvariety.formats.records import Record
from eigenvariety.workflow.folder import OutputFolder

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_ERRORS = {kind.exit_code: kind for kind in (CheckFailed, InputError, LimitReached)}


@dataclass(frozen=True)
class Failure(Record):
    KIND = "failure"
    VERSION = 1

    exit_code: int
    message: str


def in_words(error: EigenvarietyError | OSError, folder: OutputFolder) -> EigenvarietyError:
    if isinstance(error, EigenvarietyError):
        return error
    if error.errno in NO_ROOM:
        way_out = "make room, and the same command resumes"
        return InputError(f"{folder.root.resolve()}: {error.strerror}; {way_out}")
    return InputError(f"{error.filename or folder.root.resolve()}: {error.strerror or error}")


def recorded_failure(folder: OutputFolder) -> EigenvarietyError | None:
    """What stopped the jobs of the last run, if they could say."""
    failures = [Failure.read(path) for path in sorted(folder.failures.glob("*.json"))]
    if not failures:
        return None
    exit_code = min(failure.exit_code for failure in failures)
    return _ERRORS[exit_code]("\n".join(dict.fromkeys(failure.message for failure in failures)))
