"""How an answer is shown: its names, its real forms, its page and its LaTeX."""

import json
import re
import subprocess
import sys
from functools import cache

import numpy as np
import pytest
import sympy

from eigenvariety import InputError, solve
from eigenvariety.cli.main import main
from eigenvariety.solver.output import latex
from eigenvariety.solver.output.angles import Angles
from eigenvariety.solver.output.decimals import in_decimals
from solver.shown import assert_shown_is_whole, questions

BINDING = "A' = -k1*A*B + k2*C; B' = -k1*A*B + k2*C; C' = k1*A*B - k2*C"
FITTED = "x' = 0.5471*x - 0.0281*x*y; y' = -0.8439*y + 0.0266*x*y"
SHEAR = "x' = x - 2*y - (x - y)*(x^2 + y^2); y' = 2*x + y - (x + y)*(x^2 + y^2)"
SINKS = "x' = x - x*y; y' = -y + x^2 - 2*y^2"
EPIDEMIC = "I' = 0.4231*I*(1 - I) - 0.1173*I"
COMPARTMENTS = "x' = -0.731*x + 0.214*y; y' = 0.377*x - 1.092*y"
CUBIC_ROOTS = "x' = y; y' = z; z' = x + y"
solved = cache(solve)


def test_the_binding_reaction_takes_a_few_short_lines():
    result = solved(BINDING)
    lines = str(result).split("\n\n")[1].splitlines()
    assert len(lines) == 6
    assert max(map(len, lines)) < 110
    assert "tanh(Δ*t/2)" in lines[1]
    assert lines[3] == "  C(t) = A0 + C0 - A(t)"
    assert lines[4] == "  where Δ = sqrt(4*k1*k2*(B0 + C0) + (k1*A0 - k1*B0 + k2)^2)"
    assert lines[5].startswith("  Where Δ is 0")
    assert r"\tanh" in result.latex()
    assert "Δ" not in json.dumps(result.to_json(), ensure_ascii=False)


@pytest.mark.parametrize(
    ("system", "options", "line"),
    [
        ("v' = 1 - v^2", {"at": "0"}, "v(t) = tanh(t)"),
        ("v' = 1 + v^2", {"at": "0"}, "v(t) = tan(t)"),
        ("x'' = x", {}, "x(t) = x0*cosh(t) + x_t0*sinh(t)"),
        ("x'' = -k*x - c*x'", {}, "Δ = sqrt(c^2 - 4*k)"),
        ("x' = s*(y - x); y' = r*x - y", {}, "Δ = sqrt(4*r*s + (s - 1)^2)"),
        ("Δ' = y; y' = -k*Δ - c*y", {}, "Δ2 = sqrt(c^2 - 4*k)"),
        ("S' = -β*S*I; I' = β*S*I - γ*I", {}, "I' = β*S*I - γ*I"),
        ("N' = r*N*(1 - N/K)", {}, "λ = r:  φ = N/(K - N)"),
        ("N' = r*N*(1 - N/K)", {}, "λ = r:  φ = K*N/(K - N)"),
        ("x' = -x - 2*y; y' = 2*x - y", {}, "atan(y/x) + log(x^2 + y^2)"),
        (FITTED, {}, "8439*log(abs(x)) + 5471*log(abs(y)) - 266*x - 281*y"),
        (SINKS, {"degree": 2}, "y(t) = (x0^2*exp(3*t) - x0^2 + 3*y0)/D(t)"),
        (SINKS, {"degree": 2}, "principal eigenfunctions: as at (-sqrt(3), 1)"),
        (SHEAR, {"degree": 2}, "λ = I:  φ = exp(I*(atan2(y, x) - log(x^2 + y^2)/2))"),
        (CUBIC_ROOTS, {}, "r1 ≈ 1.32472 is a root of r1^3 - r1 - 1"),
        ("x' = tanh(x)", {}, "x(t) = asinh(sinh(x0)*exp(t))"),
        ("x' = sqrt(1 - x^2)", {}, "x(t) = sin(t + asin(x0))"),
        ("x' = tan(x)", {}, "λ = 1:  φ = sin(x)"),
        ("x' = sin(x)", {}, "λ = -1:  φ = -2*cot(x/2)"),
        ("v' = g - k*v^2", {}, "v(t) = (g*tanh(Δ*t) + Δ*v0)/(k*v0*tanh(Δ*t) + Δ)"),
        ("S' = -V*S/(K + S)", {}, "S' = -V*S/(S + K)"),
        (SHEAR, {"degree": 2}, "λ = 1 + 2*I:  φ = (1 - x^2 - y^2)^(-1/2 - I/2)*(x + I*y)"),
        ("x' = r*x - x^3", {}, "λ = r:  φ = x/sqrt(1 - x^2/r)"),
        ("m' = a - d*m", {}, "λ = -d:  φ = m - a/d"),
        ("S' = -S*I; I' = S*I - I", {}, "S + I - log(S/S0) = S0 + I0"),
        ("x' = sin(x)", {}, "x = pi ≈ 3.14159: stable node; eigenvalue -1"),
        ("x' = sqrt(1 - x^2)", {}, "Equilibria outside the singular set: none"),
        (FITTED, {}, "k = 0 if y0 <= 5471/281, else -1"),
        (FITTED, {}, "The numbers are exact. To see them as decimals, add --digits 6."),
        (
            "x' = x*(1 + x + y); y' = y*(1 - 2x - 2y)",
            {},
            "Rational eigenfunction of higher degree, verified by substitution:",
        ),
    ],
)
def test_a_line_is_as_a_person_would_write_it(system, options, line):
    result = solved(system, **options)
    assert line in [text.strip().removeprefix("where ") for text in str(result).splitlines()]
    assert_shown_is_whole(result)


