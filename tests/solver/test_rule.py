"""The general rule for solutions, against mpmath's integrator and known formulas."""

import json
import time
from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy
from sympy import Rational, Symbol, cosh, exp, symbols

from eigenvariety import solve
from eigenvariety.errors import LimitReached
from eigenvariety.solver.deadline import run_until
from eigenvariety.solver.models import polynomial

t, x, y = symbols("t x y")
CASES = json.loads((Path(__file__).parent.parent / "data" / "models.json").read_bytes())
KINDS = ("textbook", "quadrature")
sweep = pytest.mark.sweep


def integrated(result, moment):
    """The state by mpmath, which only steps forward."""
    sign, rates = sympy.sign(moment), sympy.Matrix(result.system)
    function = sympy.lambdify((t, result.variables), list(sign * rates.subs(t, sign * t)), "mpmath")
    with mpmath.workdps(17):
        start = [mpmath.mpf(value) for value in result.initial_point]
        return list(map(float, mpmath.odefun(function, 0, start)(mpmath.mpf(abs(moment)))))


def assert_agrees(result, moment):
    moment = Rational(moment)
    wanted = integrated(result, moment)
    assert not result.failures
    if result.solution:
        found = [complex(value.subs(t, moment).evalf()) for value in result.solution.values()]
        assert found == pytest.approx(wanted, rel=1e-10)
    else:
        point = {t: moment} | dict(zip(result.variables, map(sympy.Float, wanted), strict=True))
        gaps = [complex(relation.xreplace(point).evalf(12)) for relation in result.quadratures]
        assert gaps == pytest.approx([0] * len(wanted), abs=1e-9)
    assert result.evaluate([float(moment)])[:, 0] == pytest.approx(wanted, rel=1e-10)


@pytest.mark.parametrize(
    ("system", "start", "moment"),
    [
        ("y' = y^2 - y^3", "1/2", 1),
        ("y' = y^2 - y^3", "2", 1),  # beyond each equilibrium
        ("y' = y^2 - y^3", "-1", 1),
        ("x'' = -sin(x)", "0,2", 2),  # The energy has no slope in x there.
        ("x' = 2 - sin(x)", "1", 4),  # past a pole of the tangent
        ("x' = sin(x) + x; y' = x + t*y", "0,1", 1),  # One variable is at rest.
        ("y' = y^2 + t", "0", 1),
        pytest.param("x' = 1/(2 + cos(t))", "0", 4, marks=sweep),
        pytest.param("x' = sin(x) + 1/2", "2", 4, marks=sweep),
        pytest.param("x'' = -exp(x)", "0,1", 2, marks=sweep),  # past a turning point
        pytest.param("x' = sqrt(1 + x^2)", "1", -2, marks=sweep),
        pytest.param("x' = x*y; y' = x^3", "-1,1/3", 1, marks=sweep),
        pytest.param("y' = y^2 + exp(t)", "1", -1, marks=sweep),
        pytest.param("y' = y^2 - y*sin(t) + cos(t)", "1", "1/4", marks=sweep),
        pytest.param("y' = 1/(t + 1)^4 - y^2", "1", 1, marks=sweep),
        pytest.param(
            "x' = x - 2y - (x - y)(x^2 + y^2); y' = 2x + y - (x + y)(x^2 + y^2)",
            "2,1",
            2,
            marks=sweep,
        ),
    ],
)
def test_formulas(system, start, moment):
    result = solve(system, at=start, degree=2)
    assert result.solution
    assert_agrees(result, moment)


@pytest.mark.parametrize(
    ("system", "start", "degree", "moment"),
    [
        ("x' = x^5 + x + 1", "0", 1, "1/2"),
        # From a turning point, on both of its branches.
        pytest.param("x'' = x^2 - x", "1/4,0", 3, "1/2", marks=sweep),
        pytest.param("x'' = x^2 - x", "1/4,0", 3, "-1/2", marks=sweep),
        pytest.param("x' = 1 + x - x^3; y' = x^2*y^2", "0,-1", 1, "1/4", marks=sweep),
        pytest.param("x'' = -x^3", "0,-1", 4, "1/2", marks=sweep),
        pytest.param("x' = x - x*y; y' = x*y - y", "1,2", 1, "1/9", marks=sweep),
        pytest.param("x' = x*(1 + x + y); y' = y*(1 - 2x - 2y)", "1,2", 1, "1/9", marks=sweep),
    ],
)
def test_quadratures(system, start, degree, moment):
    result = solve(system, at=start, degree=degree)
    assert result.solution is None
    assert_agrees(result, moment)


