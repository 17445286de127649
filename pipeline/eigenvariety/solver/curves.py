"""An invariant curve over C, kept in its own small field until a tower needs it."""

from dataclasses import dataclass

from flint import acb, acb_poly, ctx, fmpq_poly

from eigenvariety.arithmetic.fields import Tower
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import to_univariate
from eigenvariety.polynomials.terms import Exponents

PRECISION = 256


@dataclass(frozen=True, eq=False)
class Curve:
    """An absolutely irreducible R with F·∇R = K R.

    Both are written in the first generator, which stands for one root of ``minimal``.
    """

    polynomial: Poly
    cofactor: Poly
    degree: int
    minimal: fmpq_poly
    root: acb
    in_pencil: bool = False  # then it stands for every member of the pencil

    @staticmethod
    def rational(system: System, poly: Poly, in_pencil: bool = False) -> "Curve":
        cofactor, degree = system.derivative(poly) / poly, system.degree_of(poly)
        return Curve(poly, cofactor, degree, fmpq_poly([0, 1]), acb(0), in_pencil)

    def enclosed(self, poly: Poly, system: System, tower: Tower) -> dict[Exponents, acb]:
        """Enclosures of the coefficients of the polynomial or of the cofactor."""
        with ctx.workprec(PRECISION):
            return {
                monomial: acb_poly(to_univariate(number, tower.generator_places[0]))(self.root)
                for monomial, number in system.coefficients_of(poly).items()
            }

    def exact(self, poly: Poly, tower: Tower) -> Poly:
        """The polynomial or the cofactor, over the tower."""
        if tower.is_rational(poly):
            return poly
        return tower.evaluate(poly, tower.generator_places[0], tower.root(self.minimal, self.root))