def test_complex_roots_of_a_polynomial_give_a_real_solution():
    result = solve("x' = y; y' = z; z' = u; u' = v; v' = x + y", at="1,0,0,0,0")
    solution = str(result).split("\n\n")[1].partition("where")[0]
    assert "cos(im(r" in solution
    assert "I" not in solution
    assert_shown_is_whole(result)


def test_powers_of_conjugates_that_hold_a_named_root_are_real():
    result = solved("x' = x^3 - x - 1")
    functions = [line for line in str(result).splitlines() if "φ" in line]
    assert len(functions) == 2
    assert all("atan2" in line and "I" not in line for line in functions)
    assert_shown_is_whole(result)


@pytest.mark.parametrize(
    ("system", "formula"),
    [
        ("v' = 9.81 - 0.27*v^2", "12.06*(v - 6.028)/(v + 6.028)"),
        ("x'' = -x - 0.2*x'", "(0.1 + 0.995*I)*x + x_t"),
        (EPIDEMIC, "0.7228*I0*exp(0.3058*t)/(I0*exp(0.3058*t) - I0 + 0.7228)"),
        ("x' = -0.05*x; y' = x^2 - y", "(y0 - 1.111*x0^2)*exp(-t)"),
        (EPIDEMIC, "I/(I - 0.7228)"),
        (COMPARTMENTS, "(0.7682*x0 + 0.3179*y0)*exp(-0.575*t) + (0.2318*x0 - 0.3179*y0)*exp("),
        (FITTED, "0.03152*x0 + 0.0333*y0"),
        (CUBIC_ROOTS, "((0.823*x0 - 0.3106*y0 - 0.2345*z0)*cos(0.5623*t) + "),
    ],
)
def test_decimals_are_multiplied_out(system, formula):
    result = solved(system)
    assert f"= {formula}" in result.text(digits=4)
    assert_shown_is_whole(result, digits=15, tolerance=1e-11)


@pytest.mark.parametrize(
    ("system", "line"),
    [
        (EPIDEMIC, "  I - 0.7228 = 0, with cofactor -0.4231*I"),
        (COMPARTMENTS, "  log(abs(x + 0.4139*y)) - 0.4607*log(abs(y - 0.7292*x))"),
        (COMPARTMENTS, "      λ = -0.575:  φ = 2.416*x + y"),
        ("s' = -2.31*s/(0.517 + s)", "Singular where s + 0.517 = 0"),
        ("N' = N*(1 - N/1000)", "  λ = 1:  φ = N/(N - 1000)"),
    ],
)
def test_decimals_rescale_only_what_has_no_scale(system, line):
    assert line in solved(system).text(digits=4).splitlines()
    assert_shown_is_whole(solved(system), digits=15, tolerance=1e-11)


def test_principal_eigenfunctions_of_a_focus_are_in_lowest_terms():
    result = solve("x' = x^2 - 3*x - 2*y^2/3 - 2*y; y' = 2*x*y + 3*x + 4*y^2/3 + y")
    for first, second in (point.principal for point in result.equilibria):
        assert first(0.3, 0.7) == pytest.approx(second(0.3, 0.7).conjugate())
        for part in (*sympy.fraction(first.eigenfunction), *sympy.fraction(second.eigenfunction)):
            assert sympy.total_degree(part, *result.variables) == 1
    assert "(-sqrt(2)" not in str(result)
    assert_shown_is_whole(result)


def test_an_integrating_factor_with_parameters_in_its_powers_is_real():
    result = solve(
        "x' = m*x - w*y - (x - b*y)*(x^2 + y^2); y' = w*x + m*y - (y + b*x)*(x^2 + y^2)", degree=2
    )
    factor = str(result).partition("Integrating factor: ")[2].splitlines()[0]
    assert "atan2" in factor
    assert "I" not in factor
    assert_shown_is_whole(result)


