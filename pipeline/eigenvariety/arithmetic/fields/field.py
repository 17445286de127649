"""A finite extension of Q(parameters), given by a triangular set of relations.

A number is a polynomial in the generators, i and the parameters, so that all arithmetic stays
inside FLINT. The field owns a lex ring: a scratch variable and the unknowns of its problem, then
the generators, i and the parameters. So a generator's power leads its relation.
"""

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from functools import lru_cache, reduce
from math import prod
from typing import Self

from flint import fmpq_mat, fmpq_poly

from eigenvariety.arithmetic import linear
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials import Poly, Ring, ring
from eigenvariety.polynomials.operations import (
    as_rational,
    coefficients_in,
    dot,
    from_univariate,
    substitute,
)
from eigenvariety.polynomials.terms import Exponents, collect, degree_in

SCRATCH = 0  # the place of the variable z in which a polynomial is written to ask for its roots
# A space keeps these names apart from any of a user's.
GENERATORS = tuple(f"generator {k}" for k in range(1, 10))


@lru_cache(maxsize=1024)
def _lex_ring(names: tuple[str, ...]) -> Ring:
    return Ring.get(ring(names).names(), "lex")


class Field:
    """Q(parameters)(i, g1, g2, ...), where relation k is monic in gk and irreducible.

    Sums and products are FLINT's own. Reduce them before comparing them or testing for zero.
    The field grows as roots are adjoined, and earlier numbers stay valid and reduced.
    """

    def __init__(
        self,
        unknowns: Sequence[str] = (),
        parameters: Sequence[str] = (),
        *,
        generators: Sequence[str] = GENERATORS,
        imaginary: str = "imaginary unit",
    ) -> None:
        names = ("scratch variable", *unknowns, *reversed(generators), imaginary, *parameters)
        self.ring = _lex_ring(names)
        self.places = {name: place for place, name in enumerate(names)}
        self.unknown_places = tuple(range(len(unknowns) + 1))
        self.generator_places = tuple(self.places[name] for name in generators)
        self.imaginary_place = self.places[imaginary]
        self.parameters = tuple(parameters)
        self.zero, self.one = self.ring.constant(0), self.ring.constant(1)
        self.scratch, self.imaginary = self.ring.gen(SCRATCH), self.variable(imaginary)
        self.relations: list[Poly] = []
        self._imaginary_relation = self.imaginary**2 + 1

    def variable(self, name: str) -> Poly:
        return self.ring.gen(self.places[name])

    def generator(self, height: int) -> Poly:
        """The generator of a step, counted from 0."""
        if height >= len(self.generator_places):
            raise LimitReached(f"the answer needs more than {height} algebraic numbers")
        return self.ring.gen(self.generator_places[height])

    def extend(self, minimal: Poly) -> Poly:
        """Adjoin a root of a polynomial in z that is known to be monic and irreducible."""
        new = self.generator(len(self.relations))
        self.relations = [*self.relations, substitute(minimal, {SCRATCH: new})]
        return new

    def with_relations(self, relations: Iterable[Poly]) -> Self:
        """Another field in the same ring."""
        other = copy(self)
        other.relations = list(relations)
        return other

    def simple(self, minimal: fmpq_poly) -> Self:
        """Q(g1) in the same ring, for any root of an irreducible polynomial. Do not use i there."""
        monic = minimal / minimal.leading_coefficient()
        return self.with_relations([from_univariate(monic, self.generator(0))])

    def steps(self) -> list[tuple[int, Poly]]:
        """The place and the relation of i, and then of each generator."""
        above = zip(self.generator_places, self.relations, strict=False)
        return [(self.imaginary_place, self._imaginary_relation), *above]

    def degrees(self) -> list[int]:
        """The degree of each step after i."""
        return [degree_in(relation, [place]) for place, relation in self.steps()[1:]]

    def size(self) -> int:
        """The degree over the base, leaving out i."""
        return prod(self.degrees())

    def reduce(self, poly: Poly) -> Poly:
        """The normal form."""
        if poly.is_constant():
            return poly
        for relation in reversed(self.relations):
            poly = poly % relation
        return poly % self._imaginary_relation

    def evaluate(self, poly: Poly, place: int, value: Poly) -> Poly:
        """Horner's rule, reducing at each step."""
        if value.is_constant():
            return self.reduce(poly.subs({place: as_rational(value)}))
        result = self.zero
        for coefficient in reversed(coefficients_in(poly, place)):
            result = self.reduce(result * value + coefficient)
        return result

    # What occurs in a reduced polynomial

    def is_number(self, poly: Poly) -> bool:
        """Whether no unknown occurs."""
        return poly.is_constant() or not any(poly.degrees()[: len(self.unknown_places)])

    def is_rational(self, poly: Poly) -> bool:
        """Whether neither i nor a generator occurs."""
        algebraic = slice(len(self.unknown_places), self.imaginary_place + 1)
        return poly.is_constant() or not any(poly.degrees()[algebraic])

    def is_real(self, poly: Poly) -> bool:
        """Whether i does not occur."""
        return not poly.derivative(self.imaginary_place)

    def real_and_imaginary(self, poly: Poly) -> tuple[Poly, Poly]:
        """The two parts, taking every variable but i as real."""
        imaginary = poly.derivative(self.imaginary_place)
        return poly.subs({self.imaginary_place: 0}) if imaginary else poly, imaginary

    def conjugate(self, poly: Poly) -> Poly:
        """The complex conjugate, taking every variable but i as real."""
        return poly - 2 * self.imaginary * poly.derivative(self.imaginary_place)

    def coefficients(self, poly: Poly) -> dict[Exponents, Poly]:
        """The number at each monomial in the unknowns."""
        return collect(poly, self.unknown_places)

    def leading_number(self, poly: Poly) -> Poly:
        """The number at the lex-greatest monomial in the unknowns."""
        if not self.parameters and self.is_rational(poly):
            return self.one * poly.leading_coefficient()
        return self.coefficients(poly)[poly.monomial(0)[: len(self.unknown_places)]]

    # Division

    def rationalise(self, poly: Poly) -> tuple[Poly, Poly]:
        """A partner and a rational norm, with poly * partner = norm.

        Each step is the recurrence of Faddeev and LeVerrier, which divides by integers only.
        """
        partner, norm = self.one, self.reduce(poly)
        for place, relation in reversed(self.steps()):
            if degree_in(norm, [place]) > 0:
                degree, adjugate = degree_in(relation, [place]), self.one
                for k in range(1, degree):
                    product = self.reduce(norm * adjugate)
                    # Euler: the trace of h is the top coefficient of h m' modulo m.
                    weighted = self.reduce(product * relation.derivative(place))
                    adjugate = product - coefficients_in(weighted, place, degree)[-1] / k
                partner, norm = self.reduce(partner * adjugate), self.reduce(norm * adjugate)
        return partner, norm

    def parameter_content(self, polys: Iterable[Poly]) -> Poly:
        """The greatest monic polynomial in the parameters alone that divides them all."""
        if not self.parameters:
            return self.one
        others = range(self.imaginary_place + 1)
        parts = sorted((c for poly in polys for c in collect(poly, others).values()), key=len)
        return reduce(Poly.gcd, parts, self.zero) or self.one

    def scaled(self, polys: Sequence[Poly], number: Poly) -> list[Poly]:
        """Polynomials over a nonzero number, times the least monic denominator of the results."""
        if not self.parameters:
            inverse = self.inverse(number)
            return [self.reduce(poly * inverse) for poly in polys]
        partner, norm = self.rationalise(number)
        products = [self.reduce(poly * partner) for poly in polys]
        common = self.parameter_content([norm, *products]) * norm.leading_coefficient()
        return [poly / common for poly in products]

    def monic(self, poly: Poly) -> Poly:
        """A nonzero reduced polynomial, scaled to lead with 1, or with parameters alone."""
        return self.scaled([poly], self.leading_number(poly))[0]

    def divide(self, dividend: Poly, divisor: Poly) -> Poly | None:
        """The exact quotient, if it is a polynomial in the unknowns and in the parameters."""
        if self.parameters:
            partner, norm = self.rationalise(divisor)
            quotient, remainder = divmod(self.reduce(dividend * partner), norm)
            return None if remainder else quotient
        scale = self.inverse(self.leading_number(divisor))
        quotient, remainder = divmod(self.reduce(dividend), self.reduce(divisor * scale))
        return None if self.reduce(remainder) else self.reduce(quotient * scale)

    def quotient(self, dividend: Poly, divisor: Poly) -> Poly:
        """The quotient of a division that is known to be exact over the field.

        With parameters it is multiplied by its denominator, if it has one.
        """
        denominator = self.one
        if self.parameters:
            denominator = self.parameter_content([self.rationalise(divisor)[1]])
        quotient = self.divide(dividend * denominator, divisor)
        if quotient is None:
            raise ArithmeticError("the division is not exact")
        return self.scaled([quotient], denominator)[0] if self.parameters else quotient

    # Linear algebra over the field

    def kernel(
        self, matrix: Iterable[Sequence[Poly]], width: int, check: Callable[[], None] = lambda: None
    ) -> list[list[Poly]]:
        """A basis of the null space of rows of reduced numbers, by fraction-free elimination.

        Each vector ends in 1, or in parameters alone, at a place where the others have 0.
        ``check`` is called at every step, and may raise to stop the work.
        """
        rows = [list(row) for row in matrix]
        if rows and all(entry.is_constant() for row in rows for entry in row):
            numbers = linear.kernel(fmpq_mat([list(map(as_rational, row)) for row in rows]))
            return [list(map(self.ring.constant, vector)) for vector in numbers]
        pivots: dict[int, list[Poly]] = {}
        vectors = []
        for place in range(width):
            usable = [k for k, row in enumerate(rows) if row[place]]
            if not usable:
                vectors.append(self._null_vector(pivots, place, width))
                continue
            chosen = rows.pop(min(usable, key=lambda k: len(rows[k][place])))
            pivot = self.scaled(chosen, chosen[place])
            for row in (*rows, *pivots.values()):
                if factor := row[place]:
                    check()
                    row[:] = self._eliminated(row, factor, pivot, pivot[place])
            pivots[place] = pivot
        return vectors

    def _eliminated(
        self, row: list[Poly], entry: Poly, pivot: list[Poly], lead: Poly
    ) -> list[Poly]:
        if lead.is_one():
            return [self.reduce(a - entry * b) if b else a for a, b in zip(row, pivot, strict=True)]
        row = [self.reduce(lead * a - entry * b) for a, b in zip(row, pivot, strict=True)]
        common = self.parameter_content(row)
        return [a / common for a in row]

    def _null_vector(self, pivots: dict[int, list[Poly]], free: int, width: int) -> list[Poly]:
        multiple = self.one
        for place, row in pivots.items():
            multiple *= row[place] / multiple.gcd(row[place])
        vector = [self.zero] * width
        for place, row in pivots.items():
            vector[place] = -row[free] * (multiple / row[place])
        vector[free] = multiple
        return vector if multiple.is_one() else self.scaled(vector, multiple)

    def dependencies(
        self, polys: Sequence[Poly], check: Callable[[], None] = lambda: None
    ) -> list[list[Poly]]:
        """The ``kernel`` whose vectors are the linear relations among reduced polynomials."""
        columns = [self.coefficients(poly) for poly in polys]
        monomials = sorted({monomial for column in columns for monomial in column})
        rows = ([column.get(monomial, self.zero) for column in columns] for monomial in monomials)
        return self.kernel(rows, len(polys), check)

    # Numbers without parameters, as vectors over Q

    def basis(self, *polys: Poly) -> list[Poly]:
        """A basis over Q of the first step that holds all the coefficients."""
        used = [max(d) > 0 for d in zip(*(poly.degrees() for poly in polys), strict=True)]
        height = max((k + 1 for k, p in enumerate(self.generator_places) if used[p]), default=0)
        is_complex = used[self.imaginary_place] or not all(map(self.is_real, self.relations))
        basis = [self.one, self.imaginary] if is_complex else [self.one]
        for step, degree in enumerate(self.degrees()[:height]):
            basis = [self.generator(step) ** k * lower for k in range(degree) for lower in basis]
        return basis

    def coordinates(self, numbers: Sequence[Poly], basis: Sequence[Poly]) -> fmpq_mat:
        """A matrix whose columns are the reduced numbers in a basis of monomials."""
        rows = {element.monomial(0): k for k, element in enumerate(basis)}
        matrix = fmpq_mat(len(basis), len(numbers))
        for column, number in enumerate(numbers):
            for monomial, coefficient in number.terms():
                matrix[rows[monomial], column] = coefficient
        return matrix

    def multiplication(self, number: Poly, basis: Sequence[Poly]) -> fmpq_mat:
        """The matrix of multiplication by a number."""
        return self.coordinates([self.reduce(number * element) for element in basis], basis)

    def minimal_polynomial(self, number: Poly) -> fmpq_poly:
        """The monic minimal polynomial over Q of a reduced number."""
        characteristic = self.multiplication(number, self.basis(number)).charpoly()
        return characteristic // characteristic.gcd(characteristic.derivative())

    def in_powers_of(self, generator: Poly, degree: int, number: Poly) -> fmpq_poly | None:
        """The number as a polynomial in another one of known degree, if it is one."""
        powers = [self.one]
        for _ in range(degree - 1):
            powers.append(self.reduce(powers[-1] * generator))
        echelon, rank = self.coordinates([*powers, number], self.basis(generator, number)).rref()
        return fmpq_poly([echelon[k, degree] for k in range(degree)]) if rank == degree else None

    def inverse(self, number: Poly) -> Poly:
        """The reciprocal of a nonzero number. With parameters, that takes a ``Fraction``."""
        number = self.reduce(number)
        if number.is_constant():
            return self.one / as_rational(number)
        if not self.is_real(number) and all(map(self.is_real, self.relations)):
            partner = self.conjugate(number)
            return self.reduce(partner * self.inverse(number * partner))
        basis = self.basis(number)
        solution = self.multiplication(number, basis).solve(self.coordinates([self.one], basis))
        return dot(basis, solution.entries())

    def ratio(self, poly: Poly, number: Poly) -> Poly:
        """A polynomial divided by a nonzero number."""
        return self.reduce(poly * self.inverse(number))
