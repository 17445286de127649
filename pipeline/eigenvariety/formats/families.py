"""The records of a study by normal forms. docs/quadratic.md describes their fields."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from eigenvariety.formats.ideal_file import ComponentsKind
from eigenvariety.formats.records import Record, inline, optional


@dataclass(frozen=True)
class FormEigenpair:
    eigenvalue: str
    numerator: str
    denominator: str
    eigenfunction: str


@dataclass(frozen=True)
class Root:
    """A coordinate is a root of `equation`. Where that is linear, `formula` is the root."""

    equation: str
    formula: str | None


@dataclass(frozen=True, kw_only=True)
class Form:
    """A system with its eigenpairs. `solution` gives those as exponentials, then the state."""

    parameters: tuple[str, ...] | None = optional()
    x_dot: str
    y_dot: str
    eigenpairs: tuple[FormEigenpair, ...]
    solution: dict[str, str | Root] | None = optional()

    @classmethod
    def of(
        cls, parameters: tuple[str, ...], field: Sequence[str], pairs: tuple[FormEigenpair, ...]
    ) -> "Form":
        return cls(parameters=parameters or None, x_dot=field[0], y_dot=field[1], eigenpairs=pairs)

    @property
    def field(self) -> dict[str, str]:
        """The right-hand side for each variable."""
        return {"x": self.x_dot, "y": self.y_dot}


@dataclass(frozen=True, kw_only=True)
class FamilyRecord:
    """A component, or a solvable family. Only complete equations have a proof and a basis."""

    name: str
    description: str
    variables: tuple[str, ...]
    dimension: int
    independent: int | None
    normal_form: Form
    example: Form
    complete: bool
    complete_through_degree: int | None = optional()
    proof: str | None = optional()
    degree: int | None = optional()
    generator_degrees: dict[int, int]
    generators: tuple[str, ...]
    groebner: tuple[str, ...] | None = optional()


@dataclass(frozen=True)
class Candidate:
    slice: str
    dimension: int
    normal_form: Form


@dataclass(frozen=True)
class Undecided(Candidate):
    """It is not shown to lie in, or outside, the families that it `satisfies`."""

    satisfies: tuple[str, ...]


@dataclass(frozen=True)
class Families(ComponentsKind):
    components: tuple[FamilyRecord, ...]
    undecided: tuple[Undecided, ...]


@dataclass(frozen=True)
class Change:
    """F(Mz + e; t) = h·M·G(z; s) at values/denominator, where the relations vanish."""

    values: dict[str, str]
    denominator: str
    relations: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Proof:
    """Why one family lies in another, or does not. An open question has no `by`."""

    by: Literal["equations", "coordinates", "degeneration", "equation", "dimension"] | None = (
        optional()
    )
    equation: int | None = optional()
    value: str | None = optional()
    form: Form | None = optional()
    start: Form | None = optional()
    frame: dict[str, str] | None = optional()
    exponents: dict[str, int] | None = optional()
    limit: Form | None = optional()
    change: Change | None = optional()


@dataclass(frozen=True)
class Relation:
    inner: str
    outer: str
    verdict: Literal["inside", "outside", "undecided"]
    proof: Proof = inline()


@dataclass(frozen=True)
class Removed(Candidate):
    outer: str
    proof: Proof = inline()


@dataclass(frozen=True)
class Containments(Record):
    KIND = "containments"
    VERSION = 1

    relations: tuple[Relation, ...]
    removed: tuple[Removed, ...]
    undecided: tuple[Undecided, ...]
