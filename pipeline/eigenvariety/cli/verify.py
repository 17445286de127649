"""``eigenvariety verify``: check a study's certificates without the engine."""

import argparse
import json
import textwrap
from pathlib import Path

from eigenvariety.checker.folder import DIGESTS, Findings
from eigenvariety.checker.reading import Fault
from eigenvariety.checker.study import verify
from eigenvariety.errors import CheckFailed, InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="such as results/linear")
    parser.add_argument("--json", action="store_true", help="print one JSON document")


def _findings(folder: Path) -> Findings:
    if not folder.is_dir():
        problem = "this is a file" if folder.exists() else "there is no such folder"
    elif not any((folder / name).exists() for name in ("study.json", "components.json", DIGESTS)):
        problem = "there is no study.json here"
    else:
        try:
            return verify(folder)
        except Fault as fault:
            raise CheckFailed(str(fault)) from None
    raise InputError(f"{folder}: {problem}; give a study's folder, such as results/linear")


def execute(arguments: argparse.Namespace) -> int:
    findings = _findings(arguments.folder)
    if arguments.json:
        print(json.dumps(findings._asdict(), indent=1))
        return 0
    sections = {
        "Proved, by polynomial arithmetic and division:": findings.proved or ["Nothing."],
        "Not proved here:": findings.not_proved,
    }
    for heading, statements in sections.items():
        print(heading)
        for statement in statements:
            print(textwrap.fill(statement, 100, initial_indent="  - ", subsequent_indent="    "))
    return 0
