"""The jobs that write the certificates. Nothing here needs to be trusted.

A proof that passes a limit is left out, and its certificate says so.
"""

import logging
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from eigenvariety.cases.case import Case
from eigenvariety.cases.tree import Step
from eigenvariety.cases.triangular import steps_into
from eigenvariety.certificates.budget import Budget
from eigenvariety.certificates.identities import power_identities
from eigenvariety.certificates.parametrisations import Variety, parametrise
from eigenvariety.certificates.records import Certificate, Digests
from eigenvariety.checker import reading
from eigenvariety.checker.cases import Targets
from eigenvariety.checker.elimination import dependent
from eigenvariety.checker.primes import singular_points
from eigenvariety.checker.question import Question, Start
from eigenvariety.errors import LimitReached
from eigenvariety.formats.ideal_file import GeneratorsRecord, IdealRecord
from eigenvariety.polynomials import Poly, convert, read_polynomial, ring
from eigenvariety.studies.elimination.records import NamedPrimes, SingularLoci

MAX_CHARACTERS = 2_000_000
# A tree carries all its equations through every step, which identities spare.
MOST_TERMS_FOR_A_TREE = 10_000

_log = logging.getLogger(__name__)


def read_question(study: Path) -> Question:
    return Question(reading.load(study.parent, study.name))


def _generators(record: GeneratorsRecord | IdealRecord) -> list[Poly]:
    return [read_polynomial(text, record.variables) for text in record.generators]


def _variety(record: IdealRecord) -> Variety:
    return Variety(_generators(record), record.dimension)


def _counts(question: Question, least: int) -> range:
    """How many eigenpairs to seek in the cells, of which a study by darboux has far too many."""
    return range(0) if question.is_darboux else range(least, question.size + 1)


def _steps(name: str, start: Start, targets: Targets, budget: Budget) -> Iterator[Step[Case]]:
    _log.info("the cases of %s", name)
    own = {key: [convert(g, start.ring) for g in targets[key]] for key in targets}
    yield from steps_into(Case.of(start.ring, start.equations, start.nonzero), own, budget.spend)


def add_trees(
    certificate: Certificate, trees: Iterable[tuple[str, Iterable[object]]], what: str
) -> None:
    """All of these trees, which grow as they are read; or else none, and the reason."""
    found, size = {}, 0
    try:
        for name, steps in trees:
            found[name] = list(map(str, steps))
            if (size := size + sum(map(len, found[name]))) > MAX_CHARACTERS:
                raise LimitReached(f"it passed the limit of {MAX_CHARACTERS:,} characters")
        certificate.trees.update(found)
    except LimitReached as limit:
        certificate.declined.append(f"for {what}, {limit}")


def _targets(primes: Path) -> dict[str, list[Poly]]:
    return {prime.name: _generators(prime) for prime in NamedPrimes.read(primes).components}


def add_union(certificate: Certificate, variety: Path, primes: Path, budget: Budget) -> None:
    """The tree that leads the zeros of E into the components."""
    record = GeneratorsRecord.read(variety)
    start = Start(ring(record.variables), _generators(record))
    add_trees(certificate, [("E", _steps("E", start, _targets(primes), budget))], "E")


def write(certificate: Certificate, path: Path) -> str:
    """Returns what the run must tell the user."""
    certificate.write(path)
    return "; ".join(f"no certificate: {reason}" for reason in certificate.declined)


def certify_cells(
    *, study: Path, variety: Path, primes: Path, seconds: float, certificate: Path
) -> str:
    """The solutions on each cell, and the zeros of E, lie in the components."""
    question, found, budget = read_question(study), Certificate(), Budget.within(seconds)
    targets = _targets(primes)
    cells = (
        (name, _steps(name, start, targets | dependent(start, question.size), budget))
        for index, start in enumerate(question.cells(question.count))
        for name in [f"cell {index}"]
    )
    add_trees(found, cells, "the cells")
    add_union(found, variety, primes, budget)
    return write(found, certificate)


def certify_families(*, study: Path, primes: Path, seconds: float, certificate: Path) -> str:
    """The components are irreducible, and almost all their members have eigenfunctions."""
    question, budget = read_question(study), Budget.within(seconds)
    varieties = {prime.name: _variety(prime) for prime in NamedPrimes.read(primes).components}
    maps = parametrise(question, varieties, _counts(question, question.count), budget)
    declined = [f"for some parametrisations, {reason}" for reason in budget.passed()]
    return write(Certificate(declined, parametrisations=maps), certificate)


def certify_singular(
    *, study: Path, primes: Path, loci: Path, seconds: float, certificate: Path
) -> str:
    """The singular points of each component lie in its locus, which may be irreducible too."""
    question, found, budget = read_question(study), Certificate(), Budget.within(seconds)
    components = {prime.name: _variety(prime) for prime in NamedPrimes.read(primes).components}
    varieties = {}
    for locus in SingularLoci.read(loci).loci:
        name, owner = locus.name, components[locus.singular_locus_of]
        start = singular_points(owner.generators, owner.dimension)
        basis = [read_polynomial(text, locus.variables) for text in locus.groebner]
        is_large = sum(map(len, start.equations)) > MOST_TERMS_FOR_A_TREE
        if is_large and (steps := power_identities(start.equations, basis)):
            found.trees[name] = [*steps, f"inside {name}"]
        else:
            add_trees(found, [(name, _steps(name, start, {name: basis}, budget))], name)
        if locus.dimension >= 0:
            varieties[name] = _variety(locus)
    # Where branches of the solutions meet, each brings its own eigenfunction.
    counts = _counts(question, question.count + 1)
    found.parametrisations.update(parametrise(question, varieties, counts, budget))
    return write(found, certificate)


def decline(*, certificate: Path, **_: object) -> str:
    """What takes the place of a job that was stopped at its limit."""
    reason = f"for {certificate.name}, the job passed the time or memory of `limits: certify`"
    return write(Certificate([reason]), certificate)


def record_digests(*, study: Path, results: Sequence[Path], digests: Path) -> None:
    """A change to any field is then noticed, even to one that no step proves."""
    folder = study.parent
    names = [path.relative_to(folder).as_posix() for path in results]
    Digests({n: dict(reading.digests(reading.load(folder, n))) for n in names}).write(digests)
