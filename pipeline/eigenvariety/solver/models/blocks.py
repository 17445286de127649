"""A block x' = A·x + b(t) with a constant matrix A, by its flow and a particular solution."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain

import sympy
from sympy import Expr, Symbol

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields import Fraction, cleared
from eigenvariety.errors import InputError
from eigenvariety.odes.lifting.calculus import derivative
from eigenvariety.polynomials.sympy_parts import parts_of, symbols_in
from eigenvariety.polynomials.sympy_products import (
    difference,
    multiplied,
    negated,
    substituted,
    summed,
)
from eigenvariety.solver.models.angles import unwound
from eigenvariety.solver.models.checks import is_nonzero
from eigenvariety.solver.models.exact import NotComputed
from eigenvariety.solver.models.flows import Constants, LinearFlow
from eigenvariety.solver.models.forcing import Weights, in_modes, slopes_of
from eigenvariety.solver.models.forms import LogSum, tidy
from eigenvariety.solver.models.primitives import primitive
from eigenvariety.solver.models.start import at

MAX_VARIABLES, MAX_MODES = 12, 60


def linear_part(rates: Mapping[Symbol, Expr], t: Symbol) -> dict[Symbol, Expr]:
    """The most variables whose rates are linear in them, with constant coefficients."""
    moving = {t, *rates}
    part = {
        x: rate
        for x, rate in rates.items()
        if all(moving.isdisjoint(symbols_in(derivative(rate, y))) for y in rates)
    }
    while True:
        others = rates.keys() - part.keys()
        closed = {x: rate for x, rate in part.items() if others.isdisjoint(symbols_in(rate))}
        if len(closed) == len(part):
            return part
        part = closed


def has_feedback(rates: Mapping[Symbol, Expr]) -> bool:
    """Whether they cannot be solved one at a time."""
    left = set(rates)
    while alone := {x for x in left if symbols_in(rates[x]).isdisjoint(left - {x})}:
        left -= alone
    return bool(left)


def solve_block(
    rates: Mapping[Symbol, Expr], t: Symbol, start: dict[Symbol, Expr], budget: Budget
) -> "Block | None":
    if len(rates) > MAX_VARIABLES:
        return None
    try:
        return Block(rates, t, start, budget)
    except (NotComputed, InputError):
        return None


class Block:
    """``solution`` is p(t) + exp((t − t0)·A)·(x0 − p(t0)) + exp(t·A)·∫ exp(−s·A)·r(s) ds.

    The modes of b give the particular solution p, and r is the remainder of b.
    """

    def __init__(
        self, rates: Mapping[Symbol, Expr], t: Symbol, start: dict[Symbol, Expr], budget: Budget
    ) -> None:
        self._state, self._t, self._start, self._budget = list(rates), t, start, budget
        origin = dict.fromkeys(rates, sympy.S.Zero)
        forcing = [in_modes(substituted(rate, origin), t) for rate in rates.values()]
        self._weights: list[Weights] = [weights for weights, _ in forcing]
        self._remainder = [remainder for _, remainder in forcing]
        slopes = slopes_of(chain(*self._weights), t)
        if len(slopes) > MAX_MODES:
            raise NotComputed("as the modes are too many")
        self._matrix = matrix = [[derivative(rate, x) for x in rates] for rate in rates.values()]
        self._flow = LinearFlow(self._state, matrix, t)
        weights = (c for row in (*self._weights, *slopes.values()) for c in row.values())
        self._numbers = Constants(self._state, chain(*matrix, weights), t)
        self._particular = self._particular_solution()
        if not all(is_nonzero(divisor, {}) for divisor in self._divisors()):
            raise NotComputed("as their constants are related")

    def _divisors(self) -> set[Expr]:
        """The field takes log 2 and log 4 for independent, so one of these may be zero."""
        powers = (part for part in parts_of(*self._flow.forms, *self._particular) if part.is_Pow)
        return {power.base for power in powers if power.exp.is_negative}

    def _particular_solution(self) -> list[Expr]:
        """For one space of modes at a time. At a resonance that needs higher powers of the time."""
        t, write = self._t, self._numbers.write
        left = dict.fromkeys(chain(*self._weights))
        totals: list[dict[Expr, Fraction]] = [{} for _ in self._state]
        while left:
            modes = list(slopes_of([next(iter(left))], t))
            sources = [mode for mode in modes if mode in left]
            while (found := self._in_span(modes, sources)) is None:
                modes = list(slopes_of([*modes, *(multiplied(t, mode) for mode in modes)], t))
            for (k, mode), c in found.items():
                totals[k][mode] = totals[k][mode] + c if mode in totals[k] else c
            left = {mode: None for mode in left if mode not in sources}
        return [summed(multiplied(write.fraction(c), m) for m, c in p.items()) for p in totals]

    def _in_span(
        self, modes: Sequence[Expr], sources: Sequence[Expr]
    ) -> dict[tuple[int, Expr], Fraction] | None:
        """By undetermined coefficients. Any that stay free are the first variables', and zero."""
        field, slopes = self._numbers.field, slopes_of(modes, self._t)
        places = [(k, mode) for k in reversed(range(len(self._state))) for mode in modes]
        rows = []
        for k, mode in places:
            row = [self._number(slopes[m].get(mode) if j == k else None) for j, m in places]
            row = [
                entry - self._number(self._matrix[k][j]) if m == mode else entry
                for entry, (j, m) in zip(row, places, strict=True)
            ]
            source = self._number(self._weights[k].get(mode) if mode in sources else None)
            rows.append(cleared(field, [*row, -source])[0])
        for *tops, last in field.kernel(rows, len(places) + 1, self._budget.check):
            if last:
                return {p: Fraction(field, c, last) for p, c in zip(places, tops, strict=True) if c}
        return None

    def _number(self, constant: Expr | None) -> Fraction:
        """A power of the time brings whole numbers that were not converted."""
        values, field = self._numbers.values, self._numbers.field
        if constant is None:
            return Fraction(field, 0)
        return values[constant] if constant in values else Fraction(field, int(constant))

    def _applied(self, forms: Sequence[Expr], vector: Sequence[Expr], time: Expr) -> list[Expr]:
        values = dict(zip(self._state, vector, strict=True)) | {self._t: time}
        return [substituted(form, values) for form in forms]

    def _primitives(self, forms: Sequence[Expr]) -> Iterator[LogSum]:
        """For linear forms that are constant without a forcing: what the remainder adds to them."""
        t = self._t
        for rate in self._applied(forms, self._remainder, t):
            area = primitive(tidy(rate, [t]), t, self._start, self._budget)
            yield area._replace(logs=area.since(self._start).logs)

    @cached_property
    def solution(self) -> dict[Symbol, Expr]:
        t, start = self._t, self._start
        gaps = [
            difference(start[x], at(p, start))
            for x, p in zip(self._state, self._particular, strict=True)
        ]
        parts = [self._particular, self._applied(self._flow.forms, gaps, difference(t, start[t]))]
        if any(self._remainder):
            backward = self._applied(self._flow.forms, self._state, negated(t))
            areas = [area.since(start).expression for area in self._primitives(backward)]
            parts.append(self._applied(self._flow.forms, areas, t))
        return dict(zip(self._state, map(summed, zip(*parts, strict=True)), strict=True))

    def first_integrals(self, laws: Sequence[Expr]) -> list[Expr]:
        """One for each variable, together with the linear ``laws``."""
        forms = self._applied(list(self._flow.parts(laws)), self._state, negated(self._t))
        gaps = list(map(difference, self._state, self._particular))
        pairs = zip(self._applied(forms, gaps, self._t), self._primitives(forms), strict=True)
        return [difference(f, unwound(area.expression, self._t, self._start)) for f, area in pairs]
