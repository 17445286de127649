"""The isolated zeros of a model that is not rational, where its lift gives them exactly.

On each component of the lifted equations, some variable or function must be constant. Inverting it
removes a variable, and the rest is solved in the same way.
"""

from collections.abc import Iterator, Sequence

import sympy
from sympy import Expr, Symbol

from eigenvariety.arithmetic.fields import Fraction, cleared
from eigenvariety.odes import System
from eigenvariety.odes.lifting.generators import Generators
from eigenvariety.odes.lifting.model import INVERSES, Model
from eigenvariety.polynomials.sympy_parts import is_finite
from eigenvariety.solver.equilibria.general import general_zeros
from eigenvariety.solver.models.checks import is_nonzero
from eigenvariety.solver.models.exact import Exact, NotComputed
from eigenvariety.solver.models.forms import tidy
from eigenvariety.solver.output.equilibria import each_root
from eigenvariety.solver.output.expressions import Writer
from eigenvariety.solver.output.symbols import Symbols

Point = dict[Symbol, Expr]
NOT_GIVEN = "for which no exact formulas were found"
_INVERSE_OF = {
    **{sympy.exp: sympy.log, sympy.log: sympy.exp, sympy.sin: sympy.asin, sympy.cos: sympy.acos},
    **{sympy.asin: sympy.sin, sympy.acos: sympy.cos, sympy.atan: sympy.tan},
    **{sympy.asinh: sympy.sinh, sympy.acosh: sympy.cosh, sympy.atanh: sympy.tanh},
}


def _arguments(function: Expr, value: Expr) -> list[Expr]:
    """Those at which a function or a power may take a value; for an angle, within one turn."""
    if function.is_Pow:
        return [] if value.is_nonpositive else [value ** (1 / function.exp)]
    first = _INVERSE_OF[function.func](value)
    mirror = {sympy.sin: sympy.pi - first, sympy.cos: -first}.get(function.func, first)
    return [first] if ((mirror - first) / (2 * sympy.pi)).is_integer else [first, mirror]


def _solved(function: Expr, value: Expr, x: Symbol) -> list[Expr]:
    if function == x:
        return [value]
    above, below = function.args[0].as_numer_denom()
    equations = (above - argument * below for argument in _arguments(function, value))
    return [-e.xreplace({x: sympy.S.Zero}) / e.diff(x) for e in equations]


def _is_moebius(argument: Expr, x: Symbol, state: Sequence[Symbol]) -> bool:
    """Whether it is (a·x + b)/(c·x + d), with no other variable."""
    is_alone = not argument.has(*(y for y in state if y != x))
    return is_alone and not any(part.diff(x).has(x) for part in argument.as_numer_denom())


def _vanishes(constant: Expr) -> bool:
    """For general values of the parameters. With a branch, that may hold for some of them only."""
    if constant.is_number:
        return not is_nonzero(constant, {})
    if tidy(constant, ()) == 0 or constant.expand() == 0:
        return True
    powers = (p for p in constant.atoms(sympy.Pow) if p.base.free_symbols)
    if constant.has(*INVERSES) or not all(power.exp.is_Integer for power in powers):
        raise NotComputed("whose branches depend on the parameters")
    return not is_nonzero(constant, {})


