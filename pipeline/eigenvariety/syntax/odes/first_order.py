"""Equations of any order as a system of first order.

The lower derivatives become variables, x_t for x', and the equations are solved for the highest.
"""

from collections.abc import Mapping, Sequence

from eigenvariety.arithmetic.fields import rational_functions
from eigenvariety.arithmetic.linear.fraction_free import (
    SparseRow,
    echelon,
    leftmost,
    without_pivots,
)
from eigenvariety.errors import InputError
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly, name_key, ring, variable_names
from eigenvariety.polynomials.operations import common_multiple
from eigenvariety.polynomials.terms import degree_in

MAX_PAIRS = 500_000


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
        _check_pairs(count * len(denominator) * (len(factor) - 1))
        denominator = common_multiple([factor], denominator)
    rates = {name: denominator * context.gen(names.index(name)) for name in lower}
    rests, factors = zip(*solved, strict=True)
    rates |= dict(zip(names, _products(rests, [denominator / f for f in factors]), strict=False))
    state = state_names(lower, parameters)
    target = ring(state + parameters)
    images = [target.constant(0)] * count + list(target.gens())
    *field, denominator = (
        poly.compose(*images, ctx=target)
        for poly in (*(rates[f"{name}'"] for name in lower), denominator)
    )
    return System.in_lowest_terms(state, field, rational_functions(parameters), denominator)


def _check_pairs(pairs: int) -> None:
    if pairs > MAX_PAIRS:
        raise InputError(
            f"too large: solving for the derivatives passes the limit of {MAX_PAIRS:,} pairs of "
            "terms in one step. Write numbers for some parameters, or name each denominator"
        )


def _products(polys: Sequence[Poly], factors: Sequence[Poly]) -> list[Poly]:
    pairs = list(zip(polys, factors, strict=True))
    _check_pairs(sum(len(a) * len(b) for a, b in pairs if min(len(a), len(b)) > 1))
    return [a * b for a, b in pairs]


def _solved(equations: Sequence[Poly], variables: int) -> list[tuple[Poly, Poly]]:
    """Each highest derivative as a numerator and a denominator, by Gauss-Jordan elimination."""
    rows, names = list(equations), variable_names(equations[0].context())
    for k in range(len(rows)):
        if any(degree_in(row.derivative(k), range(variables)) > 0 for row in rows):
            raise InputError(
                f"{names[k]} is multiplied by a variable, so solving for it gives no polynomial"
            )
    count, origin = len(rows), dict.fromkeys(range(len(rows)), 0)
    matrix = [[*map(row.derivative, range(count)), row.subs(origin)] for row in rows]
    coupled = sum(sum(map(bool, row[:-1])) > 1 for row in matrix)
    used: list[Poly] = []

    def at_pivot(row: SparseRow, column: int) -> SparseRow:
        _check_pairs(coupled * (len(row[column]) - 1) * sum(map(len, row.values())))
        used.append(row[column])
        return row

    def shorten(entries: list[Poly]) -> list[Poly]:
        return without_pivots(entries, used[-2::-1])

    pivots = echelon(matrix, leftmost, at_pivot=at_pivot, shorten=shorten)
    for k in (k for k in range(count) if k not in pivots):
        raise InputError(f"the equations cannot be solved for {names[k]}")
    return [(-pivots[k].get(count, 0 * rows[0]), pivots[k][k]) for k in range(count)]


def state_names(lower: Sequence[str], parameters: Sequence[str]) -> tuple[str, ...]:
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
