"""Ideal files as people save them, and the files that we write."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from eigenvariety import Ideal, InputError
from eigenvariety.formats.files import MAX_FILE_BYTES, write_atomic
from eigenvariety.formats.ideal_file import IdealRecord, read_stored_ideal
from eigenvariety.formats.ideal_input import read_ideal

CIRCLE = {"variables": ["x", "λ"], "generators": ["x^2 + λ^2 - 1", "x - λ/2"]}
TEXTS = [json.dumps(CIRCLE, indent=1, ensure_ascii=False), "x^2 + λ^2 - 1\n\nx - λ/2\n"]


@pytest.mark.parametrize("text", TEXTS, ids=["json", "list"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_every_way_of_saving_gives_one_ideal(tmp_path, text, encoding, line_end):
    path = tmp_path / "my ideal"
    path.write_bytes(text.replace("\n", line_end).encode(encoding))
    assert read_ideal(path) == Ideal(CIRCLE["generators"], CIRCLE["variables"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("# nothing\n", "holds no polynomial"),
        (b"x - \xe9", "line 1: this is not UTF-8"),
        (b"PK\x03\x04\0\0", "binary"),
        ('{"variables": ["x"],\n "generators": ["x",]}', "line 2, column 21: invalid JSON"),
        ('{"variables": ["x"], "gener', "invalid JSON"),
        ("{'variables': ['x'], 'generators': ['x']}", "invalid JSON"),
        ('{"variables": ["x"], "variables": ["y"]}', "appears twice"),
        ('{"a": ' + "[" * 100_000, "nested too deeply"),
        ({"generators": ["x"]}, '"variables" is missing'),
        ({"variables": ["x"]}, '"generators" is missing'),
        ({"variables": "xy", "generators": []}, "must be a list"),
        ({"variables": ["x", "x"], "generators": []}, "x is listed twice"),
        ({"variables": ["x", 'y"];'], "generators": []}, "not a variable name"),
        ({"variables": ["x"], "generators": ["x", None]}, "entry 2: must be a polynomial"),
        ({"variables": ["x"], "generators": ["x", "x + y"]}, "entry 2, line 1, column 5: unknown"),
        ({"components": [CIRCLE, CIRCLE]}, "list of components"),
        (CIRCLE | {"format": "eigenvariety.ideal", "version": 2}, "newer than this release"),
        (
            CIRCLE | {"format": "eigenvariety.claims", "version": 1},
            "expected format eigenvariety.ideal",
        ),
    ],
    ids=lambda value: str(value)[:24],
)
def test_bad_files_get_one_line(cli, content, message):
    result = cli("ideal", "info", "bad", bad=content)
    assert (result.code, result.out) == (2, "")
    assert result.err.startswith("eigenvariety: bad") and result.err.count("\n") == 1
    assert message in result.err


def test_missing_and_oversized_files(tmp_path):
    path = tmp_path / "large"
    with pytest.raises(InputError, match="No such file"):
        read_ideal(path)
    with path.open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 20 MB"):
        read_ideal(path)


def write_ideal(path, ideal):
    IdealRecord.of(ideal).write(path)


def test_a_stored_ideal_depends_on_the_ideal_alone(tmp_path):
    write_ideal(tmp_path / "a", Ideal(["x*z - y^2", "x^2 - y*z"], "x y z"))
    write_ideal(tmp_path / "b", Ideal(["3y*z - 3x^2", "0", "x*z - y^2 + x^2 - y*z"], "x y z"))
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    assert read_stored_ideal(tmp_path / "a") == read_ideal(tmp_path / "b")
    record = IdealRecord.read(tmp_path / "a")
    assert (record.dimension, record.degree) == (1, 4)


def test_a_users_edit_to_the_generators_outranks_the_stored_basis(tmp_path):
    path = tmp_path / "edited.json"
    write_ideal(path, Ideal("x"))
    replace(IdealRecord.read(path), generators=("x - 1",)).write(path)
    assert read_ideal(path) == Ideal("x - 1")


def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch):
    def fill_disk(path, data):
        path.write_text(data[:1].decode())
        raise OSError(28, "No space left on device")

    write_atomic(tmp_path / "result", "old")
    monkeypatch.setattr(Path, "write_bytes", fill_disk)
    with pytest.raises(OSError, match="result'"):
        write_atomic(tmp_path / "result", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_json_pasted_with_a_fence_and_a_comment(cli):
    pasted = cli("ideal", "info", "f", f=f"```json\n// mine\n{TEXTS[0]}\n```\n")
    assert pasted == cli("ideal", "info", "g", g=CIRCLE)


def test_one_of_a_list_of_components(cli):
    line = {"name": "L", "variables": ["x", "y"], "generators": ["y"]}
    listing = {"format": "eigenvariety.components", "version": 1, "components": [CIRCLE, line]}
    assert cli("compare", "c#2", "c#L", c=listing).out.startswith("equal")
    assert cli("ideal", "info", "c#1", "--json").json["degree"] == 2
    assert "choose one of the 2" in cli("ideal", "info", "c#3").err
    assert "needs a list of components" in cli("ideal", "info", "f#1", f="x").err


def test_incomplete_equations_come_with_a_warning(cli, caplog):
    cli("ideal", "info", "c#1", c={"components": [CIRCLE | {"complete": False}]})
    assert "may cut out more than the family" in caplog.text


def test_a_shipped_study_is_read_by_name_unless_the_user_has_one(cli, tmp_path):
    for name in ("linear#L", "linear/L.json", "linear/components.json#L"):
        assert cli("compare", name, "f", f="a5, b3, a4 - b5, a3 - b4").out.startswith("equal")
    assert "as in 'linear#1'" in cli("ideal", "info", "linear").err
    assert "No such file" in cli("ideal", "info", "results/linear/L.json").err
    (tmp_path / "linear").mkdir()
    assert "No such file" in cli("ideal", "info", "linear/L.json").err
    (tmp_path / "linear" / "components.json").write_text(json.dumps({"components": [CIRCLE]}))
    assert cli("ideal", "info", "linear#1", "--json").json["degree"] == 2
    assert cli("ideal", "info", "lorenz", "--json", lorenz="x^3").json["degree"] == 3