class Zeros:
    """Some may be complex, singular or on another branch. ``periods`` repeat the others."""

    def __init__(self, model: Model, symbols: Symbols) -> None:
        self.model, self.symbols = model, symbols
        self.periods: dict[Symbol, Expr] = {}
        self.points = list(self._of(model.rates, model.state))

    def _of(self, equations: Sequence[Expr], state: Sequence[Symbol]) -> Iterator[Point]:
        constants = [e for e in equations if not e.has(*state)]
        if not all(map(is_finite, equations)) or not all(map(_vanishes, constants)):
            return
        if not state:
            yield {}
            return
        lift = Generators(state, [e for e in equations if e.has(*state)])
        relations = (u**degree - radicand for u, (degree, radicand) in lift.relations.items())
        known = {u: meaning for u, meaning in lift.meanings.items() if u not in lift.variables}
        lifted = [e.xreplace(known) for e in (*lift.expressions, *relations)]
        points, sets = self._algebraic(lifted, lift.variables)
        for point in points:
            # The branch of a root may depend on the parameters, so that is left to the caller.
            gaps = (
                lift.meanings[u].xreplace(point) - point[u]
                for u in lift.differentials
                if u not in lift.relations or isinstance(lift.meanings[u], sympy.sin)
            )
            roots = (point[u] for u in lift.relations if lift.meanings[u].is_Pow)
            if all(map(_vanishes, gaps)) and not any(r.is_negative for r in roots):
                yield {x: point[x] for x in state}
        for component in sets:
            yield from self._on(component, state, lift)

    def _algebraic(
        self, equations: Sequence[Expr], unknowns: Sequence[Symbol]
    ) -> tuple[list[Point], list[list[Expr]]]:
        if not equations:
            raise NotComputed("which are not isolated")
        exact = Exact(unknowns, equations, self.symbols)
        exact.require_independence()
        field = exact.values[0].field.base(exact.state)
        values = [value.over(field) for value in exact.values]
        below = cleared(field, [Fraction(field, 1, value.denominator) for value in values])[1]
        system = System(exact.state, (field.zero,) * len(unknowns), field, below)
        found, sets = general_zeros(system, [value.numerator for value in values])
        writers = (
            (point, Writer(point[0].field, exact.symbols, values=roots))
            for point in found
            for roots in each_root(point[0].field, exact.symbols)
        )
        points = [dict(zip(unknowns, map(w.fraction, p), strict=True)) for p, w in writers]
        write = Writer(field, exact.symbols)
        return points, [list(map(write.poly, component)) for component in sets]

    def _on(
        self, component: Sequence[Expr], state: Sequence[Symbol], lift: Generators
    ) -> Iterator[Point]:
        """By an unknown that is constant on it and can be inverted, in the lowest degree."""
        alone = {
            u: [e for e in component if e.free_symbols & set(lift.variables) == {u}]
            for u in lift.variables
        }
        for u in sorted(filter(alone.get, alone), key=lambda u: sympy.degree(alone[u][0], u)):
            fixed, function = alone[u], lift.meanings.get(u, u)
            if (x := self._variable_of(function, state)) is None:
                continue
            points = self._algebraic(fixed, [u])[0]
            named = [root for roots in self.symbols.roots.values() for root in roots]
            if any(point[u].has(*named) for point in points):
                raise NotComputed(NOT_GIVEN)  # They would pass for free parameters.
            for value in (point[u] for point in points):
                rest = [
                    e.xreplace({u: value}).xreplace(lift.meanings)
                    for e in component
                    if e not in fixed
                ]
                for image in _solved(function, value, x):
                    if not is_finite(image) or image.is_real is False:
                        continue
                    smaller = [e.xreplace({x: image}) for e in rest]
                    for point in self._of(smaller, [y for y in state if y != x]):
                        yield point | {x: image.xreplace(point)}
            return
        raise NotComputed(NOT_GIVEN)

    def _variable_of(self, function: Expr, state: Sequence[Symbol]) -> Symbol | None:
        """One that its argument is solved for. An angle must hold no other, and be a period."""
        if function.is_Symbol:
            return function
        if not (function.is_Pow or function.func in _INVERSE_OF):
            return None
        slopes = {x: function.args[0].diff(x) for x in state if function.has(x)}
        x = next((x for x, slope in slopes.items() if slope != 0 and not slope.has(*state)), None)
        if not isinstance(function, sympy.sin | sympy.cos):
            return x or next((y for y in slopes if _is_moebius(function.args[0], y, state)), None)
        if x is None:
            return None
        return x if len(slopes) == 1 and self._has_period(x, 2 * sympy.pi / slopes[x]) else None

    def _has_period(self, x: Symbol, period: Expr) -> bool:
        shifted = (f.xreplace({x: x + period}).expand() - f.expand() for f in self.model.rates)
        return all(gap == 0 for gap in shifted) and self.periods.setdefault(x, period) == period
