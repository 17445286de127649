"""Closed forms with parameters and in any dimension, against a Taylor integrator in mpmath."""

from random import Random

import mpmath
import numpy as np
import pytest
import sympy
from sympy import Rational, log, pi

from eigenvariety import CheckFailed, InputError, solve
from eigenvariety.solver.closed_forms import linear, logarithmic, triangular
from eigenvariety.solver.exponential_sums.sums import ExpSum
from support import load_data

REQUIRED = [case for case in load_data("systems.json") if case["closed_form"]]
SLOW_MANIFOLD = "x' = m*x; y' = k*(y - x^2)"
FAMILY_D = "x' = x^2 - 1; y' = y^2 - 1; z' = (x + y + m)*z"
CHAIN = "; ".join(["x0' = -x0", *(f"x{k}' = x{k - 1} - {k % 3}*x{k}" for k in range(1, 12))])


def integrated(rates, variables, point, time):
    """Twelve steps of order 16, whose coefficients come from Picard's iteration."""
    fields = [sympy.Poly(rate, *variables).terms() for rate in rates]
    with mpmath.workdps(30):
        fields = [[(m, mpmath.mpf(c.p) / c.q) for m, c in terms] for terms in fields]
        state, step = [mpmath.mpf(v.p) / v.q for v in point], mpmath.mpf(time) / 12
        for _ in range(12):
            series, products = [[value] for value in state], {}

            def term(monomial, order, series=series, products=products):
                if not any(monomial):
                    return int(order == 0)
                if (monomial, order) not in products:
                    k = next(k for k, power in enumerate(monomial) if power)
                    rest = tuple(power - (j == k) for j, power in enumerate(monomial))
                    pairs = ((series[k][j], term(rest, order - j)) for j in range(order + 1))
                    products[monomial, order] = mpmath.fdot(pairs)
                return products[monomial, order]

            for order in range(16):
                slopes = [sum(c * term(m, order) for m, c in terms) for terms in fields]
                for row, slope in zip(series, slopes, strict=True):
                    row.append(slope / (order + 1))
            state = [mpmath.polyval(row[::-1], step) for row in series]
        return [float(value) for value in state]


def check(result, seed=0, time=0.125):
    """Compare at random parameters of both signs, and a random point if none is given."""
    assert result.solution
    rng, is_general = Random(seed), result.initial_point[0].is_Symbol

    def draw():
        return Rational(rng.choice([-1, 1]) * rng.randint(40, 100), 101)

    values = {parameter: draw() for parameter in result.parameters}
    point = [draw() if is_general else value for value in result.initial_point]
    rates = [rate.xreplace(values) for rate in result.system]
    expected = integrated(rates, result.variables, point, time)
    found = result.evaluate([0, time], at=point if is_general else None, values=values)
    assert found[:, 0].tolist() == pytest.approx(list(map(float, point)), rel=1e-14)
    assert found[:, 1].tolist() == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize("case", REQUIRED, ids=lambda case: case["id"])
def test_required_closed_forms(case):
    result = solve("; ".join(case["equations"]), degree=case["degree"])
    assert all(condition.free_symbols <= set(result.parameters) for condition in result.nonzero)
    check(result, time=1 / 32)


@pytest.mark.parametrize(
    ("text", "degree"),
    [
        ("x'' + 2*z*w*x' + w^2*x = f", 1),
        ("x' = a*x + y; y' = a*y + z; z' = a*z", 1),  # a Jordan block
        ("x' = y; y' = z; z' = a*x + b*y + c*z", 1),  # roots with names
        ("a' = b; b' = c; c' = d; d' = e; e' = a + b", 1),
        ("x'' = -k*x + c*(y - x); y'' = -k*y + c*(x - y)", 1),
        (CHAIN, 1),
        ("x' = m*x; y' = 2*m*y + x^2; z' = c*z + x*y", 1),  # a resonance
        ("x' = -a*x; y' = z; z' = -y + x^2", 1),  # a driven oscillator
        ("x' = a*x - x^2*y; y' = b*y - x*y^2", 1),
        ("x' = a*(x - c) + (x - c)^4", 1),
        ("x' = y + x*z; y' = -w^2*x + y*z; z' = 1 + z^2", 1),
        ("x' = x*y + a; y' = y^2 - x + b", 1),  # L, with a cubic
        ("x' = a*x + x^2 - y^2; y' = a*y + 2*x*y", 1),  # X, split over ℂ
        ("x' = a*x + b*x^2; y' = c*x + a*y + 2*b*x*y", 1),  # X, not split
        (FAMILY_D, 1),
        ("x' = r*x*(1 - x/K); y' = (a*x - b)*y; z' = x", 1),  # a power and a logarithm
        ("x' = a - b*x; y' = x*y", 1),
        ("x' = a*x; y' = y*(b - x*y)", 1),
        ("x' = y + x^2; y' = -x + x*y; z' = a*z + z^2", 1),
        ("a' = -k*a*b; b' = -k*a*b; c' = k*a*b", 1),
        ("x' = w*y; y' = -w*x; w' = 0", 1),
        ("x'' + 3*k*x*x' + k^2*x^3 + w*x = 0", 2),
        ("x' = a*x - x*y; y' = -a*y + x^2 - 2*y^2", 2),
    ],
)
def test_other_systems_of_the_same_kinds(text, degree):
    check(general := solve(text, degree=degree))
    point = [Rational(1, k + 2) for k in range(len(general.variables))]
    check(solve(text, degree=degree, at=point), seed=1)


