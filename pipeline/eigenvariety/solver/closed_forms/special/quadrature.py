"""A linear equation v' = p1(u) v + p0(u) that a Riccati equation drives, with p1 affine."""

from dataclasses import dataclass

from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.solver.closed_forms.elementary import Antiderivative
from eigenvariety.solver.closed_forms.projective import riccati
from eigenvariety.solver.closed_forms.special.riccati import DrivenEquation
from eigenvariety.solver.exponential_sums.sums import ExpSum, require
from eigenvariety.solver.plane import Z


@dataclass(frozen=True)
class Quadrature:
    """v = E·(v0 + ∫ p0(u)/E), where E is exp(exponent)."""

    equation: DrivenEquation
    exponent: Antiderivative
    description: str = "a Riccati equation, then a quadrature"

    def nonzero(self) -> list[Fraction]:
        return [Fraction(self.equation.base.field, poly) for poly in self.exponent.needed()]


def solve_quadrature(equation: DrivenEquation) -> Quadrature | None:
    """For k = 0. As u = n/d with d' = -b n, the integral of u is a logarithm unless b is 0."""
    constant, linear, *higher = equation.p1.coefficients_in(Z, 2)
    if higher:
        return None
    base = equation.base.coefficients_in(Z, 3)
    n, d = riccati(base, equation.u0)
    steady = ExpSum.of(constant.field, constant)
    if base[2] and linear:
        exponent = Antiderivative(steady.integral(), ((-linear / base[2], d),))
    else:
        exponent = Antiderivative((steady + n * linear).integral())
    rate = exponent.derivative()
    require(rate.numerator * d == (d * constant + n * linear) * rate.denominator())
    return Quadrature(equation, exponent)
