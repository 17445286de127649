"""How fast ``solve`` is on the stored cases, beside sympy's dsolve and sympy-extras."""

import importlib.util
import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from statistics import median
from timeit import timeit
from typing import Any, NamedTuple

import numpy as np
import sympy
from measure import memory_text, run, table

from eigenvariety import solve

DATA = Path(__file__).resolve().parent.parent / "tests" / "data"
PEER_SECONDS = 2
COMMAND_STRIDE = 6  # every sixth case is enough for a median, and keeps the run short
SIDE, REPEATS = 1000, 7  # A grid has a million points, and the best of so many times counts.
SINKS = "x' = x - x*y; y' = -y + x^2 - 2*y^2"
SHEAR = "x' = x - 2*y - (x - y)*(x^2 + y^2); y' = 2*x + y - (x + y)*(x^2 + y^2)"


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


def _on_arrays() -> Iterator[tuple[str, Callable[[], Any], Callable[[], Any]]]:
    """Each work by its name, by ``solve``'s result, and as a person would write it in numpy."""
    x, y = np.meshgrid(*[np.linspace(0.1, 2, SIDE)] * 2)
    sinks, points = solve(SINKS, degree=2), np.column_stack([x.ravel(), y.ravel()])
    slow = partial(sinks.equilibria[0].principal[0], x, y)
    yield "A rational eigenfunction", slow, lambda: 1.5 * (2 * y + 1 - x**2) / x**2
    fast = solve("x' = -x; y' = -2*y + x*y").equilibria[0].principal[1]
    yield "y·eˣ", partial(fast, x, y), lambda: y * np.exp(x)
    phase = partial(solve(SHEAR, degree=2).limit_cycles[0].phase, x, y)
    yield "The phase of a cycle", phase, lambda: (x + 1j * y) * (x**2 + y**2) ** (-0.5 - 0.5j)
    energy = partial(solve("x'' = -sin(x)").integrals[0], x, y)
    yield "The pendulum's energy", energy, lambda: y**2 - 2 * np.cos(x)

    def logistic(t: Any) -> Any:
        return 3 * x.reshape(-1, 1) * np.exp(t) / (3 + x.reshape(-1, 1) * (np.exp(t) - 1))

    def to_sinks(t: Any) -> Any:
        a, b = points[:, :1], points[:, 1:]
        below = a**2 * (np.exp(3 * t) + 2) - 6 * b + 3 * (2 * b + 1 - a**2) * np.exp(t)
        above = a**2 * (np.exp(3 * t) - 1) + 3 * b
        return np.stack([a * np.exp(1.5 * t) * np.sqrt(3 / below), above / below], axis=1)

    def tank(t: Any) -> Any:
        root = np.sqrt(x.reshape(-1, 1)) - t / 2
        return np.where(root > 0, root**2, np.nan)

    for name, result, at, by_hand in (
        ("logistic growth", solve("x' = x*(1 - x/3)"), x.reshape(-1, 1), logistic),
        ("a quadratic system", sinks, points, to_sinks),
        ("a tank that drains", solve("x' = -sqrt(x)"), x.reshape(-1, 1), tank),
    ):
        for times in (np.array([1.0]), np.linspace(0.1, 1, 10)):
            work = partial(result.evaluate, times, at=at)
            yield f"`evaluate`, {name}, times: {len(times)}", work, partial(by_hand, times)


def arrays_table() -> str:
    """A million points, beside the same formula in numpy."""
    rows = []
    for name, *works in _on_arrays():
        found, wanted = (np.ravel(work()) for work in works)
        np.testing.assert_allclose(found, wanted, rtol=1e-6, atol=1e-12)
        laps = [
            [timeit(w, timer=time.process_time, number=1) for w in works] for _ in range(REPEATS)
        ]
        ours, theirs = np.min(laps, axis=0)
        rows.append(
            [name, f"{ours * 1e3:.3g} ms", f"{theirs * 1e3:.3g} ms", f"{ours / theirs:.2f}"]
        )
    return table(["On a million points", "Time", "In numpy", "Ratio"], rows)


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
    size = f"All of `systems.json` in one process takes {memory}."
    return f"{table(heading, rows)}\n\n{size}\n\n{arrays_table()}"


if __name__ == "__main__":
    in_process(WARM_UP)
    if sys.argv[1:] == ["own"]:
        print(json.dumps(_own_rows()))
    elif sys.argv[1:] == ["arrays"]:
        print(arrays_table())
    else:
        for each in brought():
            in_process(each)
