"""A result as text for the terminal."""

import re
from collections.abc import Callable, Iterator, Sequence

import sympy
from sympy import Expr

from eigenvariety.formats.classification import MAX_PARAMETERS, MAX_VARIABLES
from eigenvariety.solver.answer import Answer, Eigenpair, Pencil
from eigenvariety.solver.output.document import Printer, name_roots, unused_stem
from eigenvariety.solver.problem import MAX_SEARCH_DEGREE

Show = Callable[[Expr], str]

MAX_PENCILS = 6
_CLOSURES = "  The families are closures: most of their systems have {}, this one not."


def _question(answer: Answer, show: Show) -> Iterator[str]:
    problem = answer.problem
    if problem.parameters:
        is_at_pi = problem.given.field.is_embedded
        yield f"Parameters: {', '.join(problem.parameters)}" + ", which is π in numbers" * is_at_pi
    equations = [f"{show(name)} = {show(value)}" for name, value in answer.values.items()]
    if equations := [f"{show(equation)} = 0" for equation in problem.bound] + equations:
        yield f"Where {' and '.join(equations)}:"
    for name, side in zip(problem.system.state, answer.system, strict=True):
        yield f"{name}' = {show(side)}"


def _families(answer: Answer) -> Iterator[str]:
    system, families = answer.problem.system, answer.families
    if system.dimension != 2 or system.degree > 2 or answer.problem.statement.model:
        return
    yield f"Families: {', '.join(families) or 'none of L, Q, X'}"
    typical = 2 if {"L", "X"} & set(families) else int("Q" in families)
    if answer.independent < typical and answer.complete_through_degree:
        having = "two independent eigenfunctions" if typical == 2 else "an eigenfunction"
        yield _CLOSURES.format(having)
    if answer.components is not None:
        names = [c.name + ("" if c.complete else f" ({c.membership})") for c in answer.components]
        yield f"Components of the quadratic-rational variety: {', '.join(names) or 'none'}"
    if answer.solvable_families:
        yield f"Its solvable families: {', '.join(answer.solvable_families)}"
        # L and X were explained above.
        if answer.independent < 2 <= answer.complete_through_degree and typical < 2:
            yield _CLOSURES.format("two independent eigenfunctions")


def _study_families(answer: Answer) -> Iterator[str]:
    if not (found := answer.study_families):
        return
    names = ", ".join(found.components) or "none"
    solvable = f"; solvable: {', '.join(found.solvable)}" if found.solvable else ""
    yield f"Families of {found.study} systems, ansatz (1, 1): {names}{solvable}"
    if found.components and answer.complete_through_degree and not answer.independent:
        yield _CLOSURES.format("an eigenfunction")


def _scope(answer: Answer) -> str:
    degree = answer.complete_through_degree
    return "of degree 1" if degree == 1 else f"through degree {degree}"


def _invariants(answer: Answer, show: Show) -> Iterator[str]:
    kinds = {1: "points", 2: "curves", 3: "surfaces"}
    heading = f"Invariant {kinds.get(len(answer.variables), 'hypersurfaces')} {_scope(answer)}"
    yield f"{heading}:" if answer.invariants else f"{heading}: none (proved)"
    for polynomial, cofactor in answer.invariants:
        yield f"  {show(polynomial)} = 0, with cofactor {show(cofactor)}"
    cofactors = [0, *(cofactor for _, cofactor in answer.invariants)]
    if len(set(cofactors)) < len(cofactors):
        yield "  So is any combination of products of these that share a cofactor."


def _pair(pair: Eigenpair, show: Show) -> str:
    return f"  λ = {show(pair.eigenvalue)}:  φ = {show(pair.eigenfunction)}"


def _pencil(answer: Answer, pencil: Pencil, show: Show) -> str:
    def combination(parts: Sequence[Expr], letters: str) -> str:
        stem = unused_stem(answer, letters)
        terms = [f"({show(part)})" if part.is_Add else show(part) for part in parts]
        if len(terms) > 1:
            terms = [f"{stem}{k}*{term}".removesuffix("*1") for k, term in enumerate(terms, 1)]
        return f"({' + '.join(terms)})" if len(terms) > 1 or parts[0].is_Mul else terms[0]

    quotient = f"{combination(pencil.numerators, 'ck')}/{combination(pencil.denominators, 'dm')}"
    return f"  λ = {show(pencil.eigenvalue)}:  φ = {quotient.removesuffix('/1')}, for any constants"


