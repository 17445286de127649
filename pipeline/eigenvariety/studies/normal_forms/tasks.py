"""The jobs of a study with `method: normal-forms`, as functions of paths.

The first input of each is the request, which holds the study.
"""

from collections.abc import Callable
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


def _question(request: Path) -> tuple[int, bool]:
    """The degree of the ansatz, and whether the origin is an equilibrium."""
    study = read_study(request)
    return study.ansatz.numerator, "a0" not in study.family.parameters


def linear_ansatz(inputs: list[Path], outputs: list[Path]) -> None:
    """Classify the ansatz (1, 1). The slices need not find its families with two again."""
    _, origin = _question(inputs[0])
    one, two = (_linear_components(search, origin) for search in (with_one, with_two))
    equations = [component["generators"] for component in two]
    # The slices test these equations before they move an equilibrium to the origin.
    if origin and equations != [c["generators"] for c in _linear_components(with_two, False)]:
        raise CheckFailed("the equations of the linear ansatz change under translation")
    write_json(outputs[0], read_study(inputs[0]).document())
    write_json(outputs[1], stamp("linear-ansatz", {"one": one, "two": two}))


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


def solve_slice(inputs: list[Path], outputs: list[Path], *, name: str) -> None:
    degree, origin = _question(inputs[0])
    known = [
        [read_polynomial(text, plane.COORDINATES) for text in component["generators"]]
        for component in read_json(inputs[1], "linear-ansatz")["two"]
    ]
    where = slices(degree)[name]
    body = {
        "name": name,
        "one": [family.document() for family in with_one(where, origin)],
        "two": [family.document() for family in with_two(where, origin, known)],
    }
    write_json(outputs[0], stamp("slice", body))


def decompose(inputs: list[Path], outputs: list[Path]) -> str:
    """From the linear ansatz and the slices to the three documents of the study."""
    from eigenvariety.studies.normal_forms.classify import classify
    from eigenvariety.studies.normal_forms.documents import study_documents

    degree, origin = _question(inputs[0])
    linear = [component["form"] for component in read_json(inputs[1], "linear-ansatz")["two"]]
    found = [read_json(path, "slice") for path in inputs[2:]]
    found.append({"name": "linear ansatz", "one": [], "two": linear})
    one, two = (
        classify((s["name"], Family.from_document(form, origin)) for s in found for form in s[key])
        for key in ("one", "two")
    )
    documents = study_documents(one, two, degree)
    for path, document in zip(outputs, documents, strict=True):
        write_json(path, document)
    lines = []
    for title, document in zip(("components", "with two eigenfunctions"), documents, strict=False):
        listed = ", ".join(f"{c['name']} ({c['dimension']})" for c in document["components"])
        lines.append(f"{title} (dimension): {listed}; {len(document['undecided'])} undecided")
    return "\n".join(lines)


def check(inputs: list[Path], outputs: list[Path]) -> str:
    """Compare with the study `linear`, whose ideals are the last inputs, and with the solver."""
    from eigenvariety.studies.normal_forms.checks import check_linear_ansatz, check_sample

    linear = check_linear_ansatz(read_json(inputs[1], "linear-ansatz"), inputs[-1].parent)
    one, two = (read_json(path, "components")["components"] for path in inputs[2:4])
    sample = check_sample(one, two, _question(inputs[0])[0])
    write_json(outputs[0], stamp("cross-checks", {"linear_ansatz": linear, "sample": sample}))
    found = sum(sample[part][key] for part in ("random", "members") for key in ("one", "two"))
    return (
        "the ansatz (1, 1) gives back L, Q and X; "
        f"all {found} sampled systems with an eigenfunction satisfy a family's equations"
    )


def describe(inputs: list[Path], outputs: list[Path]) -> None:
    from eigenvariety.studies.normal_forms.figure import draw
    from eigenvariety.studies.normal_forms.summary import readme

    one, two = (read_json(path, "components") for path in inputs[1:3])
    proofs = read_json(inputs[3], "containments")
    write_atomic(outputs[0], readme(read_study(inputs[0]).name, one, two, proofs))
    write_atomic(outputs[1], draw(one["components"], two["components"], proofs["relations"]))
