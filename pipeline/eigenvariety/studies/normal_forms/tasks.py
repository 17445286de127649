"""The jobs of a study with `method: normal-forms`, as functions of paths.

A job's keywords are the names of its rule's inputs, outputs and parameters.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eigenvariety.errors import CheckFailed
from eigenvariety.formats.families import Additions, Candidates, Containments, Families, Form
from eigenvariety.formats.files import write_atomic, write_json
from eigenvariety.formats.geometry import Geometry
from eigenvariety.formats.records import Record
from eigenvariety.formats.templates import render
from eigenvariety.polynomials import format_polynomial, read_polynomial
from eigenvariety.studies.methods import NormalForms
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.output.steps import step_text
from eigenvariety.studies.normal_forms.search.candidates import Search
from eigenvariety.studies.normal_forms.search.slices import Slice, slices
from eigenvariety.studies.normal_forms.space import Space
from eigenvariety.studies.study import origin, read_study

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


def _question(path: Path) -> tuple[Space, int]:
    """The space of systems, and the degree of the ansatz."""
    study = read_study(path)
    return Space.of_ansatz(study.ansatz), study.ansatz.numerator


def linear_ansatz(*, question: dict[str, Any], study: Path, linear: Path) -> None:
    """In the paper's plane, classify the ansatz (1, 1). The slices need not find L and X again."""
    write_json(study, question)
    space = Space.of(read_study(study).family)
    if not space.is_planar_quadratic:
        LinearAnsatz((), ()).write(linear)
        return
    one, two = (_linear_families(space, search) for search in (Search.with_one, Search.solvable))
    # The slices test these equations before they move an equilibrium to the origin.
    anywhere = two if space.constants else _linear_families(space.affine, Search.solvable)
    if [family.generators for family in two] != [family.generators for family in anywhere]:
        raise CheckFailed("the equations of the linear ansatz change under translation")
    LinearAnsatz(one, two).write(linear)


def _linear_families(
    space: Space, search: Callable[[Search, Slice], list[Family]]
) -> tuple[LinearFamily, ...]:
    from eigenvariety.studies.normal_forms.classify import Piece, classify
    from eigenvariety.studies.normal_forms.output.naming import assign_names

    parts = slices(1, space.state).values()
    result = classify((Piece(s.name, f) for s in parts for f in search(Search(space), s)), 1)
    if result.undecided or not all(component.is_complete for component in result.components):
        raise CheckFailed("the families of the linear ansatz are not proved complete")
    return tuple(
        LinearFamily(c.name, c.family.record(), tuple(map(format_polynomial, c.generators)))
        for c in assign_names(result.components)
    )


def _known_solvable(space: Space, linear: Path) -> tuple[LinearFamily, ...]:
    """L and X, if the study's ansatz holds the ansatz (1, 1)."""
    return () if space.denominator == 0 else LinearAnsatz.read(linear).two


def _seeks_solvable(study: Path) -> bool:
    return bool(NormalForms(read_study(study)).solvable_file)


def solve_slice(*, study: Path, linear: Path, name: str, families: Path) -> None:
    space, degree = _question(study)
    known = [
        [read_polynomial(text, space.coordinates) for text in family.generators]
        for family in _known_solvable(space, linear)
    ]
    search, where = Search(space), slices(degree, space.state, space.denominator)[name]
    singles, cover = search.cover(where)
    solvables, cases = search.solvable_cover(where, known) if _seeks_solvable(study) else ([], None)
    one, solvable = (tuple(map(Family.record, part)) for part in (singles, solvables))
    Candidates(name, one, solvable, cover, cases).write(families)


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
    from eigenvariety.studies.normal_forms.classify import Piece, classify
    from eigenvariety.studies.normal_forms.output.documents import study_records

    space, degree = _question(study)
    forms = tuple(family.form for family in _known_solvable(space, linear))
    found = [*map(Candidates.read, families), Candidates("linear ansatz", (), forms)]
    singles, solvables = (
        [
            Piece(f"{part.name}/{key}/{index}", Family.read(space, form))
            for part in found
            for index, form in enumerate(getattr(part, key))
        ]
        for key in ("one", "solvable")
    )
    one, many, proofs = study_records(
        classify(singles, degree), classify(solvables, degree) if solvables else None
    )
    one.write(components)
    many.write(solvable)
    proofs.write(containments)
    return _listed("components", one) + (f"\n{_listed('solvable', many)}" if solvables else "")


def _listed(title: str, families: Families) -> str:
    names = ", ".join(f"{family.name} ({family.dimension})" for family in families.components)
    return f"{title} (dimension): {names}; {len(families.undecided)} undecided"


def merge(
    *, classified: Sequence[Path], additions: Sequence[Path] = (), components: Path, solvable: Path
) -> None:
    """The two lists of families, with the fields that the later jobs found."""
    for source, target in zip(classified, (components, solvable), strict=True):
        families = Families.read(source)
        for path in additions:
            families = Additions.read(path).added_to(families)
        families.write(target)


def store_solvable(*, solvable: Path, stored: Path) -> None:
    Families.read(solvable).write(stored)


def check(
    *,
    study: Path,
    linear: Path,
    components: Path,
    solvable: Path,
    papers_ideals: Sequence[Path],
    checks: Path,
) -> str:
    """Compare with the solver, and in the paper's plane with the ideals of the study `linear`."""
    from eigenvariety.studies.normal_forms.checks import (
        CrossChecks,
        check_linear_ansatz,
        check_sample,
    )

    (space, degree), ours = _question(study), LinearAnsatz.read(linear)
    names, said = {}, ""
    if space.is_planar_quadratic:
        singles, doubles = ({f.name: f.generators for f in part} for part in (ours.one, ours.two))
        names = check_linear_ansatz(singles, doubles, papers_ideals[0].parent)
        said = "the ansatz (1, 1) gives back L, Q and X; "
    one, many = (Families.read(path).components for path in (components, solvable))
    sample = check_sample(space, one, many, degree)
    CrossChecks(names, sample).write(checks)
    return said + sample.summary()


def describe(
    *,
    study: Path,
    components: Path,
    solvable: Path,
    containments: Path,
    geometry: Sequence[Path] = (),
    is_shipped: bool,
    summary: Path,
    figure: Path,
) -> None:
    from eigenvariety.studies.normal_forms.output.figure import draw

    one, many = Families.read(components), Families.read(solvable)
    proofs = Containments.read(containments)
    found = Geometry.read(geometry[0].parent) if geometry else None
    write_atomic(summary, readme(read_study(study).name, one, many, proofs, is_shipped, found))
    write_atomic(figure, draw(one.components, many.components, proofs.relations))


def readme(
    name: str,
    one: Families,
    solvable: Families,
    proofs: Containments,
    is_shipped: bool = True,
    geometry: Geometry | None = None,
) -> str:
    return render(
        __package__,
        "README.md.j2",
        name=name,
        origin=origin(name, is_shipped),
        one=one,
        solvable=solvable,
        proofs=proofs,
        geometry=geometry,
        step_text=step_text,
    )
