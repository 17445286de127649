"""What all commands share: their list, the version, the encoding, and studies by name."""

import os
import pydoc
import re
import shlex
import subprocess
import sys

import pytest
import yaml

import eigenvariety
from eigenvariety.cli.ideal import _OPERATIONS
from eigenvariety.cli.main import COMMANDS, main
from support import DATA, ROOT, run_cli

AS_ON_WINDOWS = """
import os, sys
sys.modules["fcntl"] = None
del os.fork
from eigenvariety.cli.main import main
sys.exit(main())
"""


def test_without_a_command_the_commands_are_listed(capsys):
    assert main([]) == 0
    shown = " ".join(capsys.readouterr().out.split())
    assert all(f"{name} {summary}" in shown for name, summary in COMMANDS.items())


@pytest.mark.sweep
@pytest.mark.parametrize(
    "command", ["", *COMMANDS, *(f"ideal {operation}" for operation in _OPERATIONS)]
)
def test_each_help_ends_with_an_example_that_works(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit):
        main([*command.split(), "--help"])
    *_, heading, example = capsys.readouterr().out.splitlines()
    assert heading == "example:"
    assert example.startswith(f"  eigenvariety {command}")
    words = shlex.split(example)[1:]
    assert (run_cli(*words).returncode if command == "run" else main(words)) == 0


@pytest.mark.parametrize(
    ("typed", "hint"),
    [
        ("slove", "did you mean `solve`?"),
        ("Classify", "did you mean `classify`?"),
        ("ideal grobner", "did you mean `groebner`?"),
        ("export linear --to singluar", "did you mean `singular`?"),
        ("solve x'=x --lates", "unknown option `--lates`; did you mean `--latex`?"),
        ("run --bakend=flint", "did you mean `--backend`?"),
        ("xyz", "choose from run, solve"),
    ],
)
def test_a_mistyped_choice_gets_a_suggestion(typed, hint, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(typed.split())
    assert hint in capsys.readouterr().err


def test_redirected_output_is_utf_8():
    run = run_cli("solve", "x' = x; y' = -y", env={**os.environ, "PYTHONIOENCODING": "cp1252"})
    assert "λ" in run.stdout


def test_without_fork_a_run_has_its_help_and_names_wsl(tmp_path):
    def run(*arguments):
        command = [sys.executable, "-c", AS_ON_WINDOWS, "run", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

    assert "--backend" in run("--help").stdout
    refused = run()
    assert refused.returncode == 2
    assert refused.stderr.endswith("use WSL\n")
    assert not list(tmp_path.iterdir())


def test_the_version_is_that_of_the_package(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"eigenvariety {eigenvariety.__version__}\n"
    assert not (DATA / "released" / eigenvariety.__version__).exists()


def test_dir_and_help_show_the_public_names():
    shown = pydoc.plain(pydoc.render_doc(eigenvariety))
    assert {name for name in dir(eigenvariety) if name[0] != "_"} == set(eigenvariety.__all__)
    for name in eigenvariety.__all__:
        assert re.search(rf"^    (class )?{name}(\(| =)", shown, re.MULTILINE), name


def test_the_citation_is_the_paper():
    paper = yaml.safe_load((ROOT / "CITATION.cff").read_bytes())["preferred-citation"]
    assert [author["family-names"] for author in paper["authors"]] == ["Morrison", "Petrović"]


def test_a_shipped_study_is_found_by_name_unless_the_user_has_one(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["verify", "slow-manifold"]) == 0
    assert main(["export", "slow-manifold", "--to", "lean"]) == 0
    assert main(["verify", "./slow-manifold"]) == main(["verify", "results/slow-manifold"]) == 2
    assert "lorenz" in capsys.readouterr().err
    (tmp_path / "slow-manifold").mkdir()
    (tmp_path / "slow-manifold" / "components.json").write_text("{}")
    assert main(["verify", "slow-manifold"]) == 1
