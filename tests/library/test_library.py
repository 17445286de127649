"""Studies from Python, a user's own report, and the notebook."""

import ast
import re
import shlex
from dataclasses import replace
from pathlib import Path

import nbformat
import numpy
import pytest
import sympy
from nbclient import NotebookClient

import eigenvariety
from eigenvariety import InputError, LimitReached
from eigenvariety.cli.main import main
from eigenvariety.errors import CheckFailed
from eigenvariety.library import running
from eigenvariety.report.page import write_studies
from eigenvariety.workflow.config import load_config
from eigenvariety.workflow.plan import make_plan
from support import DATA, RESULTS, ROOT

# The only component is a = ±√2, and the family has a denominator.
IRRATIONAL = "x' = x/k + (a^2 - 2)*y^2; y' = a*x^2"


def test_a_run_gives_its_answer_a_readme_and_a_report(tmp_path, monkeypatch, capsys):
    study = eigenvariety.run_study(IRRATIONAL, (1, 0), out=tmp_path, name="mine")
    a, k, x = sympy.symbols("a k x")
    (component,) = study
    assert component.ideal.to_sympy() == [a**2 - 2]
    assert component.eigenpairs == ((1 / k, x),)
    assert component.solve().independent == 1
    general = component.solve(general=True)
    assert (general.eigenpairs, general.where) == (component.eigenpairs, (a**2 - 2,))
    assert component.solve({"k": 2}, general=True).eigenpairs == ((sympy.Rational(1, 2), x),)
    text = (tmp_path / "mine" / "README.md").read_text(encoding="utf-8")
    assert "k is not 0" in text
    assert "Written by `eigenvariety run --config FILE --study mine`, where FILE" in text
    (command,) = re.findall(r"^eigenvariety (.*)", text, re.MULTILINE)
    monkeypatch.chdir(tmp_path / "mine")
    assert main(shlex.split(command)) == 0
    assert "φ = x" in capsys.readouterr().out
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert 'id="study-mine"' in page
    assert "paper" not in page.partition("<body>")[2]
    assert eigenvariety.load_study(tmp_path / "mine") == study


def test_only_a_study_as_shipped_needs_no_config(tmp_path):
    config = tmp_path / "copy.yaml"
    config.write_text((ROOT / "config.yaml").read_text("utf-8").replace("  lorenz:", "  mine:"))
    plan = make_plan({"file": config, "backend": "flint"})
    assert set(plan.config.studies) - plan.shipped == {"mine"}
    config.write_text(f'studies: {{lorenz: {{family: "{IRRATIONAL}", ansatz: [1, 0]}}}}')
    assert not make_plan({"file": config, "backend": "flint"}).shipped


def test_a_users_report_names_the_config_for_normal_forms(tmp_path):
    page = tmp_path / "report.html"
    write_studies(runs=[RESULTS / "cubic" / "provenance.json"], names=["cubic"], page=page)
    assert "run --config FILE --study cubic" in page.read_text(encoding="utf-8")


def test_a_users_report_gives_way_to_any_other(tmp_path):
    config = tmp_path / "mine.yaml"
    config.write_text(f'studies: {{mine: {{family: "{IRRATIONAL}", ansatz: [1, 0]}}}}')
    options = {"file": config, "backend": "flint"}
    assert make_plan({**options, "out": tmp_path}).own_report == "report.html"
    assert make_plan({**options, "out": RESULTS}).own_report == "studies.html"
    shipped = {"file": ROOT / "config.yaml", "backend": "flint", "extensions": True}
    assert make_plan(shipped).own_report is None


def test_failures_are_raised_with_their_messages(tmp_path):
    with pytest.raises(InputError, match=r"^family: .*sin"):
        eigenvariety.run_study("x' = a*sin(x)", (1, 1))
    with pytest.raises(InputError, match="give a family"):
        eigenvariety.run_study()
    with pytest.raises(InputError, match="lorenz"):
        eigenvariety.load_study("lorentz")
    config = tmp_path / "mine.yaml"
    config.write_text(
        "studies: {slow: {family: {degree: 3}, ansatz: [2, 2], limits: {default: {time: 1 ms}}}}"
    )
    with pytest.raises(LimitReached, match="time limit"):
        eigenvariety.run_study(config=config)


def test_the_integers_of_other_libraries_are_integers(monkeypatch):
    class SagesInteger:
        """Like Sage's, it is no subclass of int."""

        def __index__(self):
            return 2

        def __repr__(self):
            return "2"

    def run(flags):
        options = dict(flag.removeprefix("--").split("=") for flag in flags)
        ansatz = load_config(Path(options["config"])).studies["family"].ansatz
        raise CheckFailed(options["cores"], ansatz.numerator, ansatz.eigenfunctions)

    monkeypatch.setattr("eigenvariety.library.running._run", run)
    for two in (numpy.int64(2), sympy.Integer(2), SagesInteger()):
        for ansatz in ((two, 0), numpy.array([2, 0]), {"numerator": two, "denominator": 0}):
            limits = {"default": {"time": two}}
            with pytest.raises(CheckFailed, match=r"\('2', 2, 2\)"):
                eigenvariety.run_study(
                    {"degree": two}, ansatz, eigenfunctions=two, cores=two, limits=limits
                )
    with pytest.raises(InputError, match=r"^ansatz.*`1/2` is not allowed"):
        eigenvariety.run_study({"degree": 2}, (sympy.Rational(1, 2), 0))


