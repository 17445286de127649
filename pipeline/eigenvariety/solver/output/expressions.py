"""Turns exact objects into sympy expressions. Nothing here simplifies: they arrive reduced."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache

import sympy
from flint import arb, ctx, fmpq, fmpq_poly, fmpz
from sympy import Add, Expr, Mul

from eigenvariety.arithmetic.fields import SCRATCH, Field, Fraction
from eigenvariety.arithmetic.fields.embedded import power_part, real_root
from eigenvariety.arithmetic.fields.field import Radical
from eigenvariety.arithmetic.fields.roots import RealRoot
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import (
    as_rational,
    coefficients_in,
    content,
    substitute_quotient,
    to_univariate,
)
from eigenvariety.polynomials.rings import is_constant
from eigenvariety.polynomials.sympy_products import (
    applied,
    exponential,
    multiplied,
    product_of,
    quotient,
    raised,
    scaled,
    summed,
)
from eigenvariety.polynomials.terms import Exponents, degree_in, occurring
from eigenvariety.solver.closed_forms.elementary import (
    Antiderivative,
    Elementary,
    Modes,
    Piece,
    Power,
    Quotient,
    Retimed,
    SquareRoot,
)
from eigenvariety.solver.eigenfunctions import NamedRoot, Product
from eigenvariety.solver.exponential_sums.factors import without_repeats
from eigenvariety.solver.exponential_sums.sums import ExpSum
from eigenvariety.solver.output.symbols import Symbols, indexed_root
from eigenvariety.solver.variables import TIME

MAX_DIGITS = 4000  # Python refuses to print much longer integers


def rational(number: fmpq) -> sympy.Rational:
    if number.height_bits() > 3.3 * MAX_DIGITS:
        raise LimitReached(f"a number in the answer has more than {MAX_DIGITS:,} digits")
    return _rational(int(number.p), int(number.q))


_rational = lru_cache(maxsize=1024)(sympy.Rational.from_coprime_ints)


def _has_no_square(number: fmpz) -> bool:
    """For a small number, FLINT tells that far sooner than sympy."""
    return bool(1 < number < 2**60 and number.moebius_mu())


def power(base: Expr, exponent: Expr = sympy.S.Half) -> Expr:
    """A power, by default the square root.

    On FLINT's integers, sympy overflows when it takes a root above 10³⁰⁸ out of a radical, so
    then that is done here.
    """
    if exponent is sympy.S.Half and base.is_Integer and _has_no_square(fmpz(base.p)):
        return sympy.Pow(base, exponent, evaluate=False)
    try:
        return raised(base, exponent)
    except OverflowError:
        scale = base.as_coeff_Mul()[0]
        root = rational(fmpq(power_part(fmpz(abs(scale.p))), power_part(fmpz(scale.q))))
        if root == 1:
            raise
        return power(root, 2 * exponent) * power(base / root**2, exponent)


@lru_cache(maxsize=4096)
def _monomial(*powers: tuple[Expr, int]) -> Expr:
    return product_of(powers)


def _term(coefficient: Expr, powers: Sequence[tuple[Expr, int]]) -> Expr:
    if coefficient.is_Rational and coefficient and not (monomial := _monomial(*powers)).is_Add:
        return scaled(coefficient, monomial)
    return product_of([(coefficient, 1), *powers])


class _Keyed:
    """A polynomial with a hash, which FLINT's lack."""

    def __init__(self, poly: Poly) -> None:
        self.poly, self._key = poly, (poly.context(), str(poly))

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Keyed) and self._key == other._key


@lru_cache(maxsize=1024)  # The invariants and their factors recur in every part of an answer.
def _term_by_term(keyed: _Keyed, values: tuple[tuple[int, Expr], ...]) -> Expr:
    terms = [
        _term(rational(c), [(value, int(m[k])) for k, value in values if m[k]])
        for m, c in keyed.poly.terms()
    ]
    return summed(terms) if terms[1:] else terms[0]


def root_expression(minimal: fmpq_poly, index: int) -> Expr:
    """A root by its place in ``root_balls``, up to the order of those that are not real."""
    return indexed_root([rational(fmpq(c)) for c in reversed(minimal.numer().coeffs())], index)


