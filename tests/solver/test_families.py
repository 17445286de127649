"""The families that `solve` names for cubic systems and in three variables."""

import json

import pytest

import eigenvariety
from eigenvariety.cli.main import main
from eigenvariety.solver.families.membership import study_families_of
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


def test_the_exact_test_tells_the_components_apart():
    assert families("x' = x; y' = x*z + 2*y; z' = z^2 + y^2").components == ("Q",)
    assert families("x' = x*y + x; y' = y^2 + x*z; z' = z^2 + y^2").components == ()
    assert families("x' = x; y' = x; z' = z^2 + y^2").components == ("Q", "P")


@pytest.mark.parametrize(
    ("text", "components", "solvable"),
    [
        ("x' = x^2 - a; y' = y^2 - a; z' = (x + y + m11/w1)*z", ("Q", "P"), ("D",)),
        ("u' = u^2 - x; v' = v^2 - y; w' = (u + v + z)*w", ("Q",), ()),
        ("x' = s*(y - x); y' = r*x - y - x*z; z' = x*y - b*z", (), ()),
    ],
)
def test_a_family_must_hold_the_system_for_all_parameters(text, components, solvable):
    found = families(text)
    assert (found.components, found.solvable) == (components, solvable)


def test_one_member_inside_does_not_put_all_inside():
    """The member that is tried first has a = 874."""
    assert families("x' = x; y' = y + (a - 874)*z^2; z' = x*y + z^2").components == ("Q",)
    assert families("x' = x; y' = y; z' = x*y + z^2").components == ("Q", "P")


def test_the_text_and_the_json_name_them(capsys):
    system = "x' = x^2 - 1; y' = y^2 - 1; z' = (x + y + 3)*z"
    line = "up to a constant\n  Those with enough of them to give the solution: D"
    assert line in str(eigenvariety.solve(system))
    assert main(["solve", "x' = x^2 + x; y' = y^3 + x^3 + a", "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert document["study_families"] == {"study": "cubic", "components": ["Q"], "solvable": []}
    assert document["families"] == []


def test_a_member_without_an_eigenfunction_is_explained():
    text = str(eigenvariety.solve("x' = x^2; y' = y^3 + x"))
    assert "an equation of its own\n  This system is a limiting case" in text
    assert "L, Q, X" not in text


@pytest.mark.parametrize(
    "text",
    [
        "x' = x^2; y' = y",
        "x' = x^4; y' = y",
        "x' = x^3; y' = y; z' = z",
    ],
)
def test_other_systems_get_no_such_line(text):
    assert families(text) is None
