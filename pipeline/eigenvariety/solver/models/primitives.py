"""Antiderivatives, by the search: that of f is a function that grows as the time on x' = 1/f."""

import time
from collections.abc import Container, Mapping
from contextlib import suppress
from itertools import chain, count

import sympy
from sympy import Add, Expr, Integral, Symbol

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.errors import LimitReached
from eigenvariety.odes.lifting.calculus import derivative
from eigenvariety.odes.lifting.generators import NotLiftable
from eigenvariety.odes.lifting.lift import Lift
from eigenvariety.polynomials.sympy_products import raised
from eigenvariety.polynomials.terms import collect
from eigenvariety.solver.models.forms import LogSum, tidy, writer
from eigenvariety.solver.models.search import Flow, has_angle

MAX_UNKNOWNS, MAX_CONSTANTS = 4, 8  # of a lift on which the search is worth its time


def elementary(integrand: Expr, x: Symbol, budget: Budget) -> LogSum | None:
    """None says only that none was found."""
    if not integrand.has(x):
        return LogSum((), integrand * x)
    scale, rest = integrand.as_independent(x, as_Add=False)
    if direct := _of_powers(rest, x):
        return direct.times(scale)
    for half_angles in (False, True)[: 1 + has_angle(rest)]:
        with suppress(NotLiftable, ZeroDivisionError):
            flow = Flow({x: raised(rest, -1)}, budget, half_angles)
            lift = flow.lift
            is_small = (
                len(lift.names) <= MAX_UNKNOWNS and len(lift.field.parameters) <= MAX_CONSTANTS
            )
            for _, stage in flow.stages(1):
                if found := stage and stage.time_function():
                    return found.times(scale)
                if not is_small:
                    break
    return None


def _of_powers(integrand: Expr, x: Symbol) -> LogSum | None:
    """A polynomial in x and 1/x needs no search."""
    powers = (p for p in integrand.atoms(sympy.Pow) if p.base != x and p.has(x))
    if integrand.has(sympy.Function, Integral) or not all(
        p.exp.is_Integer and p.exp > 0 for p in powers
    ):
        return None
    lift = Lift([x], [integrand], eliminates=False)
    if len(lift.names) > 1:
        return None
    field, value, name = lift.field, lift.values[0], lift.names[0]
    place, unknown = field.places[name], field.variable(name)
    order = int(value.denominator.degrees()[place])
    below, write = value.denominator / unknown**order, writer(lift)
    terms = {k - order: c for (k,), c in collect(value.numerator, [place]).items()}
    residue = terms.pop(-1, None)
    above = sum((c * unknown ** (k + 1 + order) / (k + 1) for k, c in terms.items()), field.zero)
    logs = ((write.fraction(Fraction(field, residue, below)), x),) if residue else ()
    return LogSum(logs, write.fraction(Fraction(field, above, value.denominator)))


def primitive(integrand: Expr, x: Symbol, start: Mapping[Symbol, Expr], budget: Budget) -> LogSum:
    """What a third of the time left does not show to be elementary stays an integral."""
    share = budget.deadline and (2 * time.monotonic() + budget.deadline) / 3
    with suppress(LimitReached):
        if found := elementary(integrand, x, Budget(share)):
            return found
    return LogSum((), integral(integrand, x, start))


def unused_symbol(expression: Expr, start: Mapping[Symbol, Expr]) -> Symbol:
    symbols = (*expression.atoms(Symbol), *start, *sympy.Tuple(*start.values()).free_symbols)
    names, taken = chain("suw", (f"s{k}" for k in count(1))), {s.name for s in symbols}
    return Symbol(next(name for name in names if name not in taken))


def integral(integrand: Expr, x: Symbol, start: Mapping[Symbol, Expr]) -> Expr:
    bound = unused_symbol(integrand, start)
    scale, rest = integrand.as_independent(x, as_Add=False)
    return scale * Integral(rest.xreplace({x: bound}), (bound, start[x], x))


def potential(
    factor: Expr,
    field: Mapping[Symbol, Expr],
    start: Mapping[Symbol, Expr],
    budget: Budget,
    searched: Container[Symbol] | None = None,
) -> LogSum:
    """The first integral of a planar field that an integrating factor gives.

    An elementary one is sought along the ``searched`` variables, which by default are both.
    """
    (x, p), (y, q) = field.items()
    slopes = {y: factor * p, x: -factor * q}
    if searched is None or searched:
        slopes = {u: tidy(slope, field) for u, slope in slopes.items()}
    for u, v in ((y, x), (x, y)):
        if (searched is None or u in searched) and (first := elementary(slopes[u], u, budget)):
            rest = tidy(slopes[v] - derivative(first.expression, v), field)
            if not rest.has(u) and not any(c.has(v) for c, _ in first.logs):
                return first.plus(primitive(rest, v, start, budget))
            if not rest.has(u):
                return LogSum((), first.expression).plus(primitive(rest, v, start, budget))
    # Along one axis through the start, and then along the other.
    on_axis = slopes[x].xreplace({y: start[y]})
    return LogSum((), Add(integral(slopes[y], y, start), integral(on_axis, x, start)))
