"""The cell route to E, in place of the saturations of Appendix B.1 of the paper.

On a cell, each polynomial of the ansatz has its last nonzero coefficient scaled to 1. The cells
cover all nonzero numerators and denominators, so the union of their projections is the variety.
"""

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations_with_replacement
from pathlib import Path
from typing import TYPE_CHECKING

from eigenvariety.backends import load_backend
from eigenvariety.formats.ideal_file import GeneratorsRecord
from eigenvariety.formats.records import Record
from eigenvariety.odes import Ansatz
from eigenvariety.polynomials import Poly, convert, format_polynomial, primitive, ring
from eigenvariety.polynomials.terms import exponents_through
from eigenvariety.studies.elimination.ideals import intermediate, intersection, write_result
from eigenvariety.studies.study import read_study

if TYPE_CHECKING:
    from eigenvariety.algebra import Ideal
    from eigenvariety.backends.protocol import Backend

_log = logging.getLogger(__name__)
SPLITTING_DEPTH = 3
# The start of the names of the unknowns that only keep an inequation from vanishing.
INVERSE = "inverse "


@dataclass(frozen=True)
class Cell:
    ansatz: Ansatz
    # For each numerator and denominator, the position of the coefficient that is 1.
    positions: tuple[int, ...]

    def _groups(self) -> list[tuple[tuple[str, ...], int]]:
        groups = [names for u in self.ansatz.unknowns for names in (u.numerator, u.denominator)]
        return list(zip(groups, self.positions, strict=True))

    @property
    def name(self) -> str:
        return "-".join(names[position] for names, position in self._groups())

    @cached_property
    def fixed(self) -> dict[str, int]:
        """The coefficients that the cell sets to 1 or 0."""
        return {
            name: int(name == names[position])
            for names, position in self._groups()
            for name in names[position:]
        }

    @cached_property
    def unknowns(self) -> tuple[str, ...]:
        return tuple(name for name in self.ansatz.unknown_names if name not in self.fixed)

    @property
    def variables(self) -> tuple[str, ...]:
        return self.unknowns + self.ansatz.family.parameters

    def restrict(self, polynomials: Sequence[Poly]) -> list[Poly]:
        """Polynomials in the variables of H, on this cell; those that vanish are left out."""
        values = {self.ansatz.variables.index(name): value for name, value in self.fixed.items()}
        restricted, context = (poly.subs(values) for poly in polynomials), ring(self.variables)
        return [convert(poly, context) for poly in restricted if not poly.is_zero()]

    def inequations(self) -> list[Poly]:
        """A solution of H on this cell counts exactly when one of these is not zero."""
        ansatz = self.ansatz
        minors = ansatz.dependence if ansatz.eigenfunctions > 1 else [1]
        return self.restrict([ansatz.nonzero * minor for minor in minors])

    def solutions(self, equations: Sequence[Poly]) -> "Ideal":
        """An ideal whose zeros project onto exactly the solutions that count.

        Its first variables are new: they exist when the inequations are not all zero.
        """
        from eigenvariety.algebra import Ideal  # Listing the cells must not load the engine.

        inequations = self.inequations()
        names = (*(f"{INVERSE}{i}" for i in range(len(inequations))), *self.variables)
        context = ring(names)
        terms = (u * convert(f, context) for u, f in zip(context.gens(), inequations, strict=False))
        restricted = [convert(poly, context) for poly in self.restrict(equations)]
        return Ideal([*restricted, sum(terms, context.constant(-1))], names)

    def branches(self, equations: Sequence[Poly]) -> list["Ideal"]:
        """Simpler ideals whose zeros are together those of ``solutions``."""
        solutions = self.solutions(equations)
        return [solutions.spawn(branch) for branch in _split(list(solutions.generators))]

    def project(self, equations: Sequence[Poly], backend: "Backend") -> "Ideal":
        """The ideal of the ODEs that have a solution on this cell."""
        count = len(self.ansatz.family.parameters)
        parts = [backend.eliminate(b, b.variables[:-count]) for b in self.branches(equations)]
        return backend.intersect(parts) if parts[1:] else parts[0]


