"""Factors and roots of polynomials in z over a field, which grows by the roots that it lacks.

The roots are abstract: nothing tells conjugates apart. A ``Tower`` places its own in C.
Factoring follows B. M. Trager, Algebraic factoring and rational function integration (1976).
"""

from collections.abc import Sequence
from itertools import count
from math import prod

from flint import fmpq

from eigenvariety.arithmetic.fields.field import SCRATCH, Field
from eigenvariety.arithmetic.fields.fraction import Fraction
from eigenvariety.arithmetic.fields.gcd import gcd, repeated_part
from eigenvariety.arithmetic.fields.tower import Tower, square_part
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import coefficients_in, content
from eigenvariety.polynomials.terms import degree_in


def _degree(poly: Poly) -> int:
    return degree_in(poly, [SCRATCH])


def _is_square_root(place: int, relation: Poly) -> bool:
    return degree_in(relation, [place]) == 2 and not coefficients_in(relation, place)[1]


def _root_within(number: Fraction, steps: Sequence[tuple[int, Poly]]) -> Fraction | None:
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


def irreducible_factors(field: Field, poly: Poly) -> list[Poly]:
    """The distinct monic factors over the field of a nonzero polynomial in z, lowest first."""
    poly = field.reduce(poly)
    poly = field.quotient(poly, repeated_part(field, poly))
    if _degree(poly) <= 1:
        return [field.monic(poly)] * _degree(poly)
    if _degree(poly) == 2 and all(_is_square_root(*step) for step in field.steps()):
        c, b, a = coefficients_in(poly, SCRATCH)
        root = _root_within(Fraction(field, b**2 - 4 * a * c), field.steps())
        if root is None:
            return [field.monic(poly)]
        middle = 2 * a * field.scratch + b
        return [field.monic((side + middle).numerator) for side in (-root, root)]
    generators = [field.ring.gen(place) for place, _ in field.steps()]
    for step in count(1):
        shift = sum(step ** (k + 1) * generator for k, generator in enumerate(generators))
        norm = field.evaluate(poly, SCRATCH, field.scratch - shift)
        for place, relation in reversed(field.steps()):
            norm = field.reduce(norm.resultant(relation, place))
        if _degree(norm.gcd(norm.derivative(SCRATCH))) == 0:
            break
    # The factors of a squarefree norm are the norms of the factors.
    norms = sorted((factor for factor, _ in norm.factor()[1] if _degree(factor)), key=_degree)
    if len(norms) == 1:
        return [field.monic(poly)]
    return [gcd(field, poly, field.evaluate(n, SCRATCH, field.scratch + shift)) for n in norms]


def _root_of_irreducible(field: Field, poly: Poly) -> Fraction:
    """For a polynomial whose leading number is rational."""
    *lower, lead = coefficients_in(poly, SCRATCH)
    if len(lower) == 1:
        return Fraction(field, -lower[0], lead)
    if isinstance(field, Tower):
        raise TypeError("a tower must place each root in C, so it grows by its own methods")
    z, degree = field.scratch, len(lower)
    if degree == 2:
        root = _new_square_root(field, field.reduce(lower[1] ** 2 - 4 * lead * lower[0]))
        return Fraction(field, root - lower[1], 2 * lead)
    # The root times the leading number has a monic equation.
    monic = z**degree + sum(c * lead ** (degree - 1 - k) * z**k for k, c in enumerate(lower))
    return Fraction(field, field.extend(monic), lead)


def _new_square_root(field: Field, number: Poly) -> Poly:
    """A root of a number that is no square, as a multiple of a new generator."""
    scale = content([number])
    outside = field.one * fmpq(square_part(scale.p * scale.q), scale.q)
    for factor, power in field.parameter_content([number]).factor_squarefree()[1]:
        outside *= factor ** (power // 2)
    if all(coefficient < 0 for coefficient in number.coeffs()):
        return field.imaginary * _new_square_root(field, -number)
    return outside * field.extend(field.scratch**2 - number / outside**2)


def adjoin_root(field: Field, poly: Poly) -> Fraction:
    """A root of a polynomial in z: one of the lowest degree over the field."""
    return _root_of_irreducible(field, irreducible_factors(field, poly)[0])


def all_roots(field: Field, poly: Poly) -> list[Fraction]:
    """The distinct roots of a nonzero polynomial in z."""
    roots, waiting = [], irreducible_factors(field, poly)
    while waiting:
        factor = waiting.pop(0)
        roots.append(root := adjoin_root(field, factor))
        if _degree(factor) > 1:
            linear = root.denominator * field.scratch - root.numerator
            waiting[:0] = irreducible_factors(field, field.quotient(factor, linear))
    return roots


def _square_equation(number: Fraction) -> Poly:
    return number.denominator * number.field.scratch**2 - number.numerator


def is_square(number: Fraction) -> bool:
    """Whether a number has a square root in its field as it stands."""
    return _degree(irreducible_factors(number.field, _square_equation(number))[0]) == 1


def square_root(number: Fraction) -> Fraction:
    """The square root whose numerator leads with a positive rational."""
    root = adjoin_root(number.field, _square_equation(number))
    return -root if root and root.numerator.leading_coefficient() < 0 else root
