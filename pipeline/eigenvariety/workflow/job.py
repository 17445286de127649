"""The job runner, which every rule reaches through client.py.

It calls the rule's function in a supervised process, with the rule's named inputs, outputs and
parameters as keywords. The function writes into a staging folder, and its files take their places
only once it has succeeded.
"""

import argparse
import gc
import logging
import os
import shutil
import signal
import sys
import tempfile
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib import import_module
from math import inf
from pathlib import Path

from eigenvariety.errors import CheckFailed, EigenvarietyError, InputError, LimitReached
from eigenvariety.formats.provenance import Cost
from eigenvariety.workflow import receipts
from eigenvariety.workflow.call import Call, NamedPaths, Reply
from eigenvariety.workflow.failures import NO_ROOM, Failure, in_words
from eigenvariety.workflow.folder import OutputFolder, job_of
from eigenvariety.workflow.provenance import withdraw_outdated
from eigenvariety.workflow.supervisor import Outcome, supervise

PROGRESS_SECONDS = 2.0
INTERRUPTED = 130
_FALLBACK_SECONDS = 60.0
_SCRATCH = ".scratch"
_RESULT = f"{_SCRATCH}/result.json"


@dataclass(frozen=True)
class Job:
    name: str
    folder: OutputFolder
    task: Call
    log: Path
    seconds: float
    memory_mib: float
    staging: Path

    def staged(self, output: Path | str) -> Path:
        return self.staging / Path(output).relative_to(self.folder.root)


def _paths(named: NamedPaths) -> list[Path]:
    lists = ([paths] if isinstance(paths, str) else paths for paths in named.values())
    return [Path(path) for paths in lists for path in paths]


def _keywords(named: NamedPaths, place: Callable[[str], Path]) -> dict[str, Path | list[Path]]:
    return {
        name: place(paths) if isinstance(paths, str) else [*map(place, paths)]
        for name, paths in named.items()
    }


def _call(job: Job) -> Reply:
    task = job.task
    inputs = receipts.checksums(job.folder, [*_paths(job.task.inputs), *map(Path, task.reads)])
    for path in _paths(job.task.outputs):
        job.staged(path).parent.mkdir(parents=True, exist_ok=True)
    module, function = task.function.split(":")
    shown = getattr(import_module(module), function)(
        **_keywords(task.inputs, Path),
        **_keywords(task.outputs, job.staged),
        **task.arguments,
    )
    for path in _paths(job.task.outputs):
        if not job.staged(path).exists():
            raise CheckFailed(f"{task.function} did not write {path}")
    versions = receipts.versions(task.arguments.get("backend"))
    return Reply(0, shown or "", inputs, receipts.sources_used(task.sources), versions)


def _result(job: Job) -> Reply:
    try:
        return _call(job)
    except EigenvarietyError as error:
        return Reply(error.exit_code, str(error))
    except MemoryError:
        return Reply(LimitReached.exit_code, "ran out of memory")
    except OSError as error:
        if error.errno in NO_ROOM:
            raise
        traceback.print_exc()
        return Reply(InputError.exit_code, str(error))
    except Exception as error:
        traceback.print_exc()
        return Reply(1, f"internal error: {type(error).__name__}: {error}")


def _work(job: Job) -> int:
    """The worker's side: everything printed goes to the log, and the verdict to a file.

    Where the disk has no room for that file, the exit code is the number of the error.
    """
    log = os.open(job.log, os.O_WRONLY | os.O_APPEND)
    os.dup2(log, 1)
    os.dup2(log, 2)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    # Temporary files go with the staging folder, even if the worker is killed.
    tempfile.tempdir = str((job.staging / _SCRATCH).resolve())
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%H:%M:%S")
    logging.getLogger("eigenvariety").setLevel(logging.INFO)
    # Jobs build many small objects and few cycles, so frequent collections only cost time.
    gc.set_threshold(200_000)
    try:
        (job.staging / _RESULT).write_text(_result(job).to_text(), encoding="utf-8")
    except OSError as error:
        if error.errno in NO_ROOM:
            return error.errno
        raise
    return 0


def _last_progress(log: Path) -> str:
    with log.open("rb") as stream:
        stream.seek(max(0, log.stat().st_size - 2000))
        lines = stream.read().decode(errors="replace").strip().splitlines()
    stamped = [line[9:] for line in lines if line[2:3] == line[5:6] == ":"]
    return stamped[-1][:200] if stamped else ""


def _say(text: str) -> None:
    # One write keeps the lines of parallel jobs whole.
    with suppress(OSError):
        os.write(1, f"{text}\n".encode(errors="backslashreplace"))


