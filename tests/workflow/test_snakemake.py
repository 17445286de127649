"""Snakemake's own commands work as its users expect."""

import errno
import json
import os
import re
import subprocess
import sys
import tomllib

import pytest
import yaml

from eigenvariety.cli.main import main
from eigenvariety.errors import InputError
from eigenvariety.workflow.folder import OutputFolder
from eigenvariety.workflow.wiring import shell_command
from support import ROOT, snapshot

OTHER = """\
  other: {family: "x' = a*x; y' = b*y", ansatz: [1, 0], method: cells}
default: [small]
"""


def planned(run):
    """The jobs of a dry run, by their logs."""
    return set(re.findall(r"^ +log: \S+/(\S+)\.log$", run.stdout + run.stderr, re.MULTILINE))


def test_any_file_can_be_asked_for_and_a_dry_run_tells_what_would_run(clone):
    clone.append("config.yaml", OTHER)
    target = "results/other/E.json"
    expected = {"generate", "cell-c1-d0", "cell-c2-d0", "eliminate"}
    assert planned(clone.run("--dry-run", target, plain=True)) == expected
    assert not clone.results.exists()
    assert clone.run(target, plain=True).jobs == expected
    assert not (clone.results / "small").exists()

    (clone.results / ".work/studies/other/cell-c1-d0.json").write_text("{}")
    lock = OutputFolder(clone.results).lock()
    before = snapshot(clone.results)
    with os.fdopen(lock, "rb"):
        assert planned(clone.run("--dry-run", target, plain=True)) == {"cell-c1-d0", "eliminate"}
    assert snapshot(clone.results) == before
    assert clone.run(target, plain=True).jobs == {"cell-c1-d0", "eliminate"}


def test_every_rule_is_listed_whatever_the_config(clone):
    text = "".join(path.read_text() for path in (ROOT / "pipeline/rules").glob("*.smk"))
    defined = re.findall(r"^(?:rule|use rule \w+ as) (\w+)", text, re.MULTILINE)
    listed = clone.run("--list-rules", plain=True).stdout
    assert set(re.findall(r"^\w+", listed, re.MULTILINE)) == {"all", *defined}
    assert not clone.results.exists()


def test_a_run_ends_on_its_answer_and_can_be_reported(clone):
    clone.append("config.yaml", "    method: cells\n")
    for again, plain in enumerate((True, True, False)):
        run = clone.run(plain=plain)
        assert not (again and run.jobs)
        *_, answer, report = run.stdout.splitlines()
        assert answer.startswith("small: 2 components, L1 (dimension 3)")
        assert answer.endswith("results/small/README.md")
        assert re.fullmatch(r"Report: .*results/report\.html", report)
    clone.run("--report", "page.html", plain=True)
    assert "The question and the answer of the study" in (clone.root / "page.html").read_text()


def test_every_caption_exists():
    text = "".join(path.read_text() for path in (ROOT / "pipeline/rules").glob("*.smk"))
    named = re.findall(r'captioned\([^,]+, "(\w+)"', text)
    assert {path.stem for path in (ROOT / "pipeline/rules/captions").iterdir()} == {
        "workflow",
        *named,
    }


def test_under_conda_a_job_sees_the_package_but_not_its_neighbours(clone, tmp_path):
    """A program named python stands in for the job's environment, which lacks the clone."""
    (clone.root / "pipeline" / "neighbour.py").touch()
    clone.append(
        "pipeline/eigenvariety/resources.py",
        "\ndef probe(found):\n"
        "    from importlib.util import find_spec\n"
        "    found.write_text(str(find_spec('neighbour')))\n",
    )
    task = {"out": ".", "function": "eigenvariety.resources:probe", "outputs": {"found": "found"}}
    task |= {"inputs": {}, "arguments": {}, "checksum": "", "sources": [], "reads": []}
    (tmp_path / "python").write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"\n')
    (tmp_path / "python").chmod(0o755)
    command = re.sub(r"\{resources\.\w+\}", "1000", shell_command(conda=True))
    command = command.replace("{params.task:q}", '"$1"').replace("{log:q}", "group/job.log")
    command = re.sub(r"-S .*client\.py'?", "-S pipeline/eigenvariety/workflow/client.py", command)
    arguments = ["/bin/sh", "-c", command, "sh", json.dumps(task)]
    subprocess.run(arguments, cwd=clone.root, env={"PATH": str(tmp_path)}, check=True)
    assert (clone.root / "found").read_text() == "None"


def test_config_files_are_merged_and_false_is_false(clone):
    clone.append("config.yaml", OTHER)
    (clone.root / "over.yaml").write_text("studies: {small: {method: cells}}\nuntil: eliminate")
    arguments = ["--configfile", "config.yaml", "over.yaml", "--config", "extensions=false"]
    run = clone.run("--dry-run", *arguments, plain=True)
    assert planned(run) == {"generate", "cell-c1-d0", "cell-c2-d0", "eliminate"}
    assert "results/other" not in run.stdout + run.stderr


def test_a_profile_without_its_plugin_gets_one_line(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "snakemake_executor_plugin_slurm", None)
    assert main(["run", "--profile", "slurm"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "eigenvariety[slurm]" in line
    assert not list(tmp_path.iterdir())


def test_a_file_system_without_locks_is_named(tmp_path, monkeypatch):
    def flock(*_):
        raise OSError(errno.ENOSYS, os.strerror(errno.ENOSYS))

    monkeypatch.setattr("fcntl.flock", flock)
    with pytest.raises(InputError, match=r"\.work/lock: .*cannot lock.*choose an output folder"):
        OutputFolder(tmp_path).lock()


def test_the_conda_environment_has_the_dependencies_of_the_package():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    environment = yaml.safe_load((ROOT / "pipeline/rules/environment.yaml").read_text())
    python, _, libraries = environment["dependencies"]
    for_jobs = [line for line in project["dependencies"] if not line.startswith("snakemake")]
    assert libraries == {"pip": for_jobs}
    cap = re.search(r"numba.*python_version < '([\d.]+)'", " ".join(for_jobs))[1]
    assert python == f"python {project['requires-python']},<{cap}"
