"""The ``solution`` document. Its expressions are text; docs/solve-reference.md has each key."""

from dataclasses import dataclass

from eigenvariety.formats.records import Record, optional
from eigenvariety.solver.escape.verdict import Status
from eigenvariety.solver.families.membership import StudyFamilies


@dataclass(frozen=True)
class EigenpairEntry:
    eigenvalue: str
    eigenfunction: str


@dataclass(frozen=True)
class PencilEntry:
    eigenvalue: str
    numerators: tuple[str, ...]
    denominators: tuple[str, ...]


@dataclass(frozen=True)
class InvariantEntry:
    polynomial: str
    cofactor: str


@dataclass(frozen=True)
class RootsEntry:
    names: tuple[str, ...]
    polynomial: str


@dataclass(frozen=True)
class RelationEntry:
    function: str
    value: str


@dataclass(frozen=True)
class EquilibriumEntry:
    point: tuple[str, ...]
    decimals: tuple[str, ...]
    kind: str
    stability: str
    eigenvalues: tuple[str, ...] | None = optional()
    principal: tuple[EigenpairEntry, ...] = ()


@dataclass(frozen=True)
class LimitCycleEntry:
    curve: str
    amplitude: EigenpairEntry | None
    phase: EigenpairEntry | None


@dataclass(frozen=True)
class ComponentEntry:
    name: str
    membership: str


@dataclass(frozen=True, kw_only=True)
class Solution(Record):
    KIND = "solution"
    VERSION = 1

    variables: tuple[str, ...]
    system: tuple[str, ...]
    degree: int
    families: tuple[str, ...]
    independent: int
    eigenpairs: tuple[EigenpairEntry, ...]
    pencils: tuple[PencilEntry, ...]
    at: tuple[str, ...]
    solution: dict[str, str] | None
    method: str | None
    relations: tuple[RelationEntry, ...]
    equilibria: tuple[EquilibriumEntry, ...] | None
    equilibrium_curves: tuple[str, ...]
    # Documents of the first release lack these.
    parameters: tuple[str, ...] = ()
    nonzero: tuple[str, ...] = ()
    integrating_factor: str | None = None
    quadratures: tuple[str, ...] = ()
    invariants: tuple[InvariantEntry, ...] | None = optional()
    generators: tuple[EigenpairEntry, ...] | None = optional()
    first_integrals: tuple[str, ...] | None = optional()
    products: tuple[EigenpairEntry, ...] | None = optional()
    complete_through_degree: int | None = optional()
    # These appear where they apply.
    where: tuple[str, ...] | None = optional()
    values: dict[str, str] | None = optional()
    listed_through_degree: int | None = optional()
    roots: tuple[RootsEntry, ...] | None = optional()
    caveat: str | None = optional()
    searched_through_degree: int | None = optional()
    independent_variable: str | None = optional()
    initial_time: str | None = optional()
    singular: tuple[str, ...] | None = optional()
    limit_cycles: tuple[LimitCycleEntry, ...] | None = optional()
    equilibrium_sets: tuple[tuple[str, ...], ...] | None = optional()
    stopped: str | None = optional()
    left_out: str | None = optional()
    failures: tuple[str, ...] | None = optional()
    quadratic_components: tuple[ComponentEntry, ...] | None = optional()
    solvable_families: tuple[str, ...] | None = optional()
    study_families: StudyFamilies | None = optional()
    escape: dict[str, str | None] | None = optional()
    escape_status: dict[str, Status] | None = optional()
    escape_exact: dict[str, str | None] | None = optional()
    escape_reason: dict[str, str] | None = optional()


@dataclass(frozen=True, kw_only=True)
class SolutionAtTime(Solution):
    time: str
    state: tuple[str, ...] | None
    state_is_numerical: bool
    state_note: str
