"""Eigenfunctions, first integrals and solutions on numpy arrays."""

import pickle
import warnings

import numpy as np
import pytest
import sympy

from eigenvariety import InputError, load_study, solve

X, Y = np.meshgrid(np.linspace(0.1, 2, 5), np.linspace(-1, 1, 4))


def test_a_pair_is_called_and_still_unpacks():
    result = pickle.loads(pickle.dumps(solve("x' = -x; y' = -2*y + x*y")))
    first, second = result.equilibria[0].principal
    np.testing.assert_allclose(second(X, Y), Y * np.exp(X))
    np.testing.assert_equal(first(X[0], Y), X)
    value, function = result.eigenpairs[0]
    assert (value, function) == result.eigenpairs[0]


def test_parameters_time_and_complex_values():
    (integral,) = solve("x' = x*(a - y); y' = y*(x - 1)").integrals
    on_orbit = solve("x' = x*(3/2 - y); y' = y*(x - 1)", at=(1, 2), time=1).state.values
    values = integral([1, float(on_orbit[0])], [2, float(on_orbit[1])], values={"a": 1.5})
    assert values[0] == pytest.approx(values[1])
    pair = solve("x' = a*y; y' = x").eigenpairs[0]
    assert not np.iscomplexobj(pair(X, Y, values={"a": 4}))
    assert pair(X, Y, values={"a": -4}).imag.any()
    (integral,) = solve("y' = y + exp(t^2)").integrals
    assert integral([1, 2], time=0).tolist() == [1, 2]
    with pytest.raises(InputError, match="time="):
        integral(1)


def test_the_callers_functions_and_names_stay_symbols():
    t = sympy.Symbol("t")
    u = sympy.Function("lambda")(t)
    pair = solve([sympy.Eq(u.diff(t), u * (1 - u))]).eigenpairs[0]
    assert pair(3) == pytest.approx(float(pair.eigenfunction.subs(u, 3)))


def test_roots_that_have_only_names_and_the_pairs_of_a_study():
    pair = solve("x' = y; y' = z; z' = a*x + y").eigenpairs[0]
    row = pair(*np.eye(3), values={"a": 5})
    ratios = row @ [[0, 1, 0], [0, 0, 1], [5, 1, 0]] / row
    np.testing.assert_allclose(ratios, ratios[0])
    assert load_study("lorenz")["L1"].eigenpairs[0](3, 0, 1, values={"s": 2}) == 5


@pytest.mark.parametrize(
    ("arguments", "values", "message"),
    [
        ((X,), {"a": 1}, "for each variable: x, y"),
        ((X, Y), None, "give a number for a"),
        ((X, "y"), {"a": 1}, "must be numbers"),
        ((X, [1, 2]), {"a": 1}, "shapes"),
        ((X, Y), {"a": "b"}, "to a number"),
    ],
)
def test_bad_calls(arguments, values, message):
    with pytest.raises(InputError, match=message):
        solve("x' = a*y; y' = x").eigenpairs[0](*arguments, values=values)


@pytest.mark.parametrize(
    ("system", "values"),
    [
        ("x' = x*y; y' = y^2 - x - 1", None),
        ("x' = a*y; y' = x", {"a": -2}),
        ("x' = x^3; y' = 1 + y^2", None),
        ("x' = -r*x*log(x); y' = -y", {"r": 0.3}),
        ("x' = -1/x; y' = 1", None),
        ("x' = sin(x); y' = 1", None),
        ("x' = -2*sqrt(x); y' = 1", None),
        ("x' = y; y' = 2*x*y", None),
    ],
)
def test_many_points_agree_with_each_alone(system, values):
    result, times = solve(system), np.array([0.9, -0.2, 0.1, 0, 1.7])
    points = np.random.default_rng(1).uniform(0.2, 2, (3, 2))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        together = result.evaluate(times, at=points, values=values)
        alone = [result.evaluate(times, at=point, values=values) for point in points]
    np.testing.assert_allclose(together, alone, rtol=1e-9)


def test_too_many_points_beyond_real_floats_get_a_warning(monkeypatch):
    monkeypatch.setattr("eigenvariety.solver.output.arrays.MAX_SINGLE_POINTS", 0)
    with pytest.warns(UserWarning, match="at 1 of the points"):
        values = solve("x' = y; y' = 2*x*y").evaluate(0.1, at=[[0, 1], [0, -1]])
    assert np.isnan(values).tolist() == [[True, True], [False, False]]


def test_a_solution_stays_ended_and_rows_must_fit():
    result = solve("x' = 1 + x^2")
    values = result.evaluate([1, 2, 4, 6.5], at=[[0], [-100]])
    assert np.isnan(values[:, 0]).sum(axis=1).tolist() == [3, 2]
    with pytest.raises(InputError, match="each row"):
        result.evaluate([1], at=np.ones((4, 2)))


def test_a_root_whose_polynomial_is_written_in_a_variable():
    pair = solve("x' = y; y' = z; z' = x + y").eigenpairs[0]
    rate = complex(pair.eigenvalue.eval_approx(15))
    assert pair.eigenfunction.has(sympy.CRootOf)
    assert complex(pair(2, 3, 3)) == pytest.approx(rate * complex(pair(1, 2, 3)))
