"""All systems of one slice, with one eigenfunction or with two, as parametrised candidates."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from math import comb

from eigenvariety.errors import CheckFailed
from eigenvariety.odes import Eigenpair, jacobian_minors
from eigenvariety.polynomials import Poly, convert, format_polynomial, read_polynomial, ring
from eigenvariety.studies.normal_forms.charts import Chart, solve
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.slices import Slice, monic
from eigenvariety.studies.normal_forms.space import Space

_Solution = tuple[Chart, tuple[Eigenpair, ...]]


class Search:
    """The equations F(R) = K·R and F(P) = (K + λ)·P, for a general system F of the space."""

    def __init__(self, space: Space) -> None:
        self.space = space
        curve, cofactor = (comb(space.variables + d, d) for d in (2, space.degree - 1))
        # The solver prefers to solve for late variables, so the system's coefficients come last.
        self._names = (
            *space.state,
            *equilibrium_names(space),
            "mu",
            *(f"{letter}{index}" for letter in "prq" for index in range(curve)),
            *(f"{letter}{index}" for letter in "km" for index in range(cofactor)),
            *space.affine.coordinates,
        )
        self._system = space.affine.generic.over(ring(self._names))

    def with_one(self, where: Slice) -> list[Family]:
        """Families that hold every system with an eigenfunction in this slice."""
        return self._families(self._first(where))

    def with_two(self, where: Slice, known: Sequence[Sequence[Poly]] = ()) -> list[Family]:
        """The same, for systems with a second eigenfunction that is independent of the first.

        `known` holds the equations, which translations keep, of families not to be found again.
        """
        ideals = [[convert(p, self._system.ring) for p in equations] for equations in known]
        mu, cofactor = self._read("mu"), self._cofactor("m")
        numerators, denominators = (list(map(self._read, monic(where.second, c))) for c in "qr")

        def is_new(chart: Chart) -> bool:
            return all(any(chart.pull([p])[0] for p in equations) for equations in ideals)

        def seconds(chart: Chart) -> Iterator[tuple[Chart, Eigenpair]]:
            # Inverting an eigenfunction gives another, so the denominator may lead.
            for index, denominator in enumerate(denominators[1:], start=1):
                for partial in solve(self._darboux(denominator, cofactor), chart, (), is_new):
                    for numerator in numerators[: index + 1]:
                        equations = self._darboux(numerator, cofactor + mu)
                        for full in solve(equations, partial, [mu], is_new):
                            yield full, Eigenpair(mu, numerator, denominator)

        found, charts = [], list(self._first(where))
        for number, (chart, (first,)) in enumerate(charts, start=1):
            logging.getLogger(__name__).info(
                "second eigenfunctions: chart %d of %d", number, len(charts)
            )
            for full, second in seconds(chart):
                if self._are_independent(full, (first, second)) and self._is_reduced(full, second):
                    found.append((full, (first, second)))
        return self._families(found)

    def _read(self, text: str) -> Poly:
        return read_polynomial(text, self._names)

    def _cofactor(self, letter: str) -> Poly:
        monomials = self._system.monomials(self.space.degree - 1)
        return sum(self._read(f"{letter}{k}") * monomial for k, monomial in enumerate(monomials))

    def _first(self, where: Slice) -> Iterator[_Solution]:
        """The unit of time makes the first eigenvalue 1."""
        denominator, cofactor = self._read(where.denominator), self._cofactor("k")
        for numerator in map(self._read, where.numerators):
            pair = Eigenpair(self._read("1"), numerator, denominator)
            equations = self._darboux(denominator, cofactor) + self._darboux(
                numerator, cofactor + 1
            )
            yield from ((c, (pair,)) for c in solve(equations) if self._is_reduced(c, pair))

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

    def _families(self, solutions: Iterable[_Solution]) -> list[Family]:
        found = {
            family.size(): family
            for chart, pairs in solutions
            for family in on_chart(self.space, chart, self._system.field, pairs)
            # Independence can be lost on the part of a chart that has an equilibrium.
            if len(pairs) == 1 or family.is_independent()
        }
        return [found[key] for key in sorted(found)]


def equilibrium_names(space: Space) -> tuple[str, ...]:
    return tuple(f"{name}0" for name in space.state)


def on_chart(
    space: Space, chart: Chart, field: Sequence[Poly], pairs: Sequence[Eigenpair]
) -> Iterator[Family]:
    """The systems of a chart. In a space without constants, each equilibrium becomes the origin.

    The ring has the variables `equilibrium_names`, next after the state.
    """
    size, gens = space.variables, field[0].context().gens()
    state, equilibrium = gens[:size], gens[size : 2 * size]
    shifted = state if space.constants else [x + e for x, e in zip(state, equilibrium, strict=True)]
    at_rest = [] if space.constants else space.substituted(field, equilibrium)
    for part in solve(at_rest, chart):
        if part.relations:
            left = ", ".join(map(format_polynomial, part.relations))
            raise CheckFailed(f"no rational parametrisation was found for {left}")
        rates = part.pull([*space.substituted(field, shifted), *(p.eigenvalue for p in pairs)])
        pulled = [
            Eigenpair(eigenvalue, *part.pull(space.substituted(pair[1:], shifted)))
            for eigenvalue, pair in zip(rates[size:], pairs, strict=True)
        ]
        yield Family.normalised(space, rates[:size], pulled)
