"""Helpers that several test modules share."""

import json
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "tests" / "data"
RESULTS = ROOT / "results"


def load_data(name):
    return json.loads((DATA / name).read_text(encoding="utf-8"))


def run_cli(*arguments, **options):
    """Run the command line in a process of its own, as a user would."""
    command = [sys.executable, "-m", "eigenvariety", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False, **options)


def snapshot(folder):
    """Everything below a folder: the bytes of each file, and None for the rest."""
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() if path.is_file() else None
        for path in folder.rglob("*")
    }
