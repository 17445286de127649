"""The benchmarks of docs/performance.md. Prints its tables; run it on an idle machine."""

import argparse
import compileall
import os
import platform
import shutil
import sys
import tempfile
import time
from functools import cache
from importlib.metadata import version
from pathlib import Path

import baseline
import bases
import psutil
from measure import (
    COMMAND,
    Run,
    in_turn,
    memory_text,
    ratio_text,
    run,
    seconds_text,
    table,
    time_and_memory,
)

PEERS = Path(__file__).resolve().with_name("peers")
MODELS = PEERS.parent.parent / "tests" / "data" / "models.json"
# The paper's steps take minutes in the peers, so they have a cap of their own.
LITERAL_CAP_SECONDS = 300


def _cold(*options: str) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        return run([COMMAND, "run", "--cores", "2", *options], folder=Path(folder))


@cache
def _peer(folder: Path, script: str, repeats: int) -> list[Run]:
    command = ["M2", "--script"] if script.endswith(".m2") else ["Singular", "-q"]
    if not shutil.which(command[0]):
        return []
    runs = in_turn(
        [script], lambda _: run([*command, script], LITERAL_CAP_SECONDS, folder), repeats
    )
    # Singular exits with 0 after an error.
    if "error occurred" in (output := runs[script][0].output):
        raise SystemExit(f"{script} failed:\n{output}")
    return runs[script]


def _beside_peers(comparisons: list[tuple[str, list[Run], str]], peers: Path, repeats: int) -> str:
    rows = []
    for work, ours, peer in comparisons:
        theirs = _peer(peers, peer, repeats)
        times = [time_and_memory(ours), f"`{peer}`", time_and_memory(theirs)]
        rows.append([work, *times, ratio_text(theirs, ours)])
    return table(["Work", "Time", "Peer", "Its time", "Peer / ours"], rows)


def derivation(repeats: int, peers: Path) -> str:
    whole = [_cold("--study", "linear", "--backend", "flint") for _ in range(repeats)]
    command = [sys.executable, bases.WORKER, "cells", "linear"]
    by_cells = [bases.self_timed(command) for _ in range(repeats)]
    comparisons = [
        ("`linear` on flint", whole, "literal.m2"),
        ("`linear` on flint", whole, "literal.sing"),
        ("E and its components by cells", by_cells, "cells.sing"),
    ]
    return _beside_peers(comparisons, peers, repeats)


def on_macaulay2(repeats: int, peers: Path) -> str:
    runs = [_cold("--study", "linear", "--backend", "macaulay2")] if shutil.which("M2") else []
    return _beside_peers([("`linear` on Macaulay2", runs, "literal.m2")], peers, repeats)


def minimal_primes(ideals: Path | None, repeats: int) -> str:
    """In a process of its own, so that the peak memory is this section's."""
    options = ["--repeats", repeats, *(["--ideals", ideals] if ideals else [])]
    return run([sys.executable, PEERS.with_name("primes.py"), *options]).output.rstrip()


def models(path: Path) -> str:
    return run([sys.executable, PEERS.with_name("models.py"), path]).output.rstrip()


def whole_runs() -> str:
    rows = []
    for name, options in (
        ("`linear`, formulas, examples, audit and report", []),
        ("All other studies (`make extend`)", ["--extensions"]),
    ):
        runs = [_cold("--backend", "flint", *options)]
        rows.append([name, seconds_text(runs), memory_text(runs)])
    runs = [run([COMMAND, "verify", PEERS.parent.parent / "results" / "linear"])]
    rows.append(["`verify results/linear`", seconds_text(runs), memory_text(runs)])
    return table(["Work", "Time", "Memory"], rows)


def solving(commit: str) -> str:
    import solve_speed

    return solve_speed.section(commit)


def classifying(cap: float, families: str | None) -> str:
    import classify_speed

    names = families.split(",") if families else list(classify_speed.FAMILIES)
    if unknown := set(names) - set(classify_speed.FAMILIES):
        raise SystemExit(f"no family {min(unknown)} in {classify_speed.STORED}")
    return classify_speed.section(cap, names)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    sections = {
        "bases": lambda: bases.large(arguments.repeats, arguments.cap),
        "primes": lambda: minimal_primes(arguments.ideals, arguments.repeats),
        "derivation": lambda: derivation(arguments.repeats, arguments.peers),
        "baseline": lambda: baseline.section(arguments.commit, arguments.repeats),
        "growth": bases.growth,
        "small": lambda: bases.small(arguments.repeats, arguments.cap),
        "macaulay2": lambda: on_macaulay2(arguments.repeats, arguments.peers),
        "runs": whole_runs,
        "classify": lambda: classifying(arguments.classify_cap, arguments.families),
        "solve": lambda: solving(arguments.commit),
        "models": lambda: models(arguments.models),
    }
    parser.add_argument("sections", nargs="*", help=f"some of {', '.join(sections)}; default all")
    parser.add_argument("--repeats", type=int, default=3, help="a long run is not repeated")
    parser.add_argument("--cap", type=float, default=60, help="seconds for a slow peer's basis")
    parser.add_argument(
        "--classify-cap", type=float, default=120, help="seconds for each run there"
    )
    parser.add_argument("--families", help="some for the section classify, as in lorenz,sir")
    parser.add_argument("--peers", type=Path, default=PEERS, help="a folder of other peer scripts")
    parser.add_argument("--ideals", type=Path, help="a file of ideals for the section primes")
    parser.add_argument("--models", type=Path, default=MODELS, help="a file of models, or a folder")
    parser.add_argument("--commit", default=baseline.RELEASE, help="for baseline and solve")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(sections):
        parser.error(f"unknown section {min(unknown)}: choose from {', '.join(sections)}")
    # As in the command. Idle threads would spin, and count as CPU time.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    # An install has bytecode, as the earlier commit will, even where Python is told to write none.
    compileall.compile_dir(baseline.ROOT / "pipeline", quiet=1)
    names = ("python-flint", "numpy", "numba", "sympy", "snakemake")
    libraries = (f"{name} {version(name)}" for name in names)
    print(f"{platform.machine()}, {psutil.cpu_count()} cores; Python {platform.python_version()}")
    print(", ".join(libraries))
    for name in arguments.sections or sections:
        start = time.perf_counter()
        print(f"\n## {name}\n\n{sections[name]()}")
        print(f"\nThis section took {time.perf_counter() - start:.0f} s.", flush=True)


if __name__ == "__main__":
    main()
