"""F(P) = K·P as linear equations for the coefficients of P, over Q[cofactor, parameters]."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from operator import add, mul

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.cases.linear import Entries, Row
from eigenvariety.cases.variety import Variety
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly, Ring, convert, ring
from eigenvariety.polynomials.operations import common_factor
from eigenvariety.polynomials.terms import Exponents, exponents_through
from eigenvariety.solver.darboux.polytope import cofactor_monomials, shifted, shifts_of

_MAX_WEIGHT = 4


def _weight(weights: Sequence[int], exponents: Exponents) -> int:
    return sum(map(mul, weights, exponents))


def automatic_weights(system: System) -> tuple[int, ...]:
    """The least weights under which the top part of the vector field moves the most variables.

    The elimination starts with that part. The richer it is, the fewer polynomials it leaves.
    """
    shifts = [(k, shifted(e, k)) for k, terms in enumerate(system.terms) for e in terms]

    def merit(weights: tuple[int, ...]) -> tuple[int, int]:
        levels = [_weight(weights, shift) for _, shift in shifts]
        highest = max(levels, default=0)
        moved = {k for (k, _), level in zip(shifts, levels, strict=True) if level == highest}
        return len(moved), -sum(weights)

    return max(product(range(1, _MAX_WEIGHT + 1), repeat=system.dimension), key=merit)


@dataclass(frozen=True)
class DarbouxEquation:
    """That of a system over Q(parameters), without its denominator q."""

    system: System
    weights: tuple[int, ...]

    @staticmethod
    def of(system: System) -> "DarbouxEquation":
        return DarbouxEquation(system, automatic_weights(system))

    def order(self, monomial: Exponents) -> tuple[int, Exponents]:
        return _weight(self.weights, monomial), monomial

    @cached_property
    def cofactor_monomials(self) -> list[Exponents]:
        """Those that K can have, and 1 in any case. It comes first."""
        found = cofactor_monomials(self.system, Budget()) if shifts_of(self.system) else []
        return sorted({(0,) * self.system.dimension, *found}, key=self.order)

    @cached_property
    def denominator(self) -> dict[Exponents, Poly]:
        """The terms of q, in the ring of the parameters."""
        system, context = self.system, ring(self.system.parameters)
        terms = system.coefficients_of(system.ring.constant(1) * system.denominator)
        return {monomial: convert(terms[monomial], context) for monomial in sorted(terms)}

    @cached_property
    def content(self) -> Poly:
        """The factor of q that is free of the state. There is no ODE where it vanishes."""
        return common_factor(self.denominator.values())

    def denominator_on(self, variety: Variety) -> dict[Exponents, Poly]:
        """The terms of q that do not vanish on a variety. With none, it holds no ODE."""
        terms = self.denominator.items()
        return {m: r for m, c in terms if (r := variety.reduce(convert(c, variety.ring)))}

    @cached_property
    def root_stem(self) -> str:
        """With a number after it, this is no name of the system."""
        stem, names = "k", (*self.system.state, *self.system.parameters)
        while any(name.removeprefix(stem).isdigit() for name in names):
            stem += "k"
        return stem

    @cached_property
    def cofactor_places(self) -> range:
        return range(len(self.cofactor_monomials))

    @cached_property
    def ring(self) -> Ring:
        """The coefficients of K, and then the parameters."""
        names = (f"{self.root_stem}{place}" for place in self.cofactor_places)
        return ring((*names, *self.system.parameters))

    def columns(self, degree: int) -> list[Exponents]:
        """The monomials of P, ascending."""
        return sorted(exponents_through(self.system.dimension, degree), key=self.order)

    def _image(self, monomial: Exponents) -> dict[Exponents, Poly]:
        """The coefficients of F(m) − K·m."""
        found: dict[Exponents, Poly] = defaultdict(int)
        for k, terms in enumerate(self.system.terms):
            for exponents, coefficient in terms.items() if monomial[k] else ():
                target = tuple(map(add, monomial, shifted(exponents, k)))
                found[target] += monomial[k] * convert(coefficient, self.ring)
        for place, exponents in enumerate(self.cofactor_monomials):
            found[tuple(map(add, monomial, exponents))] -= self.ring.gen(place)
        return {target: entry for target, entry in found.items() if entry}

    def rows(self, degree: int) -> list[Row]:
        """One for each monomial of F(P) − K·P, descending. Its weight is the row's level."""
        found: dict[Exponents, Entries] = defaultdict(dict)
        for column, monomial in enumerate(self.columns(degree)):
            for target, entry in self._image(monomial).items():
                found[target][column] = entry
        targets = sorted(found, key=self.order, reverse=True)
        return [Row(_weight(self.weights, target), found[target]) for target in targets]
