"""What people type and what they get back."""

import io
import json
import re
import shutil
from fractions import Fraction

import pytest
import sympy
from sympy import Eq, Function, Symbol

from eigenvariety import InputError, resources, solve
from eigenvariety.cli.main import main
from solver.oracle import close, evaluate, read, t, x, y

INTRODUCTION = "x' = x*y; y' = y^2 - x - 1"


def run(capsys, *arguments):
    code = main(["solve", *map(str, arguments)])
    return code, *capsys.readouterr()


@pytest.mark.parametrize(
    "text",
    [
        "x' = x/10 - 2xy; y' = y^2",
        "dx/dt = 0.1x - 2 x y, dy/dt = y**2",
        "xdot = .1*x - 2*x*y and ydot = y y",
        "x_dot = x(0.1 - 2y)\ny_dot = y²",
        "x'(t) = x(t)/10 - 2x(t)y(t), y'(t) = y(t)^2",
        "\ufeffx′ = 1e-1x\r\n − 2xy  # prey\r\n\r\ny′ = y^2.\r\n",
        "ẋ = x/10 - 2xy, ẏ = y^2",
        r"\dot{x} &= \frac{1}{10} x - 2xy \\ \frac{dy}{dt} &= y^{2}",
        "{x'[t] == x[t]/10 - 2 x[t] y[t], y'[t] == y[t]^2}",
        "diff(x(t), t) = x(t)/10 - 2*x(t)*y(t); d/dt y = y^2;",
        "0.1, 0, 0, -2, 0, 0, 0, 0, 0, 1",
        "(0 1/10 0 0 -2 0  0 0 0 0 0 1)",
        "a1 = 0.1, a_4 = -2, b5 = 1",
        "A1 = 0.1, A4 = -2, B5 = 1",
        "0.1 0 0 -2 0\r\n0 0 0 0 1\r\n",
        "[[0.1, 0, 0, -2, 0], [0, 0, 0, 0, 1]]",
        "Dx/DT = x/10 - 2xy\rdy\t/\tdT = y^2",
        "x˙ ＝ x/10 - 2xy；dot(y) = y^2",
    ],
)
def test_spellings(text):
    assert solve(text).system == (x / 10 - 2 * x * y, y**2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x' = abs(x); y' = y", "column 6: the function abs is not supported: a rate may hold"),
        ("x' = y\ny' = x(t - 1)", "line 2, column 6: x(t - 1) looks like a delay"),
        ("x' = ax; y' = y", "ax may be one parameter"),
        ("x' = x/(y - y); y' = y", "division by zero"),
        ("x' = x y' = y", "put ; between"),
        ("x' = x; x' = y", "two equations for x"),
        ("x' = ; y' = y", "no right-hand side"),
        ("x' = y; y' = x; x(0) = 1", "--at"),
        ("t' = 2; y' = t", "t stands for time"),
        ("x' = x^13; y' = y", "limit of 12"),
        ("x' = 1e50 x; y' = y", "limit of 40 digits"),
        ("x' = __import__('os'); y' = y", "column"),
        ("1, 2, 3", "3 numbers"),
        ("1 2 3 4; 5 6 7 8 9 10", "have 4 and 6 entries"),
        ("", "expected equations"),
    ],
)
def test_bad_systems(capsys, text, message):
    code, out, error = run(capsys, text)
    assert (code, out) == (2, "")
    assert message in error


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--at=1"], "a number for each of x, y"),
        (["--at=1,exp(2)"], "initial value of y"),
        (["--at=x=1,x=2"], "must give x and y"),
        (["--at=x=1,y=2,x=3"], "a number for each of x, y"),
        (["--degree=9"], "auto, or from 1 to 8"),
        (["--set=a=1"], "a is no parameter: the system has none"),
        (["--set=1"], "NAME=VALUE"),
        (["--time=1"], "needs an initial point"),
        (["--at=1,1", "--time=soon"], "the time must be"),
        (["--plot=figure.txt"], "must end in"),
    ],
)
def test_bad_options(capsys, options, message):
    code, out, error = run(capsys, INTRODUCTION, *options)
    assert (code, out) == (2, "")
    assert message in error


@pytest.mark.parametrize("point", ["y=2,x=-1", "x(0) = -1, y(0) = 2", "x0=-1 y0=2"])
def test_a_named_initial_point(point):
    assert solve(INTRODUCTION, at=point).initial_point == (-1, 2)


@pytest.mark.parametrize(("study", "name"), [("linear", "L"), ("quadratic", "components")])
def test_missing_results_say_how_to_rebuild_them(capsys, monkeypatch, tmp_path, study, name):
    results = tmp_path / "results"
    if study != "linear":
        shutil.copytree(resources.home() / "results" / "linear", results / "linear")
    monkeypatch.setattr(resources, "home", lambda: tmp_path)
    code, out, error = run(capsys, INTRODUCTION, "--degree=2")
    assert (code, out) == (2, "")
    assert f"{results / study / name}.json is missing" in error
    assert f"eigenvariety run --study {study} --out {results}" in error


def test_matrices_are_lists():
    system, variables, point = map(sympy.Matrix, ([x**2, -y], [x, y], [1, 2]))
    result = solve(system, variables, at=point)
    assert result.solution == {x: 1 / (1 - t), y: 2 * sympy.exp(-t)}
    assert "Escape forward: t = 1\n" in str(result)


