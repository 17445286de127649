"""`verify` notices damage to the entries that are no part of the proof."""

import json
import shutil

import pytest

from eigenvariety.certificates.consistency import check_consistency, check_examples
from eigenvariety.cli.main import main
from eigenvariety.errors import CheckFailed
from support import RESULTS

EXAMPLE = ("components", 0, "example")


def damaged(tmp_path, study, name, path, value):
    """A copy of the study with one entry replaced, or dropped if the value is None."""
    folder = shutil.copytree(RESULTS / study, tmp_path / study)
    parent = document = json.loads((folder / f"{name}.json").read_bytes())
    for key in path[:-1]:
        parent = parent[key]
    parent[path[-1]] = value
    if value is None:
        del parent[path[-1]]
    (folder / f"{name}.json").write_text(json.dumps(document))
    return folder


@pytest.mark.parametrize("study", ["linear", "lotka-volterra-3", "slow-manifold", "quadratic"])
def test_the_stored_examples_hold(study):
    components = json.loads((RESULTS / study / "components.json").read_bytes())["components"]
    assert check_examples(RESULTS / study) == len(components)


@pytest.mark.parametrize(
    ("study", "path", "value", "fault"),
    [
        ("linear", ("eigenpairs", 0, "eigenvalue"), "17", "is no eigenpair"),
        ("linear", ("eigenpairs", 0, "numerator"), "0", "trivial"),
        ("linear", ("eigenpairs",), [], "has no eigenpair"),
        ("linear", ("parameters", "a1"), "17", "is not the family"),
        ("linear", ("field", "y"), "y", "is not the family"),
        ("quadratic", ("x_dot",), "x^2 + y^2 + y", "does not satisfy generators"),
    ],
)
def test_a_wrong_example_is_named(tmp_path, study, path, value, fault):
    folder = damaged(tmp_path, study, "components", (*EXAMPLE, *path), value)
    with pytest.raises(CheckFailed, match=rf"components\[0\].example.*{fault}"):
        check_examples(folder)


@pytest.mark.parametrize(
    ("path", "value"), [(("generators", -1), None), (("groebner", 3), None), (("degree",), 1)]
)
def test_a_damaged_saturation_is_named(tmp_path, path, value):
    with pytest.raises(CheckFailed, match=r"^sat_lambda\.json"):
        check_consistency(damaged(tmp_path, "linear", "sat_lambda", path, value))


@pytest.mark.parametrize("name", ["study.json", "check.json", "README.md", "provenance.json"])
def test_a_deleted_record_exits_1(tmp_path, name, capsys, monkeypatch):
    monkeypatch.setattr("eigenvariety.cli.verify.verify", lambda _: None)
    folder = shutil.copytree(RESULTS / "linear", tmp_path / "linear")
    (folder / name).unlink()
    assert main(["verify", str(folder)]) == 1
    assert name in capsys.readouterr().err
