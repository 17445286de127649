"""Counts what ``solve`` answers on collections of models, and checks each answer itself.

    python benchmarks/models.py PATH... [--seconds 10] [--degree 4] [--only ID,ID] [--each]

A path is a file or a folder of them. A file is a list of models, each with an ``id``, ``equations``
of first order, ``variables`` and ``parameters``. Those with a key ``maxima`` go to Maxima too.
"""

import argparse
import json
import multiprocessing
import resource
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import repeat
from multiprocessing.connection import Connection
from pathlib import Path
from queue import SimpleQueue
from statistics import median
from typing import Any, TypeVar

import maxima
from measure import table
from model_checks import Case, checked

from eigenvariety import InputError, solve
from eigenvariety.errors import LimitReached
from eigenvariety.solver.arguments import read_question
from eigenvariety.solver.result import Result
from eigenvariety.solver.solve import solve_question

T = TypeVar("T")
COLUMNS = ("accepted", "eigenfunction", "integral or factor", "explicit", "solved", "answered")
COLUMNS += ("all linear laws", "stopped", "overran", "failed step", "unconfirmed")
LAW_SECONDS, GRACE_SECONDS, CHECK_SECONDS = 2, 2, 20
WARM_UP = ("y' = t*exp(y)", "y' = 1 - y^2")  # so that lazy imports count against no model


@dataclass
class Outcome:
    """``early`` has each list of first integrals that was in hand within ``LAW_SECONDS``."""

    answer: dict[str, Any] | None = None
    early: list[list[str]] = field(default_factory=list)
    seconds: float = 0
    mebibytes: float = 0
    tags: set[str] = field(default_factory=set)
    note: str = ""


def _solve(send: Callable[[Outcome], None], case: Case, degree: int, seconds: float) -> None:
    """As in the command, the answer so far is sent before each step, in case that never ends."""
    outcome, began = Outcome(), time.perf_counter()

    def report(result: Result, *_: object) -> None:
        nonlocal began
        outcome.seconds = time.perf_counter() - began
        outcome.answer = answer = result.to_json()
        outcome.mebibytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        if outcome.seconds <= LAW_SECONDS and answer["first_integrals"] not in outcome.early:
            outcome.early.append(answer["first_integrals"])
        send(outcome)
        began = time.perf_counter() - outcome.seconds  # Writing the JSON is not timed.

    try:
        options = {"parameters": case["parameters"], "degree": degree, "time_limit": seconds}
        report(solve_question(read_question(case["equations"], **options), report))
    except (InputError, LimitReached) as error:
        send(Outcome(seconds=time.perf_counter() - began, note=str(error)))


def _check(send: Callable[[str], None], case: Case, outcome: Outcome) -> None:
    for column in checked(case, outcome.answer or {}, outcome.early):
        send(column)


def _serve(pipe: Connection) -> None:
    for system in WARM_UP:
        solve(system)
    while True:
        pipe.send(None)
        task, *arguments = pipe.recv()
        task(pipe.send, *arguments)


class Worker:
    """A process that takes one task after another, and is replaced if one overruns or fails."""

    def __init__(self) -> None:
        self.pipe, theirs = multiprocessing.Pipe()
        self.process = multiprocessing.get_context("spawn").Process(target=_serve, args=(theirs,))
        self.process.start()
        theirs.close()
        self.pipe.recv()

    def run(self, seconds: float, *task: object) -> tuple[list[Any], bool]:
        """What the task sent, and whether it came to its end."""
        self.pipe.send(task)
        deadline, sent = time.monotonic() + seconds, []
        try:
            while self.pipe.poll(max(deadline - time.monotonic(), 0)):
                if (message := self.pipe.recv()) is None:
                    return sent, True
                sent.append(message)
        except EOFError:
            pass
        self.close()
        Worker.__init__(self)
        return sent, False

    def close(self) -> None:
        self.process.kill()
        self.process.join()


