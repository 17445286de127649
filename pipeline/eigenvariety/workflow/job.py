"""The job runner, which every rule reaches through client.py.

It calls ``function(inputs, outputs, **arguments)`` in a supervised process. The function writes
into a staging folder, and its files take their places only once it has succeeded.
"""

import argparse
import gc
import json
import logging
import os
import shutil
import signal
import sys
import tempfile
import traceback
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from eigenvariety.errors import CheckFailed, EigenvarietyError, InputError, LimitReached
from eigenvariety.formats.files import stamp, write_json
from eigenvariety.workflow import receipts
from eigenvariety.workflow.folder import OutputFolder
from eigenvariety.workflow.supervisor import Outcome, exit_after, supervise

PROGRESS_SECONDS = 2.0
INTERRUPTED = 130
_SCRATCH = ".scratch"
_RESULT = f"{_SCRATCH}/result.json"


@dataclass(frozen=True)
class Job:
    name: str
    folder: OutputFolder
    task: dict[str, Any]
    inputs: list[Path]
    outputs: list[Path]
    log: Path
    seconds: float
    memory_mib: float
    staging: Path

    def staged(self, output: Path) -> Path:
        return self.staging / output.relative_to(self.folder.root)


def _call(job: Job) -> dict[str, Any]:
    inputs = receipts.checksums(job.folder, job.inputs)
    outputs = [job.staged(path) for path in job.outputs]
    for path in outputs:
        path.parent.mkdir(parents=True, exist_ok=True)
    module, function = job.task["function"].split(":")
    shown = getattr(import_module(module), function)(job.inputs, outputs, **job.task["arguments"])
    for path, staged in zip(job.outputs, outputs, strict=True):
        if not staged.exists():
            raise CheckFailed(f"{job.task['function']} did not write {path}")
    sources = receipts.sources_used(job.task["sources"])
    return {"exit_code": 0, "message": shown or "", "inputs": inputs, "sources": sources}


def _work(job: Job) -> int:
    """The worker's side: everything printed goes to the log, and the verdict to a file."""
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
        result = _call(job)
    except EigenvarietyError as error:
        result = {"exit_code": error.exit_code, "message": str(error)}
    except MemoryError:
        result = {"exit_code": LimitReached.exit_code, "message": "ran out of memory"}
    except OSError as error:
        traceback.print_exc()
        result = {"exit_code": InputError.exit_code, "message": str(error)}
    except Exception as error:
        traceback.print_exc()
        result = {"exit_code": 1, "message": f"internal error: {type(error).__name__}: {error}"}
    (job.staging / _RESULT).write_text(json.dumps(result), encoding="utf-8")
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
    if job.task["advice"]:
        lines.append(f"  or try: {job.task['advice']}")
    return "\n".join(lines)


def _verdict(job: Job, outcome: Outcome) -> dict[str, Any]:
    if outcome.stopped == "abandoned":
        return {"exit_code": INTERRUPTED, "message": "stopped because Snakemake has ended"}
    if outcome.stopped:
        return {"exit_code": LimitReached.exit_code, "message": _limit_message(job, outcome)}
    if outcome.exit_code == 0:
        return json.loads((job.staging / _RESULT).read_text(encoding="utf-8"))
    cause = f"exit code {outcome.exit_code}"
    if outcome.exit_code < 0:
        cause = signal.Signals(-outcome.exit_code).name
    return {"exit_code": 1, "message": f"its process ended by {cause}; the same command resumes"}


def _publish(job: Job, result: dict[str, Any], outcome: Outcome) -> None:
    shutil.rmtree(job.staging / _SCRATCH)
    published = []
    for staged in sorted(job.staging.rglob("*")):
        if staged.is_file():
            path = job.folder.root / staged.relative_to(job.staging)
            path.parent.mkdir(parents=True, exist_ok=True)
            # A move is a rename unless the user has linked the folder to another file system.
            published.append(Path(shutil.move(staged, path)))
    receipt = {
        "job": job.name,
        "inputs": result["inputs"],
        "outputs": receipts.checksums(job.folder, published),
        "sources": result["sources"],
        "seconds": round(outcome.seconds, 2),
        "cpu_seconds": round(outcome.cpu_seconds, 2),
        "peak_mib": round(outcome.peak_mib),
    }
    write_json(job.folder.receipt(job.name), stamp(receipts.KIND, receipt))


def run(job: Job, parent: int) -> int:
    """Run the job and return its exit code; a failure is also left for the command line to read."""
    (job.staging / _SCRATCH).mkdir(parents=True, exist_ok=True)
    job.log.parent.mkdir(parents=True, exist_ok=True)
    job.log.write_text(f"{job.name}: {job.task['function']}\n", encoding="utf-8")
    try:
        outcome = supervise(
            lambda: _work(job),
            seconds=job.seconds,
            memory_mib=job.memory_mib,
            parent=parent,
            tick=_Progress(job),
        )
        result = _verdict(job, outcome)
        if result["exit_code"] == 0:
            _publish(job, result, outcome)
    except OSError as error:
        result = {"exit_code": InputError.exit_code, "message": str(error)}
    finally:
        shutil.rmtree(job.staging, ignore_errors=True)
    if result["exit_code"] == 0:
        message = result["message"]
        text = f"{job.name}: done in {outcome.seconds:.1f} s{', ' if message else ''}{message}"
        _say(text)
    else:
        text = f"{job.name}: {result['message']}\n  log: {job.log.resolve()}"
        if result["exit_code"] != INTERRUPTED:
            failure = stamp("failure", {"exit_code": result["exit_code"], "message": text})
            write_json(job.folder.failures / f"{job.staging.name}.json", failure)
        print(text, file=sys.stderr)
    with job.log.open("a", encoding="utf-8") as log:
        print(text, file=log)
    return result["exit_code"]


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--task", type=json.loads, required=True)
    parser.add_argument("--parent", type=int, required=True)
    parser.add_argument("--seconds", type=float, required=True)
    parser.add_argument("--mib", type=float, required=True)
    parser.add_argument("--log", type=Path, required=True)
    parser.add_argument("--input", type=Path, nargs="*", default=[])
    parser.add_argument("--output", type=Path, nargs="+", required=True)
    options = parser.parse_args(arguments)
    folder = OutputFolder(Path(options.task["out"]))
    (receipt,) = [path for path in options.output if path.suffix == ".done"]
    name = folder.job_of(receipt)
    job = Job(
        name=name,
        folder=folder,
        task=options.task,
        inputs=options.input,
        outputs=[path for path in options.output if path != receipt],
        log=options.log,
        seconds=options.seconds,
        memory_mib=options.mib,
        staging=folder.staging / f"{name.replace('/', '-')}.{os.getpid()}",
    )
    try:
        return run(job, options.parent)
    except KeyboardInterrupt:
        return INTERRUPTED


if __name__ == "__main__":
    exit_after(lambda: main(sys.argv[1:]))
