"""A study's answer: each component with its eigenpairs, example and excluded locus; the README."""

import logging
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from eigenvariety.algebra import Ideal
from eigenvariety.formats.files import write_atomic
from eigenvariety.formats.ideal_file import GeneratorsRecord, IdealRecord
from eigenvariety.formats.templates import render
from eigenvariety.polynomials import format_polynomial
from eigenvariety.studies.elimination import writing
from eigenvariety.studies.elimination.cells import known_projections
from eigenvariety.studies.elimination.eigenpairs import (
    GeneralPair,
    GeneralSolution,
    general_eigenpairs,
)
from eigenvariety.studies.elimination.examples import find_example
from eigenvariety.studies.elimination.excluded_locus import (
    DoubtfulParts,
    doubtful_on_cells,
    excluded_locus,
)
from eigenvariety.studies.elimination.records import (
    AlgebraicNumber,
    Component,
    Components,
    GeneralEigenpair,
    NamedPrimes,
)
from eigenvariety.studies.study import Study, origin, read_study

_log = logging.getLogger(__name__)


def describe(
    *,
    study: Path,
    equations: Path,
    primes: Path,
    projections: Sequence[Path],
    files: Sequence[str],
    is_shipped: bool,
    components: Path,
    summary: Path,
) -> str:
    """The job. The README lists the ``files``. A study by saturation has no ``projections``."""
    question = read_study(study)
    generators = GeneratorsRecord.read(equations).ideal().generators
    given = question.ansatz, generators
    known = known_projections(projections)
    general = partial(general_eigenpairs, *given, projections=known)
    doubtful = partial(doubtful_on_cells, *given, projections=known)
    described, message = describe_components(question, primes, general, doubtful)
    Components(described).write(components)
    write_atomic(summary, readme(question, described, files, is_shipped))
    return message


def describe_components(
    question: Study,
    primes: Path,
    general: Callable[[Ideal], GeneralSolution],
    doubtful_parts: DoubtfulParts,
) -> tuple[tuple[Component, ...], str]:
    """With some lines for the user. The two functions are all that depends on the method."""
    found = [(prime, prime.ideal()) for prime in NamedPrimes.read(primes).components]
    formulas = "first integrals" if question.first_integrals else "eigenpairs"
    described, lines = [], [f"components with verified {formulas} and examples: {len(found)}"]
    for prime, ideal in found:
        _log.info("%s on %s", formulas, prime.name)
        solution = general(ideal)
        others = [other for _, other in found if other is not ideal]
        example = find_example(solution, others)
        excluded = None
        if question.excluded_locus:
            parts = excluded_locus(ideal, doubtful_parts)
            excluded = tuple(map(IdealRecord.of, parts))
            lines += [f"  {prime.name} excludes {_zeros(part)}" for part in excluded]
        numbers = tuple(AlgebraicNumber(n, format_polynomial(m)) for n, m in solution.rules.numbers)
        pairs = tuple(_stored(pair, question.family.state, numbers) for pair in solution.pairs)
        described.append(
            Component(
                **vars(prime),
                example=example,
                algebraic_numbers=numbers,
                eigenpairs=pairs,
                excluded_locus=excluded,
            )
        )
    return tuple(described), "\n".join(lines)


def _stored(
    pair: GeneralPair, state: Sequence[str], numbers: Sequence[AlgebraicNumber]
) -> GeneralEigenpair:
    parts = {key: format_polynomial(poly) for key, poly in pair._asdict().items()}
    written = writing.formulas(GeneralEigenpair("", "", **parts), state)
    return GeneralEigenpair(*(writing.with_square_roots(t, numbers) for t in written), **parts)


def readme(
    study: Study, components: Sequence[Component], files: Sequence[str], is_shipped: bool
) -> str:
    return render(
        __package__,
        "README.md.j2",
        study=study.record(),
        origin=origin(study.name, is_shipped),
        in_paper=study.poses_papers_question,
        components=components,
        files=files,
        writing=writing,
        zeros=_zeros,
    )


def _zeros(ideal: IdealRecord) -> str:
    return " and ".join(f"{generator} = 0" for generator in ideal.generators)
