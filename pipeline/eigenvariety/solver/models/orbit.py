"""The numerical orbit of a model, by Taylor series. It never steps over a singular set."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import reduce
from itertools import islice
from operator import add, mul
from typing import NamedTuple

import sympy
from flint import arb, arb_poly, arb_series, ctx, fmpq
from sympy import Dummy, Expr, Symbol

from eigenvariety.errors import LimitReached
from eigenvariety.solver.models.start import Started
from eigenvariety.solver.output.values import Evaluator

MAX_STEPS = 20_000
LAP = 50  # steps
LONGEST_STEP = 1e30
_SERIES: dict[type, Callable[[arb_series], arb_series]] = {
    **{
        getattr(sympy, n): getattr(arb_series, n)
        for n in ("exp", "log", "sin", "cos", "tan", "asin", "acos", "atan")
    },
    sympy.cot: lambda z: z.cos() / z.sin(),
    sympy.sinh: lambda z: (z.exp() - (-z).exp()) / 2,
    sympy.cosh: lambda z: (z.exp() + (-z).exp()) / 2,
    sympy.tanh: lambda z: 1 - 2 / ((2 * z).exp() + 1),
    sympy.asinh: lambda z: (z + (z * z + 1).sqrt()).log(),
    sympy.acosh: lambda z: (z + (z * z - 1).sqrt()).log(),
    sympy.atanh: lambda z: ((1 + z) / (1 - z)).log() / 2,
}


class End(NamedTuple):
    """Where the steps shrink to nothing. Without an edge that vanishes, the state grows."""

    time: arb
    edge: Expr | None

    def description(self, variable: Expr) -> str:
        moment = f"{variable} ≈ {float(self.time):.7g}"
        if self.edge is None:
            return f"the solution seems to escape at {moment}"
        edge = str(self.edge).replace("**", "^")
        return f"the solution ends at {moment}, where {edge} = 0 and the system is singular"


class Step(NamedTuple):
    time: arb
    length: arb  # negative in backward time
    polynomials: list[arb_poly]  # of the state, in the time since the step began


class Orbit:
    """In one direction, to about this many digits. ``end`` is set once the steps have met one."""

    def __init__(self, problem: Started, direction: int, digits: int) -> None:
        self.model, self.direction, self.digits = problem.model, direction, digits
        self.order, self.bits = digits + 6, 4 * digits + 64
        self.field = {self.model.time: sympy.S.One} | self.model.field
        self.edges = self.model.edges
        parts = sympy.preorder_traversal(sympy.Tuple(*self.field.values(), *self.edges))
        self._timeless = {part for part in parts if not part.free_symbols}
        self.end: End | None = None
        self.is_stalled = False
        # A small constant makes a sharp turn, which must not be taken for an end.
        numbers = sympy.Tuple(*self.field.values()).atoms(sympy.Rational)
        height = max(max(abs(n), 1 / abs(n)) for n in numbers if n)
        self.shortest = min(10.0 ** -min(digits, 14), 1e-5 / float(height))
        self.bits += int(height).bit_length()
        self._constants: dict[Expr, arb] = {}
        with ctx.workprec(self.bits):
            self.point = {x: self._constant(problem.start[x]) for x in self.field}

    def _constant(self, number: Expr) -> arb:
        if number not in self._constants:
            values = Evaluator([number], Dummy(), {}).at(fmpq(0), self.bits - 32)
            self._constants[number] = values[0].real.mid() if values else arb("nan")
        return self._constants[number]

    def _evaluated(
        self, parts: Sequence[Expr], known: dict[Expr, arb_series], length: int
    ) -> list[arb_series]:
        def value(part: Expr) -> arb_series:
            if part not in known:
                known[part] = computed(part)
            return known[part]

        def computed(part: Expr) -> arb_series:
            if part in self._timeless:
                return arb_series([self._constant(part)], prec=length)
            if part.is_Pow and part.exp.is_Integer:
                power = reduce(mul, [value(part.base)] * abs(int(part.exp)))
                return power if part.exp > 0 else 1 / power
            if part.is_Pow:
                return (value(part.exp) * value(part.base).log()).exp()
            if part.is_Add or part.is_Mul:
                return reduce(add if part.is_Add else mul, map(value, part.args))
            return _SERIES[part.func](value(part.args[0]))

        return list(map(value, parts))

    def _series(self, point: Mapping[Symbol, arb]) -> tuple[list[list[arb]], list[list[arb]]]:
        """The coefficients of the coordinates, by Picard's iteration, and those of 1/edge."""
        rows = {x: [value] for x, value in point.items()}
        cap, ctx.cap = ctx.cap, self.order + 1
        try:
            for k in range(1, self.order + 1):
                known = {x: arb_series(row, prec=k) for x, row in rows.items()}
                rates = self._evaluated(list(self.field.values()), known, k)
                for row, rate in zip(rows.values(), rates, strict=True):
                    row.append((rate[k - 1] / k).mid())
            edges = [(1 / edge).coeffs() for edge in self._evaluated(self.edges, known, k)]
        finally:
            ctx.cap = cap
        return list(rows.values()), edges

    def _length(self, rows: Sequence[Sequence[arb]]) -> arb:
        """The longest step over which the last terms of each series stay small beside its first."""
        length, tolerance = arb(LONGEST_STEP), arb(10) ** -self.digits
        for row in rows:
            terms = [(k, abs(c.mid())) for k, c in enumerate(row) if not c.mid().is_zero()]
            for k, size in (term for term in terms[-3:] if 2 * term[0] > self.order):
                bounds = (
                    ((tolerance * c / size).log() / (k - j)).exp().mid()
                    for j, c in terms[:2]
                    if j < k
                )
                length = min(length, max(bounds, default=arb(2) ** -10))
        return length

    def steps(self) -> Iterator[Step]:
        point, t = dict(self.point), self.model.time
        first, least = self.point[t], [arb("inf")] * len(self.edges)
        for _ in range(MAX_STEPS):
            if abs(point[t] - first) >= LONGEST_STEP:  # Beside such a time, any step looks short.
                raise LimitReached(f"the numerical orbit ends after a time of {LONGEST_STEP:g}")
            with ctx.workprec(self.bits):
                try:
                    rows, edges = self._series(point)
                except (ValueError, ZeroDivisionError):
                    raise LimitReached("the numerical orbit is lost") from None
                if not all(c.is_finite() for row in (*rows, *edges) for c in row):
                    raise LimitReached("the numerical orbit is lost")
                length = self._length([*rows, *edges])
                sizes = [abs(edge[0]).mid() for edge in edges]
                least = list(map(min, least, sizes))
                if length < abs(point[t] - first) * self.shortest:
                    growth = {
                        e: float(a / b) for e, a, b in zip(self.edges, sizes, least, strict=True)
                    }
                    edge = max(growth, key=growth.__getitem__, default=None)
                    self.end = End(
                        point[t], edge if edge is not None and growth[edge] > 30 else None
                    )
                    return
                polynomials = dict(zip(point, map(arb_poly, rows), strict=True))
                step = Step(
                    point[t], self.direction * length, [polynomials[x] for x in self.model.state]
                )
                point = {x: poly(step.length).mid() for x, poly in polynomials.items()}
            yield step
        raise LimitReached(f"the numerical orbit needs more than {MAX_STEPS:,} steps")

    def seek_end(self, count: int) -> None:
        """Over so many steps, and a few times more while each lap of them halves their length."""
        taken: list[Step] = []
        with suppress(LimitReached):
            for step in islice(self.steps(), 8 * count):
                taken.append(step)
                if self._has_settled(taken[0], step):
                    return
                if len(taken) >= count and not 2 * abs(step.length) < abs(taken[-LAP].length):
                    return

    def _has_settled(self, first: Step, last: Step) -> bool:
        """Whether it has slowed so much that an error might carry it past an equilibrium."""
        elapsed, noise = abs(last.time - first.time), 10.0 ** (2 - self.digits)
        return abs(last.length) > abs(first.length) and all(
            abs(now[1]) < noise * abs(then[1]) and abs(now[1]) * elapsed < noise * abs(now[0])
            for then, now in zip(first.polynomials, last.polynomials, strict=True)
        )

    def states(
        self, times: Sequence[arb], formulas: Evaluator | None = None
    ) -> Iterator[list[arb]]:
        """At times in the order of the direction, until the orbit ends.

        Where the steps are too short ever to get there, as in a stiff decay, ``formulas`` go on.
        """
        steps, marks = self.steps(), [self.point[self.model.time]]
        step, taken = next(steps, None), 0
        for time in times:
            while step and not self.is_stalled and abs(time - step.time) > abs(step.length):
                step, taken = next(steps, None), taken + 1
                if step and taken % LAP == 0:
                    marks.append(step.time)
                    self.is_stalled = _is_stalled(marks, time)
            if not step:
                return
            with ctx.workprec(self.bits):
                if self.is_stalled:
                    state = self._by_formulas(formulas, step, time)
                else:
                    state = [poly(time - step.time).mid() for poly in step.polynomials]
            yield state

    def _by_formulas(self, formulas: Evaluator | None, last: Step, time: arb) -> list[arb]:
        """They must agree with the last step, stay real, and end on its side of each edge."""
        states = (
            [formulas.at(t, 4 * self.digits) for t in (last.time, time)] if formulas else [None]
        )
        if all(state and all(value.imag.contains(0) for value in state) for state in states):
            then, now = ([value.real.mid() for value in state or ()] for state in states)
            pairs = zip(then, (poly(0) for poly in last.polynomials), strict=True)
            sides = zip(self._edges_at(last.time, then), self._edges_at(time, now), strict=True)
            if all(abs(a - b) <= abs(a) * 1e-9 for a, b in pairs) and all(
                a * b > 0 for a, b in sides
            ):
                return now
        raise LimitReached(f"the numerical orbit needs more than {MAX_STEPS:,} steps")

    def _edges_at(self, time: arb, state: Sequence[arb]) -> list[arb]:
        point = {self.model.time: time} | dict(zip(self.model.state, state, strict=True))
        known = {x: arb_series([value], prec=1) for x, value in point.items()}
        return [edge[0] for edge in self._evaluated(self.edges, known, 1)]


def _is_stalled(marks: Sequence[arb], goal: arb) -> bool:
    """Whether the last two laps are about as long, and far too short for what is left."""
    if len(marks) < 3:
        return False
    before, last = abs(marks[-2] - marks[-3]), abs(marks[-1] - marks[-2])
    is_steady = before < 2 * last and last < 2 * before
    return is_steady and abs(goal - marks[-1]) * LAP > 20 * MAX_STEPS * last
