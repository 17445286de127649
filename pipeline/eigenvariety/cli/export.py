"""``eigenvariety export``: an ideal or a study for another system, or its theorems for Lean."""

import argparse
import os
from pathlib import Path

from eigenvariety.cli.ideal import add_ideal_file, given_variables, show_notes
from eigenvariety.cli.limited import add_time_limit, can_fork, run_limited
from eigenvariety.cli.lists import ListParser
from eigenvariety.errors import InputError
from eigenvariety.formats.exports import EXPORTS, export
from eigenvariety.formats.family_exports import SYSTEMS
from eigenvariety.formats.ideal_input import IdealFile
from eigenvariety.resources import find_study, study_folder

LEAN_SECONDS = 300


def add_arguments(parser: ListParser) -> None:
    add_ideal_file(parser)
    parser.add_argument(
        "--to",
        required=True,
        type=str.lower,
        choices=[*EXPORTS, "lean"],
        help=f"for {', '.join(SYSTEMS)}, FILE may be a study's folder or name; for lean it must "
        f"be, and the time limit is {LEAN_SECONDS} s unless given",
    )
    add_time_limit(parser)


def execute(arguments: argparse.Namespace) -> int:
    if arguments.to == "lean":
        text = _theorems(arguments)
    elif arguments.to in SYSTEMS and (folder := _whole_study(arguments.file)):
        text = _families(folder, arguments)
    else:
        text = _ideal(arguments)
    print(text, end="")
    return 0


def _whole_study(source: str) -> Path | None:
    """A file of the user's comes before a shipped study of its name."""
    is_file = os.path.lexists(source) and not Path(source).is_dir()
    return None if is_file else find_study(source)


def _families(folder: Path, arguments: argparse.Namespace) -> str:
    from eigenvariety.studies.export import study_script  # One ideal needs none of `studies`.

    if arguments.variables:
        raise InputError("a study has its own variables: leave out the list")
    return run_limited(lambda: study_script(folder, arguments.to), arguments.time_limit)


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
