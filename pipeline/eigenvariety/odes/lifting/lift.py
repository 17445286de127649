"""Expressions as quotients of polynomials in generators, with the derivatives of those."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from math import gcd
from typing import NamedTuple

from flint import fmpq
from sympy import Expr, Mul, Symbol, default_sort_key

from eigenvariety.arithmetic.fields import Field, Fraction
from eigenvariety.odes.lifting.generators import Generators
from eigenvariety.polynomials import Poly, convert
from eigenvariety.polynomials.sympy_parts import symbols_in
from eigenvariety.polynomials.terms import collect, degree_in


class Root(NamedTuple):
    """A generator whose power is a polynomial in earlier ones."""

    name: str
    degree: int
    radicand: Poly


class _RationalFunctions(Field):
    """Even i is a parameter in a lift, so there is nothing to reduce by."""

    def reduce(self, poly: Poly) -> Poly:
        return poly

    def is_rational(self, poly: Poly) -> bool:
        return True


@lru_cache(maxsize=256)
def _field(unknowns: int, constants: int) -> Field:
    """Every variable slows a ring, so there is no room for roots. Its ``base`` has some."""
    names = [f"u{k}" for k in range(unknowns)], [f"c{k}" for k in range(constants)]
    return _RationalFunctions(*names, generators=())


class Lift:
    """The unknowns of ``field`` are the coordinates and the generators, less those eliminated.

    Its parameters stand for all that is constant, such as k, sqrt(2) and sin(a). ``meanings``
    has the expression for each name, and ``gradients`` its derivatives by the coordinates.
    """

    def __init__(
        self,
        coordinates: Sequence[Symbol],
        expressions: Iterable[Expr],
        *,
        half_angles: bool = False,
        eliminates: bool = True,
    ) -> None:
        found = Generators(coordinates, expressions, half_angles)
        parts = (*found.expressions, *(e for pair in found.differentials.values() for e in pair))
        symbols = {symbol for part in parts for symbol in symbols_in(part)} - set(found.variables)
        constants = sorted(symbols, key=lambda s: default_sort_key(found.meanings.get(s, s)))
        self.field = field = _field(len(found.variables), len(constants))
        self.names = list(field.unknowns)
        named = dict(
            zip((*self.names, *field.parameters), (*found.variables, *constants), strict=True)
        )
        self.meanings = {name: found.meanings.get(s, s) for name, s in named.items()}
        self._known = {s: Fraction(field, field.variable(name)) for name, s in named.items()}
        self.values = list(map(self.fraction, found.expressions))
        self.dimension = len(coordinates)
        self.gradients: dict[str, dict[int, Fraction]] = {}
        self.roots: list[Root] = []
        for k, (name, symbol) in enumerate(zip(self.names, found.variables, strict=True)):
            if symbol in found.differentials:
                factor, argument = map(self.fraction, found.differentials[symbol])
                self.gradients[name] = {j: factor * d for j, d in self.gradient(argument).items()}
            else:
                self.gradients[name] = {k: Fraction(field, 1)}
            if symbol in found.relations:
                degree, radicand = found.relations[symbol]
                self._relate(Root(name, degree, self.fraction(radicand).numerator))
        for root in list(self.roots) if eliminates else ():
            self._eliminate(root)

    def _relate(self, root: Root) -> None:
        """A relation that splits, as for sqrt(x²), would give results that hold on one sheet."""
        name, degree, radicand = root
        factors = radicand.factor_squarefree()[1]
        if gcd(degree, *(int(k) for f, k in factors if not self.field.is_number(f))) == 1:
            self.roots.append(root)
            return
        one = Fraction(self.field, self.field.variable(name) ** degree, radicand)
        self.gradients[name] = {j: slope * one for j, slope in self.gradients[name].items()}

    def fraction(self, rational: Expr) -> Fraction:
        if rational not in self._known:
            if rational.is_Add:
                value = self._sum(rational.args)
            else:
                value = Fraction(self.field, *self._product(rational))
            self._known[rational] = value
        return self._known[rational]

    def _sum(self, terms: Iterable[Expr]) -> Fraction:
        """Terms over one denominator share one cancellation."""
        whole = self.field.zero
        parts: list[list[Poly]] = []
        for above, below in map(self._product, terms):
            if below.is_one():
                whole += above
            elif same := next((part for part in parts if part[1] == below), None):
                same[0] += above
            else:
                parts.append([above, below])
        return sum((Fraction(self.field, *part) for part in parts), Fraction(self.field, whole))

    def _product(self, term: Expr) -> tuple[Poly, Poly]:
        """A numerator and a denominator, not cancelled."""
        above = below = self.field.one
        for factor in Mul.make_args(term):
            if factor.is_Rational:
                above *= fmpq(factor.p, factor.q)
                continue
            base, k = (factor.base, int(factor.exp)) if factor.is_Pow else (factor, 1)
            value = self.fraction(base)
            top, bottom = (value.numerator, value.denominator)[:: 1 if k > 0 else -1]
            above *= top if abs(k) == 1 else top ** abs(k)
            below = below if bottom.is_one() else below * bottom ** abs(k)
        return above, below

    def gradient(self, value: Fraction) -> dict[int, Fraction]:
        """The derivatives by the coordinates, of which zeros may be left out."""
        total: dict[int, Fraction] = {}
        for name in self.names_in(value):
            slope = value.derivative(name)
            for j, entry in self.gradients[name].items():
                total[j] = slope * entry + total.get(j, 0)
        return total

    def names_in(self, value: Fraction) -> list[str]:
        """The unknowns on which it depends."""
        above, below, places = (
            value.numerator.degrees(),
            value.denominator.degrees(),
            value.field.places,
        )
        return [name for name in self.names if above[places[name]] > 0 or below[places[name]] > 0]

    def _eliminate(self, root: Root) -> None:
        """If the radicand is linear in an unknown that no other relation holds, solve for that."""
        field, others = self.field, [other for other in self.roots if other is not root]
        for name in reversed(self.names):
            place = field.places[name]
            is_tied = any(o.name == name or degree_in(o.radicand, [place]) > 0 for o in others)
            if degree_in(root.radicand, [place]) == 1 and not is_tied:
                above = field.variable(root.name) ** root.degree - root.radicand.subs({place: 0})
                self._substitute({name: Fraction(field, above, root.radicand.derivative(place))})
                self.names.remove(name)
                del self.gradients[name]
                self.roots = others
                return

    def _substitute(self, values: Mapping[str, Fraction]) -> None:
        self.values = [value.at(values) for value in self.values]
        for gradient in self.gradients.values():
            gradient.update({j: entry.at(values) for j, entry in gradient.items()})

    def reduced(self, poly: Poly, field: Field) -> Poly:
        """The normal form modulo the relations, in the lift's field or in one that extends it."""
        for name, degree, radicand in reversed(self.roots):
            root, value = field.variable(name), convert(radicand, field.ring)
            terms = collect(poly, [field.places[name]]).items()
            parts = (c * root ** (k % degree) * value ** (k // degree) for (k,), c in terms)
            poly = sum(parts, field.zero)
        return field.reduce(poly)
