"""This code beside an earlier commit, which git supplies and which runs on the same libraries."""

import compileall
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from bases import WORKER, self_timed
from measure import Run, in_turn, ratio_text, run, table, time_and_memory

ROOT = Path(__file__).resolve().parent.parent
RELEASE = "97fc18a"
# The last three have many gradings.
SMALL = ("cyclic-5", "cyclic-6", "katsura-6", "eco-8", "minors-5", "permanents-5", "commuting-3")
LORENZ = """format: eigenvariety.config
version: 1
default: [lorenz]
studies:
  lorenz:
    family: "x' = s*(y - x); y' = x*(r - z) - y; z' = x*y - b*z"
    ansatz: {numerator: 4, denominator: 0}
    method: cells
"""


def _python(tree: Path) -> list[object]:
    return ["env", f"PYTHONPATH={tree / 'pipeline'}", sys.executable]


def _lorenz(tree: Path) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "config.yaml").write_text(LORENZ)
        options = ["--study", "lorenz", "--backend", "flint", "--cores", 2]
        return run([*_python(tree), "-m", "eigenvariety", "run", *options], folder=Path(folder))


def _linear(tree: Path) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        options = ["--study", "linear", "--backend", "flint", "--cores", 2]
        return run([*_python(tree), "-m", "eigenvariety", "run", *options], folder=Path(folder))


def _basis(name: str, tree: Path) -> Run:
    return self_timed([*_python(tree), WORKER, "flint", name])


def export(commit: str, tree: Path) -> bool:
    """Put a commit's files in a folder, with bytecode, if git has it."""
    archive = tree / "commit.tar"
    command = ["git", "-C", ROOT, "archive", "--output", archive, commit]
    if not shutil.which("git") or subprocess.run(command, check=False).returncode:
        return False
    run(["tar", "-xf", archive], folder=tree)
    return bool(compileall.compile_dir(tree / "pipeline", quiet=1))


def section(commit: str, repeats: int) -> str:
    works = [("Lorenz, ansatz (4, 0), by cells, cold", _lorenz), ("`linear`, cold", _linear)]
    works += [(f"Basis of {name}, in process", partial(_basis, name)) for name in SMALL]
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        if not export(commit, Path(folder)):
            return f"Skipped: this needs a git clone that holds the commit {commit}."
        for name, work in works:
            ours, theirs = in_turn([ROOT, Path(folder)], work, repeats).values()
            times = map(time_and_memory, (ours, theirs))
            rows.append([name, *times, ratio_text(theirs, ours)])
    return table(["Work", "Now", f"Commit {commit}", "Then / now"], rows)
