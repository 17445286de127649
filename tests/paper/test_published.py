"""The check stage: published against computed."""

import json
import shutil

import pytest

from eigenvariety.errors import CheckFailed
from eigenvariety.paper.printed import RECOMPUTED_FILE, Recomputation, load_paper
from eigenvariety.paper.published import CheckRecord, check, check_study
from support import RESULTS, load_data

STUDY = RESULTS / "linear"


def test_the_committed_study_matches_the_paper():
    comparison = check_study(STUDY)
    comparison.require_agreement()
    published, ours = comparison.table().split("our own recomputation")
    assert all(words in published for words in ("228", "195", "404", "1 cubic, 6 quartics"))
    assert {line.split()[0] for line in ours.splitlines()[2:]} == {"E", "Q"}
    assert comparison.passed


def test_the_shipped_recomputation_is_the_reference_data():
    recomputed = Recomputation.read(RECOMPUTED_FILE)
    for name, ideal in (("E", recomputed.E), ("Q", recomputed.Q)):
        reference = load_data(f"reference/{name}.json")
        assert (ideal.generators, ideal.degree) == (reference["generators"], reference["degree"])


def test_each_entry_of_the_paper_has_its_place():
    entries = [entry for entry in load_paper().values() if isinstance(entry, dict)]
    assert all(entry["where"].startswith(("Section", "Appendix")) for entry in entries)


@pytest.mark.parametrize(
    ("name", "key", "value", "shown"),
    [
        ("sat_c", "count", 196, "published 196, computed 195"),
        ("sat_d", "degree_range", [2, 7], "published 2 to 7, computed 2 to 6"),
        ("Q", "degree_counts", {4: 7}, "published 7 quartics, computed 1 cubic, 6 quartics"),
        ("X", "dimension", 5, "published 5, computed 6"),
        ("L", "generators", ["b3", "a5", "a4 + b5"], "published generator a4 + b5 is not in"),
        ("L", "generators", ["b3", "a5", "a4 - b5"], "computed generator a3 - b4 is not in"),
        ("H", "generators", ["c3"], "not polynomials in lam, c0"),
    ],
)
def test_a_mismatch_shows_what_differs(name, key, value, shown):
    paper = load_paper()
    paper[name][key] = value
    comparison = check_study(STUDY, paper)
    assert comparison.table().count("DIFFERS") == 1
    with pytest.raises(CheckFailed) as failure:
        comparison.require_agreement()
    assert shown in str(failure.value)


def test_other_generators_of_the_same_ideal_agree():
    paper = load_paper()
    paper["L"]["generators"] = ["2*a5", "b3 + a5", "b5 - a4", "a3 - b4 + b3", "a1*b3"]
    assert check_study(STUDY, paper).passed


def test_a_wrong_quartic_is_blamed_on_the_recomputation_not_the_paper(tmp_path):
    folder = shutil.copytree(STUDY, tmp_path / "linear")
    document = json.loads((folder / "E.json").read_text())
    document["generators"][0] += " + b5^4"
    (folder / "E.json").write_text(json.dumps(document))
    (row,) = [row for row in check_study(folder).rows if not row.agrees]
    assert (row.result, row.source) == ("E", "recomputation")


def test_a_study_by_cells_is_checked_without_saturations(tmp_path):
    ideals = [shutil.copy(STUDY / f"{name}.json", tmp_path / f"{name}.json") for name in "HELQX"]
    table = tmp_path / "check.json"
    check(ideals=ideals, table=table)
    assert {row.result for row in CheckRecord.read(table).rows} == set("HELQX")
    shutil.copy(STUDY / "X.json", tmp_path / "L.json")
    with pytest.raises(CheckFailed, match="L, ideal"):
        check(ideals=ideals, table=table)
