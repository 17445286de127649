"""Where the roots of a real polynomial in z lie, by Sturm sequences over an embedded field.

See Gantmacher, The Theory of Matrices, chapter XV: Cauchy indices and the Routh-Hurwitz problem.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, pairwise
from typing import NamedTuple

from flint import arb, ctx

from eigenvariety.arithmetic.fields.factoring import degree, squarefree_part
from eigenvariety.arithmetic.fields.field import SCRATCH, Field
from eigenvariety.arithmetic.fields.roots import RealRoot, enclosed_roots, precisions, real_roots
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import (
    coefficients_in,
    pseudo_remainder,
    substitute,
    to_univariate,
)


class RootCount(NamedTuple):
    """With multiplicities: the roots left of, on and right of the imaginary axis; the real ones."""

    left: int
    imaginary: int
    right: int
    real: int


def count_roots(field: Field, poly: Poly) -> RootCount:
    """For a nonzero polynomial."""
    total = degree(poly)
    # Along the axis, p(iy)/i^n = A + iB, and its argument turns by π for each root on the left.
    turned = substitute(poly, {SCRATCH: field.imaginary * field.scratch})
    index, common = _cauchy_index(
        field, *field.real_and_imaginary(field.reduce(turned * (-field.imaginary) ** total))
    )
    # The common factor holds the roots on the axis, and the pairs that mirror each other in it.
    on_axis = _count_real_roots(field, common)
    right = (total - on_axis + index) // 2
    return RootCount(total - on_axis - right, on_axis, right, _count_real_roots(field, poly))


def _count_real_roots(field: Field, poly: Poly) -> int:
    total = 0
    while not field.is_number(poly):
        distinct, poly = _cauchy_index(field, poly, poly.derivative(SCRATCH))
        total += distinct
    return total


def _cauchy_index(field: Field, denominator: Poly, numerator: Poly) -> tuple[int, Poly]:
    """The index of the quotient over the whole real line, and the gcd of its two parts."""
    sequence = [denominator]
    while numerator:
        # A divisor that leads with a positive number keeps the sign of the remainder.
        divisor = field.monic(numerator)
        divisor *= field.sign(field.leading_number(divisor))
        remainder = pseudo_remainder(sequence[-1], divisor, SCRATCH, field.reduce)
        sequence.append(numerator)
        numerator = -remainder
    above = [field.sign(field.leading_number(poly)) for poly in sequence]
    below = [sign * (-1) ** degree(poly) for sign, poly in zip(above, sequence, strict=True)]
    changes = [sum(a != b for a, b in pairwise(signs)) for signs in (below, above)]
    return changes[0] - changes[1], sequence[-1]


@dataclass(frozen=True)
class IsolatedRoot:
    """A real root of a squarefree polynomial over a field, counted from the least."""

    field: Field
    polynomial: Poly
    position: int
    real_roots: int  # how many the polynomial has

    def ball(self) -> arb:
        """An enclosure to about the working precision."""
        coefficients, wanted = coefficients_in(self.polynomial, SCRATCH), ctx.prec
        for bits in precisions(2 * wanted):
            with ctx.workprec(bits):
                roots = enclosed_roots(list(map(self.field.ball, coefficients)), wanted)
            # Each real root's ball meets the axis, so if no other does, those are known.
            if len(real := [r.real for r in roots or () if r.imag.contains(0)]) == self.real_roots:
                break
        return sorted(real, key=arb.mid)[self.position]


def real_roots_over(field: Field, poly: Poly) -> list[tuple[RealRoot | IsolatedRoot, int]]:
    """The real roots of a nonzero polynomial, with their multiplicities."""
    if all(coefficient.is_constant() for coefficient in coefficients_in(poly, SCRATCH)):
        return list(real_roots(to_univariate(poly, SCRATCH)))
    found: list[tuple[RealRoot | IsolatedRoot, int]] = []
    for factor, multiplicity in _squarefree_factors(field, poly):
        number = _count_real_roots(field, factor)
        found += ((IsolatedRoot(field, factor, k, number), multiplicity) for k in range(number))
    return found


def _squarefree_factors(field: Field, poly: Poly) -> Iterator[tuple[Poly, int]]:
    """For each multiplicity, the product of the factors that have it."""
    distinct = squarefree_part(field, poly)
    for multiplicity in count(1):
        if not degree(distinct):
            return
        poly = field.quotient(poly, distinct)
        repeated = squarefree_part(field, poly)
        yield field.quotient(distinct, repeated), multiplicity
        distinct = repeated
