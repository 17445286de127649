"""The conjugates of the generators, in one field.

Roots are adjoined while that is cheap. A splitting field of degree 12! is not, so the roots of
the remaining polynomials get names, and stand in the answer as unknowns of the field.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from math import factorial

from eigenvariety.arithmetic.fields import SCRATCH, Field, Fraction, Tower, all_roots, square_root
from eigenvariety.errors import CheckFailed
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly, convert, name_key
from eigenvariety.polynomials.operations import (
    coefficients_in,
    content,
    dot,
    substitute,
    to_univariate,
)
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.search.budget import Budget
from eigenvariety.solver.search.results import Invariant, NamedRoot, Product
from eigenvariety.solver.search.solutions import Generator

MAX_SIZE = 64  # of the field, reckoning with the full symmetric group at each step
MAX_SIZE_WITH_PARAMETERS = 16


class Splitting:
    """The invariants over C, each verified by substitution."""

    def __init__(
        self,
        system: System,
        generators: Sequence[Generator],
        unknowns: Sequence[str],
        budget: Budget,
    ) -> None:
        minimals = {str(minimal): minimal for minimal in map(_minimal, generators)}
        waiting = sorted(minimals.values(), key=_degree)
        self.field, values = _adjoined(system, unknowns, waiting, budget)
        self.roots: list[NamedRoot] = []
        if left := [minimal for minimal in waiting if str(minimal) not in values]:
            taken = set(map(name_key, (*system.state, *system.parameters, *unknowns)))
            fresh = (f"r{k}" for k in count(1) if name_key(f"r{k}") not in taken)
            names = {str(m): [next(fresh) for _ in range(_degree(m))] for m in left}
            unknowns = (*unknowns, *(name for group in names.values() for name in group))
            self.field, values = _adjoined(system, unknowns, waiting, budget)
            for minimal in left:
                group, moved = names[str(minimal)], convert(minimal, self.field.ring)
                self.roots += (NamedRoot(name, moved, k) for k, name in enumerate(group))
                values[str(minimal)] = [Fraction(self.field, self.field.variable(n)) for n in group]
        self.system, self.budget = system.over(self.field.ring), budget
        self.zero = Fraction(self.field, 0)
        self._relations = [
            substitute(root.minimal, {SCRATCH: self.field.variable(root.name)})
            for root in self.roots
        ]
        self.invariants: list[Invariant] = []
        # For each generator with named roots, the root of each conjugate, by its place above.
        self.orbits: list[dict[int, Poly]] = []
        self.conjugates: list[range] = []  # the places of each generator's conjugates
        self._norms: dict[range, Poly] = {}
        for generator in sorted(generators, key=_simplicity):
            budget.check()
            minimal = _minimal(generator)
            roots = values[str(minimal)]
            if minimal in left:
                self.orbits.append(dict(enumerate((r.numerator for r in roots), len(self))))
            self.conjugates.append(range(len(self), len(self) + len(roots)))
            self.invariants += (self._conjugate(generator, root) for root in roots)
        origin = dict.fromkeys(self.system.places, 0)
        self.constants = [  # the cofactors' constant terms
            Fraction(self.field, i.cofactor.numerator.subs(origin), i.cofactor.denominator)
            for i in self.invariants
        ]

    def __len__(self) -> int:
        return len(self.invariants)

    def reduce(self, poly: Poly) -> Poly:
        """The normal form in the field, with each named root reduced by its own polynomial."""
        for relation in self._relations:
            poly %= relation
        return self.field.reduce(poly)

    def is_named(self, invariant: int) -> bool:
        """Whether the invariant at this place is written in a named root."""
        return any(invariant in orbit for orbit in self.orbits)

    def named_in(self, poly: Poly) -> list[NamedRoot]:
        degrees = poly.degrees()
        return [root for root in self.roots if degrees[self.field.places[root.name]] > 0]

    def trace(self, number: Fraction, orbit: dict[int, Poly]) -> Fraction:
        """The sum over an orbit of a polynomial in its first root, by Euler's formula."""
        (root,) = self.named_in(next(iter(orbit.values())))
        place, relation = self.field.places[root.name], self._relations[self.roots.index(root)]
        weighted = number.numerator * relation.derivative(place) % relation
        top = coefficients_in(weighted, place, len(orbit))[-1]
        return Fraction(self.field, top, number.denominator)

    def expanded(self, exponents: Sequence[int]) -> Poly:
        """A product of invariants."""
        total = self.field.one
        for invariant, power in zip(self.invariants, exponents, strict=True):
            if power:
                total = self.reduce(total * invariant.polynomial**power)
        return total

    def cofactor(self, exponents: Sequence[int]) -> Fraction:
        terms = zip(self.invariants, exponents, strict=True)
        return sum((invariant.cofactor * power for invariant, power in terms if power), self.zero)

    def quotient(self, exponents: Sequence[int], is_integral: bool = False) -> Product:
        """The product of powers whose cofactor is known to be a constant, or to be zero."""
        used = [(k, power) for k, power in enumerate(exponents) if power]
        terms = () if is_integral else (self.constants[k] * power for k, power in used)
        return Product(sum(terms, self.zero), self.powers(dict(used)), self.zero)

    def powers(
        self, exponents: Mapping[int, int | Fraction]
    ) -> tuple[tuple[Poly, int | Fraction], ...]:
        """The factors of a product. Conjugates with one exponent join, as in x² + y²."""
        powers = []
        for group in self.conjugates:
            used = [k for k in group if k in exponents]
            is_whole = len(used) == len(group) > 1 and not self.is_named(group[0])
            if is_whole and all(exponents[k] == exponents[group[0]] for k in group):
                powers.append((self._norm(group), exponents[group[0]]))
            else:
                powers += ((self.invariants[k].polynomial, exponents[k]) for k in used)
        return tuple(powers)

    def _norm(self, group: range) -> Poly:
        if group not in self._norms:
            product = self.expanded([int(k in group) for k in range(len(self))])
            self._norms[group] = self.primitive(self.field.monic(product))
        return self._norms[group]

    def primitive(self, poly: Poly) -> Poly:
        """Without a factor in Q[parameters]."""
        poly /= self.field.parameter_content([poly])
        return poly / content([poly])

    def _conjugate(self, generator: Generator, root: Fraction) -> Invariant:
        field, value = self.field, generator.cofactor.value

        def moved(poly: Poly) -> Fraction:
            if value.field.is_rational(poly):
                return Fraction(field, convert(poly, field.ring))
            total = self.zero
            for coefficient in reversed(coefficients_in(poly, value.field.generator_places[0])):
                total = total * root + convert(coefficient, field.ring)
            return total

        poly = self.primitive(moved(generator.polynomial).numerator)
        cofactor = moved(value.numerator) / moved(value.denominator)
        scale = self.system.denominator * cofactor.numerator
        if self.reduce(self.system.derivative(poly) * cofactor.denominator - scale * poly):
            raise CheckFailed("an invariant failed its check by substitution")
        return Invariant(poly, cofactor, generator.degree)


