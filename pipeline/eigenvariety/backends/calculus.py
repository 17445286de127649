"""Derivatives of a quotient, and coefficients, in rings whose first variables are the state."""

from collections.abc import Sequence

from eigenvariety.polynomials import Poly, ring, variable_names


def gradient(numerator: Poly, denominator: Poly, dimension: int) -> list[Poly]:
    """The gradient of the quotient, times the square of the denominator."""
    return [
        denominator * numerator.derivative(i) - numerator * denominator.derivative(i)
        for i in range(dimension)
    ]


def residual(field: Sequence[Poly], eigenvalue: Poly, numerator: Poly, denominator: Poly) -> Poly:
    """A polynomial that is zero exactly when the quotient obeys φ' = λφ along the field."""
    slopes = gradient(numerator, denominator, len(field))
    along = (slope * rate for slope, rate in zip(slopes, field, strict=True))
    return sum(along, -eigenvalue * numerator * denominator)


def coefficients(polynomial: Poly, dimension: int) -> list[Poly]:
    """The nonzero coefficients of the monomials in the state, in the ring of the rest."""
    rest = ring(variable_names(polynomial.context())[dimension:])
    groups: dict[tuple[int, ...], dict[tuple[int, ...], object]] = {}
    for exponents, coefficient in polynomial.terms():
        groups.setdefault(exponents[:dimension], {})[exponents[dimension:]] = coefficient
    return [rest.from_dict(groups[monomial]) for monomial in sorted(groups)]
