"""A study's folder, read as polynomials with integer coefficients."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

from eigenvariety.certificates.lean import writing
from eigenvariety.certificates.lean.membership import NotCovered, by_membership
from eigenvariety.certificates.lean.refutations import Atom, Refutation, Varieties
from eigenvariety.errors import CheckFailed, InputError, LimitReached
from eigenvariety.formats.ideal_file import GeneratorsRecord, IdealRecord
from eigenvariety.odes import Eigenpair
from eigenvariety.polynomials import Poly, convert, read_polynomial, ring
from eigenvariety.studies.elimination.records import NamedPrimes
from eigenvariety.studies.study import read_study

Method: TypeAlias = Callable[[Sequence[Atom], Varieties], Refutation]


class Stored:
    """Its ring has the parameters, then the unknowns, then the state."""

    def __init__(self, folder: Path) -> None:
        if not (folder / "study.json").is_file():
            raise InputError(
                f"{folder}: --to lean takes the folder of a study, such as results/linear"
            )
        self.folder, self.study = folder, read_study(folder / "study.json")
        ansatz, family = self.study.ansatz, self.study.family
        if self.study.method not in ("saturation", "cells", "darboux"):
            raise InputError(f"{folder}: --to lean takes a study by saturation, cells or darboux")
        if self.study.first_integrals:
            raise InputError(f"{folder}: --to lean takes eigenfunctions, and no first integrals")
        if not family.is_polynomial:
            raise InputError(f"{folder}: --to lean takes no family that divides by a variable")
        self.variables = (*family.parameters, *ansatz.unknown_names, *family.state)
        if len(self.variables) > writing.MAX_VARIABLES:
            raise LimitReached(
                f"its {len(self.variables)} parameters, unknowns and variables are past "
                f"the limit of {writing.MAX_VARIABLES}"
            )
        self.names, self.ring = writing.lean_names(self.variables), ring(self.variables)
        system = family.over(self.ring)
        scale = self.ring.constant(1) * system.denominator
        whole = writing.denominator_of([*system.rates, scale])
        field = tuple(whole * rate for rate in system.rates)
        self.system = replace(system, rates=field, denominator=whole * scale)
        self.pairs = [
            Eigenpair(*(convert(p, self.ring) for p in pair)) for pair in ansatz.eigenpairs
        ]

    def ideal(self, file: str) -> list[Poly]:
        return self.generators(GeneratorsRecord.read(self.folder / file), file)

    def components(self) -> dict[str, list[Poly]]:
        """By their names, which become Lean's names."""
        path = self.folder / "components.json"
        records = NamedPrimes.read(path).components
        names = {record.name for record in records if re.fullmatch("[LQ][0-9]*", record.name)}
        if len(names) < len(records):
            raise InputError(f"{path}: the components must have different names, such as L1 and Q")
        return {record.name: self.generators(record, "components.json") for record in records}

    def generators(self, record: GeneratorsRecord | IdealRecord, file: str) -> list[Poly]:
        ansatz, where = self.study.ansatz, str(self.folder / file)
        names = ansatz.variables if file == "H.json" else ansatz.family.parameters
        read = (read_polynomial(text, names, where=where) for text in record.generators)
        return [convert(writing.denominator_of([poly]) * poly, self.ring) for poly in read]

    def cover(
        self,
        claim: str,
        equations: Sequence[Poly],
        varieties: Sequence[Sequence[Poly]],
        method: Method = by_membership,
    ) -> writing.Cover:
        """The proof that each zero of the equations lies in one of the varieties."""
        zeros = [Atom.of(poly) for poly in equations]
        union = [[Atom.of(poly) for poly in variety] for variety in varieties]
        try:
            return writing.Cover.of(method(zeros, union), zeros, union)
        except NotCovered:
            raise CheckFailed(
                f"{self.folder}: the stored polynomials are wrong: it is false that {claim}"
            ) from None

    def text(self, poly: Poly) -> str:
        return writing.polynomial(poly, self.names)

    def listed(self, polys: Sequence[Poly]) -> str:
        return writing.listed(map(self.text, polys))

    def horner(self, polys: Sequence[Poly]) -> str:
        return writing.listed(
            writing.horner(poly, self.names, self.system.places) for poly in polys
        )

    def coefficients(self, polys: Sequence[Poly]) -> list[Poly]:
        return writing.horner_coefficients(polys, self.system.places)
