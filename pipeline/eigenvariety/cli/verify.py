"""``eigenvariety verify``: check a study's certificates without the engine."""

import argparse
import json
import textwrap
from pathlib import Path

from eigenvariety.certificates.consistency import check_consistency
from eigenvariety.certificates.uncertified import check_components, needs_certificates
from eigenvariety.checker.study import Findings, verify
from eigenvariety.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="such as results/linear")
    parser.add_argument("--json", action="store_true", help="print one JSON document")


def _findings(folder: Path) -> Findings:
    if not folder.is_dir():
        problem = "this is a file" if folder.exists() else "there is no such folder"
    elif needs_certificates(folder):
        findings = verify(folder)
        check_consistency(folder)
        return findings
    elif (folder / "components.json").exists():
        return check_components(folder)
    else:
        problem = "there is no components.json here"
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
