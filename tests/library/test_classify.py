"""``classify``, from Python and from the command line."""

import json
import re
import shlex
import subprocess

import pytest
import sympy

from eigenvariety import InputError, classify, solve
from eigenvariety.cli.main import main
from eigenvariety.errors import LimitReached
from eigenvariety.library import classify as library

LORENZ = "x' = s*(y-x); y' = r*x - y - x*z; z' = x*y - b*z"
HARVEST = "N' = r*N*(1 - N/K) - h*N*P; P' = lambda*P"
RATIONAL = "x' = x*(x + c)/(a*x + b); y' = y"
LINEAR = "x' = y; y' = -a*y - b*x"


def conditions(rows):
    return [set(map(str, row.conditions)) for row in rows]


def test_the_widest_conditions_come_first_and_nonzero_leaves_values_out():
    found = classify(LORENZ, degree=2)
    assert [len(row.conditions) for row in found.invariants] == [1, 1, 2, 2, 2, 2]
    assert conditions(found.first_integrals) == [{"s"}]
    fewer = classify(LORENZ, degree=2, nonzero="s, r")
    assert conditions(fewer.invariants) == [{"b - 2*s"}, {"b - 1", "s - 1"}]
    assert not fewer.first_integrals
    assert "with r ≠ 0, s ≠ 0" in str(fewer)


@pytest.mark.parametrize("system", [HARVEST, LINEAR, "x' = x/(2*a); y' = y/b + x^2", RATIONAL])
def test_sympy_reads_the_json_and_each_formula_holds(system, capsys):
    assert main(["classify", system, "--degree", "2", "--json"]) == 0
    document, rates = json.loads(capsys.readouterr().out), solve(system).system
    assert (document["complete_through_degree"], document["stopped"]) == (2, None)
    names = {name: sympy.Symbol(name) for name in document["variables"] + document["parameters"]}
    rows = [(row, row["polynomial"], row["cofactor"]) for row in document["invariants"]]
    rows += [(row, row["eigenfunction"], row["eigenvalue"]) for row in document["eigenfunctions"]]
    rows += [(row, row["first_integral"], "0") for row in document["first_integrals"]]
    assert len(rows) > 3
    for row, *formulas in rows:
        function, cofactor = (sympy.sympify(text, names) for text in formulas)
        slopes = (function.diff(names[x]) for x in document["variables"])
        rest = sum(f * slope for f, slope in zip(rates, slopes, strict=True)) - cofactor * function
        equations = [sympy.sympify(text, names) for text in row["conditions"] + row["relations"]]
        unknowns = [*map(sympy.Symbol, row["roots"]), *names.values()]
        top = sympy.numer(sympy.together(rest)).expand()
        assert sympy.groebner(equations, *unknowns).contains(top) if equations else top == 0


def test_a_denominator_that_vanishes_or_cancels():
    found = classify("x' = (x + c)/(a*x + b)", degree=1)
    # With a = b = 0 there is no ODE. With b = a*c it is x' = 1/a, which has no eigenfunction.
    assert conditions(found.eigenfunctions) == [{"a"}]
    assert [(row.conditions, row.cancels) for row in found.invariants] == [((), False)]
    found = classify("x' = (x*y + a)/x; y' = 1", degree=1)
    (row,) = (row for row in found.invariants if row.cancels)
    assert str(found).count("it cancels") == 1
    assert (str(row.conditions), str(row.polynomial)) == ("(a,)", "x")


@pytest.mark.parametrize(("constant", "verdict"), [(1, None), (-100, False)])
def test_a_row_says_when_real_solutions_are_not_decided(constant, verdict):
    found = classify(f"x' = a^2 + b^2 + c^2 + d^2 + f^2 + {constant} + x*y; y' = 1", degree=1)
    assert [row.no_real_solution for row in found.invariants] == [verdict]
    assert ("may have no real solution" in str(found)) == (verdict is None)


def test_a_printed_row_can_be_given_to_solve():
    table = str(classify(LORENZ, degree=2, nonzero="s")).split("Rational eigenfunctions")[1]
    rows = [re.split(r"\s{3,}", line.strip()) for line in table.split("\n\n")[0].splitlines()[2:]]
    assert len(rows) == 3
    for where, *_ in rows:
        assert solve(LORENZ, where=where, degree=2).eigenpairs


@pytest.mark.sweep
def test_conditions_with_no_real_solution_are_marked():
    # The lines x = ±iy are invariant just if a² + b² + c = 0.
    def marks(c, **options):
        system = f"x' = -y*(1 + x) + a^2 + b^2 + {c}; y' = x*(1 + x)"
        rows = classify(system, degree=1, **options).invariants
        return {row.no_real_solution for row in rows if row.roots and row.conditions}

    assert marks(1) == marks(0, nonzero="a") == {True}
    assert marks(0) == marks(-1) == {False}


