"""A result as text for the terminal."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

import sympy
from sympy import Expr

from eigenvariety.formats.classification import MAX_PARAMETERS, MAX_VARIABLES
from eigenvariety.solver.answer import Answer, Eigenpair, Equilibrium, NamedRoots, Pencil
from eigenvariety.solver.output.abbreviations import Block, Formulary, Root, unused_stem
from eigenvariety.solver.output.decimals import UpToFactor, UpToFactorAndConstant, rounded
from eigenvariety.solver.output.families import family_lines
from eigenvariety.solver.output.page import (
    Show,
    exact_or_decimal,
    first_with_same_pairs,
    formulas_in,
    has_long_decimal,
    implicit_sides,
    is_too_long,
    place_of,
    scalable,
    singular_edges,
    stability_of,
)
from eigenvariety.solver.problem import MAX_SEARCH_DEGREE

MAX_PENCILS = 6
_HEADING = re.compile(r"^[A-Z][^:\n]*:", re.MULTILINE)


def _question(answer: Answer, digits: int | None, show: Show) -> Iterator[str]:
    problem = answer.problem
    if problem.parameters:
        is_at_pi = problem.given.field.is_embedded
        yield f"Parameters: {', '.join(problem.parameters)}" + ", which is π in numbers" * is_at_pi
    equations = [f"{show(name)} = {show(value)}" for name, value in answer.values.items()]
    if equations := [f"{show(equation)} = 0" for equation in problem.bound] + equations:
        yield f"Where {' and '.join(equations)}:"
    for name, side in zip(problem.system.state, answer.system, strict=True):
        yield f"{name}' = {show(side)}"
    if not digits and any(map(has_long_decimal, answer.system)):
        yield "  The numbers are exact. To see them as decimals, add --digits 6."


def _scope(answer: Answer) -> str:
    degree = answer.complete_through_degree
    return "of degree 1" if degree == 1 else f"through degree {degree}"


def _invariants(answer: Answer, show: Show) -> Iterator[str]:
    kinds = {1: "points", 2: "curves", 3: "surfaces"}
    heading = f"Invariant {kinds.get(len(answer.variables), 'hypersurfaces')} {_scope(answer)}"
    yield f"{heading}:" if answer.invariants else f"{heading}: none (proved)"
    for polynomial, cofactor in answer.invariants:
        yield f"  {show(UpToFactor(polynomial))} = 0, with cofactor {show(cofactor)}"
    cofactors = [0, *(cofactor for _, cofactor in answer.invariants)]
    if len(set(cofactors)) < len(cofactors):
        yield "  So is any combination of products of these that share a cofactor."


def _pair(pair: Eigenpair, show: Show) -> str:
    return f"  λ = {show(pair.eigenvalue)}:  φ = {show(pair.eigenfunction)}"


def _pencil(answer: Answer, pencil: Pencil, show: Show) -> str:
    def combination(parts: Sequence[Expr], letters: str) -> str:
        stem = unused_stem(answer.problem.names, letters)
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
    yield from (_pair(pair, show) for pair in scalable(answer.generators))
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
        yield from (_pair(pair, show) for pair in scalable(answer.generators))
    if answer.first_integrals:
        yield "Linear conservation laws, found before the search:"
        yield from (f"  {show(UpToFactor(law))}" for law in answer.first_integrals)


def _on_lift(answer: Answer, show: Show) -> Iterator[str]:
    if answer.generators:
        yield "Rational eigenfunctions, verified by substitution:"
        yield from (_pair(pair, show) for pair in scalable(answer.generators))
    yield from _products(answer, show)
    degree = answer.searched_through_degree
    scope = (
        f"Searched through degree {degree}" if degree else "Found by integration, with no search"
    )
    yield f"{scope}. More may exist than is listed."
    if edges := singular_edges(answer):
        yield f"Singular where {' or '.join(f'{show(UpToFactor(edge))} = 0' for edge in edges)}"


def _products(answer: Answer, show: Show) -> Iterator[str]:
    for pair in answer.products:
        if pair.eigenfunction.is_rational_function(*answer.variables):
            yield "Rational eigenfunction of higher degree, verified by substitution:"
        else:
            yield "Eigenfunction from powers and exponentials, verified by substitution:"
        yield _pair(pair, show)
    if answer.first_integrals:
        yield "First integrals, independent and verified by substitution:"
        yield from (f"  {show(UpToFactorAndConstant(h))}" for h in answer.first_integrals)
    if answer.integrating_factor is not None:
        yield f"Integrating factor: {show(answer.integrating_factor)}"


def _solution(
    answer: Answer, coordinates: Sequence[Expr], digits: int | None, show: Show
) -> Iterator[str]:
    start = ", ".join(map(show, answer.initial_point))
    moment = f" at {answer.t} = {show(answer.initial_time)}" if answer.initial_time else ""
    if answer.quadratures:
        yield f"Solution from ({start}){moment}: implicit"
        for left, right in implicit_sides(answer, digits):
            yield f"  {show(left)} = {show(right)}"
        return
    if answer.solution:
        yield f"Solution from ({start}){moment}: {answer.method}"
        yield from (f"  {coordinate} = {show(coordinate)}" for coordinate in coordinates)
        return
    if len(answer.relations) >= len(answer.variables):
        yield "Solution: only implicit, as no formula was found to invert the eigenfunctions"
    else:
        yield "Solution: no closed form found"
    if answer.relations:
        yield f"  Exact, from ({start}):"
    for function, value in answer.relations:
        yield f"  {show(function)} = {show(value)}"


def _caveat(answer: Answer, show: Show) -> Iterator[str]:
    if answer.caveat and (answer.solution or answer.quadratures):
        exceptions = None if answer.is_local else answer.exceptions
        yield f"  {exceptions.caveat(show) if exceptions else answer.caveat}"


def _orbit(answer: Answer, digits: int | None, show: Show) -> Iterator[str]:
    def decimal(text: str) -> str:
        return rounded(text, digits) if digits else text

    problem = answer.problem
    if problem.bound and not problem.system.parameters and not problem.statement.start_symbols:
        asked = "--time, which takes each real root, or --set"
        yield from [f"Escape times need numbers: add {asked}."] * bool(problem.statement.start)
    escapes = list((answer.escape or {}).items())
    for number, (direction, escape) in enumerate(escapes, 1):
        exact = None if digits else escape.exact
        values = [] if exact is None else [show(exact)]
        if escape.time and not (exact and exact.is_Integer):
            values.append(decimal(escape.time))
        outcome = " = ".join(["t", *values]) if values else escape.status
        yield f"Escape {direction}: {outcome}"
        if number == len(escapes) or escape.reason != escapes[number][1].reason:
            yield f"  {escape.reason}"
    if state := answer.state:
        if state.values is None:
            yield f"No state at t = {show(state.time)}: {state.note}"
            return
        yield f"State at t = {show(state.time)}: {state.note}"
        for name, value in zip(answer.problem.system.state, state.values, strict=True):
            yield f"  {name} = {decimal(value)}"


def _place(answer: Answer, equilibrium: Equilibrium, digits: int | None, show: Show) -> str:
    exact, decimals = (", ".join(map(show, x)) for x in place_of(equilibrium))
    if digits and decimals:
        exact, decimals = decimals, ""
    if len(answer.variables) == 1:
        (name,) = answer.problem.system.state
        return name + f" = {exact}" * bool(exact) + f" ≈ {decimals}" * bool(decimals)
    return (f"({exact})" * bool(exact) + f" ≈ ({decimals})" * bool(decimals)).strip()


def _principal(pair: Eigenpair, show: Show) -> str:
    if is_too_long(pair.eigenfunction):
        value = show(exact_or_decimal(pair.eigenvalue))
        return f"  λ = {value}:  φ is too long to show; --json has it"
    return _pair(pair, show)


def _equilibrium(
    answer: Answer, point: Equilibrium, digits: int | None, show: Show
) -> Iterator[str]:
    facts = list(filter(None, [stability_of(point)]))
    if values := list(map(exact_or_decimal, point.eigenvalues or ())):
        shown = ("≈ " * (v.has(sympy.Float) and not digits) + show(v) for v in values)
        facts.append(f"eigenvalue{'s' * (len(values) > 1)} {', '.join(shown)}")
    yield f"  {_place(answer, point, digits, show)}: {'; '.join(facts) or 'stability undecided'}"
    if not point.principal:
        return
    label = f"    principal eigenfunction{'s' * (len(point.principal) > 1)}:"
    if first := first_with_same_pairs(answer, point):
        exact, decimals = place_of(first)
        place = ", ".join(map(show, exact or decimals))
        yield f"{label} as at {place if len(answer.variables) == 1 else f'({place})'}"
    else:
        yield label
        yield from (f"    {_principal(pair, show)}" for pair in point.principal)


def _equilibria(answer: Answer, digits: int | None, show: Show) -> Iterator[str]:
    if answer.equilibria is None:
        return
    larger = [*((curve,) for curve in answer.equilibrium_curves), *answer.equilibrium_sets]
    model = answer.problem.statement.model
    has_branches = bool(model and not model.is_rational)
    is_general = not all(point.decimals for point in answer.equilibria)
    yield (
        "Equilibria"
        + " outside the singular set" * bool(has_branches and singular_edges(answer))
        + ", where they are real and finite" * is_general
        + ", and the rates take their principal values" * (is_general and has_branches)
        + ":"
        + ("" if answer.equilibria or larger else " none")
    )
    for point in answer.equilibria:
        yield from _equilibrium(answer, point, digits, show)
    for equations in larger:
        conditions = " and ".join(f"{show(UpToFactor(equation))} = 0" for equation in equations)
        yield "  every real point" + (f" with {conditions}" if any(equations) else "")
    for curve, amplitude, phase in answer.limit_cycles:
        where = ", where it is closed" * bool(answer.parameters)
        yield f"Limit cycle{where}: an oval of {show(curve)} = 0"
        if amplitude:
            yield "  amplitude, whose level sets are the isostables:"
            yield f"  {_principal(amplitude, show)}"
        else:
            yield "  It is proved to be periodic, and is isolated by numerical integration."
        if phase:
            yield "  phase, whose argument is constant on the isochrons:"
            yield f"  {_principal(phase, show)}"


def _is_general(answer: Answer) -> bool:
    system = answer.problem.system
    return bool(system.parameters) and not system.coefficients.is_embedded


def _conditions(answer: Answer, show: Show) -> Iterator[str]:
    if _is_general(answer):
        nonzero = ", ".join(sorted(dict.fromkeys(map(show, answer.nonzero)), key=len))
        needed = f" These must not vanish: {nonzero}" if nonzero else ""
        yield f"This holds for general values of the parameters.{needed}"


def _setbacks(answer: Answer) -> Iterator[str]:
    if answer.left_out:
        yield f"Left out: {answer.left_out}."
    if answer.failures:
        yield "These steps failed, by a fault of eigenvariety. Nothing above rests on them:"
        yield from (f"  {failure}" for failure in answer.failures)


def _classify_command(answer: Answer, exact: Show) -> str | None:
    """For a system that ``classify`` takes."""
    problem, system = answer.problem, answer.problem.system
    is_plain = system.is_polynomial and not (system.is_algebraic or problem.statement.model)
    is_small = system.dimension <= MAX_VARIABLES and len(system.parameters) <= MAX_PARAMETERS
    if not (_is_general(answer) and is_plain and is_small):
        return None
    if system.parameters != problem.parameters:
        return None
    words = any(len(name) > 1 for name in system.parameters)
    options = f" --parameters {','.join(system.parameters)}" * words
    rates = zip(system.state, answer.system, strict=True)
    equations = "; ".join(f"{name}' = {exact(rate)}" for name, rate in rates)
    return f'eigenvariety classify "{equations}" --degree {answer.degree}{options}'


def _advice(answer: Answer, exact: Show) -> Iterator[str]:
    """At most one line, and none if nothing is left to find."""
    if answer.stopped:
        yield f"Stopped: {answer.stopped}."
        return
    size, integrals = len(answer.variables), len(answer.first_integrals)
    is_solved = bool(answer.solution or answer.quadratures)
    known = answer.independent + integrals + len(answer.products)
    if answer.follows_orbit:
        is_complete = is_solved or known >= size
    elif is_solved:
        is_complete = known >= size or integrals >= size - 1
    else:
        is_complete = answer.independent >= size
    command = not answer.solution and answer.independent < size and _classify_command(answer, exact)
    if not is_complete and answer.degree < MAX_SEARCH_DEGREE:
        also = f" So may special values: {command}" if command else ""
        higher = f"try --degree {answer.degree + 1}, or --degree auto"
        yield f"A higher degree may find more: {higher}.{also}"
    elif command:
        yield f"Special values of the parameters may have more. To find them: {command}"


def _functions(answer: Answer, show: Show) -> Iterator[str]:
    if answer.problem.statement.model:
        yield from _on_lift(answer, show)
    elif answer.complete_through_degree:
        yield from _eigenfunctions(answer, show)
        yield from _products(answer, show)
    else:
        yield from _linear_forms(answer, show)


def _legend(block: Block, show: Show) -> Iterator[str]:
    for number, entry in enumerate(block.legend):
        if isinstance(entry, Root):
            line = f"{entry.name} ≈ {show(entry.decimal)} is a root of {show(entry.polynomial)}"
        elif isinstance(entry, NamedRoots):
            line = f"{', '.join(map(show, entry.names))} are the roots of {show(entry.polynomial)}"
        else:
            line = f"{show(entry.name)} = {show(entry.value)}"
        yield f"  {'     ' if number else 'where'} {line}"


def describe(
    answer: Answer, *, main_part: bool = False, digits: int | None = None, emphasis: bool = False
) -> str:
    """Every field of a result, in words. The main part is what comes before the equilibria.

    ``emphasis`` makes the headings bold, for a terminal.
    """
    formulary = Formulary(answer, digits)
    text = formulary.printer.doprint

    def written(
        section: Callable[[Show], Iterable[str]],
        prepare: Callable[[list[Expr]], Block] = formulary.block,
    ) -> list[str]:
        block = prepare(formulas_in(section))
        return [*section(lambda formula: text(block.formulas[formula])), *_legend(block, text)]

    question = written(partial(_question, answer, digits), formulary.question)
    coordinates = formulary.coordinates()
    solution = written(partial(_solution, answer, coordinates, digits), formulary.solution)
    has_invariants = answer.complete_through_degree and not answer.problem.statement.model
    is_resonant = answer.exceptions and answer.exceptions.integer is not None
    caveat = partial(_caveat, answer)
    sections = [
        solution + written(caveat, formulary.block if is_resonant else formulary.conditions),
        written(partial(_orbit, answer, digits)),
        written(partial(_functions, answer)),
        written(partial(_invariants, answer)) if has_invariants else [],
    ]
    if not main_part:
        sections += [written(partial(_equilibria, answer, digits)), list(family_lines(answer))]
    paragraphs = ["\n".join(section) for section in sections]
    if emphasis:
        paragraphs = [_HEADING.sub("\x1b[1m\\g<0>\x1b[0m", paragraph) for paragraph in paragraphs]
    if not main_part:
        conditions = written(partial(_conditions, answer), formulary.conditions)
        advice = _advice(answer, formulary.exact)
        paragraphs.append("\n".join([*conditions, *_setbacks(answer), *advice]))
    return "\n\n".join(filter(None, ["\n".join(question), *paragraphs]))
