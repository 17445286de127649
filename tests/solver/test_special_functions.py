"""Driven Riccati equations: each row of the table and each resonance, against an integrator."""

import json
import random
from dataclasses import replace
from pathlib import Path

import pytest
import sympy
from flint import fmpq
from sympy import Rational

from eigenvariety import solve
from eigenvariety.errors import CheckFailed, InputError
from eigenvariety.solver import answering
from eigenvariety.solver.closed_forms.special import riccati
from eigenvariety.solver.closed_forms.special.confluent import ELEMENTARY
from eigenvariety.solver.output.values import Evaluator
from solver.oracle import affine_change, close, integrate, random_system, read, t, x, x0, y, y0

GAUSS, WHITTAKER, BESSEL = "hypergeometric functions", "Whittaker functions", "Bessel functions"
WEBER, AIRY = "parabolic cylinder functions", "Airy functions"
QUADRATURE = "a Riccati equation, then a quadrature"
ROWS = [
    ("x - x^2", "y^2 + x*y + x^2/3 - x + 1/5", GAUSS),
    ("x", "y^2 - x^2 + x/3 - 1/9", WHITTAKER),
    ("-2*x + 1", "2*y^2 + x*y + x^2 + y + 1", WHITTAKER),  # all is complex
    ("x", "y^2 - x^2 + x/3", WHITTAKER),  # b = 1
    ("x", "y^2 + x^2 + x - 1", WHITTAKER),  # b = 3, on the imaginary axis
    ("x", "y^2 - x^2 + 3*x - 1", WHITTAKER),  # M is a polynomial for one sign of the scale
    ("x", "y^2 - x^2 - 3*x - 1", WHITTAKER),
    ("x", "y^2 - x^2 + x - 1", WHITTAKER),  # U is one
    ("x", "y^2 + x - 1/9", BESSEL),
    ("x", "y^2 - x", BESSEL),  # of order 0
    ("x", "y^2 + x - 1", BESSEL),
    ("x", "y^2 + x + 1", BESSEL),  # of imaginary order
    ("x^2", "y^2 + 3*x*y + x + 2*y + 5", WHITTAKER),
    ("-x^2", "y^2 + x^2/4 + x/3 - 1", WHITTAKER),  # b = 1
    ("(x - 1)^2", "y^2 - 2*(x - 1)^2 + x", WHITTAKER),  # b = 4
    ("-x^2", "y^2 + x^2 + x", BESSEL),
    ("-x^2", "y^2 + x", BESSEL),  # of order 1
    ("1", "y^2 - x^2 + x", WEBER),
    ("-2", "y^2 + x^2 + x*y + 3", WEBER),
    ("1", "y^2 - x^2 + 5", WEBER),  # Hermite's polynomial
    ("1", "y^2 + x", AIRY),
    ("3", "-2*y^2 + y + x - 1/2", AIRY),
    ("x", "y^2 + x^2 - y", ELEMENTARY),  # sines of an exponential
    ("x", "y^2 - x^2 - y", ELEMENTARY),
    ("x^2", "y^2 + x*y + x^2", ELEMENTARY),  # Euler's equation
    ("x^2", "y^2 + x^2/4", ELEMENTARY),  # with a logarithm
    ("1", "y^2 + x^4", BESSEL),  # Riccati's special equation
    ("x", "x*y^2 + x^3 + 1", None),  # the table has no row for it
    ("x", "x*y^2 + 1", BESSEL),
    ("x", "x*y + 1", QUADRATURE),
    ("1", "x*y + x^2 + 1", QUADRATURE),
    ("1 + x^2", "x*y/3 + y + x^2", QUADRATURE),
    ("x^2", "y + x", QUADRATURE),
    ("x*(x + y + 10/3)", "-y*(x + y + 7/3)", BESSEL),  # C
    ("x*(x + y + 1)", "-y*(x + y + 1)", ELEMENTARY),  # x y is constant
    ("x*(x + y + 2)", "-y*(x + y + 1)", BESSEL),
    ("x - x*y - 2*y", "x^2 + 2*x + y", BESSEL),  # its lines are complex
]
POINTS = [(Rational(1, 2), Rational(1, 4)), (Rational(-3, 2), Rational(-1, 3))]
INSIDE = Rational(2, 7), Rational(-1, 5)
MEMBERS = json.loads((Path(__file__).parents[1] / "data" / "members.json").read_text())


