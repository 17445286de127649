"""A result as JSON and as LaTeX."""

import keyword
from collections.abc import Iterable
from typing import Any

import sympy
from sympy import Expr
from sympy.printing.str import StrPrinter

from eigenvariety.formats.files import stamp
from eigenvariety.polynomials import latex_name
from eigenvariety.solver.result import Result


class Printer(StrPrinter):
    """Text that sympy reads back, given the variables' names as symbols."""

    def __init__(self, names: Iterable[str], quote_keywords: bool = True) -> None:
        super().__init__()
        self._unit = "sqrt(-1)" if "I" in names else "I"
        self._quote_keywords = quote_keywords

    def _print_ImaginaryUnit(self, _: Expr) -> str:
        return self._unit

    def _print_Symbol(self, symbol: sympy.Symbol) -> str:
        quoted = self._quote_keywords and keyword.iskeyword(symbol.name)
        return f"Symbol('{symbol.name}')" if quoted else symbol.name


def document(result: Result) -> dict[str, Any]:
    """The JSON document of a result; docs/solve.md lists its keys."""
    names = result._analysis.system.names
    text = Printer(names).doprint

    def texts(expressions: Iterable[Expr]) -> list[str]:
        return [text(expression) for expression in expressions]

    solution = result.solution and dict(zip(names, texts(result.solution.values()), strict=True))
    body: dict[str, Any] = {
        "variables": list(names),
        "system": texts(result.system),
        "degree": result.degree,
        "families": list(result.families),
        "independent": result.independent,
        "eigenpairs": [
            {"eigenvalue": text(value), "eigenfunction": text(function)}
            for value, function in result.eigenpairs
        ],
        "pencils": [
            {"eigenvalue": text(value), "numerators": texts(tops), "denominators": texts(bottoms)}
            for value, tops, bottoms in result.pencils
        ],
        "at": texts(result.initial_point),
        "solution": solution,
        "method": result.method,
        "relations": [
            {"function": text(function), "value": text(value)}
            for function, value in result.relations
        ],
        "equilibria": [
            {
                "point": texts(point),
                "decimals": list(decimals),
                "kind": kind,
                "stability": stability,
            }
            for point, decimals, kind, stability in result.equilibria
        ],
        "equilibrium_curves": texts(result.equilibrium_curves),
    }
    if result.components is not None:
        body["quadratic_components"] = [
            {"name": component.name, "membership": component.membership}
            for component in result.components
        ]
    if result.escape:
        escapes = result.escape.items()
        body["escape"] = {name: e.time for name, e in escapes}
        body["escape_status"] = {name: e.status for name, e in escapes}
        body["escape_exact"] = {
            name: None if e.exact is None else text(e.exact) for name, e in escapes
        }
        body["escape_reason"] = {name: e.reason for name, e in escapes}
    if result.state:
        body["time"] = text(result.state.time)
        body["state"] = result.state.values and list(result.state.values)
        body["state_is_numerical"] = result.state.numerical
        body["state_note"] = result.state.note
    return stamp("solution", body)


def name_roots(result: Result) -> dict[Expr, sympy.Symbol]:
    """Short names r1, r2, ... for the roots in the eigenpairs and the solution."""
    parts = [*(e for pair in result.eigenpairs for e in pair), *(result.solution or {}).values()]
    parts += [value for _, value in result.relations]
    parts += [e.exact for e in (result.escape or {}).values() if e.exact is not None]
    roots = sorted({r for part in parts for r in part.atoms(sympy.CRootOf)}, key=str)
    stem = next(s for s in "rsq" if not any(n.startswith(s) for n in result._analysis.system.names))
    return {root: sympy.Symbol(f"{stem}{k}") for k, root in enumerate(roots, 1)}


def latex_parts(result: Result) -> dict[str, Any]:
    """LaTeX for the system, each eigenpair, the solution and the roots that they name."""
    roots = name_roots(result)
    symbols = [s for s in (*result.variables, *result.initial_point) if s.is_Symbol]
    names = {symbol: latex_name(symbol.name) for symbol in symbols}

    def latex(expression: Expr) -> str:
        return sympy.latex(expression.xreplace(roots), symbol_names=names)

    return {
        "system": [latex(side) for side in result.system],
        "eigenpairs": [[latex(part) for part in pair] for pair in result.eigenpairs],
        "solution": result.solution and [latex(value) for value in result.solution.values()],
        "relations": [[latex(side) for side in relation] for relation in result.relations],
        "roots": [
            rf"{sympy.latex(name)} &\approx {root.evalf(10)},\quad "
            rf"{sympy.latex(root.poly.as_expr(name))} = 0"
            for root, name in roots.items()
        ],
    }


def latex_display(result: Result) -> str:
    """The main facts as one aligned display, for notebooks."""
    parts = latex_parts(result)
    names = [latex_name(name) for name in result._analysis.system.names]
    rows = [rf"\dot{{{n}}} &= {side}" for n, side in zip(names, parts["system"], strict=True)]
    for k, (value, function) in enumerate(parts["eigenpairs"], 1):
        rows.append(rf"\varphi_{{{k}}} &= {function},\quad \lambda_{{{k}}} = {value}")
    if not result.eigenpairs:
        rows.append(rf"&\text{{no eigenfunction through degree {result.degree}}}")
    if parts["solution"]:
        time = sympy.latex(result.t)
        rows += [f"{n}({time}) &= {e}" for n, e in zip(names, parts["solution"], strict=True)]
    else:
        rows.append(r"&\text{no closed form found}")
    rows += [f"{function} &= {value}" for function, value in parts["relations"]]
    rows += parts["roots"]
    for direction, escape in (result.escape or {}).items():
        outcome = rf"t \approx {escape.time}" if escape.time else rf"\text{{{escape.status}}}"
        rows.append(rf"&\text{{{direction} escape: }} {outcome}")
    return "$$\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}$$"
