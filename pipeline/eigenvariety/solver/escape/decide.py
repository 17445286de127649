"""Whether and when an orbit escapes to infinity, as Section 6.1 of the paper asks of its example.

The first proof that applies stands: from the closed form, from growth, from a quadrature, from a
first integral, and in the plane from traps.
"""

from collections.abc import Iterable

from eigenvariety.polynomials import convert
from eigenvariety.solver.closed_forms.elementary import Elementary, Quotient
from eigenvariety.solver.closed_forms.fibrations import fibrations
from eigenvariety.solver.closed_forms.methods import ClosedForm
from eigenvariety.solver.eigenfunctions import Spectrum
from eigenvariety.solver.equilibria.points import RestPoint
from eigenvariety.solver.escape.growth import grows_slowly, on_a_line
from eigenvariety.solver.escape.levels import has_bounded_levels, polynomial_integrals
from eigenvariety.solver.escape.planar import planar_escape
from eigenvariety.solver.escape.poles import first_singularity, reversed_quotient
from eigenvariety.solver.escape.verdict import Verdict
from eigenvariety.solver.variables import InitialValueProblem


def escape(
    given: InitialValueProblem,
    spectrum: Spectrum,
    form: ClosedForm | None,
    direction: int,
    equilibria: Iterable[RestPoint] = (),
) -> Verdict:
    """The verdict on a numerical problem for one direction; its time is positive in both."""
    if not any(given.velocity):
        return Verdict("never", "the initial point is an equilibrium")

    def singularity(*quotients: Quotient) -> Verdict:
        return first_singularity([q if direction > 0 else reversed_quotient(q) for q in quotients])

    if form and isinstance(form.solution, Elementary) and form.solution.poles is not None:
        verdict = singularity(*form.solution.reduced_poles)
        if verdict.status != "undecided":
            return verdict
    problem = given.fresh()
    system = problem.system.with_positive_denominator()
    ahead = problem.over(system if direction > 0 else system.reversed())
    if grows_slowly(ahead.system):
        return Verdict("never", "the distance from the origin grows at most exponentially")
    if system.dimension == 1:
        return on_a_line(ahead)
    if has_bounded_levels(spectrum.system, polynomial_integrals(spectrum)):
        return Verdict("never", "a first integral with bounded level sets traps the orbit")
    if system.dimension > 2:
        return Verdict("undecided", "neither a closed form nor a bound on the growth decides it")
    sinks = [point.balls for point in equilibria if point.attracts(direction)]
    judged = []
    for option in fibrations(system):
        u = option.base_solution(problem.start)
        judged.append(
            (option if direction > 0 else option.reversed(), singularity(u) if u else None)
        )
    lines = (line for line in spectrum.hyperplanes() if spectrum.field.is_in_base(line))
    return planar_escape(ahead, [convert(line, system.ring) for line in lines], sinks, judged)
