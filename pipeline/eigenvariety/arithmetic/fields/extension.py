"""Roots of polynomials in z over a field, which grows by the roots that it lacks.

In a number field each root has its place in C. Elsewhere nothing tells conjugates apart.
"""

from collections.abc import Iterator, Sequence
from math import factorial, prod
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from eigenvariety.arithmetic.fields import embedded
from eigenvariety.arithmetic.fields.factoring import degree, irreducible_factors, norm
from eigenvariety.arithmetic.fields.field import SCRATCH, Field, Radical
from eigenvariety.arithmetic.fields.fraction import Fraction
from eigenvariety.arithmetic.fields.roots import RealRoot, root_balls, single
from eigenvariety.arithmetic.fields.sturm import real_roots_over
from eigenvariety.arithmetic.linear.fraction_free import NormalForm
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import (
    coefficients_in,
    common_factor,
    content,
    to_univariate,
)

# The degree over the base up to which roots are cheap, reckoning with the largest Galois group.
MAX_SIZE = 64
MAX_SIZE_WITH_PARAMETERS = 16


def _most(field: Field) -> int:
    return MAX_SIZE if field.is_number_field else MAX_SIZE_WITH_PARAMETERS


class IntegralRoot(NamedTuple):
    """A root as (scale·g + shift)/lead, where the new number g has a monic ``relation``."""

    relation: Poly
    scale: Poly
    shift: Poly
    lead: Poly

    def numerator(self, number: Poly) -> Poly:
        return self.scale * number + self.shift


def integral_root(
    coefficients: Sequence[Poly], z: Poly, reduce: NormalForm, square_free_of: Sequence[int] = ()
) -> IntegralRoot:
    """That of an irreducible polynomial, with the relation written in z.

    For a quadratic, g is the square root of the discriminant, less its square factors that are
    free of the variables at some places.
    """
    *lower, lead = coefficients
    if (top := len(lower)) == 2:
        discriminant = reduce(lower[1] ** 2 - 4 * lead * lower[0])
        outside = _square_factor(discriminant, square_free_of)
        return IntegralRoot(z**2 - discriminant / outside**2, outside, -lower[1], 2 * lead)
    terms = (c * lead ** (top - 1 - k) * z**k for k, c in enumerate(lower))
    return IntegralRoot(reduce(z**top + sum(terms)), z**0, 0 * z, lead)


def root_in(field: Field, irreducible: Poly) -> IntegralRoot:
    """The ``integral_root`` of a polynomial in z that leads with no generator."""
    coefficients, algebraic = (
        coefficients_in(irreducible, SCRATCH),
        range(field.imaginary_place + 1),
    )
    return integral_root(coefficients, field.scratch, field.reduce, algebraic)


