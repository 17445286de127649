"""Two cross-checks of a classification against results that share no method with it."""

import logging
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import flint

from eigenvariety.algebra import Ideal
from eigenvariety.errors import CheckFailed
from eigenvariety.formats.ideal_file import read_stored_ideal
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly, format_polynomial, read_polynomial, ring
from eigenvariety.solver.eigenfunctions import find_spectrum
from eigenvariety.studies.normal_forms import plane
from eigenvariety.studies.normal_forms.family import Family

Document = dict[str, Any]

SEED = 2605
RANDOM_SYSTEMS = 1000
MEMBERS_EACH = 40
# Mostly zeros: a dense system almost never has an eigenfunction.
_COEFFICIENTS = (0, 0, 0, 0, 0, 0, 0, 1, 1, -1, -1, 2, -2)
_PARAMETERS = tuple(flint.fmpq(n, d) for n in range(-3, 4) for d in (1, 2, 3))


def check_linear_ansatz(linear: Document, folder: Path) -> Document:
    """Normal forms must give the ideals that saturation and elimination wrote to `folder`."""
    report = {}
    for key, expected in (("one", {"L", "Q"}), ("two", {"L", "X"})):
        names = [component["name"] for component in linear[key]]
        if sorted(names) != sorted(expected):
            raise CheckFailed(f"the ansatz (1, 1) gave {names}, not {sorted(expected)}")
        for component in linear[key]:
            name, stored = (
                component["name"],
                read_stored_ideal(folder / f"{component['name']}.json"),
            )
            ours = Ideal(component["generators"], plane.COORDINATES)
            if ours != Ideal(stored.generators, plane.COORDINATES):
                raise CheckFailed(f"normal forms give another {name} than the study linear")
        report[key] = names
    return report


def check_sample(
    one: Sequence[Document], two: Sequence[Document], degree: int, size: int = RANDOM_SYSTEMS
) -> Document:
    """Each system in which the solver finds one eigenfunction, or two, must lie in a family."""
    origin = "a0" not in one[0]["variables"]
    lists = [{c["name"]: _equations(c) for c in components} for components in (one, two)]
    generator = random.Random(SEED)
    samples = {
        "random": _random_systems(generator, origin, size),
        "members": _special_members(generator, one, origin, min(size, MEMBERS_EACH)),
    }
    report: Document = {"seed": SEED}
    for title, systems in samples.items():
        counts = Counter({"systems": 0, "one": 0, "two": 0, "beyond_linear": 0})
        for system in systems:
            if counts["systems"] % 100 == 0:
                logging.getLogger(__name__).info("%s sample: %d solved", title, counts["systems"])
            spectrum = find_spectrum(System(("x", "y"), system.field), degree)
            for number, families in enumerate(lists[: spectrum.independent], start=1):
                _require_member(system, number, families)
            counts["systems"] += 1
            counts["one"] += spectrum.independent == 1
            counts["two"] += spectrum.independent == 2
            counts["beyond_linear"] += any(
                pair.degree(spectrum.system) > 1 for pair in spectrum.basis
            )
        report[title] = dict(counts)
    return report


def _require_member(system: Family, number: int, families: dict[str, list[Poly]]) -> None:
    point = system.point()
    if all(any(p(*point) for p in equations) for equations in families.values()):
        f, g = map(format_polynomial, system.field)
        has = "an eigenfunction" if number == 1 else "two eigenfunctions"
        raise CheckFailed(f"x' = {f}; y' = {g} has {has}, but is in none of {', '.join(families)}")


def _equations(component: Document) -> list[Poly]:
    return [read_polynomial(text, component["variables"]) for text in component["generators"]]


def _random_systems(generator: random.Random, origin: bool, size: int) -> Iterator[Family]:
    monomials = plane.monomials(ring(("x", "y")))[origin:]
    for _ in range(size):
        f, g = (sum(generator.choice(_COEFFICIENTS) * m for m in monomials) for _ in "fg")
        yield Family((f, g), (), origin)


def _special_members(
    generator: random.Random, components: Sequence[Document], origin: bool, size: int
) -> Iterator[Family]:
    """Small parameters are where a component's members gain a second eigenfunction."""
    for component in components:
        form = Family.from_document(component["normal_form"] | {"eigenpairs": []}, origin)
        for _ in range(size):
            yield form.specialised(
                {name: generator.choice(_PARAMETERS) for name in form.parameters}
            )