def _eigenfunctions(answer: Answer, show: Show) -> Iterator[str]:
    heading = f"Rational eigenfunctions {_scope(answer)}"
    if not answer.eigenpairs:
        yield f"{heading}: none (proved)"
        return
    yield f"{heading}: {answer.independent} independent, each verified by substitution"
    yield from (_pair(pair, show) for pair in answer.generators)
    if len(answer.pencils) <= MAX_PENCILS:
        yield from (_pencil(answer, pencil, show) for pencil in answer.pencils)
    if answer.pencils:
        yield "  Any other is a product of their powers and a rational first integral."
    elif len(answer.generators) < len(answer.eigenpairs):
        yield "  Any other is a product of their powers, up to a constant factor."
    else:
        yield "  These are all, up to constant factors and reciprocals."


def _linear_forms(answer: Answer, show: Show) -> Iterator[str]:
    """What is in hand before the search."""
    if answer.generators:
        yield "Linear eigenfunctions, found before the search:"
        yield from (_pair(pair, show) for pair in answer.generators)
    if answer.first_integrals:
        yield "Linear conservation laws, found before the search:"
        yield from (f"  {show(law)}" for law in answer.first_integrals)


def _on_lift(answer: Answer, show: Show) -> Iterator[str]:
    if answer.singular:
        yield f"Singular where {' or '.join(f'{show(edge)} = 0' for edge in answer.singular)}"
    degree = answer.searched_through_degree
    scope = f"Searched through degree {degree}" if degree else "Solved for, with no search,"
    yield f"{scope} on a polynomial lift. More may exist than is listed."
    if answer.generators:
        yield "Rational eigenfunctions, verified by substitution:"
        yield from (_pair(pair, show) for pair in answer.generators)


def _products(answer: Answer, show: Show) -> Iterator[str]:
    if answer.products:
        yield "Eigenfunction from powers and exponentials, verified by substitution:"
        yield from (_pair(pair, show) for pair in answer.products)
    if answer.first_integrals:
        yield "First integrals, independent and verified by substitution:"
        yield from (f"  {show(integral)}" for integral in answer.first_integrals)
    if answer.integrating_factor is not None:
        yield f"Integrating factor: {show(answer.integrating_factor)}"


def _solution(answer: Answer, show: Show) -> Iterator[str]:
    start = ", ".join(map(show, answer.initial_point))
    moment = f" at {answer.t} = {show(answer.initial_time)}" if answer.initial_time else ""
    if answer.quadratures:
        yield f"Solution from ({start}){moment}: implicit"
        yield from (f"  {show(relation)} = 0" for relation in answer.quadratures)
        yield f"  {answer.caveat}"
        return
    if answer.solution:
        yield f"Solution from ({start}){moment}: {answer.method}"
        for name, value in zip(answer.problem.system.state, answer.solution.values(), strict=True):
            yield f"  {name}({answer.t}) = {show(value)}"
        if answer.caveat:
            yield f"  {answer.caveat}"
        return
    if len(answer.relations) >= len(answer.variables):
        yield "Solution: only implicit, as no formula was found to invert the eigenfunctions"
    else:
        yield "Solution: no closed form found"
    if answer.relations:
        yield f"  Exact, from ({start}):"
    for function, value in answer.relations:
        yield f"  {show(function)} = {show(value)}"


def _orbit(answer: Answer, show: Show) -> Iterator[str]:
    problem = answer.problem
    if problem.bound and not problem.system.parameters and not problem.statement.start_symbols:
        asked = "--time, which takes each real root, or --set"
        yield from [f"Escape times need numbers: add {asked}."] * bool(problem.statement.start)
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
        for name, value in zip(answer.problem.system.state, state.values, strict=True):
            yield f"  {name} = {value}"


