"""The benchmarks of docs/performance.md. Prints its tables; run it on an idle machine."""

import argparse
import platform
import shutil
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import bases
import primes
import psutil
from measure import Run, memory_text, ratio, run, seconds_text, table

PEERS = Path(__file__).resolve().with_name("peers")
COMMAND = Path(sys.executable).with_name("eigenvariety")


def _cold(*options: str) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        return run([COMMAND, "run", "--cores", "2", *options], folder=Path(folder))


def _peer(folder: Path, script: str) -> list[Run]:
    command = ["M2", "--script"] if script.endswith(".m2") else ["Singular", "-q"]
    if not shutil.which(command[0]):
        return []
    outcome = run([*command, script], folder=folder)
    # Singular exits with 0 after an error.
    if "error occurred" in outcome.output:
        raise SystemExit(f"{script} failed:\n{outcome.output}")
    return [outcome]


def derivation(repeats: int, peers: Path) -> str:
    runs: dict[str, list[Run]] = {}
    for _ in range(repeats):
        latest = {name: _peer(peers, name) for name in ("literal.m2", "literal.sing", "cells.sing")}
        latest["flint"] = [_cold("--study", "linear", "--backend", "flint")]
        latest["cells"] = [bases.self_timed([sys.executable, bases.WORKER, "cells", "linear"])]
        for name, outcome in latest.items():
            runs.setdefault(name, []).extend(outcome)
    installed = bool(runs["literal.m2"])
    runs["macaulay2"] = [_cold("--study", "linear", "--backend", "macaulay2")] if installed else []
    rows = []
    for work, ours, peer, target in (
        ("`linear` on flint", "flint", "literal.m2", 10),
        ("`linear` on flint", "flint", "literal.sing", 4),
        ("E and its components by cells", "cells", "cells.sing", 1),
        ("`linear` on Macaulay2, one run", "macaulay2", "literal.m2", 1 / 1.5),
    ):
        lead = ratio(runs[peer], runs[ours]) if runs[peer] else None
        verdict = "" if lead is None else f"{lead:.1f}{'' if lead >= target else ', short'}"
        ourselves = [seconds_text(runs[ours]), memory_text(runs[ours])]
        rows.append(
            [work, *ourselves, f"`{peer}`", seconds_text(runs[peer]), verdict, f"{target:.2g}"]
        )
    return table(["Work", "Time", "Memory", "Peer", "Its time", "Peer / ours", "Target"], rows)


def whole_runs() -> str:
    rows = []
    for name, options, target in (
        ("`linear`, formulas, examples, audit and report", [], ""),
        ("All other studies (`make extend`)", ["--extensions"], "600 s, 4096 MiB"),
    ):
        runs = [_cold("--backend", "flint", *options)]
        rows.append([name, seconds_text(runs), memory_text(runs), target])
    runs = [run([COMMAND, "verify", PEERS.parent.parent / "results" / "linear"])]
    rows.append(["`verify results/linear`", seconds_text(runs), memory_text(runs), "10 s"])
    return table(["Work", "Time", "Memory", "Target"], rows)


def solving() -> str:
    import solve_speed

    return solve_speed.section()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "sections", nargs="*", help="derivation, bases, series, primes, runs or solve"
    )
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--peers", type=Path, default=PEERS, help="a folder of other peer scripts")
    parser.add_argument("--ideals", type=Path, help="a file of ideals for the section primes")
    arguments = parser.parse_args()
    sections = {
        "derivation": lambda: derivation(arguments.repeats, arguments.peers),
        "bases": lambda: bases.compared(arguments.repeats),
        "series": bases.series,
        "primes": lambda: primes.section(arguments.ideals, arguments.repeats),
        "runs": whole_runs,
        "solve": solving,
    }
    if unknown := set(arguments.sections) - set(sections):
        parser.error(f"unknown section {min(unknown)}: choose from {', '.join(sections)}")
    libraries = (
        f"{name} {version(name)}" for name in ("python-flint", "numpy", "sympy", "snakemake")
    )
    print(f"{platform.machine()}, {psutil.cpu_count()} cores; Python {platform.python_version()}")
    print(", ".join(libraries))
    for name in arguments.sections or sections:
        print(f"\n## {name}\n\n{sections[name]()}", flush=True)


if __name__ == "__main__":
    main()
