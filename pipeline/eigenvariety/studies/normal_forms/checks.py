"""Two cross-checks of a classification against results that share no method with it."""

import logging
import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import cycle, islice
from pathlib import Path
from typing import NamedTuple

import flint

from eigenvariety.algebra import Ideal
from eigenvariety.errors import CheckFailed, LimitReached
from eigenvariety.formats.families import FamilyRecord, Form
from eigenvariety.formats.ideal_file import read_stored_ideal
from eigenvariety.formats.records import Record, optional
from eigenvariety.odes import jacobian_minors
from eigenvariety.polynomials import convert, read_polynomial, ring
from eigenvariety.solver.eigenfunctions import complete_search
from eigenvariety.solver.eigenfunctions.results import Product, Spectrum
from eigenvariety.solver.families.membership import is_member
from eigenvariety.studies.normal_forms.component import Component
from eigenvariety.studies.normal_forms.containment.proofs import prove_by_pencils
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.pencils import Pencil, Pencils
from eigenvariety.studies.normal_forms.space import Space

SEED = 2605
RANDOM_SYSTEMS = 100
MEMBERS = 60
PENCILS = 40
# Mostly zeros: a dense system almost never has an eigenfunction.
_COEFFICIENTS = (0, 0, 0, 0, 0, 0, 0, 1, 1, -1, -1, 2, -2)
_PARAMETERS = tuple(flint.fmpq(n, d) for n in range(-3, 4) for d in (1, 2, 3))


@dataclass
class Counts:
    """How many systems of a sample have one eigenfunction, two, more, and one of degree above 1.

    The `unconfirmed` ones satisfy a family's incomplete equations, and are not proved to lie in it.
    Those past the solver's limits are `skipped`, and in no other count.
    """

    systems: int = 0
    one: int = 0
    two: int = 0
    more: int = 0
    beyond_linear: int = 0
    unconfirmed: int = 0
    skipped: int | None = optional()


@dataclass(frozen=True)
class Sample:
    seed: int
    random: Counts
    members: Counts
    pencils: Counts | None = optional()

    def summary(self) -> str:
        parts = list(filter(None, (self.random, self.members, self.pencils)))
        found = sum(counts.one + counts.two + counts.more for counts in parts)
        left = sum(counts.unconfirmed for counts in parts)
        text = f"{found - left} of {found} sampled systems with an eigenfunction lie in a family"
        if left:
            text += ", and the others satisfy its known equations"
        if skipped := sum(counts.skipped or 0 for counts in parts):
            text += f"; {skipped} more systems were too large for the solver"
        return text


@dataclass(frozen=True)
class CrossChecks(Record):
    KIND = "cross-checks"
    VERSION = 1

    linear_ansatz: dict[str, list[str]]
    sample: Sample


def check_linear_ansatz(
    one: Mapping[str, Sequence[str]], two: Mapping[str, Sequence[str]], folder: Path
) -> dict[str, list[str]]:
    """These generators must give the ideals that saturation and elimination wrote to `folder`."""
    coordinates = Space(2, 2, constants=True).coordinates
    for found, expected in ((one, ["L", "Q"]), (two, ["L", "X"])):
        if sorted(found) != expected:
            raise CheckFailed(f"the ansatz (1, 1) gave {list(found)}, not {expected}")
        for name, generators in found.items():
            stored = read_stored_ideal(folder / f"{name}.json")
            ours = [read_polynomial(text, coordinates) for text in generators]
            if Ideal(ours, coordinates) != Ideal(stored.generators, coordinates):
                raise CheckFailed(f"normal forms give another {name} than the study linear")
    return {"one": list(one), "two": list(two)}


class Found(NamedTuple):
    """An eigenfunction's degree, and its numerator and denominator if they are rational."""

    degree: int
    pencil: Pencil | None


def eigenfunctions_found(member: Family, degree: int) -> list[Found] | None:
    """Independent eigenfunctions from the solver's search, or None past its limits."""
    try:
        spectrum = complete_search(member.system, degree)
    except LimitReached:
        return None
    context, found = member.system.ring, []
    for pair in _basis_within(member.space, spectrum):
        p, r = pair.numerator, pair.denominator
        terms = (c for curve in (p, r) for c in spectrum.system.coefficients_of(curve).values())
        is_rational = all(coefficient.is_constant() for coefficient in terms)
        pencil = (convert(p, context), convert(r, context)) if is_rational else None
        found.append(Found(max(map(spectrum.system.degree_of, (p, r))), pencil))
    return found


