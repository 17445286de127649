"""The proof of a study by normal forms holds, and fails where its data are wrong.

Every change here is sealed with new digests, so that only the mathematics can notice it.
"""

import json
import random
import re
from functools import partial

import pytest

from checker.mutation import DROP, altered, changed, documents, fault_after, one_of_each_field
from eigenvariety.checker.folder import Folder
from eigenvariety.checker.forms import Form
from eigenvariety.checker.normal_forms import NormalForms
from eigenvariety.checker.pencils import Pencils, has_no_other_pencil
from eigenvariety.checker.question import Question
from eigenvariety.checker.reading import Entry, Fault, ring
from eigenvariety.checker.slices import Slices
from eigenvariety.checker.study import verify
from eigenvariety.checker.sweeps import Space
from support import RESULTS

STUDIES = sorted(path.parent.name for path in RESULTS.glob("*/containments.json"))


def stored(study, name):
    return json.loads((RESULTS / study / name).read_bytes())


def space_of(study):
    document = Folder(RESULTS / study).study
    return Space(Question(document), document["family"]), document["family"]


@pytest.mark.sweep
@pytest.mark.parametrize("study", STUDIES)
def test_each_study_is_proved_up_to_its_list_of_normal_forms(study):
    proved, not_proved = verify(RESULTS / study)
    union = " ∪ ".join(c["name"] for c in stored(study, "components.json")["components"])
    text = " ".join(proved)
    assert f"slices with an eigenfunction lies in {union}." in text
    has_solvable = any((RESULTS / study).glob("*-eigenfunctions.json"))
    assert ("independent eigenfunctions lies in" in text) == has_solvable
    assert "No component lies in another, so none is redundant." in proved
    assert any("written argument" in statement for statement in not_proved)
    has_formulas = "formulas" in stored(study, "components.json")["components"][0]
    assert ("Formulas give eigenpairs" in text) == ("has the real form" in text) == has_formulas


# Notes for readers, what the findings list as not proved, and copies of what the checker rebuilds.
UNREAD = re.compile(
    r"^name$|description|\.(proof|degree|complete|formula|[uvw])$"
    r"|^undecided|membership|^cover\.(?!cases)|\.(equations|chart)"
    r"|^removed\.\*\.(slice|dimension|normal_form|by)|^relations\.\*\.by|moduli$|relations$"
)


@pytest.mark.sweep
def test_the_proof_fails_at_any_field_that_it_rests_on(copy):
    """A change can leave all true, as in Q's free equation, so each field gets several tries."""
    folder, generator = copy("cubic"), random.Random(0)
    names = [name for name in documents(folder) if not re.match("study|cross|certificates", name)]
    change = partial(altered, generator=generator)
    tries = [one_of_each_field(folder, names, generator) for _ in range(8)]
    unnoticed = [
        key
        for key in tries[0]
        if not UNREAD.search(key[1])
        and not any(fault_after(folder, *places[key], change, sealed=True) for places in tries)
    ]
    assert not unnoticed, str(unnoticed)


def first(by):
    relations = stored("cubic", "containments.json")["relations"]
    return ("relations", next(k for k, relation in enumerate(relations) if relation["by"] == by))


@pytest.mark.parametrize(
    ("name", "path", "value", "fault"),
    [
        ("components.json", ("components", 1), DROP, "must be one of"),
        ("containments.json", ("relations", 0), DROP, "each ordered pair"),
        ("containments.json", (*first("dimension"), "verdict"), "inside", "not shown to lie in"),
        ("containments.json", (*first("equation"), "by"), "dimension", "not the larger"),
        ("containments.json", ("removed", 0), DROP, "does not place"),
        ("slices/line.json", ("cover", "cases", 0, "cases", 0), DROP, "must have 2 entries"),
        ("slices/line.json", ("solvable_cases", 2), {}, "left open"),
        ("components.json", ("components", 0, "generators"), [], "too few to be complete"),
        ("components.json", ("components", 0, "independent"), 2, "independent: must be 1"),
        ("containments.json", ("version",), 1, "version: must be 2"),
        ("study.json", ("ansatz", "numerators", 0), "c0", "is not the general one"),
        ("study.json", ("numerator",), 3, "no list of normal forms"),
        ("study.json", ("family", "field", 0), "x*a1", "generic family"),
    ],
)
def test_a_change_of_meaning_is_refused(copy, name, path, value, fault):
    assert fault in fault_after(copy("cubic"), name, path, lambda _: value, sealed=True)


def test_a_pencil_has_fewer_systems_where_r_has_the_lower_degree():
    x, y = ring(("x", "y")).gens()
    for study, systems, is_held in (("quadratic", 9, True), ("quadratic-polynomial", 8, False)):
        space, _ = space_of(study)
        line = Pencils(space, [[x, x**0]])
        assert len(line.basis) == systems
        # These systems have x' = a + b*x + c*x^2, where c need not be 0.
        assert line.hold_for(Pencils(space, [[x * y, x**0], [x * y + y, x**0]])) == is_held


