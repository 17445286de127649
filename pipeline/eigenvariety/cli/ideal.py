"""``eigenvariety ideal``: the engine's operations on an ideal file."""

import argparse
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from eigenvariety.algebra import Ideal
from eigenvariety.cli.limited import add_time_limit, run_limited
from eigenvariety.cli.lists import ListParser
from eigenvariety.errors import InputError
from eigenvariety.formats.comparison import in_common_ring, match_names
from eigenvariety.formats.files import json_text
from eigenvariety.formats.ideal_file import IdealRecord, PrimeRecord, PrimesRecord
from eigenvariety.formats.ideal_input import NOT_PROVED, IdealFile, inferred_products
from eigenvariety.formats.records import Record
from eigenvariety.polynomials import Poly, declared_variables, format_polynomial, primitive
from eigenvariety.polynomials.names import Vocabulary
from eigenvariety.polynomials.printing import format_in_order
from eigenvariety.syntax import read_list

# An operation returns a record for --json, and else lines of text.
Answer = Record | list[str]
_OVER_C = {
    True: "irreducible over C",
    False: "reducible over C",
    None: "irreducibility over C is not decided",
}


@dataclass(frozen=True, kw_only=True)
class BasisRecord(IdealRecord):
    order: str
    eliminating: tuple[str, ...]
    basis: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class InfoRecord(IdealRecord):
    homogeneous: bool


@dataclass(frozen=True)
class Member:
    polynomial: str
    in_ideal: bool
    in_radical: bool
    remainder: str


@dataclass(frozen=True)
class MembershipRecord(Record):
    KIND = "membership"
    VERSION = 1

    polynomials: tuple[Member, ...]


def _size(ideal: Ideal) -> str:
    size = f"dimension {ideal.dimension()}, degree {ideal.degree()}"
    return size + " (the unit ideal: no points)" * ideal.is_unit()


def _listing(ideal: Ideal, texts: Sequence[str]) -> list[str]:
    """Text that is itself an ideal file."""
    return [f"# {_size(ideal)}", f"variables: {', '.join(ideal.variables)}", *(texts or ["0"])]


def _show(ideal: Ideal, arguments: argparse.Namespace) -> Answer:
    if arguments.json:
        return IdealRecord.of(ideal)
    return _listing(ideal, ideal.generator_texts())


def _variables(ideal: Ideal, texts: Iterable[str], option: str) -> list[str]:
    vocabulary = Vocabulary(ideal.variables)
    names = []
    for word in (word for text in texts for word in declared_variables(text)):
        if (name := vocabulary.find(word)) is None:
            known = ", ".join(ideal.variables) or "none"
            raise InputError(f"{option}: {word} is not one of the variables ({known})")
        names.append(name)
    return list(dict.fromkeys(names))


def show_notes(lines: Iterable[str]) -> None:
    """On standard error, since scripts read the answer from standard output."""
    for line in lines:
        print(line, file=sys.stderr, flush=True)


def _read(path: str, variables: str | None, likely: Sequence[str] | None = None) -> Ideal:
    file = IdealFile(path)
    ideal = file.ideal(variables, likely=likely)
    show_notes(file.notes)
    return ideal


def _polynomials(ideal: Ideal, texts: Iterable[str], option: str) -> list[Poly]:
    polys = []
    for text in texts:
        reading = read_list(text, ideal.variables, where=option)
        if not reading.polynomials:
            raise InputError(f"{option}: a polynomial is missing")
        show_notes(inferred_products(reading, option))
        polys += reading.polynomials
    return polys


def _groebner(ideal: Ideal, arguments: argparse.Namespace) -> Answer:
    order, first = arguments.order, _variables(ideal, arguments.eliminating, "--eliminating")
    if order == "grevlex" and not first:
        return IdealRecord.of(ideal) if arguments.json else _listing(ideal, ideal.basis_texts())
    basis = tuple(
        format_in_order(poly, order, first) for poly in ideal.groebner(order, eliminating=first)
    )
    if arguments.json:
        return BasisRecord.of(ideal, order=order, eliminating=tuple(first), basis=basis)
    return _listing(ideal, basis)


def _info(ideal: Ideal, arguments: argparse.Namespace) -> Answer:
    homogeneous = ideal.is_homogeneous()
    if arguments.json:
        return InfoRecord.of(ideal, homogeneous=homogeneous)
    degrees = sorted(int(poly.total_degree()) for poly in ideal.minimal_generators())
    counts = ", ".join(f"{degrees.count(d)} of degree {d}" for d in dict.fromkeys(degrees))
    return [
        f"variables: {', '.join(ideal.variables)}",
        _size(ideal),
        f"homogeneous: {'yes' if homogeneous else 'no'}",
        f"{'minimal ' * homogeneous}generators: {counts or 'none'}",
        f"size of the reduced grevlex basis: {len(ideal.basis)}",
    ]


