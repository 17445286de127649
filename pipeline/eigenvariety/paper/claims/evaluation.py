"""Evaluates the formulas of paper.yaml exactly, as quotients of polynomials.

Square roots, i and exponentials are variables. Each root is reduced by its square, and
exponentials with rationally independent rates are algebraically independent. So a formula is zero
exactly when its reduced numerator is.
"""

import ast
import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from math import prod
from typing import Any

from flint import fmpz

from eigenvariety.errors import CheckFailed
from eigenvariety.polynomials import (
    Poly,
    Ring,
    convert,
    format_polynomial,
    latex_polynomial,
    ring,
    variable_names,
)
from eigenvariety.polynomials.terms import Exponents, collect, papers_order, places_of

STATE = ("x", "y")
_SLOTS = 8
_ROOTS = tuple(f"root{k}" for k in range(_SLOTS))
_EXPONENTIALS = tuple(f"exp{k}" for k in range(_SLOTS))
_INDEXED = {"lam": "12", "c": "012", "d": "012", "k": "012", "m": "012", "a": "012345"}
_INDEXED |= {"b": "012345", "x": "0", "y": "0", "v": "12", "e": "12"}
NAMES = (
    *("Delta", "i", *_ROOTS, *_EXPONENTIALS, "lam"),
    *(stem + index for stem, indices in _INDEXED.items() for index in indices),
    *("t", "u", "v", *STATE),
)
# In lex, with the roots first, a root's square leads its relation.
RING = Ring.get(NAMES, "lex")
_VARIABLES = dict(zip(NAMES, RING.gens(), strict=True))
_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}


@dataclass(frozen=True, eq=False)
class Value:
    """A quotient of reduced polynomials, with no common factor and a monic denominator."""

    evaluate: "Evaluator"
    numerator: Poly
    denominator: Poly

    def __bool__(self) -> bool:
        return bool(self.numerator)

    def __neg__(self) -> "Value":
        return Value(self.evaluate, -self.numerator, self.denominator)

    def __add__(self, other: "Value") -> "Value":
        common = self.denominator.gcd(other.denominator)
        p, q = other.denominator / common, self.denominator / common
        return self.evaluate.quotient(
            self.numerator * p + other.numerator * q, self.denominator * p
        )

    def __sub__(self, other: "Value") -> "Value":
        return self + -other

    def __mul__(self, other: "Value") -> "Value":
        numerator = self.numerator * other.numerator
        return self.evaluate.quotient(numerator, self.denominator * other.denominator)

    def __truediv__(self, other: "Value") -> "Value":
        numerator = self.numerator * other.denominator
        return self.evaluate.quotient(numerator, self.denominator * other.numerator)

    def derivative(self, name: str) -> "Value":
        p, q = self.numerator, self.denominator
        dp, dq = (self.evaluate.differentiate(f, name) for f in (p, q))
        return self.evaluate.quotient(dp * q - p * dq, q * q)

    def at(self, **values: Any) -> "Value":
        """With rational numbers for some variables."""
        if values.get("t") == 0:
            values |= dict.fromkeys(_EXPONENTIALS, 1)
        return self.evaluate.quotient(self.numerator.subs(values), self.denominator.subs(values))

    def coefficients(self) -> dict[Exponents, "Value"]:
        """By powers of x and y, which the denominator must be free of."""
        parts = plane_coefficients(self.numerator)
        return {power: self.evaluate.quotient(c, self.denominator) for power, c in parts.items()}

    def variables(self) -> list[str]:
        return used_names(self.numerator * self.denominator)

    def is_polynomial_in_state(self) -> bool:
        return not set(STATE) & set(used_names(self.denominator))

    def text(self) -> str:
        p, q = (format_polynomial(readable(f)) for f in (self.numerator, self.denominator))
        return self.evaluate.spell(p if q == "1" else f"({p})/({q})")

    def latex(self) -> str:
        p, q = (latex_polynomial(readable(f)) for f in (self.numerator, self.denominator))
        return p if q == "1" else rf"\frac{{{p}}}{{{q}}}"


