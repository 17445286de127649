"""A case: the points of a variety where some polynomials vanish, and some others do not."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

from eigenvariety.cases.variety import Variety
from eigenvariety.checker.cases import Factor, Product, factors
from eigenvariety.polynomials import Poly, Ring

# Past so many terms, trial division by the known factors is quicker than factoring.
_LONG = 40


@lru_cache(maxsize=50_000)
def _factors(poly: Factor, context: Ring) -> Product:
    return factors(poly.poly)


def factors_of(poly: Poly) -> Product:
    """The irreducible factors, which are remembered, since a search meets the same ones often."""
    if poly.is_constant():
        return frozenset()
    return _factors(Factor.of(poly / poly.leading_coefficient()), poly.context())


def smallest(product: Iterable[Factor]) -> Poly:
    return min(product, key=lambda f: (f.poly.total_degree(), len(f.poly), f)).poly


@dataclass(frozen=True, eq=False)
class Case:
    """Its ``equations`` and ``nonzero`` factors are normal forms on its variety."""

    variety: Variety
    equations: tuple[Poly, ...] = ()
    nonzero: Product = frozenset()
    is_empty: bool = False

    def doubtful(self, poly: Poly) -> Product:
        """The factors of a nonzero normal form that may vanish at a point of the case."""
        is_number = self.variety.is_number
        if is_number(poly):
            return frozenset()
        return frozenset(f for f in factors_of(poly) - self.nonzero if not is_number(f.poly))

    def vanishes(self, poly: Poly) -> bool:
        """Whether a normal form is a multiple of an equation."""
        return not all(poly % equation for equation in self.equations)

    def unit_part(self, poly: Poly) -> Poly:
        """The greatest divisor whose factors are all known not to vanish."""
        unit = self.variety.ring.constant(1)
        if poly.is_constant() or not self.nonzero:
            return unit
        for factor in self.nonzero & factors_of(poly) if len(poly) < _LONG else self.nonzero:
            while not (division := divmod(poly, factor.poly))[1]:
                poly, unit = division[0], unit * factor.poly
        return unit

    def where(self, zero: Iterable[Poly] = (), nonzero: Iterable[Poly] = ()) -> Self:
        units = [self.variety.reduce(poly) for poly in nonzero]
        if not all(units):
            return replace(self, is_empty=True)
        case, kept = self, list(self.equations)
        if units:
            case = replace(self, nonzero=self.nonzero.union(*map(factors_of, units)))
            zero, kept = [*kept, *zero], []
        for poly in filter(None, map(self.variety.reduce, zero)):
            poly /= case.unit_part(poly)
            if self.variety.is_number(poly):
                return replace(self, is_empty=True)
            if all(poly % other for other in kept):
                kept = [other for other in kept if other % poly]
                kept.append(poly / poly.leading_coefficient())
        return replace(case, equations=tuple(kept))

    def solved(self, place: int, equation: Poly) -> Self:
        """Substitute for a variable of degree 1, whose coefficient is a number."""
        basis = self.variety.basis
        if any(poly.degrees()[place] > 0 for poly in basis):  # It need not stay prime.
            return self.on(self.variety.substituted(place, equation), basis)
        return self.on(self.variety.substituted(place, equation, basis))

    def on(self, variety: Variety, equations: Sequence[Poly] = ()) -> Self:
        """The part on a subvariety, where some more equations hold."""
        bare = replace(self, variety=variety, equations=(), nonzero=frozenset())
        return bare.where([*self.equations, *equations], [f.poly for f in sorted(self.nonzero)])
