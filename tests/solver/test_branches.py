"""Formulas keep to the true solution where a root, an angle or a quotient could mislead them."""

import mpmath
import pytest
import sympy
from sympy import asin, exp, sin

from eigenvariety import InputError, solve

t, y, y0 = sympy.symbols("t y y0")


@pytest.mark.parametrize(
    ("text", "start", "time"),
    [
        ("x'' = 1/x^3", [1, -1], 2),
        ("x'' = (1 + x'^2)^(3/2)", [0, "-3/4"], 1),
        ("y' = 1/(sqrt(2) + cos(t))", [0], 4),
        ("x' = cos(a); y' = sin(a); a' = -sin(a)", [2, 1, "5/2"], 2),
        ("y' = y/(t + y)", [1], 2),
        ("y' = 1/(t + exp(y))", [1], 2),
        ("y' = sin(t + y)", [0], 3),
        ("y' = cos(t - y)", [1], 3),
        ("y' = -y*sqrt(y^2)", [-2], 1),
        ("y' = y*sqrt(1 - t^2)", [1], 0.75),
    ],
)
def test_a_formula_follows_the_orbit(text, start, time):
    result = solve(text, at=start)
    rates = sympy.lambdify([t, result.variables], list(result.system), "mpmath")
    orbit = mpmath.odefun(rates, 0, list(map(float, result.initial_point)), tol=1e-10)
    values = [float(formula.subs(t, time)) for formula in result.solution.values()]
    assert values == pytest.approx(list(map(float, orbit(time))), rel=1e-7)


def test_the_root_of_a_square_gives_no_formula_that_holds_for_one_sign():
    result = solve("y' = sqrt(y^2)")
    (relation,) = result.quadratures
    assert relation.subs({y0: -2, y: -2 * exp(-1), t: 1}).evalf() == pytest.approx(0, abs=1e-9)


def test_an_arctangent_has_no_pole_at_the_start():
    (relation,) = solve("y' = (t + y)/(t - y)").quadratures
    assert relation.subs({t: 0, y: y0}) == 0


def test_a_circle_gives_an_arcsine():
    assert solve("y' = 1/sqrt(1 - t^2)").solution == {y: y0 + asin(t)}
    assert solve("y' = sqrt(1 - y^2)").solution == {y: sin(t + asin(y0))}


def test_the_initial_time_is_not_the_callers_parameter():
    result = solve("y' = t0*y/t")
    assert result.solution == {y: y0 * (t / result.initial_time) ** sympy.Symbol("t0")}
    assert result.initial_time == sympy.Symbol("t00")


def test_a_denominator_that_is_zero_by_an_identity_is_refused():
    with pytest.raises(InputError, match="zero everywhere"):
        solve("y' = t/(sin(y)^2 + cos(y)^2 - 1)")


def test_a_lambert_formula_equals_its_rebuilt_form():
    (formula,) = solve("y' = 1 + 1/y").solution.values()
    assert formula == sympy.sympify(sympy.srepr(formula))


def test_conjugate_factors_give_a_real_integrating_factor_and_quadratures():
    result = solve("x' = y; y' = -3*y - 2*x - x^3", degree=4)
    assert len(result.quadratures) == 2
    assert not sympy.Tuple(result.integrating_factor, *result.quadratures).has(sympy.I)


def test_a_start_at_a_parameter_may_be_at_rest():
    a = sympy.Symbol("a")
    assert solve("y' = t*log(y/a)", at=[a]).solution == {y: a}


def test_a_general_formula_passes_a_turning_point():
    result = solve("x'' = -k*(1 + x'^2)^(3/2)")
    values = dict(zip(result.initial_point, (0, sympy.Rational(3, 4)), strict=True))
    values |= {sympy.Symbol("k"): 1, t: 1.2}
    state = [float(formula.subs(values)) for formula in result.solution.values()]
    assert state == pytest.approx([0, -0.75], abs=1e-9)
