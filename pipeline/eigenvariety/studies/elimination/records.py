"""What a study by elimination stores of its components: components.json and singular.json."""

from dataclasses import dataclass

from eigenvariety.formats.ideal_file import ComponentsKind, IdealRecord, PrimeRecord
from eigenvariety.formats.records import Record, optional
from eigenvariety.polynomials import names_used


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
class GeneralEigenpair(EigenpairRecord):
    """The eigenvalue and the eigenfunction are formulas. The other fields are polynomials."""

    eigenvalue_numerator: str
    eigenvalue_denominator: str


@dataclass(frozen=True)
class Example:
    """One ODE of a family. Its polynomials are in the state and the algebraic number, if any."""

    ode: str
    field: dict[str, str]
    parameters: dict[str, str]
    algebraic_number: AlgebraicNumber | None
    eigenpairs: tuple[EigenpairRecord, ...]
    denominator: str | None = optional()  # of the whole field, if it holds the state

    @property
    def has_rational_coefficients(self) -> bool:
        return set(names_used(self.ode)) <= set(self.field)


@dataclass(frozen=True, kw_only=True)
class Component(NamedPrime):
    example: Example
    # Files of release 0.1.0 lack these two.
    algebraic_numbers: tuple[AlgebraicNumber, ...] = ()
    eigenpairs: tuple[GeneralEigenpair, ...] = ()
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
