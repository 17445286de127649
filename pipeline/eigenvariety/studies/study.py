"""A study: an ansatz for a family of ODEs, and the way to compute. Also its file, study.json."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from eigenvariety.arithmetic.fields import rational_functions
from eigenvariety.formats.records import Record, optional
from eigenvariety.odes import Ansatz, System, generic_system, is_generic
from eigenvariety.polynomials import Poly, convert, format_polynomial, read_polynomial, ring
from eigenvariety.polynomials.terms import papers_order

STAGES = ("generate", "saturate", "eliminate", "decompose", "singular", "check")
PAPERS_ANSATZ = Ansatz(generic_system(2, 2, constants=False), numerator=1, denominator=1)


@dataclass(frozen=True)
class SystemRecord:
    state: tuple[str, ...]
    parameters: tuple[str, ...]
    field: tuple[str, ...]
    denominator: str | None = optional()

    @classmethod
    def of(cls, family: System) -> "SystemRecord":
        """A generic family is written as in the paper, and any other with its parameters first."""
        if is_generic(family):
            field = (_in_papers_order(rate, family) for rate in family.rates)
        else:
            context = ring(family.parameters + family.state)
            field = (format_polynomial(convert(rate, context)) for rate in family.rates)
        denominator = None if family.denominator == 1 else format_polynomial(family.denominator)
        return cls(family.state, family.parameters, tuple(field), denominator)

    def system(self) -> System:
        names = self.state + self.parameters
        field = tuple(read_polynomial(rate, names) for rate in self.field)
        denominator = read_polynomial(self.denominator, names) if self.denominator else 1
        return System(self.state, field, rational_functions(self.parameters), denominator)


@dataclass(frozen=True)
class AnsatzRecord:
    """The ansatz written out, as m2/generate.m2 reads it."""

    variables: tuple[str, ...]
    state: tuple[str, ...]
    field: tuple[str, ...]
    eigenvalues: tuple[str, ...]
    numerators: tuple[str, ...]
    denominators: tuple[str, ...]

    @classmethod
    def of(cls, ansatz: Ansatz) -> "AnsatzRecord":
        family = SystemRecord.of(ansatz.family)
        eigenvalues, numerators, denominators = (
            tuple(_in_papers_order(poly, ansatz.system) for poly in part)
            for part in zip(*ansatz.eigenpairs, strict=True)
        )
        return cls(
            ansatz.variables, family.state, family.field, eigenvalues, numerators, denominators
        )


@dataclass(frozen=True)
class StudyRecord(Record):
    KIND = "study"
    VERSION = 2

    name: str
    family: SystemRecord
    numerator: int
    denominator: int
    eigenfunctions: int
    method: str
    singular: bool
    excluded_locus: bool
    ansatz: AnsatzRecord
    # The files of certificates/ that `verify` must find.
    certificates: tuple[str, ...]
    first_integrals: Literal[True] | None = optional()

    @classmethod
    def migrate(cls, document: dict[str, Any], version: int) -> dict[str, Any]:
        return document | {"certificates": []}

    @property
    def sought(self) -> str:
        """What the study asks of an ODE, in words."""
        if self.first_integrals:
            return "a first integral"
        several = {2: "two", 3: "three", 4: "four"}.get(self.eigenfunctions)
        return f"{several} independent eigenfunctions" if several else "an eigenfunction"

    def study(self) -> "Study":
        ansatz = Ansatz(self.family.system(), self.numerator, self.denominator, self.eigenfunctions)
        options = self.singular, self.excluded_locus, bool(self.first_integrals)
        return Study(self.name, ansatz, self.method, *options)


@dataclass(frozen=True)
class Study:
    """Which ODEs of the family have independent eigenfunctions of the ansatz's shape?"""

    name: str
    ansatz: Ansatz
    method: str = "saturation"
    singular: bool = True
    excluded_locus: bool = False
    first_integrals: bool = False  # sought in place of eigenfunctions

    @property
    def family(self) -> System:
        return self.ansatz.family

    @property
    def poses_papers_question(self) -> bool:
        return self.ansatz == PAPERS_ANSATZ

    def record(self, certificates: tuple[str, ...] = ()) -> StudyRecord:
        return StudyRecord(
            name=self.name,
            family=SystemRecord.of(self.family),
            numerator=self.ansatz.numerator,
            denominator=self.ansatz.denominator,
            eigenfunctions=self.ansatz.eigenfunctions,
            method=self.method,
            singular=self.singular,
            excluded_locus=self.excluded_locus,
            ansatz=AnsatzRecord.of(self.ansatz),
            certificates=certificates,
            first_integrals=self.first_integrals or None,
        )


def read_study(path: Path) -> Study:
    return StudyRecord.read(path).study()


def origin(name: str, is_shipped: bool) -> str:
    """A README's first sentence. It has no path, since results are the same on every machine."""
    if is_shipped:
        return f"Written by `eigenvariety run --study {name}`."
    command = f"eigenvariety run --config FILE --study {name}"
    return f"Written by `{command}`, where FILE is the config that defines this study."


def _in_papers_order(poly: Poly, system: System) -> str:
    """``c0 + c1*x + c2*y + c3*x^2``, for a polynomial whose coefficients are single names."""
    coefficients = system.coefficients_of(poly)
    terms = []
    for exponents in sorted(coefficients, key=papers_order):
        factors = [coefficients[exponents], system.monomial(exponents)]
        terms.append("*".join(format_polynomial(factor) for factor in factors if factor != 1))
    return " + ".join(terms)
