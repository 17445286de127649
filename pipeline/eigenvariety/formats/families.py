"""The records of a study by normal forms. docs/theorems.md describes their fields."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, Literal

from eigenvariety.errors import CheckFailed
from eigenvariety.formats.ideal_file import ComponentsKind
from eigenvariety.formats.records import Record, inline, optional

# The file of the solvable families, by the number of variables.
SOLVABLE_FILES = {2: "two-eigenfunctions.json", 3: "three-eigenfunctions.json"}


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
    z_dot: str | None = optional()
    w_dot: str | None = optional()
    eigenpairs: tuple[FormEigenpair, ...]
    solution: dict[str, str | Root] | None = optional()

    @classmethod
    def of(
        cls, parameters: tuple[str, ...], field: Sequence[str], pairs: tuple[FormEigenpair, ...]
    ) -> "Form":
        x, y, *others = field
        z, w, *_ = *others, None, None
        return cls(
            parameters=parameters or None, x_dot=x, y_dot=y, z_dot=z, w_dot=w, eigenpairs=pairs
        )

    @property
    def field(self) -> dict[str, str]:
        """The right-hand side for each variable."""
        rates = {"x": self.x_dot, "y": self.y_dot, "z": self.z_dot, "w": self.w_dot}
        return {name: rate for name, rate in rates.items() if rate is not None}


@dataclass(frozen=True)
class PencilsRecord:
    """Two members of each pencil, in the state and the moduli."""

    moduli: tuple[str, ...]
    members: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class MembershipCase:
    """Passed if, at some complex unknowns with `nonzero` not 0, each form has its rate along F."""

    unknowns: tuple[str, ...]
    forms: tuple[str, ...]
    rates: tuple[str, ...]
    nonzero: str


@dataclass(frozen=True)
class Membership:
    """A system that passes a case is a member. If the test is `exact`, no other system is."""

    exact: bool
    cases: tuple[MembershipCase, ...]


@dataclass(frozen=True)
class ZeroSet:
    """The zeros of a planar quadratic family's incomplete equations, by the cubic x*g - y*f.

    Every zero is a member, unless the cubic is a nonzero multiple of x^2*y in some coordinates.
    There the zeros have these components, and the family is the union of the first kind.
    """

    members: tuple[tuple[str, ...], ...]
    others: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class GeneralEigenpair:
    eigenvalue: str
    eigenfunction: str


@dataclass(frozen=True)
class FormulaStep:
    """`name` is a root of `equation`, a polynomial in it, earlier names and the coefficients."""

    name: str
    equation: str


@dataclass(frozen=True)
class Formulas:
    """The eigenpairs of a member in its own coefficients, wherever no `nonzero` vanishes."""

    steps: tuple[FormulaStep, ...]
    eigenpairs: tuple[FormEigenpair, ...]
    nonzero: tuple[str, ...]


@dataclass(frozen=True)
class RationalChange:
    """The old coordinates in the new. The steps are linear, and in the old coefficients."""

    steps: tuple[FormulaStep, ...]
    x: str
    y: str


@dataclass(frozen=True)
class EigenvalueEquation:
    """A `combination` of the eigenvalues l1 and l2 is a root l of `equation`."""

    combination: str
    equation: str


@dataclass(frozen=True)
class RealForm:
    """After the changes, a general member is a multiple of this system, at these parameters.

    Its eigenvalues are real if and only if each polynomial of `real_where` is positive.
    """

    x_dot: str
    y_dot: str
    eigenvalues: tuple[EigenvalueEquation, ...]
    real_where: tuple[str, ...]
    changes: tuple[RationalChange, ...]
    parameters: tuple[FormulaStep, ...]


@dataclass(frozen=True, kw_only=True)
class FamilyRecord:
    """A component, or a solvable family. Only complete equations have a proof.

    A solvable family is `singular` if its general member is a singular point of the whole variety.
    """

    name: str
    description: str
    variables: tuple[str, ...]
    dimension: int
    independent: int | None
    normal_form: Form
    eigenpairs: tuple[GeneralEigenpair, ...] | None = optional()
    formulas: Formulas | None = optional()
    real_form: RealForm | None = optional()
    singular: bool | None = optional()
    pencils: PencilsRecord | None = optional()
    example: Form
    membership: Membership | None = optional()
    complete: bool
    complete_through_degree: int | None = optional()
    proof: str | None = optional()
    degree: int | None = optional()
    adapted: tuple[str, ...] | None = optional()
    zero_set: ZeroSet | None = optional()  # in released results, which have no adapted equations
    generator_degrees: dict[int, int]
    generators: tuple[str, ...]
    groebner: tuple[str, ...] | None = optional()


_FAMILY_FIELDS = {member.name for member in fields(FamilyRecord)}

# A variable, and the numerator and the denominator of its value.
Solved = tuple[str, str, str]


@dataclass(frozen=True, kw_only=True)
class CaseRecord:
    """A node of a tree of case splits. `cases` are the places of its children in the list."""

    equations: tuple[str, ...] | None = optional()
    forced: tuple[Solved, ...] | None = optional()
    factors: tuple[str, ...] | None = optional()
    substitutions: tuple[Solved, ...] | None = optional()
    divisor: str | None = optional()
    variable: str | None = optional()
    chart: bool | None = optional()
    candidate: int | None = optional()
    cases: tuple[int, ...] | None = optional()


@dataclass(frozen=True)
class Cover:
    """Why the candidates hold every system of a slice. The root has a case for each numerator."""

    variables: tuple[str, ...]
    denominator: str
    numerators: tuple[str, ...]
    cofactor: str
    cases: tuple[CaseRecord, ...]


@dataclass(frozen=True)
class Candidates(Record):
    """The families that cover a slice: those with one eigenfunction, and the solvable ones."""

    KIND = "slice"
    VERSION = 2

    name: str
    one: tuple[Form, ...]
    solvable: tuple[Form, ...]
    cover: Cover | None = optional()
    solvable_cases: tuple[CaseRecord, ...] | None = optional()

    @classmethod
    def migrate(cls, document: dict[str, Any], version: int) -> dict[str, Any]:
        return document | {"solvable": document.get("two")}


@dataclass(frozen=True, kw_only=True)
class Candidate:
    """A piece of a slice. With `own_pencils`, it stands for all systems that have those."""

    slice: str
    dimension: int
    normal_form: Form
    own_pencils: PencilsRecord | None = optional()


@dataclass(frozen=True, kw_only=True)
class Undecided(Candidate):
    """It is not shown to lie in, or outside, the families that it `satisfies`."""

    satisfies: tuple[str, ...]


@dataclass(frozen=True)
class Families(ComponentsKind):
    components: tuple[FamilyRecord, ...]
    undecided: tuple[Undecided, ...]


@dataclass(frozen=True)
class Additions(Record):
    """What a job after the classification adds: by a family's name, fields of `FamilyRecord`."""

    KIND = "additions"
    VERSION = 1

    families: dict[str, dict[str, Any]]

    def added_to(self, stored: Families) -> Families:
        """A family that is in both lists of a study gets the same fields in each."""
        document = stored.to_json()
        for family in document["components"]:
            added = self.families.get(family["name"], {})
            if wrong := [key for key in added if key in family or key not in _FAMILY_FIELDS]:
                raise CheckFailed(f'"{wrong[0]}" cannot be added to the family {family["name"]}')
            family |= added
        return Families.from_json(document, "the additions to the families")


