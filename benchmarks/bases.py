"""Reduced grevlex bases over Q of the classical systems, here and in other programs."""

import shutil
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean

from measure import (
    COMMAND,
    Run,
    in_turn,
    ratio,
    ratio_text,
    run,
    seconds_text,
    table,
    time_and_memory,
)
from systems import system

from eigenvariety import Ideal

WORKER = Path(__file__).with_name("worker.py")
LARGE = ("katsura-9", "cyclic-7", "eco-10", "noon-7", "reimer-7")
SMALL = ("cyclic-6", "katsura-7", "eco-8")
GROWTH = (*(f"katsura-{n}" for n in range(6, 11)), *(f"eco-{n}" for n in range(8, 13)))
WAYS = ("probable", "proved")
# For our engine and msolve. The other programs get a cap from the command line.
LONG_CAP_SECONDS = 600

_SINGULAR = (
    'LIB "modstd.lib"; setcores(1); system("--ticks-per-sec", 1000); option(redSB);\n'
    "ring r = 0, ({variables}), dp; ideal i = {generators};\n"
    "int start = rtimer; ideal g = METHOD(i);\n"
    'print(string(rtimer - start) + "e-3 " + string(size(g))); quit;\n'
)
# Each script prints the seconds of the computation alone, then the size of the basis.
SCRIPTS = {
    "std": (["Singular", "-q"], _SINGULAR.replace("METHOD", "std")),
    "modStd": (["Singular", "-q"], _SINGULAR.replace("METHOD", "modStd")),
    "Macaulay2": (
        ["M2", "--script"],
        "R = QQ[{variables}]; I = ideal({generators}); t = elapsedTiming gens gb I;\n"
        'print(toString t#0 | " " | toString numcols t#1);\n',
    ),
}


def self_timed(command: Sequence[object], cap: float = LONG_CAP_SECONDS) -> Run:
    """A run whose time is the one that it prints, and whose output is the size of its result."""
    outcome = run(command, cap)
    if outcome.capped:
        return outcome
    seconds, size = outcome.output.split()[-2:]
    return replace(outcome, seconds=float(seconds), output=size)


def _command(file: Path, name: str, *options: str) -> Run:
    variables, generators = system(name)
    file.write_text(f"variables: {', '.join(variables)}\n" + ",\n".join(generators))
    outcome = run([COMMAND, "ideal", "groebner", file, *options], LONG_CAP_SECONDS)
    size = sum(not line.startswith(("#", "variables:")) for line in outcome.output.splitlines())
    return replace(outcome, output=str(size))


def _msolve(file: Path, name: str) -> Run:
    variables, generators = system(name)
    # msolve reads only expanded polynomials.
    expanded = ",\n".join(map(str, Ideal(generators, variables).generators))
    file.write_text(f"{','.join(variables)}\n0\n{expanded}\n".replace(" ", ""))
    outcome = run(["msolve", "-t", 1, "-g", 2, "-f", file], LONG_CAP_SECONDS)
    return replace(outcome, output=str(outcome.output.rpartition("[")[2].count(",") + 1))


def _basis(program: str, name: str, cap: float) -> Run | None:
    """None if the program is not installed."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "system.txt"
        if program in WAYS:
            return _command(file, name, *["--probable"] * (program == "probable"))
        if program == "msolve":
            return _msolve(file, name) if shutil.which("msolve") else None
        if program not in SCRIPTS:
            return self_timed([sys.executable, WORKER, program, name], cap)
        command, template = SCRIPTS[program]
        variables, generators = map(", ".join, system(name))
        file.write_text(template.format(variables=variables, generators=generators))
        return self_timed([*command, file], cap) if shutil.which(command[0]) else None


def _side_by_side(
    name: str, programs: Sequence[str], repeats: int, cap: float
) -> dict[str, list[Run]]:
    runs = in_turn(programs, lambda program: _basis(program, name, cap), repeats)
    if len({one.output for done in runs.values() for one in done if not one.capped}) > 1:
        raise SystemExit(f"the bases of {name} differ in size: {runs}")
    return runs


def _compile_kernels() -> None:
    """numba compiles them once after an install, which is not to be timed."""
    _basis("proved", "eco-10", LONG_CAP_SECONDS)


def large(repeats: int, cap: float) -> str:
    _compile_kernels()
    results = [_side_by_side(name, [*WAYS, "msolve", "modStd"], repeats, cap) for name in LARGE]
    rows = [
        [name, *map(time_and_memory, runs.values())]
        + [ratio_text(runs[way], runs["msolve"]) for way in WAYS]
        for name, runs in zip(LARGE, results, strict=True)
    ]
    if all(runs["msolve"] and not runs["msolve"][0].capped for runs in results):
        lags = ([ratio(runs[way], runs["msolve"]) for runs in results] for way in WAYS)
        rows.append(["Geometric mean", *[""] * 4, *(f"{geometric_mean(x):.1f}" for x in lags)])
    ratios = [f"{way} / msolve" for way in WAYS]
    return table(["System", "`--probable`", "Proved", "msolve", "`modStd`", *ratios], rows)


def growth() -> str:
    _compile_kernels()
    rows = []
    for name in GROWTH:
        runs = _side_by_side(name, [*WAYS, "msolve"], 1, LONG_CAP_SECONDS)
        rows.append([name, runs["probable"][0].output, *map(time_and_memory, runs.values())])
    return table(["System", "Basis size", "`--probable`", "Proved", "msolve"], rows)


def small(repeats: int, cap: float) -> str:
    rows = []
    for name in SMALL:
        runs = _side_by_side(name, ["flint", "sympy", "std", "Macaulay2"], repeats, cap)
        lead = ratio_text(runs["sympy"], runs["flint"])
        rows.append([name, *map(seconds_text, runs.values()), lead])
    peers = ["sympy", "Singular's `std`", "Macaulay2"]
    return table(["System", "flint", *peers, "sympy / flint"], rows)
