"""``eigenvariety compare``: how two lists of generators relate."""

import argparse
from typing import Any

from eigenvariety.algebra import Ideal
from eigenvariety.cli.limited import add_time_limit, run_limited
from eigenvariety.errors import InputError
from eigenvariety.formats import comparison
from eigenvariety.formats.files import json_text, stamp
from eigenvariety.polynomials import declared_variables, format_polynomial

_MEANINGS = {
    "equal": "they generate the same ideal",
    "same_variety": "the ideals differ, but have the same points over C",
    "first_inside_second": "the first ideal lies inside the second, so its variety is larger",
    "second_inside_first": "the second ideal lies inside the first, so its variety is larger",
    "different": "neither ideal contains the other, and their varieties differ",
}
_SIDES = (("first", "second"), ("second", "first"))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for name in ("first", "second"):
        parser.add_argument(name, metavar="FILE", help="JSON or a pasted list; - is stdin")
    parser.add_argument(
        "--rename",
        metavar="OLD=NEW",
        action="append",
        default=[],
        help="rename a variable before comparing; may be repeated",
    )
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


def _document(first: Ideal, second: Ideal) -> dict[str, Any]:
    ideals = comparison.in_common_ring([first, second])
    result = comparison.compare(*ideals)
    outside = (result.first_outside_second, result.second_outside_first)
    witnesses = [
        {
            "generator_of": side,
            "not_in": other,
            "number": witness.number,
            "polynomial": format_polynomial(witness.generator),
            "remainder": format_polynomial(witness.remainder),
        }
        for (side, other), witness in zip(_SIDES, outside, strict=True)
        if witness
    ]
    body = {
        "relation": result.relation,
        "witnesses": witnesses,
        "variables": list(ideals[0].variables),
        "only_in_first": [name for name in first.variables if name not in second.variables],
        "only_in_second": [name for name in second.variables if name not in first.variables],
    }
    return stamp("comparison", body)


def _text(document: dict[str, Any]) -> str:
    lines = [f"{document['relation']}: {_MEANINGS[document['relation']]}"]
    for witness in document["witnesses"]:
        lines += [
            "Generator {number} of the {generator_of} is not in the {not_in}:".format(**witness),
            f"  {witness['polynomial']}",
            f"  leaves the remainder {witness['remainder']}",
        ]
    for side, _ in _SIDES:
        if names := document[f"only_in_{side}"]:
            lines.append(f"Variables of the {side} only: {', '.join(names)}")
    if document["only_in_first"] and document["only_in_second"]:
        lines.append("If two of these are one variable, give --rename OLD=NEW.")
    return "\n".join(lines) + "\n"


def execute(arguments: argparse.Namespace) -> int:
    pair = comparison.read_pair(arguments.first, arguments.second)
    first, second = comparison.rename(pair, _renames(arguments.rename))

    def compute() -> str:
        document = _document(first, comparison.match_names(first, second))
        return json_text(document, ascii_only=True) if arguments.json else _text(document)

    print(run_limited(compute, arguments.time_limit), end="")
    return 0
