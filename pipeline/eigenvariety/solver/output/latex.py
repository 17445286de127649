"""A result as LaTeX."""

import re
from collections.abc import Iterator

import sympy
from sympy import Expr

from eigenvariety.polynomials import latex_name
from eigenvariety.polynomials.names import in_ascii
from eigenvariety.solver.answer import Answer
from eigenvariety.solver.output.document import name_roots


def _name(name: str) -> str:
    """pdflatex has no д, so it is spelled out, upright to keep it apart from a user's own de."""
    if (written := latex_name(name)).isascii():
        return written
    spelled = re.sub(r"[^A-Za-z0-9]", "", "".join(map(in_ascii, name)))
    return rf"\mathrm{{{spelled}}}"


def _decimal(text: str) -> str:
    return re.sub(r"e\+?(-?\d+)", r" \\cdot 10^{\1}", text)


class Typesetter:
    """Writes the expressions of one answer, with its names escaped and its roots named."""

    def __init__(self, answer: Answer) -> None:
        self._answer, self._roots = answer, name_roots(answer)

    def __call__(self, expression: Expr) -> str:
        expression = expression.xreplace(self._roots)
        names = {symbol: _name(symbol.name) for symbol in expression.atoms(sympy.Symbol)}
        return sympy.latex(expression, symbol_names=names)

    def roots(self) -> list[str]:
        """A row of an alignment for each named root."""
        numeric = [
            rf"{self(name)} &\approx {self(root.evalf(10))},\quad "
            rf"{self(root.poly.as_expr(name))} = 0"
            for root, name in self._roots.items()
        ]
        return numeric + [
            rf"{', '.join(map(self, names))} &\text{{ are the roots of }} {self(poly)}"
            for names, poly in self._answer.roots
        ]


def _rows(answer: Answer) -> Iterator[str]:
    latex, degree = Typesetter(answer), answer.complete_through_degree
    names = [_name(name) for name in answer.problem.system.state]
    yield from (f"0 &= {latex(equation)}" for equation in answer.where)
    for name, side in zip(names, answer.system, strict=True):
        yield rf"\dot{{{name}}} &= {latex(side)}"
    for k, (value, function) in enumerate((*answer.generators, *answer.products), 1):
        yield rf"\varphi_{{{k}}} &= {latex(function)},\quad \lambda_{{{k}}} = {latex(value)}"
    if not answer.eigenpairs and degree:
        yield rf"&\text{{no rational eigenfunction through degree {degree}}}"
    for integral in answer.first_integrals:
        yield rf"\text{{constant}} &= {latex(integral)}"
    if answer.integrating_factor is not None:
        yield rf"\text{{integrating factor}} &= {latex(answer.integrating_factor)}"
    yield from (f"0 &= {latex(relation)}" for relation in answer.quadratures)
    if answer.solution:
        for name, value in zip(names, answer.solution.values(), strict=True):
            yield f"{name}({latex(answer.t)}) &= {latex(value)}"
        if answer.is_local:
            yield r"&\text{on the branch through the initial point}"
        elif answer.caveat:
            yield r"&\text{for a general initial point; special ones may differ}"
    elif not answer.quadratures:
        yield r"&\text{no closed form found}"
    for function, value in answer.relations:
        yield f"{latex(function)} &= {latex(value)}"
    yield from latex.roots()
    if answer.nonzero:
        yield r"0 &\neq " + r",\quad ".join(map(latex, answer.nonzero))
    for direction, escape in (answer.escape or {}).items():
        outcome = rf"\text{{{escape.status}}}"
        if escape.time:
            outcome = rf"t \approx {_decimal(escape.time)}"
        yield rf"&\text{{{direction} escape: }} {outcome}"
    if state := answer.state:
        moment = latex(state.time)
        if state.values is None:
            yield rf"&\text{{no state at }} t = {moment}"
        for name, decimal in zip(names, state.values or (), strict=False):
            yield rf"{name}({moment}) &\approx {_decimal(decimal)}"
    if answer.failures:
        yield r"&\text{a step failed, and its result is left out}"
    if answer.stopped:
        yield rf"&\text{{stopped at a limit; complete through degree {degree}}}"


def latex_display(answer: Answer) -> str:
    """The main facts as one alignment, for math mode."""
    return "\\begin{aligned}\n" + " \\\\\n".join(_rows(answer)) + "\n\\end{aligned}"
