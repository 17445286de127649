"""A product without * is read in the documented shapes, and anything else gets a message."""

import re

import pytest

from eigenvariety import InputError
from eigenvariety.syntax import parse_polynomial, parse_polynomials, read_list
from eigenvariety.syntax.odes import read_system


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("x' = s(y - x); y' = k1(x + y)", "x' = s*(y - x); y' = k1*(x + y)"),
        ("x' = beta(1 - x) + eps(1 - x^2)", "x' = beta*(1 - x) + eps*(1 - x^2)"),
        ("u' = f(1 - u) + gNa(E - u) + a(u/2)", "u' = f*(1 - u) + gNa*(E - u) + a*u/2"),
        ("x' = rate (1 - x) - decay x", "x' = rate*(1 - x) - decay*x"),
        ("x' = rate(1 - x) + rate", "x' = rate*(1 - x) + rate"),
        ("O' = O(1 - O) + step*O + min", "O' = O*(1 - O) + step*O + min"),
        ("x' = 2  a\tx  (1 - x)", "x' = 2*a*x*(1 - x)"),
        ("x' = x\n (1 - x)", "x' = x*(1 - x)"),
        ("x' = 2 rate*x + (2)x + x (1/2)", "x' = 2*rate*x + 2*x + x/2"),
        ("x' = x*-2 + x * - 3 + lambda_ - x", "x' = -5*x + lambda_ - x"),
        ("x' = x^(2) + 2d - 3", "x' = x^2 + 2*d - 3"),
        ("x' = d + 2d-3", "x' = 3*d - 3"),
        ("x' = km1xy; y' = kd - x", "x' = km1*x*y; y' = kd - x"),
        (r"\frac{d}{d t} x{\left(t \right)} = - x{\left (t \right )}", "x' = -x"),
        ("m(x'') = -x", "m*x'' = -x"),
        ("x' = vx; vx' = -x", "dx/dt = vx; dvx/dt = -x"),
        ("vx' = 0; vy' = -g", "dvx/dt = 0; dvy/dt = -g"),
        ("δx' = -δx + ΔH", "dδx/dt = -1*δx + ΔH"),
        ("I' = -I; dead' = d*I; out' = I", "dI/dt = -I; ddead/dt = d*I; dout/dt = I"),
        ("εẋ = y - x^3; ẏ = -x", "ε*x' = y - x^3; y' = -x"),
        (r"x' = x \left (t \right )^2", "x' = x^2"),
    ],
)
def test_shapes_of_a_system(text, plain):
    assert read_system(text) == read_system(plain)


@pytest.mark.parametrize(
    ("text", "parameters", "plain"),
    [
        ("εx' = y - x^3; y' = -x", "ε", "ε*x' = y - x^3; y' = -x"),
        ("Ay''-By^3+Cy=0", "A B C", "A*y'' - B*y^3 + C*y = 0"),
        ("RCv' = -v", "C R", "R*C*v' = -v"),
        ("x'' + 2ζωx' + ω²x = 0", "ζ ω", "x'' + 2*ζ*ω*x' + ω^2*x = 0"),
        ("px' = -x", "x", "dpx/dt = -x"),
        ("x' = floor(x + 1)", "floor", "x' = floor*(x + 1)"),
    ],
)
def test_listed_parameters_settle_a_doubt(text, parameters, plain):
    assert read_system(text, parameters) == read_system(plain)


LABELS = ["(1)", "(2.1)", "(1a)", "(A.1)", "(S1)", "(3-2)", "(ii)", "(b)", "[4]", "(Eq. 2)"]


