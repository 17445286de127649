"""The space of all systems of one size, and how changes of coordinates move a system in it.

In every ring of this package the state comes first.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from eigenvariety.arithmetic import linear
from eigenvariety.arithmetic.fields import rational_functions
from eigenvariety.odes import Ansatz, System, generic_system
from eigenvariety.polynomials import Poly, Ring, ring
from eigenvariety.polynomials.operations import primitive_row
from eigenvariety.polynomials.terms import Exponents, exponents_through


@dataclass(frozen=True)
class Space:
    """Without `constants` the origin is an equilibrium, and changes of coordinates are linear.

    `denominator` bounds the degree of R, where the ansatz allows R a lower one than P.
    """

    variables: int
    degree: int
    constants: bool
    denominator: int | None = None

    @classmethod
    def of(cls, generic: System) -> "Space":
        return cls(generic.dimension, generic.degree, "a0" in generic.parameters)

    @classmethod
    def of_ansatz(cls, ansatz: Ansatz) -> "Space":
        is_lower = ansatz.denominator < ansatz.numerator
        return replace(cls.of(ansatz.family), denominator=ansatz.denominator if is_lower else None)

    def allows_denominator(self, curve: Poly) -> bool:
        return not self.excess(curve)

    def excess(self, curve: Poly) -> Poly:
        """The terms of a higher degree than a denominator may have."""
        if (bound := self.denominator) is None:
            return 0 * curve
        terms = {e: c for e, c in curve.terms() if sum(e[: self.variables]) > bound}
        return curve.context().from_dict(terms)

    @property
    def generic(self) -> System:
        return generic_system(self.variables, self.degree, constants=self.constants)

    @property
    def state(self) -> tuple[str, ...]:
        return self.generic.state

    @property
    def coordinates(self) -> tuple[str, ...]:
        """The names of a system's coefficients."""
        return self.generic.parameters

    @property
    def affine(self) -> "Space":
        """The space with constant terms."""
        return replace(self, constants=True)

    @property
    def is_planar_quadratic(self) -> bool:
        return self.variables == self.degree == 2

    @cached_property
    def exponents(self) -> list[Exponents]:
        """The monomials of each equation."""
        return exponents_through(self.variables, self.degree)[0 if self.constants else 1 :]

    def vector(self, field: Sequence[Poly]) -> list[Poly]:
        """The coefficients of a system, in the order of `coordinates`."""
        zero = 0 * field[0]
        rates = map(self.system(field).coefficients_of, field)
        return [rate.get(exponents, zero) for rate in rates for exponents in self.exponents]

    def field(self, vector: Sequence[Poly]) -> list[Poly]:
        """The right-hand sides that have these coefficients."""
        monomials = list(map(self.system(vector).monomial, self.exponents))
        entries = iter(vector)
        return [sum(next(entries) * monomial for monomial in monomials) for _ in self.state]

    def system(self, field: Sequence[Poly], parameters: Sequence[str] = ()) -> System:
        return System(self.state, tuple(field), rational_functions(tuple(parameters)))

    def symmetries(self, context: Ring) -> list[System]:
        """A basis of the Lie algebra of the changes of coordinates."""
        entries = [context.constant(1)] * self.constants + list(context.gens()[: self.variables])
        places = range(self.variables)
        return [self.system([e * int(k == i) for k in places]) for e in entries for i in places]

    def tangents(self, field: Sequence[Poly]) -> list[list[Poly]]:
        """How a system moves with the unit of time, the coordinates, and each parameter."""
        system = self.system(field)
        moves = [field, *(bracket(move, system) for move in self.symmetries(system.ring))]
        moves += [[rate.derivative(i) for rate in field] for i in self.parameters_in(field)]
        return list(map(self.vector, moves))

    def rank(self, field: Sequence[Poly]) -> int:
        """The rank of the tangents at one fixed point: never more than their general rank."""
        point = [pow(48271, i + 2, 2**31 - 1) for i in range(field[0].context().nvars())]
        return linear.rank([[entry(*point) for entry in row] for row in self.tangents(field)])

    def parameters_in(self, polys: Sequence[Poly]) -> list[int]:
        """The places of the variables that occur, other than the state."""
        degrees = enumerate(zip(*(poly.degrees() for poly in polys), strict=True))
        return [i for i, found in degrees if i >= self.variables and max(found) > 0]

    def renamed(self, polys: Sequence[Poly], letter: str) -> tuple[tuple[str, ...], list[Poly]]:
        """Numbered names for the parameters that occur, and the polynomials in those alone."""
        used = self.parameters_in(polys)
        names = tuple(f"{letter}{k + 1}" for k in range(len(used)))
        target = ring(self.state + names)
        places = dict(zip((*range(self.variables), *used), range(target.nvars()), strict=True))
        return names, [poly.project_to_context(target, places) for poly in polys]

    def without_content(self, polys: Sequence[Poly]) -> list[Poly]:
        """The multiple with coprime integer coefficients and no common factor in parameters."""
        return primitive_row(polys, range(self.variables))

    def substituted(self, polys: Sequence[Poly], images: Sequence[Poly]) -> list[Poly]:
        """The polynomials with these images put for the state."""
        others = polys[0].context().gens()[self.variables :]
        return [poly.compose(*images, *others) for poly in polys]


def bracket(first: System, second: System) -> list[Poly]:
    """The Lie bracket: how the flow of `first` moves the system `second`."""
    rates = zip(first.rates, second.rates, strict=True)
    return [first.derivative(moved) - second.derivative(moving) for moving, moved in rates]
