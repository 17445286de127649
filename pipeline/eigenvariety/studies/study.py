"""A study: a family of ODEs, an ansatz for the eigenfunctions, and the way to compute."""

from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from eigenvariety.backends.protocol import Ansatz
from eigenvariety.formats.files import read_json, stamp
from eigenvariety.polynomials import name_key
from eigenvariety.studies.family import Family, combination, generic_family, monomials

STAGES = ("generate", "saturate", "eliminate", "decompose", "singular", "check")


@dataclass(frozen=True)
class Unknowns:
    """The names of an eigenvalue and of the coefficients of a numerator and a denominator."""

    eigenvalue: str
    numerator: tuple[str, ...]
    denominator: tuple[str, ...]

    @property
    def names(self) -> tuple[str, ...]:
        return (self.eigenvalue, *self.numerator, *self.denominator)


@dataclass(frozen=True)
class Study:
    """Which ODEs of the family have this many independent eigenfunctions within these degrees?"""

    name: str
    family: Family
    numerator: int
    denominator: int
    eigenfunctions: int = 1
    method: str = "saturation"
    singular: bool = True
    excluded_locus: bool = False

    @cached_property
    def unknowns(self) -> tuple[Unknowns, ...]:
        """One set for each eigenfunction: the paper's names, unless the family uses them."""
        taken = {name_key(name) for name in (*self.family.state, *self.family.parameters)}

        def fresh(stem: str, suffixes: list[str]) -> tuple[str, ...]:
            while any(name_key(stem + suffix) in taken for suffix in suffixes):
                stem += stem[-1]
            return tuple(stem + suffix for suffix in suffixes)

        def coefficients(stem: str, degree: int) -> tuple[str, ...]:
            return fresh(stem, [str(i) for i in range(len(monomials(self.family.state, degree)))])

        eigenvalues = fresh("lam", [""] if self.eigenfunctions == 1 else ["1", "2"])
        return tuple(
            Unknowns(
                value, coefficients(top, self.numerator), coefficients(bottom, self.denominator)
            )
            for value, (top, bottom) in zip(eigenvalues, [("c", "d"), ("k", "m")], strict=False)
        )

    @property
    def unknown_names(self) -> tuple[str, ...]:
        return tuple(name for unknowns in self.unknowns for name in unknowns.names)

    @property
    def variables(self) -> tuple[str, ...]:
        """The variables of H."""
        return (*self.unknown_names, *self.family.parameters)

    @property
    def poses_papers_question(self) -> bool:
        question = (self.family, self.numerator, self.denominator, self.eigenfunctions)
        papers = (generic_family(2, 2, constants=False), 1, 1, 1)
        return question == papers and self.method != "normal-forms"

    @property
    def ansatz(self) -> Ansatz:
        def polynomial(coefficients: tuple[str, ...], degree: int) -> str:
            return combination(coefficients, monomials(self.family.state, degree))

        return Ansatz(
            variables=self.variables,
            state=self.family.state,
            field=self.family.field,
            eigenvalues=tuple(u.eigenvalue for u in self.unknowns),
            numerators=tuple(polynomial(u.numerator, self.numerator) for u in self.unknowns),
            denominators=tuple(polynomial(u.denominator, self.denominator) for u in self.unknowns),
        )

    def document(self) -> dict[str, Any]:
        """The study, and its ansatz written out as m2/generate.m2 reads it."""
        return stamp("study", {**asdict(self), "ansatz": asdict(self.ansatz)})


def read_study(path: Path) -> Study:
    """Read ``study.json``, or the request of a run, which adds the backend."""
    document = read_json(path, "study")
    family = Family(**{key: tuple(value) for key, value in document["family"].items()})
    fields = {key: document[key] for key in Study.__dataclass_fields__}
    return Study(**{**fields, "family": family})
