"""Division by a list of polynomials, and what it shows about a claimed Gröbner basis."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from operator import getitem, mul

from flint import fmpz_poly

from eigenvariety.polynomials import Poly

# A monomial is held as an integer with a field of bits for each variable, in which exponent e
# sets the lowest e bits. So `a | b` is the lcm, `a & b` the gcd, and a divides b if `a | b == b`.
MAX_EXPONENT = 48
# Then no S-polynomial, and no remainder of one, overflows a field.
MAX_DEGREE = MAX_EXPONENT // 2


@cache
def _fields(variable_count: int) -> list[list[int]]:
    ones = [(1 << min(exponent, MAX_EXPONENT)) - 1 for exponent in range(4 * MAX_EXPONENT)]
    return [[bits << MAX_EXPONENT * k for bits in ones] for k in range(variable_count)]


def lead(poly: Poly) -> int:
    exponents = poly.monomial(0)
    return sum(map(getitem, _fields(len(exponents)), exponents))


def minimal(monomials: Iterable[int]) -> list[int]:
    kept: list[int] = []
    for m in sorted(set(monomials), key=int.bit_count):
        if all(k | m != m for k in kept):
            kept.append(m)
    return kept


def by_lead(polys: Iterable[Poly]) -> dict[int, Poly]:
    return {lead(poly): poly for poly in polys}


def remainder(f: Poly, divisors: dict[int, Poly]) -> Poly:
    """Divide until f is zero, or its leading monomial is a multiple of no divisor's."""
    while f:
        m = lead(f)
        for k in divisors:
            if k | m == m:
                f %= divisors[k]
                break
        else:
            break
    return f


def s_polynomials(basis: Sequence[Poly]) -> Iterator[Poly]:
    """Enough S-polynomials for Buchberger's criterion, for a monic basis.

    By Schreyer's theorem it is enough to pair each element with the earlier ones that give a
    minimal lcm. Pairs with coprime leading monomials always reduce to zero.
    """
    leads = [lead(g) for g in basis]
    terms = [g.context().term(exp_vec=g.monomial(0)) for g in basis]
    for j, g in enumerate(basis):
        partners = {leads[i] | leads[j]: i for i in reversed(range(j))}
        for i in (partners[m] for m in minimal(partners)):
            if leads[i] & leads[j]:
                common = terms[i].gcd(terms[j])
                yield terms[j] / common * basis[i] - terms[i] / common * g


def basis_fault(
    generators: Sequence[Poly], basis: Sequence[Poly], weights: Sequence[Sequence[int]] = ()
) -> str | None:
    """None if the generators are minimal and the basis is a Gröbner basis of their ideal.

    All must be homogeneous, and the basis must have minimal leads. In each degree, the generators
    and the S-polynomials of lower degrees are divided by the basis elements accepted so far. The
    remainders must account for the elements of this degree, no more and no fewer.

    With `weights`, the degrees are split further, and each is left once its elements are
    accounted for. That is much quicker, but shows only that the basis lies in the ideal.
    """
    blocks: dict[tuple, tuple[list, list, list]] = defaultdict(lambda: ([], [], []))
    for kind, polys in enumerate((filter(None, s_polynomials(basis)), generators, basis)):
        for index, f in enumerate(polys):
            finer = (sum(map(mul, row, f.monomial(0))) for row in weights)
            blocks[f.total_degree(), *finer][kind].append((index, f))
    accepted: dict[int, Poly] = {}
    for (degree, *_), (pairs, given, claimed) in sorted(blocks.items()):
        found = dict(accepted)
        for _, f in pairs:
            if weights and len(found) == len(accepted) + len(claimed):
                break
            if f := remainder(f, found):
                found[lead(f)] = f
        for index, f in given:
            if not (f := remainder(f, found)):
                return f"generators[{index}] follows from the other generators"
            found[lead(f)] = f
        for index, g in claimed:
            if remainder(g, found):
                return f"groebner[{index}] does not follow from the generators"
            accepted[lead(g)] = g
        if accepted.keys() != found.keys():
            return f"groebner lacks an element of degree {degree} that the generators imply"
    return None


def dimension_and_degree(basis: Sequence[Poly], variable_count: int) -> tuple[int, int]:
    """Read from the Hilbert series of the leading monomials of a Gröbner basis."""
    numerator, dimension = _hilbert_numerator(minimal(map(lead, basis))), variable_count
    if not numerator:
        return -1, 0
    while numerator(1) == 0:
        numerator, dimension = numerator // fmpz_poly([1, -1]), dimension - 1
    return dimension, int(numerator(1))


def _hilbert_numerator(monomials: list[int]) -> fmpz_poly:
    """Split on a shared variable v: the numerator of I is that of I + (v), plus t times I : v."""
    t, product = fmpz_poly([0, 1]), fmpz_poly([1])
    starts = range(0, max(monomials, default=0).bit_length(), MAX_EXPONENT)
    uses = Counter(k for m in monomials for k in starts if m >> k & 1).most_common(1)
    if not uses or uses[0][1] == 1:
        for m in monomials:
            product *= 1 - t ** m.bit_count()
        return product
    field = ((1 << MAX_EXPONENT) - 1) << uses[0][0]
    quotient = minimal(m & ~field | (m & field) >> 1 & field for m in monomials)
    without = [m for m in monomials if not m & field]
    return (1 - t) * _hilbert_numerator(without) + t * _hilbert_numerator(quotient)
