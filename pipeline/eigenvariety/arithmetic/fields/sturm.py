"""Where the roots of a real polynomial lie, by Sturm sequences with exact signs.

See Gantmacher, The Theory of Matrices, chapter XV: Cauchy indices and the Routh-Hurwitz problem.
"""

from itertools import pairwise
from typing import NamedTuple

from eigenvariety.arithmetic.fields.field import SCRATCH
from eigenvariety.arithmetic.fields.tower import Tower
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import substitute
from eigenvariety.polynomials.terms import degree_in


class RootCount(NamedTuple):
    """With multiplicities: the roots left of, on and right of the imaginary axis; the real ones."""

    left: int
    imaginary: int
    right: int
    real: int


def count_roots(tower: Tower, poly: Poly) -> RootCount:
    """For a nonzero real polynomial in the scratch variable."""
    degree = degree_in(poly, [SCRATCH])
    # Along the axis, p(iy)/i^n = A + iB, and its argument turns by π for each root on the left.
    turned = substitute(poly, {SCRATCH: tower.imaginary * tower.scratch})
    index, common = _cauchy_index(
        tower, *tower.real_and_imaginary(tower.reduce(turned * (-tower.imaginary) ** degree))
    )
    # The common factor holds the roots on the axis, and the pairs that mirror each other in it.
    on_axis = _real_roots(tower, common)
    right = (degree - on_axis + index) // 2
    return RootCount(degree - on_axis - right, on_axis, right, _real_roots(tower, poly))


def _real_roots(tower: Tower, poly: Poly) -> int:
    count = 0
    while not tower.is_number(poly):
        distinct, poly = _cauchy_index(tower, poly, poly.derivative(SCRATCH))
        count += distinct
    return count


def _cauchy_index(tower: Tower, denominator: Poly, numerator: Poly) -> tuple[int, Poly]:
    """The index of the quotient over the whole real line, and the gcd of its two parts."""
    sequence = [denominator]
    while numerator:
        remainder = tower.reduce(sequence[-1] % tower.monic(numerator))
        sequence.append(numerator)
        numerator = -remainder
    above = [tower.sign(tower.leading_number(poly)) for poly in sequence]
    below = [s * (-1) ** degree_in(p, [SCRATCH]) for s, p in zip(above, sequence, strict=True)]
    changes = [sum(a != b for a, b in pairwise(signs)) for signs in (below, above)]
    return changes[0] - changes[1], sequence[-1]
