"""Closed forms and escape times, against an independent integrator."""

import random

import pytest
import sympy
from sympy import Rational, exp, log, pi

from eigenvariety import solve
from eigenvariety.solver.output.values import Evaluator, floats
from solver.oracle import (
    affine_change,
    check_orbit,
    close,
    evaluate,
    integrate,
    random_point,
    random_system,
    read,
    t,
    x,
    x0,
    y,
    y0,
)

CUBIC_L = "x' = xy + 1; y' = y^2 - x + 2"
THROUGH_A_CUBIC = "x' = x^2/2 + 3xy/50 + x; y' = x^2 + xy + 3y^2/25 + y"
HOPF = "x' = x - y - x(x^2 + y^2); y' = x + y - y(x^2 + y^2)"


def solved(text, point, degree=1, horizon=2):
    result = solve(text, at=point, degree=degree)
    check_orbit(result.system, result.initial_point, result.to_json(), horizon)
    return result


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("kind", ["L", "X"])
def test_all_of_l_and_x_is_solved_in_real_form(kind, seed):
    rng = random.Random(seed)
    result = solved(random_system(kind, rng), random_point(rng), horizon=1)
    assert kind in result.families
    assert not any(formula.has(sympy.I) for formula in result.solution.values())
    assert all(escape.status != "undecided" for escape in result.escape.values())


@pytest.mark.parametrize(
    ("text", "point", "degree"),
    [
        (CUBIC_L, (1, 1), 1),
        ("x' = xy + y + 1; y' = y^2 + x - 3", (0, 1), 1),  # three real cubic roots
        ("x' = x^2 - y^2 + x + 1; y' = 2xy + y + 3", (1, 2), 1),  # nested square roots
        ("x' = x^2 + 2y^2 + 1; y' = 2xy + 1", (0, 0), 1),
        ("x' = 1 + x^2; y' = 1", (0, 0), 1),  # no equilibrium
        ("x' = x^2 + x; y' = xy + x + y", (1, 1), 1),  # a Jordan block
        ("x' = x^2 + x; y' = xy + 2y", (-1, 3), 1),  # on an invariant line
        ("x' = x^2 + x; y' = y^2 + y + 3xy", (1, -1), 1),  # Bernoulli's equation, driven
        ("x' = 2x^2 - 2xy + 9x - 6y + 9; y' = 3x^2/2 - 3xy + 6x + 2y^2 - 6y + 6", (-2, 0), 1),
        ("x' = x; y' = 2y + x^2", (1, 0), 1),  # a resonance
        ("x' = x - xy; y' = -y + x^2 - 2y^2", (-2, -3), 2),  # the negative root
        ("x' = x - xy; y' = -y + x^2 - 2y^2", (0, -1), 2),  # both eigenfunctions vanish
        ("x' = x - xy; y' = -y + x^2 - 2y^2", (3, 3), 2),  # both are infinite
        (HOPF, (2, -1), 2),
        (HOPF, (0, 1), 2),
        ("x' = x - x^3; y' = y - y^3", (2, -0.5), 2),  # two square roots
        ("x' = x - x^3 + 3x y^2; y' = y - 3x^2 y + y^3", (2, -0.5), 2),  # nested ones
        (THROUGH_A_CUBIC, (1, 1), 2),  # one point on each of the three branches
        (THROUGH_A_CUBIC, (-1, 3), 2),
        (THROUGH_A_CUBIC, (-8, 30), 2),
        ("x' = x - 3x^2/2 + y^2/2; y' = y - 2xy", (2, 1), 2),  # its other real form
    ],
)
def test_particular_and_general_solutions(text, point, degree):
    result = solved(text, point, degree)
    assert result.solution
    time, (a, b) = Rational(1, 50), result.initial_point
    general = solve(text, degree=degree).solution.values()
    for formula, value in zip(general, integrate(result.system, (a, b), time)[1], strict=True):
        assert not formula.has(sympy.I)
        assert close(evaluate(formula, {t: time, x0: a, y0: b}), value)


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("x' = x^2 + x; y' = x + y^2 + 2y", (1, 1)),  # γ = -1
        ("x' = x^2 + x; y' = x + y^2 + 2y", (-0.5, 1)),
        ("x' = x^2 + x; y' = x + y^2 + 2y", (-3, 0)),
        ("x' = x^2 + x; y' = x + y^2", (1, -1)),  # γ = 1
        ("x' = x^2 + x; y' = y^2 - xy + y/2 + x^2/3", (2, -1)),
        ("x' = x^2 - 2; y' = y^2 + x", (0, 0)),
        ("x' = x^2 + 1; y' = -y^2 + x", (0, 1)),  # no real equilibrium
    ],
)
def test_hypergeometric_solutions(text, point):
    result = solve(text, at=point, time="1/20")
    assert result.method == "hypergeometric functions"
    assert all(escape.status != "undecided" for escape in result.escape.values())
    check_orbit(result.system, result.initial_point, result.to_json(), horizon=1)
    state = integrate(result.system, result.initial_point, Rational(1, 20))[1]
    assert not result.state.numerical
    assert all(close(read(a), b) for a, b in zip(result.state.values, state, strict=True))


