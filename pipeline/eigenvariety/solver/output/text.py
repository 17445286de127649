"""A result as text for the terminal."""

from collections.abc import Callable, Iterator, Sequence

import sympy
from sympy import Expr

from eigenvariety.solver.answer import Answer
from eigenvariety.solver.output.document import Printer, name_roots
from eigenvariety.solver.planar.forms.hypergeometric import Hypergeometric

Show = Callable[[Expr], str]


def _families(answer: Answer) -> Iterator[str]:
    if answer.ode.degree > 2:
        yield "Families: none, as L, Q and X hold only systems of degree at most 2"
        return
    families = answer.families
    yield f"Families: {', '.join(families) or 'none of L, Q, X'}"
    typical = 2 if {"L", "X"} & set(families) else int("Q" in families)
    if answer.independent < typical:
        having = "two independent eigenfunctions" if typical == 2 else "an eigenfunction"
        yield f"  The families are closures: most of their systems have {having}, this one not."
    if answer.components is not None:
        names = [c.name + ("" if c.complete else f" ({c.membership})") for c in answer.components]
        yield f"Components of the quadratic-rational variety: {', '.join(names) or 'none'}"


def _combination(parts: Sequence[Expr], letter: str, show: Show) -> str:
    terms = [f"({show(part)})" if part.is_Add else show(part) for part in parts]
    if len(terms) > 1:
        terms = [f"{letter}{k}*{term}".removesuffix("*1") for k, term in enumerate(terms, 1)]
    return f"({' + '.join(terms)})" if len(terms) > 1 or parts[0].is_Mul else terms[0]


def _eigenfunctions(answer: Answer, show: Show) -> Iterator[str]:
    scope = "of degree 1" if answer.degree == 1 else "through degree 2"
    if not answer.eigenpairs:
        yield f"Eigenfunctions {scope}: none (proved)"
        return
    yield f"Eigenfunctions {scope}: {answer.independent} independent, each verified by substitution"
    for value, function in answer.eigenpairs:
        yield f"  λ = {show(value)}:  φ = {show(function)}"
    for value, tops, bottoms in answer.pencils:
        top, bottom = _combination(tops, "c", show), _combination(bottoms, "d", show)
        yield f"  λ = {show(value)}:  φ = {top}/{bottom}".removesuffix("/1") + ", for any constants"
    yield "  These are all, up to constant factors and reciprocals."


def _solution(answer: Answer, show: Show) -> Iterator[str]:
    names = answer.ode.state
    start = ", ".join(map(show, answer.initial_point))
    if answer.solution:
        yield f"Solution from ({start}): {answer.method}"
        for name, value in zip(names, answer.solution.values(), strict=True):
            yield f"  {name}({answer.t}) = {show(value)}"
        if answer.method == Hypergeometric.method and not answer.escape:
            yield "  Where the autonomous coordinate starts at rest this may fail: use --at there."
        return
    if answer.independent == 2:
        yield "Solution: only implicit, as no formula was found to invert the eigenfunctions"
    else:
        yield "Solution: no closed form found" + ("; try --degree 2" if answer.degree == 1 else "")
    if answer.relations:
        yield f"  Exact, from ({start}):"
    for function, value in answer.relations:
        yield f"  {show(function)} = {show(value)}"


def _orbit(answer: Answer, show: Show) -> Iterator[str]:
    for direction, escape in (answer.escape or {}).items():
        values = [] if escape.exact is None else [show(escape.exact)]
        if escape.time and not (escape.exact and escape.exact.is_Integer):
            values.append(escape.time)
        outcome = " = ".join(["t", *values]) if values else escape.status
        yield f"Escape {direction}: {outcome}"
        yield f"  {escape.reason}"
    if state := answer.state:
        if state.values is None:
            yield f"No state at t = {show(state.time)}: {state.note}"
            return
        yield f"State at t = {show(state.time)}: {state.note}"
        for name, value in zip(answer.ode.state, state.values, strict=True):
            yield f"  {name} = {value}"


def _equilibria(answer: Answer, show: Show) -> Iterator[str]:
    yield "Equilibria:" + ("" if answer.equilibria or answer.equilibrium_curves else " none")
    for point, decimals, kind, stability in answer.equilibria:
        place = f"({', '.join(map(show, point))})"
        if not all(value.is_Rational for value in point):
            rounded = f"≈ ({', '.join(str(sympy.Float(value, 10)) for value in decimals)})"
            place = rounded if any(v.has(sympy.CRootOf) for v in point) else f"{place} {rounded}"
        phrases = {
            "undecided": f"{kind}, stability undecided",
            "neutral": "neutrally stable centre",
        }
        yield f"  {place}: {phrases.get(stability, f'{stability} {kind}')}"
    for curve in answer.equilibrium_curves:
        yield "  every real point" + (f" with {show(curve)} = 0" if curve != 0 else "")


def describe(answer: Answer) -> str:
    """Every field of a result, in words."""
    names = answer.ode.state
    printer, roots = Printer(names, quote_keywords=False), name_roots(answer)

    def show(expression: Expr) -> str:
        return printer.doprint(expression.xreplace(roots)).replace("**", "^")

    lines = [f"{name}' = {show(side)}" for name, side in zip(names, answer.system, strict=True)]
    legend = [
        f"{name} ≈ {root.evalf(15)} is a root of {show(root.poly.as_expr(name))}"
        for root, name in roots.items()
    ]
    sections = [
        lines,
        _families(answer),
        legend,
        _eigenfunctions(answer, show),
        _solution(answer, show),
        _orbit(answer, show),
        _equilibria(answer, show),
    ]
    return "\n\n".join(filter(None, ("\n".join(section) for section in sections)))
