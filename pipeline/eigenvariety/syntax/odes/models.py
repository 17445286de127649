"""Reads equations with quotients, the time and elementary functions, as sympy expressions."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import sympy
from sympy import Expr, Symbol

from eigenvariety.errors import InputError
from eigenvariety.odes.lifting.calculus import derivative
from eigenvariety.odes.lifting.model import (
    RECIPROCALS,
    Model,
    check_exponent,
    check_exponential,
)
from eigenvariety.polynomials import Poly, ring
from eigenvariety.polynomials.symbolic import to_sympy
from eigenvariety.polynomials.sympy_parts import is_finite, symbols_in
from eigenvariety.polynomials.sympy_products import (
    applied,
    negated,
    product_of,
    quotient,
    raised,
    substituted,
    summed,
)
from eigenvariety.polynomials.terms import collect, places_of
from eigenvariety.syntax.expression import Evaluator
from eigenvariety.syntax.odes import calls, reader
from eigenvariety.syntax.odes.first_order import derivative_names, state_names
from eigenvariety.syntax.radicals import as_powers
from eigenvariety.syntax.source import ParseError, Source
from eigenvariety.syntax.tokens import Token

MAX_CALLS = 100  # of functions, roots and denominators in one equation
MAX_TERMS = 2000
MAX_COUPLED = 4  # equations that hold several of the highest derivatives
UNSUPPORTED = (
    "is not supported: a rate may hold arithmetic, powers, exp, log, "
    "and trigonometric or hyperbolic functions"
)
_REWORDED = {
    "cannot stand in a polynomial": UNSUPPORTED,
    "looks like a function, which no polynomial holds": f"looks like a function that {UNSUPPORTED}",
}


def read_model(
    text: str, parameters: Sequence[str] | str | None, time: str
) -> tuple[Model, tuple[str, ...]]:
    """The model, and the names of its parameters."""
    try:
        return _read(calls.without_commands(text), parameters, time)
    except ParseError as error:
        for old, new in _REWORDED.items():
            error.args, error.reason = (
                (str(error).replace(old, new),),
                error.reason.replace(old, new),
            )
        raise


def _read(
    text: str, parameters: Sequence[str] | str | None, time: str
) -> tuple[Model, tuple[str, ...]]:
    source, listed, orders, rows = reader.tokenised(text, parameters, time)
    declared = [*orders, *(listed or ())]
    for letter in (letter for letter in "eE" if letter not in declared):
        rows = _with_eulers_number(rows, letter, source)
    for row in rows:
        calls.refuse_arguments(row, orders, time, source)
    rows = [calls.as_brackets(as_powers(row, source, declared), declared, source) for row in rows]
    clock = [] if time in declared else [time]
    names, rows = reader.resolved(rows, orders, listed, source, time, clock)
    known = [*derivative_names(orders), *clock, *names]
    equations = [_FunctionEvaluator(known, source, row).expression(row) for row in rows]
    return first_order_model(equations, orders, names, Symbol(time)), names


def _with_eulers_number(rows: list[list[Token]], letter: str, source: Source) -> list[list[Token]]:
    """e or E is Euler's number if it is raised to a symbolic power, and has no other use."""
    uses = {
        a: (row, k) for row in rows for k, (a, _) in enumerate(pairwise(row)) if a.text == letter
    }
    bases = [e for e, (row, k) in uses.items() if row[k + 1].kind == "^" and _is_symbolic(row, k)]
    if bases and len(bases) < len(uses):
        reason = (
            f"{letter} may be a parameter or Euler's number: write exp(...), or list the parameters"
        )
        raise source.error(bases[0].offset, reason)
    spelled = [("name", "exp"), ("(", "("), ("number", "1"), (")", ")")]
    euler = {e: [e._replace(kind=kind, text=text) for kind, text in spelled] for e in bases}
    return [[t for token in row for t in euler.get(token, [token])] for row in rows]


def _is_symbolic(row: list[Token], base: int) -> bool:
    """Whether the exponent after a token is more than a number."""
    rest = (token.kind for token in row[base + 2 :] if token.kind not in ("(", "{", "-", "+"))
    return next(rest) != "number" or (row[base + 2].kind in "({" and row[base + 4].kind not in ")}")