def _equilibria(answer: Answer, show: Show) -> Iterator[str]:
    if answer.equilibria is None:
        return
    larger = [*((curve,) for curve in answer.equilibrium_curves), *answer.equilibrium_sets]
    model = answer.problem.statement.model
    has_branches = bool(model and not model.is_rational)
    is_general = not all(point.decimals for point in answer.equilibria)
    yield (
        "Equilibria"
        + ", where they are real and finite" * is_general
        + ", and the rates take their principal values" * (is_general and has_branches)
        + ":"
        + ("" if answer.equilibria or larger else " none")
    )
    for equilibrium in answer.equilibria:
        point, decimals, kind, stability = equilibrium
        place = f"({', '.join(map(show, point))})"
        if decimals and not all(value.is_Rational for value in point):
            rounded = f"≈ ({', '.join(str(sympy.Float(value, 10)) for value in decimals)})"
            place = rounded if any(v.has(sympy.CRootOf) for v in point) else f"{place} {rounded}"
        phrases = {
            "undecided": f"{kind}, stability undecided",
            "neutral": "neutrally stable centre",
        }
        facts = [phrases.get(stability, f"{stability} {kind}")]
        if (kind, stability) == ("equilibrium", "undecided"):
            facts = []
        if equilibrium.eigenvalues:
            values = (
                f"≈ {show(v.evalf(10))}" if v.has(sympy.CRootOf) else show(v)
                for v in equilibrium.eigenvalues
            )
            facts.append(f"eigenvalues {', '.join(values)}")
        yield f"  {place}: {'; '.join(facts) or 'stability undecided'}"
        yield from (f"  {_pair(pair, show)}" for pair in equilibrium.principal)
    for equations in larger:
        conditions = " and ".join(f"{show(equation)} = 0" for equation in equations)
        yield "  every real point" + (f" with {conditions}" if any(equations) else "")
    for curve, amplitude, phase in answer.limit_cycles:
        yield f"Limit cycle{', where it is closed' * bool(answer.parameters)}: {show(curve)} = 0"
        yield f"  amplitude{_pair(amplitude, show)}"
        yield from [f"  phase    {_pair(phase, show)}"] if phase else []


def _special_values(answer: Answer, show: Show) -> Iterator[str]:
    problem, system = answer.problem, answer.problem.system
    if not system.parameters or system.coefficients.is_embedded:
        return
    yield "This holds for general values of the parameters." + (
        f" These must not vanish: {', '.join(map(show, answer.nonzero))}" if answer.nonzero else ""
    )
    yield f"Special values may differ: solve again with --set {problem.parameters[0]}=VALUE."
    is_plain = system.is_polynomial and not (system.is_algebraic or problem.statement.model)
    is_small = system.dimension <= MAX_VARIABLES and len(system.parameters) <= MAX_PARAMETERS
    could_have_more = answer.independent < system.dimension
    if is_plain and is_small and could_have_more and system.parameters == problem.parameters:
        words = any(len(name) > 1 for name in system.parameters)
        options = f" --parameters {','.join(system.parameters)}" * words
        yield f'To find them: eigenvariety classify "{system}" --degree {answer.degree}{options}'


def _setbacks(answer: Answer) -> Iterator[str]:
    if answer.left_out:
        yield f"Left out: {answer.left_out}."
    if answer.failures:
        yield "These steps failed, by a fault of eigenvariety. Nothing above rests on them:"
        yield from (f"  {failure}" for failure in answer.failures)


def _advice(answer: Answer) -> Iterator[str]:
    if answer.stopped:
        yield f"Stopped: {answer.stopped}."
        return
    known = answer.independent + len(answer.first_integrals) + len(answer.products)
    wanting = answer.independent if answer.solution is None else known
    if answer.problem.statement.model or answer.is_local:
        wanting = len(answer.variables) if answer.solution or answer.quadratures else known
    if wanting < len(answer.variables) and answer.degree < MAX_SEARCH_DEGREE:
        yield f"A higher degree may find more: try --degree {answer.degree + 1}, or --degree auto."


def describe(answer: Answer, *, main_part: bool = False) -> str:
    """Every field of a result, in words. The main part is what comes before the equilibria."""
    printer, roots = Printer(answer, quote_keywords=False), name_roots(answer)

    def show(expression: Expr) -> str:
        return printer.doprint(expression.xreplace(roots)).replace("**", "^")

    legend = [
        f"{name} ≈ {show(root.evalf(15))} is a root of {show(root.poly.as_expr(name))}"
        for root, name in roots.items()
    ]
    search = [_invariants(answer, show), _eigenfunctions(answer, show), _products(answer, show)]
    if answer.problem.statement.model:
        search = [_on_lift(answer, show), _products(answer, show)]
    elif not answer.complete_through_degree:
        search = [_linear_forms(answer, show)]
    body = [*map(list, search), list(_solution(answer, show)), list(_orbit(answer, show))]
    # The main part may be printed already, so the roots that it lacks follow the equilibria.
    words = set(re.findall(r"\w+", " ".join(line for section in body for line in section)))
    late: list[str] = []
    for names, poly in answer.roots:
        line = f"{', '.join(map(show, names))} are the roots of {show(poly)}"
        (late if words.isdisjoint(map(str, names)) else legend).append(line)
    sections = [_question(answer, show), _families(answer), _study_families(answer), legend, *body]
    if not main_part:
        sections += [
            [*_equilibria(answer, show), *late],
            _special_values(answer, show),
            _setbacks(answer),
            _advice(answer),
        ]
    return "\n\n".join(filter(None, ("\n".join(section) for section in sections)))
