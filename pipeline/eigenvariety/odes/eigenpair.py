"""The eigenfunction equation F·∇φ = λφ for a quotient φ = P/R (Section 2.3 of the paper)."""

from typing import NamedTuple

from eigenvariety.odes.system import System
from eigenvariety.polynomials import Poly


class Eigenpair(NamedTuple):
    """λ, P and R, in the ring of a system. Like a cofactor, λ is over the system's denominator."""

    eigenvalue: Poly
    numerator: Poly
    denominator: Poly

    def residual(self, system: System) -> Poly:
        """R²(F·∇φ − λφ) = R·F(P) − P·F(R) − λPR, which is zero exactly for an eigenpair."""
        eigenvalue, p, r = self
        return r * system.derivative(p) - p * system.derivative(r) - eigenvalue * p * r

    def gradient(self, system: System) -> list[Poly]:
        """∇φ, times R²."""
        return system.quotient_gradient(self.numerator, self.denominator)

    def degree(self, system: System) -> int:
        return max(system.degree_of(self.numerator), system.degree_of(self.denominator))
