"""The real equilibria of a system over a number field, exactly, each with its character.

They are the real zeros of the rates and of the field's relations, at which each generator has its
own value. In the plane over Q, resultants find the same ten times as fast. A zero of the
denominator is no equilibrium; elsewhere only its sign matters.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import count
from typing import TYPE_CHECKING

from flint import arb, arb_poly, ctx, fmpq_poly

from eigenvariety.arithmetic.fields import SCRATCH, Field, gcd_of
from eigenvariety.arithmetic.fields.embedded import name_of, named, real_root
from eigenvariety.arithmetic.fields.roots import RealRoot, real_roots
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly, convert, variable_names
from eigenvariety.polynomials.operations import from_univariate, substitute, to_univariate
from eigenvariety.solver.equilibria.centres import CentreTest
from eigenvariety.solver.equilibria.points import PRECISION, RestPoint, in_order
from eigenvariety.solver.equilibria.resultants import by_resultants
from eigenvariety.solver.equilibria.stability import character

if TYPE_CHECKING:
    from eigenvariety.algebra import Ideal  # Solving in the plane need not load the engine.

Sets = list[list[Poly]]  # the equations of each set of equilibria that are not isolated


class Equilibria:
    """Those of one system. The equations of larger sets are in the ring of ``system``."""

    def __init__(self, system: System, *, keeps_field: bool = False) -> None:
        self.system = system if keeps_field else system.over_least_field()

    @cached_property
    def _with_relations(self) -> tuple[System, list[Poly]]:
        return self.system.with_generators_as_parameters()

    @property
    def _plain(self) -> System:
        return self._with_relations[0]

    @property
    def _below(self) -> Poly | int:
        return 1 if self.system.is_polynomial else self._plain.denominator

    def _ideal(self, equations: Sequence[Poly]) -> "Ideal":
        from eigenvariety.algebra import Ideal

        polys = (convert(poly, self._plain.ring) for poly in equations)
        return Ideal([*polys, *self._with_relations[1]], variable_names(self._plain.ring))

    def _equations(self, prime: "Ideal") -> list[Poly]:
        return equations_over(self.system, prime.minimal_generators(), prime.dimension())

    @cached_property
    def _over_c(self) -> tuple[list[RestPoint], Sets]:
        """The real ones among the points that are isolated over C, and the larger sets."""
        if (
            self.system.dimension == 2
            and self.system.is_polynomial
            and not self.system.is_algebraic
        ):
            points, curves = by_resultants(self.system)
            return points, [[curve] for curve in curves]
        primes = regular_primes(self._ideal(numerators(self.system)), self._below)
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
            found = list(real_parts(whole := self._ideal(equations), self._has_real_point))
            parts |= {part: equations if part == whole else self._equations(part) for part in found}
            if len(equations) == 1 and whole not in found:
                slowed = _without_factor(slowed, equations[0])
        kept = [part for part in parts if not any(p != part and part.contains(p) for p in parts)]
        finder = self if slowed is self.system else Equilibria(slowed, keeps_field=True)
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

    def _has_real_point(self, maximal: "Ideal") -> bool:
        return any(self._real_roots(maximal)[1])

    def _real_roots(self, maximal: "Ideal") -> tuple[list[fmpq_poly], list[RealRoot]]:
        """Its coordinates in one number, and the real values of that which suit the generators."""
        from eigenvariety.algebra.decomposition.points import coordinates

        entries, minimal = coordinates(maximal, "primitive element")
        polys, base = [to_univariate(e, len(entries)) for e in entries], self.system.coefficients
        roots = [root for root, _ in real_roots(to_univariate(minimal, len(entries)))]
        for name in self._plain.parameters:
            own, poly = name_of(base, base.variable(name)), polys[maximal.variables.index(name)]
            # At a real root, this coordinate is a real conjugate of the generator.
            roots = [r for r in roots if named(own.polynomial, partial(_value, poly, r)) == own]
        return polys, roots

    def _real_points(self, maximal: "Ideal", is_isolated: bool = True) -> Iterator[RestPoint]:
        state, (polys, roots) = self.system.state, self._real_roots(maximal)
        for root in roots:
            field = Field(state)
            number = real_root(field, root)
            values = [
                field.evaluate(from_univariate(p, field.scratch), SCRATCH, number) for p in polys
            ]
            names = [name_of(field, value) for value in values[: len(state)]]
            images = (*map(field.variable, state), *values[len(state) :])
            *rates, below = (
                field.reduce(poly.compose(*images, ctx=field.ring))
                for poly in (*self._plain.rates, self._plain.ring.constant(1) * self._below)
            )
            point = dict(enumerate(values[: len(state)], 1))
            if not (sign := field.sign(substitute(below, point))):
                continue
            with ctx.workprec(PRECISION):
                balls = [name.ball() for name in names]
                found = character(
                    System(state, tuple(sign * rate for rate in rates), field.as_base()),
                    values[: len(state)],
                    partial(self._multiplicity, maximal) if is_isolated else None,
                    partial(self._centres.proves, balls),
                )
            yield RestPoint(tuple(names), balls, *found)

    @cached_property
    def _centres(self) -> CentreTest:
        return CentreTest(replace(self.system, denominator=1))

    def _multiplicity(self, maximal: "Ideal") -> int:
        """Powers of the maximal ideal's generators cut out ever more of the local algebra."""
        lengths = [0]
        for power in count(1):
            local = self._ideal([*self._plain.rates, *(g**power for g in maximal.groebner())])
            if (length := local.degree() // maximal.degree()) == lengths[-1]:
                break
            lengths.append(length)
        return length


def numerators(system: System) -> Sequence[Poly]:
    """That of each rate, over its own denominator."""
    if system.is_polynomial:
        return system.rates
    return [rate / rate.gcd(system.denominator) for rate in system.rates]


def regular_primes(ideal: "Ideal", denominator: Poly | int) -> list["Ideal"]:
    """The minimal ones on which it does not vanish."""
    primes = (prime.ideal for prime in ideal.minimal_primes())
    return [prime for prime in primes if denominator == 1 or denominator not in prime]


def _value(poly: fmpq_poly, root: RealRoot) -> arb:
    return arb_poly(poly)(root.ball())


def equations_over(system: System, generators: Iterable[Poly], dimension: int) -> list[Poly]:
    """Those of a set of this dimension over a system's field. One suffices for a hypersurface."""
    field = system.coefficients
    own = list(filter(None, (field.reduce(convert(g, field.ring)) for g in generators)))
    is_hypersurface = own[1:] and dimension == system.dimension - 1
    return [gcd_of(field, own)] if is_hypersurface else own or [field.zero]


def _without_factor(system: System, factor: Poly) -> System:
    """The same orbits in a new time. The factor's real zeros are too few for it to change sign."""
    field, rates = system.coefficients, system.rates
    positive = field.monic(factor)  # Its leading term dominates somewhere.
    while None not in (divided := tuple(field.divide(rate, positive) for rate in rates)):
        rates = divided
    return replace(system, rates=rates)
