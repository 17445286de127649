"""A family in adapted coordinates, where x is a linear form that its members single out.

The triangular changes of coordinates are those that keep the lines x = constant. The closure of a
normal form under these alone has few and short equations. Since the choices of x form a projective
line, which is compact, a system is in the family exactly when some choice satisfies them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from eigenvariety.algebra import Ideal
from eigenvariety.odes import Eigenpair
from eigenvariety.polynomials import Poly, convert, read_polynomial, ring
from eigenvariety.polynomials.terms import homogeneous_part
from eigenvariety.solver.families.coordinates import adapted_directions
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.space import Space

# The variable for the square of an eigenvalue. An eigenfunction's inverse negates the eigenvalue.
SQUARE = "mu"

# The old x and y in terms of the new ones. Each has the determinant 1 or -1.
Change = tuple[str, str]
SWAP: Change = ("y", "x")
SHEAR: Change = ("x", "s*x + y")
TILT: Change = ("y*s + x", "y")
SHIFT_X: Change = ("x + s", "y")
SHIFT_Y: Change = ("x", "y + s")


@dataclass(frozen=True, eq=False)
class Adapted:
    """The closure of a normal form under the triangular changes and the units of time."""

    family: Family

    @classmethod
    def of(cls, family: Family) -> "Adapted":
        """With an x that a general member determines, if an invariant direction gives one."""
        options = map(cls, _turned(family))
        return next((option for option in options if option.is_birational), cls(family))

    @cached_property
    def ideal(self) -> Ideal:
        """Its prime ideal, with minimal generators."""
        return Ideal(self._swept(()).minimal_generators(), self.family.space.coordinates)

    def with_square(self, square: Poly) -> Ideal:
        """The prime ideal of its systems together with this square of an eigenvalue."""
        return self._swept([square])

    def directions(self, other: Family) -> float:
        """The choices of x that put a general member of another family here, with multiplicity."""
        return adapted_directions(other.system, self.ideal.generators)

    @property
    def is_birational(self) -> bool:
        """Whether a general member has one choice of x. It has, if a single member has."""
        return self.directions(self.family.general_member) == 1

    def _swept(self, squares: Sequence[Poly]) -> Ideal:
        """Eliminate the parameters and the scalings, and then one further change at a time."""
        space, hidden = self.family.space, (*self.family.parameters, "p", "q", "unit")
        kept = space.coordinates + (SQUARE,) * len(squares)
        context = ring(space.state + hidden + kept)
        named = dict(zip(context.names(), context.gens(), strict=True))
        x, y, p, q, unit = (named[name] for name in (*space.state, *hidden[-3:]))
        field = changed(space, [convert(rate, context) for rate in self.family.field], p * x, q * y)
        values = [unit * entry for entry in space.vector(field)]
        values += [(unit * p * q) ** 2 * convert(square, context) for square in squares]
        graph = (named[name] - value for name, value in zip(kept, values, strict=True))
        ideal = Ideal([convert(g, ring(hidden + kept)) for g in graph], hidden + kept)
        ideal = ideal.eliminate(*hidden)
        for change in (SHIFT_Y, SHEAR, SHIFT_X) if space.constants else (SHEAR,):
            ideal = pulled_back(space, ideal, change).eliminate("s")
        return ideal


def changed(space: Space, field: Sequence[Poly], x: Poly, y: Poly) -> list[Poly]:
    """The system in new coordinates, times the determinant of these affine forms for the old."""
    f, g = space.substituted(field, (x, y))
    return [y.derivative(1) * f - x.derivative(1) * g, x.derivative(0) * g - y.derivative(0) * f]


def pulled_back(space: Space, ideal: Ideal, change: Change) -> Ideal:
    """The conditions, on s and a system, for the change to take that system into the zeros."""
    names = ("s", *ideal.variables)
    x, y = (read_polynomial(text, space.state + names) for text in change)
    field = changed(space, [convert(rate, x.context()) for rate in space.generic.rates], x, y)
    images = [convert(entry, ring(names)) for entry in space.vector(field)]
    images += ring(names).gens()[1 + len(images) :]
    return Ideal([g.compose(*images) for g in ideal.generators], names)


def _turned(family: Family) -> Iterator[Family]:
    """The normal form with each linear factor of its cubic x*g - y*f as x, shortest first."""
    space, system = family.space, family.system
    (x, y), (f, g) = system.coordinates, family.field
    cubic = homogeneous_part(x * g - y * f, system.places, 3)
    lines = [line for line, _ in cubic.factor()[1] if system.degree_of(line) == 1]
    for line in sorted(lines, key=lambda line: (line != x, len(line), str(line))):
        a, b = system.gradient(line)
        images, determinant = ((x - b * y, a * y), a) if a else ((y, x), -1)
        pairs = tuple(
            Eigenpair(determinant * eigenvalue, *space.substituted(curves, images))
            for eigenvalue, *curves in family.eigenpairs
        )
        rates = tuple(changed(space, family.field, *images))
        yield Family(space, replace(system, rates=rates), pairs)
