"""The conjugates of the generators, in one field.

Roots are adjoined while that is cheap. A splitting field of degree 12! is not, so the roots of
the remaining polynomials get names, and stand in the answer as unknowns of the field.
"""

from collections.abc import Mapping, Sequence

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields import SCRATCH, Fraction, cheap_roots
from eigenvariety.arithmetic.fields.factoring import degree
from eigenvariety.errors import CheckFailed
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly, convert
from eigenvariety.polynomials.operations import (
    coefficients_in,
    content,
    substitute,
)
from eigenvariety.polynomials.terms import collect
from eigenvariety.solver.darboux.solutions import Generator
from eigenvariety.solver.eigenfunctions.naming import Naming
from eigenvariety.solver.eigenfunctions.results import Invariant, NamedRoot, Product


class Splitting:
    """The invariants over C, each verified by substitution."""

    def __init__(
        self,
        system: System,
        generators: Sequence[Generator],
        budget: Budget,
    ) -> None:
        unknowns = tuple(u for u in system.coefficients.unknowns if u not in system.state)
        minimals = {str(minimal): minimal for minimal in map(_minimal, generators)}
        waiting = sorted(minimals.values(), key=degree)
        self.system, values = _adjoined(system, unknowns, waiting, budget)
        self.field, self.budget = self.system.coefficients, budget
        self.roots: list[NamedRoot] = []
        if left := [minimal for minimal in waiting if str(minimal) not in values]:
            naming = Naming(system.in_field(unknowns).coefficients, left)
            self.system, values = _adjoined(system, (*unknowns, *naming.names), waiting, budget)
            self.field = self.system.coefficients
            self.roots = naming.roots(self.field)
            values |= {str(minimal): naming.values(minimal, self.field) for minimal in left}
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
        degrees = poly.degrees() if self.roots else ()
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
        poly = poly / self.field.parameter_content([poly])
        return poly / content([poly])

    def over_base(self, polys: Sequence[Poly]) -> list[Poly] | None:
        """For polynomials with adjoined roots, a basis of their span without, if it has one."""
        field = self.field
        if len(polys) < 2 or self.roots or all(map(field.is_in_base, polys)):
            return None
        steps = [step for step in field.steps() if step[0] not in dict(field.base_steps())]
        parts = [c for poly in polys for c in collect(poly, [place for place, _ in steps]).values()]
        relations = field.dependencies(parts := sorted(parts, key=len), self.budget.check)
        dependent = {max(k for k, c in enumerate(relation) if c) for relation in relations}
        basis = [self.primitive(part) for k, part in enumerate(parts) if k not in dependent]
        return basis if len(basis) == len(polys) else None

    def _conjugate(self, generator: Generator, root: Fraction) -> Invariant:
        field, value = self.field, generator.cofactor.value

        def moved(poly: Poly) -> Fraction:
            if value.field.is_in_base(poly):
                return Fraction(field, convert(poly, field.ring))
            total = self.zero
            for coefficient in reversed(coefficients_in(poly, value.field.steps()[-1][0])):
                total = total * root + convert(coefficient, field.ring)
            return total

        poly = self.primitive(moved(generator.polynomial).numerator)
        cofactor = moved(value.numerator)
        if not value.denominator.is_one():
            cofactor /= moved(value.denominator)
        scale = self.system.denominator * cofactor.numerator
        if self.reduce(self.system.derivative(poly) * cofactor.denominator - scale * poly):
            raise CheckFailed("an invariant failed its check by substitution")
        return Invariant(poly, cofactor, generator.degree)


def _simplicity(generator: Generator) -> tuple[int, int, int, list[int]]:
    """Low and short ones come first, and x before y."""
    poly = generator.polynomial
    order = [-int(power) for power in poly.monomial(0)]
    return generator.degree, generator.cofactor.conjugates, len(poly), order


def _minimal(generator: Generator) -> Poly:
    """That of the number in which a generator is written, or z if there is none."""
    field = generator.cofactor.field
    if generator.cofactor.conjugates == 1:
        return field.scratch
    place, relation = field.steps()[-1]
    return substitute(relation, {place: field.scratch})


def _adjoined(
    system: System,
    unknowns: Sequence[str],
    minimals: Sequence[Poly],
    budget: Budget,
) -> tuple[System, dict[str, list[Fraction]]]:
    """The system over a new field, and the roots there of the polynomials that were split."""
    system = system.in_field(unknowns)
    field, values = system.coefficients, {}
    for minimal in minimals:
        budget.check()
        if len(minimal) == 1:  # z, for the generators over the base
            values[str(minimal)] = [Fraction(field, 0)]
        elif roots := cheap_roots(field, convert(minimal, field.ring)):
            values[str(minimal)] = roots
    return system, values
