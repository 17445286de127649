"""A closed form as sympy expressions, with its conditions; or what is known without one."""

from collections.abc import Iterable

import sympy
from sympy import Expr

from eigenvariety.arithmetic.fields import Field
from eigenvariety.polynomials import Poly, primitive
from eigenvariety.solver.answer import Exceptions
from eigenvariety.solver.closed_forms.cubic import Cubic
from eigenvariety.solver.closed_forms.elementary import Elementary
from eigenvariety.solver.closed_forms.fibrations import fibrations
from eigenvariety.solver.closed_forms.methods import ClosedForm
from eigenvariety.solver.closed_forms.special.planar import DrivenSolution
from eigenvariety.solver.eigenfunctions import Spectrum
from eigenvariety.solver.eigenfunctions.conditions import nonzero_factors
from eigenvariety.solver.models.outcome import Outcome
from eigenvariety.solver.output.cubic import write_cubic
from eigenvariety.solver.output.expressions import Writer
from eigenvariety.solver.output.special_functions import resonance, write_driven
from eigenvariety.solver.output.symbols import Symbols
from eigenvariety.solver.variables import InitialValueProblem


def _with_constants(form: ClosedForm, symbols: Symbols) -> Symbols:
    """With the values of the first integrals, which are parameters of the smaller systems."""
    for level in form.levels:
        write = Writer(level.state[0].field, symbols)
        symbols = symbols.with_names({n: write.fraction(v) for n, v in level.constants.items()})
    return symbols


def solution_expressions(form: ClosedForm, symbols: Symbols) -> list[Expr]:
    symbols, solution = _with_constants(form, symbols), form.solution
    assert not isinstance(solution, Outcome)  # That is in sympy already.
    write = Writer(solution.field, symbols)
    if isinstance(solution, Elementary):
        state = write.elementary(solution)
    elif isinstance(solution, Cubic):
        state = write_cubic(write, solution)
    else:
        state = write_driven(write, solution)
    for level in reversed(form.levels):
        moving = symbols.with_names(dict(zip(level.problem.system.state, state, strict=True)))
        state = list(map(Writer(level.state[0].field, moving).fraction, level.state))
    return state


def _nonzero(form: ClosedForm, symbols: Symbols) -> list[Expr]:
    """What must not vanish. That may depend on the initial point."""
    symbols, solution = _with_constants(form, symbols), form.solution
    found: list[Expr] = []
    for level in form.levels:
        field = level.state[0].field
        below = _factors(field, (value.denominator for value in level.state))
        found += map(Writer(field, symbols).expanded, below)
    if isinstance(solution, Elementary):
        write = Writer(solution.field, symbols)
        if solution.field.parameters:
            found += map(write.expanded, _factors(solution.field, solution.needed()))
        factors = (primitive(f) for poly in solution.divisors() for f, _ in poly.factor()[1])
        found += map(write.expanded, factors)
    elif isinstance(solution, DrivenSolution):
        field, needed = solution.field, solution.nonzero()
        on_start = [poly for poly in needed if not field.is_number(poly)]
        found += map(
            Writer(field, symbols).expanded,
            _factors(field, filter(field.is_number, needed))
            + [primitive(f) for poly in on_start for f, _ in poly.factor()[1]],
        )
    return [condition for condition in dict.fromkeys(found) if not condition.is_number]


def _factors(field: Field, polys: Iterable[Poly]) -> list[Poly]:
    """Irreducible polynomials in the parameters: where none vanishes, none of the given does."""
    found: dict[str, Poly] = {}
    for poly in {str(poly): poly for poly in polys if not poly.is_constant()}.values():
        numbers = list(field.coefficients(poly).values())
        shortest = min(numbers, key=lambda number: (len(number), number.total_degree()))
        found |= {str(factor): factor for factor in nonzero_factors(field, shortest)}
    return sorted(found.values(), key=lambda poly: (len(poly), str(poly)))


def conditions(
    form: ClosedForm, symbols: Symbols, initial: set[Expr]
) -> tuple[list[Expr], Exceptions]:
    """The polynomials in the parameters that must not vanish, and the conditions on ``initial``."""
    needed, number = _nonzero(form, symbols), None
    on_start = tuple(sympy.expand(c) for c in needed if c.free_symbols & initial)
    if isinstance(solution := form.solution, DrivenSolution):
        number = resonance(Writer(solution.field, _with_constants(form, symbols)), solution)
    return [c for c in needed if not c.free_symbols & initial], Exceptions(on_start, number)


def known_relations(
    problem: InitialValueProblem, spectrum: Spectrum, symbols: Symbols
) -> list[tuple[Expr, Expr]]:
    """What is still known in closed form: an autonomous coordinate, or the eigenfunctions."""
    problem, known = problem.fresh(), []
    write = Writer(problem.field, symbols)
    for fibration in fibrations(problem.system):
        if u := fibration.base_solution(problem.start):
            known.append((write.poly(fibration.u), write.quotient(u)))
    if known and spectrum.independent < 2:
        return known
    problem, write = problem.over(spectrum.system), Writer(spectrum.field, symbols, spectrum.roots)
    for pair in spectrum.basis:
        top, bottom, rate = pair.numerator, pair.denominator, pair.eigenvalue
        if not problem.at_start(bottom):
            top, bottom, rate = bottom, top, -rate
        above, below = (write.fraction(problem.at_start(part)) for part in (top, bottom))
        growth = sympy.exp(write.fraction(rate) * write.t)
        known.append((write.ratio(top, bottom), above / below * growth))
    return known