def _basis_within(space: Space, spectrum: Spectrum) -> Sequence[Product]:
    """Independent eigenfunctions of the ansatz. Its two degrees differ only in the plane."""
    if space.denominator is None:
        return spectrum.basis
    system = spectrum.system
    fit = [
        pair
        for pair in spectrum.pairs
        if min(map(system.degree_of, (pair.numerator, pair.denominator))) <= space.denominator
    ]
    gradients = [system.quotient_gradient(p.numerator, p.denominator) for p in fit]
    for pair, gradient in zip(fit[1:], gradients[1:], strict=True):
        if any(map(system.coefficients.reduce, jacobian_minors([gradients[0], gradient]))):
            return fit[0], pair
    return fit[:1]


def check_sample(
    space: Space,
    components: Sequence[FamilyRecord],
    solvable: Sequence[FamilyRecord],
    degree: int,
    share: float = 1,
) -> Sample:
    """A system in which the solver finds eigenfunctions must lie in a family that has as many."""

    def count(members: Iterable[Family], size: int) -> Counts:
        counts = Counts()
        for member in islice(members, round(share * size)):
            if counts.systems % 20 == 0:
                logging.getLogger(__name__).info("%d systems of a sample solved", counts.systems)
            if (pairs := eigenfunctions_found(member, degree)) is None:
                counts.skipped = (counts.skipped or 0) + 1
                continue
            placed = not pairs or _place(member, pairs[:1], components, degree)
            if solvable and len(pairs) == space.variables:
                placed &= _place(member, pairs, solvable, degree)
            counts.systems += 1
            counts.unconfirmed += not placed
            counts.one += len(pairs) == 1
            counts.two += len(pairs) == 2
            counts.more += len(pairs) > 2
            counts.beyond_linear += any(pair.degree > 1 for pair in pairs)
        return counts

    generator = random.Random(SEED)
    return Sample(
        SEED,
        count(_random_systems(generator, space), RANDOM_SYSTEMS),
        count(_special_members(generator, space, [*components, *solvable]), MEMBERS),
        count(_systems_of_pencils(generator, space, degree), PENCILS),
    )


def _place(
    member: Family, pairs: Sequence[Found], families: Sequence[FamilyRecord], degree: int
) -> bool:
    """Whether a family is proved to hold it: by its equations, its test, or else the pencils.

    It stays unconfirmed if a pencil needs algebraic numbers, or if the equations are not known to
    be complete although they reach a high degree. In any other case, the check fails.
    """
    space, suspects = member.space, []
    for family in families:
        if verdict := is_member(member.system, space.degree, family):
            return True
        if verdict is None:
            suspects.append(family)
    if suspects:
        curves = [curve for pair in pairs for curve in pair.pencil or ()]
        if len(curves) < 2 * len(pairs) or any(f.complete_through_degree for f in suspects):
            return False
        outer = [_component(space, replace(f.normal_form, solution=None)) for f in suspects]
        if prove_by_pencils(Pencils.normalised(space, curves), outer, degree):
            return True
    has = "an eigenfunction" if len(pairs) == 1 else f"{len(pairs)} eigenfunctions"
    names = ", ".join(family.name for family in families)
    raise CheckFailed(f"{member.system} has {has}, but is in none of {names}")


@cache
def _component(space: Space, form: Form) -> Component:
    return Component(Family.read(space, form), [], 0)


def _random_systems(generator: random.Random, space: Space) -> Iterator[Family]:
    context = ring(space.state)
    while True:
        vector = [context.constant(generator.choice(_COEFFICIENTS)) for _ in space.coordinates]
        yield Family(space, space.system(space.field(vector)))


def _special_members(
    generator: random.Random, space: Space, families: Sequence[FamilyRecord]
) -> Iterator[Family]:
    """Small parameters are where a family's members gain an eigenfunction."""
    forms = [Family.read(space, replace(f.normal_form, eigenpairs=())) for f in families]
    for form in cycle(forms):
        yield form.specialised({name: generator.choice(_PARAMETERS) for name in form.parameters})


def _systems_of_pencils(generator: random.Random, space: Space, degree: int) -> Iterator[Family]:
    """Systems for which some random sparse pencils are Riccati. These owe nothing to the list."""
    monomials = space.system(ring(space.state).gens()).monomials(degree)
    while True:
        size = 2 * generator.randint(1, space.variables if degree == 1 else 1)
        curves = [
            sum(generator.choice(_COEFFICIENTS[4:]) * m for m in monomials) for _ in range(size)
        ]
        curves[1::2] = (curve - space.excess(curve) for curve in curves[1::2])
        pencils = Pencils.of(space, curves).specialised({})
        if pencils and len(pencils.basis) > 1:
            family = pencils.family
            yield family.specialised({t: generator.choice(_PARAMETERS) for t in family.parameters})
