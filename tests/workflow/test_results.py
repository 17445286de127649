"""The committed results are what the code computes, on both backends and by both routes."""

import os
import re
import shutil

import pytest

from eigenvariety.algebra import Ideal
from eigenvariety.checker.study import verify
from eigenvariety.formats.ideal_file import IdealRecord
from support import RESULTS, ROOT, load_data, snapshot

IGNORED_BY_GIT = {".work", "logs", ".snakemake"}
EXTENSIONS = ("affine", "lorenz", "lotka-volterra", "lotka-volterra-3", "slow-manifold")


@pytest.fixture
def shipped(clone):
    clone.configure((ROOT / "config.yaml").read_text(encoding="utf-8"))
    return clone


def assert_current(clone, study):
    computed, committed = (clone.mathematics(root / study) for root in (clone.results, RESULTS))
    assert list(computed) == list(committed)
    assert [name for name in committed if computed[name] != committed[name]] == []


def test_a_fresh_clone_recomputes_the_committed_results_and_changes_none(shipped):
    shutil.copytree(RESULTS, shipped.results, ignore=shutil.ignore_patterns(".*", "logs"))
    committed = snapshot(shipped.results)
    (shipped.results / "linear" / "sat_c.json").write_text("{}")
    for path in shipped.results.rglob("*.json"):
        os.utime(path, (4e9, 4e9))
    run = shipped.run("--backend", "flint", timeout=400)
    assert {"generate", "sat_c-c1", "eliminate", "singular", "check", "claims", "page"} <= run.jobs
    assert "affine/" not in run.stdout
    assert "Against the paper" in run.stdout
    computed = snapshot(shipped.results)
    assert [name for name in committed if computed[name] != committed[name]] == []
    assert {name.split("/")[0] for name in computed.keys() - committed} == IGNORED_BY_GIT
    for ended in (run, shipped.run("--backend", "flint")):
        assert "results/.work/studies/linear/provenance.json" in ended.stdout
        verdict, report = ended.stdout.splitlines()[-2:]
        assert verdict.startswith("The paper's main result stands for almost every system.")
        assert report == "Report: results/report.html"
    assert not ended.jobs
    provenance = shipped.read(".work/studies/linear/provenance.json")
    assert provenance["backend"] == "flint"
    done = re.findall(r"^(linear/\S+): done", run.stdout, re.MULTILINE)
    assert {job["job"] for job in provenance["jobs"]} == set(done) - {"linear/provenance"}

    for path in (shipped.root / "pipeline/eigenvariety/syntax").glob("*.py"):
        shipped.append(path, "# changed\n")
    assert not shipped.run("--study", "linear", "--backend", "flint").jobs

    paper = shipped.root / "pipeline/eigenvariety/paper/paper.yaml"
    paper.write_text(paper.read_text(encoding="utf-8").replace("228", "229"), encoding="utf-8")
    run = shipped.run("--study", "linear", "--backend", "flint", exit_code=1)
    assert "229, computed 228" in run.stderr
    assert not any(job.startswith("sat") for job in run.jobs)


@pytest.mark.sweep
@pytest.mark.macaulay2
def test_macaulay2_writes_the_same_bytes(shipped):
    run = shipped.run("--study", "linear", timeout=800)
    assert "Backend: macaulay2" in run.stdout
    assert "basis size" in run.stdout
    assert_current(shipped, "linear")
    assert shipped.read("linear/provenance.json")["versions"]["macaulay2"]


@pytest.mark.sweep
def test_the_committed_extensions_are_current(shipped):
    shipped.run("--backend", "flint", *(f"--study={name}" for name in EXTENSIONS), timeout=400)
    for name in EXTENSIONS:
        assert_current(shipped, name)
    reference = load_data("reference/affine.json")
    expected = {Ideal(c["generators"], reference["variables"]) for c in reference["components"]}
    found = shipped.read("affine/components.json")["components"]
    assert {IdealRecord.from_json(entry, "found").ideal() for entry in found} == expected


@pytest.mark.macaulay2
def test_macaulay2_gives_the_same_study_of_two_eigenfunctions(shipped):
    shipped.run("--backend", "macaulay2", "--study", "slow-manifold")
    assert_current(shipped, "slow-manifold")


@pytest.mark.sweep
@pytest.mark.parametrize(
    "backend", ["flint", pytest.param("macaulay2", marks=pytest.mark.macaulay2)]
)
def test_the_cell_route_agrees_with_the_saturations(clone, backend):
    clone.configure("studies: {cells: {family: {degree: 2}, ansatz: [1, 1], method: cells}}")
    run = clone.run("--backend", backend)
    assert "cell-c2-d2" in run.jobs
    assert not any(job.startswith("sat") for job in run.jobs)
    assert "Against the paper" in run.stdout
    for name in ("E.json", "L.json", "Q.json", "X.json", "components.json"):
        computed = (clone.results / "cells" / name).read_bytes()
        assert computed == (RESULTS / "linear" / name).read_bytes()


def test_a_study_outlives_the_limit_of_its_certificates(clone):
    clone.append("config.yaml", "limits:\n  certify: {time: 1 ms}\n")
    assert "certified only in part" in clone.run().stdout
    proved, not_proved = map(" ".join, verify(clone.results / "small"))
    assert "none is redundant" in proved
    assert "`limits: certify`" in not_proved
    assert "Every ODE" in not_proved
