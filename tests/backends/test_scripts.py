"""The scripts of m2/ work by hand, with the very commands of the manual."""

import re
import shutil
import subprocess

import pytest

from eigenvariety.formats.ideal_input import read_ideal
from support import RESULTS, ROOT

pytestmark = pytest.mark.macaulay2
MANUAL = (ROOT / "docs" / "rerun.md").read_text(encoding="utf-8")
COMMANDS = re.findall(r"^M2 --script .*", MANUAL, re.MULTILINE)


@pytest.fixture
def clone(tmp_path):
    root = tmp_path / "a clone"
    for folder in ("m2", "results/linear"):
        shutil.copytree(ROOT / folder, root / folder)
    return root


def shell(command, folder, **options):
    done = subprocess.run(
        command, shell=True, cwd=folder, capture_output=True, text=True, check=False, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def assert_stored(path, name):
    ours, stored = read_ideal(path), read_ideal(RESULTS / "linear" / f"{name}.json")
    if name == "H":
        # The ten equations are the same up to sign, which is quicker to see than equal bases.
        assert {str(g * g) for g in ours.generators} == {str(g * g) for g in stored.generators}
    else:
        assert ours == stored


def test_the_first_command_of_the_manual(clone):
    shell(COMMANDS[0], clone)
    assert_stored(clone / "H.json", "H")


@pytest.mark.parametrize(
    ("folder", "command"),
    [
        (".", "M2 --script m2/eliminate.m2"),
        ("m2", "M2 --script intersect.m2"),
        ("results", "M2 --script ../m2/groebner.m2"),
        ("..", "M2 --script 'a clone/m2/groebner.m2'"),
    ],
)
def test_without_arguments_a_script_does_its_stage_from_any_folder(clone, folder, command):
    (clone / "E.json").write_text(shell(command, clone / folder))
    assert_stored(clone / "E.json", "E")


def test_every_script_finds_its_neighbour_in_the_same_way():
    for script in (ROOT / "m2").glob("*.m2"):
        loads = re.findall(r"^load.*", script.read_text(), re.MULTILINE)
        assert loads == ['load "./common.m2";'] * (script.stem not in ("common", "derivation"))


@pytest.mark.sweep
def test_all_commands_of_the_manual(clone):
    for command in COMMANDS:
        shell(command, clone)
    for name in ("H", "sat_lambda", "sat_c", "sat_d", "E", "X"):
        assert_stored(clone / f"{name}.json", name)
    components = {read_ideal(f"{clone}/components.json#{number}") for number in (1, 2)}
    assert components == {read_ideal(RESULTS / "linear" / f"{name}.json") for name in "LQ"}


@pytest.mark.sweep
def test_the_derivation_on_one_page(clone):
    (typed,) = re.findall(r"^```macaulay2\n(.*?)^```", MANUAL, re.MULTILINE | re.DOTALL)
    shutil.rmtree(clone / "results")
    names = {"I1": "sat_lambda", "I2": "sat_c", "I3": "sat_d"} | {name: name for name in "HELQX"}
    for ideal in names:
        listing = f'"variables: " << demark(", ", toString \\ gens ring {ideal}) << endl'
        typed += f'"{ideal}.txt" << {listing} << toString {ideal} << close;\n'
    shown = shell("M2 --stop --silent -q", clone, input=typed)
    counts = list(map(int, re.findall(r"(\d+) generators", shown)))
    assert counts == [10, 228, 195, 404, 10, 4, 7, 9]
    assert "(6, 6)" in shown
    for ideal, name in names.items():
        assert_stored(clone / f"{ideal}.txt", name)
