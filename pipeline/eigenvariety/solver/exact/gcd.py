"""Greatest common divisors of polynomials in several unknowns over a number field.

FLINT has them over Q and modulo a prime. Here they are taken modulo primes at which the field
splits, once for each of its images, and the lifted result is verified by division.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import islice

from flint import nmod_mat, nmod_mpoly, nmod_mpoly_ctx, nmod_poly

from eigenvariety.arithmetic.modular import chinese_remainder, primes, rational_from_residue
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials import Poly
from eigenvariety.solver.exact.field import Field
from eigenvariety.solver.exact.ring import (
    GENERATORS,
    IMAGINARY,
    INDEX,
    NAMES,
    ONE,
    RING,
    UNKNOWNS,
    Exponents,
    collect,
    content,
    degree_in,
    is_number,
    is_rational_poly,
)

MAX_PRIMES_TRIED = 9300
Image = dict[str, int]


def _modulo(poly: Poly, prime: int) -> nmod_mpoly:
    terms = {m: int(c.p) * pow(int(c.q), -1, prime) % prime for m, c in poly.terms()}
    return nmod_mpoly_ctx.get(NAMES, modulus=prime, ordering="lex").from_dict(terms)


def _images(relations: dict[str, Poly], prime: int) -> list[Image] | None:
    """Every solution of the relations modulo a prime, or None if some are missing."""
    images: list[Image] = [{}]
    for name, relation in relations.items():
        modular, extended = _modulo(relation, prime), []
        degree = degree_in(relation, name)
        for image in images:
            terms = {m[INDEX[name]]: c for m, c in modular.subs(image).terms()}
            roots = nmod_poly([terms.get(k, 0) for k in range(degree + 1)], prime).roots()
            if len(roots) < degree:
                return None
            extended += [{**image, name: int(root)} for root, _ in roots]
        images = extended
    return images


def _split_primes(field: Field, basis: Sequence[Poly]) -> Iterator[tuple[int, list[Image]]]:
    relations = {"i": IMAGINARY**2 + 1, **dict(zip(GENERATORS, field.relations, strict=False))}
    relations = {name: r for name, r in relations.items() if degree_in(basis[-1], name) > 0}
    denominators = content(relations.values()).q
    for prime in islice(primes(2**62 + 1, step=4), MAX_PRIMES_TRIED):
        if denominators % prime and (images := _images(relations, prime)):
            yield prime, images
    raise LimitReached("the algebraic numbers are too large to cancel common factors over")


def _interpolate(
    gcds: Sequence[nmod_mpoly], basis: Sequence[Poly], images: Sequence[Image], prime: int
) -> dict[Exponents, int]:
    """The one polynomial in unknowns and generators that has the given images."""
    elements = [_modulo(element, prime) for element in basis]
    values = [[int(sum(e.subs(image).coeffs())) for e in elements] for image in images]
    tables = [g.to_dict() for g in gcds]
    monomials = sorted({monomial for table in tables for monomial in table})
    targets = nmod_mat([[table.get(m, 0) for m in monomials] for table in tables], prime)
    solution = nmod_mat(values, prime).solve(targets)
    split = len(UNKNOWNS)
    return {
        (*monomial[:split], *element.monoms()[0][split:]): int(solution[row, column])
        for row, element in enumerate(basis)
        for column, monomial in enumerate(monomials)
    }


def gcd(field: Field, first: Poly, second: Poly) -> Poly:
    """The monic gcd of two reduced polynomials, not both zero."""
    if not first or not second:
        return field.monic(first + second)
    if is_number(first) or is_number(second):
        return ONE
    if is_rational_poly(first) and is_rational_poly(second):
        return first.gcd(second)
    pair = [poly / content([poly]) for poly in (first, second)]
    leading = [poly.monoms()[0][: len(UNKNOWNS)] for poly in pair]
    basis = field.basis(*pair)
    residues: dict[Exponents, int] = {}
    modulus, least = 1, None
    for prime, images in _split_primes(field, basis):
        modular = [_modulo(poly, prime) for poly in pair]
        gcds = []
        for image in images:
            a, b = (poly.subs(image) for poly in modular)
            if not a or not b or [p.monoms()[0][: len(UNKNOWNS)] for p in (a, b)] != leading:
                break
            gcds.append(a.gcd(b))
            if gcds[-1].is_one():
                return ONE
        tops = {g.monoms()[0] for g in gcds}
        if len(gcds) < len(images) or len(tops) > 1 or (least and min(tops) > least):
            continue
        if min(tops) != least:  # the primes so far were unlucky
            residues, modulus, least = {}, 1, min(tops)
        latest = _interpolate(gcds, basis, images, prime)
        for monomial in {*residues, *latest}:
            old, new = residues.get(monomial, 0), latest.get(monomial, 0)
            residues[monomial] = chinese_remainder(old, modulus, new, prime)
        modulus *= prime
        lifted = RING.from_dict({m: rational_from_residue(r, modulus) for m, r in residues.items()})
        if all(field.divide(poly, lifted) is not None for poly in pair):
            return lifted
    raise AssertionError("unreachable")


def gcd_of(field: Field, polys: Iterable[Poly]) -> Poly:
    """The monic gcd of any number of reduced polynomials, not all zero."""
    shortest_first = sorted((poly for poly in polys if poly), key=len)
    return field.monic(reduce(lambda a, b: gcd(field, a, b), shortest_first))


def without_content(field: Field, poly: Poly, names: Sequence[str]) -> Poly:
    """A polynomial without its factors in which none of the named unknowns occurs."""
    return field.quotient(poly, gcd_of(field, collect(poly, names).values()))


def repeated_part(field: Field, poly: Poly) -> Poly:
    """The product of the irreducible factors, each to one power less."""
    return gcd_of(field, [poly, *(poly.derivative(name) for name in UNKNOWNS)])
