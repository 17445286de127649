"""The coordinate z in which Riccati's equation u' = q(u) becomes z' = λ z, or z' = c."""

from dataclasses import dataclass

from eigenvariety.arithmetic.fields import Fraction, quadratic_roots
from eigenvariety.solver.plane import Z

SCRATCH_NAME = "scratch variable"


def at(function: Fraction, value: Fraction | int) -> Fraction:
    """A function of the scratch variable, at a value."""
    return function.at({SCRATCH_NAME: value})


def slope(function: Fraction) -> Fraction:
    return function.derivative(SCRATCH_NAME)


def sign_of(number: Fraction) -> int | None:
    """Its sign, if it is known to be a real number."""
    field = number.field
    is_real = field.is_embedded and number.is_number() and field.is_real(number.numerator)
    return number.sign() if is_real else None


@dataclass(frozen=True)
class Chart:
    """z is start·exp(rate·t) or start + rate·t.

    Until u escapes, z stays away from 1 if it ``has_two_roots``, and from 0 unless it
    ``passes_zero``. The functions of z or u are written in the scratch variable.
    """

    u: Fraction  # in z
    z: Fraction | None  # in u, unless that is at rest
    start: Fraction
    rate: Fraction
    is_exponential: bool = False
    has_two_roots: bool = False
    passes_zero: bool = False

    @property
    def velocity(self) -> Fraction:
        return self.rate * self.rate.field.scratch if self.is_exponential else self.rate

    def derivative(self, function: Fraction) -> Fraction:
        """That of a function of z by the time."""
        return slope(function) * self.velocity

    def over_velocity(self, function: Fraction) -> Fraction:
        """The quotient by z'. Dividing in two steps keeps the denominator rational."""
        scaled = function * (1 / self.rate)
        return scaled / self.rate.field.scratch if self.is_exponential else scaled


def chart_of(base: Fraction, start: Fraction, centre: Fraction) -> Chart:
    """For u' = base(u), of degree at most 2. If that is constant, z is 0 at the ``centre``."""
    field = base.field
    z, (c, a, b) = Fraction(field, field.scratch), base.coefficients_in(Z, 3)
    if not at(base, start):
        return Chart(start, None, z * 0, z**0, passes_zero=True)
    if not (a or b):
        return Chart(z + centre, z - centre, start - centre, c, passes_zero=True)
    first, *others = quadratic_roots(field, base.numerator)
    if not b:
        return Chart(z + first, z - first, start - first, a, is_exponential=True)
    if not others:
        return Chart(1 / z + first, 1 / (z - first), 1 / (start - first), -b)
    (second,) = others
    # Keep z off the cut beyond 1; where the choice is free, expand about u = 0 if possible.
    ratio = (start - first) / (start - second)
    if sign_of(ratio - 1) == 1 if sign_of(ratio) == 1 else not second:
        first, second, ratio = second, first, 1 / ratio
    return Chart(
        (second * z - first) / (z - 1),
        (z - first) / (z - second),
        ratio,
        b * (first - second),
        is_exponential=True,
        has_two_roots=True,
    )
