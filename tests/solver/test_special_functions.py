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
from eigenvariety.solver.closed_forms.special import planar, riccati
from eigenvariety.solver.closed_forms.special.confluent import ELEMENTARY
from eigenvariety.solver.output.values import Evaluator

from solver.oracle import affine_change, close, evaluate, integrate, read, t, x, x0, y, y0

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
    ("1", "y^2 + x^4", BESSEL),  # Riccati's special equation
    ("x", "x*y^2 + x^3 + 1", None),  # the table has no row for it
    ("x", "x*y^2 + 1", BESSEL),
    ("x", "x*y + 1", QUADRATURE),
    ("1", "x*y + x^2 + 1", QUADRATURE),
    ("1 + x^2", "x*y/3 + y + x^2", QUADRATURE),
    ("x^2", "y + x", QUADRATURE),
    ("x*(x + y + 10/3)", "-y*(x + y + 7/3)", BESSEL),  # C
    ("x*(x + y + 2)", "-y*(x + y + 1)", BESSEL),
    ("x - x*y - 2*y", "x^2 + 2*x + y", BESSEL),  # its lines are complex
]
POINTS = [(Rational(1, 2), Rational(1, 4)), (Rational(-3, 2), Rational(-1, 3))]
MEMBERS = json.loads((Path(__file__).parents[1] / "data" / "members.json").read_text())


def system_of(*rates):
    return [sympy.expand(read(rate)) for rate in rates]


def assert_follows(result, system, point, values=None, horizon=1, with_mpmath=False):
    """The formulas of the JSON, in both directions, up to the horizon or close to an escape."""
    assert not result.failures
    values = {x0: point[0], y0: point[1], **(values or {})}
    names = ["x", "y", *map(str, values)]
    formulas = [read(text, names) for text in result.to_json()["solution"].values()]
    evaluator = Evaluator(formulas, t, {s: fmpq(v.p, v.q) for s, v in values.items()})
    for sign in (1, -1):
        reached = integrate(system, point, sign * horizon, max_steps=30)[0]
        time = Rational(str(sympy.N(reached * 0.8, 3)))
        balls = evaluator.at(fmpq(time.p, time.q), 70)
        for formula, ball, value in zip(formulas, balls, integrate(system, point, time)[1], strict=True):
            assert ball.imag.contains(0)
            assert close(sympy.Float(ball.real.str(30, radius=False), 30), value)
            if with_mpmath:
                assert close(evaluate(formula, {t: time, **values}), value, 15)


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
    for point in POINTS:
        result = solve(system, [x, y], at=point)
        assert_follows(result, system, point, with_mpmath=method != QUADRATURE)
    moved = affine_change(system, random.Random(f + g))
    result = solve(moved, [x, y])
    assert result.method == method
    assert_follows(result, moved, (Rational(2, 7), Rational(-1, 5)))