@pytest.mark.parametrize(
    "rate",
    [
        "y^2 + 1 - (1 + x^2)/3",
        "y^2 + xy - 1/4",
        "y^2 - 2(1 + x^2)",  # from here on, the solutions about 0 and infinity are dependent
        "y^2 - 12(1 + x^2)",
        "y^2 + 1 - 12(1 + x^2)",
        "y^2 + 4 - 20(1 + x^2)",
    ],
)
def test_integer_gamma_round_the_unit_circle(rate):
    """The argument is -1 at x = 0, where the solution about 1 would jump."""
    text, point, time = f"x' = 1 + x^2; y' = {rate}", (Rational(-1, 2), -1), Rational(4, 5)
    result, general = solve(text, at=point, time=time), solve(text)
    assert result.method == general.method == "hypergeometric functions"
    assert "use --at" in str(general)
    expected = integrate(result.system, point, time)[1][1]
    assert close(read(result.state.values[1]), expected)
    assert close(evaluate(general.solution[y], {t: time, x0: point[0], y0: point[1]}), expected)


@pytest.mark.parametrize(
    "system",
    [
        (x**2, x * y / 2),
        (x - x**2, y * (3 * x - 1) / 5),
        (1 + x**2, y * (x / 3 + 1)),
        (1 - x, x * y),
        (sympy.S.One, x * y),
    ],
)
def test_separable_solutions(system):
    point, time = (Rational(1, 2), -2), Rational(-1, 10)
    for moved in (system, affine_change(system, random.Random(3))):
        result, general = solve(moved, at=point, time=time), solve(moved)
        assert general.method.endswith("separation of variables")
        assert not result.state.numerical
        check_orbit(moved, point, result.to_json(), horizon=1)
        values = {t: time, x0: point[0], y0: point[1]}
        for name, expected in zip((x, y), integrate(moved, point, time)[1], strict=True):
            assert not general.solution[name].has(sympy.I)
            assert close(evaluate(general.solution[name], values), expected)


def test_a_state_where_the_argument_is_almost_one():
    result = solve("x' = x - 2x^2; y' = 3x^2 + 2xy + 2x + 2(y + 1/2)^2", at="-3/2,0", time=-150)
    assert not result.state.numerical
    assert close(read(result.state.values[1]), integrate(result.system, ("-3/2", 0), -150)[1][1])


def test_a_series_at_a_huge_argument():
    series = Evaluator([exp(t) * sympy.hyper([1, 1], [2], -exp(t))], t, {})  # log(1 + exp(t))
    assert floats(series, [0.0, 2.0**40], 1) == [[pytest.approx(float(log(2)))], [2.0**40]]


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("x' = 3x^2 + xy - x - 3; y' = 2x^2 + 6xy - 6x + 2y^2 - 4y", (Rational(-3, 2), 1)),
        ("x' = 3x^2 + 2xy + 3x + y; y' = x^2 + 6xy + x + 4y^2 + 3y", (2, 0)),
        (THROUGH_A_CUBIC, (Rational(1, 2), 0)),
    ],
)
def test_a_cancelled_pole_at_the_start_does_not_show(text, point):
    result = solved(text, point, degree=2, horizon=1)
    for formula, value in zip(result.solution.values(), point, strict=True):
        assert close(formula.subs(t, 0), value)


def test_a_system_without_a_closed_form_keeps_its_exact_coordinate():
    result = solve("x' = x^2; y' = x + y^3 + y")
    assert result.solution is None
    assert result.relations == ((x, x0 / (1 - t * x0)),)
    assert "no closed form" in str(result)


def test_the_papers_escape_time():
    result = solve([1, -2, 2, 1, 0, 3, 1, 0, 2, 1], at=(0, 1), time=3)
    assert result.escape["forward"].time.startswith("2.10894690492713")
    assert result.escape["backward"].status == "never"
    assert result.state.values is None
    assert "past the escape" in result.state.note


@pytest.mark.parametrize(
    ("text", "point", "forward", "backward"),
    [
        ("x' = x^2 + y; y' = xy", (2, -2), 1, None),  # (1 - t)²
        ("x' = xy; y' = y^2 - x - 1", (4, 3), log(2), None),  # a square of exponentials
        ("x' = x^2 - y; y' = xy + x", (0, -0.5), pi, -pi),  # 1 + cos t touches zero
        ("x' = x^2 - y^2 + 1; y' = 2xy", (0, 0), pi / 2, -pi / 2),
        ("x' = x^2 - y^2 + 1; y' = 2xy", (0, "1e-30"), None, None),  # a near miss
        ("x' = x^2 + x; y' = y^2 + 2y", (1, "2/3"), log(2), None),  # both at once
        ("x' = x^2 + x; y' = 2xy + y", (1, 1), log(2), None),
    ],
)
def test_double_and_shared_zeros(text, point, forward, backward):
    result = solve(text, at=point)
    for escape, expected in zip(result.escape.values(), (forward, backward), strict=True):
        assert escape.status == ("never" if expected is None else "finite")
        assert expected is None or close(read(escape.time), expected)


