"""What a change reruns, and what it leaves alone."""

import json
import os
import shutil
import sys

import flint
import pytest

EVERYTHING = {"generate", "H", "sat_lambda", "eliminate", "decompose", "describe", "provenance"}
CERTIFYING = {"certify_cells", "certify_families", "certify_singular", "digests"}


def edit_config(clone, old, new):
    clone.configure((clone.root / "config.yaml").read_text().replace(old, new))


def test_both_commands_share_one_state_and_a_second_run_does_nothing(clone):
    assert clone.run("--until", "generate").jobs == {"generate", "H"}
    assert not (clone.results / "small" / "E.json").exists()
    rest = clone.run(plain=True).jobs
    assert EVERYTHING - rest == {"generate", "H"}
    for job in rest - {"page"}:
        assert "done in" in (clone.results / "logs" / "small" / f"{job}.log").read_text()
    times = {path: path.stat().st_mtime_ns for path in (clone.results / "small").iterdir()}
    clone.append("config.yaml", "limits: {default: {time: 5 min}}\n")
    assert "Nothing to be done" in clone.run().stdout
    assert "Nothing to be done" in clone.run(plain=True).stderr
    assert times == {path: path.stat().st_mtime_ns for path in times}


def test_changes_rerun_what_depends_on_them(clone):
    clone.run()
    folder = clone.results / "small"
    before = clone.mathematics(folder)

    (folder / "E.json").write_text("{")
    jobs = clone.run().jobs
    assert "eliminate" in jobs
    assert "sat_d" not in jobs
    assert clone.mathematics(folder) == before

    for reader in (clone.root / "pipeline/eigenvariety/syntax").glob("*.py"):
        clone.append(reader, "# changed\n")
    receipt = clone.read(".work/receipts/small/singular.done")
    assert receipt["versions"]["flint"] == flint.__FLINT_VERSION__
    receipt["versions"]["flint"] = "2.9.0"
    (clone.results / ".work/receipts/small/singular.done").write_text(json.dumps(receipt))
    assert clone.run().jobs - CERTIFYING == {"singular", "provenance", "page"}

    clone.append("pipeline/eigenvariety/algebra/ideal.py", "# changed\n")
    assert {"sat_lambda", "eliminate", "decompose"} <= clone.run().jobs

    (folder / "notes.txt").write_text("mine")
    edit_config(clone, "[1, 0]", "[1, 1]\n    method: cells")
    assert "generate" in clone.run().jobs
    assert "d2" in clone.read("small/H.json")["variables"]
    assert not list(folder.glob("sat_*"))
    assert (folder / "notes.txt").read_text() == "mine"


@pytest.mark.sweep
def test_a_provenance_goes_with_the_results_that_it_describes(clone):
    clone.append("config.yaml", "    method: cells\n")
    clone.run()
    clone.append("pipeline/eigenvariety/studies/elimination/templates/README.md.j2", "More.\n")
    first = clone.read("small/provenance.json")
    clone.run("--until", "decompose")
    assert not list(clone.results.rglob("provenance.json"))
    clone.run()
    second = clone.read("small/provenance.json")
    assert {name for name, _ in second["results"].items() - first["results"].items()} == {
        "README.md"
    }


@pytest.mark.sweep
@pytest.mark.macaulay2
def test_a_changed_backend_or_script_reruns(clone):
    edit_config(clone, "[1, 0]", "[1, 0]\n    method: cells")
    clone.run()
    before = clone.mathematics(clone.results / "small")
    assert "generate" in clone.run("--backend", "macaulay2").jobs
    assert clone.mathematics(clone.results / "small") == before
    assert clone.read(".work/receipts/small/eliminate.done")["versions"]["macaulay2"]
    assert clone.read(".work/studies/small/provenance.json")["backend"] == "macaulay2"
    assert clone.read("small/provenance.json")["backend"] == "flint"
    clone.append("m2/decompose.m2", "-- changed\n")
    jobs = clone.run("--backend", "macaulay2").jobs
    assert "decompose" in jobs
    assert "eliminate" not in jobs


def test_an_awkward_folder_can_be_used_and_moved(clone, tmp_path):
    folder = tmp_path / "it's {a} $b é"
    clone.run("--out", folder, "--until", "eliminate")
    moved = shutil.move(folder, tmp_path / "moved")
    jobs = clone.run("--out", moved).jobs
    assert jobs == {"decompose", "describe", "singular", "provenance", "page"} | CERTIFYING


def test_a_failing_macaulay2_is_not_replaced(clone, tmp_path):
    (tmp_path / "M2").write_text("#!/bin/sh\necho 'cannot load libgc' >&2\nexit 127\n")
    (tmp_path / "M2").chmod(0o755)
    clone.env["PATH"] = f"{tmp_path}{os.pathsep}{clone.env['PATH']}"
    run = clone.run("--backend", "auto", exit_code=1)
    assert "cannot load libgc" in run.stderr
    assert "generate.log" in run.stderr
    assert not run.jobs


def test_a_profile_refuses_a_path_with_a_space(clone):
    (clone.root / "mine").mkdir()
    run = clone.run("--profile", "mine", "--out", "my results", exit_code=2)
    assert "needs a path without spaces" in run.stderr


@pytest.mark.skipif(" " in sys.executable, reason="cluster jobs need a path without spaces")
def test_jobs_run_through_a_cluster_executor(clone):
    pytest.importorskip("snakemake_executor_plugin_cluster_generic")
    profile = clone.root / "cluster"
    profile.mkdir()
    submit = "echo {resources.mem_mb} {resources.runtime} >> asked; echo 1; sh"
    (profile / "config.yaml").write_text(
        f"executor: cluster-generic\njobs: 2\nseconds-between-status-checks: 1\n"
        f"cluster-generic-submit-cmd: '{submit}'\n"
    )
    edit_config(clone, "[1, 0]", "[1, 0]\n    method: cells")
    clone.append("config.yaml", "limits: {generate: {time: 3 min, memory: 1 GiB}}\n")
    # The executor's own job script does not quote the folder's name.
    out = clone.root.parent / "out"
    clone.run("--profile", profile, "--until", "generate", "--out", out)
    assert (out / "asked").read_text().split() == ["1536", "5"]
    assert (out / "small" / "H.json").is_file()
