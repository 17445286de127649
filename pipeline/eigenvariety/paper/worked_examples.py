"""Solves and draws the paper's five examples (Sections 2.3 and 6)."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from eigenvariety.errors import CheckFailed
from eigenvariety.formats.files import write_atomic
from eigenvariety.formats.seal import MARKDOWN, sealed
from eigenvariety.formats.templates import render
from eigenvariety.paper.records import ExampleLatex, ExamplesRecord, SolvedExample
from eigenvariety.solver.arguments import read_question
from eigenvariety.solver.output.document import solution_record
from eigenvariety.solver.output.latex import whole_formulas
from eigenvariety.solver.result import Result
from eigenvariety.solver.solve import solve_question


class Example(NamedTuple):
    """What the paper asks. Its answers are not here."""

    name: str
    title: str
    system: str
    at: str | None


EXAMPLES = (
    Example("introduction", "The example of Section 2.3", "x' = xy; y' = y^2 - x - 1", None),
    Example("L", "The example on L", "1, -2, 2, 1, 0, 3, 1, 0, 2, 1", "0, 1"),
    Example("X1", "The first example on X", "-4, -2, 1, 0, -2/3, 3, 1, 0, 2, 5/3", "-3, -4"),
    Example("X2", "The second example on X", "-3, -2, 1, 0, -2/3, 3, 1, 0, 2, 4/3", "2, -1"),
    Example("X3", "The third example on X", "-1, 2, 1, 1, -3/2, -2, 1, -1/2, 3, -1", "2, -1"),
)


def solve_example(example: Example, study: Path) -> Result:
    question = read_question(example.system, at=example.at)
    result = solve_question(replace(question, study=study, side_limit=None))
    if result.failures:
        raise CheckFailed(f"{example.title}: {result.failures[0]}")
    return result


def example_record(example: Example, result: Result) -> SolvedExample:
    pairs = (part for pair in (*result.eigenpairs, *result.relations) for part in pair)
    formulas = [*result.system, *pairs, *(result.solution or {}).values()]
    written, roots = whole_formulas(result, formulas)
    latex = written.__getitem__
    return SolvedExample(
        name=example.name,
        title=example.title,
        figure=f"{example.name}.svg",
        answer=solution_record(result),
        latex=ExampleLatex(
            system=list(map(latex, result.system)),
            eigenpairs=[list(map(latex, pair)) for pair in result.eigenpairs],
            solution=list(map(latex, result.solution.values())) if result.solution else None,
            relations=[list(map(latex, relation)) for relation in result.relations],
            roots=roots,
        ),
    )


def regenerate_examples(
    *, ideals: Sequence[Path], document: Path, summary: Path, figures: Sequence[Path]
) -> None:
    """The job. It also says on which of the ideals L, Q and X each example lies."""
    results = [solve_example(example, ideals[0].parent) for example in EXAMPLES]
    solved = list(map(example_record, EXAMPLES, results))
    figure_of = {path.name: path for path in figures}
    for example, result in zip(solved, results, strict=True):
        result.plot(figure_of[example.figure])
    ExamplesRecord(solved).write(document)
    text = render(__package__, "examples.md.j2", examples=solved, results=results)
    write_atomic(summary, sealed(text, MARKDOWN))