@dataclass(frozen=True)
class Change:
    """The unknowns of a change of coordinates are values/denominator, where the relations hold."""

    values: dict[str, str]
    denominator: str
    relations: tuple[str, ...]
    order: tuple[int, ...] | None = optional()  # which pencil goes to each of the target's


@dataclass(frozen=True)
class RiccatiPencil:
    """A pencil of one system, with the dimensions of its space of systems and of the tangents."""

    members: tuple[str, str]
    systems: int
    tangents: int


@dataclass(frozen=True, kw_only=True)
class Proof:
    """Why one family lies in another, or does not. An open question has no `by`."""

    by: (
        Literal["equations", "conjugacy", "deformation"]
        | Literal["equation", "dimension", "pencils", "membership"]
        | Literal["coordinates", "degeneration"]  # in version 1
        | None
    ) = optional()
    equation: int | None = optional()
    value: str | None = optional()
    riccati: tuple[RiccatiPencil, ...] | None = optional()
    pencils: PencilsRecord | None = optional()
    deformation: PencilsRecord | None = optional()
    target: PencilsRecord | None = optional()
    # Version 1 changed the coordinates of systems, towards a `form` or the `limit` of a `start`.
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


@dataclass(frozen=True, kw_only=True)
class Removed(Candidate):
    """`candidates` are all that this proof serves, each as in `Containments.sources`.

    With `fixed_values`, the normal form is the candidate's after these steps, and is as large.
    """

    candidates: tuple[str, ...] | None = optional()
    fixed_values: tuple[tuple[str, int], ...] | None = optional()
    outer: str
    proof: Proof = inline()


@dataclass(frozen=True)
class Specialisation:
    """A modulus takes a value, and the pencils' family stays the same."""

    general: PencilsRecord
    modulus: str
    value: int
    special: PencilsRecord


@dataclass(frozen=True)
class Containments(Record):
    """`sources` names the family that each kept candidate, such as "line/one/0", has become."""

    KIND = "containments"
    VERSION = 2

    relations: tuple[Relation, ...]
    removed: tuple[Removed, ...]
    undecided: tuple[Undecided, ...]
    sources: dict[str, str] | None = optional()
    specialisations: tuple[Specialisation, ...] | None = optional()

    @classmethod
    def migrate(cls, document: dict[str, Any], version: int) -> dict[str, Any]:
        """Version 2 only adds fields and kinds of proof."""
        return document
