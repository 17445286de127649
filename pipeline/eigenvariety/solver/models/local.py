"""Factors of a model's functions near a point, where the relations of its lift hide them.

Under u² = R, with u not 0 at the point, A + B·u is (A² − B²·R)/(A − B·u). The norm above is free
of u, so its factors are unique: 1 − cos x becomes sin² x/(1 + cos x) at x = 0.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence

from sympy import Expr, Symbol

from eigenvariety.odes.lifting.lift import Lift
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import coefficients_in, pseudo_remainder, substitute
from eigenvariety.solver.models.forms import writer


class LocalFactors:
    """Those of some functions, up to constants. ``value`` and ``is_unit`` speak of the point."""

    def __init__(
        self,
        state: Iterable[Symbol],
        functions: Sequence[Expr],
        value: Callable[[Expr], Expr],
        is_unit: Callable[[Expr], bool],
    ) -> None:
        lift = Lift(list(state), functions, eliminates=False)
        self.field, self.write, self.is_unit = lift.field, writer(lift).poly, is_unit
        self.values = dict(zip(functions, lift.values, strict=True))
        self.relations: dict[int, Poly] = {}  # by the place of u
        self.plain: list[tuple[int, Poly]] = []  # the units u and u + u(point)
        for root in reversed(lift.roots):
            relation = self.field.variable(root.name) ** root.degree - root.radicand
            for name in (root.name, *lift.names):  # Either a sine or its cosine will do.
                u, place = self.field.variable(name), self.field.places[name]
                parts = coefficients_in(relation, place)
                is_square = len(parts) == 3 and not parts[1] and parts[2].is_constant()
                if is_square and is_unit(lift.meanings[name]):
                    self.relations[place] = relation / parts[2]
                    self.plain.append((place, u))
                    if (number := value(lift.meanings[name])).is_Rational:
                        self.plain.append((place, u * number.q + number.p))
                    break

    def of(self, function: Expr) -> list[tuple[Expr, int]]:
        value = self.values[function]
        return [*self._factors(value.numerator, 1), *self._factors(value.denominator, -1)]

    def _reduced(self, poly: Poly) -> Poly:
        for place, relation in self.relations.items():
            poly = pseudo_remainder(poly, relation, place)
        return poly

    def _mirror(self, poly: Poly, place: int) -> Poly:
        return substitute(poly, {place: -self.field.ring.gen(place)})

    def _factors(self, poly: Poly, power: int) -> Iterator[tuple[Expr, int]]:
        poly = self._reduced(poly)
        for place, unit in self.plain:  # The normal form has multiplied their powers out.
            mirror = self._mirror(unit, place)
            norm = self._reduced(unit * mirror)
            while poly and (len(unit) == 1 or poly.derivative(place)):
                quotient, remainder = divmod(self._reduced(poly * mirror), norm)
                if remainder:
                    break
                poly = quotient
                yield self.write(unit), power
        for factor, k in poly.factor()[1]:
            if self.field.is_number(factor):
                continue
            base, times = self.write(factor), power * int(k)
            mirrors = (self._mirror(factor, place) for place in self.relations)
            units = (mirror for mirror in mirrors if self.is_unit(self.write(mirror)))
            if self.is_unit(base) or (mirror := next(units, None)) is None:
                yield base, times
            else:
                yield from self._factors(factor * mirror, times)
                yield from self._factors(mirror, -times)