def test_square_roots_are_written_out():
    study = eigenvariety.load_study("linear")
    ((value, function),) = study["L"].eigenpairs
    on_it = sympy.solve(study["L"].ideal.to_sympy(), dict=True)[0]
    rate = sum(function.diff(x) * f for x, f in study.field.items())
    assert sympy.simplify((rate - value * function).subs(on_it)) == 0
    assert study["L"].solve().independent == 2


def test_studies_without_general_eigenpairs_load():
    for source in (DATA / "released" / "0.1.0" / "results" / "small", "cubic"):
        component = eigenvariety.load_study(source)[0]
        assert component.eigenpairs == ()
        assert component.solve().independent >= 1


def test_solvable_families_are_given_by_name():
    study = eigenvariety.load_study("quadratic")
    assert [family.name for family in study] == ["Q", "A", "B", "L", "C"]
    assert (study["T6"].dimension, study["X"].dimension, len(study.solvable)) == (7, 8, 10)
    assert study["T3"].solve().solvable_families == ("T3",)
    assert repr(study).endswith("solvable: X, L, T1, T2, T3, T4, T5, T6, T7, T8")
    with pytest.raises(
        KeyError, match=r"^quadratic has no family 'T9'; it has Q, A, B, L, C, X, T1"
    ):
        study["T9"]
    with pytest.raises(InputError, match="it has L1, L2"):
        eigenvariety.load_study("lorenz")["X"]


def test_long_equations_are_counted_and_not_shown():
    component = eigenvariety.load_study("lorenz")["L1"]
    assert repr(component).endswith(": b - 2*s = 0>")
    long = replace(component, ideal=eigenvariety.Ideal("(b + r + s)^10"))
    assert repr(long).endswith(": 1 equation>")


def test_incomplete_equations_say_what_is_stored():
    assert repr(eigenvariety.load_study("quadratic")["B"]) == (
        "<B, dimension 9: 34 equations stored, those through degree 9; "
        "docs/studies.md shows how to recompute the rest>"
    )
    conics = eigenvariety.load_study("cubic-conics")
    assert repr(conics["A"]).endswith(": 6 equations stored; its whole ideal is not computed>")
    assert repr(conics["Q"]).endswith(": 0 equations stored; its whole ideal is not computed>")


def test_an_ideal_is_read_and_no_name_has_a_meaning():
    stored = eigenvariety.read_ideal(RESULTS / "linear" / "L.json")
    assert eigenvariety.Ideal(stored.to_sympy(), stored.variables) == stored
    expected = sympy.Symbol("gamma") / 2 - sympy.Symbol("E") ** 2
    assert eigenvariety.Ideal(["gamma/2 - E^2"], ["gamma", "E"]).to_sympy() == [expected]


def outputs_of(name, folder):
    notebook = nbformat.read(ROOT / "docs" / name, as_version=4)
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": folder}}).execute()
    return [cell.outputs[-1].data for cell in notebook.cells if cell.get("outputs")]


@pytest.mark.sweep
def test_edmd_is_exact_only_with_an_invariant_dictionary(tmp_path):
    exact, truncated, picture = outputs_of("edmd.ipynb", tmp_path)
    exact, truncated = (ast.literal_eval(cell["text/plain"]) for cell in (exact, truncated))
    assert len(exact) == 2
    assert max(error for row in exact.values() for error in row.values()) < 1e-9
    errors = [row["y*exp(x)"]["eigenfunction"] for row in truncated.values()]
    assert errors[0] > 10 * errors[1] > 100 * errors[2] > 1e-7
    assert "image/png" in picture


def test_the_notebook_runs(tmp_path):
    outputs = outputs_of("tour.ipynb", tmp_path)
    assert "y/x" in outputs[1]["text/plain"]
    assert "exp(" in outputs[2]["text/plain"]
    assert "image/png" in outputs[-1]


@pytest.mark.parametrize(
    "study",
    [
        "slow-manifold",
        *(
            pytest.param(name, marks=pytest.mark.sweep)
            for name in ("linear", "lorenz", "quadratic")
        ),
    ],
)
def test_the_general_member_of_each_component_has_its_eigenfunctions(study):
    loaded = eigenvariety.load_study(study)
    for component in loaded:
        result = component.solve(general=True)
        assert result.parameters
        assert result.independent >= loaded.eigenfunctions


@pytest.mark.parametrize(
    ("family", "ansatz", "options", "method"),
    [
        ("x' = a*x", (2, 2), {}, "darboux"),
        ("x' = a*x", (4, 0), {}, "darboux"),
        ("x' = a*x", (2, 0), {}, "cells"),
        ("x' = a*x", {"numerator": 1, "denominator": 2}, {}, "cells"),
        ("x' = a*x", (1, 1), {"method": "darboux"}, "darboux"),
        ("x' = a*x", (1, 1), {"find": "first-integrals"}, "darboux"),
        ("x' = x/(a + x)", (1, 1), {}, "darboux"),
        ("x' = a*x; y' = y", (2, 2), {"eigenfunctions": 2}, "cells"),
    ],
)
def test_the_method_fits_the_study(family, ansatz, options, method, tmp_path):
    path = tmp_path / "config.yaml"
    running._write_config(path, "mine", {"family": family, "ansatz": ansatz, **options})
    assert load_config(path).studies["mine"].method == method


@pytest.mark.parametrize("method", [{}, {"method": "darboux"}, {"method": "cells"}])
@pytest.mark.parametrize("find", ["eigenfunctions", "first-integrals"])
def test_no_refusal_points_to_a_method_that_refuses_too(method, find):
    with pytest.raises(eigenvariety.InputError, match="`method: darboux` with `eigenfunctions: 1`"):
        eigenvariety.run_study("x' = a/x; y' = y", (1, 1), eigenfunctions=2, find=find, **method)
