"""For each check of the singular points and of the criterion, a false claim that it refuses."""

from copy import copy, deepcopy
from functools import cache

import pytest

from checker.mutation import refused
from eigenvariety.checker.adapted import Adapted
from eigenvariety.checker.folder import Findings, Folder
from eigenvariety.checker.forms import Family
from eigenvariety.checker.geometry import CRITERION, SINGULARITIES, Geometry
from eigenvariety.checker.question import Question
from eigenvariety.checker.reading import Entry, load
from eigenvariety.checker.sweeps import Space
from support import RESULTS

STUDY = RESULTS / "quadratic"


@cache
def _geometry():
    folder = Folder(STUDY)
    space = Space(Question(folder.study), folder.study["family"])
    one, two = (
        load(STUDY, name)["components"].items()
        for name in ("components.json", "two-eigenfunctions.json")
    )
    families = {entry.value["name"]: Family(space, entry) for entry in one + two}
    return Geometry(folder, space, families, [entry.value["name"] for entry in one])


@pytest.fixture
def geometry():
    _geometry().folder.findings = Findings([], [])
    return copy(_geometry())


@pytest.fixture
def singular():
    return load(STUDY, SINGULARITIES).value


@pytest.fixture
def criterion():
    """With its first row and its smallest family alone."""
    document = load(STUDY, CRITERION).value
    rest = {key: document[key][-1:] for key in ("closure_only", "examples")}
    return {"rows": document["rows"][:1], **rest}


def entry(value):
    return Entry(value, "")


@pytest.mark.sweep
def test_the_findings_say_what_is_proved_and_what_is_not(geometry):
    geometry.check()
    proved, not_proved = map(" ".join, geometry.folder.findings)
    assert "smooth point of the variety: L, T2 and T4." in proved
    assert "are complete: X, T1, T3, T5, T6, T7 and T8." in proved
    assert "2 witnesses are solvable" in proved
    assert "5 examples have no eigenfunction" in proved
    for words in ("adapted equations are complete", "singular on B", "is in a row", "are dense"):
        assert words in not_proved


@pytest.mark.parametrize(
    ("equations", "fault"),
    [
        (["a5", "a4", "a2"], ""),
        (["a5", "a3"], "do not vanish"),
        # The normal form satisfies these, but not after a translation, or a shear, or a scaling.
        (["a0"], "do not vanish"),
        (["b3"], "do not vanish"),
        (["a1 + a3"], "do not vanish"),
        (["a5^2 + a4"], "homogeneous"),
    ],
)
def test_adapted_equations_must_hold_in_all_triangular_coordinates(geometry, equations, fault):
    with refused(fault):
        Adapted(geometry.space, entry(equations), geometry.families["Q"].form.field)


@pytest.mark.parametrize("name", ["L", "X", "T1", "T2", "T3", "T6"])
def test_a_wrong_key_singular_is_refused(geometry, name):
    family = copy(geometry.families[name])
    family.entry = entry(family.entry.value | {"singular": not family.entry.value["singular"]})
    geometry.families = geometry.families | {name: family}
    with refused("singular: must be"):
        geometry.check_verdicts()


def test_two_choices_of_x_prove_nothing_if_a_general_member_has_as_many(geometry):
    family = copy(geometry.families["B"])
    family.form = geometry.families["T6"].form
    geometry.families = geometry.families | {"B": family}
    geometry.check_verdicts()
    assert "as `singular` says: T6." in geometry.folder.findings.not_proved[0]


def example(geometry, name, inside):
    return {"inside": inside, "system": deepcopy(geometry.families[name].entry.value["example"])}


@pytest.mark.parametrize(
    ("key", "name", "inside", "fault"),
    [
        ("smooth_and_solvable", "T2", ["Q", "T2"], ""),
        ("smooth_and_solvable", "T2", ["Q"], "inside: must be"),
        ("smooth_and_solvable", "Q", ["Q"], "too few eigenpairs"),
        ("smooth_and_solvable", "X", ["Q", "X"], "not shown smooth"),
        ("singular_and_unsolvable", "Q", ["Q"], "not shown singular"),
        ("singular_and_unsolvable", "X", ["Q", "X"], "may be solvable"),
    ],
)
def test_a_witness_must_be_one(geometry, key, name, inside, fault):
    document = {"smooth_and_solvable": [], "singular_and_unsolvable": []}
    with refused(fault):
        geometry.check_witnesses(entry(document | {key: [example(geometry, name, inside)]}))


