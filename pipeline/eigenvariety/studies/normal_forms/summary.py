"""The README of a study's folder: its result in tables."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

Document = dict[str, Any]


def readme(study: str, one: Document, two: Document, proofs: Document) -> str:
    return "\n".join(_lines(study, one["components"], two["components"], proofs)) + "\n"


def _lines(
    study: str, one: Sequence[Document], two: Sequence[Document], proofs: Document
) -> Iterator[str]:
    yield f"# Study `{study}`\n"
    yield f"Written by `eigenvariety run --study {study}`. The page `docs/quadratic.md` has"
    yield "the theorem and describes the files. Each family is the closure of its normal form under"
    yield "changes of coordinates and of the unit of time.\n"
    yield "![The containment order](containment.svg)\n"
    yield "## Components\n"
    yield "| | Dimension | Normal form | Eigenvalue: eigenfunction | Equations (degree: count) |"
    yield "|---|---|---|---|---|"
    for family in one:
        form = family["normal_form"]
        cells = (family["name"], family["dimension"], _system(form), _pairs(form), _status(family))
        yield _row(cells)
    yield "\n## Families with two independent eigenfunctions\n"
    yield "In each example, u and v are the two eigenfunctions, and u0 and v0 their initial values."
    yield "Where x or y is given by an equation, it is the root that starts at the initial point."
    for family in two:
        yield from _worked(family, proofs["relations"])
    yield "\n## Proofs\n"
    kinds = Counter(entry["by"] for entry in proofs["removed"])
    listed = ", ".join(f"{count} by {kind}" for kind, count in sorted(kinds.items()))
    yield f"- Candidates removed: {listed or 'none'}."
    yield f"- Candidates undecided: {len(proofs['undecided']) or 'none'}."
    for entry in proofs["undecided"]:
        names = ", ".join(entry["satisfies"])
        yield f"  - {_system(entry['normal_form'])} satisfies the known equations of {names}."
    verdicts = Counter(relation["verdict"] for relation in proofs["relations"])
    counts = ", ".join(f"{verdicts[key]} {key}" for key in ("inside", "outside", "undecided"))
    yield f"- Ordered pairs of named families: {counts}."


def _worked(family: Document, relations: Sequence[Document]) -> Iterator[str]:
    name, form, example = family["name"], family["normal_form"], family["example"]
    outer = [r["outer"] for r in relations if r["inner"] == name and r["verdict"] == "inside"]
    where = f", inside {', '.join(outer)}" if outer else ""
    yield f"\n### {name}: dimension {family['dimension']}{where}\n"
    yield f"Normal form {_system(form)}, with {_pairs(form)}. Equations: {_status(family)}.\n"
    yield "```"
    yield _system(example).strip("`")
    for letter, pair in zip("uv", example["eigenpairs"], strict=True):
        yield f"{letter} = {pair['eigenfunction']} = {example['solution'][letter]}"
    for letter in "xy":
        root = example["solution"][letter]
        yield f"{letter} = {root['formula']}" if root["formula"] else f"{root['equation']} = 0"
    yield "```"


def _system(form: Document) -> str:
    return f"`x' = {form['x_dot']}; y' = {form['y_dot']}`"


def _pairs(form: Document) -> str:
    return " and ".join(f"`{p['eigenvalue']}: {p['eigenfunction']}`" for p in form["eigenpairs"])


def _status(family: Document) -> str:
    counts = ", ".join(f"{degree}: {n}" for degree, n in family["generator_degrees"].items())
    if family["complete"]:
        return f"{counts}; proved complete, of degree {family['degree']}"
    return f"{counts}; complete through degree {family['complete_through_degree']}"


def _row(cells: Sequence[object]) -> str:
    return f"| {' | '.join(map(str, cells))} |"
