"""The families that `solve` names for cubic systems and in three variables."""

import json

import pytest

import eigenvariety
from eigenvariety.cli.main import main
from eigenvariety.solver.membership import study_families_of
from eigenvariety.syntax.odes import read_system
from support import load_data

CASES = [case for case in load_data("pencils.json") if case["id"] not in ("23-L", "23-X")]


def families(text):
    return study_families_of(read_system(text))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_known_systems_lie_in_their_families(case):
    found = families("; ".join(case["equations"]))
    assert bool(found.components) == case["in_closure"]
    assert case["family"] in (None, *found.components, *found.solvable)
    assert bool(found.solvable) == (case["independent"] == len(case["variables"]))


def test_a_limit_whose_planes_are_parallel_lies_in_p():
    """x/(1 + e*y) is an eigenfunction of a system that tends to this one with e."""
    assert families("x' = x; y' = x*z + y*z^0 + y; z' = z^2 + y^2").components == ("Q",)
    assert families("x' = x*y + x; y' = y^2 + x*z; z' = z^2 + y^2").components == ()
    assert families("x' = x; y' = x^2*0 + z^2*0 + x; z' = z^2 + y^2").components == ("Q", "P")


def test_the_text_and_the_json_name_them(capsys):
    system = "x' = x^2 - 1; y' = y^2 - 1; z' = (x + y + 3)*z"
    assert "Families of three-variable systems: Q, P; solvable: D\n" in str(
        eigenvariety.solve(system)
    )
    assert main(["solve", "x' = x^2 + x; y' = y^3 + x^3 + a", "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert document["study_families"] == {"study": "cubic", "components": ["Q"], "solvable": []}
    assert document["families"] == []


def test_a_member_without_an_eigenfunction_is_explained():
    text = str(eigenvariety.solve("x' = x^2; y' = y^3 + x"))
    assert "Families of cubic systems: Q\n  The families are closures" in text
    assert "L, Q, X" not in text


@pytest.mark.parametrize(
    "text",
    [
        "x' = x^2; y' = y",
        "x' = x^4; y' = y",
        "x' = x^3; y' = y; z' = z",
        "x' = a*x; y' = y; z' = z",
    ],
)
def test_other_systems_get_no_such_line(text):
    assert families(text) is None
