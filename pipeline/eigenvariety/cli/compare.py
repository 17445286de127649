"""``eigenvariety compare``: how two lists of generators relate."""

import argparse

from eigenvariety.cli.ideal import add_variables, given_variables, show_notes
from eigenvariety.cli.limited import add_time_limit, run_limited
from eigenvariety.cli.lists import ListParser
from eigenvariety.errors import InputError
from eigenvariety.formats import comparison
from eigenvariety.formats.files import json_text
from eigenvariety.polynomials import declared_variables

_MEANINGS = {
    "equal": "they generate the same ideal",
    "same_variety": "the ideals differ, but have the same points over C",
    "first_inside_second": "the first ideal lies inside the second, so its variety is larger",
    "second_inside_first": "the second ideal lies inside the first, so its variety is larger",
    "different": "neither ideal contains the other, and their varieties differ",
}


def add_arguments(parser: ListParser) -> None:
    for name in ("first", "second"):
        parser.add_argument(name, metavar="FILE", help="JSON or a pasted list; - is stdin")
    add_variables(parser)
    parser.add_list("--rename", "OLD=NEW", "rename variables before comparing")
    parser.add_argument("--json", action="store_true", help="print one JSON document")
    add_time_limit(parser)


def _renames(options: list[str]) -> dict[str, str]:
    renames = {}
    for option in options:
        if option.count("=") != 1:
            raise InputError(f"--rename takes OLD=NEW, not {option!r}")
        old, new = declared_variables(option.split("="))
        renames[old] = new
    return renames


def _text(result: comparison.Comparison) -> str:
    lines = [f"{result.relation}: {_MEANINGS[result.relation]}"]
    for found in result.witnesses:
        lines += [
            f"Generator {found.number} of the {found.generator_of} is not in the {found.not_in}:",
            f"  {found.polynomial}",
            f"  leaves the remainder {found.remainder}",
        ]
    for side, names in (("first", result.only_in_first), ("second", result.only_in_second)):
        if names:
            lines.append(f"Variables of the {side} only: {', '.join(names)}")
    if result.only_in_first and result.only_in_second:
        lines.append("If two of these are one variable, give --rename OLD=NEW.")
    return "\n".join(lines) + "\n"


def execute(arguments: argparse.Namespace) -> int:
    pair, notes = comparison.read_pair(
        arguments.first, arguments.second, given_variables(arguments)
    )
    show_notes(notes)
    first, second = comparison.rename(pair, _renames(arguments.rename))

    def compute() -> str:
        result = comparison.compare(first, comparison.match_names(first, second))
        return json_text(result.to_json(), ascii_only=True) if arguments.json else _text(result)

    print(run_limited(compute, arguments.time_limit), end="")
    return 0
