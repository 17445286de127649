"""Checks the JSON of an answer against the equations of its model, with no code of the package."""

from collections.abc import Iterator, Sequence
from operator import mul
from random import Random
from typing import Any

import sympy
from flint import fmpq, fmpq_mat
from sympy import Expr, Float, Integral, Rational, Symbol

Case = dict[str, Any]
DIGITS, TOLERANCE, TRIES = 25, 1e-10, 12


class Checker:
    """Substitutes an answer into the equations of its model, at random points."""

    def __init__(self, case: Case, answer: dict[str, Any]) -> None:
        self.names = {name: Symbol(name) for name in (*case["variables"], *case["parameters"])}
        self.t, self.state = Symbol("t"), [self.names[x] for x in case["variables"]]
        rates = (self.read(equation.split("=")[1]) for equation in case["equations"])
        self.field = {self.t: sympy.S.One} | dict(zip(self.state, rates, strict=True))
        self.start = {self.t: self.read(answer.get("initial_time", "0"))}
        self.start |= dict(zip(self.state, map(self.read, answer["at"]), strict=True))

    def read(self, text: str) -> Expr:
        return sympy.sympify(text, locals=self.names, rational=True)

    def points(self, parts: Sequence[Expr]) -> Iterator[dict[Expr, Expr]]:
        """Shortly after a start, which is real if one can be found."""
        everything = sympy.Tuple(*parts, *self.field.values(), *self.start.values())
        symbols, random = sorted(everything.free_symbols - set(self.field), key=str), Random(1)
        for k in range(TRIES):
            point = {s: Float(random.uniform(0.2, 0.9 + 0.4 * k), 2 * DIGITS) for s in symbols}
            moved = enumerate(self.start.items(), 1)
            yield point | {x: v.xreplace(point) + Float(j, 2 * DIGITS) / 701 for j, (x, v) in moved}

    def cancel(self, *sums: Sequence[Expr]) -> bool:
        """Whether each sum vanishes, at two points."""
        good = 0
        for point in self.points([term for terms in sums for term in terms]):
            try:
                rows = [[complex(_value(term, point)) for term in terms] for terms in sums]
            except (TypeError, ValueError, ZeroDivisionError):
                continue
            good += all(abs(sum(row)) <= TOLERANCE * sum(map(abs, row)) + 1e-20 for row in rows)
            if good == 2:
                return True
        return False

    def along_flow(self, function: Expr) -> list[Expr]:
        return [function.diff(x) * rate for x, rate in self.field.items()]

    def is_eigenfunction(self, function: Expr, value: Expr) -> bool:
        """A product is divided out, since an exponential in it may be tiny and pass for zero."""
        scale = sympy.S.One if function.is_Add else function
        varies = not self.cancel(*([function.diff(x) / scale] for x in self.state))
        terms = (*self.along_flow(function), -value * function)
        return varies and self.cancel([term / scale for term in terms])

    def is_factor(self, factor: Expr) -> bool:
        slopes = [(factor * f).diff(x) / factor for x, f in self.field.items()]
        return factor != 0 and self.cancel(slopes)

    def is_solution(self, formulas: Sequence[Expr]) -> bool:
        state, first = dict(zip(self.state, formulas, strict=True)), {self.t: self.start[self.t]}
        slopes = ([f.diff(self.t), -self.field[x].xreplace(state)] for x, f in state.items())
        return self.cancel(
            *slopes, *([f.xreplace(first), -self.start[x]] for x, f in state.items())
        )

    def are_quadratures(self, relations: Sequence[Expr]) -> bool:
        """They vanish at the start, where the flow is tangent to them, and they fix the state."""
        slopes = sympy.Matrix(relations).jacobian(self.state).xreplace(self.start)
        point = next(self.points(relations))
        rank = slopes.applyfunc(lambda entry: _value(entry, point)).det()
        tangent = ([_at(term, self.start) for term in self.along_flow(r)] for r in relations)
        firsts = ([1 + r.xreplace(self.start), -sympy.S.One] for r in relations)
        return bool(abs(rank) > 1e-15) and self.cancel(*tangent, *firsts)

    def has_linear_laws(self, integrals: Sequence[Expr]) -> bool:
        """Whether the linear ones span the relations among the rates at random points."""
        rates, random = [self.field[x] for x in self.state], Random(1)
        symbols = sorted(sympy.Tuple(*rates).free_symbols - set(self.field), key=str)
        fixed = {s: Rational(random.randrange(2, 99)) for s in symbols}
        rates = [rate.xreplace(fixed) for rate in rates]
        points = ({x: Rational(random.randrange(2, 999)) for x in self.field} for _ in [0, *rates])
        rows = [[rate.xreplace(point) for rate in rates] for point in points]
        if not all(entry.is_Rational for row in rows for entry in row):
            return False
        slopes = [[f.diff(x).xreplace(fixed) for x in self.field] for f in integrals]
        laws = [row[1:] for row in slopes if not row[0] and all(e.is_Rational for e in row)]
        are_conserved = not any(sum(map(mul, law, row)) for law in laws for row in rows)
        return are_conserved and _rank(rows) + _rank(laws) == len(rates)