def system_of(*rates):
    return [sympy.expand(read(rate)) for rate in rates]


@pytest.fixture(autouse=True)
def without_side_steps(monkeypatch):
    """Escapes and equilibria would take most of the time."""
    monkeypatch.setattr(answering.Work, "find_equilibria", lambda work: None)
    monkeypatch.setattr(answering.Work, "follow", lambda work, spectrum: None)


def assert_follows(result, system, point, values=None):
    """The formulas agree with integration in both directions, up to 1 or close to an escape."""
    values = {x0: point[0], y0: point[1], **(values or {})}
    numbers = {symbol: fmpq(v.p, v.q) for symbol, v in values.items()}
    evaluator = Evaluator(list(result.solution.values()), t, numbers)
    for sign in (1, -1):
        time = Rational(str(sympy.N(integrate(system, point, sign, max_steps=12)[0], 3)))
        balls = evaluator.at(fmpq(time.p, time.q), 70)
        for ball, value in zip(balls, integrate(system, point, time)[1], strict=True):
            assert ball.imag.contains(0)
            assert close(sympy.Float(ball.real.mid().str(30, radius=False), 30), value)


@pytest.mark.parametrize(("f", "g", "method"), ROWS)
def test_the_general_solution_of_each_row(f, g, method):
    system = system_of(f, g)
    result = solve(system, [x, y])
    assert result.method == method
    if method:
        assert_follows(result, system, POINTS[0])


@pytest.mark.sweep
@pytest.mark.parametrize(("f", "g", "method"), [row for row in ROWS if row[2]])
def test_each_row_from_a_point_and_in_other_coordinates(f, g, method):
    system = system_of(f, g)
    result = solve(system, [x, y], at=POINTS[1])
    assert_follows(result, system, POINTS[1])
    moved = affine_change(system, random.Random(f + g))
    result = solve(moved, [x, y])
    assert result.method == method
    assert_follows(result, moved, INSIDE)


@pytest.mark.sweep
@pytest.mark.parametrize(
    "member", [m for m in MEMBERS if m["family"] in ("Q", "C")], ids=lambda m: m["id"]
)
def test_members_of_the_families(member):
    for at in (None, INSIDE):
        result = solve("; ".join(member["equations"]), at=at)
        assert_follows(result, result.system, INSIDE)


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(12))
def test_seeded_systems(seed):
    system = random_system("Q", random.Random(seed), size=1)
    assert_follows(solve(system, [x, y], at=INSIDE), system, INSIDE)


@pytest.mark.parametrize(
    ("f", "g", "nonzero"),
    [
        ("a*x", "b*y^2 + x^2 + x - 1", {"a", "b"}),
        ("x*(a*x + y + b)", "-y*(a*x + y + 1)", {"a", "b - 1"}),
        ("a", "y^2 + b*x", {"a", "b"}),
        ("a*x^2", "b*y + x", {"a"}),
        *(
            pytest.param(*case, marks=pytest.mark.sweep)
            for case in [
                ("x^2 + a", "y^2 + b*x", {"a"}),  # z is real, or runs round the circle
                ("x^2 + a", "y^2 + b*(x^2 + a)", {"a"}),  # with a resonance
                ("a*x*(1 - x)", "y^2 + b*x", {"a"}),
                ("x", "y^2 + a*x^2 + b*x", {"a"}),
                ("a*x^2", "y^2 + x + b", {"a", "b"}),
                ("1", "y^2 + a*x^2 + b*x", {"a"}),
                ("x - x*y - a*y", "x^2 + a*x + y", set()),
                ("x + a*y - a*(y^2 + x + a*y)", "y^2 + x + a*y", set()),  # x + a y drives
            ]
        ),
    ],
)
def test_parameters_of_either_sign(f, g, nonzero):
    system, (a, b) = system_of(f, g), sympy.symbols("a b")
    result = solve(system, [x, y])
    assert nonzero <= set(map(str, result.nonzero))
    for values in (
        {a: Rational(2, 3), b: Rational(-3, 7)},
        {a: Rational(-1, 5), b: Rational(9, 7)},
    ):
        assert_follows(result, [rate.subs(values) for rate in system], POINTS[0], values)


