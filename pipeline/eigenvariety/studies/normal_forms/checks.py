"""Two cross-checks of a classification against results that share no method with it."""

import logging
import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import flint

from eigenvariety.algebra import Ideal
from eigenvariety.errors import CheckFailed
from eigenvariety.formats.families import FamilyRecord
from eigenvariety.formats.ideal_file import read_stored_ideal
from eigenvariety.formats.records import Record
from eigenvariety.polynomials import Poly, read_polynomial, ring
from eigenvariety.solver.search import complete_search
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.space import Space

SEED = 2605
RANDOM_SYSTEMS = 1000
MEMBERS_EACH = 40
# Mostly zeros: a dense system almost never has an eigenfunction.
_COEFFICIENTS = (0, 0, 0, 0, 0, 0, 0, 1, 1, -1, -1, 2, -2)
_PARAMETERS = tuple(flint.fmpq(n, d) for n in range(-3, 4) for d in (1, 2, 3))


@dataclass
class Counts:
    """How many systems of a sample have one eigenfunction, two, and one of degree above 1."""

    systems: int = 0
    one: int = 0
    two: int = 0
    beyond_linear: int = 0


@dataclass(frozen=True)
class Sample:
    seed: int
    random: Counts
    members: Counts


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


def eigenfunctions_found(member: Family, degree: int) -> list[int]:
    """The degrees of the independent eigenfunctions that the solver finds."""
    spectrum = complete_search(member.system, degree)
    degree_of = spectrum.system.degree_of
    return [max(degree_of(pair.numerator), degree_of(pair.denominator)) for pair in spectrum.basis]


def check_sample(
    space: Space,
    one: Sequence[FamilyRecord],
    two: Sequence[FamilyRecord],
    degree: int,
    size: int = RANDOM_SYSTEMS,
) -> Sample:
    """Each system in which the solver finds one eigenfunction, or two, must lie in a family."""
    lists = [{family.name: _equations(family) for family in families} for families in (one, two)]

    def count(members: Iterable[Family]) -> Counts:
        counts = Counts()
        for member in members:
            if counts.systems % 100 == 0:
                logging.getLogger(__name__).info("%d systems of a sample solved", counts.systems)
            degrees = eigenfunctions_found(member, degree)
            for number, families in enumerate(lists[: len(degrees)], start=1):
                _require_member(member, number, families)
            counts.systems += 1
            counts.one += len(degrees) == 1
            counts.two += len(degrees) == 2
            counts.beyond_linear += max(degrees, default=0) > 1
        return counts

    generator = random.Random(SEED)
    sparse = count(_random_systems(generator, space, size))
    return Sample(SEED, sparse, count(_special_members(generator, space, one, size)))


def _require_member(member: Family, number: int, families: dict[str, list[Poly]]) -> None:
    point = member.point()
    if all(any(p(*point) for p in equations) for equations in families.values()):
        has = "an eigenfunction" if number == 1 else "two eigenfunctions"
        raise CheckFailed(f"{member.system} has {has}, but is in none of {', '.join(families)}")


def _equations(family: FamilyRecord) -> list[Poly]:
    return [read_polynomial(text, family.variables) for text in family.generators]


def _random_systems(generator: random.Random, space: Space, size: int) -> Iterator[Family]:
    context = ring(space.state)
    for _ in range(size):
        vector = [context.constant(generator.choice(_COEFFICIENTS)) for _ in space.coordinates]
        yield Family(space, space.system(space.field(vector)))


def _special_members(
    generator: random.Random, space: Space, components: Sequence[FamilyRecord], size: int
) -> Iterator[Family]:
    """Small parameters are where a component's members gain a second eigenfunction."""
    for component in components:
        form = Family.read(space, replace(component.normal_form, eigenpairs=()))
        for _ in range(min(size, MEMBERS_EACH)):
            yield form.specialised({t: generator.choice(_PARAMETERS) for t in form.parameters})
