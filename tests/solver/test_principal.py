"""Principal eigenfunctions, and the amplitude and phase of limit cycles."""

import random

import numpy as np
import pytest
import sympy
from sympy import I, Rational, exp, log, sqrt

from eigenvariety import CheckFailed, solve
from eigenvariety.arithmetic.fields import Field

x, y, N, K, r, s, m, w, b = sympy.symbols("x y N K r s m w b")
SHEARED = "x' = m*x - w*y - (x - b*y)*(x^2 + y^2); y' = w*x + m*y - (b*x + y)*(x^2 + y^2)"


def is_small(value):
    return abs(complex(sympy.N(value, 30))) < 1e-20


def check_pair(result, pair, point, numbers):
    slopes = [pair.eigenfunction.diff(v) for v in result.variables]
    rate = sum(f * slope for f, slope in zip(result.system, slopes, strict=True))
    residual = rate - pair.eigenvalue * pair.eigenfunction
    assert is_small(residual.xreplace(point).xreplace(numbers))
    return slopes


def checked(result):
    """The number of principal eigenfunctions at each equilibrium, after a check of each."""
    numbers = {p: Rational(2 * k + 3, k + 2) for k, p in enumerate(result.parameters)}
    for equilibrium in result.equilibria:
        at = dict(zip(result.variables, equilibrium.point, strict=True))
        near = {v: value + Rational(1, 90 + k) for k, (v, value) in enumerate(at.items())}
        jacobian = sympy.Matrix(result.system).jacobian(result.variables)
        numeric = np.array(jacobian.xreplace(at).xreplace(numbers).evalf(), dtype=complex)
        values = [complex(value.xreplace(numbers)) for value in equilibrium.eigenvalues]
        np.testing.assert_allclose(np.poly(values), np.poly(numeric), atol=1e-9)
        gradients = []
        for pair in equilibrium.principal:
            slopes = check_pair(result, pair, near, numbers)
            assert is_small(pair.eigenfunction.xreplace(at).xreplace(numbers))
            gradients.append([complex(slope.xreplace(at).xreplace(numbers)) for slope in slopes])
            assert np.isclose(gradients[-1], 1).any()
        assert not gradients or np.linalg.matrix_rank(gradients) == len(gradients)
    assert not result.failures
    return [len(equilibrium.principal) for equilibrium in result.equilibria]


def test_the_sinks_share_their_eigenfunctions():
    result = solve("x' = x - x*y; y' = -y + x^2 - 2*y^2", degree=2)
    assert checked(result) == [2, 2, 2, 2]
    sink = result.equilibria[-1]
    assert (sink.point, sink.eigenvalues) == ((sqrt(3), 1), (-2, -3))
    wanted = [(x**2 - 2 * y - 1) / x**2, (x**2 - 3 * y) / x**2]
    for pair, function in zip(sink.principal, wanted, strict=True):
        assert sympy.cancel(pair.eigenfunction / function).is_Rational


def test_an_exponential_factor_is_a_unit():
    result = solve("x' = -x; y' = -2*y + x*y")
    assert result.equilibria[0].principal == ((-1, x), (-2, y * exp(x)))
    (entry,) = result.to_json()["equilibria"]
    assert entry["eigenvalues"] == ["-1", "-2"]
    assert entry["principal"][1] == {"eigenvalue": "-2", "eigenfunction": "y*exp(x)"}


@pytest.mark.parametrize(
    ("system", "degree", "counts"),
    [
        ("N' = r*N*(1 - N/K)", 1, [1, 1]),
        ("x' = x - x^3", 1, [1, 1, 1]),
        ("x' = a - x^2; y' = b - y^2", 1, [2, 2, 2, 2]),
        ("x' = sqrt(2)*x*(1 - x); y' = -y*(1 + x)", 1, [2, 2]),
        ("x' = -x; y' = -2*y", 2, [2]),  # y + c*x^2 adds no gradient
        ("x' = x; y' = x + y", 1, [1]),  # exp(y/x) has a pole
        ("x' = x*(2 - y); y' = y*(x - 1)", 1, [0, 0]),
        ("x' = 10*(y - x); y' = 28*x - y - x*z; z' = x*y - 8/3*z", 1, [0, 0, 0]),
        ("x' = y; y' = x^3 - x - 1 - y", 1, [0]),
        (SHEARED, 2, [2]),
        ("s' = -V*s/(K + s)", 1, [1]),
        ("N' = -r*N*log(N/K)", 1, [1]),
        ("N' = r*N*log(K/N)", 1, [1]),
        ("x' = sin(x)", 1, [1, 1]),
        ("x' = (1 - x^2)/(2 + x^2)", 1, [1, 1]),
    ],
)
def test_each_is_an_eigenfunction_with_a_simple_gradient(system, degree, counts):
    assert checked(solve(system, degree=degree)) == counts


