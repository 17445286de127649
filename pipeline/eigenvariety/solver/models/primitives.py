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
from eigenvariety.polynomials.sympy_parts import symbols_in
from eigenvariety.polynomials.sympy_products import (
    difference,
    free_factors,
    multiplied,
    negated,
    raised,
    substituted,
)
from eigenvariety.polynomials.terms import collect
from eigenvariety.solver.models.forms import LogSum, tidy, writer
from eigenvariety.solver.models.search import Flow, has_angle

MAX_UNKNOWNS, MAX_CONSTANTS = 4, 8  # of a lift on which the search is worth its time


def is_small(lift: Lift) -> bool:
    return len(lift.names) <= MAX_UNKNOWNS and len(lift.field.parameters) <= MAX_CONSTANTS


def elementary(integrand: Expr, x: Symbol, budget: Budget) -> LogSum | None:
    """None says only that none was found."""
    if x not in symbols_in(integrand):
        return LogSum((), multiplied(integrand, x))
    scale, rest = free_factors(integrand, x)
    for half_angles in (False, True)[: 1 + has_angle(rest)]:
        with suppress(NotLiftable, ZeroDivisionError):
            flow = Flow({x: raised(rest, -1)}, budget, half_angles)
            if found := _by_partial_fractions(flow) or _by_search(flow):
                if found.is_complex and not LogSum((), rest).is_complex:
                    found = found.real_part()
                return found.times(scale)
    return None


def _by_search(flow: Flow) -> LogSum | None:
    for _, stage in flow.stages(1):
        if found := stage and stage.time_function():
            return found
        if not is_small(flow.lift):
            break
    return None


def _by_partial_fractions(flow: Flow) -> LogSum | None:
    """A function of one unknown whose poles are rational needs no search."""
    lift, field = flow.lift, flow.lift.field
    if len(lift.names) > 1:
        return None
    (name,), write = lift.names, writer(lift)
    place, unknown, left = field.places[name], field.variable(name), 1 / flow.rates[0]
    poles = [(p, int(k)) for p, k in left.denominator.factor()[1] if not field.is_number(p)]
    if any(pole.degrees()[place] > 1 for pole, _ in poles):
        return None
    logs, rest = [], flow.zero
    for pole, order in poles:
        slope = pole.derivative(place)
        root = {name: Fraction(field, slope * unknown - pole, slope)}
        for k in range(order, 0, -1):
            flow.budget.check()
            leading = (left * pole**k).at(root)
            left -= leading / pole**k
            if k > 1:
                rest += leading / ((1 - k) * slope * pole ** (k - 1))
            elif leading:
                logs.append((write.fraction(leading / slope), write.poly(pole)))
    terms = (
        c * unknown ** (k + 1) / (k + 1) for (k,), c in collect(left.numerator, [place]).items()
    )
    rest += Fraction(field, sum(terms, field.zero), left.denominator)
    return LogSum(tuple(logs), write.fraction(rest))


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
    return scale * Integral(substituted(rest, {x: bound}), (bound, start[x], x))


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
    slopes = {y: multiplied(factor, p), x: negated(multiplied(factor, q))}
    for u, v in ((y, x), (x, y)):
        if searched is not None and u not in searched:
            continue
        slopes[u] = tidy(slopes[u], field)
        if first := elementary(slopes[u], u, budget):
            rest = tidy(difference(slopes[v], derivative(first.expression, v)), field)
            if not rest.has(u) and not any(c.has(v) for c, _ in first.logs):
                return first.plus(primitive(rest, v, start, budget))
            if not rest.has(u):
                return LogSum((), first.expression).plus(primitive(rest, v, start, budget))
    # Along one axis through the start, and then along the other.
    on_axis = slopes[x].xreplace({y: start[y]})
    return LogSum((), Add(integral(slopes[y], y, start), integral(on_axis, x, start)))
