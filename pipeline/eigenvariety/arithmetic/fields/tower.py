"""A growing field of algebraic numbers inside C, with certified enclosures.

Every generator is real, and is a square root or a real root of a polynomial over Q. With i on
top, real parts, signs and printing in real radicals need no further work.
"""

from collections.abc import Callable, Sequence
from itertools import count

from flint import acb, arb, ctx, fmpq, fmpq_poly, fmpz

from eigenvariety.arithmetic.fields.field import SCRATCH, Field
from eigenvariety.arithmetic.fields.gcd import univariate_gcd
from eigenvariety.arithmetic.fields.roots import RealRoot, precisions, root_balls
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials import Poly, ring
from eigenvariety.polynomials.operations import (
    as_rational,
    coefficients_in,
    content,
    from_univariate,
    substitute,
    to_univariate,
)
from eigenvariety.polynomials.terms import degree_in

MAX_DEGREE = 200


def square_part(number: fmpz) -> fmpz:
    """A large k with k² dividing the number, found without factoring it fully."""
    part = fmpz(1)
    for factor, exponent in number.factor_smooth(bits=15):
        part *= factor.isqrt() ** exponent if factor.is_square() else factor ** (exponent // 2)
    return part


def _single(items: Sequence, holds: Callable[..., bool]) -> int:
    """The place of the one item that an interval test keeps at every precision."""
    for bits in precisions():
        with ctx.workprec(bits):
            kept = [place for place, item in enumerate(items) if holds(item)]
        if len(kept) == 1:
            return kept[0]
    raise AssertionError("unreachable")


def _at(poly: fmpq_poly, value: arb) -> arb:
    return sum((c * value**k for k, c in enumerate(poly.coeffs()) if k), arb(poly[0]))


class Tower(Field):
    """A field without parameters whose numbers have a place in C. Grow it by its own methods."""

    def __init__(self, unknowns: Sequence[str] = ()) -> None:
        super().__init__(unknowns)
        self.generators: list[Poly | RealRoot] = []  # a Poly is the radicand of a square root
        self.named_roots: list[tuple[RealRoot, Poly]] = []
        self._balls: dict[int, list[arb]] = {}

    def ball(self, number: Poly) -> acb:
        """An enclosure of a reduced number at the working precision."""
        balls = self._balls.setdefault(ctx.prec, [])
        for generator in self.generators[len(balls) :]:
            if isinstance(generator, RealRoot):
                balls.append(generator.ball())
            else:
                balls.append(self._real_ball(generator, balls).nonnegative_part().sqrt())
        return acb(*(self._real_ball(part, balls) for part in self.real_and_imaginary(number)))

    def _real_ball(self, number: Poly, balls: Sequence[arb]) -> arb:
        total = arb(0)
        for monomial, coefficient in number.terms():
            term = arb(coefficient)
            for place, ball in zip(self.generator_places, balls, strict=False):
                if exponent := monomial[place]:
                    term *= ball ** int(exponent)
            total += term
        return total

    def sign(self, number: Poly) -> int:
        """The exact sign of a number's real part."""
        real = self.real_and_imaginary(self.reduce(number))[0]
        if real.is_constant():
            return (as_rational(real) > 0) - (as_rational(real) < 0)
        return 2 * _single([-1, 1], lambda side: not side * self.ball(real).real < 0) - 1

    def direction(self, number: Poly) -> int:
        """The sign of the real part, or failing that of the imaginary part."""
        return self.sign(number) or self.sign(-self.imaginary * number)

    def _adjoin(self, poly: Poly, generator: Poly | RealRoot, value: Callable[[], arb]) -> Poly:
        """The real root with a given value of a monic, real, squarefree polynomial in z."""
        if self.size() * degree_in(poly, [SCRATCH]) > MAX_DEGREE:
            raise LimitReached(
                f"the answer needs algebraic numbers of degree above {MAX_DEGREE} over Q"
            )
        if self.relations:
            poly = self._factor_with_root(poly, value)
        if degree_in(poly, [SCRATCH]) == 1:
            return self.scratch - poly
        self.generators.append(generator)
        return self.extend(poly)

    def _factor_with_root(self, poly: Poly, value: Callable[[], arb]) -> Poly:
        """Trager's method: factor the norm of a shift of the polynomial over Q."""
        algebra = self.with_relations(self.relations)
        new = algebra.extend(poly)
        for step in count(1):
            shift = sum(step ** (k + 1) * self.generator(k) for k in range(len(self.relations)))
            norm = algebra.multiplication(new + shift, algebra.basis(new)).charpoly()
            if norm.gcd(norm.derivative()).degree() == 0:
                break
        factors = [factor for factor, _ in norm.factor()[1]]
        if len(factors) == 1:
            return poly
        place = _single(factors, lambda f: _at(f, value() + self.ball(shift).real).contains(0))
        remainder = algebra.evaluate(
            from_univariate(factors[place], self.scratch), SCRATCH, new + shift
        )
        back = {self.generator_places[len(self.relations)]: self.scratch}
        return univariate_gcd(self, poly, substitute(remainder, back))

    def sqrt(self, number: Poly) -> Poly:
        """The principal square root."""
        real, imaginary = self.real_and_imaginary(self.reduce(number))
        if imaginary:
            first = self.sqrt((self.sqrt(real**2 + imaginary**2) + real) / 2)
            return first + self.imaginary * self.ratio(imaginary, 2 * first)
        if self.sign(real) <= 0:
            return self.imaginary * self.sqrt(-real) if real else self.zero
        if (denested := self._denest(real)) is not None:
            return denested
        scale = content([real])
        outside = fmpq(square_part(scale.p * scale.q), scale.q)
        radicand = real / outside**2
        if radicand.is_one():
            return self.one * outside
        if radicand in (
            known := [self.zero if isinstance(g, RealRoot) else g for g in self.generators]
        ):
            return outside * self.generator(known.index(radicand))
        root = self._adjoin(
            self.scratch**2 - radicand, radicand, lambda: self.ball(radicand).real.sqrt()
        )
        return outside * root

    def _denest(self, number: Poly) -> Poly | None:
        """√a = (a + n)/√(trace + 2n), if a is quadratic and its norm is a square n²."""
        minimal = self.minimal_polynomial(number)
        norm = minimal[0]
        if minimal.degree() != 2 or not (norm.p * norm.q).is_square():
            return None
        root = fmpq(norm.p.isqrt(), norm.q.isqrt())
        return self.ratio(number + root, self.sqrt(self.one * (2 * root - minimal[1])))

    def quadratic_roots(self, a: Poly, b: Poly, c: Poly) -> list[Poly]:
        """Both roots of a z² + b z + c, with a nonzero."""
        root = self.sqrt(b**2 - 4 * a * c)
        return [self.ratio(-b + root, 2 * a), self.ratio(-b - root, 2 * a)]

    def root(self, minimal: fmpq_poly, ball: acb) -> Poly:
        """The root of an irreducible polynomial that one of its ``root_balls`` encloses."""
        minimal = minimal / minimal.leading_coefficient()
        if minimal.degree() == 1:
            return -self.one * minimal[0]
        radicals = self._by_square_roots(minimal)
        if radicals is None and minimal.degree() == 3 and not ball.imag.is_zero():
            real = self.real_root_alone(minimal, root_balls(minimal)[0])
            c, b, a = coefficients_in(
                self.quotient(from_univariate(minimal, self.scratch), self.scratch - real), SCRATCH
            )
            radicals = self.quadratic_roots(a, b, c)
        if radicals is not None:
            return radicals[_single(radicals, lambda root: self.ball(root).overlaps(ball))]
        if not ball.imag.is_zero():
            return self._complex_root(minimal, ball)
        return self.real_root_alone(minimal, ball)

    def real_root_alone(self, minimal: fmpq_poly, ball: acb) -> Poly:
        """A real root, without the conjugates that a formula in radicals would bring along."""
        if minimal.degree() <= 2:
            return self.root(minimal, ball)
        minimal = minimal / minimal.leading_coefficient()
        for bits in precisions():
            with ctx.workprec(bits):
                near = [k for k, root in enumerate(root_balls(minimal)) if root.overlaps(ball)]
            if len(near) == 1:
                break
        name = RealRoot(minimal, near[0])
        for known, number in self.named_roots:
            if known == name:
                return number
        number = self._adjoin(from_univariate(minimal, self.scratch), name, name.ball)
        self.named_roots.append((name, number))
        return number

    def roots(self, poly: fmpq_poly) -> list[Poly]:
        """All complex roots, each as often as it occurs."""
        return [
            root
            for factor, multiplicity in poly.factor()[1]
            for ball in root_balls(factor)
            for root in [self.root(factor, ball)] * multiplicity
        ]

    def _by_square_roots(self, minimal: fmpq_poly) -> list[Poly] | None:
        """All roots, for degree 2 and for quartics whose resolvent has a rational root."""
        if minimal.degree() == 2:
            return self.quadratic_roots(self.one, self.one * minimal[1], self.one * minimal[0])
        if minimal.degree() != 4:
            return None
        centre = -minimal[3] / 4
        r, q, p = minimal(fmpq_poly([centre, 1])).coeffs()[:3]
        if not q:
            squares = self.quadratic_roots(self.one, self.one * p, self.one * r)
            return [centre + side * self.sqrt(square) for square in squares for side in (1, -1)]
        # The quartic is (z² + s z + ...)(z² - s z + ...), where s² is a root of this cubic.
        for square, _ in fmpq_poly([-(q**2), p**2 - 4 * r, 2 * p, 1]).roots():
            s = self.sqrt(self.one * square)
            return [
                centre + root
                for b in (s, -s)
                for root in self.quadratic_roots(
                    self.one, b, (p + square - q * self.inverse(b)) / 2
                )
            ]
        return None

    def _complex_root(self, minimal: fmpq_poly, ball: acb) -> Poly:
        """A root from its two parts, which are a sum and a difference of two roots."""

        def refined() -> acb:
            near = [root for root in root_balls(minimal) if root.overlaps(ball)]
            return near[0] if len(near) == 1 else ball

        z, w = ring(["z", "w"]).gens()
        own = from_univariate(minimal, z)
        sums = own.resultant(from_univariate(minimal, 2 * w - z), "z")
        real = self._real_number(to_univariate(sums, 1), lambda: refined().real)
        products = own.resultant(_reflected(minimal, z, w), "z")
        modulus = self._real_number(to_univariate(products, 1), lambda: abs(refined()) ** 2)
        imaginary = self.imaginary * self.sqrt(modulus - real**2)
        return real + imaginary if ball.imag > 0 else real - imaginary

    def _real_number(self, annihilator: fmpq_poly, value: Callable[[], arb]) -> Poly:
        """The real root of a polynomial that ``value`` encloses at the working precision."""
        factors = [factor for factor, _ in annihilator.factor()[1]]
        minimal = factors[_single(factors, lambda factor: _at(factor, value()).contains(0))]
        for bits in precisions():
            with ctx.workprec(bits):
                target = acb(value())
                near = [root for root in root_balls(minimal) if root.overlaps(target)]
            if len(near) == 1:
                break
        return self.real_root_alone(minimal, near[0])


def _reflected(poly: fmpq_poly, z: Poly, w: Poly) -> Poly:
    """z^n p(w/z), whose resultant with p vanishes at the products of two roots."""
    degree = poly.degree()
    return sum(c * w**k * z ** (degree - k) for k, c in enumerate(poly.coeffs()))
