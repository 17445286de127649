"""The parts of the method for models that spare a search or an exact test."""

import numpy as np
import pytest
import sympy
from sympy import cos, exp, log, sin, sqrt

from eigenvariety import solve
from eigenvariety.arithmetic.budget import Budget
from eigenvariety.odes.lifting.lift import Lift
from eigenvariety.solver.models.checks import is_plainly_nonzero
from eigenvariety.solver.models.points import Points
from eigenvariety.solver.models.primitives import elementary
from eigenvariety.solver.models.search import Flow

a, t, x = sympy.symbols("a t x")


@pytest.mark.parametrize(
    "text",
    [
        "y' = -a*y + exp(b*t)",
        "y' = (-t - 2*y^3)/(6*t*y^2)",
        "y' = (y^2 - 1)/t",
        "y' = -y^2*sin(t) + 2*sin(t)/cos(t)^2",
    ],
)
def test_a_step_gives_the_first_integral_and_the_factor(text, monkeypatch):
    monkeypatch.setattr("eigenvariety.solver.models.answering.Flow", None)
    result = solve(text, degree=4)
    (y,), (rate,), (integral,) = result.variables, result.system, result.first_integrals
    factor = result.integrating_factor
    assert not result.failures
    assert integral.has(y) and factor != 0
    assert sympy.simplify(integral.diff(result.t) + rate * integral.diff(y)) == 0
    assert sympy.simplify(factor.diff(result.t) + (rate * factor).diff(y)) == 0


@pytest.mark.parametrize(
    "integrand",
    [
        (x + a) ** 3 / x**2,
        (1 + x) * (x**2 / a + 1 / (a + 1)),
        sqrt(x) + 1 / x,
        1 / (x * log(x) * (a + log(x))),
        exp(x) / (1 + exp(2 * x)),  # Its denominator splits, which takes a search.
    ],
    ids=str,
)
def test_antiderivatives(integrand):
    found = elementary(integrand, x, Budget(None))
    assert sympy.simplify(found.expression.diff(x) - integrand) == 0


def test_no_search_for_an_antiderivative_whose_factors_cannot_split(monkeypatch):
    monkeypatch.setattr(Flow, "_system", None)
    assert elementary(1 / (x * (a - x + log(x))), x, Budget(None)) is None


def test_only_what_is_not_zero_is_plainly_so():
    assert is_plainly_nonzero(x - a, {})
    assert not is_plainly_nonzero(x - a, {x: a})
    assert not is_plainly_nonzero(sin(x) ** 2 + cos(x) ** 2 - 1, {})
    assert not is_plainly_nonzero(1 / x, {x: sympy.S.Zero})


def test_a_zero_spoils_no_other_inverse():
    lift = Lift([x], [x])
    points = Points(lift, lift.field, 5, Budget(None))
    values = np.array([[3, 0, 7], [points.prime - 1, 1, 0]])
    assert (values * points.inverse(values) % points.prime == (values != 0)).all()