class _FunctionEvaluator(Evaluator):
    """Until the end, a variable of its own stands for each call, root and reciprocal."""

    def __init__(self, names: Sequence[str], source: Source, tokens: list[Token]) -> None:
        # Each variable slows the ring, and each call needs a token that is none of these.
        count = sum(token.kind not in ("name", "number", "+", "-", "*", ")") for token in tokens)
        self._spare = [f"call {k}" for k in range(min(count, MAX_CALLS))]
        super().__init__(ring((*names, *self._spare)), source)
        self._meanings: dict[str, Expr] = {}
        self._reciprocals: dict[str, None] = {}  # the names of those that are

    def expression(self, tokens: list[Token]) -> Expr:
        # The right side less the left, so that the terms of a rate keep their signs.
        return self._written(tokens[0], -self.evaluate(tokens))

    def _written(self, token: Token, poly: Poly) -> Expr:
        if len(poly) > MAX_TERMS:
            raise self._error(token, f"too large: this passes the limit of {MAX_TERMS:,} terms")
        check_exponent(sympy.Integer(int(max(poly.degrees()))))
        if not self._reciprocals:
            return to_sympy(poly, self._meanings)
        # Terms that were over one denominator stay so.
        below = list(map(self._meanings.__getitem__, self._reciprocals))
        groups = collect(poly, places_of(poly.context(), self._reciprocals)).items()
        terms = []
        for powers, above in groups:
            shared = above.term_content() if any(powers) else above**0  # which may cancel
            factors = ((to_sympy(part, self._meanings), 1) for part in (shared, above / shared))
            terms.append(product_of([*factors, *zip(below, powers, strict=True)]))
        return summed(terms)

    def _named(self, token: Token, meaning: Expr) -> Poly:
        return self._generators[self._name(token, meaning)]

    def _name(self, token: Token, meaning: Expr) -> str:
        if not is_finite(meaning):
            raise self._error(
                token, "division by zero" if token.kind == "/" else "this has no value"
            )
        name = next((name for name, known in self._meanings.items() if known == meaning), None)
        if name is None:
            if not self._spare:
                raise self._error(token, f"past the limit of {MAX_CALLS} functions and quotients")
            self._meanings[name := self._spare.pop()] = meaning
        return name

    def _bracket(self, opener: Token) -> Poly:
        value = super()._bracket(opener)
        if not (name := calls.function_name(opener.text)):
            return value
        function, argument = getattr(sympy, name), self._written(opener, value)
        if function is sympy.exp:
            check_exponential(argument)
        return self._named(opener, applied(RECIPROCALS.get(function, function), argument))

    def _raised(self, caret: Token, base: Poly) -> Poly:
        sign = self._accept("-", "+")
        exponent = self._written(caret, self._atom()) * (-1 if sign and sign.kind == "-" else 1)
        check_exponent(exponent)
        if exponent.is_Integer:
            return self._power(caret, base, int(exponent))
        return self._named(caret, raised(self._written(caret, base), exponent))

    def _reciprocal(self, token: Token, value: Poly) -> Poly:
        if value.is_constant():
            return super()._reciprocal(token, value)
        scale, factors = value.factor()
        powers = ((self._written(token, factor), -int(k)) for factor, k in factors)
        name = self._name(token, product_of(powers))
        self._reciprocals[name] = None
        return self._generators[name] / scale


def first_order_model(
    equations: Sequence[Expr], orders: Mapping[str, int], parameters: Sequence[str], time: Symbol
) -> Model:
    """From expressions that are zero, in symbols with the ``derivative_names``."""
    names = derivative_names(orders)
    highest, lower = list(map(Symbol, names[: len(orders)])), names[len(orders) :]
    rates = _solved(equations, highest)
    state = dict(zip(map(Symbol, lower), map(Symbol, state_names(lower, parameters)), strict=True))
    slopes = (Symbol(f"{name}'") for name in lower)
    renamed = {old: new for old, new in state.items() if old != new}
    model = Model(
        tuple(state.values()), tuple(rates.get(d, d).xreplace(renamed) for d in slopes), time
    )
    if model.field.get(time, 1) != 1:
        raise InputError(f"{time} stands for time: use another name, or {time}' = 1")
    if time.name in parameters:
        raise InputError(f"{time} stands for time, and is no parameter")
    return model


def _solved(equations: Sequence[Expr], highest: Sequence[Symbol]) -> dict[Expr, Expr]:
    rows = [{d: derivative(e, d) for d in highest if d in symbols_in(e)} for e in equations]
    for symbol in (d for row in rows for d, slope in row.items() if slope.has(*highest)):
        raise InputError(f"{symbol} must occur linearly: solve the equation for it")
    rests = [negated(substituted(e, dict.fromkeys(highest, sympy.S.Zero))) for e in equations]
    if all(len(row) == 1 for row in rows):
        pairs = zip(rows, rests, strict=True)
        rates = {d: quotient(rest, slope) for row, rest in pairs for d, slope in row.items()}
    elif len(rows) > MAX_COUPLED:
        raise InputError(f"with more than {MAX_COUPLED} equations, give each one derivative")
    else:
        matrix = sympy.Matrix([[row.get(d, 0) for d in highest] for row in rows])
        solved = matrix.adjugate() * sympy.Matrix(rests) / matrix.det("berkowitz").expand()
        rates = dict(zip(highest, solved, strict=True))
    for symbol in (d for d in highest if d not in rates or not is_finite(rates[d])):
        raise InputError(f"the equations cannot be solved for {symbol}")
    return rates