@pytest.mark.parametrize(
    "text",
    [
        FAMILY_D.replace("m", "3"),
        "x' = x^2 + x; y' = 2*y - y^2; z' = z^2 + 1",
        "x' = x + x*y; y' = -x + y^2; z' = z^2 - z",
        "x' = x; y' = 2*y + x^2; z' = -z + x*y",
        "x' = 1; y' = x; z' = (x + y)*z",  # no invariant plane shows x or y
    ],
)
def test_a_linear_change_hides_nothing(text):
    plain = solve(text)
    matrix, state = sympy.Matrix([[1, 1, 0], [1, 2, 1], [1, 0, 1]]), sympy.Matrix(plain.variables)
    old = dict(zip(state, matrix * state + sympy.ones(3, 1), strict=True))
    rates = (matrix.inv() * sympy.Matrix(plain.system).xreplace(old)).expand()
    check(solve(list(rates), plain.variables), time=1 / 64)


def test_what_must_not_vanish_is_listed():
    result = solve(SLOW_MANIFOLD)
    k, m = result.parameters
    assert {k - 2 * m, 2 * m - k} & set(result.nonzero)
    with pytest.raises(InputError, match="solve again"):
        result.evaluate(1, at=(1, 1), values={"m": 1, "k": 2})
    check(solve(SLOW_MANIFOLD, values={"m": 1, "k": 2}))


def test_a_condition_on_the_initial_point_is_a_caveat():
    text = "S' = -b*S*J + g*J; J' = b*S*J - g*J"
    assert "b*S0 + b*J0 - g" in solve(text).caveat
    assert solve(text, at=(2, 1), values={"b": 1, "g": 3}).caveat is None


def test_no_overflow_at_large_times():
    result = solve("N' = r*N*(1 - N/K)")
    found = result.evaluate(np.array([-1e6, 1e6]), at=[1], values={"r": 2, "K": 5})
    assert found.tolist() == [[0, 5]]


@pytest.mark.parametrize(
    ("text", "point", "forward", "backward"),
    [
        ("u' = i + u*z; i' = -u + i*z; z' = 1 + z^2", (1, 2, 0), pi / 2, -pi / 2),
        (FAMILY_D.replace("m", "1"), (2, -2, 1), log(3) / 2, -log(3) / 2),
        ("a' = -a*b; b' = -a*b; c' = a*b", (1, 2, 0), None, -log(2)),
        ("x' = x^4", (1,), Rational(1, 3), None),
        ("x' = x; y' = x*y^2; z' = -z", (1, 1, 1), log(2), None),
        ("x' = x; y' = y + x^2; z' = x*y", (1, 1, 1), None, None),
    ],
)
def test_escapes_in_any_dimension(text, point, forward, backward):
    result = solve(text, at=point, time="1/8")
    for escape, expected in zip(result.escape.values(), (forward, backward), strict=True):
        assert (escape.status, escape.exact) == ("finite" if expected else "never", expected)
    state = integrated(result.system, result.variables, result.initial_point, 0.125)
    assert not result.state.numerical
    assert list(map(float, result.state.values)) == pytest.approx(state, rel=1e-13)


def test_the_check_refuses_a_missing_eigenvalue(monkeypatch):
    def missing(field, factor, roots=linear._roots):
        return roots(field, factor)[:1]

    monkeypatch.setattr(linear, "_roots", missing)
    with pytest.raises(CheckFailed, match="closed form"):
        solve("x' = a*y; y' = x")


def test_the_check_refuses_a_wrong_integral(monkeypatch):
    monkeypatch.setattr(ExpSum, "_slope", lambda self, coefficient: coefficient * 0)
    with pytest.raises(CheckFailed, match="closed form"):
        solve("x' = x; y' = 2*y + x^2")


def test_the_check_refuses_a_wrong_integrating_factor(monkeypatch):
    def doubled(exponent, split=triangular._integrating_factor):
        rate, above, below = split(exponent)
        return rate * 2, above, below

    monkeypatch.setattr(triangular, "_integrating_factor", doubled)
    with pytest.raises(CheckFailed, match="closed form"):
        solve(SLOW_MANIFOLD)


