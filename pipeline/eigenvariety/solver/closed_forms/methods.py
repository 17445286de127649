"""The strategies for closed forms, in order. Each may decline, and the first answer stands."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.polynomials import Poly
from eigenvariety.solver.closed_forms.cubic import Cubic, solve_by_cubic
from eigenvariety.solver.closed_forms.elementary import Elementary, solve_at_rest
from eigenvariety.solver.closed_forms.inversion import solve_by_inversion
from eigenvariety.solver.closed_forms.level_sets import LevelSet, linear_level_set
from eigenvariety.solver.closed_forms.orbit import solve_on_orbit
from eigenvariety.solver.closed_forms.projective import solve_by_linear_flow
from eigenvariety.solver.closed_forms.special.planar import (
    DrivenSolution,
    solve_by_quadrature,
    solve_over_a_form,
    solve_over_a_product,
)
from eigenvariety.solver.closed_forms.triangular import solve_triangular
from eigenvariety.solver.eigenfunctions import Spectrum, search
from eigenvariety.solver.failures import Report, attempt
from eigenvariety.solver.models.outcome import WORDS, Outcome
from eigenvariety.solver.models.polynomial import Rule
from eigenvariety.solver.reduction import MIN_VARIABLES
from eigenvariety.solver.variables import InitialValueProblem

ExactSolution = Elementary | Cubic | DrivenSolution | Outcome


@dataclass(frozen=True)
class ClosedForm:
    """A solution of the system, or of the last of the smaller ones to which ``levels`` lead."""

    solution: ExactSolution
    levels: tuple[LevelSet, ...] = ()

    @property
    def description(self) -> str:
        return "linear first integrals, then " * bool(self.levels) + self.solution.description


@dataclass(frozen=True)
class Attempt:
    """A problem, and the work on it that several methods share. ``report`` hears of failures."""

    problem: InitialValueProblem
    search: Callable[[], Spectrum]
    deadline: float | None = None
    report: Report | None = None
    rule: Rule | None = None  # for a caller that can take an answer in sympy

    @cached_property
    def spectrum(self) -> Spectrum:
        return self.search()

    @cached_property
    def over_spectrum(self) -> InitialValueProblem:
        """The problem in the field of its invariants."""
        return self.problem.over(self.spectrum.system)

    @cached_property
    def planes(self) -> list[Poly]:
        return self.spectrum.hyperplanes()

    @cached_property
    def cascade(self) -> Elementary | None:
        return solve_triangular(self.over_spectrum, self.planes)


def _triangular_in_own_time(task: Attempt) -> Elementary | None:
    return None if task.cascade and task.cascade.is_retimed else task.cascade


def _on_level_set(task: Attempt) -> ClosedForm | None:
    """Any method, for the smaller system on a level set of the linear first integrals."""
    if not (level := linear_level_set(task.problem)):
        return None
    smaller = partial(search, level.problem.system, task.spectrum.degree, deadline=task.deadline)
    form = find_closed_form(replace(task, problem=level.problem, search=smaller, rule=None))
    return form and replace(form, levels=(level, *form.levels))


def _by_rule(task: Attempt) -> Outcome | None:
    return task.rule.outcome() if task.rule else None


class Strategy(NamedTuple):
    name: str
    solve: Callable[[Attempt], ExactSolution | ClosedForm | None]
    takes_quotients: bool = False  # whether the state may stand in a denominator
    words: tuple[str, ...] = ()  # of its answers. It declines if a user's name is one of them.


_SPECIAL = (
    *("besselj", "bessely", "besseli", "besselk", "airyai", "airybi", "airyaiprime", "airybiprime"),
    "Integral",
)
# The plainest answers come first. A new time comes late, as it hides the poles.
STRATEGIES = (
    Strategy("at rest", lambda task: solve_at_rest(task.problem), takes_quotients=True),
    Strategy("by a linear flow", lambda task: solve_by_linear_flow(task.problem.fresh())),
    Strategy("of a triangular system", _triangular_in_own_time),
    Strategy("by inversion", lambda task: solve_by_inversion(task.over_spectrum, task.spectrum)),
    Strategy("by linear first integrals", _on_level_set),
    Strategy("along the orbit", lambda task: solve_on_orbit(task.problem)),
    Strategy("by a cubic", lambda task: solve_by_cubic(task.over_spectrum, task.spectrum)),
    Strategy("in a new time", lambda task: task.cascade),
    Strategy("in special functions", lambda task: solve_over_a_form(task.problem), words=_SPECIAL),
    Strategy(
        "by two lines",
        lambda task: solve_over_a_product(task.over_spectrum, task.planes),
        words=_SPECIAL,
    ),
    Strategy("by a quadrature", lambda task: solve_by_quadrature(task.problem), words=_SPECIAL),
    Strategy("by the general rule", _by_rule, words=(*WORDS, *_SPECIAL)),
)


def find_closed_form(task: Attempt) -> ClosedForm | None:
    is_large = task.problem.system.dimension >= MIN_VARIABLES  # It is then reduced first.
    order = sorted(STRATEGIES, key=lambda way: not (is_large and way.solve is _on_level_set))
    for name, solve, takes_quotients, words in order:
        if not (takes_quotients or task.problem.system.is_polynomial):
            continue
        if any(word in task.problem.field.places for word in words):
            continue
        if found := attempt(f"the closed form {name}", partial(solve, task), task.report):
            return found if isinstance(found, ClosedForm) else ClosedForm(found)
        Budget(task.deadline).check()
    return None