def _split(equations: list[Poly], depth: int = SPLITTING_DEPTH) -> list[list[Poly]]:
    """Systems with the same zeros together: a shared factor vanishes, or its cofactors do.

    The terms of top degree in H tend to share one, and each branch is far easier than the whole.
    """
    found = [primitive(f) for equation in equations for f, _ in equation.factor()[1]]
    # A single variable gives the backends no trouble.
    factors = sorted((f for f in found if len(f) > 1), key=format_polynomial)
    shared = max(factors, key=factors.count, default=None)
    if not depth or shared is None or factors.count(shared) < 2:
        return [equations]
    cofactors = [e / shared if (e % shared).is_zero() else e for e in equations]
    others = [e for e in equations if not (e % shared).is_zero()]
    return _split([shared, *others], depth - 1) + _split(cofactors, depth - 1)


@cache
def cells(ansatz: Ansatz) -> dict[str, Cell]:
    """The cells by name, largest first, without those that others mirror.

    With φ, 1/φ is an eigenfunction, and two eigenfunctions may change places. The quotient of two
    constants is left out too.
    """
    tops, bottoms = len(ansatz.unknowns[0].numerator), len(ansatz.unknowns[0].denominator)
    pairs = [
        (i, j)
        for i in reversed(range(tops))
        for j in reversed(range(bottoms))
        if (i or j) and not i < j < tops
    ]
    choices = combinations_with_replacement(pairs, ansatz.eigenfunctions)
    found = (Cell(ansatz, sum(choice, ())) for choice in choices)
    return {cell.name: cell for cell in found}


def _lowest_first(ansatz: Ansatz) -> list[Cell]:
    highest = max(ansatz.numerator, ansatz.denominator)
    degrees = [sum(powers) for powers in exponents_through(ansatz.family.dimension, highest)]

    def key(cell: Cell) -> tuple[list[int], tuple[int, ...]]:
        return sorted((degrees[k] for k in cell.positions), reverse=True), cell.positions

    return sorted(cells(ansatz).values(), key=key)


@dataclass(frozen=True)
class Projections(Record):
    """The intermediate file of one job: an ideal for each of its cells, by name."""

    KIND = "projections"
    VERSION = 1

    ideals: dict[str, GeneratorsRecord]


def project_cells(
    *, study: Path, equations: Path, names: Sequence[str], backend: str, projections: Path
) -> None:
    """The job that eliminates on each of the named cells."""
    algebra, every_cell = load_backend(backend), cells(read_study(study).ansatz)
    generators = GeneratorsRecord.read(equations).ideal().generators
    ideals = {}
    for name in names:
        _log.info("the cell %s", name)
        ideals[name] = intermediate(every_cell[name].project(generators, algebra), with_basis=True)
    Projections(ideals).write(projections)


def read_projections(paths: Sequence[Path]) -> list[GeneratorsRecord]:
    return [ideal for path in paths for ideal in Projections.read(path).ideals.values()]


def known_projections(paths: Sequence[Path]) -> dict[str, "Ideal"]:
    """The projection of each cell, by the cell's name."""
    stored = (Projections.read(path).ideals for path in paths)
    return {name: record.ideal() for ideals in stored for name, record in ideals.items()}


def cells_above(
    ansatz: Ansatz, odes: "Ideal", projections: Mapping[str, "Ideal"]
) -> Iterator[Cell]:
    """The cells on which almost all of these ODEs may have a solution, for a prime ideal of ODEs.

    A cell is ruled out if its projection is known and does not hold them all. Those of low
    degrees come first, so that simple eigenfunctions are met first.
    """
    lies_in = cache(odes.contains)  # Many cells have the same projection.
    for cell in _lowest_first(ansatz):
        if cell.name not in projections or lies_in(projections[cell.name]):
            yield cell


def join_cells(*, projections: Sequence[Path], backend: str, variety: Path) -> str:
    """The job that writes E, the union of the cells' projections."""
    return write_result(intersection(read_projections(projections), backend), variety)
