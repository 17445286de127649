"""The three certificates as they are stored. The checker has a reader of its own."""

from dataclasses import dataclass

from eigenvariety.formats.records import Record


@dataclass(frozen=True)
class CellCofactors:
    """On one cell, for each generator of E, the cofactors that combine H to it."""

    cell: tuple[str, str]
    cofactors: list[list[str]]


@dataclass(frozen=True)
class CellsCertificate(Record):
    KIND = "certificate.cells"
    VERSION = 1

    cells: list[CellCofactors]


@dataclass(frozen=True)
class LinearEigenpair:
    """The eigenvalue, and the coefficients of 1, x and y in the numerator and the denominator."""

    eigenvalue: str
    numerator: list[str]
    denominator: list[str]


@dataclass(frozen=True)
class ParametrisedFamily:
    """A parametrisation, the Gröbner basis of its graph, and eigenpairs on it."""

    parameters: tuple[str, ...]
    substitution: list[str]
    graph_basis: list[str]
    eigenpairs: list[LinearEigenpair]


@dataclass(frozen=True)
class FamiliesCertificate(Record):
    KIND = "certificate.families"
    VERSION = 1

    families: dict[str, ParametrisedFamily]


@dataclass(frozen=True)
class MinorCofactor:
    rows: list[int]
    columns: list[int]
    cofactor: str


@dataclass(frozen=True)
class Power:
    """A power of a generator of X as a combination of 2×2 minors, modulo Q."""

    exponent: int
    minors: list[MinorCofactor]


@dataclass(frozen=True)
class SingularCertificate(Record):
    KIND = "certificate.singular"
    VERSION = 1

    powers: list[Power]
