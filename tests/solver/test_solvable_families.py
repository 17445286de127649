"""The solvable families that `solve` names from degree 2 on."""

import json

import pytest

import eigenvariety
from eigenvariety.cli.main import main
from support import load_data

MEMBERS = [case for case in load_data("members.json") if case["ansatz"] == [2, 2]]


@pytest.mark.parametrize("case", MEMBERS, ids=lambda case: case["id"])
def test_a_general_member_lies_in_its_own_family_and_no_other(case):
    result = eigenvariety.solve("; ".join(case["equations"]), degree=2)
    assert result.independent == case["independent"]
    if case["independent"] == 2:
        assert result.solvable_families == (case["family"],)
    else:
        assert [component.name for component in result.components] == [case["family"]]
        assert result.solvable_families == ()
    squares = {str((pair.eigenvalue**2).expand()) for pair in result.eigenpairs}
    assert squares >= set(case["eigenvalues_squared"])


@pytest.mark.parametrize(
    ("system", "options", "names"),
    [
        ("x' = x*(y + a); y' = 2*x^2 + 2*y*(y + a - 1)", {}, ("T3",)),
        ("x' = x*(y + sqrt(2)); y' = 2*x^2 + 2*y*(y + sqrt(2) - 1)", {}, ("T3",)),
        ("x' = x*(y + 3); y' = 2*x^2 + a^2*y*(y + 2)", {}, ()),
        ("x' = x*(y + 3); y' = 2*x^2 + a^2*y*(y + 2)", {"where": "a^2 = 2"}, ("T3",)),
    ],
)
def test_a_family_must_hold_the_system_for_all_parameters(system, options, names):
    assert eigenvariety.solve(system, degree=2, **options).solvable_families == names


def test_the_text_and_the_json_name_them_from_degree_two_on(capsys):
    system = "x' = x - x*y; y' = -y + x^2 - 2*y^2"
    assert "which give the solution: T3" in str(eigenvariety.solve(system, degree=2))
    for text, degree, names in ((system, "2", ["T3"]), (system, "1", None), ("x' = x", "2", [])):
        assert main(["solve", text, "--degree", degree, "--json"]) == 0
        assert json.loads(capsys.readouterr().out).get("solvable_families") == names


def test_a_member_without_two_eigenfunctions_is_explained():
    result = eigenvariety.solve("x' = x^2; y' = x^2 + 2*x*y", degree=2)
    assert "T5" in result.solvable_families
    assert "most members have two such eigenfunctions" in str(result)
