"""The config, the results and the manual's Python examples of each release still work.

Release 0.1.0 is commit 8d228d8, and release 0.2.0 is commit 97fc18a.
"""

import doctest
import shutil

import pytest

from eigenvariety import load_study, read_ideal, solve
from eigenvariety.checker.study import verify
from eigenvariety.cli.main import main
from eigenvariety.formats.provenance import Provenance
from eigenvariety.studies.study import StudyRecord, read_study
from eigenvariety.workflow.config import load_config
from support import DATA, run_cli, snapshot

FIRST, SECOND = (DATA / "released" / release for release in ("0.1.0", "0.2.0"))
STUDY = FIRST / "results" / "small"


def test_the_first_config_keeps_its_meaning():
    config = load_config(FIRST / "config.yaml")
    methods = {name: study.method for name, study in config.studies.items()}
    assert methods == {"small": "cells", "listed": "saturation", "generic": "normal-forms"}
    assert (config.backend, config.default) == ("flint", ("small",))
    assert config.limit("small", "singular", "memory") == 512
    assert config.limit("listed", "saturate", "time") == 3600


def test_the_first_results_open(capsys):
    assert main(["verify", str(STUDY)]) == 0
    proved, not_proved = capsys.readouterr().out.split("Not proved here")
    assert "The examples, 2 in all" in proved
    assert "not certified" in not_proved
    assert "Every ODE" in not_proved
    assert StudyRecord.read(STUDY / "study.json").certificates == ()
    assert main(["ideal", "info", str(STUDY / "E.json")]) == 0
    assert Provenance.read(STUDY / "provenance.json").backend == "flint"


@pytest.mark.parametrize("left_out", [(), (".work", "logs")], ids=["with-state", "without"])
def test_a_run_takes_the_folder_for_its_own(tmp_path, left_out):
    shutil.copytree(FIRST, tmp_path / "copy", ignore=shutil.ignore_patterns(*left_out))
    run = run_cli("run", cwd=tmp_path / "copy")
    assert run.returncode == 0, run.stderr
    results = tmp_path / "copy" / "results"
    for name in ("H.json", "E.json", "singular.json"):
        assert (results / "small" / name).read_bytes() == (STUDY / name).read_bytes()
    assert read_study(results / "small" / "study.json") == read_study(STUDY / "study.json")
    assert "Every ODE" in " ".join(verify(results / "small").proved)
    assert "E.json" in Provenance.read(results / "small" / "provenance.json").results
    assert not (results / ".work" / "logs").exists()


def test_the_second_config_keeps_its_meaning():
    config = load_config(SECOND / "config.yaml")
    assert (config.backend, config.default) == ("flint", ("small", "forms"))
    for name in config.default:
        assert config.studies[name] == read_study(SECOND / "results" / name / "study.json")
    assert config.studies["listed"].ansatz.eigenfunctions == 2
    assert config.studies["logistic"].family.parameters == ("K", "r")
    assert config.limit("small", "certify", "time") == 300


@pytest.mark.parametrize(
    ("name", "dimensions"), [("small", {"L1": 3, "L2": 3}), ("forms", {"Q": 10, "L": 8})]
)
def test_the_second_results_open_and_keep_their_certificates(name, dimensions):
    folder = SECOND / "results" / name
    findings = verify(folder)
    assert "Every ODE" in " ".join(findings.proved)
    assert "not certified" not in " ".join(findings.not_proved)
    study = load_study(folder)
    assert {component.name: component.dimension for component in study} == dimensions
    for component in study:
        assert read_ideal(f"{folder}/components.json#{component.name}") == component.ideal
        assert component.solve().independent >= 1
    assert "components.json" in Provenance.read(folder / "provenance.json").results


@pytest.mark.sweep
@pytest.mark.parametrize("name", ["small", "forms"])
def test_a_run_takes_the_second_folder_for_its_own(tmp_path, name):
    shutil.copytree(SECOND, tmp_path / "copy")
    run = run_cli("run", "--study", name, cwd=tmp_path / "copy")
    assert run.returncode == 0, run.stderr
    stored, computed = (root / "results" / name for root in (SECOND, tmp_path / "copy"))
    assert snapshot(computed).keys() >= snapshot(stored).keys()
    assert [c.ideal for c in load_study(computed)] == [c.ideal for c in load_study(stored)]
    assert verify(computed).proved


def examples():
    """The page that runs a study takes seconds."""
    for page in sorted(DATA.glob("released/*/docs/*")):
        marks = [pytest.mark.sweep] if "run_study" in page.read_text(encoding="utf-8") else []
        yield pytest.param(page, id=f"{page.parent.parent.name}-{page.stem}", marks=marks)


@pytest.mark.parametrize("page", list(examples()))
def test_the_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testfile(
        str(page), module_relative=False, encoding="utf-8", optionflags=doctest.ELLIPSIS
    )
    assert outcome.attempted
    assert not outcome.failed


@pytest.mark.parametrize(
    ("system", "method"),
    [
        ("x' = 1 - 2x^2; y' = 3 - y + y^2", "two Riccati equations"),
        ("x' = -x; y' = y + 2y^2", "two Riccati equations"),
        ("x' = 2 + x^2; y' = x + y + 2xy", "a Riccati equation that drives a linear one"),
        ("x' = -x; y' = y + x^3", "a linear equation that drives a linear one"),
        ("x' = 3 - x + 2x^2; y' = y + xy", "separation of variables"),
        ("x' = -x; y' = -y - xy", "separation of variables"),
        ("x' = x - xy; y' = -y + x^2 - 2y^2", "inverting two eigenfunctions"),
    ],
)
def test_a_method_keeps_its_name(system, method):
    assert solve(system, degree=2).to_json()["method"] == method
