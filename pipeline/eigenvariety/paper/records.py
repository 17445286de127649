"""formulas.json and examples.json, whose expressions are sympy's text, and LaTeX."""

from dataclasses import dataclass

from eigenvariety.formats.records import Record, inline
from eigenvariety.solver.output.records import EigenpairEntry, Solution


@dataclass(frozen=True)
class FormulasLatex:
    system: list[str]
    discriminant: str
    eigenpairs: list[tuple[str, str]]
    valid_where: str


@dataclass(frozen=True)
class FamilyFormulas:
    """They hold wherever no polynomial of ``valid_where`` vanishes."""

    name: str
    system: list[str]
    discriminant: str
    eigenpairs: list[EigenpairEntry]
    valid_where: list[str]
    latex: FormulasLatex


@dataclass(frozen=True)
class FormulasRecord(Record):
    KIND = "formulas"
    VERSION = 1

    families: list[FamilyFormulas]


@dataclass(frozen=True)
class ExampleLatex:
    system: list[str]
    eigenpairs: list[list[str]]
    solution: list[str] | None
    relations: list[list[str]]
    roots: list[str]


@dataclass(frozen=True, kw_only=True)
class SolvedExample:
    name: str
    title: str
    figure: str
    answer: Solution = inline()
    latex: ExampleLatex


@dataclass(frozen=True)
class ExamplesRecord(Record):
    KIND = "examples"
    VERSION = 1

    examples: list[SolvedExample]