@pytest.mark.parametrize(
    ("system", "options", "formula"),
    [
        ("u'' = -5*u' - 6*u*(1 - u)", {"at": "1/4,-1/4"}, 1 / (1 + exp(t)) ** 2),
        ("u'' = u - 2*u^3", {"at": "1,0"}, 1 / cosh(t)),
        ("u'' = u - u^2", {"at": "3/2,0"}, 3 / (2 * cosh(t / 2) ** 2)),
        ("w' = -s; s' = c*w; c' = -s*w", {"at": "2,0,1"}, 2 / cosh(t)),
        (
            "u'' = -c*u' - u*(1 - u)",
            {"at": "1/4,-1/(4*sqrt(6))", "values": "c=5/sqrt(6)"},
            1 / (1 + exp(t / sympy.sqrt(6))) ** 2,
        ),
    ],
)
def test_an_orbit_on_a_rational_curve(system, options, formula):
    result = solve(system, **options)
    first, *_ = result.solution.values()
    assert "rational curve" in result.method
    assert abs((first - formula).subs(t, Rational(7, 5)).evalf(30, chop=True)) < 1e-25


@sweep
@pytest.mark.parametrize(
    "case",
    [c for c in CASES if "integrating_factor" in c or (c["closed_form"] and c["kind"] in KINDS)],
    ids=lambda c: c["id"],
)
def test_stored_cases(case):
    options = {key: case.get(key) for key in ("degree", "parameters", "at")}
    result = solve(case["equations"], **options)
    assert not result.failures
    assert result.solution or not case["closed_form"]
    if "integrating_factor" in case:
        pairs = zip(result.variables, result.system, strict=True)
        divergence = sum((result.integrating_factor * rate).diff(v) for v, rate in pairs)
        assert abs(divergence.subs({x: 3, y: 2}).evalf(30, chop=True)) < 1e-20


def test_a_factor_gives_the_first_integral():
    result = solve("x' = x^2*y; y' = x^2 - y^2")
    assert sympy.simplify(result.integrating_factor * x**2 * exp(2 / x)).is_number
    assert result.to_json()["quadratures"]
    assert solve("x' = y; y' = y - x - x^2*y").integrating_factor is None


def test_the_callers_functions_stand_in_the_answer():
    f = sympy.Function("f")(t)
    (relation,) = solve(sympy.Eq(f.diff(t), f**5 + f + 1), at=0).quadratures
    assert relation.has(f)
    assert not relation.has(Symbol("f"))


def test_a_bound_parameter_leaves_a_quadrature():
    assert solve("x' = x^5 + a*x + 1", where="a^2 = 2").quadratures


def test_a_formula_that_runs_past_an_escape_gives_no_numbers():
    result = solve("x' = x*y^3; y' = y^5", at=(1, 1), time=1)
    assert result.is_local
    assert result.state.values is None
    assert np.isnan(result.evaluate([1])).all()


@sweep
def test_a_sharp_turn_is_no_end_and_a_stiff_decay_has_a_state():
    result = solve("s' = -s/(K + s)", values="K=1/10^9", at=1, time=2)
    with mpmath.workdps(40):
        wanted = mpmath.exp(-(10**9))
        assert abs(mpmath.mpf(result.state.values[0]) / wanted - 1) < 1e-18
    assert "from the formula" in result.state.note
    assert result.escape["forward"].reason == "no end was seen"
    assert result.evaluate([0.5, 2])[0] == pytest.approx([0.5, 0])


def test_the_rule_has_its_own_seconds(monkeypatch):
    monkeypatch.setattr(polynomial, "SECONDS", 0.05)
    monkeypatch.setattr(polynomial.Steps, "outcome", lambda *_, **__: time.sleep(60))
    result = solve("y' = y^2 - y^3", time_limit=30)
    assert "general rule" in result.left_out
    assert result.stopped is None
    assert result.equilibria


def test_an_outer_limit_outlives_an_inner_one():
    def work():
        run_until(time.monotonic() + 0.05, int)
        time.sleep(60)

    with pytest.raises(LimitReached):
        run_until(time.monotonic() + 0.2, work)


def test_the_exact_methods_give_what_the_rule_does_not():
    logarithmic = solve("x' = x^2; y' = x; z' = y", at=(1, 1, 1))
    assert logarithmic.escape["forward"].exact == 1
    driven_by_a_form = solve("x' = (x + y)^2 + x - y; y' = y - x")
    assert driven_by_a_form.method == "a Riccati equation, then a quadrature"
    binding = "a' = c - a*b; b' = c - a*b; c' = a*b - c"
    network = solve(f"{binding}; d' = -d*e; e' = -d*e; f' = d*e; g' = -g")
    assert network.method.startswith("linear first integrals")
