"""From conditions on a system's coefficients to the families that their zeros sweep out."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from eigenvariety.algebra import Ideal
from eigenvariety.errors import CheckFailed
from eigenvariety.formats.families import FamilyRecord
from eigenvariety.formats.geometry import LocusRecord
from eigenvariety.polynomials import convert
from eigenvariety.solver.eigenfunctions.results import Spectrum
from eigenvariety.solver.eigenfunctions.spectrum import complete_search
from eigenvariety.solver.families.membership import is_member
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.geometry.adapted import Adapted
from eigenvariety.studies.normal_forms.search.charts import Chart, solve
from eigenvariety.studies.normal_forms.space import Space

# The degree of the eigenfunctions, and of the systems.
DEGREE = 2


@dataclass(frozen=True)
class Variety:
    """The named families of a study. Each must have an exact test of membership."""

    space: Space
    components: Sequence[FamilyRecord]
    solvable: Sequence[FamilyRecord]

    @cached_property
    def named(self) -> dict[str, FamilyRecord]:
        return {entry.name: entry for entry in (*self.components, *self.solvable)}

    def locus(self, entry: FamilyRecord) -> "Locus":
        return Locus(self, Family.read(self.space, entry.normal_form))

    def loci(self, ideals: Iterable[Ideal]) -> list["Locus"]:
        """The irreducible components of the closure of the zeros, in all coordinates."""
        primes = dict.fromkeys(prime.ideal for ideal in ideals for prime in ideal.minimal_primes())
        families = (_parametrised(self.space, prime) for prime in primes)
        return largest(Locus(self, family) for family in families if family)


@dataclass(frozen=True, eq=False)
class Locus:
    """A family inside the variety. All that is said of it holds for a general member."""

    variety: Variety
    family: Family

    @cached_property
    def inside(self) -> tuple[str, ...]:
        """The named families that hold it."""
        named = self.variety.named
        verdicts = {name: is_member(self.family.system, DEGREE, named[name]) for name in named}
        if undecided := [name for name in named if verdicts[name] is None]:
            raise CheckFailed(f"{undecided[0]} has no exact test of membership")
        return tuple(name for name in named if verdicts[name])

    @cached_property
    def name(self) -> str | None:
        dimensions = {self.variety.named[name].dimension: name for name in self.inside}
        return dimensions.get(self.family.dimension)

    @cached_property
    def spectrum(self) -> Spectrum:
        return complete_search(self.family.system, DEGREE)

    @cached_property
    def _adapted(self) -> Adapted:
        return Adapted(self.family)

    def holds(self, other: "Locus") -> bool:
        if other.family.dimension > self.family.dimension or {*self.inside} - {*other.inside}:
            return False
        return bool(self.name or self._adapted.directions(other.family))

    def record(self) -> LocusRecord:
        return LocusRecord(
            name=self.name,
            dimension=self.family.dimension,
            inside=self.inside,
            independent=self.spectrum.independent,
            normal_form=Family(self.family.space, self.family.system).record(),
        )


def largest(loci: Iterable[Locus]) -> list[Locus]:
    """Those that lie in no other, once each, by descending dimension."""
    kept: list[Locus] = []
    for locus in sorted(loci, key=lambda locus: (-locus.family.dimension, locus.family.size())):
        if not any(other.holds(locus) for other in kept):
            kept.append(locus)
    return kept


def _parametrised(space: Space, prime: Ideal) -> Family | None:
    """A short normal form for the zeros of a prime. None if they are only the system 0."""
    rates = space.generic.rates
    equations = [convert(g, space.generic.ring) for g in prime.minimal_generators()]
    codimension = len(space.coordinates) - prime.dimension()
    dense = (c for c in _rational(solve(equations)) if len(c.substitutions) == codimension)
    if (chart := next(dense, None)) is None:
        raise CheckFailed(f"no rational parametrisation was found for {prime}")
    if not any(chart.pull(rates)):
        return None
    dimension = Family.normalised(space, chart.pull(rates)).dimension
    # A part of the chart that sweeps out as many dimensions has the same family.
    for value in (0, 1):
        for coefficient in space.vector(rates):
            parts = _rational(solve([coefficient - value], chart))
            chart = next((c for c in parts if space.rank(c.pull(rates)) == dimension), chart)
    return Family.normalised(space, chart.pull(rates)).reduced


def _rational(charts: Iterable[Chart]) -> Iterator[Chart]:
    return (chart for chart in charts if not chart.relations)
