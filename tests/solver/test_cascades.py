"""Triangular systems whose steps are driven through roots, and values at and past poles."""

import random

import numpy as np
import pytest
import sympy
from sympy import Rational, exp, sqrt

from eigenvariety import CheckFailed, solve
from eigenvariety.solver.closed_forms import triangular

x, y, z, t, x0, y0 = sympy.symbols("x y z t x0 y0")
DRIVEN_BY_A_ROOT = "x' = x^3 - x; y' = (2*x^2-1)*y"


def test_a_step_that_the_square_of_a_root_drives():
    solution, d = solve(DRIVEN_BY_A_ROOT).solution, 1 - x0**2 + x0**2 * exp(-2 * t)
    assert sympy.simplify(solution[x] - x0 * exp(-t) / sqrt(d)) == 0
    assert sympy.simplify(solution[y] - y0 * exp(-t) / d) == 0


def test_the_check_of_such_a_step_can_fail(monkeypatch):
    def wrong(exponent, right=triangular._integrating_factor):
        rate, above, below = right(exponent)
        return rate + 1, above, below

    monkeypatch.setattr(triangular, "_integrating_factor", wrong)
    with pytest.raises(CheckFailed, match="triangular"):
        solve(DRIVEN_BY_A_ROOT)


def test_a_general_solution_has_no_value_at_or_past_a_pole():
    values = solve("x' = x^2").evaluate([-3, 0.5, 1, 2], at=(1,))
    np.testing.assert_equal(values, [[0.25, 2, np.nan, np.nan]])
    values = solve("x' = a*x^2", at=(1,)).evaluate([-1, -0.5, 0.5], values={"a": -2})
    np.testing.assert_equal(values, [[np.nan, np.nan, 0.5]])


def test_a_pole_is_no_number_even_if_the_escape_is_unknown(monkeypatch):
    monkeypatch.setattr("eigenvariety.solver.output.arrays._escapes", lambda *_: {})
    values = solve("x' = x^2; y' = x; z' = 1").evaluate([1], at=(1, 0, 0))
    np.testing.assert_equal(values, [[np.nan], [np.nan], [1]])


def triangular_system(rng):
    def some(*monomials):
        return sum(rng.choice([-2, -1, 0, 1, 2, 4]) * sympy.S(m) for m in monomials)

    m = rng.choice([1, 2, 2, 2, 3])
    leading = rng.choice([-1, 1, 2])
    rates = [leading * x ** (m + 1) + some(x)]
    for v, earlier in ((y, x), (z, y))[: rng.choice([1, 1, 2])]:
        growth = some(1) + m * leading * some(x**m)
        term = rng.choice([0, 0, some(1), some(earlier), some(x**m), some(v**2), some(v**3)])
        rates.append(sympy.expand(growth * v + term))
    return rates


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(150))
def test_seeded_triangular_systems(seed, monkeypatch):
    # sympy would take minutes over the nested integrals of the general rule.
    monkeypatch.setattr("eigenvariety.solver.models.polynomial.Rule.outcome", lambda _: None)
    rng = random.Random(seed)
    rates = triangular_system(rng)
    variables = (x, y, z)[: len(rates)]
    point = [Rational(rng.choice([-2, -1, 1, 2, 4]), 7) for _ in rates]
    for at in (None, point):
        result = solve(rates, at=at, time_limit=10)
        if result.solution is None:
            continue
        start = {} if at else dict(zip(result.initial_point, point, strict=True))
        state = [value.xreplace(start) for value in result.solution.values()]
        for value, rate, initial in zip(state, rates, point, strict=True):
            residual = value.diff(t) - rate.xreplace(dict(zip(variables, state, strict=True)))
            assert abs(residual.xreplace({t: Rational(1, 50)}).evalf(30, maxn=40)) < 1e-20
            assert abs((value.xreplace({t: 0}) - initial).evalf(30, maxn=40)) < 1e-20
