"""``solve`` beyond the plane: parameters, limits of time, and the result in Python."""

import json
import shlex
import subprocess
import time

import numpy as np
import pytest
import sympy

from eigenvariety import InputError, solve
from eigenvariety.cli.limited import run_staged
from eigenvariety.cli.main import main
from eigenvariety.errors import LimitReached
from eigenvariety.solver import answering
from eigenvariety.syntax.odes import read_system
from support import load_data

LOGISTIC = "N' = r*N*(1 - N/K)"
LORENZ = "x' = s*(y - x); y' = r*x - y - x*z; z' = x*y - b*z"
SYSTEMS = load_data("systems.json")


def run(capsys, *arguments):
    code = main(["solve", *map(str, arguments)])
    return code, *capsys.readouterr()


@pytest.mark.parametrize("case", SYSTEMS, ids=lambda case: case["id"])
def test_the_document_holds_true_formulas(case):
    document = solve("; ".join(case["equations"]), degree=case["degree"]).to_json()
    assert document["complete_through_degree"] == case["degree"]
    assert sorted(document["parameters"]) == sorted(case["parameters"])
    names = document["variables"] + document["parameters"]
    symbols = {name: sympy.Symbol(name) for name in names}
    point = {symbol: sympy.Rational(3 + k * k, 7 + k) for k, symbol in enumerate(symbols.values())}
    rates = [sympy.sympify(side, locals=symbols) for side in document["system"]]
    claims = [(e["eigenfunction"], e["eigenvalue"]) for e in document["generators"]]
    claims += [(e["eigenfunction"], e["eigenvalue"]) for e in document["products"]]
    claims += [(e["polynomial"], e["cofactor"]) for e in document["invariants"]]
    claims += [(integral, "0") for integral in document["first_integrals"]]
    assert claims
    for texts in claims:
        function, growth = (sympy.sympify(text, locals=symbols) for text in texts)
        slope = sum(function.diff(symbols[v]) * f for v, f in zip(names, rates, strict=False))
        assert abs((slope / function - growth).xreplace(point).evalf(30)) < 1e-20


def test_parameters_come_first_and_special_values_get_a_command(capsys):
    code, out, _ = run(capsys, LOGISTIC)
    assert (code, out.splitlines()[0]) == (0, "Parameters: K, r")
    assert "must not vanish: K, r" in out
    assert "Families" not in out
    assert "classify" not in out  # no values have more eigenfunctions than variables
    out = run(capsys, cubic := f"{LOGISTIC} + N^3")[1]
    _, command, system, *_ = shlex.split(out.split("To find them: ")[1].splitlines()[0])
    assert (command, read_system(system)) == ("classify", read_system(cubic))


def test_invariants_come_without_their_powers_or_a_factor_in_the_parameters():
    top = solve("p' = a*q*r; q' = -a*r*p; r' = 0", degree=2)
    body = solve("p' = (B - C)/A*q*r; q' = (C - A)/B*r*p; r' = (A - B)/C*p*q", degree=2)
    for result in (top, body):
        integrals = [polynomial for polynomial, cofactor in result.invariants if not cofactor]
        assert len(integrals) == 2
        assert all([k for _, k in sympy.factor_list(p)[1]] == [1] for p in integrals)


def test_the_latex_has_the_state_and_the_caveat():
    latex = solve("x' = -x", at=[1], time=1000).latex()
    assert r"x(1000) &\approx 5.0759588975494567653 \cdot 10^{-435}" in latex
    assert "no state" in solve("x' = x^2", at=[1], time=2).latex()
    assert "general initial point" in solve("a' = -a*b; b' = -a*b").latex()


def test_a_phase_line_shows_every_equilibrium():
    low, high = solve("u' = u - u^2/20", at=[1], time=1).figure().axes[0].get_xlim()
    assert low < 0 < 20 < high


def test_values_for_parameters(capsys):
    special = solve(LORENZ, degree=2, values={"b": 20, "s": "10"})
    x, z, r = sympy.symbols("x z r")
    assert (special.parameters, special.eigenpairs) == ((r,), ((-20, x**2 - 20 * z),))
    assert run(capsys, LORENZ, "--degree=2", "--set", "b=20", "--set=s=10")[1] == f"{special}\n"
    assert "A higher degree" in run(capsys, LORENZ)[1].splitlines()[-1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--set=K=0"], "denominator of the system is zero at K = 0"),
        (["--set=k=1"], "the parameters are K, r"),
        (["--set=r=1", "--set=r=2"], "given twice"),
        (["--set=r=1", "--plot=figure.png"], "a plot needs a value for K"),
        (["--at=1", "--time=1"], "needs a value for K, r"),
    ],
)
def test_bad_values(capsys, options, message):
    code, out, error = run(capsys, LOGISTIC, *options)
    assert (code, out) == (2, "")
    assert message in error