def test_tangents_prove_nothing_where_r_has_the_lower_degree(copy):
    relations = stored("quadratic-polynomial", "containments.json")["relations"]
    place = next(k for k, relation in enumerate(relations) if relation["by"] == "equation")
    folder, path = copy("quadratic-polynomial"), ("relations", place, "by")
    fault = fault_after(folder, "containments.json", path, lambda _: "pencils", sealed=True)
    assert "needs P and R of one degree" in fault


def test_an_undecided_relation_is_not_called_proved(copy):
    folder, path = copy("cubic"), ("relations", 0, "verdict")
    with changed(folder, "containments.json", path, lambda _: "undecided", sealed=True):
        not_proved = " ".join(verify(folder).not_proved)
    assert "Whether these containments hold: Q in P." in not_proved
    assert "none is redundant" in not_proved


def test_an_equation_must_hold_in_all_coordinates():
    space, _ = space_of("cubic")
    x, y = ring(("x", "y")).gens()
    space.require_equations([Entry("a3", "")], [x, 2 * y])
    # The first fails after a translation, the second after a shear.
    for equation in ("a0", "a2"):
        with pytest.raises(Fault, match="does not vanish"):
            space.require_equations([Entry(equation, "")], [x, 2 * y])


def test_a_list_of_pencils_must_be_whole():
    x, y = ring(("x", "y")).gens()
    field, pencils = [x**2 - x, y**2 - 3 * y], [(x, x**0), (y, x**0)]
    assert has_no_other_pencil(field, pencils, (0, 1))
    assert not has_no_other_pencil(field, pencils[:1], (0, 1))
    assert not has_no_other_pencil(field, [], (0, 1))


def test_a_member_is_not_shown_to_lie_outside(copy):
    """L2xL1 lies in Q, so neither its pencils nor the test of membership can say otherwise."""
    folder, relations = copy("three-variable"), stored("three-variable", "containments.json")
    pairs = [(r["inner"], r["outer"]) for r in relations["relations"]]
    path = ("relations", pairs.index(("L2xL1", "Q")))
    for by, fault in (("pencils", "list all the pencils"), ("membership", "may pass")):
        claim = {"inner": "L2xL1", "outer": "Q", "verdict": "outside", "by": by, "riccati": []}
        assert fault in fault_after(
            folder, "containments.json", path, lambda _, c=claim: c, sealed=True
        )


def test_a_change_of_coordinates_must_be_invertible_and_exist():
    space, _ = space_of("cubic")
    inner, target = (
        Pencils.read(space, Entry({"moduli": [], "members": [[curve, "y"]]}, ""))
        for curve in ("x^2 - 1", "x^2 + 1")
    )
    values = dict.fromkeys(["m2", "m3", "e1", "e2", "w2", "w3"], "0")
    values |= {"m1": "m1", "m4": "1", "w1": "-1", "w4": "1"}
    change = {"values": values, "denominator": "1", "relations": ["m1^2 + 1"], "order": [0]}
    inner.require_change(Entry(change, ""), target)
    for wrong, fault in [
        ({"relations": ["m1^2 + 2"]}, "does not reach"),
        ({"relations": ["m1^2 + 1", "m1 - 1"]}, "does not define"),
        ({"values": values | {"m4": "0", "w4": "0"}}, "not invertible"),
    ]:
        with pytest.raises(Fault, match=fault):
            inner.require_change(Entry(change | wrong, ""), target)


def test_a_deformation_must_start_at_the_pencils():
    folder = Folder(RESULTS / "cubic-conics")
    checker = NormalForms(folder, Question(folder.study))
    removed = stored("cubic-conics", "containments.json")["removed"]
    proof = next(entry for entry in removed if entry["by"] == "deformation")
    other = {"moduli": [], "members": [["x", "y"]]}
    for wrong, fault in [
        ({"pencils": other}, "not Riccati"),
        ({"pencils": other, "own_pencils": other}, "does not start"),
    ]:
        with pytest.raises(Fault, match=fault):
            checker.read_inclusions(Entry({"removed": [proof | wrong], "relations": []}, ""))


def test_fixed_values_must_keep_the_family():
    space, _ = space_of("cubic")
    pair = {"eigenvalue": "1", "numerator": "x", "denominator": "1"}
    record = {"parameters": ["t1"], "x_dot": "x", "y_dot": "y*t1", "eigenpairs": [pair]}
    with pytest.raises(Fault, match="smaller family"):
        Form(space, Entry(record, "")).reduced([Entry(["t1", 2], "")])


@pytest.mark.parametrize(
    ("name", "key", "fault"),
    [("parabola", "substitutions", "parametrises no"), ("hyperbola", "divisor", "no equation")],
)
def test_a_wrong_cusp_or_divisor_is_refused(name, key, fault):
    nodes = stored("cubic-conics", f"slices/{name}.json")["cover"]["cases"]
    node = next(node for node in nodes if len(node.get(key, "")) > 1)
    if key == "divisor":
        node[key] += " + 7"
    else:
        node[key][0][1] += " + 7"
    with pytest.raises(Fault, match=fault):
        list(Slices(*space_of("cubic-conics")).ends(name, Entry(nodes, ""), 1))
