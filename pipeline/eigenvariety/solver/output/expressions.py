"""Turns exact objects into sympy expressions. Nothing here simplifies: they arrive reduced."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cmp_to_key

import sympy
from flint import acb, arb, ctx, fmpq, fmpq_poly, fmpz
from sympy import Add, Expr, Mul, Pow

from eigenvariety.arithmetic.fields import SCRATCH, Field, Fraction, Tower
from eigenvariety.arithmetic.fields.roots import RealRoot
from eigenvariety.arithmetic.fields.tower import square_part
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import as_rational, coefficients_in, content, to_univariate
from eigenvariety.polynomials.terms import Exponents, degree_in
from eigenvariety.solver.exponentials.factors import without_repeats
from eigenvariety.solver.exponentials.sums import ExpSum
from eigenvariety.solver.forms.motion import (
    Modes,
    Motion,
    Piece,
    Power,
    Primitive,
    Quotient,
    Retimed,
    Root,
)
from eigenvariety.solver.output.symbols import Symbols, indexed_root
from eigenvariety.solver.search import NamedRoot, Product
from eigenvariety.solver.variables import TIME

MAX_DIGITS = 4000  # Python refuses to print much longer integers


def rational(number: fmpq) -> sympy.Rational:
    if number.height_bits() > 3.3 * MAX_DIGITS:
        raise LimitReached(f"a number in the answer has more than {MAX_DIGITS:,} digits")
    return sympy.Rational(int(number.p), int(number.q))


def power(base: Expr, exponent: Expr = sympy.S.Half) -> Expr:
    """A power, by default the square root.

    On FLINT's integers, sympy overflows when it takes a root above 10³⁰⁸ out of a radical, so
    then that is done here.
    """
    try:
        return base**exponent
    except OverflowError:
        scale = base.as_coeff_Mul()[0]
        root = rational(fmpq(square_part(fmpz(abs(scale.p))), square_part(fmpz(scale.q))))
        if root == 1:
            raise
        return power(root, 2 * exponent) * power(base / root**2, exponent)


def product_of(powers: Sequence[tuple[Expr, int]]) -> Expr:
    """A product of integer powers. Where none can combine, sympy's slow tests are skipped."""
    split = [(factor, k) for base, k in powers for factor in Mul.make_args(base)]
    scale = Mul(*(factor**k for factor, k in split if factor.is_Rational))
    others = [(factor, k) for factor, k in split if not factor.is_Rational]
    bases = {factor.as_base_exp()[0] for factor, k in others if _is_inert(factor, k)}
    if not (scale and len(bases) == len(others) > 1):
        return Mul(*(base**k for base, k in powers))
    factors = [factor if k == 1 else Pow(factor, k, evaluate=False) for factor, k in others]
    return _joined(scale, factors)


def _joined(scale: Expr, factors: Iterable[Expr]) -> Expr:
    """The product that sympy would build from a rational and factors that cannot combine."""
    first = [] if scale == 1 else [scale]
    return Mul(*first, *sorted(factors, key=cmp_to_key(Expr.compare)), evaluate=False)