class _Progress:
    """Shows the log's last line: at most every two seconds, and less often in a long job."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._due = PROGRESS_SECONDS

    def __call__(self, elapsed: float) -> None:
        if elapsed >= self._due:
            self._due = elapsed + max(PROGRESS_SECONDS, elapsed / 5)
            line = _last_progress(self._job.log) or "working"
            _say(f"{self._job.name}: {elapsed:.0f} s, {line}")


def _limit_message(job: Job, outcome: Outcome) -> str:
    limit = f"{job.seconds:g} s" if outcome.stopped == "time" else f"{job.memory_mib:g} MiB"
    group = job.name.split("/")[0]
    finished = sorted(path.stem for path in (job.folder.receipts / group).glob("*.done"))
    listed = ", ".join(finished[:8]) + (f" and {len(finished) - 8} more" if finished[8:] else "")
    lines = [
        f"stopped at its {outcome.stopped} limit of {limit}",
        f"  it got as far as: {_last_progress(job.log) or 'starting'}",
        f"  finished jobs are kept: {listed or 'none yet'}",
        f"  to go on, raise the {outcome.stopped} under `limits` in the config and run again",
    ]
    if job.task.advice:
        lines.append(f"  or try: {job.task.advice}")
    return "\n".join(lines)


def _verdict(job: Job, outcome: Outcome) -> Reply:
    if outcome.stopped == "abandoned":
        return Reply(INTERRUPTED, "stopped because Snakemake has ended")
    if outcome.stopped:
        return Reply(LimitReached.exit_code, _limit_message(job, outcome))
    if outcome.exit_code == 0:
        return Reply.from_text((job.staging / _RESULT).read_text(encoding="utf-8"))
    if outcome.exit_code in NO_ROOM:
        raise OSError(outcome.exit_code, os.strerror(outcome.exit_code))
    cause = f"exit code {outcome.exit_code}"
    if outcome.exit_code < 0:
        cause = signal.Signals(-outcome.exit_code).name
    return Reply(1, f"its process ended by {cause}; the same command resumes")


def _publish(job: Job, reply: Reply, outcome: Outcome) -> None:
    paths = _paths(job.task.outputs)
    outputs = {job.folder.name_of(path): receipts.checksum(job.staged(path)) for path in paths}
    withdraw_outdated(job.folder, outputs)
    for path in paths:
        path.parent.mkdir(parents=True, exist_ok=True)
        # A move is a rename unless the user has linked the folder to another file system.
        shutil.move(job.staged(path), path)
    cost = Cost(
        job=job.name,
        seconds=round(outcome.seconds, 2),
        cpu_seconds=round(outcome.cpu_seconds, 2),
        peak_mib=round(outcome.peak_mib),
    )
    receipt = receipts.Receipt(
        task=job.task.checksum,
        outputs=outputs,
        cost=cost,
        inputs=reply.inputs,
        sources=reply.sources,
        versions=reply.versions,
    )
    receipt.write(job.folder.receipt(job.name))


def _supervised(job: Job, parent: int) -> Outcome:
    return supervise(
        lambda: _work(job),
        seconds=job.seconds,
        memory_mib=job.memory_mib,
        parent=parent,
        tick=_Progress(job),
    )


def _attempt(job: Job, parent: int) -> tuple[int, str]:
    """The job's exit code, and what to tell the user."""
    (job.staging / _SCRATCH).mkdir(parents=True, exist_ok=True)
    job.log.parent.mkdir(parents=True, exist_ok=True)
    job.log.write_text(f"{job.name}: {job.task.function}\n", encoding="utf-8")
    outcome = _supervised(job, parent)
    result = _verdict(job, outcome)
    if result.exit_code == LimitReached.exit_code and job.task.fallback:
        task = replace(job.task, function=job.task.fallback)
        job = replace(job, task=task, seconds=_FALLBACK_SECONDS, memory_mib=inf)
        result = _verdict(job, _supervised(job, parent))
    if result.exit_code:
        return result.exit_code, f"{job.name}: {result.message}\n  log: {job.log.resolve()}"
    _publish(job, result, outcome)
    done = f"{job.name}: done in {outcome.seconds:.1f} s"
    return 0, f"{done}, {result.message}" if result.message else done


def run(job: Job, parent: int) -> int:
    """Run the job and return its exit code; a failure is also left for the command line to read."""
    try:
        exit_code, text = _attempt(job, parent)
    except OSError as error:
        exit_code, text = InputError.exit_code, str(in_words(error, job.folder))
    finally:
        shutil.rmtree(job.staging, ignore_errors=True)
    # On a full disk these writes fail too, and the command that started the run finds the cause.
    with suppress(OSError):
        if not exit_code:
            _say(text)
        else:
            if exit_code != INTERRUPTED:
                Failure(exit_code, text).write(job.folder.failures / f"{job.staging.name}.json")
            print(text, file=sys.stderr)
        with job.log.open("a", encoding="utf-8") as log:
            print(text, file=log)
    return exit_code


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--task", type=Call.from_text, required=True)
    parser.add_argument("--parent", type=int, required=True)
    parser.add_argument("--seconds", type=float, required=True)
    parser.add_argument("--mib", type=float, required=True)
    parser.add_argument("--log", type=Path, required=True)
    options = parser.parse_args(arguments)
    folder = OutputFolder(Path(options.task.out))
    name = job_of(options.log)
    job = Job(
        name=name,
        folder=folder,
        task=options.task,
        log=options.log,
        seconds=options.seconds,
        memory_mib=options.mib,
        staging=folder.staging / f"{name.replace('/', '-')}.{os.getpid()}",
    )
    try:
        return run(job, options.parent)
    except KeyboardInterrupt:
        return INTERRUPTED
