"""General members of a family modulo a prime, and the quantities that are measured on them.

A weight says how a quantity scales with the units of time, x and y. Relations are homogeneous.
"""

import random
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from eigenvariety.arithmetic.linear.matrices import LIFTING_PRIME as PRIME
from eigenvariety.polynomials import Poly, convert, ring, variable_names
from eigenvariety.polynomials.operations import coefficients_in
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.space import Space

SAMPLES = 170

Column: TypeAlias = NDArray[np.object_]  # a residue for each sample
Weight: TypeAlias = tuple[int, ...]
ONES: Column = np.ones(SAMPLES, object)
RATE: Weight = (1, 0, 0)


class Quantity(NamedTuple):
    values: Column
    weight: Weight


Quantities: TypeAlias = dict[str, Quantity]


def quotient(top: Column, bottom: Column) -> Column:
    return top * np.array([pow(entry, -1, PRIME) for entry in bottom], object) % PRIME


def evaluated(poly: Poly, columns: Mapping[str, Column]) -> Column:
    """At as many samples as the columns have."""
    names, total = variable_names(poly.context()), 0 * next(iter(columns.values()))
    for exponents, coefficient in poly.terms():
        term = int(coefficient.p) * pow(int(coefficient.q), -1, PRIME)
        for name, power in zip(names, exponents, strict=True):
            if power:
                term = term * columns[name] ** int(power)
        total = total + term
    return total % PRIME


def root(equation: Poly, name: str, columns: Mapping[str, Column]) -> Column:
    """That of an equation which is linear in the name."""
    constant, slope = coefficients_in(equation, variable_names(equation.context()).index(name))
    return quotient(-evaluated(constant, columns), evaluated(slope, columns))


def weights(space: Space) -> dict[str, Weight]:
    """Those of a system's coefficients."""
    found = [(1, a - i, b - j) for a, b in ((1, 0), (0, 1)) for i, j in space.exponents]
    return dict(zip(space.coordinates, found, strict=True))


def moved(space: Space, name: str, axis: int, is_shear: bool) -> list[Poly]:
    """A system's coefficients in new coordinates, as polynomials in the old ones and the name.

    One coordinate has the name added to it, or for a shear the name times the other coordinate.
    """
    context = ring((*space.state, *space.coordinates, name))
    state, amount = list(context.gens()[:2]), context.gens()[-1]
    field = [convert(rate, context) for rate in space.generic.rates]
    if is_shear:
        field[axis] += amount * field[1 - axis]
    state[axis] -= amount * state[1 - axis] if is_shear else amount
    target = ring((*space.coordinates, name))
    return [convert(c, target) for c in space.vector(space.substituted(field, state))]


class Members:
    """Seeded values of the normal form's parameters, a change of coordinates and a unit of time.

    The last two members differ by a translation alone.
    """

    def __init__(self, family: Family) -> None:
        self.family, self.space = family, family.space
        names = (*family.parameters, "time", "p", "q", "m", "n", "e", "f")
        self.ring, generator = ring(self.space.state + names), random.Random(0)
        self.columns = {
            name: np.array([generator.randrange(1, PRIME) for _ in range(SAMPLES)], object)
            for name in names
        }
        for name in names[:-2]:
            self.columns[name][-1] = self.columns[name][-2]

    def sheared(self, slope: Column) -> "Members":
        """The same members in the coordinates x + slope·y and y."""
        other = Members(self.family)
        other.columns["m"] = (self.columns["m"] - self.columns["p"] * slope) % PRIME
        return other

    def _moved(self, poly: Poly) -> Poly:
        x, y, *parameters, _, p, q, m, n, e, f = self.ring.gens()
        u, shifts = p * x + m * y, self.space.constants
        return poly.compose(u + e * shifts, q * y + n * u + f * shifts, *parameters)

    def _columns(self, poly: Poly) -> list[Column]:
        terms = self.space.system([poly]).coefficients_of(poly)
        parts = (terms.get(exponents, 0 * poly) for exponents in self.space.affine.exponents)
        return [evaluated(part, self.columns) for part in parts]

    def curve(self, poly: Poly) -> list[Column]:
        """The coefficients of 1, x, y, x², xy and y² in a curve of the normal form."""
        return self._columns(self._moved(poly))

    def rate(self, poly: Poly) -> list[Column]:
        """The same for a cofactor or an eigenvalue, which follows the unit of time."""
        time, p, q = self.ring.gens()[-7:-4]
        return self._columns(time * p * q * self._moved(poly))

    def coefficients(self, names: Sequence[str] = ()) -> Quantities:
        """Those of the system, under the usual names or under these."""
        time, p, q, m, n = self.ring.gens()[-7:-2]
        a, b = (time * self._moved(rate) for rate in self.family.field)
        vector = self.space.vector([q * a - m * (b - n * a), p * (b - n * a)])
        known = weights(self.space)
        rows = zip(names or known, vector, known.values(), strict=True)
        return {name: Quantity(evaluated(poly, self.columns), w) for name, poly, w in rows}
