"""The one reader of ODEs: each spelling gives the same system, and each doubt a message."""

import re

import pytest

from eigenvariety import InputError
from eigenvariety.syntax.odes import read_system


@pytest.mark.parametrize(
    "text",
    [
        "u' = u*v; v' = -v^2",
        "du/dt = u v, dv/dt = -v**2",
        "dudt = uv\r\n\r\ndv_dt = -v²",
        "u(t)' = u(t)v(t); v'(t) = -v(t)^2.",
        "u̇ = uv, v̇ = -v^2",
        "udot = uv and v prime = -v v",
        r"\dot{u} = uv \\ \dot v = -v^{2}",
        r"$$\dot{u}=uv$$ $$\frac{{dv}}{{dt}} = -{v^2}$$",
        r"\[ \frac{\mathrm{d}u}{\mathrm{d}t} = uv, \] \(\frac{d}{dt} v = -v^2\).",
        r"\begin{cases} u^{\prime} &= u \left(t\right) v \\ \dot v &= 0 \\ &- v^2 \end{cases}",
        r"\left\{\begin{array}{l} \dot u = uv \quad \dot v = -v^2 \end{array}\right.",
        "diff(u,t) = u*v, diff(v(t), t) = -v(t)^2",
        "Eq(u(t).diff(t), u(t)*v(t)), Eq(diff(v(t),t), -v(t)**2)",
        "[Eq(Derivative(u(t), t), u(t)*v(t)), Eq(v(t)**2 + Derivative(v(t), t), 0)]",
        "u'[t] == u[t]*v[t], D[v[t],t] == -v[t]^2",
        "{Derivative[1][u][t] == u[t] v[t] && v'[t] == -v[t]^2}",
        "2*diff(u(t),t) = 2*u(t)*v(t), -v'/3 = v^2/3",
        "uv = u'; 0 = 2v' + 2v^2",
        "u' + v' = uv - v^2; u' - v' = uv + v^2",
        "(d/dt)(u) = uv; D(v) = -v^2",
    ],
)
def test_spellings(text):
    assert str(read_system(text)) == "u' = u*v; v' = -v^2"


@pytest.mark.parametrize(
    "text",
    [
        "x'' + 3x*x' + x^3 = 0",
        "x″ = -3xx′ - x³",
        "x\" + 3 x x' + x^3 = 0",
        "ẍ + 3xẋ + x^3 = 0",
        "xddot + 3*x*xdot + x^3 = 0",
        "d^2x/dt^2 + 3x dx/dt + x^3 = 0",
        "d²x/dt² = -3 x (dx/dt) - x^3",
        r"\ddot{x} + 3x\dot{x} + x^3 = 0",
        r"\frac{d^{2}x}{dt^{2}} + 3 x \frac{dx}{dt} = -x^3",
        "diff(x(t), t$2) + 3*x(t)*diff(x(t), t) + x(t)^3 = 0",
        "Eq(Derivative(x(t), (t, 2)) + 3*x(t)*x(t).diff(t) + x(t)**3, 0)",
        "x(t).diff(t, t) = -3*x(t)*x(t).diff() - x(t)**3",
        "D[x[t], {t, 2}] + 3 x[t] x'[t] + x[t]^3 == 0",
    ],
)
def test_a_higher_order_equation_becomes_a_system(text):
    assert str(read_system(text)) == "x' = x_t; x_t' = -x^3 - 3*x*x_t"


@pytest.mark.parametrize(
    ("text", "system", "parameters"),
    [
        ("N' = r*N*(1 - N/K)", "N' = (N*K*r - N^2*r)/(K)", ("K", "r")),
        ("x' = x/(1 + 1/a) + a^-1", "x' = (x*a^2 + a + 1)/(a^2 + a)", ("a",)),
        ("m*x'' + k*x = 0", "x' = (x_t*m)/(m); x_t' = (-x*k)/(m)", ("k", "m")),
        ("x' = μx; y' = ν(y − x²)", "x' = x*μ; y' = -x^2*ν + y*ν", ("μ", "ν")),
        ("x' = a3xy; y' = mdot*y", "x' = x*y*a3; y' = y*mdot", ("a3", "mdot")),
        ("R' = r*R - Vmax*x; x' = R", "R' = -x*Vmax + R*r; x' = R", ("Vmax", "r")),
        (r"\dot{x}_1 = x_2; \dot{x_{2}} = \mu x_1", "x_1' = x_2; x_2' = x_1*mu", ("mu",)),
        ("x''' = x_t", "x' = x_t_t; x_t_t' = x_tt; x_tt' = x_t", ("x_t",)),
        ("k' = k2*k - k3", "k' = k*k2 - k3", ("k2", "k3")),
        ("x' = xdot; xdot' = -k*x", "x' = xdot; xdot' = -x*k", ("k",)),
        ("ẋ1 = x2; ẋ2 = räuber", "x1' = x2; x2' = räuber", ("räuber",)),
    ],
)
def test_parameters(text, system, parameters):
    expected = read_system(system, parameters)
    assert read_system(text) == expected
    assert read_system(str(expected), parameters) == expected


def test_listed_parameters_settle_products():
    listed = read_system("x' = bx - axy; y' = t*X", ["b", "a", "t", "X"])
    assert listed == read_system("x' = b*x - a*x*y; y' = X*t", "b, a, t, X")
    assert listed.parameters == ("b", "a", "t", "X")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x' = ax; y' = y", "column 6: ax may be one parameter, or a times x"),
        ("x' = y; y' = x2 − y2", "column 14: x2 may be a parameter, or x^2"),
        ("u' = −u2v; v' = u", "u2 may be a parameter, or u^2"),
        ("x' = a*x; x' = x", "column 11: there are two equations for x"),
        ("x' = y\ny' = a*t", "line 2, column 8: t appears"),
        ("x' = a*X; y' = y", "X differs from the variable x only in case"),
        ("x = a*x; y' = y", "cannot read 'x = a*x'"),
        ("x' = 1/(1 + x)", "division by a variable, x,"),
        ("x' = x^-1", "division by a variable, x,"),
        ("x' = x/(1/a - 1/a)", "division by zero"),
        ("x' = x/(a/a - 1)", "division by zero"),
        ("x' = 1/a x", "ambiguous"),
        ("x'' + sin(x) = 0", "the function sin"),
        ("x' = f(x)", "f(...) looks like a function"),
        ("x' = x^n", "an exponent must be a whole number"),
        ("x*x' = 1", "x' is multiplied by a variable"),
        ("x'^2 = x", "x' is multiplied by a variable"),
        ("x' + y' = x; 2x' + 2y' = y", "cannot be solved for y'"),
        ("x'' + y' = x", "y has a derivative but no equation"),
        ("mx'' + cx' = x", "mx may be one variable, or m times x"),
        ("y'(x) = x*y(x)", "the time is t"),
        ("dy/dx = y", "with t for the time"),
        ("x'' + 2*abcdx/dt = 0", "cannot read this derivative"),
        ("x'' = x, x'(0) = 1", "--at"),
        ("x' = 0,5x; y' = y", "a decimal takes a point"),
        ("x' = a*x; a = 2", "--set"),
        ("x1' = 1; x_1' = 1", "may be one variable"),
        ("x" + "'" * 51 + " = x", "past the limit of 50"),
        ("x' = x + 1/(a+b+c+d+e+f+g)^3*(1/(a+b+c+d+e+f))^500", "too large"),
    ],
)
def test_messages(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_system(text)