def _at(term: Expr, point: dict[Expr, Expr]) -> Expr:
    """A rate may be typed with a common factor that vanishes at the point."""
    value = term.xreplace(point)
    return sympy.cancel(term).xreplace(point) if value.has(sympy.nan, sympy.zoo) else value


def _rank(rows: list[list[Expr]]) -> int:
    return int(fmpq_mat([[fmpq(e.p, e.q) for e in row] for row in rows]).rank()) if rows else 0


def _value(term: Expr, point: dict[Expr, Expr]) -> Expr:
    """An integral over no interval is zero."""
    empty = {i: 0 for i in term.atoms(Integral) if i.limits[-1][1] == i.limits[-1][2]}
    return sympy.sympify(term.xreplace(empty)).xreplace(point).evalf(DIGITS)


def checked(case: Case, answer: dict[str, Any], early: Sequence[Sequence[str]]) -> Iterator[str]:
    """The columns in which the answer counts. ``early`` has lists of first integrals."""
    check = Checker(case, answer)
    if any(check.has_linear_laws(list(map(check.read, found))) for found in early):
        yield "all linear laws"
    # Those with parameters are given values by their polynomial.
    read = _with_roots(check, answer["roots"]) if answer.get("roots") else check.read
    pairs = (answer["generators"] + answer["products"])[:2]
    factor, solution = answer["integrating_factor"], answer["solution"]

    def eigenfunctions() -> Iterator[bool]:
        for pair in pairs:
            yield check.is_eigenfunction(read(pair["eigenfunction"]), read(pair["eigenvalue"]))

    def integrals() -> Iterator[bool]:
        yield from (
            check.is_eigenfunction(read(f), sympy.S.Zero) for f in answer["first_integrals"]
        )
        yield from [check.is_factor(read(factor))] if factor else []

    def formulas() -> Iterator[bool]:
        yield from [check.is_solution(list(map(read, solution.values())))] if solution else []

    def quadratures() -> Iterator[bool]:
        if relations := answer["quadratures"]:
            yield check.are_quadratures(list(map(read, relations)))

    for claims, columns in (
        (eigenfunctions, ["eigenfunction"]),
        (integrals, ["integral or factor", "answered"]),
        (formulas, ["explicit", "solved", "answered"]),
        (quadratures, ["solved", "answered"]),
    ):
        if verdicts := list(claims()):
            yield from columns if all(verdicts) else ["unconfirmed"]


def _with_roots(check: Checker, roots: Sequence[dict[str, Any]]) -> Any:
    """Fixes the parameters, so that each named root is a number."""
    symbols = sorted(sympy.Tuple(*check.field.values()).free_symbols - set(check.field), key=str)
    values = {s: Rational(k + 3, 7 + 2 * k) for k, s in enumerate(symbols)}
    for entry in roots:
        polynomial = sympy.Poly(
            check.read(entry["polynomial"]).xreplace(values), Symbol(entry["names"][0])
        )
        values |= dict(zip(map(Symbol, entry["names"]), polynomial.nroots(40, 200), strict=False))
    check.field = {x: rate.xreplace(values) for x, rate in check.field.items()}
    return lambda text: check.read(text).xreplace(values)
