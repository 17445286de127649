"""The pipeline's jobs: the general formulas on L and X, and the paper's worked examples."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import sympy
from sympy import Expr

from eigenvariety.formats.files import read_json, stamp, write_atomic, write_json
from eigenvariety.paper import formulas
from eigenvariety.polynomials import Poly
from eigenvariety.solver.arguments import read_point, read_problem
from eigenvariety.solver.output.document import latex_parts
from eigenvariety.solver.output.expressions import rational
from eigenvariety.solver.result import Result
from eigenvariety.solver.solve import solve_problem


class Example(NamedTuple):
    """What the paper asks. Its answers are not here."""

    name: str
    title: str
    system: str
    at: str | None


EXAMPLES = (
    Example("introduction", "The example of Section 2.3", "x' = xy; y' = y^2 - x - 1", None),
    Example("L", "The example on L", "1, -2, 2, 1, 0, 3, 1, 0, 2, 1", "0, 1"),
    Example("X1", "The first example on X", "-4, -2, 1, 0, -2/3, 3, 1, 0, 2, 5/3", "-3, -4"),
    Example("X2", "The second example on X", "-3, -2, 1, 0, -2/3, 3, 1, 0, 2, 4/3", "2, -1"),
    Example("X3", "The third example on X", "-1, 2, 1, 1, -3/2, -2, 1, -1/2, 3, -1", "2, -1"),
)
_SYMBOLS = sympy.symbols(formulas.NAMES)


def _expression(poly: Poly) -> Expr:
    return sympy.Add(
        *(
            rational(c) * sympy.Mul(*(s ** int(e) for s, e in zip(_SYMBOLS, m, strict=True)))
            for m, c in poly.terms()
        )
    )


def _by_monomial(ratio: formulas.Ratio) -> Expr:
    """A polynomial in x and y, each of whose coefficients is one reduced fraction."""
    x, y = _SYMBOLS[:2]
    terms = sympy.Poly(_expression(ratio.top), x, y).terms()
    bottom = _expression(ratio.bottom)
    return sympy.Add(*(sympy.factor(c / bottom) * x**a * y**b for (a, b), c in terms))


def formula_document(name: str, ideal: dict[str, Any]) -> dict[str, Any]:
    """The formulas on one family, from its stored ideal."""
    found = formulas.general_eigenpairs(ideal["variables"], ideal["generators"])
    system = [_by_monomial(side) for side in found.system]
    pairs = [
        (_by_monomial(p.eigenvalue), _by_monomial(p.numerator) / _by_monomial(p.denominator))
        for p in found.pairs
    ]
    discriminant = _expression(formulas.DISCRIMINANT)
    nonzero = [_expression(factor) for factor in found.nonzero]
    return {
        "name": name,
        "system": [str(side) for side in system],
        "discriminant": str(discriminant),
        "eigenpairs": [{"eigenvalue": str(a), "eigenfunction": str(b)} for a, b in pairs],
        "valid_where": [str(factor) for factor in nonzero],
        "latex": {
            "system": [sympy.latex(side) for side in system],
            "discriminant": sympy.latex(discriminant),
            "eigenpairs": [[sympy.latex(part) for part in pair] for pair in pairs],
            "valid_where": sympy.latex(sympy.Mul(*nonzero)) + r" \neq 0",
        },
    }


def _formula_page(families: Sequence[dict[str, Any]]) -> str:
    lines = ["# General eigenpairs", "", "Derived from the ideals in `../linear/`."]
    for family in families:
        lines += ["", f"## {family['name']}", "", "```"]
        lines += [f"{v}' = {side}" for v, side in zip("xy", family["system"], strict=True)]
        lines += [f"Delta**2 = {family['discriminant']}", ""]
        lines += [f"λ = {p['eigenvalue']}\nφ = {p['eigenfunction']}" for p in family["eigenpairs"]]
        lines += ["```", "", "These are defined, their eigenvalues are not zero, and the first two"]
        lines += ["are independent, wherever none of these vanishes:", ""]
        lines += [f"- `{factor}`" for factor in family["valid_where"]]
    return "\n".join(lines) + "\n"


def derive_formulas(*, ideals: Sequence[Path], document: Path, summary: Path) -> None:
    """The general eigenpairs on each of these families."""
    families = [formula_document(path.stem, read_json(path, "ideal")) for path in ideals]
    write_json(document, stamp("formulas", {"families": families}))
    write_atomic(summary, _formula_page(families))


def solve_example(example: Example, study: Path) -> Result:
    problem = read_problem(example.system)
    point = read_point(example.at, problem) if example.at else None
    return solve_problem(problem, 1, point, study=study)


def example_document(example: Example, result: Result) -> dict[str, Any]:
    body = {key: value for key, value in result.to_json().items() if key not in stamp("", {})}
    heading = {"name": example.name, "title": example.title, "figure": f"{example.name}.svg"}
    return {**heading, **body, "latex": latex_parts(result)}


def regenerate_examples(
    *, ideals: Sequence[Path], document: Path, summary: Path, figures: Sequence[Path]
) -> None:
    """Solves and draws each example, and says on which of the ideals L, Q and X it lies."""
    documents, page = [], ["# The paper's five examples"]
    figure_of = {path.stem: path for path in figures}
    for example in EXAMPLES:
        result, figure = solve_example(example, ideals[0].parent), figure_of[example.name]
        documents.append(example_document(example, result))
        result.plot(figure)
        page += [f"## {example.title}", f"```\n{result}\n```", f"![{example.title}]({figure.name})"]
    write_json(document, stamp("examples", {"examples": documents}))
    write_atomic(summary, "\n\n".join(page) + "\n")
