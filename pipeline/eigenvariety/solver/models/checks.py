"""Checks in the original equation, in ball arithmetic at points near a start.

Each result is derived exactly, on a lift. These checks share nothing with that, and catch what
it cannot see: a wrong branch, and a relation between its generators that makes a divisor zero.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from random import Random

import sympy
from flint import acb, acb_mat, arb, fmpq
from sympy import Dummy, Expr, Symbol

from eigenvariety.odes.lifting.model import is_finite
from eigenvariety.solver.models.start import Started, at
from eigenvariety.solver.output.values import Evaluator, Number

TRIES = 24
BITS = 50
TOLERANCE = 1e-12
STEP = fmpq(1, 2**12)
Point = dict[Expr, Number]


def values_at(expressions: Sequence[Expr], point: Mapping[Expr, Number]) -> list[acb] | None:
    return Evaluator(list(map(_by_simpson, expressions)), Dummy(), point).at(fmpq(0), BITS)


def _by_simpson(expression: Expr) -> Expr:
    """An integral runs from the start to a point so near that one step of the rule is enough."""

    def rule(function: Expr, *limits: sympy.Tuple) -> Expr:
        for s, a, b in limits:
            first, middle, last = (function.xreplace({s: v}) for v in (a, (a + b) / 2, b))
            function = (b - a) * (first + 4 * middle + last) / 6
        return function

    return expression.replace(sympy.Integral, rule)


def _starts(start: Mapping[Symbol, Expr], expressions: Iterable[Expr]) -> Iterator[Point]:
    """With ever more varied numbers for the symbols that have none."""
    found = sympy.Tuple(*expressions, *start.values()).free_symbols - start.keys()
    symbols, random = sorted(found, key=sympy.default_sort_key), Random(0)
    for k in range(TRIES):
        low, high = (200, 1000) if k < 4 else (200, 4000) if k < 16 else (-3000, 3000)
        point: Point = {s: fmpq(2 * random.randrange(low, high) + 1, 2048) for s in symbols}
        if (values := values_at(list(start.values()), point)) is not None:
            yield point | dict(zip(start, (value.mid() for value in values), strict=True))


def _near(point: Point, variables: Iterable[Symbol]) -> Point:
    return point | {x: (acb(point[x]) + STEP * k / 7).mid() for k, x in enumerate(variables, 1)}


def is_nonzero(expression: Expr, start: Mapping[Symbol, Expr]) -> bool:
    for point in _starts(start, [expression]):
        value = Evaluator([_by_simpson(expression)], Dummy(), _near(point, start)).enclosures(
            fmpq(0), 1
        )[0]
        return bool(value.is_finite() and not value.contains(0))
    return False


def _cancel(terms: Sequence[acb]) -> bool:
    total, size = abs(sum(terms, acb(0))), sum(map(abs, terms), arb(0))
    return bool(total.mid() <= TOLERANCE * size.mid() + 1e-25)


def _holds(problem: Started, parts: Sequence[Expr], test: Callable[[Point], bool | None]) -> bool:
    """The first verdict at a point where the rates are real, or else any that is favourable."""
    if not all(map(is_finite, parts)):
        return False
    rates, complex_points = problem.model.rates, []
    for point in _starts(problem.start, [*parts, *rates]):
        if (values := values_at(rates, point)) is None:
            continue
        if not all(value.imag.contains(0) for value in values):
            complex_points.append(point)
        elif (verdict := test(point)) is not None:
            return verdict
    return any(map(test, complex_points[:4]))


def has_derivative(
    problem: Started, function: Expr, rate: Expr, may_be_constant: bool = False
) -> bool:
    """Whether the function has this derivative along the flow, and is not constant."""
    field = {problem.model.time: sympy.S.One} | problem.model.field
    slopes = [function.diff(x) for x in field]
    terms = [slope * f for slope, f in zip(slopes, field.values(), strict=True)]

    def test(point: Point) -> bool | None:
        if (values := values_at([*slopes, *terms, -rate], _near(point, field))) is None:
            return None
        varies = any(not slope.contains(0) for slope in values[: len(field)])
        return (varies or may_be_constant) and _cancel(values[len(field) :])

    return _holds(problem, [function], test)


def is_solution(problem: Started, solution: Mapping[Symbol, Expr]) -> bool:
    """Whether it starts at the initial point, and obeys the equations just after."""
    model, formulas = problem.model, list(solution.values())
    slopes = [formula.diff(model.time) for formula in formulas]

    def test(point: Point) -> bool | None:
        first = values_at(formulas, point)
        later = _near(point, [model.time])
        if first is None or (values := values_at([*formulas, *slopes], later)) is None:
            return None
        state = {x: value.mid() for x, value in zip(solution, values, strict=False)}
        if (rates := values_at(model.rates, later | state)) is None:
            return None
        gaps = [(value, -acb(point[x])) for x, value in zip(solution, first, strict=True)]
        gaps += ((a, -b) for a, b in zip(values[len(formulas) :], rates, strict=True))
        return all(map(_cancel, gaps))

    return _holds(problem, formulas, test)


def are_quadratures(problem: Started, relations: Sequence[Expr]) -> bool:
    """Whether they vanish at the start, are constant along the flow there, and are independent."""
    field = {problem.model.time: sympy.S.One} | problem.model.field
    slopes = [at(r.diff(x), problem.start) for r in relations for x in field]
    rates, size = [at(f, problem.start) for f in field.values()], len(field)
    firsts = [at(relation, problem.start) for relation in relations]

    def test(point: Point) -> bool | None:
        if (values := values_at([*rates, *slopes, *firsts], point)) is None:
            return None
        flow, *rows = (values[k : k + size] for k in range(0, size + len(slopes), size))
        return (
            all(value.contains(0) for value in values[size + len(slopes) :])
            and all(_cancel([a * b for a, b in zip(row, flow, strict=True)]) for row in rows)
            and not acb_mat([row[1:] for row in rows]).det().contains(0)
        )

    return _holds(problem, [*relations, *slopes], test)
