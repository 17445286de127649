"""``eigenvariety export``: an ideal for another system, or a study's theorems for Lean."""

import argparse

from eigenvariety.cli.ideal import add_ideal_file, given_variables, show_notes
from eigenvariety.cli.limited import add_time_limit, can_fork, run_limited
from eigenvariety.cli.lists import ListParser
from eigenvariety.errors import InputError
from eigenvariety.formats.exports import EXPORTS, export
from eigenvariety.formats.ideal_input import IdealFile
from eigenvariety.resources import study_folder

LEAN_SECONDS = 300


def add_arguments(parser: ListParser) -> None:
    add_ideal_file(parser)
    parser.add_argument(
        "--to",
        required=True,
        type=str.lower,
        choices=[*EXPORTS, "lean"],
        help="for lean, FILE is a study's folder or name, and the time limit is "
        f"{LEAN_SECONDS} s unless given",
    )
    add_time_limit(parser)


def execute(arguments: argparse.Namespace) -> int:
    print((_theorems if arguments.to == "lean" else _ideal)(arguments), end="")
    return 0


def _ideal(arguments: argparse.Namespace) -> str:
    file = IdealFile(arguments.file)
    ideal = file.ideal(given_variables(arguments))
    show_notes(file.notes)
    return run_limited(lambda: export(ideal, arguments.to, file.caveats), arguments.time_limit)


def _theorems(arguments: argparse.Namespace) -> str:
    from eigenvariety.certificates.lean.export import lean_file  # Only this needs the engine.

    if arguments.variables:
        raise InputError("--to lean takes its variables from the study: leave out the list")
    seconds = arguments.time_limit or (LEAN_SECONDS if can_fork() else None)
    return run_limited(lambda: lean_file(study_folder(arguments.file)), seconds)