def test_the_coordinates_of_a_long_equilibrium_share_a_name():
    result = solve(
        "S' = m - b*S*I - m*S; E' = b*S*I - (a + m)*E; I' = a*E - (g + m)*I; R' = g*I - m*R"
    )
    assert str(result).count("a*b - a*g - a*m - g*m - m^2") == 1


def test_a_radicand_in_the_variables_has_its_square_completed():
    assert "4*k1*k2*(B + C) + (k1*A - k1*B + k2)^2" in str(solved(BINDING))


def test_every_family_that_has_words_is_explained():
    assert "\n  A: two invariant parabolas" in str(solved(SINKS, degree=2))
    assert "\n    L3: linear rates" in str(solve("A' = -A; B' = A - 2*B; C' = 2*B"))


def test_the_latex_says_where_a_solution_starts_and_how_far_it_holds():
    assert r"\text{from } (1,\  2)" in solved(SINKS, degree=2, at="1,2").latex()
    assert "a radicand in these vanishes" in solved(FITTED).latex()
    assert r"\Delta \, t" in solved(BINDING).latex()


def test_a_display_does_not_end_inside_a_formula_or_with_a_label(monkeypatch):
    for height in range(300, 480, 20):
        monkeypatch.setattr(latex, "MAX_HEIGHT", height)
        displays = solved(SINKS, degree=2).latex()
        assert displays.count(r"\[") > 1
        assert "{aligned}\n&\\quad" not in displays
        assert ": }\n\\end" not in displays


def test_an_eigenfunction_takes_rows_of_points():
    pair, points = solved(SINKS, degree=2).eigenpairs[0], np.array([[1, 2], [3, 4], [5, 6]])
    assert pair(points).tolist() == pair(*points.T).tolist()
    assert pair([1, 2]) == pair(1, 2)
    with pytest.raises(InputError, match="rows of points"):
        pair(points.T)


def test_a_decimal_is_not_spread_over_short_integers():
    x, y = sympy.symbols("x y")
    quotient = sympy.Mul(sympy.Rational(5, 27), 9 * x - 3 * y - 1, 1 / (y + 2 - 3 * x))
    assert len(in_decimals(quotient, 4).atoms(sympy.Float)) == 1


def test_the_figure_of_a_fitted_system_has_decimals():
    figure = solve(EPIDEMIC, at="0.001").figure()
    assert figure.get_suptitle() == "From I = 0.001"
    assert figure.axes[1].get_title("left").endswith("the equilibrium I = 0.722761")
    assert figure.axes[1].get_legend().get_texts()[0].get_text().endswith("λ = -0.3058")


def test_a_rewriting_that_changes_the_value_is_dropped(monkeypatch):
    monkeypatch.setattr(Angles, "shortest", lambda _, formula: sympy.Symbol("x0"))
    assert_shown_is_whole(solve("x' = tanh(3*x)"))


def test_advice_puts_parameters_before_variables():
    assert "classify \"S' = -beta*S*I;" in str(solved("S' = -beta*S*I; I' = beta*S*I - gamma*I"))


def test_a_wrong_name_is_caught():
    result = solved(BINDING)
    assert_shown_is_whole(result)
    with pytest.raises(AssertionError):
        assert_shown_is_whole(result, str(result).replace("Δ = sqrt(", "Δ = sqrt(1 + "))


@pytest.mark.parametrize(
    "system",
    [FITTED, "x' = 0.5471*x; y' = 0.8439*y", "x' = 101*x/(1 + y^2); y' = y/(1 + y^2)"],
)
def test_an_integral_with_large_exponents_is_real_and_finite_in_every_quadrant(system):
    result = solved(system)
    (integral,) = result.integrals
    values = integral(np.array([30, -30, 30, -30]), np.array([20, 20, -20, -20]))
    assert values.dtype == float
    assert np.isfinite(values).all()
    read = sympy.sympify(result.to_json()["first_integrals"][0])
    assert read.has(sympy.log)
    rates = zip(result.variables, result.system, strict=True)
    assert sympy.cancel(sum(read.diff(x) * rate for x, rate in rates)) == 0


