"""The jobs of a study with `method: normal-forms`, as functions of paths.

A job's keywords are the names of its rule's inputs, outputs and parameters.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eigenvariety.errors import CheckFailed
from eigenvariety.formats.families import Containments, Families, Form
from eigenvariety.formats.files import write_atomic, write_json
from eigenvariety.formats.records import Record
from eigenvariety.formats.templates import render
from eigenvariety.polynomials import format_polynomial, read_polynomial
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.search import Search
from eigenvariety.studies.normal_forms.slices import Slice, slices
from eigenvariety.studies.normal_forms.space import Space
from eigenvariety.studies.study import read_study

# Each job imports its own heavy modules, so that the many slice jobs start quickly.


@dataclass(frozen=True)
class LinearFamily:
    name: str
    form: Form
    generators: tuple[str, ...]


@dataclass(frozen=True)
class LinearAnsatz(Record):
    """The families of the ansatz (1, 1), with one eigenfunction and with two."""

    KIND = "linear-ansatz"
    VERSION = 1

    one: tuple[LinearFamily, ...]
    two: tuple[LinearFamily, ...]


@dataclass(frozen=True)
class Candidates(Record):
    """The families that cover a slice, with one eigenfunction and with two."""

    KIND = "slice"
    VERSION = 1

    name: str
    one: tuple[Form, ...]
    two: tuple[Form, ...]


def _question(path: Path) -> tuple[Space, int]:
    """The space of systems, and the degree of the ansatz."""
    study = read_study(path)
    return Space.of(study.family), study.ansatz.numerator


def linear_ansatz(*, question: dict[str, Any], study: Path, linear: Path) -> None:
    """Classify the ansatz (1, 1). The slices need not find its families with two again."""
    write_json(study, question)
    space, _ = _question(study)
    one, two = map(_linear_families, (Search(space).with_one, Search(space).with_two))
    # The slices test these equations before they move an equilibrium to the origin.
    anywhere = two if space.constants else _linear_families(Search(space.affine).with_two)
    if [family.generators for family in two] != [family.generators for family in anywhere]:
        raise CheckFailed("the equations of the linear ansatz change under translation")
    LinearAnsatz(one, two).write(linear)


def _linear_families(search: Callable[[Slice], list[Family]]) -> tuple[LinearFamily, ...]:
    from eigenvariety.studies.normal_forms.classify import classify
    from eigenvariety.studies.normal_forms.naming import assign_names

    result = classify((s.name, family) for s in slices(1).values() for family in search(s))
    if result.undecided or any(component.ideal is None for component in result.components):
        raise CheckFailed("the families of the linear ansatz are not proved complete")
    return tuple(
        LinearFamily(c.name, c.family.record(), tuple(map(format_polynomial, c.generators)))
        for c in assign_names(result.components)
    )


def solve_slice(*, study: Path, linear: Path, name: str, families: Path) -> None:
    space, degree = _question(study)
    known = [
        [read_polynomial(text, space.coordinates) for text in family.generators]
        for family in LinearAnsatz.read(linear).two
    ]
    search, where = Search(space), slices(degree)[name]
    found = search.with_one(where), search.with_two(where, known)
    Candidates(name, *(tuple(map(Family.record, part)) for part in found)).write(families)


def decompose(
    *,
    study: Path,
    linear: Path,
    families: Sequence[Path],
    components: Path,
    solvable: Path,
    containments: Path,
) -> str:
    """From the linear ansatz and the slices to the three records of the study."""
    from eigenvariety.studies.normal_forms.classify import classify
    from eigenvariety.studies.normal_forms.documents import study_records

    space, degree = _question(study)
    forms = tuple(family.form for family in LinearAnsatz.read(linear).two)
    found = [*map(Candidates.read, families), Candidates("linear ansatz", (), forms)]
    one, two, proofs = study_records(
        classify((s.name, Family.read(space, form)) for s in found for form in s.one),
        classify((s.name, Family.read(space, form)) for s in found for form in s.two),
        degree,
    )
    one.write(components)
    two.write(solvable)
    proofs.write(containments)
    return f"{_listed('components', one)}\n{_listed('with two eigenfunctions', two)}"


def _listed(title: str, families: Families) -> str:
    names = ", ".join(f"{family.name} ({family.dimension})" for family in families.components)
    return f"{title} (dimension): {names}; {len(families.undecided)} undecided"


def check(
    *,
    study: Path,
    linear: Path,
    components: Path,
    solvable: Path,
    papers_ideals: Sequence[Path],
    checks: Path,
) -> str:
    """Compare with the ideals of the study `linear`, and with the solver."""
    from eigenvariety.studies.normal_forms.checks import (
        CrossChecks,
        check_linear_ansatz,
        check_sample,
    )

    (space, degree), ours = _question(study), LinearAnsatz.read(linear)
    singles, doubles = ({f.name: f.generators for f in part} for part in (ours.one, ours.two))
    names = check_linear_ansatz(singles, doubles, papers_ideals[0].parent)
    one, two = (Families.read(path).components for path in (components, solvable))
    sample = check_sample(space, one, two, degree)
    CrossChecks(names, sample).write(checks)
    found = sum(counts.one + counts.two for counts in (sample.random, sample.members))
    return (
        "the ansatz (1, 1) gives back L, Q and X; "
        f"all {found} sampled systems with an eigenfunction satisfy a family's equations"
    )


def describe(
    *,
    study: Path,
    components: Path,
    solvable: Path,
    containments: Path,
    summary: Path,
    figure: Path,
) -> None:
    from eigenvariety.studies.normal_forms.figure import draw

    one, two = Families.read(components), Families.read(solvable)
    proofs = Containments.read(containments)
    write_atomic(summary, readme(read_study(study).name, one, two, proofs))
    write_atomic(figure, draw(one.components, two.components, proofs.relations))


def readme(name: str, one: Families, two: Families, proofs: Containments) -> str:
    return render(__package__, "README.md.j2", name=name, one=one, two=two, proofs=proofs)
