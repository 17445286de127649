"""``eigenvariety classify``."""

import argparse
from collections.abc import Callable
from functools import partial
from itertools import count
from typing import NamedTuple

from eigenvariety.cli.limited import add_time_limit, can_fork, run_staged
from eigenvariety.cli.progress import Progress
from eigenvariety.errors import LimitReached
from eigenvariety.formats.files import STANDARD_INPUT, json_text, read_text

DEFAULT_SECONDS = 60
GRACE_SECONDS = 3  # past the limit, for a call to FLINT to end; then the work is killed


class _Output(NamedTuple):
    text: str
    stopped: str | None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "system",
        nargs="+",
        metavar="SYSTEM",
        help="the equations, as in \"x' = y; y' = x^2 - x - c*y\"; - reads standard input",
    )
    parser.add_argument(
        "--degree",
        default="2",
        metavar="N",
        help="the greatest degree of an invariant, and of a quotient's numerator and denominator: "
        "1 to 10 (default 2)",
    )
    parser.add_argument(
        "--nonzero",
        action="append",
        default=[],
        metavar="EXPR",
        help="leave out the values of the parameters at which this vanishes",
    )
    parser.add_argument(
        "--parameters", metavar="A,B", help="the parameters, if a word such as ax is in doubt"
    )
    add_time_limit(parser, DEFAULT_SECONDS)
    style = parser.add_mutually_exclusive_group()
    style.add_argument("--json", action="store_true", help="print one JSON document")
    style.add_argument("--latex", action="store_true", help="print the tables in LaTeX")


def _last_output(
    system: str, arguments: argparse.Namespace, hand_over: Callable[[_Output], None]
) -> _Output:
    from eigenvariety.library.classify import classifications

    progress, steps = Progress(), count(1)

    def on_step(degree: int) -> None:
        progress(f"searching degree {degree}, after {next(steps):,} steps")

    options = arguments.degree, arguments.nonzero, arguments.parameters, arguments.time_limit
    for result in classifications(system, None, *options, on_step):
        if arguments.json:
            text = json_text(result.to_json(), ascii_only=True)
        else:
            text = f"{result.latex() if arguments.latex else result}\n"
        hand_over(output := _Output(text, result.stopped))
    return output


def execute(arguments: argparse.Namespace) -> int:
    # Imported here, so that --help does not wait for sympy, and the time limit does not either.
    import eigenvariety.library.classify  # noqa: F401

    from_input = arguments.system == [STANDARD_INPUT]
    system = read_text(STANDARD_INPUT) if from_input else "\n".join(arguments.system)
    compute, limit = partial(_last_output, system, arguments), arguments.time_limit
    if can_fork():
        late = f"the time limit of {limit:g} s was reached in reading the system"
        output = run_staged(compute, limit + GRACE_SECONDS, late)
    else:
        output = compute(lambda _: None)
    print(output.text, end="", flush=True)
    if output.stopped:
        raise LimitReached(output.stopped)
    return 0
