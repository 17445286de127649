"""Reduced grevlex bases over Q of the classical systems, here and in the other systems."""

import shutil
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from measure import Run, memory_text, ratio, run, seconds_text, table
from systems import system

WORKER = Path(__file__).with_name("worker.py")
CAP_SECONDS = 60
COMPARED = ("cyclic-6", "katsura-7", "eco-8")
SERIES = [*(f"katsura-{n}" for n in range(5, 10)), *(f"cyclic-{n}" for n in range(4, 8))]

# Each script prints the seconds of the computation alone, then the size of the basis.
SCRIPTS = {
    "Singular": (
        ["Singular", "-q"],
        'system("--ticks-per-sec", 1000); ring r = 0, ({variables}), dp; option(redSB);\n'
        "ideal i = {generators}; int start = rtimer; ideal g = std(i);\n"
        'print(string(rtimer - start) + "e-3 " + string(size(g))); quit;\n',
    ),
    "Macaulay2": (
        ["M2", "--script"],
        "R = QQ[{variables}]; I = ideal({generators}); t = elapsedTiming gens gb I;\n"
        'print(toString t#0 | " " | toString numcols t#1);\n',
    ),
}


def self_timed(command: list[object]) -> Run:
    """A run whose time is the one that it prints, and whose output is the size of its result."""
    outcome = run(command, CAP_SECONDS)
    if outcome.capped:
        return outcome
    seconds, size = outcome.output.split()[-2:]
    return replace(outcome, seconds=float(seconds), output=size)


def _basis(program: str, name: str) -> Run:
    if program not in SCRIPTS:
        return self_timed([sys.executable, WORKER, program, name])
    command, template = SCRIPTS[program]
    variables, generators = map(", ".join, system(name))
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder) / "basis"
        script.write_text(template.format(variables=variables, generators=generators))
        return self_timed([*command, script])


def _side_by_side(name: str, programs: list[str], repeats: int) -> dict[str, list[Run]]:
    runs: dict[str, list[Run]] = {program: [] for program in programs}
    for _ in range(repeats):
        for program, done in runs.items():
            installed = program not in SCRIPTS or shutil.which(SCRIPTS[program][0][0])
            if installed and not any(one.capped for one in done):
                done.append(_basis(program, name))
    if len({one.output for done in runs.values() for one in done if not one.capped}) > 1:
        raise SystemExit(f"the bases of {name} differ in size: {runs}")
    return runs


def compared(repeats: int) -> str:
    rows = []
    for name in COMPARED:
        runs = _side_by_side(name, ["flint", "sympy", *SCRIPTS], repeats)
        lead = f"{'over ' * runs['sympy'][0].capped}{ratio(runs['sympy'], runs['flint']):.0f}"
        rows.append([name, *map(seconds_text, runs.values()), lead])
    return table(["System", "flint", "sympy", *SCRIPTS, "sympy / flint (target 20)"], rows)


def series() -> str:
    rows = []
    for name in SERIES:
        ours, theirs = _side_by_side(name, ["flint", "Singular"], 1).values()
        size = ours[0].output
        rows.append([name, size, seconds_text(ours), memory_text(ours), seconds_text(theirs)])
    return table(["System", "Basis size", "flint", "Its memory", "Singular"], rows)
