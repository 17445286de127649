"""Integrals in closed forms are enclosed rigorously."""

import math

import pytest
import sympy
from flint import fmpq
from sympy import Integral, atan, exp, log, sqrt

from eigenvariety.solver.output.values import Evaluator, floats

t, s, r, a = sympy.symbols("t s r a")


@pytest.mark.parametrize(
    ("integral", "value"),
    [
        (Integral(exp(-(s**2)), (s, 0, t)), sqrt(sympy.pi) * sympy.erf(t) / 2),
        (Integral(exp(a * (t - s)), (s, 0, t)), (exp(a * t) - 1) / a),
        (Integral(sqrt(s), (s, 1, exp(t))), 2 * (exp(3 * t / 2) - 1) / 3),
        (Integral(log(s), (s, 1, exp(t))), exp(t) * (t - 1) + 1),
        (Integral(atan(s), (s, 0, t)), t * atan(t) - log(1 + t**2) / 2),
        (Integral(abs(s - 1), (s, 0, t)), ((t - 1) * abs(t - 1) + 1) / 2),
        (Integral(s * Integral(exp(r), (r, 0, s)), (s, 0, t)), (t - 1) * exp(t) + 1 - t**2 / 2),
        (Integral(exp(t), (t, 0, t)), exp(t) - 1),
    ],
)
def test_an_integral_has_its_value_in_both_directions(integral, value):
    evaluator = Evaluator([integral, value], t, {a: fmpq(1, 3)})
    for time in (fmpq(7, 3), fmpq(-2)):
        found, expected = evaluator.at(time, 70)
        assert found.overlaps(expected)


def test_an_integral_through_a_pole_has_no_value():
    evaluator = Evaluator([Integral(1 / (1 - s) ** 2, (s, 0, t))], t, {})
    (start,), (before,), (after,) = floats(evaluator, [0.0, 0.5, 2.0], 1)
    assert (start, before) == (0, 1)
    assert math.isnan(after)