def test_a_cancelled_pole_is_no_pole():
    result = solve("x' = x^2 + x; y' = y - xy", at=(1, 1))
    assert result.solution == {x: exp(t) / (2 - exp(t)), y: 2 * exp(t) - exp(2 * t)}
    assert solve("x' = x^2 + x; y' = xy + 2y", at=(-1, 3)).solution == {x: -1, y: 3 * exp(t)}


def test_leading_terms_that_touch_zero():
    result = solved("x' = x^2 y - 3y; y' = x y^2 + x - 3y", (1, -0.5), degree=2)
    assert [escape.status for escape in result.escape.values()] == ["never", "never"]


def test_a_late_escape_is_found_among_many_oscillations():
    escape = solve("x' = x/1000 + y + x^2; y' = -x + y/1000 + xy", at=("1/1000", 0)).escape
    assert escape["forward"].time.startswith("6912.97")


@pytest.mark.parametrize(
    ("text", "point", "forward", "backward"),
    [
        ("x' = x + y^2; y' = x^2 + y", (1, 2), "finite", "never"),
        ("x' = y; y' = x^3 - y", (2, 1), "finite", "finite"),
        ("x' = x^3 + x^2; y' = y", (1, 1), "finite", "never"),
        ("x' = x - xy; y' = xy - y", (2, 1), "never", "never"),
        ("x' = y; y' = x - x^3", (1, 1), "undecided", "undecided"),
    ],
)
def test_escape_without_a_closed_form(text, point, forward, backward):
    result = solved(text, point)
    assert result.solution is None or result.is_local
    assert [escape.status for escape in result.escape.values()] == [forward, backward]


def test_the_state_at_the_escape_and_in_backward_time():
    assert solve("x' = x^2; y' = 1", at=(1, 0), time=1).state.values is None
    assert solve("x' = x^2; y' = 1", at=(-1, 0), time=-2).state.values is None
    state = solve("x' = x^2; y' = 1", at=(1, 3), time=-3).state
    assert state.values == ("0.25000000000000000000", "0")


def test_a_numerical_state_is_labelled():
    result = solve("x' = y; y' = x - x^3", at=(1, 1), time=-2)
    assert result.state.numerical
    assert "numerical" in str(result)
    state = integrate(result.system, (1, 1), -2)[1]
    assert all(close(read(a), b) for a, b in zip(result.state.values, state, strict=True))


def test_the_comparison_fails_on_a_wrong_answer():
    result = solve("x' = x^2; y' = y", at=(1, 1))
    document = result.to_json()
    for change in (
        {"solution": {"x": "1/(1 - t)", "y": "exp(2*t)"}},
        {"escape": {"forward": "1.001", "backward": None}},
        {"escape_status": {"forward": "never", "backward": "never"}},
    ):
        with pytest.raises(AssertionError):
            check_orbit(result.system, (1, 1), {**document, **change})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x' = x - xy; y' = xy - y", [("saddle", "unstable"), ("centre", "neutral")]),
        ("x' = -y - x^3; y' = x", [("weak focus", "stable")]),
        ("x' = y + x^5; y' = -x", [("weak focus", "unstable")]),
        ("x' = -x^3; y' = -y", [("weak node", "stable")]),
        ("x' = xy; y' = -y + x^2", [("weak saddle", "unstable")]),
        ("x' = x^2; y' = -y", [("saddle-node", "unstable")]),
        ("x' = x^2; y' = y^2", [("degenerate point", "unstable")]),
        ("x' = y; y' = -x^3", [("degenerate point", "undecided")]),
        ("x' = 2 - x^3; y' = x - y", [("node", "stable")]),
        ("x' = 1 + x^2; y' = y", []),
    ],
)
def test_equilibria(text, expected):
    result = solve(text)
    assert [(point.kind, point.stability) for point in result.equilibria] == expected
    for point in result.equilibria:
        place = dict(zip((x, y), point.point, strict=True))
        assert all(close(evaluate(side, place), 0) for side in result.system)


def test_a_curve_of_equilibria():
    result = solve("x' = x(x + y - 1); y' = -y(x + y - 1)", at=(2, -1))
    assert result.equilibrium_curves == (x + y - 1,)
    assert [point.point for point in result.equilibria] == [(0, 0)]
    assert result.solution == {x: 2, y: -1}


def test_a_factor_of_both_hypergeometric_solutions_cancels():
    result = solve("x' = x^2 + x; y' = x + y^2 + 2*y", at=(1, 1))
    assert "hyper" in result.to_json()["solution"]["y"]
    assert "exp(2*t)" not in result.to_json()["solution"]["y"]
