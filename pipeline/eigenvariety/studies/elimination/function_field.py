"""The field of a component's rational functions, with algebraic numbers adjoined to it.

An element is a polynomial, which has many forms modulo the component's equations. Only ratios
matter in an eigenpair, so a list of elements may also be scaled to make it shorter.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from math import prod

from eigenvariety.algebra import Ideal
from eigenvariety.arithmetic.fields.embedded import power_part
from eigenvariety.polynomials import Poly, Ring, convert, ring
from eigenvariety.polynomials.operations import coefficients_in, content


@dataclass(frozen=True)
class FunctionField:
    component: Ideal
    # Each number with its minimal polynomial, which is monic and may hold the earlier numbers.
    numbers: tuple[tuple[str, Poly], ...] = ()

    @property
    def variables(self) -> tuple[str, ...]:
        return (*(name for name, _ in reversed(self.numbers)), *self.component.variables)

    @cached_property
    def ideal(self) -> Ideal:
        """The prime ideal of the polynomials that are zero in the field."""
        if not self.numbers:
            return self.component
        minimal = (poly for _, poly in self.numbers)
        return Ideal([*self.component.groebner(), *minimal], self.variables)

    def reduce(self, poly: Poly) -> Poly:
        """The normal form, in any ring that ends with the field's variables."""
        context = poly.context()
        if self.numbers:
            lex = Ring.get(context.names(), "lex")
            for _, minimal in reversed(self.numbers):
                poly = convert(poly, lex) % convert(minimal, lex)
            poly = convert(poly, context)
        basis = [convert(element, context) for element in self.component.groebner()]
        while (remainder := reduce(Poly.__mod__, basis, poly)) != poly:
            poly = remainder
        return poly

    def with_root(
        self, coefficients: Sequence[Poly], name: str
    ) -> tuple["FunctionField", Poly, Poly]:
        """A field with a root of an irreducible polynomial, and the root as a quotient.

        The new number is the square root of the discriminant, if the polynomial is quadratic.
        """
        context = ring((name, *self.variables))
        *lower, lead = (convert(c, context) for c in coefficients)
        number, degree = context.gen(0), len(lower)
        if degree == 2:
            outside, radicand = _take_out_squares(self.reduce(lower[1] ** 2 - 4 * lead * lower[0]))
            minimal, root = number**2 - radicand, (outside * number - lower[1], 2 * lead)
        else:
            # The root times the leading coefficient has a monic equation.
            terms = (c * lead ** (degree - 1 - k) * number**k for k, c in enumerate(lower))
            minimal, root = number**degree + sum(terms), (number, lead)
        return FunctionField(self.component, (*self.numbers, (name, minimal))), *root

    def shortest(self, entries: Sequence[Poly]) -> list[Poly]:
        """Elements in the same ratios, rewritten for as long as that shortens them."""
        best = _without_content([convert(entry, ring(self.variables)) for entry in entries])
        while _length(shorter := min(self._rewritten(best), key=_length)) < _length(best):
            best = shorter
        # Of two equally short forms, the normal form is the one that a reader expects.
        return min(next(self._rewritten(best)), best, key=_length)

    def _rewritten(self, entries: list[Poly]) -> Iterator[list[Poly]]:
        """The normal form, then with an entry rationalised, or with a parameter solved for."""
        normal = _without_content([self.reduce(entry) for entry in entries])
        yield normal
        for conjugate in self._conjugates(normal):
            yield _without_content([self.reduce(conjugate * entry) for entry in normal])
        for equation, place in self._solvable:
            if any(entry.degrees()[place] > 0 for entry in entries):
                yield substituted(entries, equation, place)

    def _conjugates(self, entries: Sequence[Poly]) -> Iterator[Poly]:
        """Each entry with the sign of one square root changed. A normal form stays nonzero."""
        for place, (_, minimal) in enumerate(reversed(self.numbers)):
            if minimal.degrees()[0] == 2:
                for entry in entries:
                    if entry.degrees()[place] == 1:
                        constant, _ = coefficients_in(entry, place)
                        yield 2 * constant - entry

    @cached_property
    def _solvable(self) -> list[tuple[Poly, int]]:
        # The coefficient of a variable in a reduced basis is not zero on the component.
        equations = (convert(g, ring(self.variables)) for g in self.component.groebner())
        return [(g, k) for g in equations for k, power in enumerate(g.degrees()) if power == 1]


def substituted(entries: Sequence[Poly], equation: Poly, place: int) -> list[Poly]:
    """The same ratios without one variable, for which a linear equation is solved."""
    constant, slope = coefficients_in(equation, place)
    degree = max(int(entry.degrees()[place]) for entry in entries)
    if degree <= 0:
        return list(entries)
    powers = [(-constant) ** k * slope ** (degree - k) for k in range(degree + 1)]
    expanded = (zip(coefficients_in(entry, place), powers, strict=False) for entry in entries)
    return _without_content([sum((c * p for c, p in terms), 0 * slope) for terms in expanded])


def _without_content(entries: Sequence[Poly]) -> list[Poly]:
    common = reduce(Poly.gcd, entries)
    entries = [entry / common for entry in entries]
    return [entry / content(entries) for entry in entries]


def _length(entries: Sequence[Poly]) -> tuple[int, int]:
    """Terms and their degrees count first, then the variables in use."""
    size = sum(1 + int(sum(monomial)) for entry in entries for monomial in entry.monoms())
    used = sum(max(powers) > 0 for powers in zip(*(e.degrees() for e in entries), strict=True))
    return size, used


def _take_out_squares(poly: Poly) -> tuple[Poly, Poly]:
    """s and d, for a polynomial s²d."""
    scale, factors = poly.factor_squarefree()
    outside = poly.context().constant(power_part(abs(scale.p * scale.q))) / scale.q
    outside *= prod(factor ** (power // 2) for factor, power in factors)
    return outside, poly / outside**2
