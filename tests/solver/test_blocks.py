"""Linear systems with constant coefficients and a forcing."""

import mpmath
import pytest
import sympy
from sympy import I, Integral, Rational, cos, exp, sin, symbols

from eigenvariety import solve

t, x0, v0, F, W, w = symbols("t x0 x_t0 F W w")
sweep = pytest.mark.sweep


@pytest.mark.parametrize(
    ("system", "formula"),
    [
        ("x'' + x = cos(2*t)", (x0 + Rational(1, 3)) * cos(t) + v0 * sin(t) - cos(2 * t) / 3),
        ("x'' + x = cos(t)", x0 * cos(t) + v0 * sin(t) + t * sin(t) / 2),
        ("x'' + 2*x' + x = t*exp(-t)", (x0 + (x0 + v0) * t + t**3 / 6) * exp(-t)),
        (
            "x'' + w^2*x = F*cos(W*t)",
            (x0 + F / (W**2 - w**2)) * cos(w * t)
            + v0 * sin(w * t) / w
            - F * cos(W * t) / (W**2 - w**2),
        ),
    ],
)
def test_textbook_answers(system, formula):
    result = solve(system)
    first, _ = result.solution.values()
    assert sympy.cancel(first - formula) == 0
    assert len(result.first_integrals) == 2
    assert not sympy.Tuple(*result.first_integrals).has(I, Integral)
    assert result.searched_through_degree == 0


@pytest.mark.parametrize(
    ("system", "values", "moment"),
    [
        ("x'' + x' + 2*x = exp(-t)", "", 2),
        ("L*q'' + R*q' + q/C = V*sin(w*t)", "C=1/2 L=1 R=1/3 V=2 w=1", 4),  # Its Δ is imaginary.
        ("u' = -u + sin(t); x'' + x = u", "", 2),
        pytest.param("L*q'' + R*q' + q/C = V*sin(w*t)", "C=2 L=1 R=3 V=2 w=1", 6, marks=sweep),
        pytest.param("x'' + w^2*x = F*cos(W*t + p)", "F=1 W=2 p=1 w=3/7", 20, marks=sweep),
        pytest.param("x'' = -2*x + y + cos(t)^3; y'' = x - 2*y", "", 20, marks=sweep),
        pytest.param("x'' + a*x = cos(sqrt(a)*t)", "a=2", 20, marks=sweep),
        pytest.param("x'' + x'/10 + pi^2*x = t^2*sin(t)*cos(3*t)", "", 12, marks=sweep),
        pytest.param("x'' - x = cosh(t) + 2^t", "", 8, marks=sweep),
        pytest.param("x'' + x = 1/(1 + t^2) + t", "", 12, marks=sweep),
        pytest.param("x'' + x = 1/(2 + cos(t))", "", 12, marks=sweep),
        pytest.param("x'' + 3*x' + 2*x = 1/(1 + exp(t))", "", 12, marks=sweep),
        pytest.param("u' = -u^2; x'' + x = u + t", "", 12, marks=sweep),
        pytest.param("x''' + x' + x = sin(t)", "", 8, marks=sweep),
        pytest.param("x''''' + x' + 3*x = t", "", 4, marks=sweep),
    ],
)
def test_against_an_integrator(system, values, moment):
    """From the general formula, and with its first integrals."""
    result = solve(system, degree=1)
    assert not result.failures
    state = result.variables
    pairs = (pair.split("=") for pair in values.split())
    numbers = {sympy.Symbol(name): Rational(value) for name, value in pairs}
    start = [Rational(k + 1, 3) for k in range(len(state))]
    numbers |= dict(zip(result.initial_point, start, strict=True))
    rates = sympy.lambdify((t, state), [f.subs(numbers) for f in result.system], "mpmath")
    with mpmath.workdps(17):
        wanted = mpmath.odefun(rates, 0, list(map(mpmath.mpf, start)))(moment)

    def value(formula, time, point):
        known = numbers | {t: time} | dict(zip(state, point, strict=True))
        roots = {root: root.eval_approx(20) for root in formula.atoms(sympy.CRootOf)}
        return complex(formula.xreplace(roots).subs(known).evalf())

    found = [value(formula, moment, start) for formula in result.solution.values()]
    assert found == pytest.approx(list(map(float, wanted)), rel=1e-9)
    for function in result.first_integrals:
        assert value(function, moment, wanted) == pytest.approx(value(function, 0, start), abs=1e-6)


def test_a_law_stands_among_the_first_integrals():
    x, y = symbols("x y")
    result = solve("x' = y - x + sin(t); y' = x - y - sin(t)")
    law, other = result.first_integrals
    assert law == x + y
    assert sympy.expand(other - (x - y + (2 * cos(t) - 4 * sin(t)) / 5) * exp(2 * t)) == 0


def test_a_forcing_without_an_antiderivative_leaves_integrals():
    s, result = symbols("s"), solve("x'' + x = 1/(1 + t^2)", at="0,0")
    first, second = (Integral(wave(s) / (s**2 + 1), (s, 0, t)) for wave in (cos, sin))
    assert result.solution[symbols("x")] == sin(t) * first - cos(t) * second


def test_related_constants_are_not_divided_by():
    result = solve("x'' + log(4)*x' + log(2)^2*x = t", degree=1)
    assert not result.failures


def test_a_start_in_the_callers_symbols():
    a, b, x = symbols("a b x")
    assert solve("x'' + x = t", at="a,b").solution[x] == a * cos(t) + (b - 1) * sin(t) + t
    assert solve("x' = cos(t)", at="a").solution[x] == a + sin(t)