@pytest.mark.parametrize("key", ["smooth_and_solvable", "singular_and_unsolvable"])
@pytest.mark.parametrize("fault", ["no eigenpair", "no parameters"])
def test_a_witness_is_one_system_with_its_eigenpairs(geometry, singular, key, fault):
    system = singular[key][0]["system"]
    if fault == "no eigenpair":
        system["eigenpairs"][0]["eigenvalue"] = "17"
    else:
        system["parameters"] = ["t1"]
    with refused(fault):
        geometry.check_witnesses(entry(singular))


X = {"parameters": ["t1"], "x_dot": "x^2 + x", "y_dot": "y^2 + y*t1"}
ON_X = {"name": "X", "dimension": 8, "inside": ["Q", "X"], "normal_form": X}
T2 = {"parameters": ["t1"], "x_dot": "x^2 + x*t1", "y_dot": "-x*y + y^2 - y*t1 - y"}
ON_T2 = {"name": "T2", "dimension": 8, "inside": ["Q", "T2"], "normal_form": T2}
OUTSIDE = {"dimension": 7, "inside": [], "normal_form": {"x_dot": "y^2 + 1", "y_dot": "x^2 + y"}}


@pytest.mark.parametrize(
    ("claim", "fault"),
    [
        ({"variety": [ON_X], "components": {"Q": [ON_X]}}, ""),
        ({"variety": [ON_X | {"dimension": 7}]}, "dimension: must be 8"),
        ({"variety": [ON_X | {"inside": ["Q"]}]}, "inside: must be"),
        ({"variety": [ON_X | {"name": "T1"}]}, "name: must be"),
        ({"variety": [ON_X | {"normal_form": X | {"x_dot": "x^3"}}]}, "not in the family"),
        ({"variety": [ON_T2]}, "is smooth"),
        ({"variety": [OUTSIDE]}, "does not lie in the variety"),
        ({"components": {"Q": [ON_T2]}}, "is smooth on Q"),
        ({"components": {"A": [ON_X]}}, "does not lie in A"),
        ({"intersections": [{"of": ["Q", "A"], "components": [ON_X]}]}, "not in both"),
    ],
)
def test_a_locus_must_be_as_stated(geometry, claim, fault):
    with refused(fault):
        geometry.check_loci(entry({"variety": [], "components": {}, "intersections": []} | claim))


def test_membership_needs_complete_or_adapted_equations(geometry):
    geometry.adapted, geometry._holders = {}, {}
    with refused("neither complete nor adapted"):
        geometry.check_verdicts()


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({}, ""),
        ({"riccati": ["a3", "a1", "b0"]}, "not the equation"),
        ({"riccati": ["0", "x*a3 + a1", "a0"]}, "not the equation"),
        ({"pencil": ["0", "0"]}, "independent members"),
        ({"discriminant": "a1^2"}, "not that of the equation"),
    ],
)
def test_a_row_must_obey_its_riccati_equation(geometry, criterion, change, fault):
    criterion["rows"][0] |= change
    with refused(fault):
        geometry.check_criterion(entry(criterion))


def test_an_example_must_have_no_eigenfunction(geometry, criterion):
    criterion["examples"] = [example(geometry, "L", ["L"])]
    with refused("may have an eigenfunction"):
        geometry.check_criterion(entry(criterion))


def test_an_example_must_lie_in_the_variety(geometry, criterion):
    criterion["examples"] = [{"inside": [], "system": OUTSIDE["normal_form"]}]
    with refused("inside: must be"):
        geometry.check_criterion(entry(criterion))
    criterion["closure_only"] = [OUTSIDE]
    with refused("does not lie in the variety"):
        geometry.check_criterion(entry(criterion))
