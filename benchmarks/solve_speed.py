"""How fast ``solve`` is on the stored cases, beside sympy's dsolve and sympy-extras."""

import importlib.util
import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import sympy
from measure import memory_text, run, table

from eigenvariety import solve

DATA = Path(__file__).resolve().parent.parent / "tests" / "data"
PEER_SECONDS = 2
COMMAND_STRIDE = 6  # every sixth case is enough for a median, and keeps the run short


class Case(NamedTuple):
    text: str
    degree: int


class Timing(NamedTuple):
    seconds: float
    solved: bool


WARM_UP = Case("x' = x^2; y' = y", 1)  # so that lazy imports count against nobody


def _stored(*names: str) -> list[dict]:
    return [case for name in names for case in json.loads((DATA / f"{name}.json").read_bytes())]


def brought() -> list[Case]:
    return [Case("; ".join(case["equations"]), case["degree"]) for case in _stored("systems")]


def with_a_radical(case: Case) -> Case:
    """With √2 times the first term of the first right-hand side that has one."""
    rates = _sides(case)
    variable = next(name for name, rate in rates.items() if rate)
    rates[variable] += (sympy.sqrt(2) - 1) * sympy.expand(rates[variable]).as_ordered_terms()[0]
    return case._replace(text="; ".join(f"{name}' = {rate}" for name, rate in rates.items()))


def planar(degree: int) -> list[Case]:
    cases = _stored("odes", "strata", "quadratic")
    return [Case(f"x' = {case['x_dot']}; y' = {case['y_dot']}", degree) for case in cases]


def in_process(case: Case) -> bool:
    return solve(case.text, degree=case.degree).to_json()["solution"] is not None


def _python(*arguments: str, checkout: Path | None = None) -> Any:
    """The JSON that a new interpreter prints, with the package of this checkout or another."""
    path = {"PYTHONPATH": str(checkout / "pipeline")} if checkout else {}
    command = [sys.executable, *arguments]
    return json.loads(subprocess.check_output(command, env={**os.environ, **path}))


def as_command(case: Case) -> bool:
    arguments = "solve", case.text, "--json", f"--degree={case.degree}"
    return _python("-m", "eigenvariety", *arguments)["solution"] is not None


def _sides(case: Case) -> dict[sympy.Symbol, sympy.Expr]:
    result = solve(case.text, time_limit=1e-9)  # which stops once the system is read
    return dict(zip(result.variables, result.system, strict=True))


def dsolve(case: Case) -> bool:
    """Whether it gives every function explicitly, with no integral left. That is not checked."""
    t, sides = sympy.Symbol("t"), _sides(case)
    functions = {symbol: sympy.Function(symbol.name)(t) for symbol in sides}
    equations = [sympy.Eq(functions[v].diff(t), f.xreplace(functions)) for v, f in sides.items()]
    answer = sympy.dsolve(equations if equations[1:] else equations[0])
    answer = [answer] if isinstance(answer, sympy.Eq) else list(answer)
    explicit = {e.lhs for e in answer if not e.rhs.has(sympy.Integral, *functions.values())}
    return explicit == set(functions.values())


def extras(case: Case) -> bool:
    """The Darboux polynomials alone, and only over the field of the coefficients."""
    from sympy_extras.solvers.darboux import darboux_polynomials

    (x, f), (y, g) = _sides(case).items()
    darboux_polynomials(g, f, x, y, case.degree)
    return False


def timed(work: Callable[[Case], bool], case: Case) -> Timing:
    start = time.perf_counter()
    solved = work(case)
    return Timing(time.perf_counter() - start, solved)


def capped(work: Callable[[Case], bool], case: Case) -> Timing:
    """In a process of its own. A peer fails in many ways, and each counts as not solved."""

    def child() -> None:
        start = time.perf_counter()
        try:
            sender.send(timed(work, case))
        except Exception:
            sender.send(Timing(time.perf_counter() - start, False))

    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=child)
    process.start()
    timing = receiver.recv() if receiver.poll(PEER_SECONDS) else Timing(PEER_SECONDS, False)
    process.kill()
    process.join()
    return timing


def _row(name: str, timings: Sequence[Timing], counted: bool = True) -> list[str]:
    seconds = [timing.seconds for timing in timings]
    stopped = seconds.count(PEER_SECONDS)
    longest = f"over {PEER_SECONDS} s in {stopped} cases" if stopped else f"{max(seconds):.2g} s"
    solved = f"{sum(timing.solved for timing in timings)} of {len(timings)}" if counted else ""
    return [name, f"{median(seconds):.2g} s", longest, solved]


def _own_rows() -> list[list[str]]:
    rows = [_row("`systems.json`, in a new process", [timed(in_process, c) for c in brought()])]
    for degree in (1, 2):
        name, cases = f"Planar quadratic cases, degree {degree}", planar(degree)
        rows.append(_row(f"{name}, in process", [timed(in_process, case) for case in cases]))
        some = cases[::COMMAND_STRIDE]
        rows.append(_row(f"{name}, as commands", [timed(as_command, case) for case in some]))
    return rows


def section(commit: str) -> str:
    """Wall times for the general solution. The stored cases are set beside an earlier commit."""
    import baseline  # here, since an earlier commit also runs this file

    in_process(WARM_UP)
    dsolve(WARM_UP)
    cases = brought()
    in_plane = [case for case in cases if case.text.count("=") == 2]
    irrational = list(map(with_a_radical, cases))
    ours = {case: timed(in_process, case) for case in cases}
    rows = [
        _row("`systems.json`, in process", list(ours.values())),
        _row("The same, with √2 in a coefficient", [timed(in_process, c) for c in irrational]),
        _row("Without that, by sympy's `dsolve`", [capped(dsolve, case) for case in cases]),
        _row("Its planar systems, in process", [ours[case] for case in in_plane]),
    ]
    if importlib.util.find_spec("sympy_extras"):
        extras(WARM_UP)
        theirs = [capped(extras, case) for case in in_plane]
        rows.append(_row("The same, Darboux polynomials by sympy-extras", theirs, counted=False))
    with tempfile.TemporaryDirectory() as folder:
        is_there = baseline.export(commit, Path(folder))
        before = _python(__file__, "own", checkout=Path(folder)) if is_there else []
    for place, row in enumerate(_python(__file__, "own")):
        rows += [row, [f"The same, commit {commit}", *before[place][1:]]] if before else [row]
    memory = memory_text([run([sys.executable, __file__])])
    heading = ["Work", "Median", "Longest", "Closed forms"]
    return f"{table(heading, rows)}\n\nAll of `systems.json` in one process takes {memory}."


if __name__ == "__main__":
    in_process(WARM_UP)
    if sys.argv[1:] == ["own"]:
        print(json.dumps(_own_rows()))
    else:
        for each in brought():
            in_process(each)
