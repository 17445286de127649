"""Greatest common divisors of polynomials in several unknowns over a field.

FLINT has them over Q and modulo a prime. Here they are taken modulo primes at which the field
splits, once for each of its images, and the lifted result is verified by division. Where
parameters and algebraic numbers meet, a sequence of pseudo-remainders takes over.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import islice
from operator import add

from flint import nmod_mat, nmod_mpoly, nmod_mpoly_ctx, nmod_poly

from eigenvariety.arithmetic.fields.field import Field
from eigenvariety.arithmetic.modular import chinese_remainder, primes, rational_from_residue
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import coefficients_in, content, pseudo_remainder
from eigenvariety.polynomials.terms import Exponents, collect, degree_in

MAX_PRIMES_TRIED = 9300
Image = dict[int, int]  # a value for the variable at each place


def _modulo(poly: Poly, prime: int) -> nmod_mpoly:
    terms = {m: int(c.p) * pow(int(c.q), -1, prime) % prime for m, c in poly.terms()}
    return nmod_mpoly_ctx.get(poly.context().names(), modulus=prime, ordering="lex").from_dict(
        terms
    )


def _images(relations: dict[int, Poly], prime: int) -> list[Image] | None:
    """Every solution of the relations modulo a prime, or None if some are missing."""
    images: list[Image] = [{}]
    for place, relation in relations.items():
        modular, extended = _modulo(relation, prime), []
        degree = degree_in(relation, [place])
        for image in images:
            terms = {m[place]: c for m, c in modular.subs(image).terms()}
            roots = nmod_poly([terms.get(k, 0) for k in range(degree + 1)], prime).roots()
            if len(roots) < degree:
                return None
            extended += [{**image, place: int(root)} for root, _ in roots]
        images = extended
    return images


def _split_primes(field: Field, basis: Sequence[Poly]) -> Iterator[tuple[int, list[Image]]]:
    relations = {place: r for place, r in field.steps() if degree_in(basis[-1], [place]) > 0}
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
    return {
        tuple(map(add, monomial, element.monomial(0))): int(solution[row, column])
        for row, element in enumerate(basis)
        for column, monomial in enumerate(monomials)
    }


def gcd(field: Field, first: Poly, second: Poly) -> Poly:
    """The monic gcd of two reduced polynomials, not both zero."""
    if not first or not second:
        return field.monic(first + second)
    if field.is_number(first) or field.is_number(second):
        return field.one
    if field.is_rational(first) and field.is_rational(second):
        return field.monic(first.gcd(second))
    return (_gcd_by_remainders if field.parameters else _modular_gcd)(field, first, second)


def _gcd_by_remainders(field: Field, first: Poly, second: Poly) -> Poly:
    """The primitive remainder sequence in one unknown, with recursion for the contents."""
    if field.is_number(field.rationalise(first)[1].gcd(field.rationalise(second)[1])):
        return field.one
    place = next(p for p in field.unknown_places if degree_in(first, [p]) > 0)
    shared = gcd_of(field, coefficients_in(first, place) + coefficients_in(second, place))
    while second:
        second = field.monic(without_content(field, second, [place]))
        first, second = second, pseudo_remainder(first, second, place, field.reduce)
    return field.monic(field.reduce(first * shared))


def univariate_gcd(field: Field, first: Poly, second: Poly) -> Poly:
    """Euclid's algorithm, for polynomials in one unknown without parameters, not both zero."""
    first, second = field.reduce(first), field.reduce(second)
    while second:
        second = field.monic(second)
        first, second = second, field.reduce(first % second)
    return field.monic(first)


def _modular_gcd(field: Field, first: Poly, second: Poly) -> Poly:
    split = len(field.unknown_places)
    pair = [poly / content([poly]) for poly in (first, second)]
    leading = [poly.monoms()[0][:split] for poly in pair]
    basis = field.basis(*pair)
    residues: dict[Exponents, int] = {}
    modulus, least = 1, None
    for prime, images in _split_primes(field, basis):
        modular = [_modulo(poly, prime) for poly in pair]
        gcds = []
        for image in images:
            a, b = (poly.subs(image) for poly in modular)
            if not a or not b or [p.monoms()[0][:split] for p in (a, b)] != leading:
                break
            gcds.append(a.gcd(b))
            if gcds[-1].is_one():
                return field.one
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
        lifted = field.ring.from_dict(
            {m: rational_from_residue(r, modulus) for m, r in residues.items()}
        )
        if all(field.divide(poly, lifted) is not None for poly in pair):
            return lifted
    raise AssertionError("unreachable")


def gcd_of(field: Field, polys: Iterable[Poly]) -> Poly:
    """The monic gcd of any number of reduced polynomials, not all zero."""
    shortest_first = sorted((poly for poly in polys if poly), key=len)
    return field.monic(reduce(lambda a, b: gcd(field, a, b), shortest_first))


def without_content(field: Field, poly: Poly, places: Sequence[int]) -> Poly:
    """A polynomial without its factors in which none of the unknowns at these places occurs."""
    return field.quotient(poly, gcd_of(field, collect(poly, places).values()))


def repeated_part(field: Field, poly: Poly) -> Poly:
    """The product of the irreducible factors, each to one power less."""
    return gcd_of(field, [poly, *map(poly.derivative, field.unknown_places)])