def over_common_denominator(field: Field, fractions: Sequence[Fraction]) -> list[Poly]:
    """The fractions times the least common multiple of their denominators."""
    common = field.one
    for fraction in fractions:
        common *= fraction.denominator / common.gcd(fraction.denominator)
    return [fraction.numerator * (common / fraction.denominator) for fraction in fractions]


def _simplicity(generator: Generator) -> tuple[int, int, int, list[int]]:
    """Low and short ones come first, and x before y."""
    poly = generator.polynomial
    order = [-int(power) for power in poly.monomial(0)]
    return generator.degree, generator.cofactor.conjugates, len(poly), order


def _degree(minimal: Poly) -> int:
    return degree_in(minimal, [SCRATCH])


def _minimal(generator: Generator) -> Poly:
    """That of the number in which a generator is written, or z if there is none."""
    field = generator.cofactor.field
    if not field.relations:
        return field.scratch
    return substitute(field.relations[0], {field.generator_places[0]: field.scratch})


def _adjoined(
    system: System, unknowns: Sequence[str], minimals: Sequence[Poly], budget: Budget
) -> tuple[Field, dict[str, list[Fraction]]]:
    """A new field, and the roots of those polynomials that are cheap to split."""
    names = (*system.state, *unknowns)
    field = Field(names, system.parameters) if system.parameters else Tower(names)
    values = {}
    for minimal in minimals:
        budget.check()
        if roots := list(_cheap_roots(field, convert(minimal, field.ring))):
            values[str(minimal)] = roots
    return field, values


def _cheap_roots(field: Field, minimal: Poly) -> Iterator[Fraction]:
    degree = _degree(minimal)
    if degree == 1:
        yield Fraction(field, field.scratch - minimal)
    elif isinstance(field, Tower):
        if field.size() * factorial(degree) <= MAX_SIZE:
            yield from (Fraction(field, r) for r in field.roots(to_univariate(minimal, SCRATCH)))
    elif degree == 2 and 2 * field.size() <= MAX_SIZE_WITH_PARAMETERS:
        yield from all_roots(field, minimal)
    elif degree == 4 and 8 * field.size() <= MAX_SIZE_WITH_PARAMETERS:
        coefficients = coefficients_in(minimal, SCRATCH)
        if not any(coefficients[1::2]):
            halved = dot(coefficients[::2], [field.scratch**k for k in range(3)])
            for root in map(square_root, all_roots(field, halved)):
                yield from (root, -root)
