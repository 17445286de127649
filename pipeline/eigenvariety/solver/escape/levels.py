"""A first integral with bounded level sets keeps every orbit bounded, in any dimension.

Give x_i the weight 1/d_i, where x_i^d_i is its highest pure power in H. If no term of H weighs
more than 1, and those of weight 1 make a positive definite form, then H tends to infinity.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from operator import add

from flint import fmpq
from sympy import Rational
from sympy.solvers.simplex import InfeasibleLPError, linprog

from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly, convert
from eigenvariety.polynomials.operations import dot
from eigenvariety.polynomials.terms import Exponents
from eigenvariety.solver.eigenfunctions import Spectrum

Terms = Mapping[Exponents, Fraction]


def polynomial_integrals(spectrum: Spectrum) -> list[Poly]:
    """The polynomial first integrals that the search found, by real and imaginary parts."""
    field = spectrum.field
    rational = (integral for integral in spectrum.first_integrals if integral.is_rational)
    found = [h.numerator for h in rational if field.is_number(h.denominator)]
    found += [invariant.polynomial for invariant in spectrum.invariants if not invariant.cofactor]
    return [part for h in found for part in field.real_and_imaginary(field.monic(h)) if part]


def has_bounded_levels(system: System, integrals: Sequence[Poly]) -> bool:
    """Whether one of these, or a combination, is conserved and is proved to tend to infinity."""
    own = list(filter(system.coefficients.is_in_base, integrals))
    return any(
        not system.derivative(h) and tends_to_infinity(_terms(system, h), system.dimension)
        for h in _candidates(system, own)
    )


def _terms(system: System, poly: Poly) -> Terms:
    field = system.coefficients.base()  # It is embedded, whatever was adjoined since.
    terms = system.coefficients_of(poly).items()
    return {e: Fraction(field, convert(c, field.ring)) for e, c in terms}


def _about(number: Fraction | None) -> Rational:
    """A rational near a number, and equal to it if it is one."""
    if number and (value := number.rational()) is not None:
        return Rational(str(value))
    return Rational(str(number.ball().real.mid().fmpq())) if number else Rational(0)


def _highest_powers(terms: Sequence[Exponents], dimension: int) -> list[Exponents]:
    """The highest pure power of each variable that has one."""
    powers = ([e for e in terms if 0 < e[k] == sum(e)] for k in range(dimension))
    return [max(found) for found in powers if found]


def _candidates(system: System, integrals: Sequence[Poly]) -> Iterator[Poly]:
    """Each with both signs; then, by degree, a combination whose highest powers are positive.

    A linear one is squared first.
    """
    integrals = [
        system.coefficients.reduce(h * h) if system.degree_of(h) == 1 else h for h in integrals
    ]
    yield from (sign * h for h in integrals for sign in (1, -1))
    for degree in sorted({system.degree_of(h) for h in integrals}):
        polys = [sign * h for h in integrals if system.degree_of(h) <= degree for sign in (1, -1)]
        tables = [_terms(system, h) for h in polys]
        powers = _highest_powers([e for table in tables for e in table], system.dimension)
        if len(powers) < system.dimension:
            continue
        rows = [[-_about(table.get(e)) for table in tables] for e in powers]
        try:
            _, weights = linprog([1] * len(polys), rows, [-1] * len(rows))
        except InfeasibleLPError:
            continue
        yield dot(polys, (fmpq(weight.p, weight.q) for weight in map(Rational, weights)))


def tends_to_infinity(terms: Terms, dimension: int) -> bool:
    """A sufficient test, by a Gram matrix of the leading form. It is sharp for quadratics."""
    powers = _highest_powers(list(terms), dimension)
    if len(powers) < dimension:
        return False
    weights = {e: sum(fmpq(k, sum(p)) for k, p in zip(e, powers, strict=True)) for e in terms}
    if max(weights.values()) > 1:
        return False
    leading = {e: c for e, c in terms.items() if weights[e] == 1}
    # A pure power is no product of two other monomials here, so it has to be among the squares.
    squares = [e for e, c in leading.items() if c.sign() > 0 and not any(k % 2 for k in e)]
    roots = [tuple(k // 2 for k in e) for e in squares]
    pairs = combinations(range(len(roots)), 2)
    places = {tuple(map(add, roots[i], roots[j])): (i, j) for i, j in pairs}
    places |= {e: (k, k) for k, e in enumerate(squares)}
    if not set(leading) <= set(places):
        return False
    zero = 0 * next(iter(leading.values()))
    gram = [[zero] * len(roots) for _ in roots]
    for e, (i, j) in places.items():
        gram[i][j] += leading.get(e, 0)
        gram[j][i] += leading.get(e, 0)
    return _is_positive_definite(gram)


def _is_positive_definite(rows: Sequence[Sequence[Fraction]]) -> bool:
    """By Sylvester's criterion: every pivot of Gauss's elimination is positive."""
    while rows:
        (pivot, *top), *others = rows
        if pivot.sign() <= 0:
            return False
        rows = [
            [a - first * b / pivot for a, b in zip(row, top, strict=True)] for first, *row in others
        ]
    return True