def _square_factor(number: Poly, free_of: Sequence[int]) -> Poly:
    """A large s for which number/s² has integer coefficients."""
    scale, common = content([number]), common_factor([number], free_of)
    factors = common.factor_squarefree()[1] if common else []
    outside = fmpq(embedded.power_part(scale.p * scale.q), scale.q)
    squares = (factor ** (power // 2) for factor, power in factors)
    return prod(squares, start=number.context().constant(outside))


def adjoin(field: Field, irreducible: Poly) -> Fraction:
    """Any root of an irreducible polynomial that ``monic`` gave, by one generator at most."""
    constant, *_, lead = coefficients_in(irreducible, SCRATCH)
    if degree(irreducible) == 1:
        return Fraction(field, -constant, lead)
    if lead.is_one():
        return Fraction(field, field.extend(irreducible))
    root = root_in(field, irreducible)
    return Fraction(field, root.numerator(field.extend(root.relation)), root.lead)


def _new_square_root(field: Field, radicand: Poly) -> Poly:
    """That of a number that is no square, with i taken out if it is negative."""
    has_sign = field.is_embedded and field.is_real(radicand)
    if field.sign(radicand) < 0 if has_sign else all(c < 0 for c in radicand.coeffs()):
        return field.imaginary * _new_square_root(field, -radicand)
    return field.extend(field.scratch**2 - radicand, Radical(radicand, 2) if has_sign else None)


def _root_of_irreducible(field: Field, poly: Poly) -> Fraction:
    if degree(poly) != 2:
        return adjoin(field, poly)
    root = root_in(field, poly)
    number = _new_square_root(field, field.scratch**2 - root.relation)
    return Fraction(field, root.numerator(number), root.lead)


def square_root(number: Fraction) -> Fraction:
    """The principal root in a number field; elsewhere, the one that leads with a plus sign."""
    field = number.field
    if field.is_number_field:
        return Fraction(field, embedded.sqrt(field, number.numerator))
    equation = number.denominator * field.scratch**2 - number.numerator
    root = _root_of_irreducible(field, irreducible_factors(field, equation)[0])
    return -root if root and root.numerator.leading_coefficient() < 0 else root


def all_roots(field: Field, poly: Poly) -> list[Fraction]:
    """The distinct roots of a nonzero polynomial in z, whatever that costs.

    Those of degree above 2 get no place in C.
    """
    roots, waiting = [], irreducible_factors(field, poly)
    while waiting:
        factor = waiting.pop(0)
        roots.append(root := _root_of_irreducible(field, irreducible_factors(field, factor)[0]))
        if degree(factor) > 1:
            waiting[:0] = irreducible_factors(field, _without_root(factor, root))
    return roots


def _without_root(poly: Poly, root: Fraction) -> Poly:
    return root.field.quotient(poly, root.denominator * root.field.scratch - root.numerator)


def quadratic_roots(field: Field, poly: Poly) -> list[Fraction]:
    """The distinct roots of a polynomial in z of degree 1 or 2."""
    c, b, *top = coefficients_in(poly, SCRATCH)
    if not top:
        return [Fraction(field, -c, b)]
    if not field.is_number_field:
        return all_roots(field, poly)
    first, second = embedded.quadratic_roots(field, top[0], b, c)
    return [Fraction(field, root) for root in ([first] if first == second else [first, second])]


def cheap_roots(field: Field, poly: Poly) -> list[Fraction] | None:
    """The roots of a polynomial in z that is irreducible over the base, unless they cost much.

    In a number field, those of a polynomial over Q come in the order of ``root_balls``.
    """

    def affords(growth: int) -> bool:
        is_small = field.size_over_base() * growth <= _most(field)
        return is_small and field.size() * growth <= embedded.MAX_DEGREE

    roots = None
    if degree(poly) == 1 or (degree(poly) == 2 and affords(2)):
        roots = quadratic_roots(field, poly)
    elif degree(poly) == 4 and affords(8):
        roots = _quartic_roots(field, poly)
    if not field.is_number_field or degree(poly) == 1:
        return roots
    if roots is None and degree(poly) > 2 and affords(factorial(degree(poly))):
        roots = _placed_roots(field, poly)
    if roots is None or not field.is_rational(poly):
        return roots
    balls = root_balls(to_univariate(poly, SCRATCH))
    return [single(roots, lambda root, ball=ball: root.ball().overlaps(ball)) for ball in balls]


def _quartic_roots(field: Field, poly: Poly) -> list[Fraction] | None:
    """In square roots, by Descartes's method, if the resolvent has a root in the base."""
    *_, second, lead = coefficients_in(poly, SCRATCH)
    centre, z = Fraction(field, -second, 4 * lead), field.scratch
    depressed = Fraction(field, poly, lead).at({"scratch variable": centre + z})
    r, q, p, *_ = depressed.coefficients_in(SCRATCH)
    if not q:
        squares = quadratic_roots(field, (p * z + r + z**2).numerator)
        return [centre + side * root for root in map(square_root, squares) for side in (1, -1)]
    # The quartic is (z² + s z + ...)(z² - s z + ...), where s² is a root of this cubic.
    resolvent = ((p**2 - 4 * r) * z + 2 * p * z**2 - q**2 + z**3).numerator
    if field.base_steps():  # FLINT takes the generators for variables.
        parts = irreducible_factors(field, resolvent)
    else:
        parts = [f for f, _ in resolvent.factor()[1]]
    if not (linear := [f for f in parts if degree(f) == 1]):
        return None
    s = square_root(square := adjoin(field, linear[0]))
    factors = (b * z + (p + square - q / b) / 2 + z**2 for b in (s, -s))
    return [centre + root for f in factors for root in quadratic_roots(field, f.numerator)]


def _placed_roots(field: Field, poly: Poly) -> list[Fraction] | None:
    """In a number field: the real roots one by one, and then the others."""
    if degree(poly) == 3 or not field.is_rational(poly):
        roots: list[Fraction] = []
        for name in _real_roots(field, poly):
            roots.append(Fraction(field, embedded.real_root(field, name)))
            if degree(poly := _without_root(poly, roots[-1])) == 2:
                return roots + quadratic_roots(field, poly)
        return None
    minimal = to_univariate(poly, SCRATCH)
    return [
        Fraction(
            field,
            embedded.real_root(field, RealRoot(minimal, index))
            if ball.imag.is_zero()
            else embedded.complex_root(field, minimal, ball),
        )
        for index, ball in enumerate(root_balls(minimal))
    ]


def integral_real_roots(field: Field, poly: Poly) -> Iterator[Fraction]:
    """The real roots over a number field, each in a copy of it whose generators are integral."""
    for root in sorted(_real_roots(field, poly), key=lambda root: root.ball().mid()):
        own, minimal = field.copy(), root.polynomial.numer()
        lead = abs(minimal.leading_coefficient())
        scaled = RealRoot(root.polynomial(fmpq_poly([0, fmpq(1, lead)])), root.index)
        yield Fraction(own, embedded.real_root(own, scaled), lead)


def _real_roots(field: Field, poly: Poly) -> list[RealRoot]:
    if not field.is_real(poly):
        return []
    steps = [step for step in field.steps()[1:] if not field.is_rational(poly)]
    rational: fmpq_poly = to_univariate(norm(field, poly, steps), SCRATCH)
    return [embedded.named(rational, root.ball) for root, _ in real_roots_over(field, poly)]
