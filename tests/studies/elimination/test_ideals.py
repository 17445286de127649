"""The line that a study's log has on an ideal."""

from eigenvariety import Ideal
from eigenvariety.studies.elimination.ideals import write_result


def test_an_empty_variety_has_no_dimension(tmp_path):
    path = tmp_path / "E.json"
    assert write_result(Ideal(["x", "x - 1"], "x,y"), path) == "E is empty"
    assert write_result(Ideal(["x"], "x,y"), path) == "E has 1 generator, dimension 1"
