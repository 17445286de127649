"""The jobs of a study with `method: normal-forms`, as functions of paths.

A job's keywords are the names of its rule's inputs, outputs and parameters.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from eigenvariety.errors import CheckFailed
from eigenvariety.formats.files import read_json, stamp, write_atomic, write_json
from eigenvariety.polynomials import format_polynomial, read_polynomial
from eigenvariety.studies.normal_forms import plane
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.search import with_one, with_two
from eigenvariety.studies.normal_forms.slices import Slice, slices
from eigenvariety.studies.study import read_study

# Each job imports its own heavy modules, so that the many slice jobs start quickly.


def _question(path: Path) -> tuple[int, bool]:
    """The degree of the ansatz, and whether the origin is an equilibrium."""
    study = read_study(path)
    return study.ansatz.numerator, "a0" not in study.family.parameters


def linear_ansatz(*, question: dict[str, Any], study: Path, linear: Path) -> None:
    """Classify the ansatz (1, 1). The slices need not find its families with two again."""
    write_json(study, question)
    _, origin = _question(study)
    one, two = (_linear_components(search, origin) for search in (with_one, with_two))
    equations = [component["generators"] for component in two]
    # The slices test these equations before they move an equilibrium to the origin.
    if origin and equations != [c["generators"] for c in _linear_components(with_two, False)]:
        raise CheckFailed("the equations of the linear ansatz change under translation")
    write_json(linear, stamp("linear-ansatz", {"one": one, "two": two}))


def _linear_components(
    search: Callable[[Slice, bool], list[Family]], origin: bool
) -> list[dict[str, Any]]:
    from eigenvariety.studies.normal_forms.classify import classify
    from eigenvariety.studies.normal_forms.naming import assign_names

    result = classify((s.name, family) for s in slices(1).values() for family in search(s, origin))
    if result.undecided or any(component.ideal is None for component in result.components):
        raise CheckFailed("the families of the linear ansatz are not proved complete")
    return [
        {
            "name": component.name,
            "dimension": component.family.dimension,
            "form": component.family.document(),
            "generators": list(map(format_polynomial, component.generators)),
        }
        for component in assign_names(result.components)
    ]


def solve_slice(*, study: Path, linear: Path, name: str, families: Path) -> None:
    degree, origin = _question(study)
    known = [
        [read_polynomial(text, plane.COORDINATES) for text in component["generators"]]
        for component in read_json(linear, "linear-ansatz")["two"]
    ]
    where = slices(degree)[name]
    body = {
        "name": name,
        "one": [family.document() for family in with_one(where, origin)],
        "two": [family.document() for family in with_two(where, origin, known)],
    }
    write_json(families, stamp("slice", body))


def decompose(
    *,
    study: Path,
    linear: Path,
    families: Sequence[Path],
    components: Path,
    solvable: Path,
    containments: Path,
) -> str:
    """From the linear ansatz and the slices to the three documents of the study."""
    from eigenvariety.studies.normal_forms.classify import classify
    from eigenvariety.studies.normal_forms.documents import study_documents

    degree, origin = _question(study)
    forms = [component["form"] for component in read_json(linear, "linear-ansatz")["two"]]
    found = [read_json(path, "slice") for path in families]
    found.append({"name": "linear ansatz", "one": [], "two": forms})
    one, two = (
        classify((s["name"], Family.from_document(form, origin)) for s in found for form in s[key])
        for key in ("one", "two")
    )
    documents = study_documents(one, two, degree)
    for path, document in zip((components, solvable, containments), documents, strict=True):
        write_json(path, document)
    lines = []
    for title, document in zip(("components", "with two eigenfunctions"), documents, strict=False):
        listed = ", ".join(f"{c['name']} ({c['dimension']})" for c in document["components"])
        lines.append(f"{title} (dimension): {listed}; {len(document['undecided'])} undecided")
    return "\n".join(lines)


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
    from eigenvariety.studies.normal_forms.checks import check_linear_ansatz, check_sample

    names = check_linear_ansatz(read_json(linear, "linear-ansatz"), papers_ideals[0].parent)
    one, two = (read_json(path, "components")["components"] for path in (components, solvable))
    sample = check_sample(one, two, _question(study)[0])
    write_json(checks, stamp("cross-checks", {"linear_ansatz": names, "sample": sample}))
    found = sum(sample[part][key] for part in ("random", "members") for key in ("one", "two"))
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
    from eigenvariety.studies.normal_forms.summary import readme

    one, two = (read_json(path, "components") for path in (components, solvable))
    proofs = read_json(containments, "containments")
    write_atomic(summary, readme(read_study(study).name, one, two, proofs))
    write_atomic(figure, draw(one["components"], two["components"], proofs["relations"]))
