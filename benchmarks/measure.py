"""Runs a command, and measures its wall time and the memory of all its processes together."""

import contextlib
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import TypeVar

import psutil

T = TypeVar("T")

COMMAND = Path(sys.executable).with_name("eigenvariety")
_SAMPLE_SECONDS = 0.1
# A run that takes longer is not repeated.
_LONG_SECONDS = 10


@dataclass(frozen=True)
class Run:
    """If ``capped``, the command was stopped, and ``seconds`` is a lower bound."""

    seconds: float
    mebibytes: float
    capped: bool = False
    output: str = ""


def _family(process: psutil.Process) -> list[psutil.Process]:
    with contextlib.suppress(psutil.Error):
        return [process, *process.children(recursive=True)]
    return []


def _kill(process: psutil.Process) -> None:
    """Stop all before killing any: modStd replaces a dead worker, and an orphan would run on."""
    stopped: set[psutil.Process] = set()
    while running := set(_family(process)) - stopped:
        for member in running:
            with contextlib.suppress(psutil.Error):
                member.suspend()
        stopped |= running
    for member in sorted(stopped, key=lambda member: member == process):
        with contextlib.suppress(psutil.Error):
            member.kill()


def _resident_bytes(process: psutil.Process) -> int:
    with contextlib.suppress(psutil.Error):
        return int(process.memory_info().rss)
    return 0


def run(command: Sequence[object], cap: float | None = None, folder: Path | None = None) -> Run:
    """Run to the end, or until the cap in seconds. A failure is an error."""
    words, samples, finished = list(map(str, command)), [0], threading.Event()
    with tempfile.TemporaryFile("w+", encoding="utf-8") as log:
        start = time.perf_counter()
        child = subprocess.Popen(
            words, stdin=subprocess.DEVNULL, stdout=log, stderr=log, cwd=folder
        )
        process = psutil.Process(child.pid)

        def watch() -> None:
            while not finished.wait(_SAMPLE_SECONDS):
                samples.append(sum(map(_resident_bytes, _family(process))))
                if cap is not None and time.perf_counter() - start > cap:
                    _kill(process)

        threading.Thread(target=watch, daemon=True).start()
        child.wait()
        seconds = time.perf_counter() - start
        finished.set()
        log.seek(0)
        output = log.read()
    if cap is not None and seconds > cap:
        return Run(cap, max(samples) / 2**20, capped=True)
    if child.returncode:
        raise SystemExit(f"{' '.join(words)} failed:\n{output[-2000:]}")
    return Run(seconds, max(samples) / 2**20, output=output)


def in_turn(
    programs: Sequence[T], measure: Callable[[T], Run | None], repeats: int
) -> dict[T, list[Run]]:
    """Alternate the programs, so that a drift in speed touches all. None is a missing program."""
    runs: dict[T, list[Run]] = {program: [] for program in programs}
    for _ in range(repeats):
        for program, done in runs.items():
            is_long = any(one.capped or one.seconds > _LONG_SECONDS for one in done)
            if not is_long and (outcome := measure(program)):
                done.append(outcome)
    return runs


def seconds_text(runs: Sequence[Run]) -> str:
    """The median, and the range if there are several runs."""
    if not runs:
        return "not installed"
    times = [one.seconds for one in runs]
    if runs[0].capped:
        return f"over {times[0]:.0f} s"
    longest = f"{'over ' * runs[-1].capped}{max(times):.3g}"
    spread = f" ({min(times):.3g} to {longest})" if len(runs) > 1 else ""
    return f"{median(times):.3g} s{spread}"


def memory_text(runs: Sequence[Run]) -> str:
    """The largest peak."""
    return f"{max(one.mebibytes for one in runs):.0f} MiB" if runs else ""


def ratio(peer: Sequence[Run], ours: Sequence[Run]) -> float:
    """The peer's median time over ours."""
    return median(one.seconds for one in peer) / median(one.seconds for one in ours)


def ratio_text(above: Sequence[Run], below: Sequence[Run]) -> str:
    """The ratio of the median times, which is only a bound if one side was stopped."""
    if not (above and below) or (above[0].capped and below[0].capped):
        return ""
    return f"{'over ' * above[0].capped}{'under ' * below[0].capped}{ratio(above, below):.1f}"


def time_and_memory(runs: Sequence[Run]) -> str:
    """The memory is left out if the run ended before the first sample."""
    is_sampled = any(one.mebibytes for one in runs)
    return seconds_text(runs) + f", {memory_text(runs)}" * is_sampled


def table(heading: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """A Markdown table."""
    lines = [heading, ["---"] * len(heading), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)