class Evaluator:
    """Evaluates formulas, and keeps the roots and exponentials that one claim has met so far."""

    def __init__(self) -> None:
        self._relations = [_VARIABLES["i"] ** 2 + 1]
        self._roots: dict[int, str] = {}
        self._rates: dict[tuple, str] = {}

    def __call__(self, text: str, **bound: Value) -> Value:
        """The value of a formula, with values for some of its names."""
        return self._evaluate(_syntax(text), bound)

    def define_delta(self, square: str) -> None:
        self._relations.append(_VARIABLES["Delta"] ** 2 - self(square).numerator)

    def quotient(self, numerator: Poly, denominator: Poly | None = None) -> Value:
        denominator = RING.constant(1) if denominator is None else denominator
        for relation in self._relations:
            numerator, denominator = numerator % relation, denominator % relation
        if not denominator:
            raise ZeroDivisionError
        common = numerator.gcd(denominator) * denominator.leading_coefficient()
        return Value(self, numerator / common, denominator / common)

    def norm(self, poly: Poly) -> Poly:
        """The product of a polynomial with its image under Δ → −Δ."""
        return self.quotient(poly * (2 * poly.subs({"Delta": 0}) - poly)).numerator

    def differentiate(self, poly: Poly, name: str) -> Poly:
        result = poly.derivative(name)
        for rate, slot in self._rates.items() if name == "t" else ():
            result += RING.term(exp_vec=rate) * _VARIABLES[slot] * poly.derivative(slot)
        return result

    def spell(self, text: str) -> str:
        """Write the roots and exponentials out, in place of their variables."""
        for rate, slot in self._rates.items():
            text = text.replace(slot, f"exp({RING.term(exp_vec=rate) * _VARIABLES['t']})")
        for prime, slot in self._roots.items():
            text = text.replace(slot, f"sqrt({prime})")
        return text

    def _evaluate(self, node: ast.expr, bound: dict[str, Value]) -> Value:
        match node:
            case ast.Constant(int(number)):
                return self.quotient(RING.constant(number))
            case ast.Name(name) if name in bound:
                return bound[name]
            case ast.Name(name) if name in _VARIABLES:
                return self.quotient(_VARIABLES[name])
            case ast.UnaryOp(ast.USub(), operand):
                return -self._evaluate(operand, bound)
            case ast.BinOp(left, ast.Pow(), ast.Constant(int(exponent))):
                base = self._evaluate(left, bound)
                return self.quotient(base.numerator**exponent, base.denominator**exponent)
            case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
                operands = self._evaluate(left, bound), self._evaluate(right, bound)
                return _OPERATORS[type(sign)](*operands)
            case ast.Call(ast.Name("sqrt"), [argument]):
                return self._sqrt(self._evaluate(argument, bound))
            case ast.Call(ast.Name("exp"), [argument]):
                return self._exp(self._evaluate(argument, bound))
            case ast.Call(ast.Name("sin" | "cos" as name), [argument]):
                turn = self._exp(self("i") * self._evaluate(argument, bound))
                return self("(z - 1/z)/(2*i)" if name == "sin" else "(z + 1/z)/2", z=turn)
        raise CheckFailed(f"paper.yaml: cannot evaluate {ast.unparse(node)}")

    def _sqrt(self, value: Value) -> Value:
        number = value.numerator.leading_coefficient()
        if value.variables() or number <= 0:
            raise CheckFailed(f"paper.yaml: sqrt({value.text()}) needs a positive rational number")
        root = RING.constant(1) / number.q
        for prime, exponent in fmpz(number.p * number.q).factor():
            if exponent % 2 and int(prime) not in self._roots:
                self._roots[int(prime)] = slot = _ROOTS[len(self._roots)]
                self._relations.append(_VARIABLES[slot] ** 2 - prime)
            root *= prime ** (exponent // 2)
            root *= _VARIABLES[self._roots[int(prime)]] if exponent % 2 else 1
        return self.quotient(root)

    def _exp(self, argument: Value) -> Value:
        rate = argument / self("t")
        whole = rate.denominator == 1 and all(c.q == 1 for c in rate.numerator.coeffs())
        if not whole or "t" in rate.variables():
            raise CheckFailed(f"paper.yaml: exp({argument.text()}) needs a whole rate times t")
        powers = {
            self._rates.setdefault(monomial, _EXPONENTIALS[len(self._rates)]): int(c.p)
            for monomial, c in rate.numerator.terms()
        }
        above, below = (
            prod(
                (_VARIABLES[s] ** max(sign * k, 0) for s, k in powers.items()),
                start=RING.constant(1),
            )
            for sign in (1, -1)
        )
        return self.quotient(above, below)


@cache
def _syntax(text: str) -> ast.expr:
    try:
        return ast.parse(text.replace("^", "**"), mode="eval").body
    except SyntaxError:
        raise CheckFailed(f"paper.yaml: cannot read the formula {text}") from None


def used_names(poly: Poly) -> list[str]:
    names = variable_names(poly.context())
    return [name for name, degree in zip(names, poly.degrees(), strict=True) if degree > 0]


def readable(poly: Poly) -> Poly:
    """In a ring of its own variables, with the usual order of terms."""
    return convert(poly, ring(used_names(poly) or ["x"]))


def plane_coefficients(poly: Poly) -> dict[Exponents, Poly]:
    """The coefficient of each xⁱyʲ that occurs, in the paper's order."""
    parts = collect(poly, places_of(RING, STATE))
    return {power: parts[power] for power in sorted(parts, key=papers_order)}
