"""For each condition on formulas and real forms, a false claim that it alone refuses."""

import json
from copy import deepcopy
from functools import cache

import pytest

from checker.mutation import refused
from eigenvariety.checker import towers
from eigenvariety.checker.eigenpair_formulas import require_formulas
from eigenvariety.checker.folder import Folder
from eigenvariety.checker.forms import Family, Form
from eigenvariety.checker.normal_forms import NormalForms
from eigenvariety.checker.question import Question
from eigenvariety.checker.reading import Entry, load, ring
from eigenvariety.checker.real_forms import real_where, require_real_form
from eigenvariety.checker.sweeps import Space
from eigenvariety.checker.towers import GeneralMember
from support import RESULTS


@cache
def stored(study, name):
    document = load(RESULTS / study, "study.json")
    space = Space(Question(document), document["family"])
    files = sorted((RESULTS / study).glob("*-eigenfunctions.json"))
    lists = (json.loads(p.read_bytes()) for p in [RESULTS / study / "components.json", *files])
    record = next(f for found in lists for f in found["components"] if f["name"] == name)
    return Form(space, Entry(record["normal_form"], "")), record


def step(name, equation):
    return {"name": name, "equation": equation}


def pair(eigenvalue, numerator, denominator):
    parts = {"eigenvalue": eigenvalue, "numerator": numerator, "denominator": denominator}
    return parts | {"eigenfunction": f"({numerator})/({denominator})"}


# The family C1 at the origin has two invariant lines, whose product is an eigenfunction.
CONIC = "x^2 + p*x*y + q*y^2"
STEPS = [step("l", "l - a1 - b2"), step("p", "p*b3 + 2*a3"), step("q", "q*b1 + a2")]
RIGHT = {"steps": STEPS, "eigenpairs": [pair("l", CONIC, "1")], "nonzero": ["l", "b3", "b1"]}


def more(*steps):
    return {"steps": [*STEPS, *steps]}


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({}, ""),
        ({"steps": [step("l", "l + a1 + b2"), *STEPS[1:]]}, "is no eigenpair"),
        # One root is right, and the other is not.
        ({"steps": [step("l", "l^2 - a1^2 - 2*a1*b2 - b2^2"), *STEPS[1:]]}, "is no eigenpair"),
        # The quotients of the division are right, and a remainder is left.
        ({"eigenpairs": [pair("l", f"{CONIC} + 1", "1")]}, "is no eigenpair"),
        ({"eigenpairs": [pair("-l", "1", f"{CONIC} + 1")]}, "is no eigenpair"),
        (more(step("z", "z^2 - a1")), "foreign"),
        (more(step("z", "z - x")), "must not hold the state"),
        (more(step("z", "a1")), "does not hold z"),
        (more(step("a1", "a1 - 1")), "in use"),
        (more(step("z", "z*q*b1 + z*a2 + 1")), "leading coefficient vanishes"),
        ({"nonzero": ["l", "b3"]}, "lacks b1"),
        ({"nonzero": ["b1*b3"]}, "lacks l"),
        ({"nonzero": ["l", "b1*b3", "q*b1 + a2"]}, "vanishes on the family"),
        ({"eigenpairs": []}, "must have 1 entries"),
        ({"eigenpairs": [pair("0", "1", "1")]}, "nonzero constant"),
        ({"eigenpairs": [pair("l*x", CONIC, "1")]}, "nonzero constant"),
        ({"eigenpairs": [pair("l", CONIC, "a1")]}, "may be zero"),
        ({"eigenpairs": [pair("l", "x^3", "1")]}, "higher degree"),
        ({"eigenpairs": [pair("l", CONIC, "1") | {"eigenfunction": "x"}]}, "not the quotient"),
    ],
)
def test_the_conditions_on_formulas(changes, fault):
    member = GeneralMember(stored("quadratic-origin", "C1")[0])
    with refused(fault):
        require_formulas(member, Entry(RIGHT | changes, ""))


def test_the_branches_are_bounded(monkeypatch):
    monkeypatch.setattr(towers, "MOST_BRANCHES", 1)
    member = GeneralMember(stored("quadratic-origin", "C1")[0])
    with refused("too many roots"):
        require_formulas(member, Entry(RIGHT | more(step("z", "z^2 - 1")), ""))


def test_two_eigenpairs_must_be_independent():
    form, record = stored("quadratic-origin", "X")
    twice = record["formulas"] | {"eigenpairs": record["formulas"]["eigenpairs"][:1] * 2}
    with refused("not independent"):
        require_formulas(GeneralMember(form), Entry(twice, ""))


