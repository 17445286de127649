"""Minimal primes beside Singular's minAssGTZ, and the questions that are hard by their shape.

A file of ideals is a JSON list of objects with an `id`, `variables` and `generators`, and perhaps
`components`: the dimension and degree of each minimal prime. Times are CPU times in process.
"""

import argparse
import json
import resource
import shutil
import tempfile
import time
from collections.abc import Callable
from functools import partial
from itertools import combinations
from pathlib import Path
from statistics import median
from typing import Any

from measure import COMMAND, run, seconds_text, table
from psutil import MACOS
from systems import system, two_by_two

from eigenvariety import Ideal

CAP_SECONDS = 60
SCRIPT = """LIB "primdec.lib"; system("--ticks-per-sec", 1000);
ring theRing = 0, (x(1..{count})), dp; ideal given = {generators};
int start = timer; list found = minAssGTZ(given); print(timer - start);
for (int k = 1; k <= size(found); k++) {{
  given = std(found[k]); print(string(dim(given)) + " " + string(mult(given)));
}}
quit;
"""

# The seconds, and the dimension and degree of each minimal prime.
Outcome = tuple[float, list[list[int]]]


def grassmannian(size: int) -> list[str]:
    quadruples = combinations(range(size), 4)
    return [f"p{a}{b}*p{c}{d} - p{a}{c}*p{b}{d} + p{a}{d}*p{b}{c}" for a, b, c, d in quadruples]


def grid(rows: int, columns: int) -> list[str]:
    across = [f"x{i}_{j}*x{i}_{j + 1}" for i in range(rows) for j in range(columns - 1)]
    return across + [f"x{i}_{j}*x{i + 1}_{j}" for i in range(rows - 1) for j in range(columns)]


def own_cases() -> list[dict[str, Any]]:
    ideals = {
        "cyclic-4": system("cyclic-4")[1],
        "cyclic-5": system("cyclic-5")[1],
        "adjacent minors, 3x4": two_by_two(3, 4, adjacent=True),
        "permanents, 3x3": two_by_two(3, 3, "+"),
        "grid, 4x4": grid(4, 4),
    }
    return [{"id": name, "generators": texts, "variables": None} for name, texts in ideals.items()]


def _timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def _ours(ideal: Ideal) -> Outcome:
    seconds, primes = _timed(ideal.minimal_primes)
    return seconds, sorted([prime.ideal.dimension(), prime.ideal.degree()] for prime in primes)


def _singular(ideal: Ideal) -> Outcome:
    # Numbered variables cannot clash with Singular's own words.
    count = len(ideal.variables)
    numbered = type(ideal.ring).get([f"x({k + 1})" for k in range(count)], "degrevlex")
    generators = ", ".join(str(numbered.from_dict(g.to_dict())) for g in ideal.generators)
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder) / "primes"
        script.write_text(SCRIPT.format(count=count, generators=generators))
        outcome = run(["Singular", "-q", script], CAP_SECONDS)
    if outcome.capped or "error occurred" in outcome.output:
        raise SystemExit(f"Singular failed, or took over {CAP_SECONDS} s:\n{outcome.output}")
    ticks, *lines = (line for line in outcome.output.splitlines() if not line.startswith("//"))
    return int(ticks) / 1000, sorted([int(word) for word in line.split()] for line in lines)


def _compare(case: dict[str, Any], repeats: int) -> tuple[int, list[float]]:
    """The number of primes, and the median time of each program."""
    programs = [_ours, _singular] if shutil.which("Singular") else [_ours]
    rounds = [
        [program(Ideal(case["generators"], case["variables"])) for program in programs]
        for _ in range(repeats)
    ]
    expected = sorted(case.get("components", rounds[0][0][1]))
    if any(found != expected for outcomes in rounds for _, found in outcomes):
        raise SystemExit(f"the dimensions and degrees of {case['id']} differ: {expected}, {rounds}")
    by_program = zip(*rounds, strict=True)
    return len(expected), [median(seconds for seconds, _ in outcomes) for outcomes in by_program]


def compared(path: Path | None, repeats: int) -> str:
    cases = json.loads(path.read_text(encoding="utf-8")) if path else own_cases()
    results = {case["id"]: _compare(case, repeats) for case in cases}
    counts, times = zip(*results.values(), strict=True)
    results["In total"] = sum(counts), list(map(sum, zip(*times, strict=True)))
    rows = []
    for name, (count, (ours, *peer)) in results.items():
        theirs = f"{peer[0]:.2g} s" if peer else "not installed"
        lag = f"{ours / peer[0]:.1f}" if peer and peer[0] else ""
        rows.append([name, count, f"{ours:.2g} s", theirs, lag])
    heading = ["Ideal", "Primes", "flint", "Singular", "flint / Singular"]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2 ** (20 if MACOS else 10)
    return f"{table(heading, rows)}\n\nOur peak memory was {peak:.0f} MiB."


def shapes() -> str:
    path = [f"x{k}*x{k + 1}" for k in range(42)]
    questions = [
        ("Dimension of a path on 43 variables", path, Ideal.dimension),
        ("Degree of a 10x10 grid", grid(10, 10), Ideal.degree),
        ("Minimal primes of a 5x5 grid", grid(5, 5), Ideal.minimal_primes),
        ("Singular locus of the 2x2 minors of 3x4", two_by_two(3, 4), Ideal.singular_locus),
        ("Singular locus of the 2x2 minors of 4x5", two_by_two(4, 5), Ideal.singular_locus),
        ("Singular locus of the cone over G(2, 7)", grassmannian(7), Ideal.singular_locus),
    ]
    rows = [
        [name, f"{_timed(partial(question, Ideal(generators)))[0]:.2g} s"]
        for name, generators, question in questions
    ]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "chain.txt"
        file.write_text("\n".join(f"x{k} - x{k + 1}" for k in range(999)))
        chain = seconds_text([run([COMMAND, "ideal", "groebner", file])])
    rows.append(["Basis of 999 equations x_i - x_(i+1), as a command", chain])
    return table(["Work", "Time"], rows)


def section(path: Path | None, repeats: int) -> str:
    return f"{compared(path, repeats)}\n\n{shapes()}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ideals", type=Path, help="a file of ideals, in place of our own")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    print(section(arguments.ideals, arguments.repeats))
