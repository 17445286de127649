"""The certificates as they are stored. The checker has a reader of its own."""

from dataclasses import dataclass, field

from eigenvariety.formats.records import Record, optional
from eigenvariety.studies.darboux.records import Invariant


@dataclass(frozen=True)
class EigenpairFractions:
    eigenvalue_numerator: str
    eigenvalue_denominator: str
    numerator: str
    denominator: str


@dataclass(frozen=True)
class Graph:
    """A Gröbner basis of the graph of a map, with t^weight for each parameter t.

    ``inverse`` names one more parameter, which is 1 over the map's denominator.
    """

    inverse: str
    weight: int
    basis: list[str]


@dataclass(frozen=True)
class Parametrisation:
    """A rational map onto a dense part of a variety. Its Jacobian has full rank at ``point``."""

    parameters: list[str]
    values: list[str]
    denominator: str
    point: list[int]
    eigenpairs: list[EigenpairFractions]
    graph: Graph | None = None


@dataclass(frozen=True)
class Certificate(Record):
    """Trees of cases and parametrisations, by what they are about, and why any is missing."""

    KIND = "certificate"
    VERSION = 1

    declined: list[str] = field(default_factory=list)
    trees: dict[str, list[str]] = field(default_factory=dict)
    parametrisations: dict[str, list[Parametrisation]] = field(default_factory=dict)
    # For the trees of invariants: weights that bound the cofactor, and what the table leaves out.
    bounds: list[list[int]] | None = optional()
    further: list[Invariant] | None = optional()
    quotients: int | None = optional()  # how many the checker goes through


@dataclass(frozen=True)
class Digests(Record):
    """For each file of a study, a digest of each field."""

    KIND = "certificate.digests"
    VERSION = 1

    files: dict[str, dict[str, str]]
