"""Roots of polynomials in z over a field, which grows by the roots that it lacks.

In a number field each root has its place in C. Elsewhere nothing tells conjugates apart.
"""

from collections.abc import Iterator
from math import factorial, prod

from flint import fmpq, fmpq_poly

from eigenvariety.arithmetic.fields import embedded
from eigenvariety.arithmetic.fields.factoring import degree, irreducible_factors, norm
from eigenvariety.arithmetic.fields.field import SCRATCH, Field, Radical
from eigenvariety.arithmetic.fields.fraction import Fraction
from eigenvariety.arithmetic.fields.roots import RealRoot, root_balls, single
from eigenvariety.arithmetic.fields.sturm import real_roots_over
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import (
    coefficients_in,
    content,
    to_univariate,
)

# The degree over the base up to which roots are cheap, reckoning with the largest Galois group.
MAX_SIZE = 64
MAX_SIZE_WITH_PARAMETERS = 16


def _most(field: Field) -> int:
    return MAX_SIZE if field.is_number_field else MAX_SIZE_WITH_PARAMETERS


def integral_equation(coefficients: list[Poly], z: Poly) -> Poly:
    """The monic polynomial in z that a root obeys once the leading coefficient multiplies it."""
    *lower, lead = coefficients
    top = len(lower)
    return z**top + sum(c * lead ** (top - 1 - k) * z**k for k, c in enumerate(lower))


def square_factor(number: Poly, common: Poly) -> Poly:
    """A large s for which number/s² has integer coefficients. ``common`` divides the number."""
    scale = content([number])
    outside = fmpq(embedded.power_part(scale.p * scale.q), scale.q)
    squares = (factor ** (power // 2) for factor, power in common.factor_squarefree()[1])
    return prod(squares, start=number.context().constant(outside))


def discriminant_parts(field: Field, quadratic: Poly) -> tuple[Poly, Poly]:
    """s and d, where the discriminant of a quadratic in z is s²d."""
    c, b, a = coefficients_in(quadratic, SCRATCH)
    discriminant = field.reduce(b**2 - 4 * a * c)
    outside = square_factor(discriminant, field.parameter_content([discriminant]))
    return outside, discriminant / outside**2


def adjoin(field: Field, irreducible: Poly) -> Fraction:
    """Any root of an irreducible polynomial that ``monic`` gave, by one generator at most."""
    coefficients = coefficients_in(irreducible, SCRATCH)
    if len(coefficients) == 2:
        return Fraction(field, -coefficients[0], coefficients[1])
    minimal = field.reduce(integral_equation(coefficients, field.scratch))
    return Fraction(field, field.extend(minimal), coefficients[-1])


def _new_square_root(field: Field, number: Poly) -> Poly:
    """A root of a number that is no square, as a multiple of a new generator."""
    has_sign = field.is_embedded and field.is_real(number)
    if field.sign(number) < 0 if has_sign else all(c < 0 for c in number.coeffs()):
        return field.imaginary * _new_square_root(field, -number)
    outside = square_factor(number, field.parameter_content([number]))
    radicand = number / outside**2
    meaning = Radical(radicand, 2) if has_sign else None
    return outside * field.extend(field.scratch**2 - radicand, meaning)


def _root_of_irreducible(field: Field, poly: Poly) -> Fraction:
    if degree(poly) != 2:
        return adjoin(field, poly)
    c, b, a = coefficients_in(poly, SCRATCH)
    return Fraction(field, _new_square_root(field, field.reduce(b**2 - 4 * a * c)) - b, 2 * a)


def square_root(number: Fraction) -> Fraction:
    """The principal root in a number field; elsewhere, the one that leads with a plus sign."""
    field = number.field
    if field.is_number_field:
        return Fraction(field, embedded.sqrt(field, number.numerator))
    equation = number.denominator * field.scratch**2 - number.numerator
    root = _root_of_irreducible(field, irreducible_factors(field, equation)[0])
    return -root if root and root.numerator.leading_coefficient() < 0 else root


def all_roots(field: Field, poly: Poly) -> list[Fraction]:
    """The distinct roots of a nonzero polynomial in z, even if they are not cheap.

    Those of degree above 2 get no place in C.
    """
    roots, waiting = [], irreducible_factors(field, poly)
    while waiting:
        factor = waiting.pop(0)
        if degree(factor) > 2 and field.size_over_base() * degree(factor) > _most(field) // 2:
            raise LimitReached("the answer needs too large a splitting field")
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
    if not (linear := [f for f, _ in resolvent.factor()[1] if degree(f) == 1]):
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
