"""A function that grows as the time does, from first integrals whose level sets are the orbits."""

from collections.abc import Sequence

from sympy import Dummy, I, Integral, Mul, Piecewise, S

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.odes.lifting.model import Model
from eigenvariety.polynomials.sympy_parts import holds
from eigenvariety.polynomials.sympy_products import multiplied, quotient, raised
from eigenvariety.solver.models import checks
from eigenvariety.solver.models.forms import LogSum, tidy
from eigenvariety.solver.models.solutions import Steps
from eigenvariety.solver.models.start import Started


def time_function(model: Model, integrals: Sequence[LogSum], budget: Budget) -> LogSum | None:
    """An elementary one, checked in the original equation.

    The quadrature on the level through a general start holds that start in the values of the
    integrals. Those are the same at the present point, which takes its place.
    """
    firsts = {x: Dummy() for x in model.state}
    problem = Started(model, {model.time: S.Zero} | firsts)
    on_level = Steps(problem, integrals, budget).time_function()
    if not on_level or holds(on_level.expression, Integral, Piecewise, type(I)):
        return None
    logs, scale = on_level.logs, on_level.scale
    if logs and (whole := LogSum(logs).times(raised(scale, -1))).is_rational:
        # The search leaves a square root in the numerator, where it is seldom the shorter.
        root = multiplied(*(f for f in Mul.make_args(scale) if f.is_Pow and f.exp is S.Half))
        logs = (
            (quotient(tidy(multiplied(scale, root), firsts.values()), root), whole.exponential),
        )
    function = LogSum(logs, on_level.rest).with_values({first: x for x, first in firsts.items()})
    return function if checks.has_derivative(problem, function.expression, S.One) else None
