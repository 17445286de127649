"""A config, a results folder and the manual's Python examples of commit 8d228d8 still work."""

import doctest
import shutil

import pytest

from eigenvariety import solve
from eigenvariety.checker.study import verify
from eigenvariety.cli.main import main
from eigenvariety.formats.provenance import Provenance
from eigenvariety.studies.study import StudyRecord, read_study
from eigenvariety.workflow.config import load_config
from support import DATA, run_cli

RELEASED = DATA / "released"
STUDY = RELEASED / "results" / "small"


def test_the_config_keeps_its_meaning():
    config = load_config(RELEASED / "config.yaml")
    methods = {name: study.method for name, study in config.studies.items()}
    assert methods == {"small": "cells", "listed": "saturation", "generic": "normal-forms"}
    assert (config.backend, config.default) == ("flint", ("small",))
    assert config.limit("small", "singular", "memory") == 512
    assert config.limit("listed", "saturate", "time") == 3600


def test_the_results_open(capsys):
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
    shutil.copytree(RELEASED, tmp_path / "copy", ignore=shutil.ignore_patterns(*left_out))
    run = run_cli("run", cwd=tmp_path / "copy")
    assert run.returncode == 0, run.stderr
    results = tmp_path / "copy" / "results"
    for name in ("H.json", "E.json", "singular.json"):
        assert (results / "small" / name).read_bytes() == (STUDY / name).read_bytes()
    assert read_study(results / "small" / "study.json") == read_study(STUDY / "study.json")
    assert "Every ODE" in " ".join(verify(results / "small").proved)
    assert "E.json" in Provenance.read(results / "small" / "provenance.json").results
    assert not (results / ".work" / "logs").exists()


@pytest.mark.parametrize("page", sorted((RELEASED / "docs").iterdir()), ids=lambda page: page.stem)
def test_the_python_examples(page):
    outcome = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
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