def test_the_callers_symbols_are_kept():
    x, y = sympy.symbols("x y", real=True)
    k1 = sympy.Symbol("k1", positive=True)
    (line, _) = classify([y, k1 * x], [x, y], degree=2, nonzero=k1).invariants
    assert line.relations == (line.roots[0] ** 2 - k1,)
    assert line.polynomial.free_symbols == {x, y, *line.roots}


def test_a_notebook_shows_a_table():
    html = classify(LORENZ, degree=2, nonzero="s")._repr_html_()
    assert html.count("<table>") == 2
    assert ">x^2 - 2*s*z</td>" in html


@pytest.mark.sweep
@pytest.mark.pdflatex
def test_the_latex_compiles(tmp_path):
    body = classify(HARVEST.replace("h*", "h_1*")).latex() + classify(LINEAR).latex()
    preamble = r"\documentclass{article}\usepackage{amsmath,longtable}\begin{document}"
    (tmp_path / "table.tex").write_text(f"{preamble}\n{body}\n\\end{{document}}\n")
    run = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "table.tex"]
    assert subprocess.run(run, cwd=tmp_path, capture_output=True, check=False).returncode == 0


def test_the_time_limit_leaves_the_lower_degrees(monkeypatch, capsys):
    clock, tables = [library.monotonic()], library.tables

    def two_degrees(*arguments):
        for table in tables(*arguments):
            yield table
            if table.degree == 2:
                clock[0] += 1000
                raise LimitReached("the time limit was reached")

    monkeypatch.setattr(library, "monotonic", lambda: clock[0])
    monkeypatch.setattr(library, "tables", two_degrees)
    assert main(["classify", LORENZ, "--degree", "5", "--json"]) == 3
    printed = capsys.readouterr()
    assert "the time limit of 60 s was reached in degree 3" in printed.err
    assert json.loads(printed.out)["invariants"] == classify(LORENZ).to_json()["invariants"]


def test_a_limit_that_has_passed_stops_the_search():
    found = classify(LORENZ, degree=10, time_limit=1e-6)
    assert (found.complete_through_degree, found.invariants) == (0, ())
    assert "time limit" in found.stopped


def test_long_work_shows_its_progress(monkeypatch, capfd):
    monkeypatch.setattr("eigenvariety.cli.progress.PROGRESS_SECONDS", 0)
    assert main(["classify", LINEAR]) == 0
    printed = capfd.readouterr()
    assert "searching degree 2" in printed.err
    assert "searching" not in printed.out


@pytest.mark.parametrize(
    ("system", "options", "message"),
    [
        (LORENZ, {"degree": 11}, "from 1 to 10"),
        (LORENZ, {"degree": "auto"}, "from 1 to 10"),
        (LORENZ, {"nonzero": "x"}, "a formula in b, r, s, but holds x"),
        (LORENZ, {"nonzero": "s - s"}, "is zero"),
        (LORENZ, {"nonzero": "s - sqrt(2)"}, "no radical"),
        (LORENZ, {"time_limit": -1}, "positive number"),
        ("x' = y; y' = x^2", {}, "use solve"),
        ("x' = a*sin(x)/(1 + x)", {}, r"sin\(x\) is no quotient of polynomials"),
        ("x' = x^a/(1 + x)", {}, r"x\^a is no quotient"),
        ("x' = a*t/x", {}, "must not depend on the time t"),
        ("x' = 1/((a + x)^2 - a^2 - 2*a*x - x^2)", {}, "zero"),
        ("x' = (1/(a + b + c + d + f + g + x) + 1)^40", {}, "past the limit|passes the limit"),
        ("x' = sqrt(2)*y; y' = a*x", {}, "write a parameter"),
        ("; ".join(f"x{k}' = a*x{k}" for k in range(7)), {}, "7 variables, past the limit of 6"),
        ("x' = " + " + ".join(f"a{k}*x" for k in range(13)), {}, "13 parameters, past the limit"),
    ],
)
def test_bad_input_is_refused(system, options, message):
    with pytest.raises(InputError, match=message):
        classify(system, **options)


@pytest.mark.parametrize(
    ("system", "expected"),
    [
        ("N' = N*(1 - N/K) + a*N^3", ["a"]),
        ("x'' - μ*(1 - x^2)*x' + x = 0", ["μ"]),
        ("x' = -y - z; y' = x + y/5; z' = z*(mu*x - 1)", ["mu"]),
    ],
)
def test_the_command_that_solve_prints_runs(system, expected, capsys):
    printed = re.search("eigenvariety (classify .*)", str(solve(system)))
    assert main([*shlex.split(printed[1]), "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)["eigenfunctions"]
    assert expected in [row["conditions"] for row in rows]


def test_solve_does_not_point_past_the_limits():
    assert "classify" not in str(solve("; ".join(f"x{k}' = a*x{k}" for k in range(7))))
