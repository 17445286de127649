"""Principal eigenfunctions, and the amplitude and phase of limit cycles."""

import random

import numpy as np
import pytest
import sympy
from flint import arb
from sympy import I, Rational, exp, log, sqrt

from eigenvariety import CheckFailed, solve
from eigenvariety.arithmetic.fields import Field
from eigenvariety.odes.lifting.model import Model
from eigenvariety.solver.answer import Equilibrium
from eigenvariety.solver.equilibria.ovals import ovals
from eigenvariety.solver.models.cycles import _cycles
from eigenvariety.solver.models.equilibria import refined
from eigenvariety.solver.models.forms import LogSum
from eigenvariety.solver.models.principal import Logarithm

x, y, N, K, r, s, m, w, b = sympy.symbols("x y N K r s m w b")
SHEARED = "x' = m*x - w*y - (x - b*y)*(x^2 + y^2); y' = w*x + m*y - (b*x + y)*(x^2 + y^2)"

SATURATED = "x' = x*(1 - x^2 - y^2)/(1 + x^2 + y^2) - y; y' = y*(1 - x^2 - y^2)/(1 + x^2 + y^2) + x"
RADIUS = sqrt(x**2 + y**2)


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
        ("x' = 1/2 - sin(x)", 1, [1, 1]),
        ("x' = -sin(x); y' = -3*y + y*(1 - cos(x))", 1, [2, 2]),  # sin and 1 - cos vanish together
        ("x' = cos(x); y' = -y*(2 + sin(x))", 2, [2, 2]),
        ("x' = -x*sqrt(1 + x^2); y' = y*(sqrt(1 + x^2) - 3)", 2, [2]),
        ("x' = (-x - y)/(1 + x^2 + y^2); y' = (x - y)/(1 + x^2 + y^2)", 2, [2]),  # a focus
        (SATURATED, 2, [2]),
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


def test_a_models_eigenvalues_are_decimals_where_square_roots_do_not_give_them():
    (rest,) = solve("x' = y; y' = z; z' = 1 - exp(x) - y - 3*z").equilibria
    assert len(rest.eigenvalues) == 3
    assert all(abs(sympy.expand(v**3 + 3 * v**2 + v + 1)) < 1e-17 for v in rest.eigenvalues)
    (rest,) = solve("x' = -tanh(x); y' = -2*y").equilibria
    assert [pair.eigenvalue for pair in rest.principal] == list(rest.eigenvalues) == [-1, -2]


def test_factors_that_vanish_together_are_cancelled():
    result = solve("x' = -sin(x); y' = -3*y + y*(1 - cos(x))", degree=1)
    wanted = (-1, 2 * sympy.tan(x / 2)), (-3, 2 * y / (1 + sympy.cos(x)))
    assert set(result.equilibria[0].principal) == set(wanted)


def test_a_rational_eigenfunction_within_a_first_integral_is_listed():
    result = solve("x' = -a*x/(1 + y) + (1 - a)*x*y/(1 + y); y' = -y")
    assert result.independent == len(result.eigenpairs) == 2
    for pair in result.eigenpairs:
        check_pair(result, pair, {x: 2, y: 3}, dict.fromkeys(result.parameters, 5))
    assert solve("x' = -x/(1 + y); y' = -y").eigenpairs == ((-1, y), (-1, x * (y + 1)))
    assert solve("x' = -x; y' = -y; z' = sin(z)", degree=1).independent == 2


def test_a_model_has_a_centre_where_an_integral_or_a_factor_is_regular():
    model = Model((x, y), (y, -sympy.sin(x)), s)
    rest = Equilibrium((sympy.S.Zero,) * 2, ("0", "0"), "non-hyperbolic point", "undecided")

    def kind(functions, factor=None, eigenvalues=(I, -I)):
        logarithms = [Logarithm.of(function, sympy.S.Zero) for function in functions]
        return refined(model, rest.with_eigenvalues(eigenvalues), logarithms, factor, abs).kind

    energy, one = LogSum((), y**2 / 2 - sympy.cos(x)), sympy.S.One
    assert kind([energy]) == kind([], one) == "centre"
    assert kind([energy], one, (one * 0, one * 0)) == "non-hyperbolic point"
    spirals = LogSum(((one, x + I * y), (I, x - I * y))), LogSum((), sympy.atan(y / x))
    assert kind(spirals, 1 / (x**2 + y**2)) == kind([], x**2 + y**2) == "centre or weak focus"
    assert solve("x'' = -sin(x)", degree=1).equilibria[0][2:] == ("centre", "neutral")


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
    assert sympy.expand(phase.eigenvalue - I * (w - b * m)) == 0
    assert phase.eigenfunction.has(x + I * y)
    assert result.equilibria[0].principal[0].eigenfunction.has(x + I * y, x - I * y)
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
        "x' = -y*(2 + x) + x*y*(1 - x^2 - y^2); y' = x*(2 + x)",  # reversible, so not isolated
        "x' = (x - y)*(1 - sqrt(x^2 + y^2)); y' = (x + y)*(1 - sqrt(x^2 + y^2))",  # all at rest
        "x' = x*(1 + sqrt(x^2 + y^2)) - y; y' = y*(1 + sqrt(x^2 + y^2)) + x",  # the other branch
    ],
)
def test_other_curves_are_no_limit_cycles(system):
    assert solve(system, degree=2).limit_cycles == ()