@pytest.mark.parametrize("label", LABELS)
@pytest.mark.parametrize(
    "layout", ["x - y   {}\nx + y", "x - y {}", "x - y {}\n + x^2", "{} x - y", "{} -x + y"]
)
def test_a_label_is_never_a_factor(label, layout):
    text = layout.format(label)
    with pytest.raises(InputError, match=r"label|unexpected character"):
        parse_polynomials(text)
    system = re.sub(r"x [-+] y", lambda side: f"{side[0][0]}' = {side[0]}", text)
    with pytest.raises(InputError, match=r"label|unexpected character"):
        read_system(system.replace("\nx'", "\ny'"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x' = x - y   (1)\ny' = x + y   (2)", "line 1, column 14: (1) may be a label"),
        ("x' = y, (1)\ny' = x, (2)", "remove the label"),
        ("1. x' = y\n2. y' = x", "1. may be a label"),
        ("1 x' = y\n2 y' = x", "1 may be a label"),
        ("x' = -x(2.1)", "(2.1) may be a label"),
        ("Lorenz x' = -x", "'Lorenz' may be a word"),
        ("C_mV' = -V", "write C_m*V'"),
        ("x' = 2*tanhx", "or tanh times x"),
        ("x' = a x (prey)", "(prey) may be a label"),
        ("εx' = y - x^3; y' = -x", "εx may be one variable, or ε times x: write ε*x'"),
        ("εx' = 1", "write ε*x'"),
        ("mx'' = -x", "write m*x''"),
        ("mx'' = F", "write m*x''"),
        ("mv' = -mg", "write m*v'"),
        ("Cv' = -v", "write C*v'"),
        ("RCv' = -v", "write RC*v'"),
        ("tauv' = -v", "write tau*v'"),
        ("Ay''-By^3+Cy=0", "write A*y''"),
        ("x^{(4)} + 2x'' + x = 0", "write d^4x/dt^4 or x^4"),
        ("x' = x^{(2)}", "write d^2x/dt^2 or x^2"),
        ("y^(4) + y'' = 0", "write d^4y/dt^4 or y^4"),
        ("y^(4) = y", "write a derivative with primes"),
        ("x'' + 2ζωx' + ω²x = 0", "ζω may be one parameter, or ζ*ω"),
        ("x' = 2*ζω*x", "or ζ*ω"),
        ("x' = ωt - x", "ωt may be one parameter, or ω*t"),
        ("x' = at - x", "or a*t"),
        ("S' = μN - μS", "or μ*N"),
        ("x' = k1k2x", "or k1*k2"),
        ("x' = ab - xy; y' = x", "or a*b"),
        ("x' = xa - x", "or x*a"),
        ("x' = k_-1*y - k_1*x; y' = x", "k_- may start a subscript"),
        ("x' = k_{-1}*x", "as in k_m1"),
        ("x' = heav(x-1)", "heav(...) looks like a function"),
        ("x' = sgn (x-1)", "sgn(...) looks like a function"),
        ("x' = sgn x", "'sgn' may be a word"),
        ("x' = floor(x+1)", "for a product, write floor*(...)"),
        ("x' = relu(x-1)", "relu(...) looks like a function"),
        (r"x' = \operatorname{sinc}\left(x-1\right)", "sinc(...) looks like a function"),
        ("x' = log10(x+1)", "log10(...) looks like a function"),
        ("x' = x + O(x^2)", "O(...) looks like a function"),
        ("x' = f(2x)", "f(...) looks like a function"),
        ("x' = a(x)", "a(...) looks like a function"),
        ("x' = x* - x", "x* may be a name"),
        ("x' = x*+1", "x* may be a name"),
        ("x' = 1d-3*x", "1d-3 may be one number"),
        ("x' = 2.5d0*x", "2.5d0 may be one number"),
        ("x' = 2x10^-3*x", "2x10 may be one number"),
        ("x' = y(2); y' = x", "y(2) may be a value of y"),
        ("Let x' = x", "'Let' may be a word"),
        ("x' = -x\ndone", "'done' may be a word"),
        ("x' = a*x growth", "'growth' may be a word"),
        ("x' = max(x,0)", "max(...) looks like a function"),
        ("x' = |x|", "an absolute value cannot"),
        ("x' = x.^2", "without a dot"),
        ("dxdt[0] = x[1]\ndxdt[1] = -x[0]", "as in x1' = x2"),
        ("du[1] = u[2]", "as in x1' = x2"),
        ("dydt = [y(2); -y(1)]", "as in x1' = x2"),
        ("f = @(t,x) -x", "code is not run"),
        ("DSolve[y'[t]== y[t],y,t]", "leave out the command"),
        ("dsolve(Eq(y(t).diff(t), y(t)))", "leave out the command"),
        ("ode=[Eq(x(t).diff(t), y(t)),Eq(y(t).diff(t), x(t))]", "leave out the name"),
        ("ode = y(t).diff(t) - y(t)", "leave out the name"),
        ("sys := {diff(x(t),t) = x(t)}", "leave out the name"),
        ("x' = a*x\npar a=1", "--set"),
    ],
)
def test_doubts_in_a_system(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_system(text)


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("x^2-2 x y+y^2", "x^2 - 2*x*y + y^2"),
        ("x^2  -  2  x  y", "x^2 - 2*x*y"),
        ("x  y - 1, x", "x*y - 1, x"),
        ("[x y - 1, x]", "x*y - 1, x"),
        ("(x  y - 1)^2", "(x*y - 1)^2"),
        (r"x \, y \left( x - 1 \right)", "x*y*(x - 1)"),
        ("{1. x^2 - y,\n 2. x y - 1}", "x^2 - y, 2*x*y - 1"),
        ("1 - x\n2 - y", "-x + 1, -y + 2"),
        ("s(y - x), beta(1 - x), rate x", "s*(y - x), beta*(1 - x), rate*x"),
        ("_[1]=2d-3", "2*d - 3"),
    ],
)
def test_shapes_of_a_list(text, plain):
    assert parse_polynomials(text) == parse_polynomials(plain)


