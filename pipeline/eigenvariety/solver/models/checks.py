"""Checks in the original equation, in ball arithmetic at points near a start.

Each result is derived exactly, on a lift. These checks share nothing with that, and catch what
it cannot see: a wrong branch, and a relation between its generators that makes a divisor zero.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from random import Random

import sympy
from flint import acb, acb_mat, arb, ctx, fmpq
from sympy import Expr, Symbol

from eigenvariety.errors import CheckFailed
from eigenvariety.odes.lifting.calculus import derivative
from eigenvariety.polynomials.sympy_parts import holds, is_finite, symbols_in
from eigenvariety.solver.models.start import Started
from eigenvariety.solver.output.values import Evaluator, Number

TRIES = 24
BITS = 50
TOLERANCE = 1e-12
STEP = fmpq(1, 2**12)
HAIR, FINE_BITS = fmpq(1, 2**120), 400  # for difference quotients
_NO_TIME = acb(0)
Point = dict[Expr, Number]


def values_at(
    expressions: Sequence[Expr], point: Mapping[Expr, Number], bits: int = BITS
) -> list[acb] | None:
    """An integral runs from the start to a point so near that Simpson's rule is enough."""
    return Evaluator(expressions, None, point, by_simpson=True).at(fmpq(0), bits)


def _symbols_in(expressions: Iterable[Expr]) -> set[Symbol]:
    return {symbol for expression in expressions for symbol in symbols_in(expression)}


@lru_cache(maxsize=64)
def _drawn(symbols: frozenset[Symbol], attempt: int) -> Point:
    random = Random(attempt)
    low, high = (200, 1000) if attempt < 4 else (200, 4000) if attempt < 16 else (-3000, 3000)
    in_order = sorted(symbols, key=Symbol.sort_key)
    return {s: fmpq(2 * random.randrange(low, high) + 1, 2048) for s in in_order}


class _Start(Point):
    """Every check of one system begins at the same few."""

    def __init__(self, point: Point) -> None:
        super().__init__(point)
        self._are_real: dict[tuple[Expr, ...], bool | None] = {}

    def are_real(self, rates: tuple[Expr, ...]) -> bool | None:
        """None if one has no value here."""
        if rates not in self._are_real:
            values = values_at(rates, self)
            self._are_real[rates] = all(v.imag.contains(0) for v in values) if values else None
        return self._are_real[rates]


def _starts(start: Mapping[Symbol, Expr], expressions: Iterable[Expr]) -> Iterator[_Start]:
    """With ever more varied numbers for the symbols that have none."""
    symbols = frozenset(_symbols_in([*expressions, *start.values()]) - start.keys())
    points = (_start(tuple(start.items()), symbols, attempt) for attempt in range(TRIES))
    return (point for point in points if point is not None)


@lru_cache(maxsize=64)
def _start(
    start: tuple[tuple[Symbol, Expr], ...], symbols: frozenset[Symbol], attempt: int
) -> _Start | None:
    point = _drawn(symbols, attempt)
    if (values := values_at([first for _, first in start], point)) is None:
        return None
    return _Start(point | {x: value.mid() for (x, _), value in zip(start, values, strict=True)})


def _near(point: Point, variables: Iterable[Symbol]) -> Point:
    return point | {x: (acb(point[x]) + STEP * k / 7).mid() for k, x in enumerate(variables, 1)}


def _along(
    expressions: Sequence[Expr], point: Point, x: Symbol, shifts: Sequence[fmpq]
) -> list[list[acb]] | None:
    """A row of values for each shift of x. A value may be about zero."""
    with ctx.workprec(FINE_BITS):
        points = (point | {x: acb(point[x]) + shift} for shift in shifts)
        rows = [Evaluator(expressions, None, p, by_simpson=True).balls(_NO_TIME) for p in points]
    return rows if all(value.is_finite() for row in rows for value in row) else None


def _slopes(expressions: Sequence[Expr], point: Point, x: Symbol) -> list[acb] | None:
    """By a difference quotient, which is far quicker than sympy's derivative."""
    if not (rows := _along(expressions, point, x, [-HAIR, HAIR])):
        return None
    with ctx.workprec(FINE_BITS):
        return [(after - before) / (2 * HAIR) for before, after in zip(*rows, strict=True)]


def _derivatives(expressions: Sequence[Expr], point: Point, x: Symbol) -> list[acb] | None:
    """Accurate ones. A quotient is not, on a branch cut or through Simpson's rule."""
    if not any(holds(expression, sympy.Integral) for expression in expressions):
        slopes = _slopes(expressions, point, x)
        if slopes and all(slope.rad() < 1e-40 for slope in slopes):
            return slopes
    return values_at([derivative(expression, x) for expression in expressions], point)


def _probe(expression: Expr, start: Mapping[Symbol, Expr]) -> Point:
    return _near(next(_starts(start, [expression]), dict.fromkeys(start, fmpq(0))), start)


def is_nonzero(expression: Expr, start: Mapping[Symbol, Expr]) -> bool:
    values = values_at([expression], _probe(expression, start), 1)
    return bool(values and not values[0].contains(0))


def is_plainly_nonzero(expression: Expr, values: Mapping[Symbol, Expr]) -> bool:
    """One evaluation, which spares most exact tests for zero."""
    if any(holds(part, sympy.Integral) for part in (expression, *values.values())):
        return False
    point = _drawn(frozenset(_symbols_in([expression, *values.values()]) - values.keys()), 0)
    with ctx.workprec(2 * BITS), suppress(CheckFailed):  # from a function that has no balls
        given = Evaluator(list(values.values()), None, point).balls(acb(0))
        point = point | dict(zip(values, given, strict=True))
        (value,) = Evaluator([expression], None, point).balls(acb(0))
        return bool(value.is_finite() and not value.contains(0))
    return False


