"""Bounds on the size of a product or a power, found before it is expanded."""

from math import comb, log10, prod

import flint

from eigenvariety.polynomials.rings import Poly


def _bits(poly: Poly) -> int:
    """A bound on log2 of the 1-norm times the denominator, which adds up under products."""
    coefficients = poly.coeffs()
    denominator = flint.fmpq_poly(coefficients).denom()
    norm = (sum(map(abs, coefficients)) * denominator).p
    return (norm - 1).bit_length() + (denominator - 1).bit_length()


def digits(poly: Poly) -> float:
    """About how many digits the longest number has. This too adds up under products."""
    return log10(int(max(max(abs(number.p), number.q) for number in poly.coeffs())))


def _bytes(terms: int, bits: int, poly: Poly) -> int:
    return terms * (8 + poly.context().nvars() + bits // 8)


def _monomials(degrees: list[int], total_degree: int) -> int:
    used = [degree + 1 for degree in degrees if degree]
    return min(prod(used), comb(total_degree + len(used), len(used)))


def product_bytes(left: Poly, right: Poly) -> int:
    """A bound on the size of a product of nonzero polynomials, or its work if that is more."""
    pairs = len(left) * len(right)
    degrees = [int(a + b) for a, b in zip(left.degrees(), right.degrees(), strict=True)]
    terms = min(pairs, _monomials(degrees, int(left.total_degree() + right.total_degree())))
    return max(_bytes(terms, _bits(left) + _bits(right), left), pairs // 4)


def power_bytes(base: Poly, exponent: int) -> int:
    """The same for a power of a nonzero polynomial."""
    degrees = [int(degree) * exponent for degree in base.degrees()]
    terms = _monomials(degrees, int(base.total_degree()) * exponent)
    # With both arguments this large, the binomial is past every limit and slow to compute.
    if min(exponent, len(base) - 1) < 64:
        terms = min(terms, comb(exponent + len(base) - 1, len(base) - 1))
    return max(_bytes(terms, _bits(base) * exponent, base), terms * len(base) // 4)
