"""All systems of one slice, with one eigenfunction or with several, as parametrised candidates."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from math import comb

from eigenvariety.arithmetic import linear
from eigenvariety.errors import CheckFailed
from eigenvariety.formats.families import CaseRecord, Cover, Solved
from eigenvariety.odes import Eigenpair, jacobian_minors
from eigenvariety.polynomials import Poly, convert, format_polynomial, read_polynomial, ring
from eigenvariety.studies.normal_forms.containment.separation import linear_equations
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.search.charts import Case, Chart, Wanted, solve
from eigenvariety.studies.normal_forms.search.slices import Slice, monic
from eigenvariety.studies.normal_forms.space import Space

_Solution = tuple[Chart, tuple[Eigenpair, ...]]
_Tree = tuple[list[Family], tuple[CaseRecord, ...]]
# The letters of the unknowns of each further eigenfunction: its eigenvalue, P, R and K.
_FURTHER = (("mu", "q", "r", "m"), ("nu", "c", "d", "n"))


class Search:
    """The equations F(R) = K·R and F(P) = (K + λ)·P, for a general system F of the space."""

    def __init__(self, space: Space) -> None:
        self.space = space
        curve, cofactor = (comb(space.variables + d, d) for d in (2, space.degree - 1))
        # The solver prefers to solve for late variables, so the system's coefficients come last.
        self._names = (
            *space.state,
            *(f"{name}0" for name in space.state),
            *("mu", "nu"),
            *(f"{letter}{index}" for letter in "prqdc" for index in range(curve)),
            *(f"{letter}{index}" for letter in "kmn" for index in range(cofactor)),
            *space.affine.coordinates,
        )
        self._system = space.affine.generic.over(ring(self._names))

    def with_one(self, where: Slice) -> list[Family]:
        """Families that hold every system with an eigenfunction in this slice."""
        return self.cover(where)[0]

    def cover(self, where: Slice) -> tuple[list[Family], Cover]:
        """The same, with the tree of case splits that shows it."""
        root = Case()
        families, cases = self._tree(root, dict(self._ends(self._first(where, root))))
        cofactor = str(self._cofactor("k"))
        return families, Cover(self._names, where.denominator, where.numerators, cofactor, cases)

    def _tree(self, root: Case, ends: Mapping[Case, Family]) -> _Tree:
        families = _distinct(ends.values())
        places = {family.size(): index for index, family in enumerate(families)}
        candidates = {case: places[family.size()] for case, family in ends.items()}
        return families, _flattened(root, self._names, candidates)

    def solvable(self, where: Slice, known: Sequence[Sequence[Poly]] = ()) -> list[Family]:
        """Families that hold those with as many independent eigenfunctions as variables."""
        return self.solvable_cover(where, known)[0]

    def solvable_cover(self, where: Slice, known: Sequence[Sequence[Poly]] = ()) -> _Tree:
        """The same, with the tree of case splits. Its many equations are left out.

        `known` holds the equations, which translations keep, of families not to be found again.
        Without any, the first family that is a linear space serves as one.
        """
        ideals = [[convert(p, self._system.ring) for p in equations] for equations in known]

        def is_new(chart: Chart) -> bool:
            return all(any(chart.pull([p])[0] for p in equations) for equations in ideals)

        def extended(chart: Chart, pairs: tuple[Eigenpair, ...]) -> Iterator[_Solution]:
            if len(pairs) == self.space.variables:
                yield chart, pairs
                return
            for part, pair in self._further(chart, where, len(pairs) - 1, is_new):
                if self._are_independent(part, (*pairs, pair)) and self._is_reduced(part, pair):
                    yield from extended(part, (*pairs, pair))

        root, found = Case(), {}
        for case, family in self._ends(s for f in self._first(where, root) for s in extended(*f)):
            # Independence can be lost on the part of a chart that has an equilibrium.
            if family.is_independent():
                found[case] = family
                if not ideals and (equations := _equations_if_linear(family)):
                    ideals.append([convert(p, self._system.ring) for p in equations])
        families, cases = self._tree(root, found)
        return families, tuple(replace(case, equations=None) for case in cases)

    def _read(self, text: str) -> Poly:
        return read_polynomial(text, self._names)

    def _cofactor(self, letter: str) -> Poly:
        monomials = self._system.monomials(self.space.degree - 1)
        return sum(self._read(f"{letter}{k}") * monomial for k, monomial in enumerate(monomials))

    def _first(self, where: Slice, root: Case) -> Iterator[_Solution]:
        """The unit of time makes the first eigenvalue 1."""
        denominator, cofactor = self._read(where.denominator), self._cofactor("k")
        for numerator in map(self._read, where.numerators):
            equations = self._darboux(denominator, cofactor)
            equations += self._darboux(numerator, cofactor + 1)
            pair = Eigenpair(self._read("1"), numerator, denominator)
            charts = solve(equations, Chart(case=root))
            yield from ((chart, (pair,)) for chart in charts if self._is_reduced(chart, pair))

    def _further(
        self, chart: Chart, where: Slice, step: int, wanted: Wanted
    ) -> Iterator[tuple[Chart, Eigenpair]]:
        """The parts of a chart that have one more eigenfunction."""
        monomials, letters = where.further[step], _FURTHER[step]
        eigenvalue, cofactor = self._read(letters[0]), self._cofactor(letters[3])
        numerators, denominators = (
            list(map(self._read, monic(monomials, c))) for c in letters[1:3]
        )
        numerators = list(filter(self.space.allows_denominator, numerators))
        # Inverting an eigenfunction gives another, so the denominator may lead. The most general
        # cases come first, since they give the families that spare the others.
        cases = list(enumerate(denominators))[:0:-1]
        if where.spare and not step:
            cases = [(len(monomials) - 1, self._read(where.spare))]
        for index, denominator in cases:
            for partial in solve(self._darboux(denominator, cofactor), chart, (), wanted):
                for numerator in numerators[index::-1]:
                    equations = self._darboux(numerator, cofactor + eigenvalue)
                    for part in solve(equations, partial, [eigenvalue], wanted):
                        yield part, Eigenpair(eigenvalue, numerator, denominator)

    def _darboux(self, curve: Poly, cofactor: Poly) -> list[Poly]:
        residual = self._system.derivative(curve) - cofactor * curve
        return list(self._system.coefficients_of(residual).values())

    def _is_reduced(self, chart: Chart, pair: Eigenpair) -> bool:
        """A fraction that cancels on the whole chart is met in its lowest terms elsewhere."""
        top, bottom = chart.pull(pair[1:])
        return self._system.degree_of(top.gcd(bottom)) == 0

    def _are_independent(self, chart: Chart, pairs: Sequence[Eigenpair]) -> bool:
        gradients = [self._system.quotient_gradient(*chart.pull(pair[1:])) for pair in pairs]
        return any(jacobian_minors(gradients))

    def _ends(self, solutions: Iterable[_Solution]) -> Iterator[tuple[Case, Family]]:
        """The systems of each chart. Without constants, each equilibrium becomes the origin."""
        space, field, size = self.space, self._system.rates, self.space.variables
        gens = self._system.ring.gens()
        shifted, at_rest = list(gens[:size]), []
        if not space.constants:
            shifted = [x + e for x, e in zip(shifted, gens[size:], strict=False)]
            at_rest = space.substituted(field, gens[size : 2 * size])
        moved = space.substituted(field, shifted)
        for chart, pairs in solutions:
            for part in solve(at_rest, chart):
                if part.relations:
                    left = ", ".join(map(format_polynomial, part.relations))
                    raise CheckFailed(f"no rational parametrisation was found for {left}")
                rates = part.pull([*moved, *(pair.eigenvalue for pair in pairs)])
                pulled = [
                    Eigenpair(eigenvalue, *part.pull(space.substituted(pair[1:], shifted)))
                    for eigenvalue, pair in zip(rates[size:], pairs, strict=True)
                ]
                upright = [
                    Eigenpair(rate, p, r) if space.allows_denominator(r) else Eigenpair(-rate, r, p)
                    for rate, p, r in pulled
                ]
                yield part.case, Family.normalised(space, rates[:size], upright)


def _equations_if_linear(family: Family) -> list[Poly]:
    """Those of a family that is a linear space, if they hold only the highest coefficients."""
    space, rank = family.space, family.space.rank(family.field)
    if linear.rank(list(islice(family.points(), rank + 1))) > rank:
        return []
    equations = linear_equations(family)
    degrees = [sum(exponents) for exponents in space.exponents] * space.variables
    used = {degrees[monomial.index(1)] for p in equations for monomial in p.monoms()}
    is_whole = len(equations) + rank == len(space.coordinates)
    return equations if is_whole and used == {space.degree} else []


def _distinct(families: Iterable[Family]) -> list[Family]:
    found = {family.size(): family for family in families}
    return [found[key] for key in sorted(found)]


def _flattened(
    root: Case, names: Sequence[str], candidates: Mapping[Case, int]
) -> tuple[CaseRecord, ...]:
    """The tree as a list. A run of substitutions that need no case distinction is one entry."""

    def texts(polys: Iterable[Poly]) -> tuple[str, ...] | None:
        return tuple(map(str, polys)) or None

    def solved(case: Case) -> tuple[Solved, ...]:
        return tuple(
            (names[s.variable], str(s.numerator), str(s.denominator)) for s in case.substitutions
        )

    waiting, records = [root], []
    for first in waiting:
        case = first
        forced: list[Solved] = []
        while len(case.substitutions) == len(case.cases) == 1:
            forced += solved(case)
            case = case.cases[0]
        division = case.division
        records.append(
            CaseRecord(
                equations=texts(filter(None, first.equations)),
                forced=tuple(forced) or None,
                factors=texts(case.factors),
                substitutions=solved(case) or None,
                divisor=str(division.divisor) if division else None,
                variable=names[division.variable] if division else None,
                chart=case.is_chart or None,
                candidate=candidates.get(case),
                cases=tuple(range(len(waiting), len(waiting) + len(case.cases))) or None,
            )
        )
        waiting += case.cases
    return tuple(records)
