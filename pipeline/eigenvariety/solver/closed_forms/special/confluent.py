"""φ'' + I(z) φ = 0 where z² I = C + B zⁿ + A z²ⁿ: the confluent forms of Gauss's equation.

With A it is Kummer's equation in zⁿ, without A Bessel's, and with C alone Euler's.
"""

from math import gcd

from flint import fmpq

from eigenvariety.arithmetic.fields import Fraction, square_root
from eigenvariety.solver.closed_forms.special.charts import Chart, sign_of
from eigenvariety.solver.closed_forms.special.functions import (
    Basis,
    Equation,
    Logarithmic,
    Named,
    Series,
    integer,
    terminates,
)
from eigenvariety.solver.plane import Z

ELEMENTARY = "a Riccati equation, through an elementary linear one"


def confluent_basis(invariant: Fraction, chart: Chart) -> Basis | None:
    """If z passes 0, the equation must be regular there, and the functions are entire."""
    field = invariant.field
    top = invariant * field.scratch**2
    if not field.is_number(top.denominator):
        return None
    constant, *higher = top.coefficients_in(Z, 1)
    degrees = [k for k, c in enumerate(higher, 1) if c]
    n = gcd(*degrees)
    is_regular = not constant and n != 1
    if len(higher) > 2 * n or (chart.passes_zero and not is_regular):
        return None
    # The exponents at 0 are (1 ± gap)/2. At a regular point, 0 comes first.
    gap = constant - 1 if is_regular else square_root(1 - 4 * constant)
    if not degrees:
        return _euler(gap)
    if not degrees[1:]:
        return _entire(higher[-1], n) if is_regular else _bessel(gap, higher[-1], n)
    return _kummer(gap, higher[n - 1], higher[-1], n, chart)


def _euler(gap: Fraction) -> Basis:
    one, logarithm = ((0, fmpq(0), fmpq(1)),), ((0, fmpq(1), fmpq(0)),)
    pair = Logarithmic(gap * 0, one), Logarithmic(-gap, one if gap else logarithm)
    return Basis(ELEMENTARY, (1 + gap) / 2 / gap.field.scratch, pair, (gap,) if gap else ())


def _named(equation: Equation, order: Fraction, scale: Fraction, n: int) -> tuple[Named, Named]:
    first, second = (Named(order * 0, equation, k, order, scale, n) for k in (False, True))
    return first, second


def _bessel(gap: Fraction, b: Fraction, n: int) -> Basis:
    pair = _named(Equation.BESSEL, gap / n, 4 * b / n**2, n)
    return Basis("Bessel functions", Fraction(b.field, 1, 2 * b.field.scratch), pair, (b,))


def _entire(b: Fraction, n: int) -> Basis:
    """φ'' + b·z^(n - 2)·φ = 0."""
    zero = b * 0
    if n == 2:
        return Basis(ELEMENTARY, zero, _named(Equation.HARMONIC, zero, b, n), (b,))
    if n == 3:
        return Basis("Airy functions", zero, _named(Equation.AIRY, zero, -b, n), (b,))
    argument = -b * b.field.scratch**n / n**2
    even, odd = (Series(zero + k, (), (zero + fmpq(n + 2 * k - 1, n),), argument) for k in (0, 1))
    return Basis("Bessel functions", zero, (even, odd))


def _kummer(gap: Fraction, linear: Fraction, leading: Fraction, n: int, chart: Chart) -> Basis:
    """M(a, b, w) and its partner, for w = scale·zⁿ.

    If b is an integer the partner is U(a, b, w), which is independent unless M is a polynomial.
    With the other sign of the scale, b - a takes the place of a, so one sign always serves.
    """
    z, b = Fraction(gap.field, gap.field.scratch), 1 + gap / n
    scale = square_root(-4 * leading) / n
    is_resonant = integer(b) is not None
    if is_resonant and sign_of(scale * chart.start**n) == -1:
        scale = -scale  # U has its cut at negative w
    a = b / 2 - linear / scale / n**2
    if is_resonant and terminates(a):
        scale, a = -scale, b - a
    w = scale * z**n
    partner = Series(-gap, (a - b + 1,), (2 - b,), w)
    if is_resonant:
        partner = Series(-a * n, (a, a - b + 1), (), (-1 / scale) / z**n)
    return Basis(
        "parabolic cylinder functions" if gap == -1 and n == 2 else "Whittaker functions",
        (1 + gap - w * n) / 2 / z,
        (Series(z * 0, (a,), (b,), w), partner),
        (leading,),
        a if is_resonant else b - 1,
    )
