"""Equations of any order as a system of first order.

The lower derivatives become variables, x_t for x', and the equations are solved for the highest.
"""

from collections.abc import Mapping, Sequence

from eigenvariety.errors import InputError
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly, name_key, ring, variable_names
from eigenvariety.polynomials.terms import degree_in

MAX_PAIRS = 200_000


def derivative_names(orders: Mapping[str, int]) -> list[str]:
    """The highest derivative of each variable, such as x'', and then the lower ones: x, x'."""
    highest = [name + "'" * order for name, order in orders.items()]
    return highest + [name + "'" * k for name, order in orders.items() for k in range(order)]


def first_order_system(
    equations: Sequence[Poly], orders: Mapping[str, int], parameters: tuple[str, ...]
) -> System:
    """From polynomials that are zero, in the ``derivative_names`` and then the parameters."""
    context, count = equations[0].context(), len(orders)
    names, lower = variable_names(context), derivative_names(orders)[count:]
    solved = _solved(equations, count + len(lower))
    denominator = context.constant(1)
    for _, factor in solved:
        denominator = _product(denominator, factor / factor.gcd(denominator))
    rates = {name: denominator * context.gen(names.index(name)) for name in lower}
    rates |= {
        names[k]: _product(rest, denominator / factor) for k, (rest, factor) in enumerate(solved)
    }
    state = _state_names(lower, parameters)
    target = ring(state + parameters)
    images = [target.constant(0)] * count + list(target.gens())
    *field, denominator = (
        poly.compose(*images, ctx=target)
        for poly in (*(rates[f"{name}'"] for name in lower), denominator)
    )
    return System.in_lowest_terms(state, field, parameters, denominator)


def _product(left: Poly, right: Poly) -> Poly:
    if min(len(left), len(right)) > 1 and len(left) * len(right) > MAX_PAIRS:
        raise InputError(
            f"too large: solving for the derivatives passes the limit of {MAX_PAIRS:,} pairs of "
            "terms in a product. Write numbers for some parameters, or name each denominator"
        )
    return left * right


def _solved(equations: Sequence[Poly], variables: int) -> list[tuple[Poly, Poly]]:
    """Each highest derivative as a numerator and a denominator, by Gauss-Jordan elimination."""
    rows, names = list(equations), variable_names(equations[0].context())
    for k in range(len(rows)):
        if any(degree_in(row.derivative(k), range(variables)) > 0 for row in rows):
            raise InputError(
                f"{names[k]} is multiplied by a variable, so solving for it gives no polynomial"
            )
    for k in range(len(rows)):
        place = next((i for i in range(k, len(rows)) if rows[i].derivative(k)), None)
        if place is None:
            raise InputError(f"the equations cannot be solved for {names[k]}")
        rows[k], rows[place] = rows[place], rows[k]
        for i, row in enumerate(rows):
            if i != k and (entry := row.derivative(k)):
                common = entry.gcd(rows[k].derivative(k))
                scaled = _product(rows[k].derivative(k) / common, row)
                rows[i] = scaled - _product(entry / common, rows[k])
    return [(-row.subs({k: 0}), row.derivative(k)) for k, row in enumerate(rows)]


def _state_names(lower: Sequence[str], parameters: Sequence[str]) -> tuple[str, ...]:
    """x_t for x' and x_tt for x'', lengthened while that name is taken."""
    taken = {name_key(name) for name in (*lower, *parameters)}
    state = []
    for derivative in lower:
        name, order = derivative.rstrip("'"), derivative.count("'")
        if order:
            name += "_" + "t" * order
            while name_key(name) in taken:
                name += "_t"
            taken.add(name_key(name))
        state.append(name)
    return tuple(state)
