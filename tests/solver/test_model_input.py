"""Models as people type them, and as sympy's ``dsolve`` takes them."""

from random import Random

import pytest
import sympy
from sympy import Derivative, Function, Rational, atan, exp, log, sin, sqrt, symbols

from eigenvariety import InputError, solve
from eigenvariety.solver.arguments import read_statement
from solver.test_models import assert_found

b, t, x, y = symbols("b t x y")
f, g = Function("f"), Function("g")


@pytest.mark.parametrize(
    ("text", "rates"),
    [
        ("x' = log10(x)", [log(x, 10)]),
        ("x' = log10(x + 1)^2", [log(x + 1, 10) ** 2]),
        ("x' = 1/log2(x)", [1 / log(x, 2)]),
        ("x' = x*log10(2)", [x * log(2, 10)]),
        (r"x' = \log_{10}(x)", [log(x, 10)]),
        ("x' = log(log(x, 2), b)", [log(log(x, 2), b)]),
        ("x' = acot(x)", [atan(1 / x)]),
        ("dy/dx = t*y + x", [t * y + x]),
        ("diff(y(x), x) - E**x + S(1)/2", [exp(x) - Rational(1, 2)]),
        ("[x(t).diff(t) - t*y(t), y(t).diff(t) + x(t)]", [t * y, -x]),
    ],
)
def test_spellings(text, rates):
    assert list(read_statement(text).model.rates) == rates


def test_a_name_like_a_logarithm_is_still_a_parameter():
    assert read_statement("x' = log10*x").parameters == ("log10",)
    assert read_statement("x' = log2(x + 1)", parameters=["log2"]).model is None


@pytest.mark.parametrize("system", ["dy/dx = t*y", f(x).diff(x) - t * f(x)])
def test_t_is_a_parameter_where_it_is_not_the_time(system):
    result = solve(system, at=1)
    assert (result.parameters, *result.solution.values()) == ((t,), exp(t * x))


def test_quotients_that_cancel_give_a_polynomial_system():
    result = solve("y' = y/(1 + y)^-1")
    assert (result.system, result.complete_through_degree) == ((y**2 + y,), 1)


def test_the_derivative_of_a_product():
    assert read_statement(Derivative(x * f(x), x) - 1).model.rates == ((1 - symbols("f")) / x,)


@pytest.mark.parametrize(
    ("rate", "message"),
    [(abs(f(x)), r"Abs\(f"), (g(x), r"g\(x\), an unknown function"), (f(x - 1), "1\\), a delay")],
)
def test_what_cannot_be_lifted_is_named(rate, message):
    with pytest.raises(InputError, match=message):
        solve(f(x).diff(x) - rate)


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(8))
def test_planted_eigenfunctions_under_a_change_of_variables(seed):
    """u' = a·u and v' = b·v, where u and v are random functions of sheared coordinates."""
    random = Random(seed)
    a, b, k, m = (Rational(random.randint(1, 5), random.randint(1, 2)) for _ in range(4))
    p = x + random.randint(0, 2) * y
    u = random.choice([p * exp(k * p), log(p) + k, sqrt(p) + k, p / (p + k), exp(p) + k])
    v = y + m * random.choice([p, p**2, 1 / p, sin(p)])
    rates = sympy.Matrix([u, v]).jacobian([x, y]).adjugate() * sympy.Matrix([a * u, b * v])
    scale = sympy.Matrix([u, v]).jacobian([x, y]).det()
    result = solve([sympy.cancel(rate / scale) for rate in rates], [x, y], degree=3)
    assert_found(result, [u * exp(-a * t), v * exp(-b * t)])
