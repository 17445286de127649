"""Systems that are not polynomial, against sympy's derivatives and mpmath's integrator."""

import json
import pickle
from pathlib import Path
from random import Random

import mpmath
import numpy as np
import pytest
import sympy
from sympy import Function, Rational, Symbol, exp, log, sin, sqrt, symbols

from eigenvariety import InputError, classify, solve
from eigenvariety.odes.lifting.calculus import derivative
from eigenvariety.odes.lifting.model import Model
from eigenvariety.solver.models import checks
from eigenvariety.solver.models.start import Started

t, x, y = symbols("t x y")
CASES = json.loads((Path(__file__).parent.parent / "data" / "models.json").read_bytes())


def sample(*expressions):
    random, found = Random(3), sorted(sympy.Tuple(*expressions).free_symbols, key=str)
    return {symbol: sympy.Float(random.uniform(0.3, 0.9), 40) for symbol in found}


def rank(functions, variables):
    jacobian = sympy.Matrix(functions).jacobian(variables)
    numbers = jacobian.xreplace(sample(*functions)).evalf(30)
    return np.linalg.matrix_rank(np.array(numbers, dtype=complex), tol=1e-9)


def constants(result):
    """What it found, as functions that are constant along the flow."""
    pairs = (*result.eigenpairs, *result.products)
    return [*result.first_integrals, *(f * exp(-value * t) for value, f in pairs)]


def assert_found(result, known):
    found, variables = constants(result), [t, *result.variables]
    for function in found:
        rate = sum(
            function.diff(v) * f for v, f in zip(variables, (1, *result.system), strict=True)
        )
        assert abs(rate.xreplace(sample(rate)).evalf(30)) < 1e-20
    assert found
    assert rank([*found, *known], variables) == rank(found, variables)


@pytest.mark.sweep
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_stored_cases(case):
    names = {name: Symbol(name) for name in (*case["variables"], *case["parameters"])}
    result = solve(
        case["equations"], degree=case["degree"], parameters=case["parameters"], at=case.get("at")
    )
    pairs = ([sympy.sympify(k[key], names) for key in sorted(k)] for k in case["known"])
    assert_found(result, [function * exp(-value * t) for function, value in pairs])
    assert result.solution or not case["closed_form"]


@pytest.mark.parametrize("text", ["x' = y^2; y' = x*y", "x' = -(y + 5)^2; y' = 8*(x - 2)*(y + 5)"])
def test_a_quadrature_on_the_level_sets_gives_an_eigenfunction(text):
    result = solve(text, degree=2)
    assert_found(result, [])
    assert rank(constants(result), [t, x, y]) == 2


@pytest.mark.parametrize("seed", range(3))
def test_a_planted_eigenfunction_is_found(seed):
    """u' = a·u and v' = b·v, in the variables of u = f(x) and v = y + g(x)."""
    random = Random(seed)
    a, b, k = (Rational(random.randint(1, 9), random.randint(1, 3)) for _ in range(3))
    u, g = [(x * exp(k * x), x**2), (log(x) + k, 1 / x), (sqrt(x) + k, x)][seed]
    rate = sympy.simplify(a * u / u.diff(x))
    result = solve([rate, b * (y + g) - g.diff(x) * rate], [x, y], degree=2)
    assert_found(result, [u * exp(-a * t), (y + g) * exp(-b * t)])


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("rate", "start"),
    [
        ("-y/(1 + y)", "1/2"),
        ("-y/(1 + y)", "-3"),  # beyond the pole, on the other branch of W
        ("(1 + t)/y", "2"),
        ("(1 + t)/y", "-2"),
        ("(1 - y)/(t + 2*y + 1)", "-3"),
        ("cos(t)*(1 + y^2)", "-1"),
        ("sin(y)", "4"),
        ("y*log(y) + y", "1/3"),
    ],
)
def test_formulas_and_states_agree_with_an_integrator(rate, start):
    result = solve(f"y' = {rate}", at=start, degree=2)
    function = sympy.lambdify((t, y), sympy.sympify(rate), "mpmath")
    with mpmath.workdps(20):
        wanted = float(mpmath.odefun(function, 0, mpmath.mpf(Rational(start)))(0.25))
    assert complex(result.solution[y].subs(t, Rational(1, 4))) == pytest.approx(wanted, rel=1e-12)
    assert result.evaluate([0.25])[0, 0] == pytest.approx(wanted, rel=1e-12)


