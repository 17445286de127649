"""A first integral with bounded level sets, and each condition of that proof."""

import pytest

from eigenvariety import solve
from eigenvariety.solver.escape.levels import has_bounded_levels
from eigenvariety.syntax.odes import read_system

REASON = "a first integral with bounded level sets traps the orbit"


@pytest.mark.parametrize(
    ("system", "degree", "point"),
    [
        ("x'' = -x - x^3", 4, (1, 0)),
        ("x'' = x - x^3", 4, (2, 1)),
        ("x' = y*z; y' = -3*x*z; z' = x*y", 1, (1, 2, 3)),
        ("x' = 1000*y*z; y' = -7*x*z; z' = x*y/30", 2, (1, 2, 3)),
        ("x' = y*z; y' = -3*x*z; z' = x*y; w' = 0", 2, (1, 2, 3, 4)),
    ],
)
def test_the_orbit_is_trapped(system, degree, point):
    escapes = solve(system, degree=degree, at=point).escape.values()
    assert [(escape.status, escape.reason) for escape in escapes] == [("never", REASON)] * 2


def is_bounded(*functions, system="x' = 0; y' = 0; z' = 0"):
    read = read_system(system).in_field()
    return has_bounded_levels(read, [function(*read.coordinates) for function in functions])


@pytest.mark.parametrize(
    "function",
    [
        lambda x, y, z: -(x**2) - y**2 - z**2 + x * y + 9 * z,
        lambda x, y, z: x**4 + y**2 + z**6 + x**2 * y - 5 * x**3,
        lambda x, y, z: x**4 - x**2 * y**2 + y**4 + z**2,
    ],
)
def test_bounded_level_sets(function):
    assert is_bounded(function)


@pytest.mark.parametrize(
    "function",
    [
        pytest.param(lambda x, y, z: x**2 + y**2, id="a variable is missing"),
        pytest.param(lambda x, y, z: x**2 + y**2 + z**2 + x * y * z, id="a term is too heavy"),
        pytest.param(lambda x, y, z: x**2 + y**2 + z**3, id="an odd power"),
        pytest.param(lambda x, y, z: x**2 + y**2 - z**2, id="a negative square"),
        pytest.param(lambda x, y, z: x**4 + y**4 + z**2 + 9 * x**3 * y, id="outside the matrix"),
        pytest.param(lambda x, y, z: x**2 + y**2 + z**2 + 3 * x * y, id="indefinite"),
        pytest.param(lambda x, y, z: (x + y) ** 2 + z**2, id="semidefinite"),
        pytest.param(
            lambda x, y, z: x**2 + y**2 + z**2 + 4 * (x * y + y * z + x * z),
            id="indefinite with a positive determinant",
        ),
    ],
)
def test_unbounded_level_sets(function):
    assert not is_bounded(function)


def test_the_function_must_be_conserved():
    assert not is_bounded(lambda x, y: x**2 + y**2, system="x' = x^2; y' = 0")


def test_the_coefficients_may_be_any_real_numbers():
    for number, status in (("sqrt(2)", "never"), ("pi", "never"), ("(1 - sqrt(2))", "finite")):
        result = solve(f"x'' = -x - {number}*x^3", degree=4, at=(3, 0))
        assert result.escape["forward"].status == status


def test_a_combination_may_be_bounded_where_no_integral_is():
    assert is_bounded(lambda x, y, z: x**2 - 50 * y**2, lambda x, y, z: z**2 + y**2 / 7)
    assert not is_bounded(lambda x, y, z: x**2 - y**2, lambda x, y, z: z**2 - y**2)


def test_orbits_on_unbounded_levels_are_not_called_trapped():
    assert solve("x'' = x + x^3", degree=4, at=(1, 0)).escape["forward"].status == "finite"
    top = solve("x' = y*z; y' = x*z; z' = x*y", degree=2, at=(1, 2, 3))
    assert top.escape["forward"].status != "never"


def test_undecided_does_not_read_as_a_blow_up():
    escape = solve("x'' = -x - x^3", at=(1, 0)).escape["forward"]
    assert escape.status == "undecided"
    assert escape.reason.endswith("and had not escaped")
