"""claims.json: the verdict on each claim of the paper, with its evidence."""

from dataclasses import dataclass
from typing import Literal

from eigenvariety.formats.records import Record, optional

Verdict = Literal["holds", "generic", "misprint", "false", "not_checked"]
Kind = Literal["check", "correction", "excluded_locus", "counterexample"]


@dataclass(frozen=True)
class Item:
    """One line of evidence, as plain text, and as LaTeX if it is a formula."""

    kind: Kind
    label: str
    text: str
    latex: str | None = optional()


@dataclass(frozen=True)
class Evidence:
    summary: str
    items: tuple[Item, ...]


@dataclass(frozen=True)
class Erratum:
    """What is wrong, and what to print instead. Both are sentences, with LaTeX between dollars."""

    problem: str
    replacement: str


@dataclass(frozen=True)
class Cause:
    title: str
    consequence: str
    claims: tuple[str, ...]


@dataclass(frozen=True)
class JudgedClaim:
    id: str
    where: str
    statement: str
    verdict: Verdict
    evidence: Evidence
    rests_on: tuple[str, ...]
    results: tuple[str, ...]
    erratum: Erratum | None = optional()


@dataclass(frozen=True)
class MainResult:
    """It is about closures: the families are right, and almost every system in them qualifies."""

    stands: bool
    claims: tuple[str, ...]


@dataclass(frozen=True)
class Certified:
    """What the checker proved, and what it did not."""

    proved: list[str]
    not_proved: list[str]

    @property
    def has_closure(self) -> bool:
        """Whether the components were proved to be the closure of the ODEs that qualify."""
        return not any(text.startswith(("Every ODE", "A dense set")) for text in self.not_proved)


@dataclass(frozen=True)
class Node:
    id: str
    kind: Literal["result", "claim"]


@dataclass(frozen=True)
class Graph:
    """An edge runs from each result or claim to what rests on it."""

    nodes: tuple[Node, ...]
    edges: tuple[tuple[str, str], ...]


@dataclass(frozen=True, kw_only=True)
class ClaimsRecord(Record):
    KIND = "claims"
    VERSION = 1

    paper: str
    main_result: MainResult
    counts: dict[str, int]
    claims: tuple[JudgedClaim, ...]
    certificates: Certified
    graph: Graph
    causes: tuple[Cause, ...] = ()

    def claim(self, name: str) -> JudgedClaim:
        return next(claim for claim in self.claims if claim.id == name)

    def verdict(self) -> str:
        """Whether the main result stands, and how many claims got each verdict."""
        outcome = (
            "stands for almost every system" if self.main_result.stands else "is not confirmed"
        )
        counts = ", ".join(f"{n} {verdict}".replace("_", " ") for verdict, n in self.counts.items())
        claims = len(self.claims)
        return f"The paper's main result {outcome}. Verdicts on its {claims} claims: {counts}."
