"""``make prove``: exports studies, runs Lean on them, and checks the axioms that it prints."""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from eigenvariety.certificates.lean.export import LEAN_VERSION, lean_file
from eigenvariety.errors import CheckFailed, EigenvarietyError, InputError
from eigenvariety.resources import study_folder

STANDARD_AXIOMS = frozenset({"propext", "Classical.choice", "Quot.sound"})
_SHOWN_LINES = 12


def find_lean(program: str) -> str:
    if found := shutil.which(program):
        return found
    raise InputError(
        f"{program}: no such program: install Lean {LEAN_VERSION} as docs/lean.md says, "
        "and name it with make prove LEAN=PATH"
    )


def prove(text: str, lean: str) -> dict[str, list[str]]:
    """The theorems of an exported file with their axioms, if Lean accepts every one."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "Study.lean"
        file.write_text(text, encoding="utf-8")
        # One theorem at a time takes the least memory.
        command = [lean, "-DElab.async=false", str(file)]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if done.returncode:
        lines = (done.stdout + done.stderr).replace(str(file), "line").splitlines()
        summary = f"Lean exited with {done.returncode}; the file is written for {LEAN_VERSION}"
        raise CheckFailed("\n  ".join([summary, *(line[:200] for line in lines[:_SHOWN_LINES])]))
    theorems = re.findall(r"^#print axioms (\w+)$", text, re.MULTILINE)
    return {theorem: _axioms(theorem, done.stdout) for theorem in theorems}


def _axioms(theorem: str, output: str) -> list[str]:
    """Lean exits with 0 even where a proof is left out or assumed: only the axioms show that."""
    printed = re.search(rf"^'{theorem}' depends on axioms: \[([^\]]*)\]", output, re.MULTILINE)
    if not printed:
        raise CheckFailed(f"Lean did not print the axioms of {theorem}")
    axioms = printed[1].replace(",", " ").split()
    if others := sorted(set(axioms) - STANDARD_AXIOMS):
        raise CheckFailed(f"{theorem} is not proved: it depends on {', '.join(others)}")
    return axioms


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", metavar="STUDY")
    parser.add_argument("--lean", default="lean", metavar="PATH")
    arguments = parser.parse_args()
    try:
        lean = find_lean(arguments.lean)
        for folder in arguments.folders:
            print(folder, flush=True)
            for theorem, axioms in prove(lean_file(study_folder(folder)), lean).items():
                print(f"  proved {theorem}, from {', '.join(axioms)}", flush=True)
    except (EigenvarietyError, OSError) as error:
        print(f"eigenvariety: {error}", file=sys.stderr)
        return getattr(error, "exit_code", InputError.exit_code)
    return 0


if __name__ == "__main__":
    sys.exit(main())
