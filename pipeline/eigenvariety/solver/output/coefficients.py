"""Constant coefficients in their factors, with square roots taken out where they divide."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import reduce

import sympy
from flint import fmpq
from flint.utils.flint_exceptions import DomainError
from sympy import Add, Expr, Mul

from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import coefficients_in, content
from eigenvariety.polynomials.rings import ring
from eigenvariety.solver.output.expressions import power, rational

MAX_TERMS, MAX_POWER = 200, 12
Quotient = tuple[Poly, Poly]


class TooLong(Exception):
    """Multiplying out would give a form that nobody prefers."""


def _is_rational_in_symbols(part: Expr) -> bool:
    return all(p.exp.is_Integer and p.exp > 0 for p in part.atoms(sympy.Pow)) and not part.has(
        sympy.I, sympy.Function
    )


def _merged(factors: Sequence[tuple[Poly, int]]) -> list[tuple[Poly, int]]:
    """With a² − b² for (a + b)(a − b): a product that is no longer than a factor."""
    merged: list[tuple[Poly, int]] = []
    for factor, k in factors:
        for place, (other, j) in enumerate(merged):
            sizes = len(factor), len(other)
            if j == k and min(sizes) > 1 and len(factor * other) <= max(sizes):
                merged[place] = factor * other, k
                break
        else:
            merged.append((factor, k))
    return merged


class Coefficients:
    """Expressions as quotients of polynomials in their symbols, roots and function values.

    ``squares`` has the square of each symbol that names a root.
    """

    def __init__(self, expressions: Sequence[Expr], squares: Mapping[Expr, Expr]) -> None:
        self._known = {**squares, sympy.I: sympy.S.NegativeOne}
        self._parts: dict[Expr, int] = {}
        self._radicands: dict[Expr, Expr] = {}
        for expression in expressions:
            self._collect(expression)
        self._ring = ring([f"g{k}" for k in range(len(self._parts) + 1)])
        self._one, self._generators = self._ring.constant(1), self._ring.gens()
        self._squares: dict[int, Poly] = {}
        for root, radicand in self._radicands.items():
            self._squares[self._parts[root]] = self._quotient(radicand)[0]
        self._quotients = [self._rationalised(*self._quotient(e)) for e in expressions]

    def _as_power(self, part: Expr) -> tuple[Expr, int] | None:
        if part.is_Pow and part.exp.is_Rational and abs(part.exp.p) <= MAX_POWER:
            if part.exp.q == 1:
                return part.base, part.exp.p
            if part.exp.q == 2 and part.exp.p != 1:
                return sympy.Pow(part.base, sympy.S.Half, evaluate=False), part.exp.p
        if part.func is sympy.exp:
            k, unit = part.exp.as_coeff_Mul()
            if k.is_Integer and k != 1 and abs(k) <= MAX_POWER:
                return sympy.exp(unit), k.p
        return None

    def _collect(self, part: Expr) -> None:
        if part.is_Add or part.is_Mul:
            for argument in part.args:
                self._collect(argument)
        elif found := self._as_power(part):
            self._collect(found[0])
        elif not part.is_Rational and part not in self._parts:
            self._parts[part] = len(self._parts)
            is_root = part.is_Pow and part.exp == sympy.S.Half
            radicand = part.base if is_root else self._known.get(part)
            if radicand is not None and _is_rational_in_symbols(radicand):
                self._collect(radicand)
                self._radicands[part] = radicand

    def _quotient(self, part: Expr) -> Quotient:
        if part.is_Rational:
            return self._one * fmpq(part.p, part.q), self._one
        if part in self._parts:
            return self._generators[self._parts[part]], self._one
        if found := self._as_power(part):
            quotient = self._quotient(found[0])[:: 1 if found[1] > 0 else -1]
            return reduce(self._product, [(quotient[0], quotient[1])] * abs(found[1]))
        return reduce(self._sum if part.is_Add else self._product, map(self._quotient, part.args))

    def _product(self, first: Quotient, second: Quotient) -> Quotient:
        return self._reduced(first[0] * second[0]), self._reduced(first[1] * second[1])

    def _sum(self, first: Quotient, second: Quotient) -> Quotient:
        (a, b), (c, d) = first, second
        common = b.gcd(d)
        return self._reduced(a * (d / common) + c * (b / common)), self._reduced(b * (d / common))

    def _reduced(self, poly: Poly) -> Poly:
        for place, square in self._squares.items():
            while poly.degrees()[place] > 1:
                high, low = divmod(poly, self._generators[place] ** 2)
                poly = low + high * square
        if len(poly) > MAX_TERMS:
            raise TooLong
        return poly

    def _rationalised(self, top: Poly, bottom: Poly) -> Quotient:
        """With no root in a sum below the line, if that brings in no new divisor."""
        for place in self._squares:
            odd, even = divmod(bottom, self._generators[place])
            if odd and even:
                mirror = even - odd * self._generators[place]
                above, below = self._product((top, bottom), (mirror, mirror))
                above, below = above / (common := above.gcd(below)), below / common
                if below and not bottom % below and len(above) < len(top) + len(bottom):
                    top, bottom = above, below
        return top, bottom

    def _without_roots(self, polys: list[Poly]) -> tuple[Expr, list[Poly]]:
        """A power of the roots that divides them all: a·Δ² + b·Δ = Δ·(b + a·Δ)."""
        taken = []
        for root in self._radicands:
            place = self._parts[root]
            square, generator = self._squares[place], self._generators[place]
            while not square.is_constant():
                halves = [divmod(poly, generator) for poly in polys]
                if any(even % square for _, even in halves):
                    break
                polys = [odd + even / square * generator for odd, even in halves]
                taken.append(root)
        return Mul(*taken), polys

    def _expanded(self, poly: Poly) -> Expr:
        parts = self._parts.items()
        return Add(
            *(
                Mul(rational(c), *(power(part, int(e[k])) for part, k in parts if e[k]))
                for e, c in poly.terms()
            )
        )

    def _factors(self, poly: Poly, side: int = 1) -> list[Expr]:
        if poly.is_constant():
            return [] if poly == 1 else [rational(poly.leading_coefficient()) ** side]
        roots, (poly,) = self._without_roots([poly])
        lead, factors = poly.factor()
        powers = (self._expanded(factor) ** (side * int(k)) for factor, k in _merged(factors))
        return [rational(lead) ** side, roots**side, *powers]

    def _written(self, top: Poly, bottom: Poly) -> list[Expr]:
        if not top:
            return [sympy.S.Zero]
        if bottom == 1:
            return self._factors(top)
        (above, (top,)), (below, (bottom,)) = map(self._without_roots, ([top], [bottom]))
        common = top.gcd(bottom)
        return [above / below, *self._factors(top / common), *self._factors(bottom / common, -1)]

    def factored(self) -> list[list[Expr]]:
        """The factors of each. They stay apart, since sympy would multiply 2*(a + b) out."""
        return [self._written(*quotient) for quotient in self._quotients]

    def completed_squares(self) -> Iterator[Expr]:
        """The first one as (a·x + b)² + c, where c lacks either x or the terms without x."""
        poly, below = self._quotients[0]
        for generator, degree in zip(self._generators, poly.degrees(), strict=True):
            if degree != 2 or below != 1:
                continue
            lead, low = divmod(poly, generator**2)
            middle, last = divmod(low, generator)
            roots = []
            with suppress(DomainError):  # A root, or the quotient, is no polynomial.
                a = lead.sqrt()
                with suppress(DomainError):
                    roots.append(a * generator + middle / (2 * a))
                roots += [a * generator + sign * last.sqrt() for sign in (1, -1)]
            for root in roots:
                if len(root) > 1 and poly != root**2 and all(c.q == 1 for c in root.coeffs()):
                    yield self._expanded(root) ** 2 + Mul(*self._factors(poly - root**2))

    def in_powers_of(self, symbol: Expr) -> list[list[Expr]]:
        """The coefficients of the first one's numerator and denominator, as many for each."""
        top, bottom = self._quotients[0]
        common, place = top.gcd(bottom), self._parts[symbol]
        sides = top / common, bottom / common
        length = 1 + max(side.degrees()[place] for side in sides)
        return [[*map(self._expanded, coefficients_in(side, place, length))] for side in sides]

    def with_common_factor(self, of_roots: bool = True) -> tuple[list[Expr], list[list[Expr]]]:
        """The factors that all share, and the other factors of each."""
        below = reduce(lambda a, b: a * (b / a.gcd(b)), (d for _, d in self._quotients))
        tops = [self._reduced(top * (below / bottom)) for top, bottom in self._quotients]
        if not any(tops):
            return [], self.factored()
        roots, tops = self._without_roots(tops) if of_roots else (sympy.S.One, tops)
        common = reduce(lambda a, b: a.gcd(b), filter(None, tops))
        common *= content(top / common for top in tops)
        shared = [roots, *self._written(common, self._reduced(below))]
        return shared, [self._written(top / common, self._one) for top in tops]
