"""Expressions as text that sympy reads back, in the order that a person would write them.

A product runs from numbers through parameters and initial values to the variables. A sum runs
from the highest power of the first variable down to its numbers, but a positive term leads.
"""

import keyword
from collections.abc import Sequence
from typing import Any, NamedTuple

import sympy
from sympy import Add, Expr, Mul, Pow, S
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from eigenvariety.polynomials.sympy_products import negated
from eigenvariety.solver.answer import Answer

NUMBER, PARAMETER, INITIAL, MOVING = range(4)  # the levels: what an expression depends on
_NAME, _ROOT, _SUM, _FUNCTION, _EXPONENTIAL = range(1, 6)  # the kinds of factor, within a level
_LAST = ((1,),)  # sorts after the powers of any term


class Place(NamedTuple):
    """Where a factor stands in a product."""

    level: int
    kind: int
    position: int  # of a variable among the equations
    text: str


class Layout(NamedTuple):
    """A product as a signed quotient of factors in their order."""

    is_negative: bool
    above: list[Expr]
    below: list[Expr]


def _is_negated(term: Expr) -> bool:
    first = term.args[0] if term.is_Mul else term
    return bool(first.p < 0 if first.is_Rational else first.is_Float and first < 0)


def _is_imaginary(term: Expr) -> bool:
    return term is S.ImaginaryUnit or (term.is_Mul and S.ImaginaryUnit in term.args)


def _negated(total: Expr) -> Expr:
    return Add(*map(negated, total.args), evaluate=False)


def signed_sum(terms: Sequence[tuple[bool, str]]) -> list[str]:
    """Each term with its sign, given whether it is negative."""
    (is_negative, first), *others = terms
    return ["-" * is_negative + first, *(f"{'-' if minus else '+'} {t}" for minus, t in others)]


