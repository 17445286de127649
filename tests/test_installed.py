"""The package as a stranger gets it: installed outside the checkout, and run in an empty folder."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from eigenvariety import __version__
from support import RESULTS, ROOT

SMALL_STUDY = """
studies:
  small:
    family: "x' = a*x + b*y^2; y' = c*y + d*x*y"
    ansatz: {numerator: 1, denominator: 1}
"""


def call(*command, **options):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(
        command, capture_output=True, encoding="utf-8", check=False, env=environment, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The command from a wheel, which pip builds from a git URL of the working tree."""
    if not shutil.which("git"):
        pytest.skip("git is not on the path")
    base = tmp_path_factory.mktemp("a stranger")
    clone, wheels, environment = base / "clone", base / "wheels", base / "my environment"
    shutil.copytree(ROOT, clone, ignore=shutil.ignore_patterns(".*", "__pycache__", "logs"))
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], [*identity, "commit", "--no-gpg-sign", "-m", "Test"]):
        call("git", *step, cwd=clone)
    pip = [sys.executable, "-m", "pip"]
    url = f"git+{clone.as_uri()}"
    call(*pip, "wheel", "--no-deps", "--no-build-isolation", "--wheel-dir", wheels, url)
    assert list(wheels.glob(f"eigenvariety-{__version__}-*.whl"))
    shutil.rmtree(clone)
    venv.create(environment)
    python = environment / "bin" / "python"
    call(*pip, "--python", python, "install", "--no-deps", "--no-index", *wheels.glob("*.whl"))
    # It borrows the libraries of this environment. Their .pth files, and so the checkout, stay out.
    site = call(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'), end='')")
    Path(site, "libraries.pth").write_text(sysconfig.get_path("purelib"))
    assert site in call(python, "-c", "import eigenvariety; print(eigenvariety.__file__)", cwd=base)
    return environment / "bin" / "eigenvariety"


@pytest.mark.sweep
def test_the_installed_package_does_every_job(installed, tmp_path):
    folder = tmp_path / "an empty folder"
    folder.mkdir()
    call(installed, "run", "--backend", "flint", cwd=folder)
    for name in ("linear/E.json", "linear/X.json", "audit/claims.json"):
        assert (folder / "results" / name).read_bytes() == (RESULTS / name).read_bytes()
    assert "<math" in (folder / "results" / "report.html").read_text(encoding="utf-8")
    call(installed, "verify", "results/linear", cwd=folder)
    call(installed, "verify", "slow-manifold", cwd=tmp_path)
    system = "x' = x*y; y' = y^2 - x - 1"
    answer = json.loads(call(installed, "solve", system, "--degree=2", "--json", cwd=tmp_path))
    assert (answer["independent"], answer["families"]) == (2, ["L"])


@pytest.mark.sweep
@pytest.mark.macaulay2
def test_the_installed_package_finds_its_macaulay2_scripts(installed, tmp_path):
    config = tmp_path / "my config.yaml"
    config.write_text(SMALL_STUDY)
    for backend in ("macaulay2", "flint"):
        options = ["--config", config, "--backend", backend, "--out", f"by {backend}"]
        call(installed, "run", "--study", "small", *options, cwd=tmp_path)
    first, second = tmp_path.glob("by */small/components.json")
    assert first.read_bytes() == second.read_bytes()
