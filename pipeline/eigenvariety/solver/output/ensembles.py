"""A general solution from many initial points at once, in floats."""

from typing import Any

import numpy as np
import sympy
from sympy import Expr

from eigenvariety.solver.answer import Answer, Frame
from eigenvariety.solver.output.grids import given_numbers, on_arrays

# A local formula in these alone holds until one of its watched parts changes sign.
_WITHOUT_BRANCHES = (sympy.exp, sympy.log, sympy.sin, sympy.cos, sympy.sinh, sympy.cosh, sympy.tanh)
TOLERANCE = 1e-6  # of a formula at its start, and of the imaginary part of a real value


def has_plain_formula(answer: Answer) -> bool:
    """Whether no orbit need be followed to stay on the right branch."""
    if not answer.solution or not all(x.is_Symbol for x in answer.initial_point):
        return False
    if not (answer.is_local or answer.problem.statement.model):
        return True
    # An orbit can reach the edge of a root's domain with no change of sign, as a tank drains.
    powers = (p for rate in answer.system for p in rate.atoms(sympy.Pow))
    if any(p.base.has(*answer.variables) and not p.exp.is_Integer for p in powers):
        return False
    parts = (p for value in answer.solution.values() for p in value.atoms(sympy.Function))
    is_fixed = answer.initial_time is None or answer.initial_time.is_number
    return is_fixed and all(isinstance(part, _WITHOUT_BRANCHES) for part in parts)


def ensemble_values(
    answer: Answer, times: np.ndarray, points: np.ndarray, values: Any
) -> tuple[np.ndarray, np.ndarray]:
    """By point, variable and time, and NaN once a denominator has changed its sign.

    Also the places of the points at which floats do not do, since the formula is not real there.
    """
    solution, start = answer.solution or {}, float(answer.initial_time or 0)
    formulas = list(solution.values())
    singular = [edge.xreplace(solution) for edge in answer.singular]
    expressions = [*formulas, *_watched([*formulas, *singular], answer.t), *singular]
    arrays = dict(zip(answer.initial_point, points.T[:, None, :], strict=True))
    numbers = given_numbers(expressions, Frame((), answer.t, answer.roots), arrays, values)
    arrays[answer.t] = np.append(start, times)[:, None]
    found = on_arrays(expressions, arrays, numbers)

    states = np.empty((len(formulas), times.size, len(points)))
    is_lost = np.zeros((times.size, len(points)), bool)
    has_failed = np.zeros(len(points), bool)
    with np.errstate(all="ignore"):
        for state, formula, first in zip(states, found, points.T, strict=False):
            has_failed |= ~(abs(formula[0] - first) <= TOLERANCE * (1 + abs(first)))
            state[:] = formula[1:].real
            if np.iscomplexobj(formula):
                is_lost |= abs(formula[1:].imag) > TOLERANCE * (1 + abs(state))
        for part in found[len(formulas) :]:
            if np.iscomplexobj(part):
                has_failed |= part.imag.any(axis=0)
            is_lost |= (part[1:].real <= 0) == (part[0].real > 0)
    for side in (1, -1):  # What has ended stays so.
        ahead = np.flatnonzero(side * (times.ravel() - start) > 0)
        order = ahead[np.argsort(side * times.ravel()[ahead])]
        is_lost[order] = np.logical_or.accumulate(is_lost[order])
    np.copyto(states, np.nan, where=is_lost | has_failed)
    shape = len(points), len(formulas), *times.shape
    return states.transpose(2, 0, 1).reshape(shape), np.flatnonzero(has_failed)


def _watched(expressions: list[Expr], t: Expr) -> list[Expr]:
    """The parts whose zeros are poles or branch points. Exponentials have none."""
    powers = (p for e in expressions for p in e.atoms(sympy.Pow))
    bases = [p.base for p in powers if not (p.exp.is_Integer and p.exp > 0)]
    bases += (p.args[0] for e in expressions for p in e.atoms(sympy.log))
    bases += (sympy.cos(p.args[0]) for e in expressions for p in e.atoms(sympy.tan))
    return [base for base in dict.fromkeys(bases) if base.has(t) and base.func is not sympy.exp]
