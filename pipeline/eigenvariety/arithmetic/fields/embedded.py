"""Roots with a place in C, adjoined to an embedded number field.

Every generator is real, and is a radical or a real root of a polynomial over Q. With i on top,
real parts, signs and printing in real radicals need no further work.
"""

from collections.abc import Callable

from flint import acb, arb, fmpq, fmpq_poly, fmpz

from eigenvariety.arithmetic.fields.factoring import Trager, degree
from eigenvariety.arithmetic.fields.field import SCRATCH, Field, Radical
from eigenvariety.arithmetic.fields.roots import RealRoot, real_roots, root_balls, single
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials import Poly, ring
from eigenvariety.polynomials.operations import content, from_univariate, to_univariate

MAX_DEGREE = 200


def power_part(number: fmpz, exponent: int = 2) -> fmpz:
    """A large k whose power divides a positive number, found without factoring it fully."""
    part = fmpz(1)
    for factor, times in number.factor_smooth(bits=15):
        root = factor.root(exponent)
        part *= root**times if root**exponent == factor else factor ** (times // exponent)
    return part


def _is_root(poly: fmpq_poly, value: arb) -> bool:
    """Whether an enclosed number may be a root."""
    terms = (c * value**k for k, c in enumerate(poly.coeffs()) if k)
    return bool(sum(terms, arb(poly[0])).contains(0))


def _adjoin(
    field: Field, poly: Poly, meaning: Radical | RealRoot, value: Callable[[], arb]
) -> Poly:
    """The real root with a given value of a monic, real, squarefree polynomial in z."""
    if field.size() * degree(poly) > MAX_DEGREE:
        raise LimitReached(
            f"the answer needs algebraic numbers of degree above {MAX_DEGREE} over Q"
        )
    # Over Q, minimal polynomials and those of square roots arrive irreducible.
    if field.relations or (isinstance(meaning, Radical) and meaning.degree > 2):
        trager = Trager(field, poly, field.steps()[1:])

        def holds(norm: Poly) -> bool:
            return _is_root(to_univariate(norm, SCRATCH), value() + field.ball(trager.shift).real)

        poly = trager.factor(single(trager.norms, holds))
    return field.scratch - poly if degree(poly) == 1 else field.extend(poly, meaning)


def radical(field: Field, number: Poly, index: int) -> Poly:
    """The positive root of a positive number."""
    scale = content([number])
    outside = fmpq(power_part(scale.p * scale.q ** (index - 1), index), scale.q)
    meaning = Radical(radicand := number / outside**index, index)
    if radicand.is_one():
        return field.one * outside
    if meaning in field.meanings:
        return outside * field.generator(field.meanings.index(meaning))
    poly = field.scratch**index - radicand
    return outside * _adjoin(field, poly, meaning, lambda: field.ball(radicand).real.root(index))


def sqrt(field: Field, number: Poly) -> Poly:
    """The principal square root."""
    real, imaginary = field.real_and_imaginary(field.reduce(number))
    if imaginary:
        first = sqrt(field, (sqrt(field, real**2 + imaginary**2) + real) / 2)
        return first + field.imaginary * field.ratio(imaginary, 2 * first)
    if field.sign(real) <= 0:
        return field.imaginary * sqrt(field, -real) if real else field.zero
    return _denested(field, real) or radical(field, real, 2)


def _denested(field: Field, number: Poly) -> Poly | None:
    """√a = (a + n)/√(trace + 2n), if a is quadratic and its norm is a square n²."""
    if number.is_constant():
        return None
    minimal = field.minimal_polynomial(number)
    norm = minimal[0]
    if minimal.degree() != 2 or not (norm.p * norm.q).is_square():
        return None
    root = fmpq(norm.p.isqrt(), norm.q.isqrt())
    return field.ratio(number + root, sqrt(field, field.one * (2 * root - minimal[1])))


def quadratic_roots(field: Field, a: Poly, b: Poly, c: Poly) -> list[Poly]:
    """Both roots of a z² + b z + c, with a nonzero."""
    root = sqrt(field, b**2 - 4 * a * c)
    return [field.ratio(-b + root, 2 * a), field.ratio(-b - root, 2 * a)]


def real_root(field: Field, root: RealRoot) -> Poly:
    """A real root, without the conjugates that a formula in radicals would bring along."""
    minimal = root.polynomial / root.polynomial.leading_coefficient()
    if minimal.degree() == 1:
        return -field.one * minimal[0]
    if minimal.degree() == 2:
        larger, smaller = quadratic_roots(field, *(field.one * c for c in minimal.coeffs()[::-1]))
        return larger if root.index else smaller
    name = RealRoot(minimal, root.index)
    for known, number in field.real_roots:
        if known == name:
            return number
    number = _adjoin(field, from_univariate(minimal, field.scratch), name, name.ball)
    field.real_roots += ((name, number),)
    return number


def named(annihilator: fmpq_poly, value: Callable[[], arb]) -> RealRoot:
    """The real root of a polynomial that ``value`` encloses at the working precision."""
    factors = [factor for factor, _ in annihilator.factor()[1]]
    minimal = single(factors, lambda factor: _is_root(factor, value()))
    return single([r for r, _ in real_roots(minimal)], lambda root: root.ball().overlaps(value()))


def name_of(field: Field, number: Poly) -> RealRoot:
    """A real number, apart from its field."""
    return named(field.minimal_polynomial(number), lambda: field.ball(number).real)


def complex_root(field: Field, minimal: fmpq_poly, ball: acb) -> Poly:
    """A root from its two parts, which follow from a sum and a product of two roots."""

    def refined() -> acb:
        near = [root for root in root_balls(minimal) if root.overlaps(ball)]
        return near[0] if len(near) == 1 else ball

    z, w = ring(["z", "w"]).gens()
    own, top = from_univariate(minimal, z), minimal.degree()
    sums = own.resultant(from_univariate(minimal, 2 * w - z), "z")
    real = real_root(field, named(to_univariate(sums, 1), lambda: refined().real))
    reflected = sum(c * w**k * z ** (top - k) for k, c in enumerate(minimal.coeffs()))  # zⁿ p(w/z)
    products = to_univariate(own.resultant(reflected, "z"), 1)
    modulus = real_root(field, named(products, lambda: abs(refined()) ** 2))
    imaginary = field.imaginary * sqrt(field, modulus - real**2)
    return real + imaginary if ball.imag > 0 else real - imaginary