def test_the_papers_family_with_symbolic_coefficients():
    case = next(case for case in SYSTEMS if case["id"] == "paper-X")
    assert solve(case["equations"]).families == ("Q", "X")


def test_auto_stops_at_the_first_closed_form():
    result = solve("x' = x - x*y; y' = -y + x^2 - 2*y^2", degree="auto")
    assert (result.degree, result.complete_through_degree, result.stopped) == (2, 2, None)
    assert result.solution


def test_a_time_limit_leaves_the_finished_degrees(capsys, monkeypatch):
    def stalling(*arguments, spectra=answering.spectra, **options):
        yield next(spectra(*arguments, **{**options, "deadline": None}))
        time.sleep(600)

    monkeypatch.setattr(answering, "spectra", stalling)
    code, out, error = run(capsys, "x' = x + x^2", "--degree=3", "--time-limit=2", "--json")
    document = json.loads(out)
    assert (code, document["degree"], document["complete_through_degree"]) == (3, 3, 1)
    assert document["independent"] == 1
    assert "time limit of 2 s was reached in the search at degree 2" in error


def test_steps_that_begin_after_the_time_limit_are_skipped(monkeypatch):
    unbegun = solve("x' = x^2", at=[1], time="1/2", time_limit=1e-9)
    assert unbegun.stopped.endswith("the search is not begun")
    assert "none (proved)" not in str(unbegun)
    monkeypatch.setattr(answering, "find_closed_form", lambda *_: time.sleep(600))
    result = solve("x' = x + x^2", at=[1], time="1/2", time_limit=1.5)
    assert "in the closed form" in result.stopped
    assert (result.independent, result.state.values, result.equilibria) == (1, None, None)
    assert result.to_json()["escape_status"]["forward"] == "undecided"
    assert all("x" in text for text in (str(result), result.latex(), unbegun.latex()))


def test_a_limit_of_memory_leaves_the_finished_degrees(monkeypatch):
    def too_large(*arguments, find=answering.by_level_set):
        yield next(find(*arguments))
        raise LimitReached("the matrix is too large")

    monkeypatch.setattr(answering, "by_level_set", too_large)
    result = solve("x' = x + x^2", degree=3)
    assert (result.complete_through_degree, result.independent, len(result.invariants)) == (1, 1, 2)
    assert result.stopped.endswith("at degree 2; the search is complete through degree 1")


def test_work_that_ignores_signals_is_killed():
    def stuck(hand_over):
        hand_over("so far")
        return time.sleep(600)

    assert run_staged(stuck, 1) == "so far"


def test_values_on_an_array():
    result = solve("x' = x - x^2; y' = -y", at=("1/2", 2))
    times = np.array([[0, 1], [-1e5, 1e300]])
    x, y = result.evaluate(times)
    assert x == pytest.approx(np.array([[0.5, 1 / (1 + np.exp(-1))], [0, 1]]), rel=1e-15)
    assert y.tolist() == [[2, pytest.approx(2 / np.e)], [np.inf, 0]]
    assert np.isnan(solve("x' = x^2", at=[1]).evaluate([1, 2, np.nan])).all()


def test_values_that_would_be_wrong_are_refused():
    with pytest.raises(InputError, match="real numbers"):
        solve("x' = x", at=1).evaluate(np.array([1j]))
    general = solve("a' = -a*b; b' = -a*b")
    assert general.evaluate(0, at=(1, 2)).tolist() == [1, 2]
    with pytest.raises(InputError, match="fails at this initial point"):
        general.evaluate(1, at=(1, 1))


def test_values_of_a_general_solution():
    result = solve("x' = x^2 + 1; y' = y^2 + x*y - 1/4")
    assert result.solution[result.variables[1]].has(sympy.hyper)
    exact = solve("x' = x^2 + 1; y' = y^2 + x*y - 1/4", at=(0, "1/3"), time="1/2").state.values
    assert result.evaluate(0.5, at=(0, "1/3")).tolist() == pytest.approx(list(map(float, exact)))
    with pytest.raises(InputError, match="give the initial point"):
        result.evaluate(0.5)


@pytest.mark.parametrize(
    ("system", "title"),
    [("x' = x - x^3", "Phase line"), ("a' = b; b' = -a; c' = d; d' = -2c", "projected to a, b, c")],
)
def test_a_figure_suits_the_dimension(system, title):
    assert title in solve(system).figure().axes[0].get_title(loc="left")


@pytest.mark.pdflatex
def test_the_latex_compiles(capsys, tmp_path):
    code, out, _ = run(capsys, "prey_a' = λ*prey_a + д^2; д' = k_on*д", "--degree=2", "--latex")
    page = r"\documentclass{article}\usepackage{amsmath}\begin{document}%s\end{document}"
    (tmp_path / "a.tex").write_text(page % out, encoding="utf-8")
    done = subprocess.run(["pdflatex", "-halt-on-error", "a"], cwd=tmp_path, capture_output=True)
    assert (code, done.returncode) == (0, 0)
