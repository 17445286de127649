"""Evaluates the formulas of paper.yaml exactly, as rational functions over a number field.

Each exponential is a variable, since those with rationally independent rates are algebraically
independent. So a formula is zero exactly when its reduced numerator is.
"""

import ast
import operator
from collections.abc import Callable
from functools import cache
from typing import cast

from flint import fmpz

from eigenvariety.arithmetic.fields import Field, Fraction
from eigenvariety.errors import CheckFailed
from eigenvariety.polynomials import (
    Poly,
    convert,
    format_polynomial,
    latex_polynomial,
    ring,
    variable_names,
)
from eigenvariety.polynomials.printing import format_quotient, latex_fraction
from eigenvariety.polynomials.terms import Exponents, collect, papers_order, places_of

STATE = ("x", "y")
_ROOTS = tuple(f"root{k}" for k in range(8))
_EXPONENTIALS = tuple(f"exp{k}" for k in range(8))
_COEFFICIENTS = tuple(f"{letter}{k}" for letter in "ab" for k in range(6))
_BEFORE = ("lam", "lam1", "lam2", *(f"{letter}{k}" for letter in "cdkm" for k in range(3)))
_AFTER = ("x0", "y0", "v1", "v2", "e1", "e2", "t", "u", "v", *STATE)
# The paper's variables, in the order in which they are printed.
VARIABLES = (*_BEFORE, *_COEFFICIENTS, *_AFTER)
_OPERATORS: dict[type, Callable[[Fraction, Fraction], Fraction]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}


class Evaluator(Field):
    """The field of the roots and exponentials that one claim has met. Call it with a formula."""

    def __init__(self) -> None:
        unknowns = (*_EXPONENTIALS, *_BEFORE, *_AFTER)
        super().__init__(unknowns, _COEFFICIENTS, generators=_ROOTS, imaginary="i")
        self._roots: dict[str, Poly] = {}  # by the text of the square
        self._exponentials: dict[Exponents, str] = {}  # by the rate, which is a monomial

    def __call__(self, formula: str, **bound: Fraction) -> Fraction:
        """The value of a formula, with values for some of its names."""
        return self._evaluate(_syntax(formula), bound)

    def root_of(self, square: Poly) -> Fraction:
        """The square root of a prime, or of a polynomial in the coefficients that is no square."""
        if (key := format_polynomial(square)) not in self._roots:
            self._roots[key] = self.extend(self.scratch**2 - square)
        return Fraction(self, self._roots[key])

    def time_derivative(self, value: Fraction) -> Fraction:
        result = value.derivative("t")
        for rate, name in self._exponentials.items():
            result += value.derivative(name) * self.ring.term(exp_vec=rate) * self.variable(name)
        return result

    def at_time_zero(self, value: Fraction) -> Fraction:
        return value.at({"t": 0} | dict.fromkeys(self._exponentials.values(), 1))

    def spell(self, text: str) -> str:
        """Write the exponentials and the roots out, in place of their variables."""
        for rate, name in self._exponentials.items():
            text = text.replace(name, f"exp({self.ring.term(exp_vec=rate) * self.variable('t')})")
        for square, root in self._roots.items():
            text = text.replace(str(root), f"sqrt({square})")
        return text

    def _evaluate(self, node: ast.expr, bound: dict[str, Fraction]) -> Fraction:
        match node:
            case ast.Constant(int(number)):
                return Fraction(self, number)
            case ast.Name(name) if name in bound:
                return bound[name]
            case ast.Name(name) if name in (*VARIABLES, "i"):
                return Fraction(self, self.variable(name))
            case ast.UnaryOp(ast.USub(), operand):
                return -self._evaluate(operand, bound)
            case ast.BinOp(left, ast.Pow(), ast.Constant(int(exponent))):
                return self._evaluate(left, bound) ** exponent
            case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
                operands = self._evaluate(left, bound), self._evaluate(right, bound)
                return _OPERATORS[type(sign)](*operands)
            case ast.Call(ast.Name("sqrt"), [argument]):
                return self._sqrt(self._evaluate(argument, bound))
            case ast.Call(ast.Name("exp"), [argument]):
                return self._exp(self._evaluate(argument, bound))
            case ast.Call(ast.Name("sin" | "cos" as name), [argument]):
                turn = self._exp(self._evaluate(argument, bound) * self.imaginary)
                return self("(z - 1/z)/(2*i)" if name == "sin" else "(z + 1/z)/2", z=turn)
        raise CheckFailed(f"paper.yaml: cannot evaluate {ast.unparse(node)}")

    def _sqrt(self, value: Fraction) -> Fraction:
        """Only roots of primes are adjoined, so that a rate such as √6 stays one monomial."""
        number = value.numerator.leading_coefficient()
        if names_in(value) or number <= 0:
            raise CheckFailed(
                f"paper.yaml: sqrt({as_text(value)}) needs a positive rational number"
            )
        root = Fraction(self, 1, number.q)
        for prime, exponent in fmpz(number.p * number.q).factor():
            root *= self.root_of(self.one * prime) ** exponent
        return root

    def _exp(self, argument: Fraction) -> Fraction:
        rate = argument / self.variable("t")
        whole = rate.denominator == 1 and all(c.q == 1 for c in rate.numerator.coeffs())
        if not whole or "t" in names_in(rate):
            raise CheckFailed(f"paper.yaml: exp({as_text(argument)}) needs a whole rate times t")
        result = Fraction(self, 1)
        for monomial, count in rate.numerator.terms():
            name = self._exponentials.setdefault(monomial, _EXPONENTIALS[len(self._exponentials)])
            result *= Fraction(self, self.variable(name)) ** int(count.p)
        return result


