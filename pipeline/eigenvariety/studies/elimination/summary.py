"""The README of a study's folder: the question, the components, and what each file holds."""

from collections.abc import Sequence
from typing import Any

from eigenvariety.studies.study import Study

_LONGEST_SHOWN = 400
_HOLDS = {
    "study.json": "The family and the ansatz",
    "H.json": "The eigenfunction equations",
    "sat_lambda.json": "H without the solutions whose eigenvalue is 0",
    "sat_c.json": "The same, also without a zero numerator",
    "sat_d.json": "The same, also without a zero denominator",
    "sat_independent.json": "The same, also without dependent pairs of eigenfunctions",
    "E.json": "The conditions on the ODE's parameters alone",
    "L.json": "The linear component of E",
    "Q.json": "The other component of E",
    "X.json": "The singular locus of Q",
    "components.json": "The components, each with a proof that it is prime and an example",
    "singular.json": "The singular locus of each component that is not linear",
    "check.json": "Published against computed values",
    "provenance.json": "Backend, versions, hardware and timings; differs from run to run",
}
_IN_THE_PAPER = {
    "study.json": "Section 2.2 (the family), Section 2.3 (the ansatz)",
    "H.json": "Section 2.3",
    "sat_lambda.json": "Appendix B.2: the first saturation",
    "sat_c.json": "Appendix B.2: the second saturation",
    "sat_d.json": "Appendix B.2: the last saturation",
    "E.json": "Appendix B.2: the quartics, which it counts but does not print",
    "L.json": "Section 5.1, Appendix B.2",
    "Q.json": "Appendix B.2, which counts the generators but does not print them",
    "X.json": "Sections 4.1 and 5.2",
    "components.json": "Appendix B.2: the decomposition",
}


def readme(study: Study, components: Sequence[dict[str, Any]], files: Sequence[str]) -> str:
    wanted = (
        "an eigenfunction" if study.ansatz.eigenfunctions == 1 else "two independent eigenfunctions"
    )
    count = len(components)
    answer = (
        f"The closure of the set of these ODEs has {count} irreducible "
        f"component{'s' * (count != 1)} over Q, in a space of "
        f"{len(study.family.parameters)} parameters. Almost every ODE of a component qualifies, "
        "but special ones may not."
    )
    blocks = [
        f"# Study `{study.name}`",
        f"Written by `eigenvariety run --study {study.name}`.",
        _code(study.record().family.equations),
        f"Which of these ODEs have {wanted} P/R with a nonzero eigenvalue, where P has degree at "
        f"most {study.ansatz.numerator} and R at most {study.ansatz.denominator}? "
        "Complex coefficients count.",
        answer if components else "None of them does.",
        "## Files",
        _files(study, files),
        *(block for component in components for block in _component(component)),
    ]
    return "\n\n".join(blocks) + "\n"


def _code(lines: Sequence[str]) -> str:
    return "\n".join(["```", *lines, "```"])


def _files(study: Study, written: Sequence[str]) -> str:
    files = {name: holds for name, holds in _HOLDS.items() if name in written}
    if not study.poses_papers_question:
        rows = [f"| `{name}` | {holds} |" for name, holds in files.items()]
        return "\n".join(["| File | Holds |", "|---|---|", *rows])
    rows = [
        f"| `{name}` | {what} | {_IN_THE_PAPER.get(name, '')} |" for name, what in files.items()
    ]
    return "\n".join(["| File | Holds | In arXiv 2605.06950v1 |", "|---|---|---|", *rows])


def _component(component: dict[str, Any]) -> list[str]:
    equations = [f"{generator} = 0" for generator in component["generators"]]
    blocks = [
        f"## {component['name']}: dimension {component['dimension']}, degree {component['degree']}"
    ]
    if not equations:
        blocks.append("It is the whole family.")
    elif sum(map(len, equations)) > _LONGEST_SHOWN:
        blocks.append(f"Its {len(equations)} equations are in `components.json`.")
    else:
        blocks.append(_code(equations))
    blocks += ["An example, verified by substitution:", _code(_example(component["example"]))]
    if excluded := component["excluded_locus"]:
        zeros = [" = ".join([*part["generators"], "0"]) for part in excluded]
        note = "Every other ODE of the component qualifies, and almost none on these sets does:"
        blocks += [f"Excluded locus. {note}", _code(zeros)]
    elif excluded is not None:
        blocks.append("Nothing is excluded: every ODE of the component qualifies.")
    return blocks


def _example(example: dict[str, Any]) -> list[str]:
    lines = [example["ode"]]
    for pair in example["eigenpairs"]:
        lines.append(f"eigenfunction {pair['eigenfunction']}, eigenvalue {pair['eigenvalue']}")
    if number := example["algebraic_number"]:
        lines.append(f"where {number['name']} is a root of {number['minimal_polynomial']}")
    return lines
