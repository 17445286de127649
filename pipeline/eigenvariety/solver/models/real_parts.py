"""Real first integrals in place of complex ones. For a real system, both parts of one are such."""

from collections.abc import Sequence

from sympy import Expr, I, S

from eigenvariety.polynomials.sympy_products import holds, multiplied, multiplied_out, parts_of
from eigenvariety.solver.models import checks
from eigenvariety.solver.models.forms import LogSum
from eigenvariety.solver.models.start import Started


def in_real_form(problem: Started, integrals: Sequence[LogSum]) -> Sequence[LogSum]:
    """As many independent real ones, or else the given ones."""
    if not any(map(_is_complex, integrals)) or I in parts_of(*problem.model.rates):
        return integrals
    chosen = [function for function in integrals if not _is_complex(function)]
    for function in filter(_is_complex, integrals):
        parts = (_real_part(function, turn) for turn in (S.One, I))
        for part in (part for part in parts if not _is_complex(part)):
            is_new = checks.are_independent(problem, [f.expression for f in (*chosen, part)])
            if is_new and checks.has_derivative(problem, part.expression, S.Zero):
                chosen.append(part)
                break
        else:
            return integrals
    return chosen


def _is_complex(function: LogSum) -> bool:
    return holds(function.expression, type(I))


def _real_part(function: LogSum, turn: Expr) -> LogSum:
    """That of the function times the turn."""
    half = turn / 2
    logs = tuple((multiplied_out(multiplied(half, c)), base) for c, base in function.logs)
    turned = LogSum(logs, multiplied_out(multiplied(half, function.rest)))
    return turned.plus(turned.mirrored()).real()
