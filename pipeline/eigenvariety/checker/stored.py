"""Stored JSON that knows its place, so that every failure names the file and the entry."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from eigenvariety.checker import division
from eigenvariety.checker.division import remainder
from eigenvariety.errors import CheckFailed, InputError
from eigenvariety.polynomials import Poly, format_polynomial, primitive, read_polynomial


@dataclass(frozen=True)
class Entry:
    value: Any
    place: str

    def require(self, condition: object, fault: str) -> None:
        if not condition:
            raise CheckFailed(f"{self.place.rstrip(',')}: {fault}")

    def require_zero(self, poly: Poly, fault: str) -> None:
        if poly:
            term = poly.leading_coefficient() * poly.context().term(exp_vec=poly.monomial(0))
            self.require(False, f"{fault} (the term {format_polynomial(term)[:80]} is left over)")

    def __getitem__(self, key: str) -> "Entry":
        self.require(isinstance(self.value, dict) and key in self.value, f'"{key}" is missing')
        return Entry(self.value[key], f"{self.place}{' ' if self.place[-1] == ',' else '.'}{key}")

    def fields(self, *keys: str) -> list["Entry"]:
        """These members, and there may be no others."""
        members = [self[key] for key in keys]
        self.require(len(self.value) == len(keys), f"must hold only {', '.join(keys)}")
        return members

    def items(self, count: int | None = None) -> list["Entry"]:
        self.require(isinstance(self.value, list), "must be a list")
        self.require(count in (None, len(self.value)), f"must have {count} entries")
        return [Entry(item, f"{self.place}[{k}]") for k, item in enumerate(self.value)]

    def expect(self, value: object) -> None:
        text = json.dumps(value)
        self.require(json.dumps(self.value) == text, f"must be {text[:200]}")

    def index(self, size: int) -> int:
        in_range = type(self.value) is int and 0 <= self.value < size
        self.require(in_range, f"must be a whole number from 0 to {size - 1}")
        return self.value

    def names(self) -> list[str]:
        names = [item.value for item in self.items()]
        self.require(all(isinstance(name, str) for name in names), "must be a list of names")
        return names

    def poly(self, variables: Sequence[str]) -> Poly:
        self.require(isinstance(self.value, str), "must be a polynomial in quotes")
        try:
            poly = read_polynomial(self.value, variables)
        except InputError as error:
            raise CheckFailed(f"{self.place}: {error}") from None
        limit = division.MAX_DEGREE
        self.require(poly.total_degree() <= limit, f"is past the checker's degree limit, {limit}")
        return poly

    def polys(self, variables: Sequence[str], count: int | None = None) -> list[Poly]:
        return [item.poly(variables) for item in self.items(count)]


def load(folder: Path, name: str, kind: str) -> Entry:
    place = f"{name}.json"
    try:
        document = Entry(json.loads((folder / place).read_bytes()), f"{place},")
    except OSError as error:
        raise CheckFailed(f"{place}: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise CheckFailed(f"{place}: this is not valid JSON: {error}") from None
    document["format"].expect(f"eigenvariety.{kind}")
    document["version"].require(document["version"].value == 1, "this release reads version 1")
    return document


def read_basis(entry: Entry, variables: Sequence[str]) -> list[Poly]:
    basis = entry.polys(variables)
    for item, g in zip(entry.items(), basis, strict=True):
        item.require(g.leading_coefficient() == 1, "must have leading coefficient 1")
    leads = division.minimal(map(division.lead, basis))
    entry.require(len(leads) == len(basis), "one leading monomial divides another")
    return basis


def require_groebner(entry: Entry, basis: Sequence[Poly]) -> None:
    divisors = division.by_lead(basis)
    for pair in division.s_polynomials(basis):
        entry.require_zero(remainder(pair, divisors), "is not a Gröbner basis")


def require_size(document: Entry, basis: Sequence[Poly]) -> tuple[int, int]:
    dimension, degree = division.dimension_and_degree(basis, len(document["variables"].value))
    document["dimension"].expect(dimension)
    document["degree"].expect(degree)
    return dimension, degree


class CheckedIdeal(NamedTuple):
    document: Entry
    generators: list[Poly]
    divisors: dict[int, Poly]
    dimension: int
    degree: int

    def require_member(self, f: Poly, entry: Entry, fault: str) -> None:
        entry.require_zero(remainder(f, self.divisors), fault)


def checked_ideal(
    document: Entry, variables: Sequence[str], weights: Sequence[Sequence[int]] = ()
) -> CheckedIdeal:
    """A homogeneous ideal whose generators, basis, dimension and degree all agree."""
    document["variables"].expect(variables)
    generators = document["generators"].polys(variables)
    basis = read_basis(document["groebner"], variables)
    for item, g in zip(document["generators"].items(), generators, strict=True):
        item.require(g and g == primitive(g), "must have coprime coefficients, the first positive")
    entries = document["generators"].items() + document["groebner"].items()
    for item, g in zip(entries, generators + basis, strict=True):
        item.require(sum(g.monomial(len(g) - 1)) == g.total_degree(), "is not homogeneous")
    divisors = division.by_lead(basis)
    if fault := division.basis_fault(generators, basis, weights):
        strays = [f"generators[{k}]" for k, g in enumerate(generators) if remainder(g, divisors)]
        document.require(False, fault + "".join(f"; {s} leaves a remainder" for s in strays[:2]))
    return CheckedIdeal(document, generators, divisors, *require_size(document, basis))
