"""The jobs of a study with `method: darboux`, as functions of paths."""

import logging
from collections.abc import Sequence
from pathlib import Path

from eigenvariety.formats.files import write_atomic
from eigenvariety.formats.ideal_file import GeneratorsRecord
from eigenvariety.formats.templates import plural
from eigenvariety.studies.darboux.equation import DarbouxEquation
from eigenvariety.studies.darboux.records import Invariants
from eigenvariety.studies.darboux.search import Search
from eigenvariety.studies.darboux.solutions import Solutions
from eigenvariety.studies.darboux.table import empty_table
from eigenvariety.studies.elimination.cells import Projections
from eigenvariety.studies.elimination.description import describe_components, readme
from eigenvariety.studies.elimination.ideals import intermediate
from eigenvariety.studies.elimination.records import Components
from eigenvariety.studies.study import StudyRecord, read_study

_log = logging.getLogger(__name__)


def pose(*, question: object, study: Path) -> None:
    StudyRecord.from_json(question, study).write(study)


def find_invariants(*, study: Path, invariants: Path) -> str:
    ansatz = read_study(study).ansatz
    search = Search(DarbouxEquation.of(ansatz.family), empty_table(ansatz.family).nonzero)
    while search.degree < max(ansatz.numerator, ansatz.denominator):
        _log.info("degree %d, after %d invariants", search.degree + 1, len(search.generators))
        search.raise_degree()
    Invariants.of(search.generators, search.equation, search.degree).write(invariants)
    return f"{plural(len(search.generators), 'invariant')} through degree {search.degree}"


def _solutions(study: Path, invariants: Path) -> Solutions:
    question = read_study(study)
    return Solutions(question, *Invariants.read(invariants).generators(question.family))


def find_quotients(*, study: Path, invariants: Path, projections: Path) -> None:
    """The job that hands the components to the decomposition, which proves them prime."""
    found = enumerate(_solutions(study, invariants).components())
    ideals = {f"quotient {k}": intermediate(ideal, with_basis=True) for k, ideal in found}
    parameters = read_study(study).family.parameters
    nothing = {"nothing": GeneratorsRecord(variables=parameters, generators=("1",))}
    Projections(ideals or nothing).write(projections)


def describe(
    *,
    study: Path,
    invariants: Path,
    primes: Path,
    files: Sequence[str],
    is_shipped: bool,
    components: Path,
    summary: Path,
) -> str:
    own = _solutions(study, invariants)
    described, message = describe_components(own.study, primes, own.general, own.doubtful_parts)
    Components(described).write(components)
    write_atomic(summary, readme(own.study, described, files, is_shipped))
    return message