def test_a_singular_set_ends_the_solution_and_is_no_escape():
    """The formula (1 − t/2)² runs on, and is no solution after t = 2."""
    result = solve("y' = -sqrt(y)", at=1, time=3)
    assert result.state.values is None
    assert "ends at t ≈ 2, where y = 0" in result.state.note
    assert result.escape["forward"][:2] == ("undecided", None)
    before, after = result.evaluate([1, 3])[0]
    assert before == pytest.approx(0.25)
    assert np.isnan(after)


def test_a_start_away_from_a_singular_time():
    result = solve("y' = 2*y/t", at=3, values={"t0": 1}, time=2)
    assert result.solution == {y: 3 * t**2}
    assert result.state.values == ("12.000000000000000000",)
    assert solve("y' = 2*y/t").to_json()["initial_time"] == "t0"


@pytest.mark.parametrize(
    "system",
    [
        "dy/dx = y*sin(x)^2 + e^x",
        r"\frac{dy}{dx} = y \sin^2(x) + \exp(x)",
        "y(x).diff(x) - y(x)*sin(x)**2 - exp(x)",
        "y'(x) - y(x)*sin(x)**2 = exp(x)",
        "Eq(Derivative(y(x), x), y(x)*sin(x)**2 + exp(x))",
    ],
)
def test_spellings(system):
    from eigenvariety.solver.arguments import read_statement

    assert read_statement(system).model == Model((y,), (y * sin(x) ** 2 + exp(x),), x)


def test_what_dsolve_takes_comes_back_in_its_symbols():
    f = Function("f")(x)
    result = solve(f.diff(x) - x * f, f, at=1)
    assert result.solution == {f: exp(x**2 / 2)}
    assert result.to_json()["independent_variable"] == "x"


def test_a_function_of_a_number_is_a_coefficient():
    assert solve("y' = log(2)*y", at=1).solution == {y: exp(t * log(2))}


def test_a_clock_starts_at_its_initial_value():
    result = solve("t' = 1; y' = 2*t", at=(1, 5))
    assert result.solution == {t: t, y: t**2 + 4}


def test_nothing_is_called_complete_and_the_lift_does_not_show():
    result = solve("x' = y; y' = -y - sin(x)")
    assert result.first_integrals == ()  # Not sin² + cos².
    assert result.complete_through_degree == 0
    assert "proved" not in str(result)
    assert str(pickle.loads(pickle.dumps(result))) == str(result)


@pytest.mark.sweep
def test_a_quadrature_where_nothing_inverts():
    result = solve("x' = 1 - x - exp(-x)/2", at=0)
    (relation,) = result.quadratures
    reached = result.evaluate([0.5])[0, 0]
    assert abs(relation.xreplace({t: sympy.Float(0.5), x: sympy.Float(reached)}).evalf()) < 1e-12
    assert "Phase line" in result.figure().axes[0].get_title(loc="left")


@pytest.mark.parametrize(
    ("system", "options", "message"),
    [
        ("x' = f(x)", {}, r"f\(...\) looks like a function that is not supported"),
        ("x' = a*x + a(t)", {}, "an unknown function"),
        ("x' = e^x + e", {}, "Euler's number"),
        ("x'^2 = 1/x", {}, "must occur linearly"),
        ("x' = sin x y", {}, "reach of sin"),
        ("x' = 1/x", {"at": 0}, "singular at the initial point"),
        ("x' = log(x)", {"at": -1}, "not real"),
        ("x' = x^n", {"values": "n=1000"}, "limit of 48"),
        ("x' = sin(x)/a", {"values": "a=0"}, "denominator"),
    ],
)
def test_refusals(system, options, message):
    with pytest.raises(InputError, match=message):
        solve(system, **options)


def test_no_model_is_taken_for_a_family():
    with pytest.raises(InputError, match="no quotient of polynomials"):
        classify("x' = a*sin(x)", degree=1)
    assert "classify" not in str(solve("y' = a/y"))


