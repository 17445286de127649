"""A result as JSON and as LaTeX."""

import keyword
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import sympy
from sympy import Expr
from sympy.printing.str import StrPrinter

from eigenvariety.polynomials import latex_name
from eigenvariety.solver.answer import Answer
from eigenvariety.solver.output import records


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


def solution_record(answer: Answer) -> records.Solution:
    """The JSON document of a result."""
    names = answer.ode.state
    text = Printer(names).doprint

    def texts(expressions: Iterable[Expr]) -> tuple[str, ...]:
        return tuple(map(text, expressions))

    record = records.Solution(
        variables=names,
        system=texts(answer.system),
        degree=answer.degree,
        families=answer.families,
        independent=answer.independent,
        eigenpairs=tuple(records.EigenpairEntry(*texts(pair)) for pair in answer.eigenpairs),
        pencils=tuple(
            records.PencilEntry(text(value), texts(tops), texts(bottoms))
            for value, tops, bottoms in answer.pencils
        ),
        at=texts(answer.initial_point),
        solution=answer.solution and dict(zip(names, texts(answer.solution.values()), strict=True)),
        method=answer.method,
        relations=tuple(records.RelationEntry(*texts(sides)) for sides in answer.relations),
        equilibria=tuple(
            records.EquilibriumEntry(texts(point), decimals, kind, stability)
            for point, decimals, kind, stability in answer.equilibria
        ),
        equilibrium_curves=texts(answer.equilibrium_curves),
    )
    if answer.components is not None:
        entries = (records.ComponentEntry(c.name, c.membership) for c in answer.components)
        record = replace(record, quadratic_components=tuple(entries))
    if answer.escape:
        escapes = answer.escape.items()
        record = replace(
            record,
            escape={name: e.time for name, e in escapes},
            escape_status={name: e.status for name, e in escapes},
            escape_exact={name: None if e.exact is None else text(e.exact) for name, e in escapes},
            escape_reason={name: e.reason for name, e in escapes},
        )
    if answer.state:
        time, values, numerical, note = answer.state
        return records.SolutionAtTime(
            **vars(record),
            time=text(time),
            state=values,
            state_is_numerical=numerical,
            state_note=note,
        )
    return record


def name_roots(answer: Answer) -> dict[Expr, sympy.Symbol]:
    """Short names r1, r2, ... for the roots in the eigenpairs and the solution."""
    parts = [*(e for pair in answer.eigenpairs for e in pair), *(answer.solution or {}).values()]
    parts += [value for _, value in answer.relations]
    parts += [e.exact for e in (answer.escape or {}).values() if e.exact is not None]
    roots = sorted({r for part in parts for r in part.atoms(sympy.CRootOf)}, key=str)
    stem = next(s for s in "rsq" if not any(n.startswith(s) for n in answer.ode.state))
    return {root: sympy.Symbol(f"{stem}{k}") for k, root in enumerate(roots, 1)}


def latex_parts(answer: Answer) -> dict[str, Any]:
    """LaTeX for the system, each eigenpair, the solution and the roots that they name."""
    roots = name_roots(answer)
    symbols = [s for s in (*answer.variables, *answer.initial_point) if s.is_Symbol]
    names = {symbol: latex_name(symbol.name) for symbol in symbols}

    def latex(expression: Expr) -> str:
        return sympy.latex(expression.xreplace(roots), symbol_names=names)

    return {
        "system": [latex(side) for side in answer.system],
        "eigenpairs": [[latex(part) for part in pair] for pair in answer.eigenpairs],
        "solution": answer.solution and [latex(value) for value in answer.solution.values()],
        "relations": [[latex(side) for side in relation] for relation in answer.relations],
        "roots": [
            rf"{sympy.latex(name)} &\approx {root.evalf(10)},\quad "
            rf"{sympy.latex(root.poly.as_expr(name))} = 0"
            for root, name in roots.items()
        ],
    }


def latex_display(answer: Answer) -> str:
    """The main facts as one aligned display, for notebooks."""
    parts = latex_parts(answer)
    names = [latex_name(name) for name in answer.ode.state]
    rows = [rf"\dot{{{n}}} &= {side}" for n, side in zip(names, parts["system"], strict=True)]
    for k, (value, function) in enumerate(parts["eigenpairs"], 1):
        rows.append(rf"\varphi_{{{k}}} &= {function},\quad \lambda_{{{k}}} = {value}")
    if not answer.eigenpairs:
        rows.append(rf"&\text{{no eigenfunction through degree {answer.degree}}}")
    if parts["solution"]:
        time = sympy.latex(answer.t)
        rows += [f"{n}({time}) &= {e}" for n, e in zip(names, parts["solution"], strict=True)]
    else:
        rows.append(r"&\text{no closed form found}")
    rows += [f"{function} &= {value}" for function, value in parts["relations"]]
    rows += parts["roots"]
    for direction, escape in (answer.escape or {}).items():
        outcome = rf"t \approx {escape.time}" if escape.time else rf"\text{{{escape.status}}}"
        rows.append(rf"&\text{{{direction} escape: }} {outcome}")
    return "$$\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}$$"
