"""A run removes or overwrites only what it wrote."""

import resource
import shutil
import subprocess
import sys

import pytest

from eigenvariety.cli.main import main
from eigenvariety.workflow.folder import OutputFolder
from eigenvariety.workflow.ownership import logs_folder, require_ours
from eigenvariety.workflow.plan import make_plan
from support import RESULTS, ROOT, snapshot

AN_IDEAL = (RESULTS / "linear" / "L.json").read_text()
A_FIGURE = (RESULTS / "examples" / "L.svg").read_text()


def put(path, text="mine"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def assert_refused(folder, name, capsys):
    before = snapshot(folder.parent)
    assert main(["run", "--config", str(ROOT / "config.yaml"), "--out", str(folder)]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith(f"eigenvariety: {folder / name} ")
    assert "choose another output folder" in line
    assert snapshot(folder.parent) == before


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("linear/study.json", '{"subject": "mine"}'),
        ("linear/provenance.json", "{}"),
        ("linear/README.md", "# Study `linear`\n\nMy notes."),
        ("linear/E.json", AN_IDEAL),
        ("linear/certificates/cells.json", "[1]"),
        ("linear/certificates", "mine"),
        ("linear", "mine"),
        ("report.html", "<!DOCTYPE html><title>Mine</title>"),
        ("examples/README.md", "# Examples"),
        ("examples/L.svg", A_FIGURE),
        ("formulas/formulas.json", "{}"),
        ("audit/claims.json", "[]"),
        ("audit/errata.tex", "% My own errata"),
        (".work", "mine"),
        (".snakemake", "mine"),
    ],
    ids=lambda value: value[:30],
)
def test_a_file_in_the_way_is_refused(tmp_path, capsys, name, text):
    put(tmp_path / "u" / name, text)
    assert_refused(tmp_path / "u", name, capsys)


def test_a_folder_or_a_link_in_the_way_is_refused(tmp_path, capsys):
    put(tmp_path / "a" / ".work" / "staging" / "draft.txt")
    assert_refused(tmp_path / "a", ".work", capsys)
    put(tmp_path / "b" / "report.html" / "index.html")
    assert_refused(tmp_path / "b", "report.html", capsys)
    for folder, target in (("c", RESULTS / "report.html"), ("d", tmp_path / "absent")):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "report.html").symlink_to(target)
        assert_refused(tmp_path / folder, "report.html", capsys)


def test_notes_added_to_a_studys_readme_are_kept(tmp_path, capsys):
    folder = shutil.copytree(RESULTS / "linear", tmp_path / "u" / "linear")
    put(folder / "README.md", (folder / "README.md").read_text() + "My notes.\n")
    assert_refused(folder.parent, "linear/README.md", capsys)


@pytest.mark.parametrize("name", ["formulas/README.md", "examples/README.md"])
def test_notes_added_to_the_other_readmes_are_kept(tmp_path, capsys, name):
    put(tmp_path / "u" / name, (RESULTS / name).read_text() + "My notes.\n")
    assert_refused(tmp_path / "u", name, capsys)


def test_a_signed_copy_of_the_errata_is_kept(tmp_path, capsys):
    note = (RESULTS / "audit" / "errata.tex").read_text(encoding="utf-8")
    put(tmp_path / "u" / "audit" / "errata.tex", note.replace("Thank you", "Dear all, thank you"))
    assert_refused(tmp_path / "u", "audit/errata.tex", capsys)


def test_every_committed_result_is_known_as_ours():
    for options in ({}, {"extensions": True}):
        plan = make_plan({"file": ROOT / "config.yaml", "out": RESULTS, **options})
        require_ours(plan.folder, plan.goals())
        assert all(path.exists() or ".work" in path.parts for path in plan.goals())


def test_plain_snakemake_refuses_before_it_deletes_outputs(clone):
    for name in ("study.json", "sat_scores.json", "certificates/diploma.json"):
        put(clone.results / "small" / name)
    before = snapshot(clone.results)
    for flags in ([], ["--delete-all-output"]):
        run = clone.run(*flags, plain=True, exit_code=2)
        assert run.stderr.splitlines()[-1].startswith("eigenvariety: results/small/study.json ")
        assert "Traceback" not in run.stderr
    assert snapshot(clone.results) == before


def clean(clone):
    command = [sys.executable, "-S", "-m", "eigenvariety.workflow.clean", "results"]
    subprocess.run(command, cwd=clone.root, env=clone.env, check=True)


def test_users_files_survive_a_changed_study_and_cleaning(clone):
    put(clone.results / "logs" / "small" / "generate.log")
    assert "Logs: in results/.work/logs" in clone.run("--until", "saturate").stdout
    names = ["small/sat_scores.json", "small/certificates/diploma.json", "small/check.json"]
    names += [".work/notes.txt", "logs/small/generate.log"]
    for name in names:
        put(clone.results / name)
    clone.append("config.yaml", "    method: cells\n")
    clone.run("--until", "generate")
    assert "generate" in (clone.results / ".work/logs/small/generate.log").read_text()
    clean(clone)
    left = {name for name, content in snapshot(clone.results).items() if content}
    ours = {"small/study.json", "small/H.json", ".work/lock", ".work/.gitignore"}
    assert {name for name in left if not name.startswith(".snakemake")} == {*names, *ours}
    assert all((clone.results / name).read_text() == "mine" for name in names)


def test_cleaning_leaves_the_results_alone(clone):
    shutil.copytree(ROOT / "tests/data/released/0.1.0/results", clone.results)
    (clone.results / ".work" / "lock").unlink()
    study = snapshot(clone.results / "small")
    clean(clone)
    assert list(clone.results.iterdir()) == [clone.results / "small"]
    assert snapshot(clone.results / "small") == study


@pytest.mark.parametrize("files", [{}, {".gitignore": "*\n", "snakemake.log": "mine"}])
def test_a_foreign_logs_folder_is_not_used(tmp_path, files):
    (tmp_path / "logs").mkdir()
    for name, text in files.items():
        put(tmp_path / "logs" / name, text)
    assert logs_folder(OutputFolder(tmp_path)) == tmp_path / ".work" / "logs"


@pytest.mark.parametrize("name", [".DS_Store", "Thumbs.db", "small/._a.log", "small/.a.log.swp"])
def test_what_a_file_browser_leaves_is_ignored(tmp_path, name):
    put(tmp_path / "logs" / ".gitignore", "*\n")
    put(tmp_path / "logs" / name)
    put(tmp_path / ".work" / name.removeprefix("small/"))
    assert logs_folder(OutputFolder(tmp_path)) == tmp_path / "logs"
    require_ours(OutputFolder(tmp_path), [])


@pytest.mark.parametrize("room", [0, 3000])
def test_no_room_on_the_disk_is_one_line(clone, room):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    command = [sys.executable, "-m", "eigenvariety", "run"]
    environment = {**clone.env, "PYTHONDONTWRITEBYTECODE": "1"}
    run = subprocess.run(
        command, cwd=clone.root, env=environment, preexec_fn=limit, capture_output=True, text=True
    )
    assert run.returncode == 2
    (line,) = run.stderr.splitlines()
    assert "File too large; make room" in line