def _primes(ideal: Ideal, arguments: argparse.Namespace) -> Answer:
    primes = ideal.minimal_primes()
    if arguments.json:
        return PrimesRecord(tuple(map(PrimeRecord.of_prime, primes)))
    lines = [f"# {len(primes)} minimal prime{'s' * (len(primes) != 1)} over Q"]
    for number, prime in enumerate(primes, start=1):
        lines += [
            "",
            f"# component {number}: {_size(prime.ideal)}, {_OVER_C[prime.irreducible_over_c]}",
            f"# prime over Q: {prime.proof}",
            *(prime.ideal.generator_texts() or ["0"]),
        ]
    return lines


def _member(ideal: Ideal, arguments: argparse.Namespace) -> Answer:
    members, lines = [], []
    for poly in _polynomials(ideal, arguments.poly, "--poly"):
        text, remainder = format_polynomial(poly), ideal.reduce(poly)
        in_radical = not remainder or ideal.radical_contains(primitive(poly))
        members.append(Member(text, not remainder, in_radical, format_polynomial(remainder)))
        verdict = "is in the radical only" if in_radical else "is not in the ideal or its radical"
        detail = f"{verdict}; remainder {members[-1].remainder}"
        lines.append(f"{text} {detail if remainder else 'is in the ideal'}")
    return MembershipRecord(tuple(members)) if arguments.json else lines


def _saturate(ideal: Ideal, arguments: argparse.Namespace) -> Answer:
    return _show(ideal.saturate(*_polynomials(ideal, arguments.by, "--by")), arguments)


def _eliminate(ideal: Ideal, arguments: argparse.Namespace) -> Answer:
    return _show(ideal.eliminate(*_variables(ideal, arguments.drop, "--drop")), arguments)


def _intersect(ideal: Ideal, arguments: argparse.Namespace) -> Answer:
    first, *others = in_common_ring([ideal, *(match_names(ideal, o) for o in arguments.others)])
    return _show(first.intersect(*others), arguments)


_OPERATIONS: dict[str, tuple[Callable[[Ideal, argparse.Namespace], Answer], str]] = {
    "groebner": (_groebner, "the reduced Gröbner basis"),
    "info": (_info, "dimension, degree and the degrees of the generators"),
    "member": (_member, "whether polynomials lie in the ideal or in its radical"),
    "radical": (lambda ideal, a: _show(ideal.radical(), a), "the radical"),
    "primes": (_primes, "the minimal primes over Q, each with its proof"),
    "singular": (lambda ideal, a: _show(ideal.singular_locus(), a), "the singular points"),
    "saturate": (_saturate, "the saturation by the ideal that some polynomials generate"),
    "eliminate": (_eliminate, "the ideal without some of its variables"),
    "intersect": (_intersect, "the intersection with other ideals"),
}
# What the example in an operation's help needs after its file.
_NEEDED = {
    "member": '--poly "a3*a4"',
    "saturate": "--by a4",
    "eliminate": "--drop a1 b2",
    "intersect": "--with linear/L.json",
}


def add_variables(parser: ListParser) -> None:
    parser.add_list("--variables", "VAR", "the variables, in order")


def given_variables(arguments: argparse.Namespace) -> str | None:
    return ",".join(arguments.variables) if arguments.variables else None


def add_ideal_file(parser: ListParser) -> None:
    parser.add_argument("file", metavar="FILE", help="JSON or a list of polynomials; - is stdin")
    add_variables(parser)


def add_arguments(parser: ListParser) -> None:
    operations = parser.add_subparsers(dest="operation", required=True, metavar="OPERATION")
    commands = {}
    for name, (_, summary) in _OPERATIONS.items():
        commands[name] = command = operations.add_parser(name, help=summary, description=summary)
        command.end_help_with(f"ideal {name} linear/X.json {_NEEDED.get(name, '')}".rstrip())
        add_ideal_file(command)
        command.add_argument("--json", action="store_true", help="print one JSON document")
        command.set_defaults(other_files=[], probable=False)
        add_time_limit(command)
    commands["member"].add_list("--poly", "POLY", "the polynomials to test", required=True)
    commands["saturate"].add_list("--by", "POLY", "the polynomials to saturate by", required=True)
    commands["eliminate"].add_list("--drop", "VAR", "the variables to eliminate", required=True)
    commands["intersect"].add_list(
        "--with", "FILE", "the other ideals", required=True, dest="other_files"
    )
    for name in ("groebner", "info"):
        commands[name].add_argument(
            "--probable", action="store_true", help="skip the proof over Q, which saves time"
        )
    groebner = commands["groebner"]
    groebner.add_argument("--order", type=str.lower, choices=["grevlex", "lex"], default="grevlex")
    groebner.add_list("--eliminating", "VAR", "use a block order, with these variables first")


def execute(arguments: argparse.Namespace) -> int:
    variables = given_variables(arguments)
    ideal = _read(arguments.file, variables)
    arguments.others = [_read(path, variables, ideal.variables) for path in arguments.other_files]

    def compute() -> str:
        operation = _OPERATIONS[arguments.operation][0]
        answer = operation(ideal.probable() if arguments.probable else ideal, arguments)
        if isinstance(answer, Record):
            return json_text(answer.to_json(), ascii_only=True)
        return "\n".join([NOT_PROVED] * arguments.probable + answer) + "\n"

    print(run_limited(compute, arguments.time_limit), end="")
    return 0
