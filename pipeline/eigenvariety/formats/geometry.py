"""The records of a variety's singular points and exact criterion. See docs/quadratic-proofs.md."""

from dataclasses import dataclass
from pathlib import Path

from eigenvariety.formats.families import Form
from eigenvariety.formats.records import Record, optional

SINGULARITIES_FILE, CRITERION_FILE = "singularities.json", "criterion.json"


@dataclass(frozen=True, kw_only=True)
class LocusRecord:
    """A family that lies `inside` exactly these named ones. It has a `name` if it is one of them.

    A general member has `independent` eigenfunctions.
    """

    name: str | None = optional()
    dimension: int
    inside: tuple[str, ...]
    independent: int
    normal_form: Form


@dataclass(frozen=True)
class Witness:
    """One system with a largest independent set of eigenpairs, and the families that hold it."""

    inside: tuple[str, ...]
    system: Form


@dataclass(frozen=True)
class Intersection:
    of: tuple[str, str]
    components: tuple[LocusRecord, ...]


@dataclass(frozen=True)
class Singularities(Record):
    """The irreducible components of the singular locus: of the `variety`, and of each component."""

    KIND = "singularities"
    VERSION = 1

    smooth_and_solvable: tuple[Witness, ...]
    singular_and_unsolvable: tuple[Witness, ...]
    variety: tuple[LocusRecord, ...]
    components: dict[str, tuple[LocusRecord, ...]]
    intersections: tuple[Intersection, ...]


@dataclass(frozen=True)
class CriterionRow:
    """All systems along which u = p/r obeys u' = α*u^2 + β*u + γ, for the `pencil` of p and r.

    `riccati` has α, β and γ. The `discriminant` is the square of the eigenvalue.
    """

    pencil: tuple[str, str]
    dimension: int
    inside: tuple[str, ...]
    normal_form: Form
    riccati: tuple[str, ...]
    discriminant: str


@dataclass(frozen=True, kw_only=True)
class Criterion(Record):
    """A system has an eigenfunction iff, in some coordinates, it is in a row with λ not 0.

    The other systems of the variety are dense in the families of `closure_only`, each of which has
    one of the `examples`. Only a study with constant terms has the rows, which serve both kinds.
    """

    KIND = "criterion"
    VERSION = 1

    rows: tuple[CriterionRow, ...] | None = optional()
    closure_only: tuple[LocusRecord, ...]
    examples: tuple[Witness, ...]


@dataclass(frozen=True)
class Geometry:
    singularities: Singularities
    criterion: Criterion

    @classmethod
    def read(cls, folder: Path) -> "Geometry | None":
        """None for a study that has neither file, as older results have not."""
        singularities, criterion = folder / SINGULARITIES_FILE, folder / CRITERION_FILE
        if not (singularities.exists() or criterion.exists()):
            return None
        return cls(Singularities.read(singularities), Criterion.read(criterion))
