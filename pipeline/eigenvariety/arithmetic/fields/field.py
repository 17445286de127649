"""The one type of field: the fraction field of Q[parameters]/p, with roots adjoined to it.

It is held as a finite extension of Q(free parameters), by a triangular set of relations. A number
is a polynomial in the generators, i and the free parameters, so that all arithmetic stays inside
FLINT. The field owns a lex ring: a scratch variable and the unknowns of its problem, then the
generators, i and the parameters. So a generator's power leads its relation.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, lru_cache
from math import prod
from typing import Any, NamedTuple, Self

from flint import acb, arb, ctx, fmpq_mat, fmpq_poly

from eigenvariety.arithmetic import linear
from eigenvariety.arithmetic.budget import check_terms
from eigenvariety.arithmetic.fields.roots import RealRoot, precisions
from eigenvariety.arithmetic.linear.fraction_free import (
    Pivot,
    SparseRow,
    echelon,
    leftmost,
    null_vectors,
)
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials import Poly, Ring, convert, ring
from eigenvariety.polynomials.names import greek_name
from eigenvariety.polynomials.operations import (
    as_rational,
    coefficients_in,
    common_factor,
    dot,
    substitute,
)
from eigenvariety.polynomials.rings import is_constant
from eigenvariety.polynomials.terms import Exponents, collect, degree_in

SCRATCH = 0  # the place of the variable z in which a polynomial is written to ask for its roots
MAX_ROOTS = 9  # adjoined to the base
# A space keeps these names apart from any of a user's.
IMAGINARY = "imaginary unit"


class Radical(NamedTuple):
    """A generator that is the positive root of a positive number."""

    radicand: Poly
    degree: int


class Bound(NamedTuple):
    """A generator that stands for a parameter which an equation binds to the free ones.

    It equals this quotient, in which its own variable is to be read as that parameter.
    """

    parameter: str
    numerator: Poly
    denominator: Poly

    def over(self, target: Ring) -> "Bound":
        return Bound(self.parameter, *(convert(part, target) for part in self[1:]))


Meaning = Radical | RealRoot | Bound | None  # None is any root of the relation


@lru_cache(maxsize=1024)
def _lex_ring(names: tuple[str, ...]) -> Ring:
    return Ring.get(ring(names).names(), "lex")


def generator_names(count: int) -> tuple[str, ...]:
    return tuple(f"generator {k}" for k in range(1, count + 1))


def is_pi(name: str) -> bool:
    return greek_name(name) == "pi"


class Field:
    """Q(parameters)(i, g1, g2, ...), where relation k is monic in gk and irreducible.

    Sums and products are FLINT's own. Reduce them before comparing them or testing for zero.

    Its base is the field of a system's coefficients: the first ``base_height`` generators, which
    are integral over Z[parameters], with i if it ``is_complex``. Above the base, the field grows as
    roots are adjoined, and earlier numbers stay valid and reduced.
    """

    def __init__(
        self,
        unknowns: Sequence[str] = (),
        parameters: Sequence[str] = (),
        *,
        generators: Sequence[str] = generator_names(MAX_ROOTS),
        imaginary: str = IMAGINARY,
    ) -> None:
        names = ("scratch variable", *unknowns, *reversed(generators), imaginary, *parameters)
        self.places = {name: place for place, name in enumerate(names)}
        self.unknowns, self.parameters = tuple(unknowns), tuple(parameters)
        self.unknown_places = tuple(range(len(unknowns) + 1))
        self.generator_places = tuple(self.places[name] for name in generators)
        self.imaginary_place = self.places[imaginary]
        self.parameter_places = tuple(range(self.imaginary_place + 1, len(names)))
        self.ring = _lex_ring(names)
        self.zero, self.one = self.ring.constant(0), self.ring.constant(1)
        self.scratch, self.imaginary = self.ring.gen(SCRATCH), self.variable(imaginary)
        self._imaginary_relation = self.imaginary**2 + 1
        self.relations: tuple[Poly, ...] = ()
        self.meanings: tuple[Meaning, ...] = ()
        self.real_roots: tuple[tuple[RealRoot, Poly], ...] = ()  # each with the number that it is
        self.base_height, self.is_complex = 0, False
        # If equations between parameters imply i: how many generators came before, and its value.
        self.bound_unit: tuple[int, Bound] | None = None
        self._balls: dict[int, dict[int, arb]] = {}

    def __eq__(self, other: object) -> bool:
        """Whether the bases are the same."""
        return isinstance(other, Field) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self.parameters)

    def _identity(self) -> tuple[object, ...]:
        relations = [str(relation) for _, relation in self.base_steps()]
        return self.parameters, relations, str(self.meanings[: self.base_height])

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"ring": None, "_balls": {}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, ring=state["zero"].context())

    def variable(self, name: str) -> Poly:
        return self.ring.gen(self.places[name])

    def generator(self, height: int) -> Poly:
        """The generator of a step, counted from 0."""
        if height >= len(self.generator_places):
            raise LimitReached(f"the answer needs more than {height} algebraic numbers")
        return self.ring.gen(self.generator_places[height])

    # Other fields

    def extend(self, minimal: Poly, meaning: Meaning = None) -> Poly:
        """Adjoin a root of a polynomial in z that is known to be monic and irreducible."""
        new = self.generator(len(self.relations))
        self.relations += (substitute(minimal, {SCRATCH: new}),)
        self.meanings += (meaning,)
        return new

    def copy(self) -> Self:
        """The same field in the same ring, to grow apart from this one."""
        other = object.__new__(type(self))
        vars(other).update(vars(self), _balls={})
        return other

    def as_base(self, *, is_complex: bool = False) -> Self:
        """The field whose base is the whole of this one."""
        other = self.copy()
        other.base_height, other.is_complex = len(self.relations), is_complex or self.is_complex
        return other

    def base(
        self, unknowns: Sequence[str] | None = None, parameters: Sequence[str] | None = None
    ) -> "Field":
        """A fresh copy of the base, by default with the same unknowns and parameters."""
        height = self.base_height
        other = Field(
            self.unknowns if unknowns is None else unknowns,
            self.parameters if parameters is None else parameters,
            generators=generator_names(height + MAX_ROOTS),
        )
        other.base_height, other.is_complex = height, self.is_complex
        other.relations = tuple(convert(r, other.ring) for r in self.relations[:height])
        other.meanings = tuple(_moved(meaning, other.ring) for meaning in self.meanings[:height])
        if self.bound_unit and self.is_complex:
            other.bound_unit = self.bound_unit[0], self.bound_unit[1].over(other.ring)
        return other

    # The steps of the extension

    def steps(self) -> list[tuple[int, Poly]]:
        """The place and the relation of i, and then of each generator."""
        above = zip(self.generator_places, self.relations, strict=False)
        return [(self.imaginary_place, self._imaginary_relation), *above]

    def base_steps(self) -> list[tuple[int, Poly]]:
        return self.steps()[0 if self.is_complex else 1 : self.base_height + 1]

    def bound(self) -> dict[int, Bound]:
        """What stands for a parameter, by its place. Each is written in the later ones."""
        meanings = list(zip(self.generator_places, self.meanings, strict=False))
        if self.bound_unit:
            meanings.insert(self.bound_unit[0], (self.imaginary_place, self.bound_unit[1]))
        return {place: m for place, m in reversed(meanings) if isinstance(m, Bound)}

    def degrees(self) -> list[int]:
        """The degree of each step after i."""
        return [degree_in(relation, [place]) for place, relation in self.steps()[1:]]

    def size(self) -> int:
        """The degree over Q(parameters), leaving out i."""
        return prod(self.degrees())

    def size_over_base(self) -> int:
        return prod(self.degrees()[self.base_height :])

    def reduce(self, poly: Poly) -> Poly:
        """The normal form."""
        if is_constant(poly):
            return poly
        for relation in reversed(self.relations):
            poly = poly % relation
        return poly % self._imaginary_relation if poly.derivative(self.imaginary_place) else poly

    def evaluate(self, poly: Poly, place: int, value: Poly) -> Poly:
        """Horner's rule, reducing at each step."""
        if is_constant(value):
            return self.reduce(poly.subs({place: as_rational(value)}))
        result = self.zero
        for coefficient in reversed(coefficients_in(poly, place)):
            result = self.reduce(result * value + coefficient)
        return result

    # What occurs in a reduced polynomial

    def is_number(self, poly: Poly) -> bool:
        """Whether no unknown occurs."""
        return is_constant(poly) or not any(poly.degrees()[: len(self.unknown_places)])

    def is_rational(self, poly: Poly) -> bool:
        """Whether neither i nor a generator occurs."""
        algebraic = slice(len(self.unknown_places), self.imaginary_place + 1)
        return is_constant(poly) or not any(poly.degrees()[algebraic])

    def is_in_base(self, poly: Poly) -> bool:
        """Whether no number that was adjoined to the base occurs."""
        if is_constant(poly):
            return True
        degrees = poly.degrees()
        adjoined = (degrees[place] for place in self.generator_places[self.base_height :])
        return not any(adjoined) and (self.is_complex or not degrees[self.imaginary_place])

    def is_real(self, poly: Poly) -> bool:
        """Whether i does not occur."""
        return not poly.derivative(self.imaginary_place)

    def is_surely_real(self, poly: Poly) -> bool:
        """Whether it is real for all real parameters. A root without a place in C need not be."""
        return self.is_real(poly) and (self.is_embedded or self.is_in_base(poly))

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

    # The embedding in C

    @property
    def is_embedded(self) -> bool:
        """Whether the base is real, and every number has a place in C, with real generators.

        As π is transcendental, it serves as a general value of a lone parameter called pi.
        """
        if not (self.meanings or self.parameters):
            return not self.is_complex
        placed = all(isinstance(meaning, Radical | RealRoot) for meaning in self.meanings)
        is_free = self.parameters[1:] or not all(map(is_pi, self.parameters))
        return placed and not is_free and not self.is_complex

    @property
    def is_number_field(self) -> bool:
        """Whether it is embedded and free of π, so that a number's reciprocal is a number."""
        return not self.parameters and self.is_embedded

    def ball(self, number: Poly) -> acb:
        """An enclosure of a reduced number of an embedded field, at the working precision."""
        if is_constant(number):
            return acb(as_rational(number))
        if not self.is_embedded:
            raise TypeError("a number has a value only in an embedded field")
        balls = self._balls.setdefault(ctx.prec, dict.fromkeys(self.parameter_places, arb.pi()))
        for place, meaning in zip(self.generator_places, self.meanings, strict=False):
            if place not in balls and isinstance(meaning, RealRoot):
                balls[place] = meaning.ball()
            elif place not in balls and isinstance(meaning, Radical):
                radicand = value_at(meaning.radicand, balls).nonnegative_part()
                is_square = meaning.degree == 2
                balls[place] = radicand.sqrt() if is_square else radicand.root(meaning.degree)
        return acb(*(value_at(part, balls) for part in self.real_and_imaginary(number)))

    def sign(self, number: Poly) -> int:
        """The exact sign of a number's real part, in an embedded field."""
        real = self.real_and_imaginary(self.reduce(number))[0]
        if is_constant(real):
            return (as_rational(real) > 0) - (as_rational(real) < 0)
        for bits in precisions():
            with ctx.workprec(bits):
                if (value := self.ball(real).real) != 0:
                    break
        return 1 if value > 0 else -1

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
        return common_factor(polys, range(self.imaginary_place + 1)) or self.one

    def scaled(self, polys: Sequence[Poly], number: Poly) -> list[Poly]:
        """Polynomials over a nonzero number, times the least monic denominator of the results."""
        if is_constant(number):
            return [self.reduce(poly / as_rational(number)) for poly in polys]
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
        if rows and all(is_constant(entry) for row in rows for entry in row if entry):
            numbers = [[entry.coefficient(0) if entry else 0 for entry in row] for row in rows]
            return self._rational_kernel(fmpq_mat(numbers))

        def with_rational_pivot(row: SparseRow, column: int) -> SparseRow:
            return dict(zip(row, self.scaled(list(row.values()), row[column]), strict=True))

        def choose(waiting: Sequence[SparseRow]) -> Pivot | None:
            check_terms(entry for row in waiting for entry in row.values())
            return leftmost(waiting)

        def shorten(entries: list[Poly]) -> list[Poly]:
            check()
            check_terms(entries)
            common = self.parameter_content(entries)
            return entries if common.is_one() else [entry / common for entry in entries]

        pivots = echelon(
            rows, choose, reduce=self.reduce, at_pivot=with_rational_pivot, shorten=shorten
        )
        vectors = null_vectors(pivots, width, self.one).items()
        return [v if v[free].is_one() else self.scaled(v, v[free]) for free, v in vectors]

    def _rational_kernel(self, matrix: fmpq_mat) -> list[list[Poly]]:
        return [list(map(self.ring.constant, vector)) for vector in linear.kernel(matrix)]

    def dependencies(
        self, polys: Sequence[Poly], check: Callable[[], None] = lambda: None
    ) -> list[list[Poly]]:
        """The ``kernel`` whose vectors are the linear relations among reduced polynomials."""
        if not (self.parameters or self.relations) and all(map(self.is_real, polys)):
            tables = [dict(zip(poly.monoms(), poly.coeffs(), strict=True)) for poly in polys]
            entries = [table.get(m, 0) for m in set().union(*tables) for table in tables]
            return self._rational_kernel(
                fmpq_mat(len(entries) // max(len(polys), 1), len(polys), entries)
            )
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
        if is_constant(number):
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


@cache
def rational_functions(parameters: tuple[str, ...] = ()) -> Field:
    """Q(parameters), with no room to grow: ``base`` gives a copy that has some.

    Its parameters may be the generators of another field.
    """
    return Field((), parameters, generators=(), imaginary="imaginary unit of Q")


def value_at(poly: Poly, balls: Mapping[int, Any]) -> Any:
    """An enclosure of a polynomial, given one for each place that occurs in it."""
    total = arb(0)
    for monomial, coefficient in poly.terms():
        term = arb(coefficient)
        for place, ball in balls.items():
            if exponent := monomial[place]:
                term *= ball ** int(exponent)
        total += term
    return total


def _moved(meaning: Meaning, target: Ring) -> Meaning:
    match meaning:
        case Radical(radicand, degree):
            return Radical(convert(radicand, target), degree)
        case Bound():
            return meaning.over(target)
    return meaning
