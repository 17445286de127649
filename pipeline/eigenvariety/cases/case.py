"""A case: the points of a variety where some polynomials vanish, and some others do not."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from math import prod
from typing import Self

from eigenvariety.cases.variety import Variety
from eigenvariety.checker.cases import Factor, Product, factors
from eigenvariety.checker.division import lead
from eigenvariety.checker.polynomials import powers, pseudo_remainder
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
    """Its ``equations`` and ``nonzero`` factors are normal forms on its variety.

    The equations of its ``chain`` hold too. Each comes with the place of a variable, in which its
    leading coefficient does not vanish, and all else has been divided by it.
    """

    variety: Variety
    equations: tuple[Poly, ...] = ()
    nonzero: Product = frozenset()
    chain: tuple[tuple[int, list[Poly]], ...] = ()  # by the powers of those variables
    is_empty: bool = False

    @staticmethod
    def of(context: Ring, zero: Iterable[Poly] = (), nonzero: Iterable[Poly] = ()) -> "Case":
        return Case(Variety.whole(context)).where(zero, nonzero)

    @cached_property
    def products(self) -> list[Product]:
        """The factors of each equation."""
        return list(map(factors_of, self.equations))

    def reduced(self, poly: Poly) -> Poly:
        """A polynomial with the same zeros in this case."""
        poly = self.variety.reduce(poly)
        for place, divisor in self.chain:
            poly = pseudo_remainder(poly, place, divisor)
        return poly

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
        leads = [(lead(poly), poly) for poly in kept]  # They rule out most divisions.
        for poly in filter(None, map(self.variety.reduce, zero)):
            poly /= case.unit_part(poly)
            if self.variety.is_number(poly):
                return replace(self, is_empty=True)
            own = lead(poly)
            if all(m | own != own or poly % other for m, other in leads):
                leads = [(m, other) for m, other in leads if m | own != m or other % poly]
                leads.append((own, poly / poly.leading_coefficient()))
        return replace(case, equations=tuple(poly for _, poly in leads))

    def solved(self, place: int, equation: Poly) -> Self:
        """Divide all else by an equation. If it is linear in the variable, that substitutes."""
        if self.chain or not equation.derivative(place).is_constant():
            return self._divided(place, equation)
        basis = self.variety.basis
        if any(poly.degrees()[place] > 0 for poly in basis):  # It need not stay prime.
            return self.on(self.variety.substituted(place, equation), basis)
        return self.on(self.variety.substituted(place, equation, basis))

    def _divided(self, place: int, equation: Poly) -> Self:
        """Factor by factor, as the checker does it."""
        divisor = powers(equation, place)

        def image(poly: Poly) -> Poly:
            if poly.degrees()[place] < len(divisor) - 1:
                return poly
            return prod(pseudo_remainder(f.poly, place, divisor) for f in factors_of(poly))

        zero = [*map(image, self.equations), *[equation] * (len(divisor) > 2)]
        nonzero = (pseudo_remainder(f.poly, place, divisor) for f in self.nonzero)
        chain = (*self.chain, (place, divisor))
        return replace(self, equations=(), nonzero=frozenset(), chain=chain).where(zero, nonzero)

    def on(self, variety: Variety, equations: Sequence[Poly] = ()) -> Self:
        """The part on a subvariety, where some more equations hold."""
        bare = replace(self, variety=variety, equations=(), nonzero=frozenset())
        return bare.where([*self.equations, *equations], [f.poly for f in sorted(self.nonzero)])
