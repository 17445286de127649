"""How fast ``solve`` is on the stored cases, and how many of them sympy's dsolve solves."""

import json
import multiprocessing
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from statistics import median
from typing import Any

import sympy

from eigenvariety import solve

DATA = Path(__file__).resolve().parent.parent / "tests" / "data"
DSOLVE_SECONDS = 2
# Every third case is enough for the median at degree 2, and keeps the run short.
COMMAND_STRIDE = {1: 1, 2: 3}


def load_cases() -> list[tuple[str, str]]:
    files = (DATA / f"{name}.json" for name in ("odes", "strata", "quadratic"))
    return [(c["x_dot"], c["y_dot"]) for f in files for c in json.loads(f.read_text("utf-8"))]


def _in_process(text: str, degree: int) -> bool:
    return solve(text, degree=degree).to_json()["solution"] is not None


def _as_command(text: str, degree: int) -> bool:
    command = [sys.executable, "-m", "eigenvariety", "solve", text, f"--degree={degree}", "--json"]
    output = subprocess.run(command, capture_output=True, check=True).stdout
    return json.loads(output)["solution"] is not None


def _timed(run: Callable[[str, int], bool], texts: Sequence[str], degree: int) -> dict[str, Any]:
    seconds, solved = [], 0
    for text in texts:
        start = time.perf_counter()
        solved += run(text, degree)
        seconds.append(time.perf_counter() - start)
    return {"cases": len(texts), "median": median(seconds), "max": max(seconds), "solved": solved}


def _dsolve(case: tuple[str, str]) -> None:
    """Exits with 0 if dsolve gives both functions explicitly, with no integral left."""
    t = sympy.Symbol("t")
    functions = {name: sympy.Function(name)(t) for name in "xy"}
    equations = [
        sympy.Eq(function.diff(t), sympy.sympify(side, locals=functions))
        for function, side in zip(functions.values(), case, strict=True)
    ]
    try:
        answer = list(sympy.dsolve(equations))
        explicit = {e.lhs for e in answer if not e.rhs.has(sympy.Integral, *functions.values())}
    except Exception:  # dsolve fails in many ways, and each counts as not solved
        sys.exit(1)
    sys.exit(0 if explicit == set(functions.values()) else 1)


def count_dsolve(cases: Sequence[tuple[str, str]]) -> dict[str, Any]:
    """Its answers are counted, not checked."""
    solved = timed_out = 0
    with suppress(SystemExit):  # so that sympy's lazy imports do not count against the cap
        _dsolve(("x**2", "y"))
    for case in cases:
        process = multiprocessing.get_context("fork").Process(target=_dsolve, args=(case,))
        process.start()
        process.join(DSOLVE_SECONDS)
        if process.is_alive():
            timed_out += 1
            process.kill()
            process.join()
        solved += process.exitcode == 0
    return {"solved": solved, "timed_out": timed_out, "cap_seconds": DSOLVE_SECONDS}


def measure() -> dict[str, Any]:
    """Wall seconds for the general solution; ``solved`` counts the closed forms."""
    cases = load_cases()
    texts = [f"x' = {f}; y' = {g}" for f, g in cases]
    figures: dict[str, Any] = {"cases": len(cases)}
    for degree, stride in COMMAND_STRIDE.items():
        figures[f"degree_{degree}"] = {
            "in_process": _timed(_in_process, texts, degree),
            "command": _timed(_as_command, texts[::stride], degree),
        }
    return {**figures, "dsolve": count_dsolve(cases)}


if __name__ == "__main__":
    print(json.dumps(measure(), indent=1))