def test_json_with_negative_arguments(capsys):
    coefficients = "-4,-2,1,0,-2/3,3,1,0,2,5/3"
    code, out, _ = run(capsys, coefficients, "--at", "-3,-4", "--time", "-1/10", "--json")
    document = json.loads(out)
    assert (code, document["families"], document["independent"]) == (0, ["Q", "X"], 2)
    assert document["escape_status"] == {"forward": "never", "backward": "finite"}
    assert close(read(document["escape"]["backward"]), sympy.log(sympy.Rational(7, 8)))
    value = evaluate(read(document["solution"]["x"]), {t: sympy.Rational(-1, 10)})
    assert close(read(document["state"][0]), value)


def test_standard_input_and_separate_arguments(capsys, monkeypatch):
    expected = run(capsys, INTRODUCTION)
    assert run(capsys, *INTRODUCTION.split(";")) == expected
    saved = INTRODUCTION.replace("; ", "\r\n").encode("utf-16")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(saved)))
    assert run(capsys, "-") == expected


def test_no_eigenfunction_is_an_answer(capsys):
    code, out, _ = run(capsys, "x' = x^2; y' = y^2")
    assert code == 0
    assert "Families: Q, X" in out
    assert "none (proved)" in out


@pytest.mark.parametrize("names", [("S", "I"), ("E", "N"), ("gamma", "lambda"), ("x1", "x2")])
def test_names_that_sympy_also_uses(names):
    a, b = names
    document = solve(f"{a}' = -{b}; {b}' = {a}").to_json()
    first, second = sympy.symbols(names)
    value, function = (read(text, names) for text in document["eigenpairs"][0].values())
    assert value in (sympy.I, -sympy.I)
    assert sympy.expand(first * function.diff(second) - second * function.diff(first)) == (
        sympy.expand(value * function)
    )
    assert read(document["solution"][a], names).subs(t, 0) == read(document["at"][0], names)


def test_sympy_in_and_out():
    u, v, s = Symbol("u", real=True), Symbol("v", positive=True), Symbol("s")
    result = solve([0.5 * u, u**2 - v], [u, v], at={u: Fraction(1, 2), v: 1}, degree=2)
    assert (sympy.S.Half, u) in result.eigenpairs
    assert result.solution[u] == sympy.exp(t / 2) / 2
    assert solve({u: u / 2, v: u**2 - v}).system == result.system
    p, q = Function("p")(s), Function("q")(s)
    equations = [Eq(p.diff(s), p * q), Eq(q.diff(s), q**2 - p - 1)]
    solution = solve(equations).solution
    assert all(sympy.cancel((e.lhs - e.rhs).subs(solution).doit()) == 0 for e in equations)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([sympy.Abs(x), y],), "Abs(x) is not supported"),
        (([sympy.Function("f")(t) * x, y], [x, y]), "f(t), an unknown function,"),
        (([Symbol("u"), Symbol("v")],), "say which variable"),
        (([Eq(x, y), Eq(y, 1)],), "has no derivative"),
        ((None,), "must be text or a list"),
    ],
)
def test_bad_python_input(arguments, message):
    with pytest.raises(InputError, match=re.escape(message)):
        solve(*arguments)


def test_a_float_that_is_no_short_decimal_gets_a_warning(recwarn):
    assert solve([x / 4.0, -0.1 * y], at=(0.5, 1e-9)).system == (x / 4, -y / 10)
    assert not recwarn
    for arguments in ({"system": [x / 3.0, -y]}, {"system": [x, y], "at": (1 / 3, 1)}):
        with pytest.warns(UserWarning, match="333333333333333"):
            solve(**arguments)


def test_an_equation_of_second_order_in_sympy():
    u = Function("u")(t)
    result = solve(Eq(2 * u.diff(t, 2) + 2 * u, 0), at={u: 0, u.diff(t): 1})
    assert result.solution == {u: sympy.sin(t), u.diff(t): sympy.cos(t)}
    assert solve("u'' = -u", at="u'(0) = 1, u(0) = 0").initial_point == (0, 1)


def test_latex_display():
    latex = solve("prey_a' = prey_a*y + 1; y' = y^2 - prey_a + 2", at=(1, 1))._repr_latex_()
    assert latex.startswith("$$\\begin{aligned}")
    assert r"\varphi_{1}" in latex
    assert "CRootOf" not in latex
    assert latex.count("{") == latex.count("}")


@pytest.mark.parametrize(
    ("arguments", "labels"),
    [
        ([INTRODUCTION], ["invariant curve", "φ₂ = ", "(d) Exact and numerical"]),
        (["x' = x + y^2; y' = x^2 + y", "--at=1,2"], ["φ₁", "escape,", "t = 0.504615"]),
        (["x' = y; y' = y - x - x^2*y"], ["limit cycle", "(b) Numerical solution"]),
    ],
)
def test_figures(capsys, tmp_path, arguments, labels):
    path = tmp_path / "a folder" / "figure.svg"
    assert run(capsys, *arguments, "--plot", path)[0] == 0
    drawing = path.read_text(encoding="utf-8")
    assert all(label in drawing for label in ["(a) Phase portrait", *labels])
