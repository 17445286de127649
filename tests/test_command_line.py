"""What all commands share: the list of them, the encoding, and a system that cannot fork."""

import os
import subprocess
import sys

from eigenvariety.cli.main import COMMANDS, main
from support import run_cli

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
