"""A first integral in its plainer form: a product of powers, or a sum of logarithms."""

from typing import NamedTuple

import sympy
from sympy import Add, Expr, Mul

from eigenvariety.arithmetic.fields import Field, Fraction, cleared
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import content
from eigenvariety.solver.eigenfunctions import Product, Spectrum
from eigenvariety.solver.output.expressions import Writer

MAX_EXPONENT = 20  # Higher powers soon leave the floats.


class _Term(NamedTuple):
    """weight·log|u|, or with a v: weight·log|u + iv|, or weight·arg(u + iv) for an angle."""

    weight: Fraction
    u: Poly
    v: Poly | None = None
    is_angle: bool = False


def _is_plain(field: Field, product: Product) -> bool:
    """Whether its exponents are small integers, or real monomials beside no exponential."""

    def is_small(power: int | Fraction) -> bool:
        if isinstance(power, int):
            return abs(power) <= MAX_EXPONENT
        top = power.numerator
        is_short = len(top) == 1 and abs(top.leading_coefficient()) <= MAX_EXPONENT
        return is_short and field.is_real(top) and not product.argument

    return all(is_small(power) for _, power in product.powers)


def _real_terms(field: Field, product: Product) -> list[_Term] | None:
    """The terms of its logarithm, unless a complex factor lacks its conjugate."""
    zero = Fraction(field, 0)
    waiting, terms = [(base, zero + power) for base, power in product.powers], []
    while waiting:
        base, c = waiting.pop(0)
        if field.is_real(base):
            terms.append(_Term(c, base))
            continue
        # c·log P + d·log P̄ = (c + d)·log|P| + i(c − d)·arg P
        mirror = field.conjugate(base)
        partner = next((k for k, (other, _) in enumerate(waiting) if other == mirror), None)
        if partner is None:
            return None
        d, (u, v) = waiting.pop(partner)[1], field.real_and_imaginary(base)
        angle = (c - d) * field.imaginary
        if v.leading_coefficient() < 0:
            v, angle = -v, -angle
        # A quarter turn adds a constant. The plainer denominator makes the angle jump less often.
        if not u or (v.total_degree(), len(v)) <= (u.total_degree(), len(u)):
            u, v, angle = v, u, -angle
        terms += [_Term(c + d, u, v), _Term(angle, u, v, is_angle=True)]
    return [term for term in terms if term.weight]


def _written(term: _Term, write: Writer) -> Expr:
    """A square keeps the logarithm real where its argument is negative, and keeps it analytic."""
    weight, u, v, is_angle = term
    if v is None:
        square = sympy.Pow(write.poly(u), 2, evaluate=False)
    elif not is_angle:
        square = write.poly(u * u + v * v)
    else:
        return write.fraction(weight) * sympy.atan(write.ratio(v, u), evaluate=False)
    return Mul(sympy.S.Half, write.fraction(weight), sympy.log(square, evaluate=False))


def first_integral(product: Product, spectrum: Spectrum, write: Writer) -> Expr:
    """The product if that is plain. Otherwise a real multiple of its logarithm, if it has one."""
    field = spectrum.field
    if _is_plain(field, product) or not spectrum.is_explicit(*(b for b, _ in product.powers)):
        return write.product(product)
    if not (terms := _real_terms(field, product)):
        return write.product(product)
    first, rest = terms[0].weight, product.argument
    weights = [term.weight for term in terms]
    if not all(field.is_real(weight.numerator) for weight in weights):
        weights, rest = [weight / first for weight in weights], rest / first
    if not all(field.is_real(part.numerator) for part in (*weights, rest)):
        return write.product(product)
    polys, common = cleared(field, weights)
    unit = field.parameter_content([*polys, rest.numerator * common] if rest else polys)
    scale = Fraction(field, common, unit * content(poly / unit for poly in polys))
    scale *= 1 if polys[0].leading_coefficient() > 0 else -1
    parts = (t._replace(weight=w * scale) for t, w in zip(terms, weights, strict=True))
    return Add(*(_written(part, write) for part in parts), write.fraction(rest * scale))
