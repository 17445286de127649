"""Sets of equilibria that have fewer real points than complex ones."""

import pytest
from sympy import sqrt, symbols

from eigenvariety import solve
from eigenvariety.algebra import Ideal
from eigenvariety.solver.equilibria import real_sets
from eigenvariety.solver.equilibria.finder import Equilibria
from eigenvariety.syntax.odes import read_system

x, y, z = symbols("x y z")


def found(*rates):
    result = solve(list(rates))
    points = [(rest.point, rest.stability) for rest in result.equilibria]
    return points, [*((c,) for c in result.equilibrium_curves), *result.equilibrium_sets]


@pytest.mark.parametrize(
    ("rates", "stability"),
    [
        ((-x, -y), "stable"),
        ((x, y), "unstable"),
        ((x, -y), "unstable"),
        ((-y, x), "neutral"),
        ((-(x**3), -y), "stable"),
    ],
)
def test_a_positive_factor_keeps_the_stability(rates, stability):
    assert found(*((x**2 + y**2) * rate for rate in rates)) == ([((0, 0), stability)], [])


def test_orbits_pass_a_point_at_which_only_the_factor_vanishes():
    factor = (x - 1) ** 2 + y**2
    assert found(-x * factor, -y * factor) == ([((0, 0), "stable"), ((1, 0), "unstable")], [])


def test_irrational_points_and_a_repeated_factor():
    factor = ((x**2 - 2) ** 2 + y**2) ** 2
    points = [((-sqrt(2), 0), "unstable"), ((sqrt(2), 0), "stable")]
    assert found((2 - x**2) * factor, -y * factor) == (points, [])


def test_a_set_without_real_points_is_dropped():
    assert found(x**2 + y**2 + 1, 0 * x) == ([], [])


@pytest.mark.parametrize(
    "curve",
    [x**2 + y**2 - 1, y**2 - x**3, 100 * (x - 9) ** 2 + 100 * (y - 9) ** 2 - 1],
)
def test_a_real_curve_stays(curve):
    points, ((equation,),) = found(curve, curve)
    assert not points
    assert (equation / curve).cancel().is_number


def test_a_point_on_a_real_curve_is_not_isolated():
    assert found(x * (x**2 + y**2), 0 * x) == ([], [(x,)])


def test_infinitely_many_nearest_points_prove_nothing(monkeypatch):
    circle = Ideal(["(x - 9)^2 + (y - 9)^2 - 1"], ["x", "y"])
    monkeypatch.setattr(real_sets, "_nearest", lambda prime, *_: prime)
    has_real_zero = Equilibria(read_system("x' = x; y' = y"))._has_real_point
    assert list(real_sets.real_parts(circle, has_real_zero)) == [circle]


def test_three_variables():
    square = x**2 + y**2 + z**2
    assert found(-x * square, -y * square, -z * square) == ([((0, 0, 0), "stable")], [])
    assert found(x**2 + y**2, 0 * x, z) == ([((0, 0, 0), "unstable")], [])
    points, (axis,) = found(x**2 + y**2, 0 * x, 0 * x)
    assert (points, set(axis)) == ([], {x, y})
