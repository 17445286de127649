"""Eigenfunctions, first integrals and solutions on numpy arrays."""

import pickle
import warnings

import numpy as np
import pytest
import sympy

from eigenvariety import InputError, load_study, solve
from eigenvariety.solver.output.grids import on_arrays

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
        ("x' = -r*x*log(x); y' = -y", {"r": "sqrt(2)/3"}),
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


def no_single_points(monkeypatch):
    monkeypatch.setattr("eigenvariety.solver.output.arrays._from_one_point", None)
    monkeypatch.setattr("eigenvariety.solver.output.ensembles.BLOCK", 512)


@pytest.mark.parametrize(
    ("system", "exact", "end"),
    [
        ("x' = -sqrt(x)", lambda x, t: (x**0.5 - t / 2) ** 2, lambda x: 2 * x**0.5),
        ("x' = sqrt(1 - x^2)", lambda x, t: np.sin(np.arcsin(x) + t), np.arccos),  # It touches 1.
        ("x' = 1 + x^2", lambda x, t: np.tan(np.arctan(x) + t), lambda x: np.arctan(1 / x)),
        (
            "x' = tan(x)",
            lambda x, t: np.arcsin(np.sin(x) * np.exp(t)),
            lambda x: -np.log(np.sin(x)),
        ),
        ("x' = x*(1 - x)", lambda x, t: x / (x + (1 - x) * np.exp(-t)), lambda x: np.inf),
    ],
)
@pytest.mark.parametrize("has_formula", [True, False])
def test_each_of_many_solutions_ends_at_its_own_time(system, exact, end, has_formula, monkeypatch):
    no_single_points(monkeypatch)
    if not has_formula:
        monkeypatch.setattr("eigenvariety.solver.output.ensembles.watch_of", lambda *_: None)
    starts, times = np.linspace(0.01, 0.99, 300)[:, None], np.array([7, 0.4, 1.1, 750])
    with np.errstate(all="ignore"):
        wanted = np.where(times < end(starts), exact(starts, times), np.nan)
    found = solve(system).evaluate(times, at=starts)[:, 0]
    np.testing.assert_allclose(found, wanted, rtol=1e-8, atol=1e-13)


def test_a_formula_that_turns_complex_at_many_points(monkeypatch):
    no_single_points(monkeypatch)
    monkeypatch.setattr("eigenvariety.solver.output.ensembles.follow", None)
    rate, times = np.linspace(0.1, 3, 300)[:, None], np.array([0.3, 1, 4])
    found = solve("x' = y; y' = 2*x*y").evaluate(times, at=np.hstack([0 * rate, rate**2]))
    wanted = np.where(rate * times < np.pi / 2, rate * np.tan(rate * times), np.nan)
    np.testing.assert_allclose(found[:, 0], wanted)


def test_two_poles_between_the_times_and_a_near_miss():
    found = solve("x' = x^2 - y^2; y' = 2*x*y").evaluate(3, at=[[1, 0], [1, 1e-3]])
    z = 1 / (1 / (1 + 1e-3j) - 3)
    np.testing.assert_allclose(found, [[np.nan, np.nan], [z.real, z.imag]])


def test_points_that_are_singular_stiff_or_not_real(monkeypatch):
    result = solve("x' = 1 - sqrt(k)*sqrt(x)")
    found = result.evaluate([0, 1], at=[[-1], [0], [1]], values={"k": 1})
    np.testing.assert_equal(found[:, 0], [[np.nan] * 2, [np.nan] * 2, [1, 1]])
    with pytest.raises(InputError, match="not real"):
        result.evaluate(1, at=[[1]], values={"k": -1})
    monkeypatch.setattr("eigenvariety.solver.numerics.extrapolation.FREE_STEPS", 0)
    monkeypatch.setattr("eigenvariety.solver.numerics.extrapolation.MAX_STEPS", 0)
    alone = result.evaluate(2, at=[3], values={"k": 1})
    np.testing.assert_equal(result.evaluate(2, at=[[3]], values={"k": 1}), [alone])


def test_large_grids_are_taken_in_blocks(monkeypatch):
    monkeypatch.setattr("eigenvariety.solver.output.grids.BLOCK", 12)
    x, y = sympy.symbols("x y")
    function = (x**7 - y) / sympy.sqrt(x + y**2) ** 3 - x**-2 + sympy.I * y**3 - y / x**5
    wanted = sympy.lambdify([x, y], function)(X, Y)
    for arrays in ((X, Y), (X[0], Y[:, :1]), (X[:1], Y)):
        (found,) = on_arrays([function], dict(zip((x, y), arrays, strict=True)), {})
        np.testing.assert_allclose(found, wanted)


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
