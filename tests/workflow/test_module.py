"""The workflow as a module of another. tests/test_docs.py runs the manual's example."""

import os

import pytest

from eigenvariety.workflow.folder import OutputFolder

PARENT = """
from eigenvariety import SNAKEFILE

configfile: "config.yaml"

rule copy:
    input: "theirs/results/small/study.json"
    output: "copy.json"
    log: "copy.log"
    shell: "cp {input} {output}"

module variety:
    snakefile: SNAKEFILE
    config: config["variety"]
    prefix: "theirs"

use rule * from variety as variety_*
use rule generate from variety as variety_generate with:
    priority: 5

onstart:
    print("the parent starts")

onerror:
    print("the parent fails")
"""
CONFIG = """
samples: [a, b]
out: elsewhere
variety:
  backend: flint
  studies:
    small: {family: "x' = x*(a + b*y); y' = c*y + d*y^2", ansatz: [1, 0]}
"""


@pytest.fixture
def parent(clone):
    """The parent workflow has a folder of its own, with another config.yaml and no profile."""
    clone.root /= "parent"
    clone.root.mkdir()
    clone.configure(CONFIG)
    (clone.root / "parent.smk").write_text(PARENT)

    def run(*arguments, **options):
        return clone.run("--snakefile", "parent.smk", *arguments, plain=True, **options)

    return run


def test_a_parent_keeps_its_config_its_target_and_its_handlers(clone, parent):
    run = parent("--configfile", "config.yaml")
    assert run.jobs == {"generate"}
    assert "the parent starts" in run.stdout
    assert '"name": "small"' in (clone.root / "copy.json").read_text()
    assert (clone.root / "theirs/results/.work/lock").read_text().isdigit()
    assert not {"results", "elsewhere"} & {path.name for path in clone.root.iterdir()}


@pytest.mark.sweep
def test_a_module_reruns_by_receipts_and_under_its_lock(clone, parent):
    folder = clone.root / "theirs/results"
    assert "small: 2 components" in parent("variety_all").stdout
    with os.fdopen(OutputFolder(folder).lock(), "rb"):
        assert not parent().jobs
        assert (clone.root / "copy.json").exists()
        (folder / "small/study.json").write_text("{}")
        assert "has locked" in parent(exit_code=2).stderr
    assert parent().jobs == {"generate"}

    clone.append("config.yaml", "  limits: {saturate: {time: 1 ms}}\n")
    failed = parent("variety_all", "--forcerun", "variety_saturate_by_one", exit_code=1)
    assert "the parent fails" in failed.stdout
    assert "eigenvariety: small/sat" in failed.stderr


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("second", "exit_code", "said"),
    [
        ("config", 0, "elsewhere/small/E.json"),
        ("{**config['variety'], 'out': 'theirs/results', 'until': 'check'}", 2, "two modules"),
        ("{'out': 'shipped'}", 0, "shipped/small/sat_lambda.json"),
        ("{'studys': {}}", 2, "did you mean `studies`"),
    ],
)
def test_a_second_module(clone, parent, second, exit_code, said):
    clone.append("config.yaml", "studies: {small: {family: {degree: 2}, ansatz: [1, 0]}}\n")
    module = f"module other:\n    snakefile: SNAKEFILE\n    config: {second}\n"
    clone.append("parent.smk", f"{module}use rule * from other as other_*\n")
    run = parent("--dry-run", "variety_all", "other_all", exit_code=exit_code)
    assert said in run.stdout + run.stderr
