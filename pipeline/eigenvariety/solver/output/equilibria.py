"""The equilibria, as the fields of an answer."""

from collections.abc import Callable
from functools import cache, partial
from math import prod
from typing import Any

import sympy
from flint import acb, ctx
from sympy import Expr

from eigenvariety.arithmetic.fields import Field, Fraction
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials.operations import substitute
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.answer import Equilibrium, LimitCycle
from eigenvariety.solver.eigenfunctions import Spectrum
from eigenvariety.solver.equilibria.finder import Equilibria, Sets
from eigenvariety.solver.equilibria.jacobian import (
    by_growth,
    enclosed_eigenvalues,
    exact_eigenvalues,
    jacobian_at,
)
from eigenvariety.solver.equilibria.local import exact_point
from eigenvariety.solver.equilibria.points import RestPoint
from eigenvariety.solver.equilibria.principal import (
    Monomial,
)
from eigenvariety.solver.numerics.orbits import DIGITS, decimal
from eigenvariety.solver.output.expressions import Writer, real_number
from eigenvariety.solver.output.principal import Principal
from eigenvariety.solver.output.symbols import Symbols

MAX_EXACT_DEGREE = 4  # the product of the coordinates' degrees, for eigenvalues in square roots
PRECISION = 256
MAX_EIGENVALUE_TERMS = 20


class Listing:
    """The ``fields`` come at once. ``refine`` adds what may need larger number fields."""

    def __init__(
        self, finder: Equilibria, symbols: Symbols, spectrum: Spectrum | None = None
    ) -> None:
        self.system, self.symbols = finder.system, symbols
        self.principal = Principal(spectrum, symbols)
        self.points: list[Equilibrium] = []
        self._refinements: list[Callable[[Equilibrium], Equilibrium]] = []
        self.cycles: tuple[LimitCycle, ...] = ()
        self.is_whole = True  # whether every point could be put into one field with the invariants
        if self.system.coefficients.is_number_field:
            found, self.larger = finder.among_the_reals()
            for rest in found:
                place, decimals = map(real_number, rest.point), map(decimal, rest.balls)
                self.points.append(
                    Equilibrium(tuple(place), tuple(decimals), rest.kind, rest.stability)
                )
                self._refinements.append(partial(self._in_numbers, rest))
        else:
            self.larger = self._list_with_parameters()
        write = Writer(self.system.coefficients, symbols)
        self._sets = [tuple(map(write.poly, equations)) for equations in self.larger]

    def fields(self) -> dict[str, Any]:
        return {
            "equilibria": tuple(self.points),
            "equilibrium_curves": tuple(first for first, *others in self._sets if not others),
            "equilibrium_sets": tuple(equations for equations in self._sets if equations[1:]),
            "limit_cycles": self.cycles,
        }

    def refine(self) -> None:
        """The eigenvalues in numbers, the principal eigenfunctions and the limit cycles."""
        for place, refinement in enumerate(self._refinements):
            self.points[place] = refinement(self.points[place])
        if self.is_whole and not self.larger:
            self.cycles = self.principal.limit_cycles()

    def _monomials(self, find: Callable[[], list[Monomial]]) -> list[Monomial]:
        try:
            return find()
        except LimitReached:
            self.is_whole = False
            return []

    def _in_numbers(self, rest: RestPoint, equilibrium: Equilibrium) -> Equilibrium:
        monomials = self._monomials(partial(self.principal.at_rest, rest, self.system))
        values = [monomial.eigenvalue for monomial in monomials]
        if is_placed := all(value.field.is_embedded and value.is_number() for value in values):
            monomials.sort(key=lambda monomial: by_growth(monomial.eigenvalue.ball()))
        pairs = tuple(map(self.principal.written, monomials))
        if is_placed and len(pairs) == self.system.dimension:
            return equilibrium.with_eigenvalues(tuple(pair.eigenvalue for pair in pairs), pairs)
        return equilibrium.with_eigenvalues(self._eigenvalues(rest), pairs)

    def _eigenvalues(self, rest: RestPoint) -> tuple[Expr, ...]:
        """They are exact where that is short."""
        system, field = self.system, self.system.coefficients
        degrees = (root.polynomial.degree() for root in rest.point)
        if field.size() <= MAX_EXACT_DEGREE and prod(degrees) <= MAX_EXACT_DEGREE:
            exact = exact_eigenvalues(jacobian_at(system, exact_point(rest, field)))
            if exact and are_short(exact):
                exact.sort(key=lambda value: by_growth(value.ball()))
                return tuple(map(Writer(exact[0].field, self.symbols).fraction, exact))
        with ctx.workprec(PRECISION):
            return tuple(map(in_decimals, enclosed_eigenvalues(system, rest.balls)))

    def _list_with_parameters(self) -> Sets:
        # It loads the engine.
        from eigenvariety.solver.equilibria.general import general_equilibria

        found, larger = general_equilibria(self.system)
        symbols = self.symbols
        for point, eigenvalues, (kind, stability) in found:
            field = point[0].field
            with ctx.workprec(PRECISION):
                decimals = tuple(decimal(x.ball().real) for x in point if field.is_embedded)
            short = eigenvalues if eigenvalues and are_short(eigenvalues) else []
            monomials = cache(partial(self._monomials, partial(self.principal.at, point)))
            for values in each_root(field, symbols):
                coordinates = tuple(map(Writer(field, symbols, values=values).fraction, point))
                written = tuple(Writer(v.field, symbols, values=values).fraction(v) for v in short)
                equilibrium = Equilibrium(coordinates, decimals, kind, stability)
                self.points.append(equilibrium.with_eigenvalues(written or None))
                self._refinements.append(partial(self._in_general, monomials, values))
        return larger

    def _in_general(
        self, find: Callable[[], list[Monomial]], values: dict[int, Expr], equilibrium: Equilibrium
    ) -> Equilibrium:
        """Conjugate points share what they ``find``, and differ in the ``values`` of a root."""
        pairs = tuple(self.principal.written(monomial, values) for monomial in find())
        return equilibrium.with_eigenvalues(equilibrium.eigenvalues, pairs)


def in_decimals(ball: acb) -> Expr:
    real, imaginary = (sympy.Float(decimal(part), DIGITS) for part in (ball.real, ball.imag))
    return real + sympy.I * imaginary


def each_root(field: Field, symbols: Symbols) -> list[dict[int, Expr]]:
    """The values of a point's one generator of degree above 2, if it has one."""
    for place, relation in field.steps()[field.base_height + 1 :]:
        if (size := degree_in(relation, [place])) > 2:
            minimal = substitute(relation, {place: field.scratch})
            return [{place: Writer(field, symbols).root(minimal, k)} for k in range(size)]
    return [{}]


def are_short(eigenvalues: list[Fraction]) -> bool:
    field = eigenvalues[0].field
    radicands = field.relations[field.base_height :]
    parts = [*radicands, *(part for v in eigenvalues for part in (v.numerator, v.denominator))]
    return max(map(len, parts)) <= MAX_EIGENVALUE_TERMS
