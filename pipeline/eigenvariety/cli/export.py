"""``eigenvariety export``: an ideal file for another system, on standard output."""

import argparse

from eigenvariety.cli.ideal import add_ideal_file, given_variables
from eigenvariety.cli.lists import ListParser
from eigenvariety.formats.exports import EXPORTS
from eigenvariety.formats.ideal_input import read_ideal


def add_arguments(parser: ListParser) -> None:
    add_ideal_file(parser)
    parser.add_argument("--to", required=True, type=str.lower, choices=list(EXPORTS))


def execute(arguments: argparse.Namespace) -> int:
    print(EXPORTS[arguments.to](read_ideal(arguments.file, given_variables(arguments))), end="")
    return 0