@pytest.mark.parametrize("variables", [None, ("x", "y")])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1. x^2 - y\n2. x*y - 1", "1. may be a label"),
        ("1. -x^2 + y", "1. may be a label"),
        ("(1) x^2 - y\n(2) x*y - 1", "(1) may be a label"),
        ("1) x^2 - y", "remove the label"),
        ("x^2 - y, (1)\nx*y - 1, (2)", "(1) may be a label"),
        ("x^2 - y and x*y - 1", "'and' may be a word"),
        ("x - 1, and -y", "'and' may be a word"),
        ("x - 1 or -y", "'or' may be a word"),
        ("[x^2 - y  x*y - 1]", "column 11: this space may part two polynomials"),
        ("[x^2-1 y^2-1]", "may part two"),
        ("x^2 - 1  y - 1", "may part two"),
        ("x^2-y x*y-1", "may part two"),
        ("x^2 - y\tx*y - 1", "may part two"),
        ("x^2 - y\tx*y - 1, x", "may part two"),
        ("x^2 - y\t-x*y + 1", "may part two"),
        (r"x^2 - y \quad xy - 1", "may part two"),
        ("$x^2 - y$ $xy - 1$", "may part two"),
        ("x^{(1)} - y", "an index"),
        ("|x|", "an absolute value cannot"),
        ("max(x,0)", "looks like a function"),
    ],
)
def test_doubts_in_a_list(text, message, variables):
    with pytest.raises(InputError, match=re.escape(message)):
        parse_polynomials(text, variables)


def test_one_polynomial_follows_the_same_rule():
    with pytest.raises(InputError, match="may be a label"):
        parse_polynomial("x - y  (2)", ("x", "y"))


def test_a_reading_says_where_it_inferred_a_product():
    text = r"x*y, 2x, \frac{x}{2}, \frac{1}{2}{x}, (x)(y), x^2 - y, x y"
    assert read_list(text).inferred == (1, 3, 4, 6)
    assert read_list("x - 1, xy", ("x", "y")).inferred == (1,)
    assert read_list("x - 1, xy", likely=("y", "x")).inferred == (1,)


def mass_matrix(size):
    rows = (" + ".join(f"m{i}_{j}*x{j}'" for j in range(size)) for i in range(size))
    return "; ".join(f"{row} = -x{i}" for i, row in enumerate(rows))


def test_the_size_of_a_solved_system_is_limited():
    assert len(read_system(mass_matrix(4)).denominator) == 24
    for text, limit in [
        (mass_matrix(8), "500,000 pairs"),
        ("; ".join(f"x{i}' = 1/(a{i} + b{i} + c{i} + 1)" for i in range(12)), "500,000 pairs"),
        ("x' = " + " + ".join(f"x/(a{i} + b{i} + 1)" for i in range(10)), "10,000 terms"),
    ]:
        with pytest.raises(InputError, match=f"too large: .* {limit}"):
            read_system(text)
