"""A private copy of the project to run, edit and interrupt, as a fresh clone would be."""

import json
import os
import re
import shutil
import subprocess
import sys
import uuid
from contextlib import suppress

import psutil
import pytest

from support import ROOT

SMALL = """
backend: flint
studies:
  small:
    family: "x' = x*(a + b*y); y' = c*y + d*y^2"
    ansatz: [1, 0]
"""


class Clone:
    def __init__(self, root, config=SMALL):
        self.root = root
        for folder in ("pipeline", "m2", "profiles"):
            shutil.copytree(ROOT / folder, root / folder)
        shutil.copy(ROOT / "Snakefile", root)
        self.configure(config)
        self.mark = uuid.uuid4().hex
        self.env = {**os.environ, "PYTHONPATH": str(root / "pipeline"), "CLONE_MARK": self.mark}
        self.env.pop("PYTHONDONTWRITEBYTECODE", None)
        self.results = root / "results"

    def configure(self, text):
        (self.root / "config.yaml").write_text(text, encoding="utf-8")

    def append(self, path, text):
        assert (self.root / path).is_file()
        with (self.root / path).open("a", encoding="utf-8") as file:
            file.write(text)

    def start(self, *arguments, plain=False):
        program = ["snakemake"] if plain else ["eigenvariety", "run"]
        return subprocess.Popen(
            [sys.executable, "-m", *program, "--cores", "2", *map(str, arguments)],
            cwd=self.root,
            env=self.env,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            start_new_session=True,
        )

    def run(self, *arguments, plain=False, exit_code=0, timeout=120):
        """The finished run, with the names of the jobs that it did as ``jobs``."""
        process = self.start(*arguments, plain=plain)
        stdout, stderr = process.communicate(timeout=timeout)
        assert process.returncode == exit_code, stdout + stderr
        assert plain or "Traceback" not in stderr
        done = subprocess.CompletedProcess(process.args, exit_code, stdout, stderr)
        done.jobs = set(re.findall(r"^\S+/(\S+): done in", stdout, re.MULTILINE))
        return done

    def processes(self):
        """Every live process that a run of this clone started."""
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                if process.environ().get("CLONE_MARK") == self.mark:
                    found.append(process)
        return found

    def read(self, path):
        return json.loads((self.results / path).read_text(encoding="utf-8"))

    @staticmethod
    def mathematics(folder):
        """The bytes of each file that must not depend on the machine or the backend."""
        return {
            path.relative_to(folder).as_posix(): path.read_bytes()
            for path in sorted(folder.rglob("*"))
            if path.is_file() and path.name != "provenance.json"
        }


@pytest.fixture
def clone(tmp_path):
    made = Clone(tmp_path / "a clone")
    yield made
    for process in made.processes():
        with suppress(psutil.Error):
            process.kill()