@pytest.mark.parametrize(
    ("system", "degree"),
    [
        ("x' = y; y' = -x + y*(sqrt(2) - x^2 - y^2)", 2),
        ("x' = 2*y; y' = 1 - 3*x^2 + y*(y^2 + x^3 - x)", 3),  # It repels, and has another branch.
        # Filiptsov's quartic, which holds equilibria apart from its oval
        ("x' = 6.6*x + 2*y - 12.6*x^2 + 12*x*y; y' = 16.5*y + 0.33*x^2 - 19*x*y + 16*y^2", 4),
    ],
)
@pytest.mark.sweep
def test_an_oval_without_an_amplitude_is_isolated_numerically(system, degree):
    result = solve(system, degree=degree)
    assert result.limit_cycles == ((result.invariants[0].polynomial, None, None),)
    assert result.to_json()["limit_cycles"][0]["amplitude"] is None
    assert "numerical integration" in result.text()
    assert "numerically" in result.latex()


@pytest.mark.parametrize(
    ("curve", "avoided", "count"),
    [
        (lambda x, y: y**2 + x**3 - x, [], 1),
        (lambda x, y: y**2 + x**3 - x, [(-1, 0), (5, 5)], 1),
        (lambda x, y: y**2 + x**3 - x, [(1, 0)], 0),
        (lambda x, y: x**2 + y**2 - 25, [(3, -4)], 0),
        (lambda x, y: y**2 + x**3 - x**2, [], 0),  # a loop through a node
        (lambda x, y: (x**2 + y**2) * (1 - x**2 - y**2) + x**5 / 100, [], 1),  # about a lone point
        (lambda x, y: (x**2 - 1) ** 2 * 4 + (y**2 - 1) ** 2 * 4 - 1, [], 4),
        (lambda x, y: x * y - 1, [], 0),
    ],
)
def test_the_ovals_of_a_curve(curve, avoided, count):
    field = Field(["x", "y"])
    poly = curve(*map(field.variable, "xy"))
    found = ovals(field, poly, [tuple(map(arb, point)) for point in avoided])
    assert len(found) == count
    assert all(abs(curve(*point)) < 1e-12 for point in found)


@pytest.mark.parametrize(
    ("growth", "turn", "curve", "rates"),
    [
        (1 - RADIUS, 1, RADIUS - 1, (-1, I)),
        (1 - RADIUS, -RADIUS, RADIUS - 1, (-1, I)),
        (m - RADIUS, w, RADIUS - m, (-m, I * w)),
        (-log(x**2 + y**2), 2, x**2 + y**2 - 1, (-2, 2 * I)),
        ((1 - RADIUS**2) / (1 + RADIUS**2), 1, x**2 + y**2 - 1, (-1, I)),
    ],
)
@pytest.mark.sweep
def test_the_cycle_of_a_model(growth, turn, curve, rates):
    result = solve([x * growth - y * turn, y * growth + x * turn], [x, y], degree=2)
    ((found, *pairs),) = result.limit_cycles
    assert (found, *(pair.eigenvalue for pair in pairs)) == (curve, *rates)
    for pair in pairs:
        check_pair(result, pair, {x: -1, y: Rational(1, 3)}, {m: 1, w: 3})
    amplitude, phase = (pair(0.6, 0.8, values={"m": 1}) for pair in pairs)
    assert (amplitude, abs(phase)) == pytest.approx((0, 1))
    radii = [np.hypot(*point) for point in result.limit_cycles[0].points]
    assert radii == pytest.approx([] if result.parameters else [1])


def test_a_cycle_of_a_model_misses_its_singular_sets():
    def cycles(line):
        one, model = sympy.S.One, Model((x, y), (-y / line, x / line), s)
        return list(_cycles(model, [Logarithm({x**2 + y**2 - 1: one}, one * 0, -one)], []))

    assert len(cycles(x - 2)) == 1
    assert not cycles(2 * x - 1)
