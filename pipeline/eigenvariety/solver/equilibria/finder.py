"""The real equilibria of a system over a number field, exactly, each with its character.

They are the real zeros of the rates and of the field's relations, at which each generator has its
own value. In the plane over Q, resultants find the same ten times as fast.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import count
from typing import TYPE_CHECKING

from flint import ctx

from eigenvariety.arithmetic.fields import Field
from eigenvariety.arithmetic.fields.embedded import name_of, real_root
from eigenvariety.arithmetic.fields.roots import real_roots
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly, convert, variable_names
from eigenvariety.polynomials.operations import from_univariate, to_univariate
from eigenvariety.solver.equilibria.centres import CentreTest
from eigenvariety.solver.equilibria.points import PRECISION, RestPoint, in_order
from eigenvariety.solver.equilibria.resultants import by_resultants
from eigenvariety.solver.equilibria.stability import character

if TYPE_CHECKING:
    from eigenvariety.algebra import Ideal  # Solving in the plane need not load the engine.

Sets = list[list[Poly]]  # the equations of each set of equilibria that are not isolated


class Equilibria:
    """Those of one system. The equations of larger sets are in the ring of ``system``."""

    def __init__(self, system: System) -> None:
        self.system = system.over_least_field()
        self._plain, self._relations = self.system.with_generators_as_parameters()

    def _ideal(self, equations: Sequence[Poly]) -> "Ideal":
        from eigenvariety.algebra import Ideal

        polys = (convert(poly, self._plain.ring) for poly in equations)
        return Ideal([*polys, *self._relations], variable_names(self._plain.ring))

    def _equations(self, prime: "Ideal") -> list[Poly]:
        field = self.system.coefficients
        own = (field.reduce(convert(g, field.ring)) for g in prime.minimal_generators())
        return list(filter(None, own)) or [field.zero]

    @cached_property
    def _over_c(self) -> tuple[list[RestPoint], Sets]:
        """The real ones among the points that are isolated over C, and the larger sets."""
        if self.system.dimension == 2 and not self.system.is_algebraic:
            points, curves = by_resultants(self.system)
            return points, [[curve] for curve in curves]
        primes = [prime.ideal for prime in self._ideal(self.system.rates).minimal_primes()]
        points = [p for prime in primes if not prime.dimension() for p in self._real_points(prime)]
        return in_order(points), [self._equations(p) for p in primes if p.dimension()]

    @property
    def isolated(self) -> list[RestPoint]:
        return self._over_c[0]

    def among_the_reals(self) -> tuple[list[RestPoint], Sets]:
        """A larger set with no smooth real point gives way to its real part, such as a point."""
        points, larger = self._over_c
        if all(self.system.degree_of(poly) <= 1 for equations in larger for poly in equations):
            return points, larger
        from eigenvariety.solver.equilibria.real_sets import real_parts

        slowed = self.system
        parts: dict[Ideal, list[Poly]] = {}
        for equations in larger:
            found = list(real_parts(whole := self._ideal(equations)))
            parts |= {part: equations if part == whole else self._equations(part) for part in found}
            if len(whole.generators) == 1 and whole not in found:
                slowed = _without_factor(slowed, equations[0])
        kept = [part for part in parts if not any(p != part and part.contains(p) for p in parts)]
        finder = self if slowed is self.system else Equilibria(slowed)
        extra = [p for part in kept if not part.dimension() for p in finder._degenerate(part, self)]
        return in_order([*points, *extra]), [parts[part] for part in kept if part.dimension()]

    def _degenerate(self, maximal: "Ideal", original: "Equilibria") -> Iterator[RestPoint]:
        """Each is as stable as it is for this slowed system; if that moves, orbits pass by."""
        is_at_rest = all(rate in maximal for rate in self._plain.rates)
        known = [] if self is original else self.isolated
        kind = "degenerate point" if self.system.dimension == 2 else "non-hyperbolic point"
        for rest in self._real_points(maximal, is_isolated=False):
            twin = next((other for other in known if other.point == rest.point), rest)
            stability = twin.stability if is_at_rest else "unstable"
            yield replace(
                rest, kind="centre" if stability == "neutral" else kind, stability=stability
            )

    def _real_points(self, maximal: "Ideal", is_isolated: bool = True) -> Iterator[RestPoint]:
        from eigenvariety.algebra.decomposition.points import coordinates

        state, base = self.system.state, self.system.coefficients
        own = [name_of(base, base.variable(name)) for name in self._plain.parameters]
        entries, minimal = coordinates(maximal, "primitive element")
        for root, _ in real_roots(to_univariate(minimal, len(entries))):
            field = Field(state)
            number = real_root(field, root)
            values = [from_univariate(to_univariate(e, len(entries)), number) for e in entries]
            values = list(map(field.reduce, values))
            names = [name_of(field, value) for value in values]
            if names[len(state) :] != own:
                continue
            images = (*map(field.variable, state), *values[len(state) :])
            rates = (field.reduce(r.compose(*images, ctx=field.ring)) for r in self._plain.rates)
            with ctx.workprec(PRECISION):
                balls = [name.ball() for name in names[: len(state)]]
                found = character(
                    System(state, tuple(rates), field.as_base()),
                    values[: len(state)],
                    partial(self._multiplicity, maximal) if is_isolated else None,
                    partial(self._centres.proves, balls),
                )
            yield RestPoint(tuple(names[: len(state)]), balls, *found)

    @cached_property
    def _centres(self) -> CentreTest:
        return CentreTest(self.system)

    def _multiplicity(self, maximal: "Ideal") -> int:
        """Powers of the maximal ideal's generators cut out ever more of the local algebra."""
        lengths = [0]
        for power in count(1):
            local = self._ideal([*self._plain.rates, *(g**power for g in maximal.groebner())])
            if (length := local.degree() // maximal.degree()) == lengths[-1]:
                break
            lengths.append(length)
        return length


def _without_factor(system: System, factor: Poly) -> System:
    """The same orbits in a new time. The factor's real zeros are too few for it to change sign."""
    positive = factor / factor.leading_coefficient()  # That term dominates somewhere.
    while not any(rate % positive for rate in system.rates):
        system = replace(system, rates=tuple(rate / positive for rate in system.rates))
    return system
