"""Short ways to write formulas on a component, in all of its parameters and in some roots.

An element is a polynomial, which has many forms modulo the component's equations. Only ratios
matter in an eigenpair, so a list of elements may also be scaled to make it shorter.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

from eigenvariety.algebra import Ideal
from eigenvariety.arithmetic.fields.extension import integral_root
from eigenvariety.arithmetic.linear.fraction_free import unchanged
from eigenvariety.polynomials import Poly, Ring, convert, ring
from eigenvariety.polynomials.operations import (
    coefficients_in,
    common_factor,
    coprime,
    substitute_quotient,
)


@dataclass(frozen=True)
class Rewriting:
    """The rules that hold on a component. They shorten formulas; ``Field`` is what computes."""

    component: Ideal
    # Each number with its minimal polynomial, which is monic and may hold the earlier numbers.
    numbers: tuple[tuple[str, Poly], ...] = ()

    @property
    def variables(self) -> tuple[str, ...]:
        return (*(name for name, _ in reversed(self.numbers)), *self.component.variables)

    @cached_property
    def ideal(self) -> Ideal:
        """The prime ideal of the polynomials that are zero."""
        if not self.numbers:
            return self.component
        minimal = (poly for _, poly in self.numbers)
        return Ideal([*self.component.groebner(), *minimal], self.variables)

    def reduce(self, poly: Poly) -> Poly:
        """The normal form, in any ring that ends with the ``variables``."""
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

    def with_root(self, coefficients: Sequence[Poly], name: str) -> tuple["Rewriting", Poly, Poly]:
        """With a root of an irreducible polynomial, which is returned as a quotient."""
        context = ring((name, *self.variables))
        number, moved = context.gen(0), [convert(c, context) for c in coefficients]
        root = integral_root(moved, number, self.reduce if len(moved) == 3 else unchanged)
        longer = Rewriting(self.component, (*self.numbers, (name, root.relation)))
        return longer, root.numerator(number), root.lead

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
    if not any(entry.degrees()[place] > 0 for entry in entries):
        return list(entries)
    return _without_content(substitute_quotient(entries, place, -constant, slope))


def _without_content(entries: Sequence[Poly]) -> list[Poly]:
    common = common_factor(entries)
    return coprime([entry / common for entry in entries])


def _length(entries: Sequence[Poly]) -> tuple[int, int]:
    """Terms and their degrees count first, then the variables in use."""
    size = sum(1 + int(sum(monomial)) for entry in entries for monomial in entry.monoms())
    used = sum(max(powers) > 0 for powers in zip(*(e.degrees() for e in entries), strict=True))
    return size, used
