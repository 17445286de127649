"""Polynomials in x and y whose coefficients depend on parameters; x and y come first in a ring."""

from collections.abc import Sequence

import flint

from eigenvariety.polynomials import Poly, Ring, format_polynomial

EXPONENTS = ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2))
COORDINATES = tuple(f"{letter}{index}" for letter in "ab" for index in range(6))
ORIGIN_COORDINATES = tuple(name for name in COORDINATES if not name.endswith("0"))

Field = tuple[Poly, Poly]


def monomials(ring: Ring) -> list[Poly]:
    """1, x, y, x^2, xy, y^2."""
    x, y = ring.gens()[:2]
    return [x**i * y**j for i, j in EXPONENTS]


def coefficients(poly: Poly) -> dict[tuple[int, int], Poly]:
    """The nonzero coefficient of each monomial x^i y^j."""
    groups: dict[tuple[int, int], dict] = {}
    for exponents, value in poly.terms():
        key = (int(exponents[0]), int(exponents[1]))
        groups.setdefault(key, {})[(0, 0, *exponents[2:])] = value
    return {key: poly.context().from_dict(terms) for key, terms in groups.items()}


def field_vector(field: Sequence[Poly]) -> list[Poly]:
    """The coefficients of a quadratic system, in the order of COORDINATES."""
    zero = 0 * field[0]
    return [found.get(key, zero) for found in map(coefficients, field) for key in EXPONENTS]


def along(field: Sequence[Poly], poly: Poly) -> Poly:
    """The derivative of a polynomial along the flow."""
    return field[0] * poly.derivative(0) + field[1] * poly.derivative(1)


def bracket(first: Sequence[Poly], second: Sequence[Poly]) -> Field:
    """The Lie bracket: how the flow of `first` moves the system `second`."""
    f, g = (along(first, s) - along(second, p) for p, s in zip(first, second, strict=True))
    return f, g


def symmetries(ring: Ring, origin: bool) -> list[Field]:
    """A basis of the Lie algebra of the affine group, or of the linear group if `origin`."""
    one, x, y = monomials(ring)[:3]
    entries = (x, y) if origin else (one, x, y)
    return [field for entry in entries for field in ((entry, 0 * x), (0 * x, entry))]


def gradient(numerator: Poly, denominator: Poly) -> Field:
    """The gradient of a quotient, times the square of its denominator."""
    dx, dy = (
        denominator * numerator.derivative(i) - numerator * denominator.derivative(i)
        for i in (0, 1)
    )
    return dx, dy


def jacobian(first: Sequence[Poly], second: Sequence[Poly]) -> Poly:
    """Zero exactly when two quotients (numerator, denominator) are functionally dependent."""
    (a, b), (c, d) = gradient(*first), gradient(*second)
    return a * d - b * c


def degree(poly: Poly) -> int:
    """The degree in x and y."""
    return max(map(sum, coefficients(poly)), default=-1)


def without_content(vector: Sequence[Poly]) -> list[Poly]:
    """The vector with coprime integer coefficients, and no common factor free of x and y."""
    divisor = 0 * vector[0]
    for poly in vector:
        for coefficient in coefficients(poly).values():
            divisor = divisor.gcd(coefficient)
    if not divisor:
        return list(vector)
    divided = [poly / divisor for poly in vector]
    numbers = [number for poly in divided for number in poly.coeffs()]
    scale = flint.fmpq_poly([number / numbers[0] for number in numbers]).denom() / numbers[0]
    return [scale * poly for poly in divided]


def tangents(field: Sequence[Poly], origin: bool) -> list[list[Poly]]:
    """How a system moves with the unit of time, with the coordinates, and with each parameter."""
    context = field[0].context()
    moves = [field, *(bracket(symmetry, field) for symmetry in symmetries(context, origin))]
    used = [i for i in range(2, context.nvars()) if any(p.degrees()[i] > 0 for p in field)]
    moves += [[p.derivative(i) for p in field] for i in used]
    return [field_vector(move) for move in moves]


def sweep_rank(field: Sequence[Poly], origin: bool) -> int:
    """The rank of the tangents at one fixed point: never more than their general rank."""
    point = [pow(48271, i + 2, 2**31 - 1) for i in range(field[0].context().nvars())]
    rows = [[entry(*point) for entry in row] for row in tangents(field, origin)]
    return int(flint.fmpq_mat(rows).rank())


def curve_kind(poly: Poly) -> str:
    """The affine type over C of the curve, for general values of the parameters."""
    if degree(poly) < 2:
        return "line" if degree(poly) == 1 else "constant"
    c, p, q, pp, pq, qq = field_vector([poly])
    if pq**2 != 4 * pp * qq:
        determinant = 4 * pp * qq * c + pq * p * q - pp * q**2 - qq * p**2 - c * pq**2
        return "hyperbola" if determinant else "crossing lines"
    if 2 * pp * q != pq * p or 2 * qq * p != pq * q:
        return "parabola"
    return "double line" if p**2 == 4 * pp * c and q**2 == 4 * qq * c else "parallel lines"


def symbolic_rank(rows: list[list[Poly]]) -> int:
    """The rank over the rational functions, by Bareiss's elimination with short pivots."""
    rows = list(rows)
    rank, previous = 0, 1
    while entries := [(len(e), i, j) for i, row in enumerate(rows) for j, e in enumerate(row) if e]:
        _, i, j = min(entries)
        top = rows.pop(i)
        rows = [
            [
                (top[j] * entry - row[j] * above) / previous
                for entry, above in zip(row, top, strict=True)
            ]
            for row in rows
        ]
        rank, previous = rank + 1, top[j]
    return rank


def quotient_text(numerator: Poly, denominator: Poly) -> str:
    """The quotient with no more brackets than it needs."""
    if denominator.leading_coefficient() < 0:
        numerator, denominator = -numerator, -denominator
    top, bottom = format_polynomial(numerator), format_polynomial(denominator)
    if bottom == "1":
        return top
    top = f"({top})" if len(numerator) > 1 else top
    return f"{top}/{bottom}" if bottom.isalnum() else f"{top}/({bottom})"
