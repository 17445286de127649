"""Turns exact objects into sympy expressions. Nothing here simplifies: they arrive reduced."""

import copyreg
from collections import defaultdict
from collections.abc import Mapping

import sympy
from flint import acb, arb, ctx, fmpq, fmpz
from sympy import Add, Expr, Mul, Pow

from eigenvariety.arithmetic.fields import Tower
from eigenvariety.arithmetic.fields.roots import RealRoot
from eigenvariety.arithmetic.fields.tower import square_part
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import coefficients_in, content
from eigenvariety.polynomials.terms import Exponents, degree_in
from eigenvariety.solver.exponentials.factors import without_repeats
from eigenvariety.solver.exponentials.sums import ExpSum
from eigenvariety.solver.forms.motion import Motion, Piece, Quotient
from eigenvariety.solver.variables import TIME

MAX_DIGITS = 4000  # Python refuses to print much longer integers
_ROOT_VARIABLE = sympy.Symbol("z")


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


def root_expression(root: RealRoot) -> Expr:
    coefficients = [rational(fmpq(c)) for c in reversed(root.polynomial.numer().coeffs())]
    # The public constructor would factor the polynomial again, and its coefficients too.
    # This one is private, so pyproject.toml caps sympy's version.
    return sympy.CRootOf._new(sympy.PurePoly(coefficients, _ROOT_VARIABLE), root.index)


# A copy made by the public constructor may come back rescaled, as 6*CRootOf(...).
copyreg.pickle(sympy.CRootOf, lambda root: (sympy.CRootOf._new, (root.poly, root.index)))


class Writer:
    """Writes the objects of one tower, with a value for each unknown that occurs, by its place."""

    def __init__(self, tower: Tower, values: Mapping[int, Expr]) -> None:
        self.tower = tower
        self.values = {**values, tower.imaginary_place: sympy.I}

    @property
    def t(self) -> Expr:
        return self.values[self.tower.places[TIME]]

    def _value(self, place: int) -> Expr:
        if place not in self.values:
            generator = self.tower.generators[self.tower.generator_places.index(place)]
            is_root = isinstance(generator, RealRoot)
            self.values[place] = (
                root_expression(generator) if is_root else power(self.poly(generator))
            )
        return self.values[place]

    def _term(self, coefficient: Expr, exponents: Exponents) -> Expr:
        return Mul(coefficient, *(self._value(k) ** int(e) for k, e in enumerate(exponents) if e))

    def number(self, number: Poly) -> Expr:
        """A number, in powers of one root if the tower has several and one of them suffices."""
        if len(self.tower.named_roots) > 1 and not number.is_constant():
            for name, root in self.tower.named_roots:
                powers = self.tower.in_powers_of(root, name.polynomial.degree(), number)
                if powers is not None:
                    base = root_expression(name)
                    return Add(*(rational(c) * base**k for k, c in enumerate(powers.coeffs())))
        return Add(*(self._term(rational(c), monomial) for monomial, c in number.terms()))

    def poly(self, poly: Poly) -> Expr:
        terms = self.tower.coefficients(self.tower.reduce(poly)).items()
        return Add(*(self._term(self.number(c), monomial) for monomial, c in terms))

    def fraction(self, numerator: Poly, denominator: Poly) -> Expr:
        return self.poly(numerator) / self.poly(denominator)

    def exponential(self, rate: Poly) -> Expr:
        return sympy.exp(self.poly(rate) * self.t)

    def sum(self, total: ExpSum) -> Expr:
        """A real sum, in exp, cos and sin."""
        if not total.is_real():
            raise ArithmeticError("the closed form is not real")
        groups: dict[Expr, list[Expr]] = defaultdict(list)
        for rate, coefficient in total:
            growth, frequency = self.tower.real_and_imaginary(rate)
            real, imaginary = self.tower.real_and_imaginary(coefficient)
            if not frequency:
                groups[self.exponential(growth)].append(self.poly(real))
            elif self.tower.sign(frequency) > 0:
                angle = self.poly(frequency) * self.t
                groups[self.exponential(growth)] += [
                    self.poly(2 * real) * sympy.cos(angle),
                    self.poly(-2 * imaginary) * sympy.sin(angle),
                ]
        return Add(*(Add(*terms) * growth for growth, terms in groups.items()))

    def _scaled(self, total: ExpSum) -> tuple[Expr, Expr]:
        """A sum as a rational times one whose real form has coprime integers."""
        scale = content(c if self.tower.is_real(rate) else 2 * c for rate, c in total)
        return rational(scale), self.sum(total * (self.tower.one / scale))

    def quotient(self, quotient: Quotient) -> Expr:
        if quotient.surd and not quotient.denominator().at_zero() and quotient.numerator.at_zero():
            # The other branch has a pole at t = 0, where this one would read 0/0.
            other = Quotient(quotient.numerator, (), quotient.surd * -1, quotient.radicand)
            return self.quotient(quotient.norm().reduced()) / self.quotient(other)
        scale, numerator = self._scaled(quotient.numerator)
        if quotient.surd and quotient.radicand:
            outer, surd = self._scaled(quotient.surd)
            inner, radicand = self._scaled(quotient.radicand)
            start = self.poly(quotient.radicand.at_zero()) / inner
            root = power(radicand) / power(start) if start.is_number else power(radicand / start)
            scale, numerator = (
                (scale, numerator + outer / scale * surd * root)
                if quotient.numerator
                else (outer, surd * root)
            )
        factors = [Pow(part, -1) for total in quotient.denominators for part in self._scaled(total)]
        return Mul(scale, numerator, *factors)

    def piece(self, piece: Piece) -> Expr:
        if isinstance(piece, Quotient):
            return self.quotient(piece)
        ratio = self.quotient(piece.square) / self.poly(piece.square_at_zero)
        return self.poly(piece.factor) * power(ratio)

    def motion(self, motion: Motion) -> list[Expr]:
        return [Add(*map(self.piece, pieces)) for pieces in motion.coordinates]

    def zero(self, total: ExpSum, time: arb) -> Expr | None:
        """The enclosed zero of a real sum in logarithms, arctangents or radicals, if it is easy."""
        tower, total = self.tower, without_repeats(total)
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
    if root.polynomial.degree() > 2:
        return root_expression(root)
    tower = Tower()
    return Writer(tower, {}).number(tower.root(root.polynomial, acb(root.ball())))
