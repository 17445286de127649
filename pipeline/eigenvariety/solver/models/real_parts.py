"""Real first integrals in place of complex ones. For a real system, both parts of one are such."""

from collections.abc import Sequence

from sympy import I, S

from eigenvariety.polynomials.sympy_parts import parts_of
from eigenvariety.solver.models import checks
from eigenvariety.solver.models.forms import LogSum
from eigenvariety.solver.models.start import Started


def real_integrals(problem: Started, integrals: Sequence[LogSum]) -> Sequence[LogSum]:
    """As many independent real ones, or else the given ones."""
    if not any(f.is_complex for f in integrals) or I in parts_of(*problem.model.rates):
        return integrals
    chosen = [function for function in integrals if not function.is_complex]
    for function in (function for function in integrals if function.is_complex):
        parts = (function.real_part(turn) for turn in (S.One, I))
        for part in (part for part in parts if not part.is_complex):
            is_new = checks.are_independent(problem, [f.expression for f in (*chosen, part)])
            if is_new and checks.has_derivative(problem, part.expression, S.Zero):
                chosen.append(part)
                break
        else:
            return integrals
    return chosen