def test_the_checks_refuse_what_is_wrong():
    zero, one = sympy.S.Zero, sympy.S.One
    problem = Started(Model((y,), (t / y,), t), {t: zero, y: -one})
    assert checks.is_solution(problem, {y: -sqrt(1 + t**2)})
    assert not checks.is_solution(problem, {y: sqrt(1 + t**2)})  # another start
    assert not checks.is_solution(problem, {y: -1 - t**2})
    assert checks.has_derivative(problem, y**2 - t**2, zero)
    assert not checks.has_derivative(problem, y**2 + t**2, zero)
    assert not checks.has_derivative(problem, sympy.S(2), zero)
    assert checks.are_quadratures(problem, [y**2 - t**2 - 1])
    for wrong in (y**2 - t**2, y**2 - t - 1, (y**2 - t**2 - 1) ** 2):
        assert not checks.are_quadratures(problem, [wrong])


def test_linear_forms_of_a_large_network_outlast_the_search(monkeypatch):
    from eigenvariety.errors import LimitReached
    from eigenvariety.solver import answering

    def too_large(*_, **__):
        raise LimitReached("too large")
        yield

    monkeypatch.setattr(answering, "spectra", too_large)
    monkeypatch.setattr(answering.Work, "find_equilibria", lambda _: None)
    monkeypatch.setattr(answering.Work, "solve", lambda *_: None)
    ring = [f"x{k}' = x{(k - 1) % 20}^2 - x{k}^2" for k in range(20)]
    result = solve([*ring, "u' = b - d*u - u*v", "v' = u*v - d*v"])
    b, d, u, v = symbols("b d u v")
    assert result.first_integrals == (sum(symbols("x:20")),)
    ((value, function),) = result.eigenpairs
    assert (value, sympy.cancel(function / (u + v - b / d)).has(u, v)) == (-d, False)
    assert "found before the search" in str(result)
    assert "proved" not in str(result)


def test_a_velocity_keeps_its_sign_past_a_turning_point():
    result = solve("x'' = -exp(x)", at=(0, 1))
    formulas = [float(formula.subs(t, Rational(13, 10))) for formula in result.solution.values()]
    assert formulas == pytest.approx(result.evaluate([1.3])[:, 0])
    assert formulas[1] == pytest.approx(-0.7553, abs=1e-4)


@pytest.mark.parametrize("system", ["v' = 1 - exp(-v)", "x' = 1/(1 + exp(x)) + 1"])
def test_linear_growth_is_not_taken_for_an_escape(system):
    assert solve(system, at=1).escape["forward"].reason == "no end was seen"


def test_an_end_is_given_in_the_independent_variable():
    assert "ends at x ≈ 2," in solve("dy/dx = -sqrt(y)", at=1, time=3).state.note


def test_a_model_is_evaluated_without_a_closed_form():
    result = solve("x'' = -sin(x) - x'", at=(0, 1), time=1)
    assert result.solution is None
    assert result.evaluate([1])[:, 0] == pytest.approx(list(map(float, result.state.values)))


def test_three_conjugate_lines_give_an_integrating_factor():
    result = solve("y' = (t + y + 1)^2/(2*t - y + 3)^2")
    factor = result.integrating_factor
    assert sympy.cancel(factor.diff(t) + (factor * result.system[0]).diff(y)) == 0


@pytest.mark.parametrize(
    "function",
    [
        sympy.Integral(exp(x * t**2), (t, x, x**2)),
        sympy.Piecewise((sympy.LambertW(x), y > 0), (x, True)),
        x**y * log(x + y) / (1 + x),
        sqrt(1 - x**2) * sin(x) ** 3,
        2**x,
        exp(x * y) + y,
    ],
)
def test_derivatives_agree_with_sympy(function):
    gap = derivative(function, x) - function.diff(x)
    assert abs(gap.xreplace(sample(function)).evalf(30)) < 1e-25


def test_a_first_try_at_a_solution_that_meets_a_limit_is_repeated(monkeypatch):
    from eigenvariety.errors import LimitReached
    from eigenvariety.solver.models.solutions import Steps

    outcome = Steps.outcome

    def cut_short(*_, **__):
        monkeypatch.setattr(Steps, "outcome", outcome)
        raise LimitReached("the time limit was reached")

    monkeypatch.setattr(Steps, "outcome", cut_short)
    result = solve("y' = 2*t", at=0)
    assert (result.stopped, result.solution) == (None, {y: t**2})