class Printer(StrPrinter):
    """Text that sympy reads back, given the variables' names as symbols."""

    def __init__(self, answer: Answer, quote_keywords: bool = True) -> None:
        super().__init__()
        names = answer.problem.names
        self._unit = "sqrt(-1)" if "I" in names else "I"
        self._has_e, self._quote_keywords = "E" in names, quote_keywords
        self._printed: dict[Expr, str] = {}
        self._places: dict[Expr, Place] = {}
        for position, start in enumerate(answer.initial_point):
            if start.is_Symbol and start not in answer.parameters:
                self.declare(start, INITIAL, position)
        for position, variable in enumerate((answer.t, *answer.variables)):
            self.declare(variable, MOVING, position)

    def declare(self, symbol: Expr, level: int, position: int = 0) -> None:
        """Any other symbol is taken for a parameter."""
        self._places[symbol] = Place(level, _NAME, position, "")

    def place(self, factor: Expr) -> Place:
        if factor not in self._places:
            self._places[factor] = self._place(factor)
        return self._places[factor]

    def _place(self, factor: Expr) -> Place:
        if factor.is_Symbol:
            return Place(PARAMETER, _NAME, 0, factor.name)
        if factor.is_Atom or isinstance(factor, sympy.CRootOf):
            return Place(NUMBER, _EXPONENTIAL * (factor is S.ImaginaryUnit), 0, self._print(factor))
        level = max((self.place(part).level for part in factor.args), default=NUMBER)
        if factor.is_Pow and ((base := self.place(factor.base)).kind == _NAME):
            return base._replace(level=level)
        if factor.is_Pow and factor.exp.is_Integer:
            return base
        kind = _SUM if factor.is_Add else _ROOT if factor.is_Pow else _FUNCTION
        if factor.func is sympy.exp:
            kind = _EXPONENTIAL
        return Place(level, kind, 0, self._print(factor))

    def _weight(self, term: Expr) -> tuple[Any, ...]:
        """A term's key in its sum: lexicographic, with the variables before the parameters."""
        powers = []
        for factor in Mul.make_args(term):
            if factor.is_Number:
                continue
            level, kind, position, text = self.place(factor)
            exponent = factor.exp.p if factor.is_Pow and factor.exp.is_Integer else 1
            if factor.func is sympy.exp and (rate := factor.exp.as_coeff_Mul())[0].is_Rational:
                text, exponent = "", rate[0].p / rate[0].q
            if level == MOVING and kind >= _FUNCTION:  # log(x) - x
                kind = -kind
            powers.append(((-level, kind, position, text), -exponent))
        if not powers:  # 1 + sqrt(2), but x + 1
            return False, (((-NUMBER,), 0),)
        return _is_imaginary(term), (*sorted(powers), _LAST)

    def terms(self, total: Expr) -> list[Layout]:
        """The terms of a sum, in order. The imaginary ones come last."""
        terms = sorted(total.args, key=self._weight) if total.is_Add else [total]
        layouts = list(map(self.layout, terms))
        if not layouts[0].is_negative:
            return layouts
        # The first run of positive terms moves to the front.
        leads = [not (t.is_negative or S.ImaginaryUnit in t.above) for t in layouts] + [False]
        if not any(leads):
            return [self.layout(terms[0], leads=True), *layouts[1:]]
        end = leads.index(False, start := leads.index(True))
        return [*layouts[start:end], *layouts[:start], *layouts[end:]]

    def layout(self, product: Expr, leads: bool = False) -> Layout:
        """A sum among the factors is turned round, if that saves a leading minus sign."""
        above: list[Expr] = []
        below: list[Expr] = []
        is_negative, factors = False, Mul.make_args(product)
        for factor in sorted(factors, key=self.place) if factors[1:] else factors:
            if factor.is_Rational:
                is_negative ^= factor.p < 0
                above[:0] = [sympy.Integer(abs(factor.p))] if abs(factor.p) != 1 else []
                below[:0] = [sympy.Integer(factor.q)] if factor.q != 1 else []
            elif factor.is_Float:
                is_negative ^= _is_negated(factor)
                above.insert(0, -factor if _is_negated(factor) else factor)
            elif factor.is_Pow and _is_negated(factor.exp):
                base, exponent = factor.base, -factor.exp
                below.append(base if exponent == 1 else Pow(base, exponent, evaluate=False))
            else:
                above.append(factor)
        sums = [(side, k) for side in (above, below) for k, f in enumerate(side) if f.is_Add]
        for side, k in sums:
            real = [t for t in side[k].args if not _is_imaginary(t)] if is_negative else ()
            if all(map(_is_negated, real or side[k].args)):
                is_negative, side[k] = not is_negative, _negated(side[k])
        for side, k in sums if leads else ():
            if is_negative and any(_is_negated(t) and not _is_imaginary(t) for t in side[k].args):
                is_negative, side[k] = False, _negated(side[k])
        return Layout(is_negative, above, below)

    def _print(self, expr: Expr, **options: object) -> str:
        """An answer repeats its factors."""
        if options or not isinstance(expr, Expr):
            return str(super()._print(expr, **options))
        if expr not in self._printed:
            # sympy searches all of a class's bases for its method.
            own: Any = getattr(self, f"_print_{type(expr).__name__}", super()._print)
            self._printed[expr] = own(expr)
        return self._printed[expr]

    def _factor(self, factor: Expr) -> str:
        if factor.is_Atom or factor.is_Function:
            return self._print(factor)
        if factor.is_Add:
            return f"({self._print(factor)})"
        return str(self.parenthesize(factor, PRECEDENCE["Mul"]))

    def _quotient(self, layout: Layout) -> str:
        top, bottom = ("*".join(map(self._factor, side)) for side in layout[1:])
        if not bottom:
            return top or "1"
        return f"{top or 1}/({bottom})" if layout.below[1:] else f"{top or 1}/{bottom}"

    def _print_Add(self, total: Expr, order: str | None = None) -> str:
        return " ".join(signed_sum([(t.is_negative, self._quotient(t)) for t in self.terms(total)]))

    def _print_Mul(self, product: Expr) -> str:
        layout = self.layout(product, leads=True)
        return "-" * layout.is_negative + self._quotient(layout)

    def _print_ImaginaryUnit(self, _: Expr) -> str:
        return self._unit

    def _print_Exp1(self, _: Expr) -> str:
        return "exp(1)" if self._has_e else "E"

    def _print_Symbol(self, symbol: sympy.Symbol) -> str:
        quoted = self._quote_keywords and keyword.iskeyword(symbol.name)
        return f"Symbol('{symbol.name}')" if quoted else symbol.name
