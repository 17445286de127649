"""``eigenvariety verify``: check a study's certificates without the engine."""

import argparse
import json
import textwrap

from eigenvariety.checker.reading import Fault
from eigenvariety.checker.study import verify
from eigenvariety.errors import CheckFailed
from eigenvariety.resources import study_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "study", metavar="STUDY", help="a folder, such as results/linear, or a shipped study's name"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON document")


def execute(arguments: argparse.Namespace) -> int:
    try:
        findings = verify(study_folder(arguments.study))
    except Fault as fault:
        raise CheckFailed(str(fault)) from None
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
