"""Enclosures of values at one random point of the state and the parameters.

A ball that excludes zero proves that a number is not zero, and so that gradients are independent.
A ball that holds zero proves nothing: at a point with 64 random bits to a coordinate, it makes a
dependence very likely.
"""

from collections.abc import Iterable, Sequence
from random import Random

from flint import acb, ctx, fmpq

from eigenvariety.arithmetic.fields import SCRATCH, Fraction
from eigenvariety.arithmetic.fields.field import Radical, value_at
from eigenvariety.arithmetic.fields.roots import RealRoot, enclosed_roots, root_balls
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import as_rational, coefficients_in, to_univariate
from eigenvariety.polynomials.rings import is_constant
from eigenvariety.solver.eigenfunctions.results import Product
from eigenvariety.solver.eigenfunctions.splitting import Splitting


class Sample:
    """The point has positive coordinates, and each parameter is larger than the next."""

    def __init__(self, splitting: Splitting, bits: int = 64) -> None:
        field, random = splitting.field, Random(0)
        self.system = splitting.system
        numbers = (c for invariant in splitting.invariants for c in invariant.polynomial.coeffs())
        self.precision = 512 + 4 * bits + 8 * max((c.p.bit_length() for c in numbers), default=0)
        places = [*self.system.places, *field.parameter_places]
        self._rational = {
            place: size + fmpq(random.getrandbits(bits), 1 << bits)
            for size, place in enumerate(reversed(places), start=1)
        }
        self._algebraic = {field.imaginary_place: acb(0, 1)}
        self._slopes: dict[str, list[acb]] = {}
        with ctx.workprec(self.precision):
            for (place, relation), meaning in zip(field.steps()[1:], field.meanings, strict=True):
                if isinstance(meaning, RealRoot):
                    self._algebraic[place] = acb(meaning.ball())
                elif isinstance(meaning, Radical) and not field.parameters:
                    self._algebraic[place] = self.ball(meaning.radicand).root(meaning.degree)
                else:
                    self._algebraic[place] = self._roots(relation, place)[0]
            for root in splitting.roots:
                ball = self._roots(root.named_polynomial, SCRATCH)[root.index]
                place = field.places[root.name]
                self._algebraic[place] = _square_root(ball) if root.is_paired else ball

    def _roots(self, poly: Poly, place: int) -> list[acb]:
        """Those of a monic polynomial in one variable."""
        coefficients = [c.subs(self._rational) for c in coefficients_in(poly, place)]
        if len(coefficients) == 3 and not coefficients[1] and place != SCRATCH:
            return [_square_root(-self.ball(coefficients[0]))]
        if all(map(is_constant, coefficients)):
            return root_balls(to_univariate(poly.subs(self._rational), place))
        # Each step of a tower loses some accuracy.
        balls = list(map(self.ball, coefficients))
        bits = min(ctx.prec, *(ball.rel_accuracy_bits() for ball in balls if ball != 0))
        if (roots := enclosed_roots(balls, bits * 3 // 4)) is None:
            raise LimitReached("the roots of a polynomial could not be told apart")
        return roots

    def ball(self, value: Poly | Fraction | int) -> acb:
        if isinstance(value, int):
            return acb(value)
        with ctx.workprec(self.precision):
            if not isinstance(value, Fraction):
                return self._ball(value)
            top = self._ball(value.numerator)
            return top if value.denominator.is_one() else top / self._ball(value.denominator)

    def _ball(self, poly: Poly) -> acb:
        """At the working precision."""
        if is_constant(poly) or is_constant(poly := poly.subs(self._rational)):
            return acb(as_rational(poly))
        return acb(value_at(poly, self._algebraic))

    def slopes(self, poly: Poly) -> list[acb]:
        """∇P/P."""
        if (key := str(poly)) not in self._slopes:
            with ctx.workprec(self.precision):
                value, *slopes = map(self._ball, (poly, *self.system.gradient(poly)))
                self._slopes[key] = [slope / value for slope in slopes]
        return self._slopes[key]

    def gradient(self, function: Product) -> list[acb]:
        """That of its logarithm."""
        terms = [(self.ball(power), base) for base, power in function.powers]
        with ctx.workprec(self.precision):
            if argument := function.argument:
                value = self.ball(argument)
                terms += [(value, argument.numerator), (-value, argument.denominator)]
            rows = ([weight * slope for slope in self.slopes(base)] for weight, base in terms)
            return [sum(column) for column in zip(*rows, strict=True)]

    def pivots(self, rows: Iterable[Sequence[acb]]) -> dict[int, int]:
        """The place of each row that is proved independent of those before, with its pivot."""
        basis: dict[int, list[acb]] = {}
        found = {}
        for place, row in enumerate(rows):
            with ctx.workprec(self.precision):
                for column, pivot in basis.items():
                    factor = row[column]
                    row = [a - factor * b for a, b in zip(row, pivot, strict=True)]
                if nonzero := [k for k, entry in enumerate(row) if not entry.contains(0)]:
                    found[place] = column = nonzero[0]
                    basis[column] = [entry / row[column] for entry in row]
            if len(basis) == self.system.dimension:
                break
        return found

    def independent(self, functions: Sequence[Product]) -> list[Product]:
        """Those that are functionally independent of the ones before them."""
        return [functions[place] for place in self.pivots(map(self.gradient, functions))]


def _square_root(ball: acb) -> acb:
    """Either root, keeping away from the branch cut."""
    return acb(0, 1) * (-ball).sqrt() if ball.real < 0 else ball.sqrt()
