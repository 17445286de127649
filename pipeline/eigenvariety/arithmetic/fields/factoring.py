"""The factors of a polynomial in z over a field.

This follows B. M. Trager, Algebraic factoring and rational function integration (1976): once a
shift of z makes the norm squarefree, the factors of the norm are the norms of the factors.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import count
from math import prod

from flint import fmpq

from eigenvariety.arithmetic.fields.field import SCRATCH, Field
from eigenvariety.arithmetic.fields.fraction import Fraction
from eigenvariety.arithmetic.fields.gcd import gcd, univariate_gcd
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import coefficients_in, from_univariate
from eigenvariety.polynomials.terms import degree_in

Steps = Sequence[tuple[int, Poly]]


def degree(poly: Poly) -> int:
    """The degree in z."""
    return degree_in(poly, [SCRATCH])


def irreducible_factors(field: Field, poly: Poly, *, with_i: bool = True) -> list[Poly]:
    """The distinct monic factors of a nonzero polynomial in z, lowest first.

    They are irreducible over the field, or over its part without i.
    """
    steps, poly = field.steps()[0 if with_i else 1 :], field.reduce(poly)
    if not steps:
        return sorted((field.monic(f) for f, _ in poly.factor()[1] if degree(f)), key=degree)
    if degree(poly) == 2 and all(_is_square_root(*step) for step in steps):
        c, b, a = coefficients_in(poly, SCRATCH)
        discriminant = Fraction(field, b**2 - 4 * a * c)
        if (root := discriminant and _root_within(discriminant, steps)) is None:
            return [field.monic(poly)]
        sides = (-root, root) if root else (root,)
        return [field.monic((side + 2 * a * field.scratch + b).numerator) for side in sides]
    poly = squarefree_part(field, poly)
    if degree(poly) <= 1:
        return [poly] * degree(poly)
    trager = Trager(field, poly, steps)
    return list(map(trager.factor, trager.norms))


def squarefree_part(field: Field, poly: Poly) -> Poly:
    """The monic polynomial in z with the same roots, each once."""
    if degree(poly) > 1:
        common = gcd if field.parameters else univariate_gcd
        poly = field.quotient(poly, common(field, poly, poly.derivative(SCRATCH)))
    return field.monic(poly)


def norm(field: Field, poly: Poly, steps: Steps) -> Poly:
    """The product of a polynomial's conjugates under these steps, up to a constant factor."""
    for place, relation in reversed(steps):
        poly = field.reduce(poly.resultant(relation, place))
    return poly


class Trager:
    """The factoring of a monic, squarefree polynomial in z over some steps of a field."""

    def __init__(self, field: Field, poly: Poly, steps: Steps) -> None:
        self.field, self.poly, self.steps = field, poly, steps
        generators = [field.ring.gen(place) for place, _ in steps]
        for weight in count(1):
            self.shift = sum(weight ** (k + 1) * g for k, g in enumerate(generators)) + field.zero
            self._norm = self._shifted_norm()
            if degree(self._norm.gcd(self._norm.derivative(SCRATCH))) == 0:
                break

    def _shifted_norm(self) -> Poly:
        field = self.field
        if field.parameters:
            shifted = field.evaluate(self.poly, SCRATCH, field.scratch - self.shift)
            return norm(field, shifted, self.steps)
        # Among numbers, a characteristic polynomial is far quicker than resultants.
        algebra = field.copy()
        root = algebra.extend(self.poly) + self.shift
        characteristic = algebra.multiplication(root, algebra.basis(root)).charpoly()
        return from_univariate(characteristic, field.scratch)

    @cached_property
    def norms(self) -> list[Poly]:
        """For each factor, the minimal polynomial of its root plus the ``shift``."""
        return sorted((f for f, _ in self._norm.factor()[1] if degree(f)), key=degree)

    def factor(self, minimal: Poly) -> Poly:
        """The factor that belongs to one of the ``norms``."""
        field, moved = self.field, self.field.scratch + self.shift
        if len(self.norms) == 1:
            return self.poly
        if field.parameters:
            return gcd(field, self.poly, field.evaluate(minimal, SCRATCH, moved))
        remainder = field.zero
        for coefficient in reversed(coefficients_in(minimal, SCRATCH)):
            remainder = field.reduce((remainder * moved + coefficient) % self.poly)
        return univariate_gcd(field, self.poly, remainder)


def _is_square_root(place: int, relation: Poly) -> bool:
    return degree_in(relation, [place]) == 2 and not coefficients_in(relation, place)[1]


def _root_within(number: Fraction, steps: Steps) -> Fraction | None:
    """A square root of a nonzero number, within the field of some steps g² = d."""
    field = number.field
    if not steps:
        scale, factors = (number.numerator * number.denominator).factor_squarefree()
        if not (scale.p * scale.q).is_square() or any(power % 2 for _, power in factors):
            return None
        root = prod((factor ** (power // 2) for factor, power in factors), start=field.one)
        return Fraction(field, root * fmpq(scale.p.isqrt(), scale.q.isqrt()), number.denominator)
    *lower, (place, relation) = steps
    g = field.ring.gen(place)
    d = g**2 - relation
    a, b = (
        Fraction(field, c, number.denominator) for c in coefficients_in(number.numerator, place, 2)
    )
    if not b:
        return _root_within(a, lower) or ((other := _root_within(a / d, lower)) and other * g)
    # (x + y g)² = a + b g makes x² - d y² a root n of the norm, and x² = (a + n)/2.
    if norm_root := _root_within(a * a - b * b * d, lower):
        for n in (norm_root, -norm_root):
            if x := _root_within((a + n) / 2, lower):
                return x + b * g / (2 * x)
    return None
