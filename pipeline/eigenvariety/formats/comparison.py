"""How two ideals relate, with a witness for each difference."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

from eigenvariety.algebra import Ideal
from eigenvariety.errors import InputError
from eigenvariety.formats.files import STANDARD_INPUT
from eigenvariety.formats.ideal_input import IdealFile
from eigenvariety.formats.records import Record
from eigenvariety.polynomials import convert, format_polynomial, name_key, primitive, ring
from eigenvariety.polynomials.names import Vocabulary
from eigenvariety.polynomials.rings import renamed
from eigenvariety.syntax import ParseError

Relation = Literal[
    "equal", "same_variety", "first_inside_second", "second_inside_first", "different"
]


@dataclass(frozen=True)
class Witness:
    """Generator ``number`` (from 1) of one ideal, which lies outside the other."""

    generator_of: str
    not_in: str
    number: int
    polynomial: str
    remainder: str


@dataclass(frozen=True)
class Comparison(Record):
    KIND = "comparison"
    VERSION = 1

    relation: Relation
    witnesses: tuple[Witness, ...]
    variables: tuple[str, ...]
    only_in_first: tuple[str, ...]
    only_in_second: tuple[str, ...]


def _renamed(ideal: Ideal, names: Sequence[str]) -> Ideal:
    if tuple(names) == ideal.variables:
        return ideal
    return Ideal([renamed(poly, names) for poly in ideal.generators], names)


def rename(ideals: Iterable[Ideal], renames: Mapping[str, str]) -> list[Ideal]:
    """The ideals with each old name replaced by its new one, wherever it occurs."""
    unused = dict(renames)
    results = []
    for ideal in ideals:
        vocabulary = Vocabulary(ideal.variables)
        found = {name: old for old in renames if (name := vocabulary.find(old))}
        names = [renames[found[name]] if name in found else name for name in ideal.variables]
        results.append(_renamed(ideal, names))
        unused = {old: new for old, new in unused.items() if old not in found.values()}
    if unused:
        raise InputError(f"cannot rename {min(unused)}: there is no such variable")
    return results


def match_names(first: Ideal, second: Ideal) -> Ideal:
    """The second ideal, with the first one's spelling of each variable that they share."""
    vocabulary = Vocabulary(set(first.variables) - set(second.variables))
    keys = [name_key(name) for name in second.variables]
    names = [
        (vocabulary.find(name) if keys.count(key) == 1 else None) or name
        for name, key in zip(second.variables, keys, strict=True)
    ]
    return _renamed(second, names)


def in_common_ring(ideals: Sequence[Ideal]) -> list[Ideal]:
    """The ideals in the ring of all their variables, in order of appearance."""
    names = tuple(dict.fromkeys(name for ideal in ideals for name in ideal.variables))
    return [Ideal([convert(g, ring(names)) for g in ideal.generators], names) for ideal in ideals]


def read_pair(
    first_path: Path | str, second_path: Path | str, variables: str | None
) -> tuple[tuple[Ideal, Ideal], list[str]]:
    """Two files, each read as it is alone, and the lines that show what was inferred in them.

    One that needs variables is given the other's.
    """
    if str(first_path) == str(second_path) == STANDARD_INPUT:
        raise InputError("only one of the two files can be standard input")
    first_file, second_file = IdealFile(first_path), IdealFile(second_path)
    try:
        likely = second_file.ideal(variables).variables
    except ParseError:
        likely = None
    first = first_file.ideal(variables, likely=likely)
    second = second_file.ideal(variables, likely=first.variables)
    return (first, second), first_file.notes + second_file.notes


def _witness(ideal: Ideal, other: Ideal, side: str, other_side: str) -> Witness | None:
    # Two lists that differ only in order and scale need no basis.
    listed = {format_polynomial(primitive(poly)) for poly in other.generators}
    forms = [poly for poly in other.generators if poly]
    graded = all(sum(poly.monomial(len(poly) - 1)) == poly.total_degree() for poly in forms)

    @cache
    def dividing(degree: int) -> Ideal:
        """Forms of a higher degree play no part in a remainder, and may have a huge basis."""
        lower = [poly for poly in forms if poly.total_degree() <= degree]
        return Ideal(lower, other.variables) if graded and len(lower) < len(forms) else other

    for number, generator in enumerate(ideal.generators, start=1):
        if format_polynomial(primitive(generator)) in listed:
            continue
        if remainder := dividing(generator.total_degree()).reduce(generator):
            texts = format_polynomial(generator), format_polynomial(remainder)
            return Witness(side, other_side, number, *texts)
    return None


def _without_powers(ideal: Ideal) -> Ideal:
    """An ideal with the same zeros, whose generators have no repeated factor."""
    one = ideal.ring.constant(1)
    factored = [poly.factor_squarefree()[1] for poly in ideal.generators if poly]
    if all(times == 1 for factors in factored for _, times in factors):
        return ideal
    roots = [math.prod((factor for factor, _ in factors), start=one) for factors in factored]
    return Ideal(roots, ideal.variables)


def _same_variety(first: Ideal, second: Ideal) -> bool:
    if first.dimension() != second.dimension():
        return False
    # One failure settles it, and membership is cheaper to refute in the simpler ideal.
    simple, other = sorted((first, second), key=lambda ideal: sum(map(len, ideal.groebner())))
    return all(map(simple.radical_contains, other.generators)) and all(
        map(other.radical_contains, simple.generators)
    )


def _relation(first: Ideal, second: Ideal, witnesses: Sequence[Witness]) -> Relation:
    if not witnesses:
        return "equal"
    if _same_variety(_without_powers(first), _without_powers(second)):
        return "same_variety"
    if len(witnesses) == 2:
        return "different"
    return "second_inside_first" if witnesses[0].not_in == "second" else "first_inside_second"


def compare(first: Ideal, second: Ideal) -> Comparison:
    """Compare in the ring of all variables. ``same_variety`` wins over a containment."""
    left, right = in_common_ring([first, second])
    found = _witness(left, right, "first", "second"), _witness(right, left, "second", "first")
    witnesses = tuple(filter(None, found))
    return Comparison(
        relation=_relation(left, right, witnesses),
        witnesses=witnesses,
        variables=left.variables,
        only_in_first=tuple(name for name in first.variables if name not in second.variables),
        only_in_second=tuple(name for name in second.variables if name not in first.variables),
    )
