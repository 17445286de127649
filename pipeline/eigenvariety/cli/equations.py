"""``eigenvariety equations``: the whole ideal of one family, with the proof that it is whole."""

import argparse
from collections import Counter
from collections.abc import Iterator

from eigenvariety.cli.limited import add_time_limit, run_limited
from eigenvariety.errors import InputError, shorten
from eigenvariety.polynomials import format_polynomial
from eigenvariety.resources import study_folder
from eigenvariety.studies.methods import NormalForms, method_of
from eigenvariety.studies.normal_forms.equations.recomputing import LAST_DEGREE, whole_ideal
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.space import Space
from eigenvariety.studies.study import read_study


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "family",
        metavar="STUDY#NAME",
        help="a family of a planar quadratic study by normal forms, such as quadratic#B",
    )
    parser.add_argument(
        "--degree",
        type=int,
        choices=range(1, LAST_DEGREE + 1),
        metavar="N",
        help="seek the generators through this degree, and try the proof only then",
    )
    parser.add_argument("--generators", action="store_true", help="print the generators too")
    add_time_limit(parser)


def execute(arguments: argparse.Namespace) -> int:
    name, family = _family(arguments.family)
    print(run_limited(lambda: "\n".join(_lines(name, family, arguments)), arguments.time_limit))
    return 0


def _family(choice: str) -> tuple[str, Family]:
    source, _, name = choice.rpartition("#") if "#" in choice else (choice, "", "")
    folder = study_folder(source)
    study = read_study(folder / "study.json")
    method = method_of(study)
    if not (isinstance(method, NormalForms) and Space.of(study.family).is_planar_quadratic):
        raise InputError(f"{source} is no study of planar quadratic systems by normal forms")
    named = {entry.name: entry for part in method.stored_families(folder) for entry in part}
    if name not in named:
        raise InputError(f"{shorten(choice)}: after '#', name one of {', '.join(named)}")
    return name, Family.read(Space.of(study.family), named[name].normal_form)


def _lines(name: str, family: Family, arguments: argparse.Namespace) -> Iterator[str]:
    generators, completeness = whole_ideal(family, arguments.degree)
    degrees = Counter(int(poly.total_degree()) for poly in generators)
    counts = ", ".join(f"{degree}: {count}" for degree, count in degrees.items())
    yield f"# {name}: {len(generators)} minimal generators (degree: count) {counts}"
    yield f"# dimension {family.dimension}, degree {completeness.degree}"
    yield f"# complete: {completeness.proof}"
    if arguments.generators:
        yield f"variables: {', '.join(family.space.coordinates)}"
        yield from map(format_polynomial, generators)
