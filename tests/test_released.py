"""A config, a results folder and the manual's Python examples of commit 8d228d8 still work."""

import doctest
import shutil

import pytest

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