def _is_inert(base: Expr, exponent: int) -> bool:
    """Whether sympy leaves this power as it is, beside powers of other bases."""
    is_kept = base.is_Add or base.is_Symbol or (base.func is sympy.exp and exponent == 1)
    return bool(is_kept and exponent and not base.is_number)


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
        self._values = {
            **dict(enumerate((*self.symbols.variables, *self.symbols.initial), 1)),
            **dict(enumerate(self.symbols.parameters, field.imaginary_place + 1)),
            field.imaginary_place: sympy.I,
            **({field.places[TIME]: self.symbols.t} if TIME in field.places else {}),
            **(values or {}),
        }

    @property
    def t(self) -> Expr:
        return self.symbols.t

    def _value(self, place: int) -> Expr:
        if place not in self._values:
            root = self._roots.get(place)
            self._values[place] = (
                self.root(root.minimal, root.index) if root else self._generator(place)
            )
        return self._values[place]

    def _generator(self, place: int) -> Expr:
        field, height = self.field, self.field.generator_places.index(place)
        if isinstance(field, Tower) and isinstance(named := field.generators[height], RealRoot):
            return root_expression(named.polynomial, named.index)
        if field.degrees()[height] != 2:
            raise ArithmeticError("a generator with parameters is not a square root")
        return power(self.poly(field.ring.gen(place) ** 2))

    def root(self, minimal: Poly, index: int) -> Expr:
        """A root of an irreducible polynomial in z: a name if that has parameters."""
        coefficients = coefficients_in(minimal, SCRATCH)
        if all(c.is_constant() for c in coefficients):
            return root_expression(to_univariate(minimal, SCRATCH), index)
        return self.symbols.roots_of(tuple(map(self.poly, reversed(coefficients))))[index]

    def _term(self, coefficient: Expr, exponents: Exponents) -> Expr:
        powers = [(self._value(k), int(e)) for k, e in enumerate(exponents) if e]
        factors = [base if e == 1 else base**e for base, e in powers]
        if coefficient.is_Rational and len({b for b, _ in powers if b.is_Symbol}) == len(powers):
            return _joined(coefficient, factors)
        return Mul(coefficient, *factors)

    def expanded(self, poly: Poly) -> Expr:
        """A polynomial, term by term."""
        if poly.is_constant():
            return rational(as_rational(poly))
        return Add(*(self._term(rational(c), monomial) for monomial, c in poly.terms()))

    def factored(self, numerator: Poly, denominator: Poly | None = None) -> Expr:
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
        return Mul(rational(scale), *(self.expanded(factor) ** k for factor, k in factors))

    def number(self, number: Poly) -> Expr:
        """A number, in powers of one root if a tower has several and one of them suffices."""
        tower = self.field
        if not isinstance(tower, Tower):
            return self.factored(number)
        if len(tower.named_roots) > 1 and not number.is_constant():
            for name, root in tower.named_roots:
                powers = tower.in_powers_of(root, name.polynomial.degree(), number)
                if powers is not None:
                    base = root_expression(name.polynomial, name.index)
                    return Add(*(rational(c) * base**k for k, c in enumerate(powers.coeffs())))
        return self.expanded(number)

    def poly(self, poly: Poly, denominator: Poly | int = 1) -> Expr:
        """A polynomial over one in the parameters, with one coefficient for each monomial."""
        if poly.is_constant() and denominator == 1:
            return rational(as_rational(poly))
        if (key := f"{poly} over {denominator}") not in self._written:
            self._written[key] = self._poly(self.field.reduce(poly), self.field.one * denominator)
        return self._written[key]

    def _poly(self, poly: Poly, denominator: Poly) -> Expr:
        if denominator.is_constant():
            if not self.field.parameters and self.field.is_rational(poly):
                return self.expanded(poly / denominator)
            terms = self.field.coefficients(poly / denominator).items()
            return Add(*(self._term(self.number(c), monomial) for monomial, c in terms))
        terms = self.field.coefficients(poly).items()
        return Add(*(self._term(self.factored(c, denominator), monomial) for monomial, c in terms))

    def ratio(self, numerator: Poly, denominator: Poly) -> Expr:
        return self.poly(numerator) / self.poly(denominator)

    def fraction(self, fraction: Fraction) -> Expr:
        top, bottom = fraction.numerator, fraction.denominator
        if self.field.is_number(bottom):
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
        return product_of([*powers, (sympy.exp(self.fraction(product.argument)), 1)])

    def exponential(self, rate: Poly, denominator: Poly | int = 1) -> Expr:
        return sympy.exp(self.poly(rate, denominator) * self.t)

    def sum(self, total: ExpSum) -> Expr:
        """A real sum in exp, cos and sin. Only with parameters may it be complex."""
        field, is_real = self.field, total.is_real()
        if not (is_real or field.parameters):
            raise ArithmeticError("the closed form is not real")
        groups: dict[Expr, list[Expr]] = defaultdict(list)
        for rate, c in total.modes:
            growth, frequency = field.real_and_imaginary(rate.numerator)
            real, imaginary = field.real_and_imaginary(c.numerator)
            if not (frequency and is_real):
                groups[self.exponential(rate.numerator, rate.denominator)].append(self.fraction(c))
            elif self._is_positive(frequency):
                angle = self.poly(frequency, rate.denominator) * self.t
                groups[self.exponential(growth, rate.denominator)] += [
                    self.poly(2 * real, c.denominator) * sympy.cos(angle),
                    self.poly(-2 * imaginary, c.denominator) * sympy.sin(angle),
                ]
        return Add(*(Add(*terms) * growth for growth, terms in groups.items()))

    def _is_positive(self, number: Poly) -> bool:
        """With parameters, this only tells a number from its negative."""
        if isinstance(self.field, Tower):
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
            case Root(factor, square, at_zero):
                return self.fraction(factor) * power(self.quotient(square) / self.poly(at_zero))
            case Primitive(entire, logarithms):
                terms = (self.fraction(w) * sympy.log(self.sum(base)) for w, base in logarithms)
                return Add(self.sum(entire), *terms)
            case Power(outer, exponent):
                powers = (power(self.sum(d), self.fraction(w)) for w, d in exponent.logarithms)
                return Mul(self.quotient(outer), sympy.exp(self.sum(exponent.entire)), *powers)
            case Retimed(inner, clock):
                return self.piece(inner).xreplace({self.t: self.piece(clock)})
            case _:
                below = self._modes(piece.bottom) if piece.bottom else 1
                return self.fraction(piece.factor) * self._modes(piece.top) / below

    def motion(self, motion: Motion) -> list[Expr]:
        return [Add(*map(self.piece, pieces)) for pieces in motion.coordinates]

    def zero(self, total: ExpSum, time: arb) -> Expr | None:
        """The enclosed zero of a real sum in logarithms, arctangents or radicals, if it is easy."""
        if total.tower is not self.field:
            return Writer(total.tower, self.symbols).zero(total, time)
        tower, total = total.tower, without_repeats(total)
        total *= total.normalising_unit()
        degrees = [degree_in(coefficient, [tower.places[TIME]]) for _, coefficient in total]
        if degrees == [1]:
            constant, slope = coefficients_in(total.terms[0][1], tower.places[TIME])
            return self.poly(tower.ratio(-constant, slope))
        if degrees != [0, 0]:
            return None
        (r, c), (s, d) = total
        if tower.is_real(r):
            if tower.sign(s - r) < 0:
                (r, c), (s, d) = (s, d), (r, c)
            return sympy.log(self.poly(tower.ratio(-c, d))) * self.poly(tower.inverse(s - r))
        frequency, (real, imaginary) = tower.real_and_imaginary(r)[1], tower.real_and_imaginary(c)
        angle = sympy.atan(self.poly(tower.ratio(real, imaginary))) if imaginary else sympy.pi / 2
        with ctx.workprec(128):
            turns = round(
                (float(tower.ball(frequency).real * time) - float(angle)) / float(sympy.pi)
            )
        return (angle + turns * sympy.pi) * self.poly(tower.inverse(frequency))


def real_number(root: RealRoot) -> Expr:
    """A real algebraic number on its own: in a square root if it is quadratic."""
    if root.polynomial.degree() == 1:
        return rational(-root.polynomial[0] / root.polynomial[1])
    if root.polynomial.degree() > 2:
        return root_expression(root.polynomial, root.index)
    tower = Tower()
    return Writer(tower).number(tower.root(root.polynomial, acb(root.ball())))
