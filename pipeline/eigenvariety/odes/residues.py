"""A polynomial system modulo a prime, for quick tests of what exact work can find."""

from flint import nmod_mpoly

from eigenvariety.arithmetic.fields.reductions import Reduction
from eigenvariety.odes.system import System
from eigenvariety.polynomials import Poly


class ResidueSystem:
    """The image of a system that lies in the ring of its field."""

    def __init__(self, system: System, reduction: Reduction) -> None:
        self.system, self.reduction = system, reduction
        self.rates = [self.image(rate, system.denominator) for rate in system.rates]

    def residue(self, numerator: Poly, denominator: Poly | int = 1) -> int:
        """That of a quotient of numbers."""
        below = self.reduction.number(self.system.coefficients.one * denominator)
        return self.reduction.number(numerator) * self.reduction.inverse(below)

    def image(self, poly: Poly, denominator: Poly | int = 1) -> nmod_mpoly:
        """That of a polynomial in the state, over a number."""
        image = self.reduction.image(poly, self.system.places)
        if denominator == 1:
            return image
        return image * self.residue(self.system.coefficients.one, denominator)

    def derivative(self, poly: nmod_mpoly) -> nmod_mpoly:
        return sum(rate * poly.derivative(k) for k, rate in enumerate(self.rates))