def test_those_of_models():
    ((value, function),) = solve("s' = -s/(K + s)").equilibria[0].principal
    assert (value, function) == (-1 / K, s * exp(s / K))
    ((value, function),) = solve("N' = -r*N*log(N/K)").equilibria[0].principal
    assert value == -r
    assert sympy.expand_log(function - K * log(N / K), force=True).expand() == 0


@pytest.mark.parametrize("seed", range(4))
def test_planted_under_a_change_of_variables(seed):
    rng = random.Random(seed)
    a, c, k = (rng.choice([-3, -2, 2, 3]) for _ in range(3))
    v = y + k * x**2 + c * x
    f, g = a * x * (1 - x), (c + Rational(1, 2)) * v + 3 * x * v
    result = solve([f, sympy.expand(g - v.diff(x) * f)], [x, y], degree=2)
    assert checked(result) == [2, 2]


def test_a_point_whose_field_is_too_large_keeps_its_other_facts(monkeypatch):
    monkeypatch.setattr("eigenvariety.solver.output.principal.MAX_FIELD_DEGREE", 1)
    result = solve("x' = 2*x - x^3")
    assert checked(result) == [0, 1, 0]
    assert "principal" in result.left_out
    assert not result.stopped


def test_the_check_of_the_exponents_can_fail(monkeypatch):
    from eigenvariety.arithmetic.fields import Fraction
    from eigenvariety.solver.equilibria.principal import cancelling

    field = Field(["x"])
    cofactor = Fraction(field, field.variable("x"))
    assert cancelling(cofactor * 2, [cofactor]) == [-2]
    monkeypatch.setattr(field, "dependencies", lambda _: [[field.one, field.one]])
    with pytest.raises(CheckFailed):
        cancelling(cofactor * 2, [cofactor])


def test_stuart_landau_with_shear():
    result = solve(SHEARED, degree=2)
    ((curve, amplitude, phase),) = result.limit_cycles
    assert curve == x**2 + y**2 - m
    assert amplitude == (-2 * m, curve / (x**2 + y**2))
    assert sympy.expand(phase.eigenvalue**2 - (I * (w - b * m)) ** 2) == 0
    check_pair(result, phase, {x: -1, y: Rational(1, 3)}, {m: 2, w: 3, b: 5})
    assert set(result.to_json()["limit_cycles"][0]) == {"curve", "amplitude", "phase"}


@pytest.mark.parametrize(
    ("system", "degree", "points"),
    [
        (
            "x' = -y + x*(1 - x^2 - y^2)*(4 - x^2 - y^2);"
            "y' = x + y*(1 - x^2 - y^2)*(4 - x^2 - y^2)",
            2,
            [(1, 0), (2, 0)],
        ),
        (
            "x' = x - (y + x^2) - x*(x^2 + (y + x^2)^2);"
            "y' = x + (y + x^2)*(1 - x^2 - (y + x^2)^2)"
            "- 2*x*(x - (y + x^2) - x*(x^2 + (y + x^2)^2))",
            4,
            [(1, -1)],
        ),
    ],
)
def test_the_amplitude_is_real_and_the_phase_turns_forward(system, degree, points):
    cycles = solve(system, degree=degree).limit_cycles
    for (_, amplitude, phase), (u, v) in zip(cycles, points, strict=True):
        assert amplitude(u, v) == 0
        assert amplitude(u - 0.01, v) * amplitude(u + 0.01, v) < 0
        assert phase.eigenvalue == I
        assert abs(phase(u, v)) == pytest.approx(1)


@pytest.mark.parametrize(
    "system",
    [
        "x' = -y; y' = x",  # closed orbits, but no limit cycle
        "x' = -y + x*(1 + x^2 + y^2); y' = x + y*(1 + x^2 + y^2)",  # no real point
        "x' = x*(1 - x^2 - y^2); y' = y*(1 - x^2 - y^2)",  # all at rest
        "x' = y + x*(1 - x^2 + y^2); y' = x + y*(1 - x^2 + y^2)",  # a hyperbola
        "x' = x*(1 - x^2 - y^2) - y^2; y' = y*(1 - x^2 - y^2) + x*y",  # equilibria on the circle
    ],
)
def test_other_curves_are_no_limit_cycles(system):
    assert solve(system, degree=2).limit_cycles == ()
