"""The adapted equations of a planar quadratic family, which hold for some choice of x."""

import math
from collections.abc import Sequence
from functools import reduce

from eigenvariety.checker.ideals import is_homogeneous
from eigenvariety.checker.polynomials import coefficients, degree_in_first, powers
from eigenvariety.checker.reading import Entry, Poly, ring
from eigenvariety.checker.spans import Vector
from eigenvariety.checker.sweeps import Space, extended


def _changed(field: Vector, x: Poly, y: Poly) -> list[Poly]:
    """The system with these affine forms for its old coordinates, in another unit of time."""
    others = x.context().gens()[2 : field[0].context().nvars()]
    f, g = (rate.compose(x, y, *others) for rate in field)
    return [y.derivative(1) * f - x.derivative(1) * g, x.derivative(0) * g - y.derivative(0) * f]


class Adapted:
    """Once this is built, every member of the form's family has a choice of x."""

    def __init__(self, space: Space, entry: Entry, form: Vector) -> None:
        self.space, self.equations = space, entry.polys(ring(space.question.parameters))
        entry.require(space.size == space.question.degree == 2, "needs planar quadratic systems")
        entry.require(all(g and is_homogeneous(g) for g in self.equations), "must be homogeneous")
        (x, y, *_), (f, g) = form[0].context().gens(), form
        terms = coefficients(x * g - y * f, 2).items()
        cubic = sum((c * x**i * y**j for (i, j), c in terms if i + j == 3), 0 * x)
        lines = [x, *(line for line, _ in cubic.factor()[1] if degree_in_first(line, 2) == 1)]
        slopes = ((line.derivative(0), line.derivative(1)) for line in lines)
        turned = (_changed(form, *((x - b * y, a * y) if a else (y, x))) for a, b in slopes)
        entry.require(any(map(self._hold_on_sweep, turned)), "do not vanish on the family")

    def _values(self, field: Vector) -> list[Poly]:
        point = self.space.coefficients(field)
        return [g.compose(*point) for g in self.equations]

    def _hold_on_sweep(self, field: Vector) -> bool:
        """Whether they hold in all coordinates that keep the lines x = constant."""
        context, (p, q, shear, *shift) = extended(field[0].context(), "c", 5)
        e, f = shift if self.space.constants else (0, 0)
        x, y = context.gens()[:2]
        return not any(self._values(field)) and not any(
            self._values(_changed(field, p * x + e, q * y + shear * x + f))
        )

    def directions(self, field: Vector) -> float:
        """The choices of x that satisfy them, with multiplicity, for general parameters."""
        context, (m,) = extended(field[0].context(), "m", 1)
        (x, y), place = context.gens()[:2], context.nvars() - 1
        finite, infinite = (
            powers(_common(self._values(_changed(field, *images))), place)
            for images in ((x + m * y, y), (y, x + m * y))
        )
        if not finite:
            return math.inf
        return len(finite) - 1 + next(order for order, c in enumerate(infinite) if c)


def _common(polys: Sequence[Poly]) -> Poly:
    return reduce(Poly.gcd, polys)