def varies(expression: Expr, x: Symbol, start: Mapping[Symbol, Expr]) -> bool:
    """Whether it is seen to depend on x near the start."""
    slopes = (
        _slopes([expression], _probe(expression, start), x) if x in symbols_in(expression) else None
    )
    least = TOLERANCE if holds(expression, sympy.Integral) else 1e-60
    return bool(slopes and abs(slopes[0]) > least)


def may_be_bernoulli(rate: Expr, x: Symbol, start: Mapping[Symbol, Expr]) -> bool:
    """For a·x + b·xⁿ over x, the differences along a geometric sequence are one too."""
    point = _probe(rate, start)
    if (rows := _geometric(rate, point, x)) is None:
        return True
    with ctx.workprec(FINE_BITS):
        a, b, c = (after - before for before, after in pairwise(rows))
        return (b * b - a * c).contains(0)


def _geometric(rate: Expr, point: Point, x: Symbol) -> list[acb] | None:
    evaluator = Evaluator([rate], x, point, by_simpson=True)
    with ctx.workprec(FINE_BITS):
        places = [acb(point[x]) * (1 + STEP) ** k for k in range(4)]
        values = [evaluator.balls(place)[0] / place for place in places]
    return values if all(value.is_finite() for value in values) else None


def may_separate(rate: Expr, x: Symbol, t: Symbol, start: Mapping[Symbol, Expr]) -> bool:
    """For a(t)·b(x), the table of the values has rank 1."""
    point = _probe(rate, start)
    early, late = (_along([rate], p, x, [fmpq(0), STEP]) for p in (point, _near(point, [t])))
    with ctx.workprec(FINE_BITS):
        return not (early and late) or (
            early[0][0] * late[1][0] - early[1][0] * late[0][0]
        ).contains(0)


def _cancel(terms: Sequence[acb]) -> bool:
    total, size = abs(sum(terms, acb(0))), sum(map(abs, terms), arb(0))
    return bool(total.mid() <= TOLERANCE * size.mid() + 1e-25)


def _holds(problem: Started, parts: Sequence[Expr], test: Callable[[Point], bool | None]) -> bool:
    """The first verdict at a point where the rates are real, or else any that is favourable."""
    if not all(map(is_finite, parts)):
        return False
    rates, complex_points = problem.model.rates, []
    for point in _starts(problem.start, [*parts, *rates]):
        if (is_real := point.are_real(rates)) is None:
            continue
        if not is_real:
            complex_points.append(point)
        elif (verdict := test(point)) is not None:
            return verdict
    return any(map(test, complex_points[:4]))


def has_derivative(
    problem: Started, function: Expr, rate: Expr, may_be_constant: bool = False
) -> bool:
    """Whether the function has this derivative along the flow, and is not constant."""
    field = {problem.model.time: sympy.S.One} | problem.model.field

    def test(point: Point) -> bool | None:
        near = _near(point, field)
        values = values_at([*field.values(), rate], near)
        slopes = [s for x in field for s in _derivatives([function], near, x) or ()]
        if values is None or len(slopes) < len(field):
            return None
        varies = any(not slope.contains(0) for slope in slopes)
        terms = [slope * f for slope, f in zip(slopes, values, strict=False)]
        return (varies or may_be_constant) and _cancel([*terms, -values[-1]])

    return _holds(problem, [function], test)


def are_independent(problem: Started, functions: Sequence[Expr]) -> bool:
    """Whether their gradients are seen to be, near the start."""
    point = _probe(sympy.Tuple(*functions), problem.start)
    columns = [_slopes(functions, point, x) for x in problem.start]
    if not all(columns):
        return False
    with ctx.workprec(FINE_BITS):
        slopes = acb_mat(columns)
        return bool(abs((slopes.conjugate().transpose() * slopes).det()) > 1e-60)


def is_solution(problem: Started, solution: Mapping[Symbol, Expr]) -> bool:
    """Whether it starts at the initial point, and obeys the equations just after."""
    model, formulas = problem.model, list(solution.values())

    def test(point: Point) -> bool | None:
        first = values_at(formulas, point)
        later = _near(point, [model.time])
        if first is None or (values := values_at(formulas, later)) is None:
            return None
        if (slopes := _derivatives(formulas, later, model.time)) is None:
            return None
        # Rounding must not move a real value off a cut.
        middles = (acb(v.real.mid()) if v.imag.contains(0) else v.mid() for v in values)
        state = dict(zip(solution, middles, strict=True))
        if (rates := values_at(model.rates, later | state)) is None:
            return None
        gaps = [(value, -acb(point[x])) for x, value in zip(solution, first, strict=True)]
        gaps += ((a, -b) for a, b in zip(slopes, rates, strict=True))
        return all(map(_cancel, gaps))

    return _holds(problem, formulas, test)


def are_quadratures(problem: Started, relations: Sequence[Expr]) -> bool:
    """Whether they vanish at the start, are constant along the flow there, and are independent."""
    field = {problem.model.time: sympy.S.One} | problem.model.field

    def test(point: Point) -> bool | None:
        flow = values_at(list(field.values()), point)
        columns = list(filter(None, (_slopes(relations, point, x) for x in field)))
        firsts = _along(relations, point, problem.model.time, [fmpq(0)])
        if not (flow and firsts) or len(columns) < len(field):
            return None
        rows = list(zip(*columns, strict=True))
        return (
            all(abs(a) < 1e-30 * max(map(abs, row)) for a, row in zip(firsts[0], rows, strict=True))
            and all(_cancel([a * b for a, b in zip(row, flow, strict=True)]) for row in rows)
            and bool(abs(acb_mat([row[1:] for row in rows]).det()) > 1e-60)
        )

    return _holds(problem, relations, test)
