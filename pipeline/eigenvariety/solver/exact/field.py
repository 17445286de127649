"""A number field given by a triangular set of relations, with linear algebra over it."""

from collections.abc import Sequence
from math import prod

from flint import fmpq_mat, fmpq_poly

from eigenvariety.polynomials import Poly
from eigenvariety.solver.exact.ring import (
    GENERATORS,
    IMAGINARY,
    INDEX,
    ONE,
    UNKNOWNS,
    VARIABLES,
    ZERO,
    as_rational,
    coefficients_in,
    collect,
    conjugate,
    degree_in,
    dot,
    from_univariate,
    is_rational_poly,
)

_IMAGINARY_RELATION = IMAGINARY**2 + 1


class Field:
    """Q(g1, g2, ...), where relation k is monic in gk and irreducible over the earlier ones.

    Sums and products are FLINT's own. Reduce them before comparing them or testing for zero.
    """

    def __init__(self, relations: Sequence[Poly] = ()) -> None:
        self.relations = list(relations)

    @staticmethod
    def simple(minimal: fmpq_poly) -> "Field":
        """Q(g1), where g1 is any root of an irreducible polynomial."""
        monic = minimal / minimal.leading_coefficient()
        return Field([from_univariate(monic, VARIABLES["g1"])])

    def reduce(self, poly: Poly) -> Poly:
        """The normal form."""
        for relation in reversed(self.relations):
            poly = poly % relation
        return poly % _IMAGINARY_RELATION

    def degrees(self) -> list[int]:
        """The degree of each step."""
        return [degree_in(r, name) for r, name in zip(self.relations, GENERATORS, strict=False)]

    def basis(self, *polys: Poly) -> list[Poly]:
        """A basis over Q of the first step that holds all the coefficients."""
        used = [max(d) > 0 for d in zip(*(poly.degrees() for poly in polys), strict=True)]
        height = max((k + 1 for k, name in enumerate(GENERATORS) if used[INDEX[name]]), default=0)
        basis = [ONE, IMAGINARY] if used[INDEX["i"]] else [ONE]
        for name, degree in zip(GENERATORS[:height], self.degrees(), strict=False):
            basis = [VARIABLES[name] ** k * element for k in range(degree) for element in basis]
        return basis

    def size(self) -> int:
        """The degree over Q, leaving out i."""
        return prod(self.degrees())

    def coordinates(self, numbers: Sequence[Poly], basis: Sequence[Poly]) -> fmpq_mat:
        """A matrix whose columns are the reduced numbers in a basis of monomials."""
        rows = {element.monoms()[0]: k for k, element in enumerate(basis)}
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
        powers = [ONE]
        for _ in range(degree - 1):
            powers.append(self.reduce(powers[-1] * generator))
        echelon, rank = self.coordinates([*powers, number], self.basis(generator, number)).rref()
        return fmpq_poly([echelon[k, degree] for k in range(degree)]) if rank == degree else None

    def inverse(self, number: Poly) -> Poly:
        """The reciprocal of a nonzero number."""
        number = self.reduce(number)
        if number.is_constant():
            return ONE / as_rational(number)
        if degree_in(number, "i") > 0:
            partner = conjugate(number)
            return self.reduce(partner * self.inverse(number * partner))
        basis = self.basis(number)
        solution = self.multiplication(number, basis).solve(self.coordinates([ONE], basis))
        return dot(basis, solution.entries())

    def ratio(self, poly: Poly, number: Poly) -> Poly:
        """A polynomial divided by a nonzero number."""
        return self.reduce(poly * self.inverse(number))

    def leading_number(self, poly: Poly) -> Poly:
        """The coefficient of the lex-greatest monomial in the unknowns."""
        if is_rational_poly(poly):
            return ONE * poly.leading_coefficient()
        return collect(poly)[tuple(poly.monoms()[0][: len(UNKNOWNS)])]

    def monic(self, poly: Poly) -> Poly:
        """A nonzero reduced polynomial, scaled to the leading coefficient 1."""
        return self.ratio(poly, self.leading_number(poly))

    def divide(self, dividend: Poly, divisor: Poly) -> Poly | None:
        """The exact quotient, or None if there is a remainder."""
        scale = self.inverse(self.leading_number(divisor))
        divisor = self.reduce(divisor * scale)
        quotient, remainder = divmod(self.reduce(dividend), divisor)
        return None if self.reduce(remainder) else self.reduce(quotient * scale)

    def quotient(self, dividend: Poly, divisor: Poly) -> Poly:
        """The quotient of a division that is known to be exact."""
        quotient = self.divide(dividend, divisor)
        if quotient is None:
            raise ArithmeticError("the division is not exact")
        return quotient

    def univariate_gcd(self, first: Poly, second: Poly) -> Poly:
        """The monic gcd of two polynomials in the same single unknown, not both zero."""
        first, second = self.reduce(first), self.reduce(second)
        while second:
            second = self.monic(second)
            first, second = second, self.reduce(first % second)
        return self.monic(first)

    def evaluate(self, poly: Poly, name: str, value: Poly) -> Poly:
        """Horner's rule, reducing at each step."""
        result = ZERO
        for coefficient in reversed(coefficients_in(poly, name)):
            result = self.reduce(result * value + coefficient)
        return result

    def dependencies(self, polys: Sequence[Poly]) -> list[list[Poly]]:
        """A basis of the linear relations among reduced polynomials, in echelon form.

        Each relation ends in the coefficient 1, at a place where the others have 0.
        """
        columns = [collect(poly) for poly in polys]
        monomials = sorted({monomial for column in columns for monomial in column})
        rows = [[column.get(monomial, ZERO) for column in columns] for monomial in monomials]
        pivots: dict[int, list[Poly]] = {}
        relations = []
        for place in range(len(polys)):
            found = next((k for k, row in enumerate(rows) if row[place]), None)
            if found is None:
                relation = [-pivots[k][place] if k in pivots else ZERO for k in range(len(polys))]
                relation[place] = ONE
                relations.append(relation)
                continue
            scale = self.inverse(rows[found][place])
            pivot = [self.reduce(entry * scale) for entry in rows.pop(found)]
            for row in (*rows, *pivots.values()):
                if factor := row[place]:
                    row[:] = [self.reduce(a - factor * b) for a, b in zip(row, pivot, strict=True)]
            pivots[place] = pivot
        return relations
