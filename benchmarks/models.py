"""Counts what ``solve`` answers on collections of models, and checks each answer itself.

    python benchmarks/models.py FILE.json... [--seconds 10] [--degree 4] [--only ID,ID] [--each]

A file is a list of models, each with an ``id``, ``equations`` of first order, ``variables`` and
``parameters``. The checks read the JSON of the answer, and use sympy and mpmath alone.
"""

import argparse
import json
import multiprocessing
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from multiprocessing.connection import Connection
from pathlib import Path
from random import Random
from typing import Any

import sympy
from sympy import Expr, Float, Integral, Rational, Symbol

from eigenvariety import InputError, solve

COLUMNS = ("accepted", "eigenfunction", "integral or factor", "explicit", "solved", "answered")
COLUMNS += ("all linear laws", "stopped", "failed step", "unconfirmed")
CHECK_SECONDS = 30
DIGITS, TOLERANCE, TRIES = 25, 1e-10, 12


class Checker:
    """Substitutes an answer into the equations of its model, at random points."""

    def __init__(self, case: dict[str, Any], answer: dict[str, Any]) -> None:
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
        varies = not self.cancel(*([function.diff(x)] for x in self.state))
        return varies and self.cancel([*self.along_flow(function), -value * function])

    def is_factor(self, factor: Expr) -> bool:
        return factor != 0 and self.cancel([(factor * f).diff(x) for x, f in self.field.items()])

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
        tangent = ([term.xreplace(self.start) for term in self.along_flow(r)] for r in relations)
        firsts = ([1 + r.xreplace(self.start), -sympy.S.One] for r in relations)
        return bool(abs(rank) > 1e-15) and self.cancel(*tangent, *firsts)

    def has_linear_laws(self, integrals: Sequence[Expr]) -> bool:
        """Whether the linear ones are as many as the rank of the rates at random points allows."""
        rates, random = [self.field[x] for x in self.state], Random(1)
        symbols = sorted(sympy.Tuple(*rates).free_symbols - set(self.state), key=str)
        fixed = {s: Rational(random.randrange(2, 999)) for s in symbols}
        rates = [rate.xreplace(fixed) for rate in rates]
        points = ({x: Rational(random.randrange(2, 999)) for x in self.state} for _ in [0, *rates])
        rows = [[rate.xreplace(point) for rate in rates] for point in points]
        if not all(entry.is_Rational for row in rows for entry in row):
            return False
        slopes = [[f.diff(x).xreplace(fixed) for x in self.state] for f in integrals]
        linear = [row for row in slopes if all(entry.is_Rational for entry in row)]
        return _rank(rows) + _rank(linear) == len(rates)


def _rank(rows: list[list[Expr]]) -> int:
    return int(sympy.Matrix(rows).to_DM().to_field().rank()) if rows else 0


def _value(term: Expr, point: dict[Expr, Expr]) -> Expr:
    """An integral over no interval is zero."""
    empty = {i: 0 for i in term.atoms(Integral) if i.limits[-1][1] == i.limits[-1][2]}
    return sympy.sympify(term.xreplace(empty)).xreplace(point).evalf(DIGITS)


def checked(case: dict[str, Any], answer: dict[str, Any]) -> Iterator[str]:
    """The columns in which the answer counts."""
    check = Checker(case, answer)
    read = check.read
    if answer.get("roots"):  # Those with parameters are given values by their polynomial.
        read = _with_roots(check, answer["roots"])
    integrals = list(map(read, answer["first_integrals"]))
    pairs = [
        (read(p["eigenfunction"]), read(p["eigenvalue"]))
        for p in (answer["generators"] + answer["products"])[:2]
    ]
    factor, solution = answer["integrating_factor"], answer["solution"]
    claims = {
        "eigenfunction": [check.is_eigenfunction(*pair) for pair in pairs],
        "integral or factor": [check.is_eigenfunction(f, sympy.S.Zero) for f in integrals]
        + ([check.is_factor(read(factor))] if factor else []),
        "explicit": [check.is_solution(list(map(read, solution.values())))] if solution else [],
        "implicit": [check.are_quadratures(list(map(read, answer["quadratures"])))]
        if answer["quadratures"]
        else [],
    }
    good = {name for name, verdicts in claims.items() if verdicts and all(verdicts)}
    yield from good
    yield from ["unconfirmed"] * (not all(map(all, claims.values())))
    yield from ["solved"] * bool(good & {"explicit", "implicit"})
    yield from ["answered"] * bool(good - {"eigenfunction"})
    yield from ["all linear laws"] * check.has_linear_laws(integrals)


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


def _work(case: dict[str, Any], options: argparse.Namespace, pipe: Connection) -> None:
    began = time.process_time()
    try:
        arguments = {"degree": options.degree, "time_limit": options.seconds}
        answer = solve(case["equations"], parameters=case["parameters"], **arguments).to_json()
    except InputError as error:
        pipe.send(([], str(error)))
        return
    tags = [
        "accepted",
        *["stopped"] * ("stopped" in answer),
        *["failed step"] * ("failures" in answer),
    ]
    setbacks = [answer.get("stopped", ""), *answer.get("failures", ())]
    note = " ".join([f"{time.process_time() - began:.1f} s of CPU", *setbacks])
    pipe.send((tags, note))
    pipe.send(([*tags, *checked(case, answer)], note))


def outcome(case: dict[str, Any], options: argparse.Namespace) -> tuple[list[str], str]:
    """In a process of its own, which is ended if it overruns."""
    reader, writer = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(
        target=_work, args=(case, options, writer)
    )
    process.start()
    writer.close()
    found: tuple[list[str], str] = [], "no answer in time"
    try:
        for seconds in (options.seconds + 5, CHECK_SECONDS):
            if not reader.poll(seconds):
                break
            found = reader.recv()
    except EOFError:
        pass
    process.kill()
    process.join()
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, default=10, help="for each model")
    parser.add_argument("--degree", type=int, default=4)
    parser.add_argument("--only", help="the ends of some ids, with commas between")
    parser.add_argument("--each", action="store_true", help="print a line for each model")
    options = parser.parse_args()
    solve("y' = t*exp(y)")  # so that lazy imports count against no model
    for path in options.files:
        cases, counts = json.loads(path.read_bytes()), Counter[str]()
        cases = [c for c in cases if c["id"].endswith(tuple((options.only or "").split(",")))]
        for case in cases:
            tags, note = outcome(case, options)
            counts.update(tags)
            if options.each:
                print(
                    case["id"],
                    "|",
                    ", ".join(c for c in COLUMNS if c in tags),
                    "|",
                    note,
                    flush=True,
                )
        print(f"{path.name}, {len(cases)} models:", "; ".join(f"{c} {counts[c]}" for c in COLUMNS))


if __name__ == "__main__":
    main()