@cache
def _syntax(formula: str) -> ast.expr:
    try:
        return ast.parse(formula.replace("^", "**"), mode="eval").body
    except SyntaxError:
        raise CheckFailed(f"paper.yaml: cannot read the formula {formula}") from None


def as_printed(formula: str) -> str:
    """A formula in LaTeX, with its terms as they stand."""
    return _latex(_syntax(formula))


def _latex(node: ast.expr) -> str:
    match node:
        case ast.BinOp(left, ast.Div(), right):
            return rf"\frac{{{_latex(left)}}}{{{_latex(right)}}}"
        case ast.BinOp(ast.Name(name), ast.Pow(), ast.Constant(int(exponent))):
            return f"{name}^{{{exponent}}}"
        case ast.BinOp(left, ast.Mult(), right):
            return f"{_factor(left)} {_factor(right)}"
        case ast.BinOp(left, ast.Add(), right):
            return f"{_latex(left)} + {_latex(right)}"
        case ast.BinOp(left, ast.Sub(), right):
            return f"{_latex(left)} - {_factor(right)}"
        case ast.UnaryOp(ast.USub(), operand):
            return f"-{_factor(operand)}"
        case ast.Call(ast.Name("sqrt"), [argument]):
            return rf"\sqrt{{{_latex(argument)}}}"
        case ast.Name() | ast.Constant():
            return ast.unparse(node)
    raise CheckFailed(f"paper.yaml: cannot typeset {ast.unparse(node)}")


def _factor(node: ast.expr) -> str:
    is_sum = isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)
    return f"({_latex(node)})" if is_sum else _latex(node)


def _names(*polys: Poly) -> list[str]:
    used = {
        name
        for poly in polys
        for name, degree in zip(variable_names(poly.context()), poly.degrees(), strict=True)
        if degree > 0
    }
    return [name for name in ("i", *_ROOTS, *_EXPONENTIALS, *VARIABLES) if name in used]


def names_in(*values: Fraction) -> list[str]:
    return _names(*(part for value in values for part in (value.numerator, value.denominator)))


def is_polynomial_in_state(value: Fraction) -> bool:
    return not set(STATE) & set(_names(value.denominator))


def state_coefficients(value: Fraction) -> dict[Exponents, Fraction]:
    """The coefficient of each xⁱyʲ that occurs in the numerator, in the paper's order."""
    parts = collect(value.numerator, places_of(value.field.ring, STATE))
    powers = sorted(parts, key=papers_order)
    return {power: Fraction(value.field, parts[power], value.denominator) for power in powers}


def readable(poly: Poly) -> Poly:
    """In a ring of its own variables, with the usual order of terms."""
    return convert(poly, ring(_names(poly) or ["x"]))


def _readable_parts(value: Fraction) -> tuple[Poly, Poly]:
    return readable(value.numerator), readable(value.denominator)


def as_text(value: Fraction) -> str:
    return cast(Evaluator, value.field).spell(format_quotient(*_readable_parts(value)))


def as_latex(value: Fraction) -> str:
    return latex_fraction(*map(latex_polynomial, _readable_parts(value)))
