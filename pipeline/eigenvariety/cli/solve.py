"""``eigenvariety solve``."""

import argparse
import re
import sys
from pathlib import Path

from eigenvariety.formats.files import STANDARD_INPUT, json_text, read_text
from eigenvariety.solver.output.formats import figure_format


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "system",
        nargs="+",
        metavar="SYSTEM",
        help="two equations, as in \"x' = x*y; y' = y^2 - x - 1\", or the ten coefficients "
        "a1..a5, b1..b5; - reads standard input",
    )
    parser.add_argument(
        "--degree",
        type=int,
        choices=(1, 2),
        default=1,
        help="the greatest degree of an eigenfunction's numerator and denominator (default 1)",
    )
    parser.add_argument("--at", metavar="X0,Y0", help="the initial point; adds the escape times")
    parser.add_argument("--time", metavar="T", help="give the state at this time; needs --at")
    parser.add_argument("--plot", metavar="FILE", type=Path, help="write a .png, .svg or .pdf")
    parser.add_argument("--json", action="store_true", help="print one JSON document")
    # argparse would take -3,-4 and -1/2 for options, and has no public way to say otherwise.
    parser._negative_number_matcher = re.compile(r"-\.?\d")


def execute(arguments: argparse.Namespace) -> int:
    # Imported here, so that --help does not wait for sympy.
    from eigenvariety.solver.solve import solve

    if arguments.plot:
        figure_format(arguments.plot)
    from_input = arguments.system == [STANDARD_INPUT]
    text = read_text(STANDARD_INPUT) if from_input else "\n".join(arguments.system)
    result = solve(text, degree=arguments.degree, at=arguments.at, time=arguments.time)
    sys.stdout.write(
        json_text(result.to_json(), ascii_only=True) if arguments.json else f"{result}\n"
    )
    if arguments.plot:
        result.plot(arguments.plot)
    return 0
