"""What a study by elimination stores of its components: components.json and singular.json."""

from dataclasses import dataclass

from eigenvariety.formats.ideal_file import ComponentsKind, IdealRecord, PrimeRecord
from eigenvariety.formats.records import Record


@dataclass(frozen=True, kw_only=True)
class NamedPrime(PrimeRecord):
    name: str


@dataclass(frozen=True)
class NamedPrimes(ComponentsKind):
    """The components, before they have examples."""

    components: tuple[NamedPrime, ...]


@dataclass(frozen=True)
class AlgebraicNumber:
    name: str
    minimal_polynomial: str


@dataclass(frozen=True)
class EigenpairRecord:
    eigenvalue: str
    eigenfunction: str
    numerator: str
    denominator: str


@dataclass(frozen=True)
class Example:
    """One ODE of a family. Its polynomials are in the state and the algebraic number, if any."""

    ode: str
    field: dict[str, str]
    parameters: dict[str, str]
    algebraic_number: AlgebraicNumber | None
    eigenpairs: tuple[EigenpairRecord, ...]


@dataclass(frozen=True, kw_only=True)
class Component(NamedPrime):
    example: Example
    # None if it was not computed, and empty if nothing is excluded.
    excluded_locus: tuple[IdealRecord, ...] | None


@dataclass(frozen=True)
class Components(ComponentsKind):
    components: tuple[Component, ...]


@dataclass(frozen=True, kw_only=True)
class SingularLocus(IdealRecord):
    name: str
    singular_locus_of: str


@dataclass(frozen=True)
class SingularLoci(Record):
    KIND = "singular"
    VERSION = 1

    loci: tuple[SingularLocus, ...]
