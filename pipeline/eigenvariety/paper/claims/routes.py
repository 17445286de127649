"""The paper's route to a solution (Section 3), beside the one that ``solve`` takes first."""

from collections.abc import Sequence
from functools import reduce

from eigenvariety.paper.claims.model import Refuted
from eigenvariety.paper.claims.record import Item
from eigenvariety.solver.arguments import read_question
from eigenvariety.solver.closed_forms.elementary import Quotient, Value
from eigenvariety.solver.closed_forms.inversion import solve_by_inversion
from eigenvariety.solver.closed_forms.projective import solve_by_linear_flow
from eigenvariety.solver.closed_forms.triangular import solve_triangular
from eigenvariety.solver.eigenfunctions import complete_search
from eigenvariety.solver.output.expressions import Writer


def _are_equal(first: Value, second: Value) -> bool:
    """Exactly, for sums of quotients of exponential sums."""
    own, other = ([p for p in v if isinstance(p, Quotient) and not p.surd] for v in (first, second))
    if len(own) + len(other) < len(first) + len(second):
        return False
    return not reduce(Quotient.plus, [*own, *(piece.scaled(-1) for piece in other)]).numerator


def by_both_routes(ode: Sequence[str], start: Sequence[str]) -> list[Item]:
    """Inverts two eigenfunctions that the search finds, and requires the solver's own answer."""
    problem = read_question(list(ode), ["x", "y"], at=list(start)).problem
    spectrum = complete_search(problem.system, 1)
    given = problem.given.over(spectrum.system)
    inverted = solve_by_inversion(given, spectrum)
    direct = solve_by_linear_flow(given) or solve_triangular(given, spectrum.hyperplanes())
    if not (inverted and direct):
        raise Refuted("One of the two routes to the solution does not apply.")
    written = Writer(given.field, problem.symbols()).elementary(inverted)
    text = "; ".join(f"{x}(t) = {value}" for x, value in zip("xy", written, strict=True))
    text = text.replace("**", "^")
    if not all(map(_are_equal, inverted.coordinates, direct.coordinates)):
        raise Refuted("The two routes disagree.", Item("counterexample", "By inversion", text))
    same = f"the same functions as the solver's own route, {direct.description}"
    return [Item("check", "By the inversion of Section 3", text), Item("check", "Those are", same)]