def test_a_value_beyond_all_floats_leaves_the_others():
    result = solve("x' = x; y' = x*y; z' = -z^3", at=(1, 1, 1))
    x, _, z = result.evaluate(1e6)
    assert (x, z) == (np.inf, pytest.approx((1 + 2e6) ** -0.5, rel=1e-15))
    assert solve("x' = x; y' = -x*y", at=(1, 1)).evaluate(1e6).tolist() == [np.inf, 0]


@pytest.mark.parametrize(
    ("rate", "start", "forward", "backward"),
    [
        ("x^2 + x^3", 1, 1 - log(2), None),
        ("x^2 + x^3", -2, log(2) - Rational(1, 2), None),
        ("1 + x^4", 0, pi / sympy.sqrt(8), -pi / sympy.sqrt(8)),
        ("x*(1 - x)*(x - 1/3)", "1/2", None, None),
    ],
)
def test_escapes_on_a_line_without_a_closed_form(rate, start, forward, backward):
    result = solve(f"x' = {rate}", at=[start])
    assert result.quadratures or result.is_local
    for escape, expected in zip(result.escape.values(), (forward, backward), strict=True):
        assert escape.status == ("finite" if expected else "never")
        assert not expected or abs(Rational(escape.time) - expected) < 1e-19


def test_slow_growth_excludes_an_escape_in_any_dimension():
    lorenz = solve("x' = 10(y - x); y' = x(28 - z) - y; z' = x*y - 8/3*z", at=(1, 1, 1))
    top = solve("x' = y*z; y' = x*z; z' = x*y", at=(1, 2, 3))  # which does escape
    assert [escape.status for escape in lorenz.escape.values()] == ["never", "never"]
    assert top.escape["forward"].status == "undecided"


@pytest.mark.parametrize(
    "system",
    [
        "x' = x^2; y' = -x*y^2",
        "x' = -x; y' = x*(1 + y^2)",
        "x' = -a*x; y' = r*x*y*(1 - y/K)",
        "x' = 1; y' = x*(y - y^3)",
        "x' = a*x*(1 - x); u' = -w*x*v; v' = w*x*u",
        "x'' + c*x' + k*x = 0; y' = x*y*(1 - y)",
    ],
)
def test_a_block_whose_speed_earlier_steps_set(system):
    result = solve(system)
    assert result.method.endswith("in a new time")
    check(result)


def test_a_new_time_keeps_both_escapes():
    result = solve("x' = x^2; y' = -x*y^2", at=(1, 1), time="1/2")
    assert result.solution[result.variables[1]] == 1 / (1 - log(1 - result.t))
    assert float(result.escape["forward"].time) == 1
    assert float(result.escape["backward"].time) == pytest.approx(1 - np.e)
    assert not result.state.numerical


@pytest.mark.parametrize(
    "system",
    [
        "x' = -x^3; y' = x",
        "x' = x^2; y' = x; z' = y",
        "x' = -k*x^4; y' = x; z' = y^2",
        "x' = (x - 1)^2; y' = x; z' = y^2 + x*y",
        "x' = (x - 1)^3; y' = x; z' = y",
        "x' = x^2; y' = a*x*y + 1; z' = y",
    ],
)
def test_quadratures_of_roots_and_logarithms(system):
    result = solve(system)
    assert result.method.endswith("in logarithmic time")
    check(result)


def test_logarithmic_time_keeps_its_escapes_and_conditions():
    result = solve("x' = -x^3; y' = x", at=(2, 1))
    assert result.escape["forward"].status == "never"
    assert result.escape["backward"].exact == Rational(-1, 8)
    values = result.evaluate([-1, 1, 3])[1]
    assert np.isnan(values[0])
    assert values[1:].tolist() == [2, 3]
    general = solve("x' = x^2; y' = a*x*y + 1; z' = y")
    assert set(map(str, general.nonzero)) == {"a - 1", "a + 1"}
    assert "x0 is 0" in general.caveat
    with pytest.raises(InputError, match="fails at this initial point"):
        general.evaluate([1], at=(0, 1, 1), values={"a": 2})


@pytest.mark.parametrize("system", ["x' = -x^3; y' = x + y", "x' = -x^3; y' = y^2; z' = x*y"])
def test_logarithmic_time_needs_one_base_and_no_exponential(system):
    assert solve(system).is_local  # It is left to the general rule.


def test_logarithmic_time_refuses_a_wrong_integral(monkeypatch):
    solve_step = logarithmic.LogarithmicTime.solve

    def with_wrong_integrals(*arguments):
        monkeypatch.setattr(ExpSum, "integral", lambda total: total * 2)
        return solve_step(*arguments)

    monkeypatch.setattr(logarithmic.LogarithmicTime, "solve", with_wrong_integrals)
    with pytest.raises(CheckFailed):
        solve("x' = -x^3; y' = x")


def test_an_oscillator_sets_a_rate_of_growth():
    check(solve("x'' = -w^2*x; y' = a*x*y"))
