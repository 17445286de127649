"""The parts of the method for models that spare a search or an exact test."""

import numpy as np
import pytest
import sympy
from flint import fmpq
from sympy import cos, exp, log, sin, sqrt

from eigenvariety import solve
from eigenvariety.arithmetic.budget import Budget
from eigenvariety.solver.models.checks import is_plainly_nonzero
from eigenvariety.solver.models.points import Sample
from eigenvariety.solver.models.primitives import elementary
from eigenvariety.solver.models.search import Flow

a, t, x, y, y0 = sympy.symbols("a t x y y0")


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
    values = np.array([3, 0, 7, 100, 1, 0])
    assert (values * Sample(101, values[None]).inverse(values) % 101 == (values != 0)).all()


def test_a_linear_equation_is_a_particular_solution_and_a_transient():
    result = solve("y' = -y*cos(t) + sin(2*t)/2")
    assert result.solution == {y: sin(t) - 1 + (y0 + 1) * exp(-sin(t))}
    assert result.integrating_factor == exp(sin(t))


def test_two_factors_give_the_first_integral_without_a_quadrature(monkeypatch):
    monkeypatch.setattr("eigenvariety.solver.models.answering.potential", None)
    result = solve("y' = (t - 2*y + 1)/(4*y - 2*t - 3)")
    assert result.first_integrals == ((4 * t - 8 * y + 5) * exp(-4 * t - 8 * y),)
    assert result.solution[y].has(sympy.LambertW)


def test_a_guessed_weight_is_checked(monkeypatch):
    name = "eigenvariety.solver.models.combinations.rational_from_residue"
    monkeypatch.setattr(name, lambda *_: fmpq(1))
    assert (
        elementary(x * exp(3 * x), x, Budget(None)).expression
        == x * exp(3 * x) / 3 - exp(3 * x) / 9
    )


def test_partial_fractions_need_no_search(monkeypatch):
    monkeypatch.setattr(Flow, "stages", None)
    integrand = (x**5 + a) / ((x - a) ** 2 * (2 * x + 1))
    assert sympy.cancel(elementary(integrand, x, Budget(None)).expression.diff(x) - integrand) == 0


@pytest.mark.parametrize(
    ("text", "integral"),
    [
        (
            "y' = (y - 2*t - 4)/(t + 2*y + 7)",
            ((t + 3) ** 2 + (y + 2) ** 2) * exp(sympy.atan((y + 2) / (t + 3))),
        ),
        ("y' = (y - t^2)/(y^2 - t)", t**3 - 3 * t * y + y**3),
        ("y' = (t*y^2 - 1)/(t^2*y - 1)", (t**3 - 3 * t**2 * y + 2) / (t - y) ** 3),
    ],
)
def test_a_first_integral_is_real_and_has_no_common_factor(text, integral):
    assert solve(text).first_integrals == (integral,)


def test_a_quotient_of_sine_and_cosine_is_inverted_by_one_arctangent():
    (formula,) = solve(
        "y' = (3*t^2*cos(y) - sin(y))*cos(y)/t", values="t0=1", at=[0]
    ).solution.values()
    assert sympy.simplify(sympy.tan(formula) - (t**3 - 1) / t) == 0
    assert sympy.count_ops(formula) < 8


def test_a_rate_keeps_its_denominator():
    (rate,) = solve("y' = t*(y + a)/(t*(y - t))").system
    assert rate == (y + a) / (y - t)


def test_an_asymptote_spares_the_search(monkeypatch):
    monkeypatch.setattr(Flow, "_system", None)
    found = elementary(1 / sqrt(4 * x**2 + a), x, Budget(None))
    assert found.expression == log(2 * x + sqrt(4 * x**2 + a)) / 2


def test_a_real_solution_is_checked_on_a_cut():
    result = solve("y' = sqrt(y^2 - 1)/sqrt(t^2 - 1)")
    value = result.solution[y].subs({y0: 0.3, t: 0.5})
    assert complex(value) == pytest.approx(np.sin(np.arcsin(0.3) + np.arcsin(0.5)))


def test_a_known_solution_of_riccatis_equation_comes_before_the_table():
    result = solve("y' = (a*t^2*y - a*t + t^2*y^2 - 2)/t^2")
    assert not result.solution[y].has(sympy.hyper, sympy.Integral)


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("x' = -t*y; y' = t*x", 2),
        ("x' = x*(1 - sqrt(x^2 + y^2)) - y; y' = x + y*(1 - sqrt(x^2 + y^2))", 1),
    ],
)
def test_a_real_system_gets_real_first_integrals(text, count):
    integrals = solve(text).first_integrals
    assert not sympy.Tuple(*integrals).has(sympy.I)
    slopes = sympy.Matrix(integrals).jacobian([t, x, y]).subs({t: 0.3, x: 0.4, y: 0.7})
    assert np.linalg.matrix_rank(np.array(slopes, float)) == count
