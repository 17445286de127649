"""Formulas that must not jump: angles, polar coordinates and complex powers."""

import mpmath
import pytest
import sympy
from sympy import I, Rational, atan, cos, exp, pi, sin, sinh, symbols, tan, tanh

from eigenvariety import solve
from eigenvariety.solver.models.angles import may_cross_a_cut

t, x, x0, a = symbols("t x x0 a")
sweep = pytest.mark.sweep


def assert_follows(result, values, starts, moments):
    """The general formula, against mpmath's integrator in both directions."""
    pairs = (pair.split("=") for pair in values.split())
    numbers = {sympy.Symbol(name): Rational(value) for name, value in pairs}
    assert not result.failures
    for start in starts:
        known = numbers | dict(zip(result.initial_point, map(sympy.S, start), strict=True))
        for moment in moments:
            side = sympy.sign(moment)
            rates = [side * rate.subs(numbers).subs(t, side * t) for rate in result.system]
            function = sympy.lambdify((t, result.variables), rates, "mpmath")
            with mpmath.workdps(15):
                first = [mpmath.mpf(sympy.N(value, 20)) for value in start]
                wanted = mpmath.odefun(function, 0, first)(abs(moment))
            found = [complex(f.xreplace(known | {t: moment})) for f in result.solution.values()]
            assert found == pytest.approx(list(map(float, wanted)), rel=1e-8, abs=1e-8)


@pytest.mark.parametrize(
    ("system", "start", "formula"),
    [
        ("x' = sin(x)", "1", 2 * atan(tan(Rational(1, 2)) * exp(t))),
        ("x' = sin(x)", "7", 2 * pi + 2 * atan(tan(Rational(7, 2)) * exp(t))),
        ("x' = cos(x)", "0", 2 * atan(tanh(t / 2))),
        ("x' = cos(x)", None, x0 + 2 * atan(cos(x0) * tanh(t / 2) / (1 + sin(x0) * tanh(t / 2)))),
    ],
)
def test_what_a_person_would_write(system, start, formula):
    assert solve(system, at=start).solution[x] == formula


@pytest.mark.parametrize("values", ["K=2 w=1", "K=1 w=-2"])
def test_adlers_equation_in_both_cases(values):
    assert_follows(solve("x' = w - K*sin(x)"), values, [[3]], [5])


@sweep
@pytest.mark.parametrize(
    ("system", "values"),
    [
        ("x' = cos(x)", ""),
        ("x' = -K*sin(x)", "K=-1/2"),
        ("x' = 2 - sin(x)", ""),
        ("x' = -27/25 - sin(x)", ""),  # just short of needing atan2
        ("x' = 51/50 + cos(x)", ""),
        ("x' = 9/10 + sin(x)", ""),
        ("x' = 1 - cos(x)", ""),
        ("x' = a*(1 - 2*sin(x))", "a=-1/3"),
        ("x' = a + sin(x)*cos(x)/2 - cos(2*x)/4", "a=1/2"),
        ("x' = w - K*sin(k*x + 1)", "K=-1 w=-1/2 k=-1/2"),
        ("x' = w - K*sin(k*x + 1)", "K=-1 w=11/10 k=-1/2"),
        ("x' = (2 + sin(x))/(2 + cos(t))", ""),
    ],
)
def test_from_every_turn_for_long_times(system, values):
    assert_follows(solve(system), values, [[-8], [-2], [pi / 2], [pi], [5]], [-7, 9])


@pytest.mark.parametrize("start", [[3, 4], pytest.param([Rational(-1, 3), 0], marks=sweep)])
def test_polar_coordinates(start):
    result = solve("x' = -y + x*(1 - sqrt(x^2+y^2)); y' = x + y*(1 - sqrt(x^2+y^2))")
    assert_follows(result, "", [start], [4])


def test_a_power_that_winds_is_seen():
    assert may_cross_a_cut((cos(t) + I * sin(t)) ** a, {t})
    assert not may_cross_a_cut((cos(t) + I * sin(t)) ** 2 * (1 + I) ** a, {t})


def test_no_formula_winds_where_the_block_declines():
    result = solve("x'' + log(2)^2*x = cos(log(4)*t/2) + cos(W*t)", degree=1)
    formulas = sympy.Tuple(*(result.solution or {}).values(), *result.quadratures)
    assert not may_cross_a_cut(formulas, {t, *result.variables})


@pytest.mark.parametrize(
    ("system", "function"), [("x' = tan(x)", sin(x)), ("x' = tanh(x)", 1 / sinh(x))]
)
def test_eigenfunctions_have_no_constant_factor(system, function):
    assert solve(system).products[0].eigenfunction == function


@pytest.mark.parametrize(
    ("system", "start", "reason"),
    [
        ("h' = -sqrt(h)", "4", "ends at t ≈ 4,"),
        ("h' = -h^(9/10)", "1", "ends at t ≈ 10,"),
        ("h' = -sqrt(h - 1)", "5", "ends at t ≈ 4,"),
        ("x' = 1 - sin(x)", "0", "no end was seen"),  # Errors must not carry it past π/2.
        ("x' = -x*log(x)^2", "3", "no end was seen"),
    ],
)
def test_the_forward_end(system, start, reason):
    assert reason in solve(system, at=start).escape["forward"].reason
