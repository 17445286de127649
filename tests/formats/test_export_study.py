"""``eigenvariety export STUDY``, loaded in the real programs where they are installed."""

import re
import shutil
import subprocess

import pytest

from eigenvariety.formats.exports import in_short_sums
from eigenvariety.formats.family_exports import NamedFamily, export_families
from eigenvariety.polynomials import ring
from eigenvariety.syntax import parse_polynomial
from support import RESULTS

DIMENSIONS = {"Q": 10, "A": 9, "B": 9, "L": 8, "C": 8, "X": 8}
DIMENSIONS |= {f"T{k}": 8 if k < 6 else 7 for k in range(1, 9)}


def run(command, script, folder):
    (folder / "script").write_text(script)
    options = {"capture_output": True, "text": True, "check": True, "timeout": 300}
    return subprocess.run([*command, folder / "script"], **options).stdout.split()


@pytest.mark.sweep
@pytest.mark.macaulay2
def test_macaulay2_loads_the_quadratic_families(cli, tmp_path):
    """At one point, each map gives a member of its family, with a Jacobian of full rank."""
    script = cli("export", str(RESULTS / "quadratic"), "--to", "macaulay2").out
    script += "at = map(QQ, S, apply(numgens S, k -> 3^k + k^2));\n"
    for name in DIMENSIONS:
        script += f"print(ring {name} === R and (at * param{name}) gens {name} == 0);\n"
        script += f"print rank at jacobian matrix param{name};\n"
    script += "print dim Q; print(paramC Q == 0); print numgens adaptedB;\n"
    expected = [word for dimension in DIMENSIONS.values() for word in ("true", str(dimension))]
    assert run(["M2", "--script"], script, tmp_path) == [*expected, "10", "false", "6"]


@pytest.mark.sweep
@pytest.mark.singular
def test_singular_loads_the_quadratic_families(cli, tmp_path):
    script = cli("export", "quadratic", "--to", "singular").out
    script += "nameof(basering); dim(std(Q)); size(T7); setring S;\n"
    script += "size(paramX(X)); size(paramX(Q)); size(paramX(L)); quit;\n"
    assert run(["Singular", "-q"], script, tmp_path) == ["R", "10", "94", "0", "0", "4"]


@pytest.mark.macaulay2
def test_macaulay2_loads_a_study_by_elimination_and_an_empty_ideal(cli, tmp_path):
    script = cli("export", "linear", "--to", "macaulay2").out + "print dim L; print dim Q;\n"
    script += export_families("macaulay2", ["z"], [NamedFamily("P", (), ())], [])
    assert run(["M2", "--script"], script + "print dim P;\n", tmp_path) == ["6", "8", "1"]


def test_the_sage_script_has_each_ideal_and_its_map(cli):
    script = cli("export", "cubic-origin", "--to", "sage").out
    ideals = dict(re.findall(r"(?ms)^(\w+) = R.ideal\(\[(.*?)\]\)$", script))
    maps = dict(re.findall(r"(?ms)^param(\w+) = R.hom\(\[(.*?)\], S\)$", script))
    assert list(ideals) == list(maps) == ["Q", "P0", "P1", "X", "L"]
    names = {r: found.split(", ") for r, found in re.findall(r"(?m)^([RS])\.<(.*)> = ", script)}
    images = [parse_polynomial(text, names["S"]) for text in maps["X"].split(",")]
    for name, is_inside in (("X", True), ("L", False)):
        equations = (parse_polynomial(text, names["R"]) for text in ideals[name].split(","))
        assert all(not equation.compose(*images) for equation in equations) == is_inside


def test_incomplete_equations_come_with_a_warning(cli):
    script = cli("export", "three-variable-origin", "--to", "singular").out
    warning = "// Warning: these equations may cut out more than the family.\n// Its ideal is not"
    assert re.search(rf"// Q: dimension 22, .*\n{warning} .*\nideal Q =", script)


def test_names_are_kept_apart_and_notes_stay_comments():
    (q, *_) = ring(("Q", "R", "pi")).gens()
    families = [NamedFamily("Q", ("one\nexit",), (q,)), NamedFamily("exit 1;", (), (q,))]
    lines = export_families("singular", ("Q", "R", "pi"), families, []).splitlines()
    code = [line for line in lines if line and not line.startswith("//")]
    assert code == ["ring R1 = 0, (Q, R, piVar), dp;", "ideal Q1 =", "  Q;", "ideal I =", "  Q;"]


def test_a_long_sum_is_the_same_in_brackets():
    poly = parse_polynomial("(2 - x - y/3)^16", ("x", "y"))
    nested = in_short_sums(str(-poly))
    assert nested.startswith("((") and parse_polynomial(nested, ("x", "y")) == -poly


def test_what_is_no_whole_study_is_exported_as_before(cli, tmp_path):
    assert "I = ideal" in cli("export", "linear", "--to", "macaulay2", linear="x^2 - 1").out
    assert "choose one of the 5" in cli("export", "quadratic", "--to", "msolve").err
    assert "its own variables" in cli("export", "lorenz", "--to", "sage", "--variables", "s").err
    shutil.copytree(RESULTS / "lorenz", tmp_path / "damaged")
    (tmp_path / "damaged" / "components.json").unlink()
    refused = cli("export", str(tmp_path / "damaged"), "--to", "sage")
    assert refused.code == 2 and "components.json" in refused.err