def _solved(worker: Worker, case: Case, options: argparse.Namespace) -> Outcome:
    limit = options.seconds + GRACE_SECONDS
    sent, has_ended = worker.run(limit, _solve, case, options.degree, options.seconds)
    outcome: Outcome = sent[-1] if sent else Outcome()
    if not has_ended:
        outcome.seconds, outcome.tags = limit, {"overran"}
    return outcome


def _tag(worker: Worker, case: Case, outcome: Outcome) -> None:
    if answer := outcome.answer:
        columns, is_checked = worker.run(CHECK_SECONDS, _check, case, outcome)
        facts = {"stopped": "stopped" in answer, "failed step": "failures" in answer}
        facts |= {"accepted": True, "unconfirmed": not is_checked}
        outcome.tags |= {*columns, *(name for name, holds in facts.items() if holds)}
        outcome.note = " ".join([answer.get("stopped", ""), *answer.get("failures", ())])


def _mapped(task: Callable[..., T], jobs: int, *arguments: Iterable[Any]) -> list[T]:
    """Each call gets a worker that is idle."""
    workers = [Worker() for _ in range(jobs)]
    idle: SimpleQueue[Worker] = SimpleQueue()

    def work(*given: object) -> T:
        result = task(worker := idle.get(), *given)
        idle.put(worker)
        return result

    for worker in workers:
        idle.put(worker)
    try:
        with ThreadPoolExecutor(jobs) as pool:
            return list(pool.map(work, *arguments))
    finally:
        for worker in workers:
            worker.close()


def _outcomes(cases: Sequence[Case], options: argparse.Namespace) -> list[Outcome]:
    """All are solved before any is checked, so that they run back to back, as the peer's do."""
    outcomes = _mapped(_solved, options.jobs, cases, repeat(options))
    _mapped(_tag, options.jobs, cases, outcomes)
    for case, outcome in zip(cases, outcomes, strict=True) if options.each else ():
        tags = ", ".join(column for column in COLUMNS if column in outcome.tags)
        cost = f"{outcome.seconds:.4f} s, {outcome.mebibytes:.0f} MiB"
        print(case["id"], tags, cost, outcome.note, sep=" | ")
    return outcomes


def _corpora(options: argparse.Namespace) -> Iterator[tuple[str, list[Case]]]:
    endings = tuple((options.only or "").split(","))
    for given in options.paths:
        for path in sorted(given.glob("*.json")) if given.is_dir() else [given]:
            entries = json.loads(path.read_bytes())
            if cases := [e for e in entries if "equations" in e and e["id"].endswith(endings)]:
                yield path.name, cases


def _beside_maxima(name: str, cases: Sequence[Case], seconds: float, ours: float) -> str:
    if not maxima.is_installed():
        return "Maxima is not installed."
    times, answers = zip(*maxima.contrib_ode(cases, seconds), strict=True)
    return (
        f"On `{name}`, Maxima's `contrib_ode` gives {sum(answers)} answers, which are not checked, "
        f"in a median of {median(times) * 1e3:.1f} ms. Ours / Maxima's: {ours / median(times):.1f}."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, default=10, help="for each model")
    parser.add_argument("--degree", type=int, default=4)
    parser.add_argument("--jobs", type=int, default=2, help="models at a time")
    parser.add_argument("--only", help="the ends of some ids, with commas between")
    parser.add_argument("--each", action="store_true", help="print a line for each model")
    options = parser.parse_args()
    columns, notes = {}, []
    for name, cases in _corpora(options):
        outcomes = _outcomes(cases, options)
        counts = Counter(tag for outcome in outcomes for tag in outcome.tags)
        middle = median(outcome.seconds for outcome in outcomes)
        costs = [f"{middle * 1e3:.1f} ms", f"{max(o.mebibytes for o in outcomes):.0f} MiB"]
        columns[f"`{name}`"] = [len(cases), *(counts[column] for column in COLUMNS), *costs]
        if all("maxima" in case for case in cases):
            notes.append(_beside_maxima(name, cases, options.seconds, middle))
    heading = ("models", *COLUMNS, "median time", "peak memory")
    rows = list(zip(heading, *columns.values(), strict=True))
    print(table(["", *columns], rows), *notes, sep="\n\n")


if __name__ == "__main__":
    main()