def test_formulas_must_hold_away_from_the_origin_too():
    """Those of the family at the origin hold for its normal form with constants, untranslated."""
    form, _ = stored("quadratic", "C")
    with refused("is no eigenpair"):
        require_formulas(GeneralMember(form), Entry(RIGHT, ""))


def test_only_a_planar_family_has_formulas():
    with refused("planar"):
        GeneralMember(stored("three-variable", "Q")[0])


def change(x, y, *steps):
    return lambda form: form["changes"].append({"steps": list(steps), "x": x, "y": y})


def replaced(**fields):
    return lambda form: form.update(fields)


def equations(*pairs):
    return replaced(eigenvalues=[{"combination": c, "equation": e} for c, e in pairs])


def freed(form):
    """The parameter r0 is always 1 on the family, and so it is no free one."""
    form["parameters"].append(step("r0", "r0 - 1"))
    form["y_dot"] += " + r0*x^2 - x^2"


def raised(form):
    form["parameters"].append(step("r0", "r0"))
    form["y_dot"] += " + r0*x^3"


# X at the origin is x' = 2*x*y*r1 + y*r1 + x, y' = y^2*r1 + x^2 + x + y.
SUM, FIRST = ("l1 + l2", "l - 2"), ("l1", "l^2 - 2*l - r1 + 1")


@pytest.mark.parametrize(
    ("edit", "fault"),
    [
        (equations(SUM, FIRST), ""),
        (change("x", "y", step("z", "z - 1")), ""),
        (change("x", "y", step("z", "z^2 - 1")), "must be linear"),
        (lambda form: form["parameters"].append(step("z", "z^2 - 1")), "must be linear"),
        (change("x", "x"), "affine and invertible"),
        (change("x", "y + x^2"), "affine and invertible"),
        (change("x + 1", "y"), "keep the origin"),
        (replaced(x_dot="2*x*y*r1 + y*r1 + 2*x"), "not reached"),
        (replaced(y_dot="y^2*r1 - x^2 + x + y"), "not reached"),
        (replaced(x_dot="0", y_dot="0"), "not reached"),
        (freed, "outside the family"),
        (raised, "not in the space"),
        (equations(("l1 - l2", "l - 2"), FIRST), "the combination is no root"),
        (equations(("l1 + l2", "l^2 - l*r1 - 2*l + 2*r1"), FIRST), "no combination"),
        (equations(("l1 + l2", "l^2 - 4*l + 4"), FIRST), "repeated root"),
        (equations(SUM), "leave out an eigenvalue"),
        (replaced(real_where=["-r1"]), "real_where: must be"),
        (replaced(real_where=[]), "real_where: must be"),
    ],
)
def test_the_conditions_on_a_real_form(edit, fault):
    form, record = stored("quadratic-origin", "X")
    edit(real_form := deepcopy(record["real_form"]))
    with refused(fault):
        require_real_form(GeneralMember(form), Entry(real_form, ""), record["dimension"])


@pytest.mark.parametrize(
    ("equation", "conditions"),
    [
        ("a*l + b", []),
        ("a*l^2 + l + b", ["-4*a*b + 1"]),
        ("l^2 - a^2*b", ["b"]),
        ("l^3 + a*l + b", ["-4*a^3 - 27*b^2"]),
        ("l^4 - a*l^2 + b", ["a", "a^3 - 4*a*b", "b"]),
    ],
)
def test_when_all_roots_are_real(equation, conditions):
    context = ring(("a", "b", "l"))
    assert list(map(str, real_where([Entry(equation, "").poly(context)]))) == conditions


def findings(changes):
    folder = Folder(RESULTS / "quadratic-origin")
    proof = NormalForms(folder, Question(folder.study))
    for name, fields in changes.items():
        record = stored("quadratic-origin", name)[1] | fields
        proof.families[name] = Family(proof.space, Entry(record, ""))
    proof._check_formulas()
    return folder.findings


def test_the_findings_name_the_families_with_and_without_formulas():
    bare = {"formulas": None, "real_form": None}
    assert findings({"C1": bare}) == ([], [])
    proved, not_proved = findings({"C1": bare, "L": {}})
    assert [statement.rpartition(": ")[2] for statement in proved] == ["L.", "L."]
    assert sum(statement.endswith(": C1.") for statement in not_proved) == 2
    assert sum("special member" in statement for statement in not_proved) == 2


@pytest.mark.parametrize("key", ["formulas", "real_form"])
def test_the_proof_of_a_study_reads_both(key):
    with refused("."):
        findings({"C1": {key: stored("quadratic-origin", "C2")[1][key]}})
