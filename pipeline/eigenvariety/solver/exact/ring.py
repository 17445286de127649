"""The one FLINT ring that holds every number and polynomial of a planar problem.

An algebraic number is a polynomial in the generators of a field (see field.py), so that all
arithmetic stays inside FLINT. The order is lex, with the generators last.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly, fmpz

from eigenvariety.polynomials import Poly

# z is scratch; x0 and y0 are a symbolic initial point; e1 to e4 stand for exponentials.
UNKNOWNS = ("z", "x", "y", "x0", "y0", "t", "e1", "e2", "e3", "e4")
MAX_GENERATORS = 9
GENERATORS = tuple(f"g{k}" for k in range(1, MAX_GENERATORS + 1))
NAMES = (*UNKNOWNS, *reversed(GENERATORS), "i")
INDEX = {name: k for k, name in enumerate(NAMES)}
RING = fmpq_mpoly_ctx.get(NAMES, "lex")
VARIABLES = dict(zip(NAMES, RING.gens(), strict=True))
Z, X, Y, X0, Y0, T, IMAGINARY = (VARIABLES[name] for name in ("z", "x", "y", "x0", "y0", "t", "i"))
ZERO, ONE = RING.constant(0), RING.constant(1)

Exponents = tuple[int, ...]


def degree_in(poly: Poly, name: str) -> int:
    """The degree in one variable; -1 for zero."""
    return int(poly.degrees()[INDEX[name]])


def is_number(poly: Poly) -> bool:
    """Whether only generators occur."""
    return max(poly.degrees()[: len(UNKNOWNS)]) <= 0


def is_rational_poly(poly: Poly) -> bool:
    """Whether no generator occurs."""
    return max(poly.degrees()[len(UNKNOWNS) :]) <= 0


def as_rational(poly: Poly) -> fmpq:
    """The value of a constant."""
    return poly.leading_coefficient() if poly else fmpq(0)


def collect(poly: Poly, names: Sequence[str] = UNKNOWNS) -> dict[Exponents, Poly]:
    """The nonzero coefficients with respect to some variables, by their exponents."""
    places = [INDEX[name] for name in names]
    groups: dict[Exponents, dict[Exponents, fmpq]] = defaultdict(dict)
    for monomial, coefficient in poly.terms():
        rest = list(monomial)
        for place in places:
            rest[place] = 0
        groups[tuple(int(monomial[place]) for place in places)][tuple(rest)] = coefficient
    return {exponents: RING.from_dict(terms) for exponents, terms in groups.items()}


def coefficients_in(poly: Poly, name: str, length: int = 0) -> list[Poly]:
    """The coefficients of one variable's powers, ascending, padded to a length."""
    found = collect(poly, [name])
    return [found.get((k,), ZERO) for k in range(max(length, degree_in(poly, name) + 1))]


def plane_degree(poly: Poly) -> int:
    """The total degree in x and y; -1 for zero."""
    x, y = INDEX["x"], INDEX["y"]
    return max((int(monomial[x] + monomial[y]) for monomial in poly.monoms()), default=-1)


def plane_monomials(degree: int) -> list[Poly]:
    """1, x, y, x², xy, y², ... through a degree."""
    return [X ** (total - k) * Y**k for total in range(degree + 1) for k in range(total + 1)]


def substitute(poly: Poly, **values: Poly) -> Poly:
    """Replace variables, all at once. The result is not reduced."""
    return poly.compose(*(values.get(name, variable) for name, variable in VARIABLES.items()))


def dot(first: Iterable[Poly], second: Iterable[Poly]) -> Poly:
    """The sum of products. The result is not reduced."""
    return sum((a * b for a, b in zip(first, second, strict=True)), ZERO)


def from_univariate(poly: fmpq_poly, value: Poly) -> Poly:
    """A polynomial over Q at a value. The result is not reduced."""
    return sum((c * value**k for k, c in enumerate(poly.coeffs()) if c), ZERO)


def to_univariate(poly: Poly, name: str) -> fmpq_poly:
    """A polynomial over Q in one variable, as FLINT's univariate type."""
    return fmpq_poly([as_rational(c) for c in coefficients_in(poly, name)])


def content(polys: Iterable[Poly]) -> fmpq:
    """The positive rational that leaves coprime integer coefficients when divided out."""
    numerator, denominator = fmpz(0), fmpz(1)
    for poly in polys:
        for coefficient in poly.coeffs():
            numerator, denominator = numerator.gcd(coefficient.p), denominator.lcm(coefficient.q)
    return fmpq(numerator or 1, denominator)


def real_and_imaginary(poly: Poly) -> tuple[Poly, Poly]:
    """The two parts of a reduced polynomial, taking every other variable as real."""
    return poly.subs({"i": 0}), poly.derivative("i")


def conjugate(poly: Poly) -> Poly:
    """The complex conjugate of a reduced polynomial, taking every other variable as real."""
    return poly - 2 * IMAGINARY * poly.derivative("i")
