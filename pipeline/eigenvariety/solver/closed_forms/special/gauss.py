"""φ'' + I(z) φ = 0 with regular singular points at 0, 1 and infinity: Kummer's solutions."""

from dataclasses import replace

from flint import fmpq, fmpq_poly

from eigenvariety.arithmetic.fields import Fraction, square_root
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.closed_forms.special.charts import Chart, sign_of
from eigenvariety.solver.closed_forms.special.functions import (
    Basis,
    Function,
    Logarithmic,
    Series,
    integer,
    terminates,
)
from eigenvariety.solver.plane import Z

MAX_LOGARITHMIC_TERMS = 200


def gauss_basis(invariant: Fraction, chart: Chart) -> Basis | None:
    """Two independent solutions whose cuts the path of z does not cross.

    The solutions that belong to the larger exponents always exist. By Gauss's connection formula
    two of them are dependent only if a series terminates, and by Fuchs's relation that cannot
    make all three dependent. The solution about 1 has its cut at negative z: a real z may run
    along it, but the unit circle would cross it.
    """
    field = invariant.field
    z = Fraction(field, field.scratch)
    top = invariant * (z * (z - 1)) ** 2
    if not field.is_number(top.denominator) or degree_in(top.numerator, [Z]) > 2:
        return None
    c0, c1, c2 = top.coefficients_in(Z, 3)
    # The differences of the exponents at 0, 1 and infinity.
    m, k, n = (square_root(1 - 4 * c) for c in (c0, c0 + c1 + c2, c2))
    a, b = (1 + m + k + n) / 2, (1 + m + k - n) / 2

    def basis(first: Function, second: Function, fractional: Fraction, gap: Fraction = k) -> Basis:
        gauge = ((1 + m) / z + (1 + gap) / (z - 1)) / 2 + first.power / z
        pair = replace(first, power=z * 0), replace(second, power=second.power - first.power)
        return Basis("hypergeometric functions", gauge, pair, fractional=fractional)

    zero = Series(z * 0, (a, b), (1 + m,), z)
    if (whole := integer(m)) is None:
        return basis(zero, Series(-m, (a - m, b - m), (1 - m,), z), m)
    one = Series(z * 0, (a, b), (1 + k,), 1 - z)
    infinity = Series(-a, (a, a - m), (1 + n,), 1 / z)
    near, far, last = (zero, one, b), (zero, infinity, a - k), (one, infinity, a - m)
    options = [far]
    if field.is_surely_real(chart.rate.numerator):
        options = [far, near, last] if sign_of(chart.start) == -1 else [near, far, last]
    for first, second, parameter in options:
        if not terminates(parameter):
            return basis(first, second, parameter)
    # On the circle the exponents at 0 and at infinity are conjugate, so m = n.
    degree = integer(k - a)
    if m != n or degree is None or degree + 2 * whole >= MAX_LOGARITHMIC_TERMS:
        return None
    polynomial = Series(z * 0, (a - k, b - k), (1 + m,), z)
    return basis(polynomial, Logarithmic(z * 0, _frobenius(degree, whole)), a - k, -k)


def _frobenius(n: int, m: int) -> tuple[tuple[int, fmpq, fmpq], ...]:
    """The terms of the second solution beside the polynomial 2F1(-n, -n - m; 1 + m; z).

    That is the derivative at ε = 0 of the series in z^(k + ε), which is finite here.
    """
    terms = {0: (fmpq(1), fmpq(0))}
    for k in (*range(1, n + m + 1), *range(-1, -m - 1, -1)):
        known = k - 1 if k > 0 else k + 1
        index = fmpq_poly([min(k, known), 1])
        ratio = (index - n) * (index - n - m), (index + 1 + m) * (index + 1)
        top, bottom = ratio if k > 0 else ratio[::-1]
        top *= fmpq_poly(list(terms[known]))
        value = top[0] / bottom[0]
        terms[k] = value, (top[1] - value * bottom[1]) / bottom[0]
    return tuple((k, *terms[k]) for k in sorted(terms))