class Writer:
    """Writes the objects of one field. ``values`` has further unknowns, by their places."""

    def __init__(
        self,
        field: Field,
        symbols: Symbols | None = None,
        roots: Sequence[NamedRoot] = (),
        values: Mapping[int, Expr] | None = None,
    ) -> None:
        self.field, self.symbols = field, symbols or Symbols()
        self._roots = {field.places[root.name]: root for root in roots}
        self._written: dict[str, Expr] = {}
        self._names, self._values = list(field.places), dict(values or {})
        self._bound = field.bound()

    @property
    def t(self) -> Expr:
        return self.symbols[TIME]

    def _value(self, place: int) -> Expr:
        if place not in self._values:
            if root := self._roots.get(place):
                named = self.root(root.named_polynomial, root.index)
                self._values[place] = power(named) if root.is_paired else named
            elif bound := self._bound.get(place):
                self._values[place] = self.symbols[bound.parameter]
            elif place in self.field.generator_places:
                self._values[place] = self._generator(self.field.generator_places.index(place))
            else:
                self._values[place] = self.symbols[self._names[place]]
        return self._values[place]

    def _generator(self, height: int) -> Expr:
        match self.field.meanings[height]:
            case RealRoot(polynomial, index):
                return root_expression(polynomial, index)
            case Radical(radicand, degree):
                return power(self.poly(radicand), sympy.Rational(1, degree))
        if self.field.degrees()[height] != 2:
            raise ArithmeticError("a generator without a meaning is not a square root")
        return power(self.poly(self.field.generator(height) ** 2))

    def _in_parameters(self, numerator: Poly, denominator: Poly) -> tuple[Poly, Poly]:
        """A quotient in which the variable of each bound generator stands for its parameter."""
        if not self._bound:
            return numerator, denominator
        parts = [numerator, denominator]
        for place, (_, above, below) in self._bound.items():
            parts = substitute_quotient(parts, place, above, below)
        common = parts[0].gcd(parts[1])
        return parts[0] / common, parts[1] / common

    def root(self, minimal: Poly, index: int) -> Expr:
        """A root of an irreducible polynomial in z: a name unless that is over Q."""
        coefficients = coefficients_in(minimal, SCRATCH)
        if all(map(is_constant, coefficients)):
            return root_expression(to_univariate(minimal, SCRATCH), index)
        return self.symbols.roots_of(tuple(map(self.poly, reversed(coefficients))))[index]

    def _term(self, coefficient: Expr, exponents: Exponents) -> Expr:
        return _term(coefficient, [(self._value(k), int(e)) for k, e in enumerate(exponents) if e])

    def expanded(self, poly: Poly) -> Expr:
        """A polynomial, term by term."""
        if not self._bound:
            return self._expanded(poly)
        above, below = map(self._expanded, self._in_parameters(poly, self.field.one))
        return above / below

    def _expanded(self, poly: Poly) -> Expr:
        if is_constant(poly):
            return rational(as_rational(poly))
        values = tuple((place, self._value(place)) for place in occurring(poly))
        return _term_by_term(_Keyed(poly), values)

    def factored(self, poly: Poly) -> Expr:
        return self._factored(*self._in_parameters(poly, self.field.one))

    def _factored(self, numerator: Poly, denominator: Poly | None = None) -> Expr:
        """A quotient in its factors over Q. A factor is negated if that saves a minus sign."""
        scale, factors = fmpq(1), []
        if denominator is not None:
            common = numerator.gcd(denominator)
            numerator, denominator = numerator / common, denominator / common
        for poly, side in ((numerator, 1), (denominator, -1)):
            if poly is not None:
                lead, found = poly.factor()
                scale *= lead**side
                factors += [(factor, side * int(k)) for factor, k in found]
        for place, (factor, k) in enumerate(factors):
            if scale < 0 and k % 2 and min(factor.coeffs()) < 0:
                scale, factors[place] = -scale, (-factor, k)
        return product_of([(rational(scale), 1), *((self._expanded(f), k) for f, k in factors)])

    def _number(self, number: Poly) -> Expr:
        """A number, in powers of one root if a field has several and one of them suffices."""
        field = self.field
        if is_constant(number):
            return rational(as_rational(number))
        if not field.is_number_field:
            return self._factored(number)
        if len(field.real_roots) > 1:
            for name, root in field.real_roots:
                powers = field.in_powers_of(root, name.polynomial.degree(), number)
                if powers is not None:
                    base = root_expression(name.polynomial, name.index)
                    return Add(*(rational(c) * base**k for k, c in enumerate(powers.coeffs())))
        return self._expanded(number)

    def poly(self, poly: Poly, denominator: Poly | int = 1) -> Expr:
        """A polynomial over one in the parameters, with one coefficient for each monomial."""
        if denominator == 1 and is_constant(poly):
            return rational(as_rational(poly))
        key = str(poly) if denominator == 1 else f"{poly} over {denominator}"
        if key not in self._written:
            below = self.field.one if denominator == 1 else self.field.one * denominator
            self._written[key] = self._poly(*self._in_parameters(self.field.reduce(poly), below))
        return self._written[key]

    def _poly(self, poly: Poly, denominator: Poly) -> Expr:
        if denominator.is_one() or is_constant(denominator):
            poly = poly if denominator.is_one() else poly / denominator
            if (len(poly) == 1 or not self.field.parameters) and self.field.is_rational(poly):
                return self._expanded(poly)
            terms = self.field.coefficients(poly).items()
            return summed(self._term(self._number(c), monomial) for monomial, c in terms)
        terms = self.field.coefficients(poly).items()
        return summed(self._term(self._factored(c, denominator), monomial) for monomial, c in terms)

    def ratio(self, numerator: Poly, denominator: Poly) -> Expr:
        return quotient(self.poly(numerator), self.poly(denominator))

    def fraction(self, fraction: Fraction) -> Expr:
        top, bottom = fraction.numerator, fraction.denominator
        if bottom.is_one() or self.field.is_number(bottom):
            return self.poly(top, bottom)
        scale = content([top, bottom])
        return self.ratio(top / scale, bottom / scale)

    def product(self, product: Product) -> Expr:
        """An eigenfunction or a first integral, in its factors."""
        powers = [
            (self.poly(base), k)
            if isinstance(k, int)
            else (power(self.poly(base), self.fraction(k)), 1)
            for base, k in product.powers
        ]
        return product_of([*powers, (exponential(self.fraction(product.argument)), 1)])

    def exponential(self, rate: Poly, denominator: Poly | int = 1) -> Expr:
        if not rate:
            return sympy.S.One
        return exponential(multiplied(self.poly(rate, denominator), self.t))

    def sum(self, total: ExpSum) -> Expr:
        """A real sum in exp, cos and sin. Only outside an embedded field may it be complex."""
        field, is_real = self.field, total.is_real()
        if field.is_embedded and not is_real:
            raise ArithmeticError("the closed form is not real")
        groups: dict[Expr, list[Expr]] = defaultdict(list)
        for rate, c in total.modes:
            growth, frequency = field.real_and_imaginary(rate.numerator)
            real, imaginary = field.real_and_imaginary(c.numerator)
            if not (frequency and is_real):
                groups[self.exponential(rate.numerator, rate.denominator)].append(self.fraction(c))
            elif self._is_positive(frequency):
                angle = multiplied(self.poly(frequency, rate.denominator), self.t)
                groups[self.exponential(growth, rate.denominator)] += [
                    multiplied(self.poly(2 * real, c.denominator), applied(sympy.cos, angle)),
                    multiplied(self.poly(-2 * imaginary, c.denominator), applied(sympy.sin, angle)),
                ]
        return summed(multiplied(summed(terms), growth) for growth, terms in groups.items())

    def _is_positive(self, number: Poly) -> bool:
        """Without an embedding, this only tells a number from its negative."""
        if self.field.is_embedded:
            return self.field.sign(number) > 0
        return bool(number.leading_coefficient() > 0)

    def _scaled(self, total: ExpSum) -> tuple[Expr, Expr]:
        """A sum as a rational times one whose real form has coprime integers."""
        modes = total.modes
        if not all(c.denominator.is_one() for _, c in modes):
            return sympy.S.One, self.sum(total)
        scale = content(c.numerator * (2 - self.field.is_real(r.numerator)) for r, c in modes)
        return rational(scale), self.sum(total * (1 / scale))

    def quotient(self, quotient: Quotient) -> Expr:
        if quotient.surd and not quotient.denominator().at_zero() and quotient.numerator.at_zero():
            # The other branch has a pole at t = 0, where this one would read 0/0.
            other = Quotient(quotient.numerator, (), quotient.surd * -1, quotient.radicand)
            return self.quotient(quotient.norm().reduced()) / self.quotient(other)
        scale, numerator = self._scaled(quotient.numerator)
        if quotient.surd and quotient.radicand:
            outer, surd = self._scaled(quotient.surd)
            inner, radicand = self._scaled(quotient.radicand)
            start = self.fraction(quotient.radicand.at_zero()) / inner
            root = power(radicand) / power(start) if start.is_number else power(radicand / start)
            scale, numerator = (
                (scale, numerator + outer / scale * surd * root)
                if quotient.numerator
                else (outer, surd * root)
            )
        below = [(part, -1) for total in quotient.denominators for part in self._scaled(total)]
        return product_of([(scale, 1), (numerator, 1), *below])

    def _modes(self, modes: Modes) -> Expr:
        terms = [self.sum(modes.elementary)]
        for minimal, residue in modes.residues:
            for index in range(degree_in(minimal, [SCRATCH])):
                root = self.root(minimal, index)
                at_root = Writer(self.field, self.symbols, values={SCRATCH: root})
                terms.append(at_root.fraction(residue) * sympy.exp(root * self.t))
        return Add(*terms)

    def piece(self, piece: Piece) -> Expr:
        match piece:
            case Quotient():
                return self.quotient(piece)
            case SquareRoot(factor, square, at_zero):
                return self.fraction(factor) * power(self.quotient(square) / self.fraction(at_zero))
            case Antiderivative(regular, logarithms):
                terms = (self.fraction(w) * sympy.log(self.sum(base)) for w, base in logarithms)
                return Add(self.sum(regular), *terms)
            case Power(outer, exponent):
                powers = (power(self.sum(d), self.fraction(w)) for w, d in exponent.logarithms)
                return Mul(self.quotient(outer), sympy.exp(self.sum(exponent.regular)), *powers)
            case Retimed(inner, clock):
                return self.piece(inner).xreplace({self.t: self.piece(clock)})
            case _:
                below = self._modes(piece.bottom) if piece.bottom else 1
                return self.fraction(piece.factor) * self._modes(piece.top) / below

    def elementary(self, solution: Elementary) -> list[Expr]:
        return [summed(map(self.piece, pieces)) for pieces in solution.coordinates]

    def zero(self, total: ExpSum, time: arb) -> Expr | None:
        """The enclosed zero of a real sum in logarithms, arctangents or radicals, if it is easy."""
        if total.field is not self.field:
            return Writer(total.field, self.symbols).zero(total, time)
        total, place = without_repeats(total), self.field.places[TIME]
        total *= total.normalising_unit
        degrees = [degree_in(coefficient.numerator, [place]) for _, coefficient in total.modes]
        if degrees == [1]:
            constant, slope = total.modes[0][1].coefficients_in(place)
            return self.fraction(-constant / slope)
        if degrees != [0, 0]:
            return None
        (r, c), (s, d) = total.modes
        if not (frequency := r.real_and_imaginary()[1]):
            if (s - r).sign() < 0:
                (r, c), (s, d) = (s, d), (r, c)
            return sympy.log(self.fraction(-c / d)) * self.fraction(1 / (s - r))
        real, imaginary = c.real_and_imaginary()
        angle = sympy.atan(self.fraction(real / imaginary)) if imaginary else sympy.pi / 2
        with ctx.workprec(128):
            phase = (real / imaginary).ball().real.atan() if imaginary else arb.pi() / 2
            turns = round(float((frequency.ball().real * time - phase) / arb.pi()))
        return (angle + turns * sympy.pi) * self.fraction(1 / frequency)


def real_number(root: RealRoot) -> Expr:
    """A real algebraic number on its own: in a square root if it is quadratic."""
    if root.polynomial.degree() == 1:
        return rational(-root.polynomial[0] / root.polynomial[1])
    if root.polynomial.degree() > 2:
        return root_expression(root.polynomial, root.index)
    field = Field()
    return Writer(field).poly(real_root(field, root))
