"""``eigenvariety solve``."""

import argparse
import os
import re
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from eigenvariety.cli.limited import add_time_limit, can_fork, run_staged
from eigenvariety.cli.progress import Progress
from eigenvariety.errors import LimitReached
from eigenvariety.formats.files import STANDARD_INPUT, json_text, read_text
from eigenvariety.solver.output.formats import checked_digits, figure_format

if TYPE_CHECKING:
    from eigenvariety.solver.problem import Question
    from eigenvariety.solver.result import Result

DEFAULT_SECONDS = 60
GRACE_SECONDS = 3  # past the limit, to write down what was found; then the work is killed


class _Output(NamedTuple):
    text: str
    settled: str  # the beginning of the text, as far as no later step changes it
    stopped: str | None
    to_draw: "Result | None"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "system",
        nargs="+",
        metavar="SYSTEM",
        help="the equations, as in \"x' = a*x*y; y' = y^2 - x\", or the paper's ten coefficients "
        "a1..a5, b1..b5; - reads standard input",
    )
    parser.add_argument(
        "--degree",
        default="1",
        metavar="N",
        help="the greatest degree of an invariant, and of an eigenfunction's numerator and "
        "denominator: 1 (the default) to 8, or auto, which raises it until the system is solved",
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="give a parameter a number or a formula, as in c=5/sqrt(6) or b=2*s",
    )
    parser.add_argument(
        "--where",
        action="append",
        metavar="EQUATION",
        help='solve where the parameters obey an equation, as in "6*c^2 = 25"',
    )
    parser.add_argument(
        "--parameters", metavar="A,B", help="the parameters, if a word such as ax is in doubt"
    )
    parser.add_argument(
        "--at",
        metavar="X0,Y0",
        help="the initial point, in numbers or symbols; numbers add the escape times",
    )
    parser.add_argument("--time", metavar="T", help="give the state at this time; needs --at")
    parser.add_argument("--plot", metavar="FILE", type=Path, help="write a .png, .svg or .pdf")
    parser.add_argument(
        "--digits",
        metavar="N",
        type=int,
        help="show numbers as decimals of N digits; the mathematics and the JSON stay exact",
    )
    add_time_limit(parser, DEFAULT_SECONDS)
    parser.set_defaults(time_limit=None)  # Only a limit of the user's lets the equilibria run on.
    style = parser.add_mutually_exclusive_group()
    style.add_argument("--json", action="store_true", help="print one JSON document")
    style.add_argument("--latex", action="store_true", help="print the answer in LaTeX")
    # argparse would take -3,-4 and -1/2 for options, and has no public way to say otherwise.
    parser._negative_number_matcher = re.compile(r"-\.?\d")


def _has_emphasis() -> bool:
    is_unwanted = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    return sys.stdout.isatty() and not is_unwanted


def _output(
    before: str, result: "Result", arguments: argparse.Namespace, is_settled: bool = False
) -> _Output:
    from eigenvariety.solver.output.text import describe

    settled = ""
    if arguments.json:
        text = json_text(result.to_json(), ascii_only=True)
    elif arguments.latex:
        text = f"{result.latex(arguments.digits)}\n"
    else:
        page = partial(describe, result, digits=arguments.digits, emphasis=_has_emphasis())
        text, settled = f"{page()}\n", f"{page(main_part=True)}\n" if is_settled else ""
    to_draw = result if arguments.plot else None
    return _Output(before + text, before + settled, result.stopped, to_draw)


def _pass_on(
    hand_over: Callable[[_Output], None],
    before: str,
    arguments: argparse.Namespace,
    result: "Result",
    is_settled: bool,
) -> None:
    hand_over(_output(before, result, arguments, is_settled))


def _questions(system: str, arguments: argparse.Namespace) -> list["Question"]:
    from eigenvariety.solver.arguments import only, read_questions

    questions = read_questions(
        system,
        degree=arguments.degree,
        at=arguments.at,
        time=arguments.time,
        values=", ".join(arguments.set) if arguments.set else None,
        where=arguments.where,
        parameters=arguments.parameters,
        time_limit=arguments.time_limit,
        default_limit=DEFAULT_SECONDS,
        is_drawn=bool(arguments.plot),
    )
    if arguments.plot:
        figure_format(arguments.plot)
    return [only(questions)] if arguments.json or arguments.plot else questions


def _answers(
    system: str, arguments: argparse.Namespace, hand_over: Callable[[_Output], None] | None = None
) -> _Output:
    """The answer on each component of the equations, one after another."""
    from eigenvariety.solver.solve import solve_question

    questions, done = _questions(system, arguments), _Output("", "", None, None)
    for number, question in enumerate(questions, 1):
        heading = f"Component {number} of {len(questions)}"
        heading = f"% {heading}\n" if arguments.latex else f"{heading}\n{'=' * len(heading)}\n"
        before = done.text + "\n" * (number > 1) + heading * (len(questions) > 1)

        report = partial(_pass_on, hand_over, before, arguments) if hand_over else None
        if (done := _output(before, solve_question(question, report), arguments)).stopped:
            break
    return done


def _plot(result: "Result", path: Path, seconds: float, late: str) -> None:
    if seconds <= 0:
        raise LimitReached(late)
    if can_fork():
        run_staged(lambda _: result.plot(path), seconds, late)
    else:
        result.plot(path)


def execute(arguments: argparse.Namespace) -> int:
    # Imported here, so that --help does not wait for sympy.
    from eigenvariety.solver.deadline import out_of_time

    checked_digits(arguments.digits)
    from_input = arguments.system == [STANDARD_INPUT]
    system = read_text(STANDARD_INPUT) if from_input else "\n".join(arguments.system)
    limit, written = arguments.time_limit or DEFAULT_SECONDS, 0
    deadline, late = time.monotonic() + limit, out_of_time(limit)

    def write_through(text: str) -> None:
        nonlocal written
        print(text[written:], end="", flush=True)
        written = max(written, len(text))

    progress, step = Progress(), "reading the system"

    def take(part: _Output) -> None:
        nonlocal step
        write_through(part.settled)
        # A part says in which step the work would have stopped.
        step = (part.stopped or "").removeprefix(f"{late} in ").partition(";")[0]

    def wait() -> None:
        if sys.stderr.isatty():
            progress(f"working on {step}")

    if can_fork():
        output = run_staged(
            partial(_answers, system, arguments),
            limit + GRACE_SECONDS,
            f"{late} in reading the system",
            take,
            wait,
        )
    else:
        output = _answers(system, arguments)
    write_through(output.text)
    if output.stopped:
        raise LimitReached(output.stopped)
    if output.to_draw:
        _plot(output.to_draw, arguments.plot, deadline - time.monotonic(), f"{late} in the plot")
    return 0
