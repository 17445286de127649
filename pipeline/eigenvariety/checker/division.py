"""Division by a list of polynomials, and what it shows about a claimed Gröbner basis."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, reduce
from itertools import chain, islice
from operator import mod, mul, sub

from flint import fmpz_mat, fmpz_poly

from eigenvariety.checker.reading import Poly

MAX_S_POLYNOMIALS = 5000


@cache
def _bits(exponent: int, variable_count: int) -> int:
    return sum(1 << variable_count * k for k in range(exponent))


def lead(poly: Poly) -> int:
    """The leading monomial, with a bit for each power of a variable that divides it.

    So `a | b` is the lcm, `a & b` the gcd, and a divides b if `a | b == b`.
    """
    exponents = poly.monomial(0)
    return sum(_bits(int(e), len(exponents)) << k for k, e in enumerate(exponents) if e)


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


def normal_form(f: Poly, divisors: Sequence[Poly]) -> Poly:
    """Divide until no term of f is a multiple of a divisor's leading monomial."""
    while (rest := reduce(mod, divisors, f)) != f:
        f = rest
    return f


def s_polynomials(basis: Sequence[Poly]) -> Iterator[Poly]:
    """Enough S-polynomials for Buchberger's criterion, for a monic basis that may be growing.

    By Schreyer's theorem it is enough to pair each element with the earlier ones that give a
    minimal lcm. Pairs with coprime leading monomials always reduce to zero.
    """
    leads, terms = [], []
    for j, g in enumerate(basis):
        leads.append(lead(g))
        terms.append(g.context().term(exp_vec=g.monomial(0)))
        partners = {leads[i] | leads[j]: i for i in reversed(range(j))}
        for i in (partners[m] for m in minimal(partners)):
            if leads[i] & leads[j]:
                common = terms[i].gcd(terms[j])
                yield terms[j] / common * basis[i] - terms[i] / common * g


def is_groebner(basis: Sequence[Poly]) -> bool:
    divisors = by_lead(basis)
    return not any(remainder(pair, divisors) for pair in s_polynomials(basis))


def completed(generators: Sequence[Poly]) -> list[Poly]:
    """Members of the ideal: a Gröbner basis, unless Buchberger's algorithm passes its limit."""
    basis: list[Poly] = []
    pairs = chain(sorted(generators, key=Poly.total_degree), s_polynomials(basis))
    for pair in islice(pairs, MAX_S_POLYNOMIALS):
        if rest := normal_form(pair, basis):
            basis.append(rest / rest.leading_coefficient())
    return basis


def generates(generators: Sequence[Poly], targets: Sequence[Poly]) -> bool | None:
    """Whether the targets lie in the ideal, by Buchberger's algorithm; None past its limit."""
    basis = [g / g.leading_coefficient() for g in generators]
    divisors, pairs = by_lead(basis), s_polynomials(basis)
    targets = [f for f in targets if f and f / f.leading_coefficient() not in basis]
    targets = [f for f in targets if remainder(f, divisors)]
    # Of several generators with one lead, only one divides at first.
    for pair in islice(chain(basis[:], pairs), MAX_S_POLYNOMIALS if targets else 0):
        if rest := remainder(pair, divisors):
            basis.append(divisors.setdefault(lead(rest), rest / rest.leading_coefficient()))
            if not (targets := [f for f in targets if remainder(f, divisors)]):
                break
    return not targets or (False if next(pairs, None) is None else None)


def gradings(polys: Sequence[Poly]) -> list[list[int]]:
    """Weights that span every grading in which all the polynomials are homogeneous."""
    steps = {tuple(map(sub, m, poly.monomial(0))) for poly in polys for m in poly.monoms()}
    kernel, nullity = fmpz_mat(sorted(map(list, steps))).nullspace()
    return [list(map(int, row)) for row in kernel.transpose().tolist()[:nullity]]


def graded_fault(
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
            finer = (sum(map(mul, row, map(int, f.monomial(0)))) for row in weights)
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
    numerator = _hilbert_numerator(minimal(map(lead, basis)), variable_count)
    dimension = variable_count if numerator else -1
    while numerator and numerator(1) == 0:
        numerator, dimension = numerator // fmpz_poly([1, -1]), dimension - 1
    return dimension, int(numerator(1))


def _hilbert_numerator(monomials: list[int], count: int) -> fmpz_poly:
    """Split on a shared variable v: the numerator of I is that of I + (v), plus t times I : v."""
    t, product = fmpz_poly([0, 1]), fmpz_poly([1])
    uses = Counter(k for m in monomials for k in range(count) if m >> k & 1).most_common(1)
    if not uses or uses[0][1] == 1:
        for m in monomials:
            product *= 1 - t ** m.bit_count()
        return product
    powers = _bits(max(monomials).bit_length() // count + 1, count) << uses[0][0]
    quotient = minimal(m & ~powers | (m & powers) >> count for m in monomials)
    without = [m for m in monomials if not m & powers]
    return (1 - t) * _hilbert_numerator(without, count) + t * _hilbert_numerator(quotient, count)