def test_digits_change_only_what_is_shown(capsys):
    result = solved(FITTED)
    text = result.text(digits=4)
    assert "x' = 0.5471*x - 0.0281*x*y" in text
    assert "(31.73, 19.47): neutrally stable centre; eigenvalues 0.6795*I, -0.6795*I" in text
    assert "0.5471 x" in result.latex(digits=4)
    for other in (result, solved(BINDING), solved(SHEAR, degree=2), solved(CUBIC_ROOTS)):
        assert_shown_is_whole(other, digits=15, tolerance=1e-11)
    assert main(["solve", FITTED, "--digits=4", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == json.loads(json.dumps(result.to_json()))
    assert main(["solve", "x' = x^2", "--at=3", "--time=0.1", "--digits=3"]) == 0
    assert {"Escape forward: t = 0.333", "  x = 4.29"} <= set(capsys.readouterr().out.splitlines())
    for digits in (0, 21, 2.5):
        with pytest.raises(InputError, match="from 1 to 20"):
            result.text(digits=digits)


def test_the_answer_comes_first():
    text = str(solved(SINKS, degree=2))
    headings = "Solution", "Rational", "First integrals", "Invariant", "Equilibria", "Families"
    places = [text.index(f"\n{heading}") for heading in headings]
    assert places == sorted(places)


@pytest.mark.parametrize(
    ("system", "lines"),
    [(BINDING, 0), (FITTED, 0), (SINKS, 1), ("x' = y; y' = x^2 - x - c*y", 1)],
)
def test_advice_is_one_line_where_it_helps(system, lines):
    assert sum("--degree" in line for line in str(solved(system)).splitlines()) == lines


def test_a_very_long_eigenfunction_is_left_to_the_json(monkeypatch):
    monkeypatch.setattr("eigenvariety.solver.output.page.MAX_PARTS", 5)
    result = solved(SINKS, degree=2)
    assert "λ = -2:  φ is too long to show; --json has it" in str(result)
    assert "too long to show" in result.latex()


def test_a_terminal_gets_emphasis_and_progress(monkeypatch, capsys):
    def printed():
        assert main(["solve", "x' = -x"]) == 0
        return capsys.readouterr()

    monkeypatch.setattr("eigenvariety.cli.progress.PROGRESS_SECONDS", 0)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    plain = printed()
    assert "\x1b" not in plain.out
    assert not plain.err
    for stream in (sys.stdout, sys.stderr):
        monkeypatch.setattr(stream, "isatty", lambda: True)
    shown = printed()
    assert "\x1b[1mSolution from (x0):\x1b[0m" in shown.out
    assert re.sub("\x1b\\[[01]m", "", shown.out) == plain.out
    assert "working on the search at degree 1\n" in shown.err
    monkeypatch.setenv("NO_COLOR", "1")
    assert printed().out == plain.out


def test_the_latex_has_the_principal_eigenfunctions_and_the_cycle():
    latex = solved(SHEAR, degree=2).latex()
    for part in ("principal eigenfunctions:", "limit cycle:", r"\varphi_{\text{phase}}"):
        assert part in latex


@pytest.mark.parametrize(
    ("system", "part"),
    [
        ("x'' = x", r"\dot{x}_{t} &= x"),
        ("x'' = x", r"x_{t,0} \sinh"),
        ("s' = -V_max*s/3", r"s_{0} e^{-V_{\mathrm{max}} t/3}"),
        (FITTED, r"8439 \log\left|x\right|"),
        (FITTED, "= 266 x_{0} + 281 y_{0}"),
        (BINDING.replace("k1", "binding_rate"), r"\bigr)^{1/2}"),
        ("v' = g - k*v^2", r"\text{provided that } g \neq 0,\  k \neq 0"),
    ],
)
def test_the_latex_is_as_a_person_would_write_it(system, part):
    assert part in solved(system).latex()


def test_a_polynomial_runs_down_the_powers_of_its_root():
    assert "are the roots of r1^3 - r1 - a" in str(solve("x' = y; y' = z; z' = a*x + y"))


def test_a_reason_for_both_directions_is_given_once():
    assert str(solved("x' = -x", at="1")).count("the solution has no denominator") == 1


@cache
def every_answer():
    return [solve(system, **options) for system, options in questions()]


@pytest.mark.sweep
def test_what_is_shown_is_the_whole_expression():
    for result in every_answer():
        assert_shown_is_whole(result)
    for result in every_answer()[::5]:
        assert_shown_is_whole(result, digits=20, tolerance=1e-12, seeds=1)


@pytest.mark.sweep
@pytest.mark.pdflatex
def test_the_latex_fits_the_page(tmp_path):
    names = "concentration_of_the_ligand' = -rate_of_decay*concentration_of_the_ligand^2"
    long_number = f"x' = x^2; y' = y + x*{10**39 + 7}", {"at": f"{10**39 + 9}/7,{10**39 + 3}"}
    quintic = solve("x' = y; y' = z; z' = u; u' = v; v' = x + y", at="1,0,0,0,0")
    further = [quintic, solved(BINDING), solve(names), solve(long_number[0], **long_number[1])]
    body = "\n\n".join(result.latex() for result in (*every_answer(), *further))
    page = (
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    )
    (tmp_path / "all.tex").write_text(page, encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-draftmode", "-interaction=batchmode", "all.tex"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert "Overfull" not in (tmp_path / "all.log").read_text(encoding="latin-1")
