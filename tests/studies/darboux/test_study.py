"""The method ``darboux``. Its jobs are called directly, but for one whole run."""

import json
import re
import shlex

import pytest
import sympy

from eigenvariety import Ideal, InputError, load_study, read_ideal, run_study
from eigenvariety.cli.main import main
from eigenvariety.studies.darboux import tasks
from eigenvariety.studies.elimination.cells import join_cells
from eigenvariety.studies.elimination.decomposition import decompose
from eigenvariety.studies.methods import method_of
from eigenvariety.workflow.config import config_of
from eigenvariety.workflow.config_file import given_config
from support import RESULTS, load_data

RATIONAL = "x' = x*(x + c)/(a*x + b)"


def study_of(family, ansatz, **options):
    entry = {"family": family, "ansatz": ansatz, "method": "darboux", **options}
    return config_of(given_config("mine.yaml", {"studies": {"mine": entry}})).studies["mine"]


def computed(folder, family, ansatz, **options):
    method = method_of(study_of(family, ansatz, **options))
    given = {"study": folder / "study.json", "invariants": folder / "invariants.json"}
    parts, primes = folder / "quotients.json", folder / "primes.json"
    tasks.pose(question=method.question().to_json(), study=given["study"])
    tasks.find_invariants(**given)
    tasks.find_quotients(**given, projections=parts)
    join_cells(projections=[parts], backend="flint", variety=folder / "E.json")
    decompose(projections=[parts], backend="flint", primes=primes)
    written = {"components": folder / "components.json", "summary": folder / "README.md"}
    tasks.describe(**given, **written, primes=primes, files=method.files(), is_shipped=False)
    return load_study(folder)


def answer(study):
    """The equations of each component, and those of its exceptions."""
    return {
        component.ideal.generator_texts(): [e.generator_texts() for e in component.excluded_locus]
        for component in study
    }


@pytest.mark.parametrize(
    "name", ["lorenz", pytest.param("lotka-volterra", marks=pytest.mark.sweep)]
)
def test_it_describes_the_components_as_cells_does(name, tmp_path):
    stored = load_study(name)
    computed(tmp_path, [f"{x}' = {rate}" for x, rate in stored.field.items()], list(stored.ansatz))
    ours, theirs = (folder / "components.json" for folder in (tmp_path, RESULTS / name))
    assert ours.read_bytes() == theirs.read_bytes()
    union = read_ideal(tmp_path / "E.json")
    assert union.contains(read_ideal(RESULTS / name / "E.json"))
    assert all(component.ideal.contains(union) for component in stored)


@pytest.mark.parametrize(
    ("name", "family"), [("lorenz-sextic", "lorenz"), ("lotka-volterra-conics", "lv2")]
)
def test_a_shipped_study_has_the_components_of_an_independent_search(name, family):
    study = load_study(name)
    (own,) = (f for f in load_data("families.json") if f["id"] == family)
    (parts,) = (s["components"] for s in own["studies"] if tuple(s["ansatz"]) == study.ansatz)
    assert {c.ideal for c in study} == {Ideal(part, own["parameters"]) for part in parts}


def test_the_exceptions_to_a_formula_with_a_root(tmp_path):
    study = computed(tmp_path, "x' = a + b*x + c*x^2", [1, 1])
    assert answer(study) == {(): [("b^2 - 4*a*c",)]}
    ((value, _),) = study[0].eigenpairs
    assert sympy.expand(value**2) == sympy.sympify("b**2 - 4*a*c")


def test_a_family_without_an_answer(tmp_path):
    assert not len(computed(tmp_path, "x' = 1 + a*y^2 + x*y; y' = x^2 + 1 + y^3", [1, 0]))
    assert json.loads((tmp_path / "E.json").read_bytes())["generators"] == ["1"]


def test_first_integrals(tmp_path):
    study = computed(tmp_path, "x' = x; y' = a*y", [2, 1], find="first-integrals")
    # From y, x/y, x*y, x^2/y and y^2/x.
    expected = ["a", "a - 1", "a + 1", "a - 2", "2*a - 1"]
    assert answer(study) == {(equation,): [] for equation in expected}
    assert study.first_integrals
    assert {value for component in study for value, _ in component.eigenpairs} == {0}
    assert "a first integral P/R that is not constant" in (tmp_path / "README.md").read_text(
        "utf-8"
    )


def test_a_variable_in_the_denominator(tmp_path):
    # The exponents are the residues b/c and a - b/c of 1/x'. No exception is a = b = 0.
    study = computed(tmp_path, RATIONAL, [1, 1])
    assert answer(study) == {("a",): [("c", "a")], ("b",): [], ("a*c - b",): []}
    for component in study:
        ((x, rate),), ((value, function),) = (
            component.example.field.items(),
            component.example.eigenpairs,
        )
        assert sympy.cancel(rate * function.diff(x) / function) == value


@pytest.mark.parametrize(
    ("family", "options", "code", "expected"),
    [
        ("x' = a*x + b*x^2", {}, 0, "#print axioms necessary_conditions"),
        ("x' = a*x + b*x^2", {"find": "first-integrals"}, 2, "no first integrals"),
        (RATIONAL, {}, 2, "divides by a variable"),
    ],
)
def test_lean_takes_eigenfunctions_of_polynomial_families(
    family, options, code, expected, tmp_path, capsys
):
    computed(tmp_path, family, (1, 1), **options)
    assert main(["export", str(tmp_path), "--to", "lean"]) == code
    assert expected in "".join(capsys.readouterr())


@pytest.mark.sweep
def test_a_whole_run_with_its_commands_and_its_report(tmp_path, capsys):
    study = run_study(RATIONAL, (2, 1), out=tmp_path, cores=1)
    assert any(not rate.is_polynomial() for c in study for rate in c.example.field.values())
    text = (tmp_path / "family" / "README.md").read_text(encoding="utf-8")
    commands = re.findall(r"^eigenvariety (.*)", text, re.MULTILINE)
    for component, command in zip(study, commands, strict=True):
        assert main(shlex.split(command)) == 0
        assert "φ = " in capsys.readouterr().out
        assert component.solve().eigenpairs
    assert (tmp_path / "report.html").read_text("utf-8").count("An example") == len(study)
    assert main(["export", str(tmp_path / "family"), "--to", "singular"]) == 0


@pytest.mark.parametrize(
    ("family", "options", "message"),
    [
        ({"degree": 2}, {}, "method: darboux needs a typed family"),
        ("x' = " + " + ".join(f"a{k}*x" for k in range(13)), {}, "at most 12 parameters"),
        ("x' = a*x; y' = y", {"eigenfunctions": 2}, "for several, use `method: cells`"),
        (RATIONAL, {"method": "cells"}, "family: a variable in a denominator needs"),
        ("x' = a*x", {"method": "saturation", "find": "first-integrals"}, "find: first integrals"),
        ({"degree": 2}, {"method": "normal-forms", "find": "first-integrals"}, "find: first"),
        ("x' = a*exp(x)/x", {}, r"family: exp\(x\) is no quotient of polynomials"),
    ],
)
def test_what_no_method_takes_is_refused(family, options, message):
    with pytest.raises(InputError, match=message):
        study_of(family, [1, 1], **options)