def test_a_resonance_at_special_values_is_named_and_refused():
    result = solve("x' = x; y' = y^2 - x^2 + x/3 - m^2", at=(1, 0))
    assert "Where 2*m is an integer" in result.caveat
    with pytest.raises(InputError, match="solve again"):
        result.evaluate(0.1, values={"m": 1})


def test_a_point_in_symbols_and_algebraic_coefficients():
    p = sympy.Symbol("p")
    result = solve("x' = x; y' = y^2 + sqrt(2)*x*y + x", at=("p", "1 - p"))
    assert "Where p is 0" in result.caveat
    system = [x, y**2 + Rational(str(sympy.sqrt(2).n(40))) * x * y + x]
    point = Rational(1, 3), Rational(2, 3)
    assert_follows(result, system, point, {p: point[0]})


@pytest.mark.parametrize("g", ["y^2 - x^2 + x/3", "y^2 + x", "x*y + s"])
def test_sympy_reads_and_evaluates_the_json(g):
    """Tricomi's function, Bessel's, and an integral whose variable must avoid a name."""
    system, s, time = system_of("x", g), sympy.Symbol("s"), Rational(1, 4)
    formula = read(solve(system, [x, y], at=POINTS[0]).to_json()["solution"]["y"])
    expected = integrate([rate.subs(s, 2) for rate in system], POINTS[0], time)[1][1]
    assert abs(sympy.N(formula.xreplace({t: time, s: 2}), 12) - expected) < 1e-10


def test_the_check_refuses_a_wrong_solution(monkeypatch):
    found = []
    monkeypatch.setattr(riccati, "check", found.append)
    solve("x' = x; y' = y^2 - x^2 + x/3 - 1/9")
    monkeypatch.undo()
    (right,) = found
    riccati.check(right)
    chart, (first, second) = right.chart, right.basis.functions
    for change in (
        {"offset": right.offset + 1},
        {"basis": replace(right.basis, functions=(first, replace(second, power=-second.power)))},
        {"chart": replace(chart, start=chart.start + 1)},
        {"equation": replace(right.equation, base=right.equation.base * 2)},
    ):
        with pytest.raises(CheckFailed):
            riccati.check(replace(right, **change))


def test_the_state_and_arrays_come_from_the_closed_form(monkeypatch):
    monkeypatch.undo()
    system, point = system_of("x*(x + y + 10/3)", "-y*(x + y + 7/3)"), POINTS[0]
    result = solve(system, [x, y], at=point, time="1/5")
    expected = integrate(system, point, Rational(1, 5))[1]
    assert not result.state.numerical
    assert all(close(read(a), b) for a, b in zip(result.state.values, expected, strict=True))
    assert result.evaluate(0.2).tolist() == pytest.approx(list(map(float, expected)), rel=1e-14)


@pytest.mark.parametrize("name", ["Integral", "besselj"])
def test_a_variable_named_as_a_special_function_is_read_and_never_confused_with_it(name):
    assert solve(f"{name}' = -{name}").solution
    assert solve("x' = x; y' = y^2 + x - 1/9", degree=1).solution
    assert solve(f"{name}' = {name}; y' = y^2 + {name} - 1/9", degree=1).solution is None


def test_values_that_make_gauss_s_function_degenerate_are_evaluated():
    """c − a − b is then −4, which balls around irrational parameters cannot show."""
    result = solve("x' = x^2 - x; y' = x + a + b*x*y + y^2", degree=1)
    state = result.evaluate([-0.2], at=(-2, -1), values={"a": 2, "b": -3})
    assert state[1, 0] == pytest.approx(-0.0836975, abs=1e-7)
